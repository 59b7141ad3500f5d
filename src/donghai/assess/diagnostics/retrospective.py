"""Would the answer have been the same a few years ago? Mohn's rho and the hindcast's MASE."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.assess.series import within
from donghai.core.arrays import Ints
from donghai.core.fit import Check, Fit, IndexFit
from donghai.core.settings.overrides import changed
from donghai.core.tables import Row
from donghai.core.text import say

LONG_LIVED_BAND, SHORT_LIVED_BAND = (-0.15, 0.20), (-0.22, 0.30)  # Hurtado-Ferro et al. (2015)
SMALLEST_STEP = 0.1  # an index that hardly moves would make any forecast look bad
FEWEST_FORECASTS = 3
YEARS_BEFORE_PEELS = 16  # that the table keeps
CLEARLY_WORSE = 1.5  # five forecasts often score a little above 1 by chance
RHO_CHECKS = {"b_bmsy": "mohn_rho_b", "f_fmsy": "mohn_rho_f"}


def peel(base: Fitting, method: str, count: int) -> dict[int, Fit | None]:
    """Refits by the last calendar year that they see; None for one that failed.

    A fit to indices loses only those, counting back from the last year with one, and keeps its catch, so that it
    forecasts the index. Any other fit loses all its data.
    """
    with_index = bool(base.fits[method].index_fits)
    last = max(index.years[-1] for index in base.data.indices) if with_index else base.fits[method].years[-1]
    peels = {}
    for cut in range(int(last) - 1, int(last) - 1 - count, -1):
        if with_index:
            indices, weights = tuple(within(i, 0, cut) for i in base.raw.indices), base.raw.mean_weights
            raw = replace(base.raw, indices=indices, mean_weights=weights and within(weights, 0, cut))
            fitting = replace(base, raw=raw)
        else:
            fitting = replace(base, settings=changed(base.settings, {"series.last_year": cut}))
        fit = fitting.fit(method)
        peels[cut] = fit if fit and fit.converged else None
    return peels


def retrospective_rows(full: Fit, peels: dict[int, Fit | None], followed: dict[str, str] = RHO_CHECKS) -> list[Row]:
    return [
        {"peel": number, "year": year, "quantity": quantity, "estimate": value}
        for number, (cut, fit) in enumerate([(int(full.years[-1]), full), *peels.items()])
        if fit and peels
        for quantity in followed
        if quantity in fit.trajectories
        for year, value in zip(fit.years.tolist(), fit.trajectories[quantity][0].tolist(), strict=True)
        if full.years[-1] - len(peels) - YEARS_BEFORE_PEELS < year <= cut
    ]


def value_in(fit: Fit, quantity: str, year: int) -> float:
    found = fit.trajectories[quantity][0][fit.years == year]
    return float(found[0]) if len(found) else np.nan


def rho_checks(
    full: Fit, peels: dict[int, Fit | None], short_lived: bool, followed: dict[str, str] = RHO_CHECKS
) -> Iterator[Check]:
    lowest, highest = SHORT_LIVED_BAND if short_lived else LONG_LIVED_BAND
    for quantity, name in followed.items():
        if quantity not in full.trajectories or not peels:
            continue
        pairs = [(value_in(fit, quantity, cut), value_in(full, quantity, cut)) for cut, fit in peels.items() if fit]
        errors = [then / now - 1 for then, now in pairs if now > 0 and np.isfinite(then)]
        counts = {"used": len(errors), "asked": len(peels)}
        if not errors:
            yield Check(
                name, "warn", np.nan, say("None of the {asked} refits with fewer years gave an answer.", **counts)
            )
        elif lowest <= (rho := float(np.mean(errors))) <= highest:
            message = say(
                "Leaving out the last years changes little ({used} of {asked} refits gave an answer).", **counts
            )
            yield Check(name, "pass" if len(errors) == len(peels) else "warn", rho, message)
        else:
            message = say(
                "Leaving out the last years shifts the estimate ({used} of {asked} refits gave an answer).", **counts
            )
            yield Check(name, "fail", rho, message)


def _logs_by_year(index: IndexFit, years: Ints) -> dict[int, float]:
    return {year: np.log(value) for year, value in zip(years.tolist(), index.observed, strict=True) if value > 0}


def forecast_errors(index: IndexFit, years: Ints, peels: dict[int, Fit | None]) -> dict[int, float]:
    """By each peel's last year: how far it missed the log of the next year's index."""
    seen, errors = _logs_by_year(index, years), {}
    for cut, fit in peels.items():
        forecast = next((other for other in (fit.index_fits if fit else ()) if other.name == index.name), None)
        if fit and forecast and cut + 1 in seen:
            errors[cut] = abs(seen[cut + 1] - np.log(np.median(forecast.expected[:, fit.years == cut + 1])))
    return errors


def hindcast_checks(full: Fit, peels: dict[int, Fit | None]) -> Iterator[Check]:
    """Each peel's forecast of the next year's index, against `same as last time`."""
    for index in full.index_fits if peels else ():
        seen, errors = _logs_by_year(index, full.years), forecast_errors(index, full.years, peels)
        if not errors:
            continue
        steps = [abs(seen[cut + 1] - seen[max(year for year in seen if year <= cut)]) for cut in errors]
        mase = float(np.mean(list(errors.values())) / np.maximum(steps, SMALLEST_STEP).mean())
        if len(errors) < FEWEST_FORECASTS:
            yield Check("hindcast_mase", "warn", np.nan, say("There are too few forecasts to judge."), index.name)
        elif mase < 1:
            yield Check(
                "hindcast_mase",
                "pass",
                mase,
                say("The model forecasts the index better than its last value does."),
                index.name,
            )
        else:
            message = say("The model forecasts the index no better than its last value does.")
            yield Check("hindcast_mase", "fail" if mase > CLEARLY_WORSE else "warn", mase, message, index.name)
