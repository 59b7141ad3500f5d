"""What the regressions see of a stock. No feature depends on a unit or on the calendar, and one not known is NaN."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.priors import smooth_catch
from donghai.core.stock import Catch, Index
from donghai.methods.catch.calibrated.abundance import smooth_abundance

Features = dict[str, float]

FLOOR = 0.02  # of the peak: added before logs, so that years without catch have a place
LEAST_ROUGHNESS = 0.03
TREND_YEARS = 10
RESILIENCE_RANKS = {"Very low": 0, "Low": 1, "Medium": 2, "High": 3}
INDEX_FEATURES = ("index_level", "index_change", "index_doubt", "effort_level")


def features(catch: Catch, indices: tuple[Index, ...], resilience: str | None, management: float | None) -> Features:
    """Of at least six years of catch, and indices within those years."""
    smoothed = smooth_catch(catch.tonnes)
    level, yearly = (np.log(tonnes / smoothed.max() + FLOOR) for tonnes in (smoothed, catch.tonnes))
    peak = int(np.round(level, 9).argmax())  # rounded, so that ties do not depend on the unit
    return {
        "first_level": level[:3].mean(),
        "mean_level": level.mean(),
        "last_level": level[-1],
        "lowest_level_since_peak": level[peak:].min(),
        "five_year_change": level[-1] - level[-6],
        "last_step": yearly[-1] - level[-1],
        "roughness": np.log(np.abs(np.diff(yearly)).mean() + LEAST_ROUGHNESS),
        "years": np.log(len(level)),
        "resilience": RESILIENCE_RANKS[resilience] if resilience else np.nan,
        "management": np.nan if management is None else management,
        **_of_indices(indices, int(catch.years[-1]), yearly),
    }


def _of_indices(indices: tuple[Index, ...], last_year: int, log_catch: Floats) -> Features:
    span = max(len(log_catch), TREND_YEARS + 1)
    if not (abundance := smooth_abundance(indices, np.arange(last_year - span, last_year) + 1)):
        return dict.fromkeys(INDEX_FEATURES, np.nan)
    seen = abundance.log[abundance.first_seen :]
    effort = log_catch[-len(seen) :] - seen
    change = np.zeros(span)
    change[[-1 - TREND_YEARS, -1]] = -1, 1
    return {
        "index_level": seen[-1] - seen.mean(),
        "index_change": change @ abundance.log,
        "index_doubt": np.log(change @ abundance.covariance @ change) / 2,
        "effort_level": effort[-1] - effort.mean(),
    }


def peak_catch(catch: Catch) -> float:
    """The unit in which MSY is learned."""
    return float(smooth_catch(catch.tonnes).max())
