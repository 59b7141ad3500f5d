"""Length cohort analysis (Jones 1984) and Thompson and Bell's forecast, after Sparre and Venema (1998).

A year's catch by length stands for one cohort's catch through its life. From N = C/E in the plus group, going down,

    N(L₁) = (N(L₂) H + C) H,    H = ((L∞ - L₁) / (L∞ - L₂))^(M/2K),    E = F/Z = C / (N(L₁) - N(L₂))

The forecast keeps the first N, multiplies every F, and goes up again.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue, Log
from donghai.core.fit import Check, Fit
from donghai.core.numerics.roots import bisect
from donghai.core.stock import Lengths, StockData
from donghai.core.tables import Tables, rows_of
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions, steady_state
from donghai.methods.lengths.lca.cohort import Cohort
from donghai.methods.lengths.steady_state import Vitals, with_limits
from donghai.populations import life
from donghai.populations.mortality import required_mortality

PLUS_GROUP, FEWEST_CLASSES = 0.8, 4  # the first is a share of L∞
F_Z_RANGE = (0.02, 0.95)
SEARCHED = np.geomspace(0.02, 50, 60)  # multipliers of F
TABLED = np.arange(31) / 10
OTHER_TERMINALS = np.array([0.5, 2])  # factors of F in the plus group
STABLE_SHIFT = 0.2


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    own, (lengths, issues) = settings.lca, compositions.usable_lengths(data.lengths)
    vitals, more = steady_state.vitals(lengths, settings, own, rng)
    required_mortality(settings)
    log = Log([*issues, *more, *steady_state.pooling_note(lengths, own.years)])
    lengths = compositions.only_years(lengths, steady_state.window(lengths, lengths.years[-1], own.years))

    cohort = _cohort(lengths, vitals, settings, rng, log)
    kg = life.weight_kg(settings.life, cohort.middles)
    raising = _raising(data, lengths, settings, log)
    cohort = replace(cohort, catch=cohort.catch * (raising or 1))
    selected = _fully_selected(cohort)
    terminal = np.full(len(kg), own.terminal_f_z) if own.terminal_f_z else _flat_terminal(cohort, selected)
    entering, f = cohort.back(terminal)

    at_sea, unfished = (cohort.mean_numbers(entering[:, 0], rate) for rate in (f, 0 * f))
    mean_f, m = _ratio(f * at_sea, at_sea, selected), vitals.m[:, 0]
    yields = np.array([(x * f * cohort.mean_numbers(entering[:, 0], x * f) * kg).sum(axis=1) for x in SEARCHED])
    at_max, at_01 = _multipliers(yields, (f * unfished * kg).sum(axis=1))
    values = {"f": mean_f, "m": m, "f_m": mean_f / m, "f_z": mean_f / (mean_f + m)}
    values |= {"f_f01": 1 / at_01, "f_fmax": 1 / at_max, "b_b0": _ratio(at_sea, unfished, kg)}
    if mature := _maturity(settings, log):
        values["spr"] = _ratio(at_sea, unfished, kg * life.logistic(cohort.middles, *mature))
    if raising:
        values["entering"] = entering[:, 0] / 1000
        values |= {"b": (at_sea * kg).sum(axis=1) / 1000, "max_yield": yields.max(axis=0) / 1000}
    if at_max[0] >= SEARCHED[-1]:
        log.note(say("Yield rises with fishing throughout, so there is no Fmax."))
        values = {name: draws for name, draws in values.items() if name not in ("f_fmax", "max_yield")}

    estimates = {name: with_limits(draws) for name, draws in values.items()}
    best, year = _first_draw(cohort), lengths.years[-1:]
    on_bound = not own.terminal_f_z and not F_Z_RANGE[0] + 0.01 < terminal[0] < F_Z_RANGE[1] - 0.01
    finding = say("The large fish imply almost no fishing, or almost no natural death. Check M and the growth curve.")
    checks = compositions.plausible_check(year, [on_bound], finding), _terminal_influence(best, terminal[0], selected)
    log.note(say("F/Z in the plus group is {value:.2f}.", value=terminal[0]))
    tables = _tables(best, entering[:1], f[:1], kg[0], own.prices, int(year[0]))
    return Fit(estimates, year, checks=checks, issues=tuple(log.issues), tables=tables)


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    return compositions.growth_axes(settings.life.linf_cm, "mortality.factor", settings.mortality.factor)


def _cohort(lengths: Lengths, vitals: Vitals, settings: FitSettings, rng: np.random.Generator, log: Log) -> Cohort:
    """The mean year's counts, from the first class with fish to the plus group. Each draw resamples them."""
    counts, edges, linf = lengths.counts.mean(axis=0), lengths.edges_cm, vitals.linf[0, 0]
    first, *_, last = np.flatnonzero(counts).tolist()
    start = settings.lca.plus_cm or PLUS_GROUP * linf
    plus = min(last, int(np.searchsorted(edges, start + 1e-9)) - 1)
    if edges[plus] >= linf or plus - first + 1 < FEWEST_CLASSES:
        raise CannotFit(
            say(
                "It needs {count} classes up to a plus group that starts below L∞. Check L∞ and `lca.plus_cm`.",
                count=FEWEST_CLASSES,
            )
        )
    log.note(say("The plus group holds the fish of {length:.4g} cm and more.", length=edges[plus]))
    counts = np.append(counts[first:plus], counts[plus:].sum())
    fish = np.minimum(compositions.sample_sizes(lengths.counts), compositions.EFFECTIVE_FISH).sum()
    shares = rng.dirichlet(np.where(counts > 0, counts / counts.sum() * fish, 1e-9), steady_state.DRAWS)
    draws = np.where(counts > 0, np.maximum(shares * counts.sum(), counts / 100), 0)
    return Cohort(np.vstack([counts, draws]), edges[first : plus + 1], vitals, settings.lca.equation == "exact")


def _raising(data: StockData, lengths: Lengths, settings: FitSettings, log: Log) -> float | None:
    """The fish caught in a year for each one of the mean year's counts; None if that is not known."""
    log.issues += life.defaulted(settings.life, weight_a=life.WEIGHT_A, weight_b=life.WEIGHT_B)
    if settings.lca.raise_by:
        return settings.lca.raise_by
    tonnes = data.catch.tonnes[np.isin(data.catch.years, lengths.years)] if data.catch else np.zeros(0)
    if not tonnes.any():
        log.note(say("There is no catch for the years of the lengths, so there is no biomass or yield in tonnes."))
        return None
    log.note(say("The lengths are raised to a catch of {tonnes:,.0f} t a year.", tonnes=tonnes.mean()))
    sampled_kg = lengths.counts.mean(axis=0) @ life.weight_kg(settings.life, compositions.middles(lengths))
    return float(1000 * tonnes.mean() / sampled_kg)


def _fully_selected(cohort: Cohort) -> np.ndarray:
    """The classes from the top of the catch curve to the last before the plus group."""
    classes, top = np.arange(len(cohort.lower_edges)), np.argmax(cohort.catch[0, :-1] / cohort.duration[0])
    return (classes >= top) & (classes < classes[-1])


def _fishing(cohort: Cohort, terminal: Floats, selected: np.ndarray) -> tuple[Floats, Floats]:
    """F by class, and its mean over the fish at sea in the selected classes."""
    entering, f = cohort.back(terminal)
    at_sea = cohort.mean_numbers(entering[:, 0], f)
    return f, _ratio(f * at_sea, at_sea, selected)


def _ratio(some: Floats, others: Floats, weights: np.ndarray) -> Floats:
    return (some * weights).sum(axis=1) / (others * weights).sum(axis=1)


def _flat_terminal(cohort: Cohort, selected: np.ndarray) -> Floats:
    """The F/Z at which the plus group has the mean F of the selected classes."""

    def excess(terminal: Floats) -> Floats:
        f, mean_f = _fishing(cohort, terminal, selected)
        return f[:, -1] - mean_f

    return bisect(excess, *F_Z_RANGE, halvings=15)


def _multipliers(yields: Floats, first_slope: Floats) -> tuple[Floats, Floats]:
    """Of F, at the highest yield and where its slope is a tenth of the first. `yields` is `SEARCHED` by draws."""
    slopes = np.diff(yields, axis=0) / np.diff(SEARCHED)[:, None] / first_slope
    logs, draws = np.log(SEARCHED[1:] + SEARCHED[:-1]) - np.log(2), np.arange(yields.shape[1])

    def crossing(level: float) -> Floats:
        after = np.maximum(np.argmax(slopes < level, axis=0), 1)
        above, below = slopes[after - 1, draws], slopes[after, draws]
        share = np.clip((above - level) / np.maximum(above - below, 1e-300), 0, 1)
        found = np.exp(logs[after - 1] + share * (logs[after] - logs[after - 1]))
        return np.where((slopes < level).any(axis=0), found, SEARCHED[-1])

    return crossing(0), crossing(0.1)


def _maturity(settings: FitSettings, log: Log) -> tuple[float, float] | None:
    if not (settings.life.l50_cm or settings.life.age_maturity):
        return None
    try:
        log.issues += life.assumed(settings.life, "l50_cm", "l95_cm")
    except CannotFit as reason:
        log.issues.append(Issue("warning", reason.reason))
        return None
    return life.maturity_lengths(settings.life)


def _first_draw(cohort: Cohort) -> Cohort:
    return replace(cohort, catch=cohort.catch[:1], vitals=Vitals(*(draws[:1] for draws in cohort.vitals)))


def _terminal_influence(cohort: Cohort, terminal: float, selected: np.ndarray) -> Check:
    def mean_f(factor: float) -> float:
        odds = factor * terminal / (1 - terminal)
        return float(_fishing(cohort, np.array([odds / (1 + odds)]), selected)[1][0])

    shift = max(abs(mean_f(factor) / mean_f(1) - 1) for factor in OTHER_TERMINALS)
    message = say("Halving or doubling F in the plus group moves the mean F by up to {shift:.0%}.", shift=shift)
    return Check("terminal_influence", "pass" if shift < STABLE_SHIFT else "warn", shift, message)


def _tables(cohort: Cohort, entering: Floats, f: Floats, kg: Floats, prices: dict[float, float], year: int) -> Tables:
    middles, at_sea = cohort.middles[0], cohort.mean_numbers(entering[:, 0], f)[0]
    labels = np.append(middles[:-1], 2 * cohort.lower_edges[-1] - middles[-2])
    classes = {"length_cm": labels, "catch": cohort.catch[0], "entering": entering[0], "f": f[0], "weight_kg": kg}
    classes |= {"mean_numbers": at_sea, "biomass_t": at_sea * kg / 1000, "yield_t": cohort.catch[0] * kg / 1000}

    price = np.array([prices.get(max((cm for cm in prices if cm <= at), default=-1), np.nan) for at in labels])
    rates = TABLED[:, None] * f
    numbers = cohort.mean_numbers(entering[:, 0], rates)
    caught = rates * numbers
    forecast = {"multiplier": TABLED, "catch": caught.sum(axis=1), "yield_t": caught @ kg / 1000}
    forecast |= {"value": caught @ (kg * price), "biomass_t": numbers @ kg / 1000}
    return {
        "length_cohorts": [{"year": year} | row for row in rows_of(**classes)],
        "thompson_bell": rows_of(**forecast),
    }
