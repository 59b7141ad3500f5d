"""Find the best fit, and the weights that its residuals allow."""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.settings.common import CommonSettings
from donghai.core.text import say
from donghai.methods.ages.inputs import jittered
from donghai.methods.lengths.synthesis.likelihood import Found, Likelihood
from donghai.methods.lengths.synthesis.weighting import reweighted

MOST_STEPS, MOST_TRIES, LONGEST_STEP = 80, 12, 1.5
ROUGH, SETTLED, CONVERGED = 0.05, 1e-5, 1e-2  # gains
LOOSE_CATCH_SD = 0.2  # at first, since a close fit to the catch makes a narrow, winding valley
LIGHTER = np.log(4)  # the second start has a stock so much larger
REWEIGHTINGS = 3


@np.errstate(all="ignore")
def best_fit(likelihood: Likelihood, settings: CommonSettings) -> Found:
    """A random start keeps the weights of the usual one, so that their objectives can be compared."""
    layout, stated = likelihood.parameters, likelihood.weights
    lighter = layout.start.copy()
    lighter[layout.names.index("ssb0")] += LIGHTER
    lighter[layout.f] -= LIGHTER
    found = _from_afar(likelihood, layout.start, np.where(layout.fitted, lighter, layout.start))
    for _ in range(REWEIGHTINGS):
        found = descend(replace(likelihood, weights=reweighted(found, stated)), found.x, ROUGH)
    weighted = found.likelihood
    if settings.at_age.jitter:
        moved = (jittered(layout.start, settings) - layout.start) * np.minimum(layout.log_sd, 1) * layout.fitted
        found = _from_afar(weighted, layout.start + moved)
    return descend(weighted, found.x, SETTLED)


def _from_afar(likelihood: Likelihood, *starts: Floats) -> Found:
    weights = likelihood.weights
    loose = replace(likelihood, weights=weights._replace(catch_sd=max(weights.catch_sd, LOOSE_CATCH_SD)))
    ends = [descend(loose, start, 10 * ROUGH) for start in starts if np.isfinite(loose.squares(start))]
    if not ends:
        raise CannotFit(say("The life history gives no stock that could yield these data. Check it, and the units."))
    return min(ends, key=lambda end: loose.squares(end.x))


def descend(likelihood: Likelihood, x: Floats, enough: float) -> Found:
    """Levenberg-Marquardt. With the normal equations a step costs a tenth of what SciPy's factorisations do."""
    fitted, damping = likelihood.parameters.fitted, 1.0
    for _ in range(MOST_STEPS):
        residuals, slopes = likelihood.slopes(likelihood.residuals, x, fitted)
        gradient, curvature = slopes @ residuals, slopes @ slopes.T
        found = Found(likelihood, x, slopes, float(gradient @ np.linalg.solve(curvature, gradient) / 2))
        if not found.gain >= enough:
            break
        for _ in range(MOST_TRIES):
            step = np.linalg.solve(curvature + damping * np.eye(len(gradient)), gradient)
            step /= max(np.abs(step).max() / LONGEST_STEP, 1)
            x = found.x.copy()
            x[fitted] -= step
            fall = residuals @ residuals / 2 - likelihood.squares(x)
            kept = fall / (step @ gradient - step @ curvature @ step / 2)  # of the fall that was promised
            damping = damping / 5 if kept > 0.6 else damping if kept > 0.3 else max(4 * damping, 0.1)
            if fall > 0:
                break
        else:
            break
    return found
