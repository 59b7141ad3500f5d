"""LBB: length-based Bayesian biomass (Froese et al. 2018).

In equilibrium, numbers fall with length as (L∞ - L)^(Z/K), so lengths alone give L∞, M/K, F/K and the length at first
capture Lc. Those give the exploited biomass relative to the unfished one, B/B0, and to its value at F = M, a proxy of
B/Bmsy. Priors come from all years (`length_priors`); each year is then fitted alone (`year`, `biomass`).
"""

from dataclasses import dataclass

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Fit, Interval, band, last_year
from donghai.core.numerics import modes
from donghai.core.stock import Lengths, StockData
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions
from donghai.methods.lengths.lbb.biomass import bmsy_share, relative_biomass
from donghai.methods.lengths.lbb.length_priors import Pooled, pool, pooled_priors
from donghai.methods.lengths.lbb.year import Parameters, Year, gaps

Z_K_RANGE, LC_RANGE, LEAST_L_OPT = (0.9, 25), (0.4, 1.8), 0.3
FEWEST_DRAWS, DRAWS_FOR_LIMITS = 100, 400
NEAR_YEARS = 2
NARROWEST_WINDOW, LOWEST_WINDOW = 0.2, 0.01


@dataclass(frozen=True)
class _Result:
    median: Parameters
    bands: dict[str, Floats]
    expected: Floats
    ess: float


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    options, gaussian = settings.lbb, settings.lbb.selectivity == "gaussian"
    lengths, pooled, issues = prepare(data, settings)
    m_k, origin = _m_k(settings)
    issues += [*origin, *compositions.outside_range(settings, m_k)]
    years, length, width = lengths.years, lengths.edges_cm[:-1], lengths.edges_cm[1] - lengths.edges_cm[0]
    smallest, counts = length[np.argmax(lengths.counts.any(axis=0))], lengths.counts
    if options.merge_years:
        counts = np.array([pool(counts[max(i - 1, 0) :][:2]) for i in range(len(years))])

    results, observed, expected = [], np.zeros_like(counts), np.zeros_like(counts)
    for i, row in enumerate(counts):
        used = np.flatnonzero((row > 0) | gaps(row))
        results.append(_fit_year(Year(length[used], row[used], pooled, m_k, options), smallest, width, rng))
        observed[i, used[1:]], expected[i, used[1:]] = row[used[1:]], results[-1].expected
    if gapped := [year for year, row in zip(years, counts, strict=True) if gaps(row).any()]:
        message = say("An empty class between full ones pulls hard on the fit in {years}.", years=spans(gapped))
        issues.append(Issue("warning", message))

    trajectories = {name: np.array([result.bands[name] for result in results]).T for name in results[0].bands}
    implausible = _implausible(*(trajectories[name][0] for name in ("z_k", "m_k", "lc")))
    finding = say("Z/K, M/K or Lc is outside LBB's plausible ranges.")
    if implausible.all():
        raise CannotFit(finding)
    # The original program would stop at such a year; here its limits say that nothing is known.
    trajectories["b_b0"][1:, implausible] = [[0], [1]]
    typical = Parameters(*np.concatenate([result.median for result in results], axis=1)).median()
    share = bmsy_share(typical, smallest, width, gaussian)
    trajectories["b_bmsy"] = trajectories["b_b0"] / share

    rows = compositions.fit_rows(Lengths(years, lengths.edges_cm, observed), expected)
    checks = (
        compositions.convergence_check(years, [result.ess < FEWEST_DRAWS for result in results]),
        compositions.plausible_check(years, implausible, finding),
        compositions.fit_check(rows, lengths),
    )
    estimates = last_year(trajectories) | {"bmsy_b0": Interval(share)}
    return Fit(estimates, years, trajectories, checks=checks, issues=tuple(issues), tables={"length_fits": rows})


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    return compositions.growth_axes(_given_linf(settings), "lbb.m_k", _m_k(settings)[0])


def depletion_window(fit: Fit, year: int) -> tuple[float, float] | None:
    """A window of B/k for that year, from the limits of B/B0 in the years near it; None if there are none.

    The limits are not narrowed by averaging, as the years share most of their error.
    """
    near = np.abs(fit.years - year) <= NEAR_YEARS
    if not near.any():
        return None
    lower, upper = np.median(fit.trajectories["b_b0"][1:, near], axis=1)
    lower = np.clip(lower, LOWEST_WINDOW, 1 - 2 * NARROWEST_WINDOW)
    return round(float(lower), 2), round(float(np.clip(upper, lower + NARROWEST_WINDOW, 1)), 2)


def prepare(data: StockData, settings: FitSettings) -> tuple[Lengths, Pooled, list[Issue]]:
    """The chosen years' lengths from the lower cut to L∞, and the priors that they give."""
    options, linf, issues = settings.lbb, _given_linf(settings), []
    if (lengths := data.lengths) and options.years:
        if absent := sorted(set(options.years) - set(lengths.years.tolist())):
            issues.append(Issue("info", say("`lbb.years` names years with no lengths: {years}.", years=spans(absent))))
        lengths = compositions.only_years(lengths, np.isin(lengths.years, options.years))
    whole, few = compositions.usable_lengths(lengths)
    issues += few + (compositions.against_linf(whole, linf) if linf else [])
    length = whole.edges_cm[:-1].round(6)
    largest = float(np.median([length[counts > 0][-1] for counts in whole.counts]))

    def cut(top: float) -> tuple[Lengths, list[Issue]]:
        counts = whole.counts * ((length >= (options.cut_cm or 0)) & (length < top))
        return compositions.usable_lengths(Lengths(whole.years, whole.edges_cm, counts))

    pooled = pooled_priors(length, cut(linf or np.inf)[0].counts, largest, linf, options)
    lengths, few = cut(pooled.linf)
    if share := whole.counts[:, length >= pooled.linf].sum() / whole.counts.sum():
        message = say(
            "{percent:.2g}% of the fish are over L∞, {linf:.3g} cm, and are left out.",
            percent=100 * share,
            linf=pooled.linf,
        )
        issues.append(Issue("warning" if share > 0.05 else "info", message))
    if not linf:
        message = say(
            "L∞ comes from the lengths themselves. Where fishing has removed the large fish it is too low, and the "
            "stock looks better than it is: give `linf_cm` if it is known."
        )
        issues.append(Issue("warning", message))
    return lengths, pooled, list(dict.fromkeys(issues + few))


def _given_linf(settings: FitSettings) -> float | None:
    return settings.life.linf_cm if settings.lbb.use_life else None


def _m_k(settings: FitSettings) -> tuple[float, list[Issue]]:
    options = settings.lbb
    m_k, issues = compositions.known_m_k(settings) if options.use_life and not options.m_k else (options.m_k, [])
    return m_k or compositions.USUAL_M_K, issues


def _fit_year(model: Year, smallest: float, width: float, rng: np.random.Generator) -> _Result:
    def quantities(p: Parameters) -> dict[str, Floats]:
        f_m = p.f_k / p.m_k
        # A gill net's Lc is where its selectivity first reaches a half.
        lc = p.lc - p.alpha * np.sqrt(2 * np.log(2)) if model.gaussian else p.lc
        columns = {"f_m": f_m, "m_k": p.m_k, "z_k": p.m_k + p.f_k, "linf": p.linf, "lc": lc}
        columns["l_opt"] = 3 * p.linf / (3 + p.m_k)
        columns["lc_opt"] = p.linf * (2 + 3 * f_m) / ((1 + f_m) * (3 + p.m_k))
        b_b0 = relative_biomass(p, smallest, width, model.gaussian)
        return {"b_b0": b_b0} | {name: column[:, 0] for name, column in columns.items()}

    published, tempered, ess = model.posteriors(rng)
    median, both = published.median(), [quantities(draws.thinned(DRAWS_FOR_LIMITS)) for draws in (published, tempered)]
    bands = {}
    for name, (estimate,) in quantities(median).items():
        ends = [estimate, *(end for draws in both for end in band(draws[name]))]
        bands[name] = np.array([estimate, min(ends), max(ends)])
    b_b0, limits = bands["b_b0"][0], bands["b_b0"][1:]
    out_of_equilibrium = modes.log_range(b_b0, model.options.model_error)
    bands["b_b0"] = np.minimum(modes.combined_limits(b_b0, limits, out_of_equilibrium), 1)
    return _Result(median, bands, model.expected(median)[0], ess)


def _implausible(z_k: Floats, m_k: Floats, lc: Floats) -> np.ndarray:
    return (
        (z_k < Z_K_RANGE[0] * max(np.median(m_k), 1))
        | (z_k > Z_K_RANGE[1])
        | (3 / (3 + m_k) < LEAST_L_OPT)
        | (lc < LC_RANGE[0] * np.median(lc))
        | (lc > LC_RANGE[1] * np.median(lc))
    )
