"""A ridge regression of ln(B/Bmsy) on the shape of a catch series, and how it is learned."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.fit import QUANTILES
from donghai.core.priors import smooth_catch

FLOOR = 0.02  # of the peak: added before logs, so that years without catch have a place
RESILIENCE_RANKS = {"Very low": 0, "Low": 1, "Medium": 2, "High": 3}
PENALTIES = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
FOLDS = 10


def features(tonnes: Floats, resilience: str | None) -> dict[str, float]:
    """Of at least six years of catch. None depends on its unit; an unknown resilience is NaN."""
    smoothed = smooth_catch(tonnes)
    level = np.log(smoothed / smoothed.max() + FLOOR)
    peak = int(np.round(level, 9).argmax())  # rounded, so that ties do not depend on the unit
    return {
        "last_level": level[-1],
        "level_of_last_decade": level[-10:].mean(),
        "trend_of_last_five_years": level[-1] - level[-6],
        "mean_level": level.mean(),
        "first_level": level[:3].mean(),
        "lowest_level_since_peak": level[peak:].min(),
        "years_since_peak": np.log(len(level) - peak),
        "years": np.log(len(level)),
        "roughness": np.abs(np.diff(np.log(tonnes / smoothed.max() + FLOOR))).mean(),
        "resilience": RESILIENCE_RANKS[resilience] if resilience else np.nan,
    }


class Term(NamedTuple):
    """A feature's slope, with its mean and range among the series learned from."""

    slope: float
    mean: float
    lowest: float
    highest: float


class Calibration(NamedTuple):
    terms: dict[str, Term]
    levels: tuple[float, ...]  # of ln(B/Bmsy) where each feature is at its mean: the median and the 95% limits

    def predict(self, seen: dict[str, float]) -> Floats:
        """B/Bmsy with its limits. A feature counts as its mean if unknown, and as the end of its range if beyond."""
        shifts = [
            term.slope * (np.clip(seen[name], term.lowest, term.highest) - term.mean)
            for name, term in self.terms.items()
        ]
        return np.exp(np.add(self.levels, np.nansum(shifts)))

    def beyond(self, seen: dict[str, float]) -> bool:
        return any(seen[name] < term.lowest or seen[name] > term.highest for name, term in self.terms.items())


def _ridge(x: Floats, y: Floats, penalty: float) -> Floats:
    scaled = (x - x.mean(axis=0)) / x.std(axis=0)
    moments = scaled.T @ scaled / len(y) + penalty * np.eye(x.shape[1])
    return np.linalg.solve(moments, scaled.T @ (y - y.mean()) / len(y)) / x.std(axis=0)


def _errors_on_other_species(x: Floats, y: Floats, fold: Ints, penalty: float) -> Floats:
    errors = np.empty_like(y)
    for held in (fold == number for number in range(FOLDS)):
        expected = y[~held].mean() + (x[held] - x[~held].mean(axis=0)) @ _ridge(x[~held], y[~held], penalty)
        errors[held] = y[held] - expected
    return errors


def learn(seen: list[dict[str, float]], b_bmsy: list[float], species: list[str]) -> Calibration:
    """Both the penalty and the limits come from errors on species that the regression had not seen."""
    x, y = np.array([list(row.values()) for row in seen]), np.log(b_bmsy)
    fold = np.unique(species, return_inverse=True)[1] % FOLDS
    errors = {penalty: _errors_on_other_species(x, y, fold, penalty) for penalty in PENALTIES}
    penalty = min(PENALTIES, key=lambda penalty: np.mean(errors[penalty] ** 2))
    terms = np.transpose([_ridge(x, y, penalty), x.mean(axis=0), x.min(axis=0), x.max(axis=0)]).tolist()
    levels = y.mean() + np.quantile(errors[penalty], QUANTILES)
    return Calibration({name: Term(*term) for name, term in zip(seen[0], terms, strict=True)}, tuple(levels.tolist()))
