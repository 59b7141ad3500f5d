"""The penalised likelihood, as half a sum of squares, so that Gauss-Newton steps can find its minimum."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Z_95
from donghai.methods.lengths.synthesis import SynthesisSettings
from donghai.methods.lengths.synthesis.model import Constants, Fish, History
from donghai.methods.lengths.synthesis.observations import Observations, Totals, robust
from donghai.methods.lengths.synthesis.parameters import Parameters, initial_catch

HIGHEST_F, F_PENALTY = 3.0, 10.0  # on the log of any excess
NUDGE = 1e-7


class Weights(NamedTuple):
    catch_sd: float
    index_sds: tuple[Floats, ...]
    sample_sizes: tuple[Floats, ...]
    informed: Floats | float = 0.0  # the share of each deviation's variance that the data explain


@dataclass(frozen=True)
class Likelihood:
    constants: Constants
    seen: Observations
    parameters: Parameters
    own: SynthesisSettings
    weights: Weights

    def history(self, x: Floats, named: Floats | None = None) -> History:
        """`x` has a row for each trial. If they agree on the parameters that have names, `named` is any one of them."""
        layout = self.parameters
        fish = Fish(self.constants, layout.values(x if named is None else named))
        deviations = x[..., layout.deviations] - self.weights.informed * self.own.recruitment_sd**2 / 2
        return fish.history(np.exp(x[..., layout.f]).T, deviations.T)

    def terms(self, x: Floats, history: History) -> dict[str, Floats]:
        """The residuals, in standard deviations, with the trials on the first axis."""
        seen, layout, weights = self.seen, self.parameters, self.weights
        fished = seen.catch_t > 0
        terms = {"catch": np.log(seen.catch_t[fished] / history.catch[fished].T) / weights.catch_sd}
        for place, (series, sd) in enumerate(zip(seen.totals, weights.index_sds, strict=True)):
            gaps = np.log(series.values / history.totals(series, series.at).T)
            ln_q = log_q(series, gaps, sd)
            terms[f"index {place}"] = (gaps - ln_q) / sd
            if series.q:
                centre, q_sd = _q_prior(series.q)
                terms[f"q {place}"] = (ln_q - centre) / q_sd
        for place, (sample, sizes) in enumerate(zip(seen.shares, weights.sample_sizes, strict=True)):
            expected = robust(np.moveaxis(history.shares(sample), 0, -2))
            terms[f"shares {place}"] = deviances(robust(sample.observed), expected, sizes).reshape(*x.shape[:-1], -1)
        if before := initial_catch(seen, self.own):
            # Stock Synthesis's form, which stays finite as the expected catch nears zero.
            gap = np.log(1.1 * before / (history.initial_catch + 0.1 * before)) + np.zeros(x.shape[:-1])
            terms["initial catch"] = gap[..., None] / self.own.initial_catch_sd
        apical = history.f * history.fish.table.selectivity.max(axis=-1)
        terms["high F"] = F_PENALTY * np.maximum(np.log(apical.T / HIGHEST_F), 0)
        with_prior = layout.fitted[: layout.f.start].nonzero()[0]
        terms["priors"] = (x - layout.start)[..., with_prior] / layout.log_sd[with_prior]
        terms["recruitment"] = x[..., layout.deviations] / self.own.recruitment_sd
        return terms

    def residuals(self, x: Floats, history: History) -> Floats:
        return np.concatenate(list(self.terms(x, history).values()), axis=-1)

    def squares(self, x: Floats) -> float:
        return float((self.residuals(x, self.history(x)) ** 2).sum() / 2)

    def objective(self, x: Floats) -> float:
        return self.squares(x) + sum(float(np.log(sd).sum()) for sd in self.weights.index_sds)

    def slopes(
        self, measure: Callable[[Floats, History], Floats], x: Floats, which: np.ndarray
    ) -> tuple[Floats, Floats]:
        """A measure, and a row of its derivatives for each of these parameters. The yearly ones share one `Fish`."""
        steps = NUDGE * np.eye(len(x))[which]
        count = which[: self.parameters.f.start].sum()
        named, yearly = x + steps[:count], np.vstack([x, x + steps[count:]])
        at_x, *moved = measure(yearly, self.history(yearly, x))
        return at_x, (np.array([*(measure(named, self.history(named)) if count else ()), *moved]) - at_x) / NUDGE


@dataclass(frozen=True)
class Found:
    """Where a search ended."""

    likelihood: Likelihood
    x: Floats
    slopes: Floats  # of the residuals, by the fitted parameters
    gain: float  # the fall in the objective that a further step should bring

    @cached_property
    def covariance(self) -> Floats:
        return np.linalg.inv(self.slopes @ self.slopes.T).astype(np.float64)


def deviances(observed: Floats, expected: Floats, sizes: Floats) -> Floats:
    """Half their sum of squares is the multinomial's n Σ o ln(o/p)."""
    excess = expected / observed - 1
    return -np.sign(excess) * np.sqrt(2 * sizes[:, None] * observed * np.abs(excess - np.log1p(excess)))


def log_q(series: Totals, gaps: Floats, sd: Floats) -> Floats:
    """The best ln q, given the logs of the index over the model's total. It keeps their last axis."""
    centre, q_sd = _q_prior(series.q) if series.q else (0.0, np.inf)
    return ((gaps / sd**2).sum(axis=-1, keepdims=True) + centre / q_sd**2) / ((sd**-2).sum() + q_sd**-2)


def _q_prior(limits: tuple[float, float]) -> tuple[float, float]:
    lower, upper = np.log(limits)
    return (lower + upper) / 2, (upper - lower) / (2 * Z_95)
