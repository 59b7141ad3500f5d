"""Where the search starts, and the size of its first steps."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.ages.inputs import jittered
from donghai.methods.ages.scaa.curves import crude_values
from donghai.methods.ages.scaa.likelihood import Likelihood
from donghai.methods.fit_settings import FitSettings

START_F, ROUGH_CV, SMALL = 0.2, 0.1, 0.01


def start(likelihood: Likelihood, settings: FitSettings) -> Floats:
    """A steady stock that would give the mean catch, with each q to match. Given starts are often far from that."""
    spec, layout, fisheries = likelihood.spec, likelihood.layout, likelihood.fisheries
    values = layout.given.copy()

    def put(at: np.ndarray, new: Floats | list[float] | float) -> None:
        values[at] = np.where(layout.estimated[at], new, values[at])

    def gaps() -> Floats:
        """The mean log of each gear's totals over their predictions."""
        expected = likelihood.state(values).totals
        used = (expected > 0) & np.array([gear.totals > 0 for gear in spec.gears])
        return ((likelihood.log_totals - np.log(np.where(used, expected, 1))) * used).sum(axis=1) / np.maximum(
            used.sum(axis=1), 1
        )

    for curve, at in zip(spec.curves, layout.curves, strict=True):
        put(
            at,
            crude_values(curve.form, spec.m.shape[1]) if settings.scaa.ignore_starts else np.maximum(values[at], SMALL),
        )
    put(layout.levels[fisheries], np.log(START_F / fisheries.sum()))
    log_r0 = values[layout.scale] - (not spec.scale_is_recruits) * np.log(likelihood.unfished_spawners)
    put(layout.first_numbers, log_r0 + likelihood.log_survivors(likelihood.state(values).z[0])[1:])
    sizes = np.append(layout.first_numbers, layout.scale)
    put(sizes, values[sizes] + gaps()[fisheries].mean())
    put(layout.levels[~fisheries], (values[layout.levels] + gaps()[:, None])[~fisheries])

    x, logs = values[layout.estimated], layout.logs[layout.estimated]
    moves = jittered(np.zeros(len(x)), settings)
    return np.clip(np.where(logs, x + moves, x * np.exp(moves)), *layout.bounds)


def rough_sd(likelihood: Likelihood, x: Floats) -> Floats:
    return ROUGH_CV * np.where(likelihood.layout.logs[likelihood.layout.estimated], 1, np.maximum(x, SMALL))
