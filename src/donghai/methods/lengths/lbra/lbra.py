"""LBRA: length-based risk analysis (after Ault et al. 2019, as implemented by Wang).

Each draw takes a mean length of the fully selected fish and a natural mortality M. Total mortality Z is that at which
fish from Lc to the length at the oldest age have this mean, in equilibrium. F = Z - M then gives SPR and yield per
recruit, and the risks are the shares of draws beyond a reference point.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Fit, Interval, band, last_year
from donghai.core.numerics import modes
from donghai.core.numerics.roots import peak, solve
from donghai.core.stock import Lengths, StockData
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions
from donghai.populations import life
from donghai.populations.mortality import required_mortality
from donghai.populations.per_recruit import LifeTable

Z_RANGE = (0.01, 10.0)
HIGHEST_F = 10.0
LENGTH_CV = 0.07
OLDEST_AGE = 150
RISKS = ("p_low_spr", "p_overfishing", "p_low_ssb")
SURVIVE_TO_OLDEST, SURVIVE_AT_MOST = 0.05, 0.001


def total_mortality(mean: Floats, k: float, linf: float, lc: float, oldest: float) -> Floats:
    """Z from the mean length between `lc` and `oldest`, which falls as Z rises."""
    left, means = max(linf - oldest, 0) / (linf - lc), np.ravel(mean)

    def excess(z: Floats, draws: Ints) -> Floats:
        return means[draws] - linf + (linf - lc) * z / (z + k) * (1 - left ** (z / k + 1)) / (1 - left ** (z / k))

    return solve(excess, *Z_RANGE, len(means)).reshape(np.shape(mean))


def life_table(biology: life.Biology, m: Floats, max_age: float, lc: float, lengths: Lengths, steps: int) -> LifeTable:
    """In `steps` a year, with a row for each M. Selection and maturity are knife-edged in length."""
    length = biology.length(np.arange(np.ceil(max_age * steps) + 1) / steps)
    lengths = compositions.padded(lengths, biology.linf)
    key, middle = life.length_key(length, LENGTH_CV, lengths.edges_cm), compositions.middles(lengths)
    selected, mature = (key @ (middle >= edge - 1e-9) for edge in (lc, biology.l50))
    weight = biology.weight(length)
    return LifeTable(m[:, None] / steps, selected / selected.max() / steps, weight, weight, weight * mature)


@dataclass(frozen=True)
class _Analysis:
    biology: life.Biology
    lengths: Lengths  # of the fully selected fish
    lc: float
    first_capture: float
    oldest: float
    max_age: float
    steps: int
    m: Floats  # by draw
    l_mean: Floats  # draws by years

    @cached_property
    def _table(self) -> LifeTable:
        return life_table(self.biology, self.m, self.max_age, self.first_capture, self.lengths, self.steps)

    @cached_property
    def _f_max(self) -> Floats:
        """It is smooth in M, so a grid of M serves all draws."""
        grid = np.geomspace(self.m.min(), self.m.max(), 20)
        table = replace(self._table, m=grid[:, None] / self.steps)
        return np.interp(self.m, grid, peak(table.yields, np.full(len(grid), HIGHEST_F)))

    def _spr(self, f: Floats) -> Floats:
        """Of F by draws and years."""
        unfished, *fished = (self._table.survivors(rate) @ self._table.mature_weight for rate in (0.0, *f.T))
        return np.column_stack(fished) / unfished[:, None]

    @cached_property
    def draws(self) -> dict[str, Floats]:
        z = total_mortality(self.l_mean, self.biology.k, self.biology.linf, self.lc, self.oldest)
        f = np.maximum(z - self.m[:, None], 0)
        return {"spr": self._spr(f), "f": f, "z": z, "f_m": f / self.m[:, None], "f_fmax": f / self._f_max[:, None]}

    def risks(self, spr_limit: float) -> dict[str, Interval]:
        spr, f = self.draws["spr"][:, -1], self.draws["f"][:, -1]
        beyond = spr < spr_limit, f > self._f_max, spr < self._spr(self._f_max[:, None])[:, 0]
        return {name: Interval(float(draws.mean())) for name, draws in zip(RISKS, beyond, strict=True)}

    def with_linf(self, linf: float) -> "_Analysis":
        linf = max(linf, 1.01 * self.lc)
        oldest = max(self.oldest * linf / self.biology.linf, (self.lc + linf) / 2)
        return replace(self, biology=replace(self.biology, linf=linf), oldest=oldest)

    def fit_rows(self) -> list[Row]:
        lengths, z_k = self.lengths, np.median(self.draws["z"], axis=0)[:, None] / self.biology.k
        to_grow = self.biology.linf - np.clip(lengths.edges_cm, self.lc, self.oldest)
        return compositions.fit_rows(lengths, -np.diff((to_grow / to_grow[0]) ** z_k))


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    analysis, issues = _prepare(data, settings, rng)
    ends = [analysis.with_linf(linf) for linf in modes.log_range(analysis.biology.linf, settings.lbra.linf_error)]
    trajectories = {"l_mean": band(analysis.l_mean)}
    for name, draws in analysis.draws.items():
        own, by_linf = band(draws), np.array([np.median(end.draws[name], axis=0) for end in ends])
        trajectories[name] = modes.combined_limits(own[0], own[1:], by_linf)
    trajectories["spr"] = np.minimum(trajectories["spr"], 1)
    estimates = last_year(trajectories) | analysis.risks(settings.lbra.spr_limit)
    estimates |= {"m": Interval.of(analysis.m), "lc": Interval(analysis.lc)}

    years, z, rows = analysis.lengths.years, trajectories["z"][0], analysis.fit_rows()
    plausible = compositions.plausible_check(
        years,
        (z < estimates["m"].lower) | (z > 0.99 * Z_RANGE[1]),
        say("The mean length implies a Z below M or above {z:g}. Check Lc and the life history.", z=Z_RANGE[1]),
    )
    checks = (plausible, compositions.fit_check(rows, analysis.lengths))
    return Fit(estimates, years, trajectories, checks=checks, issues=tuple(issues), tables={"length_fits": rows})


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    return compositions.growth_axes(settings.life.linf_cm, "mortality.factor", settings.mortality.factor)


def _prepare(data: StockData, settings: FitSettings, rng: np.random.Generator) -> tuple[_Analysis, list[Issue]]:
    options, biology = settings.lbra, life.Biology.of(settings.life)
    lengths, issues = compositions.usable_lengths(data.lengths)
    m, origin = _natural_mortality(settings, rng)
    issues += [*origin, *life.assumed(settings.life, "t0", "l50_cm", "weight_b")]
    issues += compositions.against_linf(lengths, biology.linf)
    issues += compositions.outside_range(settings, float(np.median(m)) / biology.k)

    first_capture, lc = (options.lc_cm, options.lc_cm) if options.lc_cm else _selection(lengths)
    max_age = min(settings.life.max_age or -np.log(SURVIVE_TO_OLDEST) / np.median(m), OLDEST_AGE)
    longest = lengths.edges_cm[1:][lengths.counts.any(axis=0)][-1]
    oldest = options.oldest_cm or float(np.clip(longest, biology.length(np.array(max_age)), biology.linf))
    if not lc < oldest <= biology.linf:
        reason = say(
            "The length at the oldest age, {oldest:.3g} cm, must lie between Lc, {lc:.3g} cm, and L∞.",
            oldest=oldest,
            lc=lc,
        )
        raise CannotFit(reason)
    lengths, left_out = _selected(lengths, lc)

    middle, fish = compositions.middles(lengths), compositions.sample_sizes(lengths.counts)
    shares = lengths.counts / lengths.counts.sum(axis=1, keepdims=True)
    mean = shares @ middle
    error = np.sqrt((shares @ middle**2 - mean**2) / np.minimum(fish - 1, compositions.EFFECTIVE_FISH))
    l_mean = rng.normal(mean, error, (options.draws, len(mean)))
    analysis = _Analysis(biology, lengths, lc, first_capture, oldest, max_age, options.steps_per_year, m, l_mean)
    return analysis, issues + left_out


def _natural_mortality(settings: FitSettings, rng: np.random.Generator) -> tuple[Floats, tuple[Issue, ...]]:
    """The stock's prior of M; but from its oldest age alone, LBRA's own: the true lifespan exceeds the one seen."""
    max_age, chosen, draws = settings.life.max_age, settings.mortality, settings.lbra.draws
    if not max_age or settings.life.m or chosen.estimators != "auto" or chosen.log_sd is not None:
        mortality = required_mortality(settings)
        return mortality.draw(rng, draws), mortality.issues
    longest = max_age * np.log(SURVIVE_AT_MOST) / np.log(SURVIVE_TO_OLDEST)
    lifespan = max_age + rng.exponential((longest - max_age) / -np.log(SURVIVE_AT_MOST), draws)
    note = say("LBRA takes M from the oldest age by its own rule, so it may differ from the other methods' M.")
    return chosen.factor * -np.log(SURVIVE_TO_OLDEST) / lifespan, (Issue("info", note),)


def _selection(lengths: Lengths) -> tuple[float, float]:
    """Where fishing starts, at half the height of the commonest class; and where it is full, just past that class."""
    shares = (lengths.counts / lengths.counts.sum(axis=1, keepdims=True)).sum(axis=0)
    edges = lengths.edges_cm
    return float(edges[np.argmax(shares >= shares.max() / 2)]), float(edges[np.argmax(shares) + 1])


def _selected(lengths: Lengths, lc: float) -> tuple[Lengths, list[Issue]]:
    counts = lengths.counts * (compositions.middles(lengths) >= lc - 1e-9)
    selected, issues = compositions.usable_lengths(replace(lengths, counts=counts))
    issues = [Issue(issue.severity, say("Above Lc: {finding}", finding=issue.message)) for issue in issues]
    if not np.isclose(lengths.edges_cm, lc).any():
        message = say("Lc, {lc:.3g} cm, is not the edge of a length class, which biases Z.", lc=lc)
        issues.append(Issue("warning", message))
    return selected, issues
