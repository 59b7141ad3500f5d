"""LBRA: length-based risk analysis (after Ault et al. 2019, as implemented by Wang).

Each draw takes a mean length of the fully selected fish and a natural mortality M. Total mortality Z is that at which
fish from Lc to the length at the oldest age have this mean, in equilibrium. F = Z - M then gives SPR and yield per
recruit, and the risks are the shares of draws beyond a reference point.
"""

from dataclasses import dataclass

import numpy as np

from donghai.core import compositions, life
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Fit, Interval, band
from donghai.core.mortality import required_mortality
from donghai.core.settings.stock import FitSettings
from donghai.core.stock import Lengths, StockData
from donghai.core.text import say

Z_RANGE = (0.01, 10.0)
HIGHEST_F = 10.0
LENGTH_CV = 0.07
SURVIVE_TO_OLDEST, SURVIVE_AT_MOST = 0.05, 0.001


def total_mortality(mean: Floats, k: float, linf: float, lc: float, oldest: float) -> Floats:
    """Z from the mean length between `lc` and `oldest`, by bisection: the mean falls as Z rises."""
    left = (linf - oldest) / (linf - lc)
    low, high = (np.full(np.shape(mean), np.log(end / k)) for end in Z_RANGE)
    for _ in range(30):
        z_k = np.exp(middle := (low + high) / 2)
        too_long = linf - (linf - lc) * z_k / (z_k + 1) * (1 - left ** (z_k + 1)) / (1 - left**z_k) > mean
        low, high = np.where(too_long, middle, low), np.where(too_long, high, middle)
    return k * z_k


@dataclass(frozen=True)
class PerRecruit:
    """Knife-edge selection and maturity in length, as shares at age. M and F have a value for each draw."""

    selectivity: Floats
    weight: Floats
    spawning_weight: Floats

    @classmethod
    def of(cls, biology: life.Biology, max_age: float, lc: float, lengths: Lengths) -> "PerRecruit":
        length = biology.length(np.arange(np.ceil(max_age) + 1))
        lengths = compositions.padded(lengths, biology.linf)
        key, middle = life.length_key(length, LENGTH_CV, lengths.edges_cm), compositions.middles(lengths)
        selected, mature = (key @ (middle >= edge - 1e-9) for edge in (lc, biology.l50))
        weight = biology.weight(length)
        return cls(selected / selected.max(), weight, weight * mature)

    def spr(self, m: Floats, f: Floats) -> Floats:
        fished, unfished = (
            life.per_recruit(m[:, None], rate[:, None] * self.selectivity, self.spawning_weight) for rate in (f, 0 * f)
        )
        return fished / unfished

    def f_max(self, m: Floats) -> Floats:
        """The F of greatest yield per recruit. It is smooth in M, so a grid of M serves all draws."""
        grid, f = np.geomspace(m.min(), m.max(), 30), np.geomspace(0.01, HIGHEST_F, 500)
        yields = life.yield_per_recruit(grid[:, None, None], f[:, None] * self.selectivity, self.weight)
        return np.interp(m, grid, f[yields.argmax(axis=1)])


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    options, biology = settings.lbra, life.Biology.of(settings.life)
    lengths, issues = compositions.usable_lengths(data)
    m, origin = _natural_mortality(settings, rng)
    issues += [*origin, *life.assumed(settings.life, "t0", "l50_cm", "weight_b")]
    issues += compositions.against_linf(lengths, biology.linf)
    issues += compositions.outside_range(settings, float(np.median(m)) / biology.k)
    max_age = settings.life.max_age or -np.log(SURVIVE_TO_OLDEST) / np.median(m)
    lc = options.lc_cm or _full_selection(lengths)
    oldest = options.oldest_cm or float(biology.length(np.array(max_age)))
    if not lc < oldest <= biology.linf:
        raise CannotFit(
            say(
                "The length at the oldest age, {oldest:.3g} cm, must lie between Lc, {lc:.3g} cm, and L∞.",
                oldest=oldest,
                lc=lc,
            )
        )
    lengths, left_out = _selected(lengths, lc)
    issues += left_out

    middle, fish = compositions.middles(lengths), compositions.sample_sizes(lengths.counts)
    shares = lengths.counts / lengths.counts.sum(axis=1, keepdims=True)
    mean = shares @ middle
    error = np.sqrt((shares @ middle**2 - mean**2) / np.minimum(fish - 1, compositions.EFFECTIVE_FISH))
    l_mean = rng.normal(mean, error, (options.draws, len(mean)))
    z = total_mortality(l_mean, biology.k, biology.linf, lc, oldest)
    f = np.maximum(z - m[:, None], 0)
    stock = PerRecruit.of(biology, max_age, lc, lengths)
    spr, f_max = np.column_stack([stock.spr(m, column) for column in f.T]), stock.f_max(m)

    draws = {"spr": spr, "f": f, "z": z, "f_m": f / m[:, None], "f_fmax": f / f_max[:, None], "l_mean": l_mean}
    trajectories = {name: band(values) for name, values in draws.items()}
    risks = {
        "p_low_spr": spr[:, -1] < options.spr_limit,
        "p_overfishing": f[:, -1] > f_max,
        "p_low_ssb": spr[:, -1] < stock.spr(m, f_max),
    }
    estimates = compositions.last_year(trajectories) | {"m": Interval.of(m), "lc": Interval(lc)}
    estimates |= {name: Interval(float(beyond.mean())) for name, beyond in risks.items()}

    to_grow = biology.linf - np.clip(lengths.edges_cm, lc, oldest)
    alive = (to_grow / to_grow[0]) ** (trajectories["z"][0, :, None] / biology.k)
    rows = [
        row
        for year, counts, expected in zip(lengths.years, lengths.counts, -np.diff(alive), strict=True)
        for row in compositions.fit_rows(year, middle, counts, expected)
    ]
    plausible = compositions.years_check(
        "plausible",
        lengths.years,
        (trajectories["z"][0] < np.quantile(m, 0.025)) | (trajectories["z"][0] > 0.99 * Z_RANGE[1]),
        say("The estimates are within the method's plausible ranges."),
        say("The mean length implies a Z below M or above {z:g}. Check Lc and the life history.", z=Z_RANGE[1]),
    )
    checks = (plausible, compositions.fit_check(rows, lengths))
    return Fit(
        estimates, lengths.years, trajectories, checks=checks, issues=tuple(issues), tables={"length_fits": rows}
    )


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    return compositions.growth_axes(settings.life.linf_cm, "mortality.factor", settings.mortality.factor)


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


def _full_selection(lengths: Lengths) -> float:
    """The upper edge of the commonest class, with the years weighted alike."""
    shares = lengths.counts / lengths.counts.sum(axis=1, keepdims=True)
    return float(lengths.edges_cm[np.argmax(shares.sum(axis=0)) + 1])


def _selected(lengths: Lengths, lc: float) -> tuple[Lengths, list[Issue]]:
    counts = lengths.counts * (compositions.middles(lengths) >= lc - 1e-9)
    selected, issues = compositions.usable_lengths(StockData(lengths=Lengths(lengths.years, lengths.edges_cm, counts)))
    issues = [Issue(issue.severity, say("Above Lc: {finding}", finding=issue.message)) for issue in issues]
    if not np.isclose(lengths.edges_cm, lc).any():
        message = say("Lc, {lc:.3g} cm, is not the edge of a length class, which biases Z.", lc=lc)
        issues.append(Issue("warning", message))
    return selected, issues
