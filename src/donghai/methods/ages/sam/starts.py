"""Where the search starts, its bounds, and the size of its first steps."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.modes import Bounds
from donghai.methods.ages.inputs import jittered
from donghai.methods.ages.sam.density import Density
from donghai.methods.ages.sam.equations import Equations
from donghai.methods.fit_settings import FitSettings

LOG_SD_RANGE = (-8.0, 3.0)
# Each kind of parameter's start, rough SD and bounds. Those that are levels are then moved to fit the first states.
KINDS = {
    "log_sd_f": (-1.2, 0.15, *LOG_SD_RANGE),
    "log_sd_n": (-0.35, 0.15, *LOG_SD_RANGE),
    "log_sd": (-0.35, 0.1, *LOG_SD_RANGE),
    "atanh_rho": (0.5, 0.2, -5.0, 5.0),
    "log_distance": (0.0, 0.3, -8.0, 5.0),
    "log_power": (0.0, 0.01, -3.0, 3.0),
    "log_catch_scale": (0.0, 0.1, -10.0, 10.0),
    "log_q": (0.0, 0.07, -200.0, 200.0),
    "log_recruits": (0.0, 0.15, -200.0, 200.0),
    "log_a": (0.0, 0.15, -200.0, 200.0),
    "log_b": (0.0, 0.3, -200.0, 200.0),
}
LEVELS = ("log_q", "log_recruits", "log_a")
# The states can have several modes, such as a heavily fished stock, and a large plus group that is hardly fished.
# So the search sets out from both a high and a low F, and at first holds the error in survival at a set SD.
FIRST_FS = (1.0, 0.25)
FIRST_SURVIVAL_SDS = (0.1, 0.5)


class Start(NamedTuple):
    theta: Floats
    u: Floats
    bounds: Bounds
    first_bounds: Bounds
    rough_sd: Floats


def start(equations: Equations, settings: FitSettings, survival_sd: float, f: float) -> Start:
    """Crude parameters and states: a steady stock that would give the mean catch of each age."""
    model, caught = equations.model, equations.series[0].observed
    u, seen = np.full(equations.states.size, np.log(f)), (caught > 0).sum(axis=0)
    mean_log = np.log(np.where(caught > 0, caught, 1)).sum(axis=0) / np.maximum(seen, 1)
    # A young age that is little caught still has at least as many fish as the next.
    u[equations.n] = np.maximum.accumulate(np.where(seen > 0, mean_log, mean_log[seen > 0].min())[::-1])[::-1]
    u[equations.n] += np.log1p(1 / f)
    theta, rough_sd, lower, upper = np.array([KINDS[kind] for kind, _ in model.parameters]).T
    precision = model.errors.precision(theta)
    with np.errstate(over="ignore"):
        if len(curved := model.crowding.terms):
            theta[model.crowding.log_b] = -Density(model, theta, precision, u).log_total[curved].mean()
        residuals = Density(model, theta, precision, u).residuals
    for at, (kind, _) in enumerate(model.parameters):
        if kind in LEVELS:
            theta[at] = residuals[model.terms.offset == at].mean()
    moves = jittered(np.zeros(len(theta)), settings) * np.minimum(10 * rough_sd, 1)
    held = [kind == "log_sd_n" and key in equations.keys.n_sd[1:] for kind, key in model.parameters]
    first_bounds = Bounds(lower.copy(), upper.copy())
    first_bounds.lower[held] = first_bounds.upper[held] = np.log(survival_sd)
    return Start(np.clip(theta + moves, *first_bounds), u, Bounds(lower, upper), first_bounds, rough_sd)
