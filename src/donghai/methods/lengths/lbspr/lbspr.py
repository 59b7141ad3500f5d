"""LBSPR: the length-based spawning potential ratio, with growth-type groups (Hordyk et al. 2016).

Recruits fall into groups with their own asymptotes L_g. In equilibrium, the survivors of a group from one class edge
to the next are ((L_g - e') / (L_g - e))^z, with z = M/K (1 + F/M s) and s the logistic selectivity. Each year's
lengths give SL50, SL95 and F/M by maximum likelihood, and SPR is the egg output of that stock over the unfished one's.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import lgamma

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Issue
from donghai.core.fit import Check, Fit, last_year
from donghai.core.numerics import modes
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions
from donghai.methods.lengths.lbspr import LbsprSettings
from donghai.populations import life

QUANTITIES = ("spr", "f_m", "sl50", "sl95")
GROUP_SDS = 2
FEWEST_GROUPS, MOST_GROUPS = 13, 41
SMALLEST_SHARE = 1e-6
PENALTY_SHAPES = 5, 0.01  # of the beta density that keeps SL50 from L∞
HIGH_SL50, HIGH_F_M = 0.85, 5
STEP_VARIANCE, FIRST_VARIANCE = 0.1, 100  # of the smoother, against a variance of 1 for each estimate

# The parameters are ln(SL50/L∞), ln((SL95 - SL50)/L∞) and ln(1 + F/M).
BOUNDS = modes.Bounds(np.log([0.01, 0.005, 1]), np.log([0.99, 1, 51]))
STARTS = np.log(list(product(np.arange(0.1, 1, 0.1), (0.05, 0.2), (1.3, 2.5, 6))))


@dataclass(frozen=True)
class Model:
    """Methods take parameters a row each, and give a row each."""

    edges: Floats
    linf: float
    m_k: float
    l50: float
    l95: float
    options: LbsprSettings

    @cached_property
    def _width(self) -> float:
        return self.edges[1] - self.edges[0]

    @cached_property
    def _middles(self) -> Floats:
        return self.edges[:-1] + self._width / 2

    @cached_property
    def _groups(self) -> tuple[Floats, Floats]:
        """Columns of each group's L_g/L∞ and share of recruits. No class lies between two neighbouring groups."""
        cv = self.options.length_cv
        count = np.clip(np.ceil(2 * GROUP_SDS * cv * self.linf / self._width) + 1, FEWEST_GROUPS, MOST_GROUPS)
        deviates = np.linspace(-GROUP_SDS, GROUP_SDS, int(count))[:, None]
        return 1 + cv * deviates, np.exp(-(deviates**2) / 2)

    @cached_property
    def _time_in_class(self) -> Floats:
        """Groups by classes, in units of 1/K; as good as endless in the class where a group stops growing."""
        return -np.diff(np.log(np.maximum(self.linf * self._groups[0] - self.edges, 1e-300)))

    @cached_property
    def _eggs(self) -> Floats:
        mature = life.logistic(self._middles / self._groups[0], self.l50, self.l95)
        return mature * self._middles**self.options.fecundity_b

    def _selectivity(self, x: Floats, lag: float = 0) -> Floats:
        sl50, spread = self.linf * np.exp(x[:, :2].T[:, :, None])
        return life.logistic(self._middles - lag * self._width, sl50, sl50 + spread)

    def _standing(self, x: Floats, package_lag: float) -> Floats:
        """Numbers by group and class. The package takes selectivity this many classes below their middles."""
        selectivity = self._selectivity(x, package_lag * self.options.as_package)
        z = self.m_k * (1 + np.expm1(x[:, 2:]) * selectivity)[:, None]
        survivors = np.exp(-np.minimum(np.cumsum(z * self._time_in_class, axis=2), 200))
        return -np.diff(survivors, prepend=1) / z * self._groups[1]

    def catch(self, x: Floats) -> Floats:
        caught = self._selectivity(x) * self._standing(x, package_lag=0.5).sum(axis=1)
        return caught / caught.sum(axis=1, keepdims=True)

    def quantities(self, x: Floats) -> Floats:
        eggs = (self._standing(np.vstack([x, np.zeros(3)]), package_lag=1) * self._eggs).sum(axis=(1, 2))
        sl50, spread = self.linf * np.exp(x[:, :2].T)
        return np.column_stack([eggs[:-1] / eggs[-1], np.expm1(x[:, 2]), sl50, sl50 + spread])

    def objective(self, counts: Floats) -> modes.Batched:
        """Half the deviance of the multinomial, with the package's penalty."""
        saturated = np.log(counts / counts.sum() + SMALLEST_SHARE)
        a, b = PENALTY_SHAPES

        def penalised(x: Floats) -> Floats:
            u = np.exp(x[:, 0])
            penalty = u ** (a - 1) * (1 - u) ** (b - 1) * np.exp(lgamma(a + b) - lgamma(a) - lgamma(b))
            return (saturated - np.log(self.catch(x) + SMALLEST_SHARE)) @ counts * (1 + penalty)

        return penalised

    def mode(self, counts: Floats, start: Floats | None = None) -> Floats:
        objective = self.objective(counts)
        starts = STARTS[np.argsort(objective(STARTS))[:2]] if start is None else [start]
        return modes.find_mode(objective, starts, BOUNDS)

    def refitted(self, counts: Floats, start: Floats) -> Floats:
        return self.quantities(self.mode(counts, start)[None])[0]


@dataclass(frozen=True)
class _Year:
    band: Floats  # the estimate and its limits, by quantities
    expected: Floats
    converged: bool


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    options = settings.lbspr
    lengths, issues = compositions.usable_lengths(data.lengths)
    linf = life.needed(settings.life, "linf_cm")
    m_k, origin = _m_k(settings)
    issues += [*origin, *life.assumed(settings.life, "l50_cm", "l95_cm"), *compositions.against_linf(lengths, linf)]
    issues += compositions.outside_range(settings, m_k)

    top = modes.log_range(linf, options.linf_error)[1] * (1 + GROUP_SDS * options.length_cv)
    lengths = compositions.padded(lengths, top)
    model = Model(lengths.edges_cm, linf, m_k, *life.maturity_lengths(settings.life), options)
    counts = compositions.as_fish(lengths.counts)
    years = [_fit_year(model, row) for row in counts]

    bands = np.array([year.band for year in years]).transpose(2, 1, 0)
    bands[0] = np.minimum(bands[0], 1)
    trajectories = dict(zip(QUANTITIES, smoothed(bands) if options.smooth else bands, strict=True))
    rows = compositions.fit_rows(lengths, np.array([year.expected for year in years]))
    if not options.as_package:
        issues.append(_note_on_package(model, counts[-1], lengths.years[-1]))
    return Fit(
        last_year(trajectories),
        lengths.years,
        trajectories,
        checks=(*_flags(lengths.years, years, linf), compositions.fit_check(rows, lengths)),
        issues=tuple(issues),
        tables={"length_fits": rows},
    )


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    linf, (m_k, _) = life.needed(settings.life, "linf_cm"), _m_k(settings)
    return compositions.growth_axes(linf, "lbspr.m_k", m_k)


def smoothed(series: Floats) -> Floats:
    """The Kalman smoother of a random walk along the last axis, as one linear system."""
    identity = np.eye(series.shape[-1])
    steps = np.diff(identity, axis=0)
    precision = identity + steps.T @ steps / STEP_VARIANCE
    precision[0, 0] += 1 / FIRST_VARIANCE
    return series @ np.linalg.inv(precision)


def _m_k(settings: FitSettings) -> tuple[float, list[Issue]]:
    m_k, issues = (settings.lbspr.m_k, []) if settings.lbspr.m_k else compositions.known_m_k(settings)
    if m_k is None:
        m_k = compositions.USUAL_M_K
        issues = [Issue("warning", say("M/K is not known; {m_k:g} is assumed. SPR depends strongly on it.", m_k=m_k))]
    return m_k, issues


def _fit_year(model: Model, counts: Floats) -> _Year:
    objective, x = model.objective(counts), model.mode(counts)
    half_deviance, gradient = modes.jacobian(objective, x)
    # Real samples scatter far more than a multinomial does, so the likelihood counts for only what the fit bears out.
    dispersion = max(2 * float(half_deviance) / max(int(np.count_nonzero(counts)) - len(x) - 1, 1), 1)
    curvature = modes.hessian(objective, x) / dispersion
    sources = [modes.normal_limits(model.quantities, x, modes.inverse(curvature), BOUNDS)]
    for name, error in (("linf", model.options.linf_error), ("m_k", model.options.m_k_error)):
        if error:
            ends = modes.log_range(getattr(model, name), error)
            sources.append(np.array([replace(model, **{name: end}).refitted(counts, x) for end in ends]))
    band = modes.combined_limits(model.quantities(x[None])[0], *sources)
    return _Year(band, model.catch(x[None])[0], modes.is_minimum(x, gradient / dispersion, curvature, BOUNDS))


def _note_on_package(model: Model, counts: Floats, year: int) -> Issue:
    package = replace(model, options=model.options.model_copy(update={"as_package": True}))
    message = say(
        "The LBSPR package would give an SPR of {spr:.2f} for {year}, as it starts fishing one length class late.",
        spr=package.quantities(package.mode(counts)[None])[0, 0],
        year=year,
    )
    return Issue("info", message)


def _flags(years: Ints, fits: list[_Year], linf: float) -> tuple[Check, ...]:
    _, f_m, sl50, _ = np.array([year.band[0] for year in fits]).T
    finding = say(
        "F/M is over {f_m:g} or SL50 is over {share:.0%} of L∞, which is hardly plausible.",
        f_m=HIGH_F_M,
        share=HIGH_SL50,
    )
    return (
        compositions.convergence_check(years, [not year.converged for year in fits]),
        compositions.plausible_check(years, (sl50 > HIGH_SL50 * linf) | (f_m > HIGH_F_M), finding),
    )
