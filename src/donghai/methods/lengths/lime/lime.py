"""LIME: the length-based integrated mixed-effects model (Rudd & Thorson 2018).

An age-structured stock starts in equilibrium at its first year's F. Then F follows a random walk, and recruitment is
lognormal around Beverton and Holt's curve. Each year's lengths are Dirichlet-multinomial; catch and indices, if used,
are lognormal. Recruitment is integrated out (`laplace`), and the rest is estimated by maximum `likelihood`.
"""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Check, Fit, Interval, last_year
from donghai.core.numerics import modes
from donghai.core.numerics.roots import solve
from donghai.core.stock import Lengths, StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions
from donghai.methods.lengths.lime import LimeSettings
from donghai.methods.lengths.lime.laplace import Marginal
from donghai.methods.lengths.lime.likelihood import HIGHEST_F, LOWEST_F, RECRUITMENT_SD, Model, Series
from donghai.populations import life
from donghai.populations.mortality import required_mortality

BY_YEAR = ("spr", "ssb_ssb0", "f", "f_f40", "recruitment")
CONSTANT = ("sl50", "sl95", "recruitment_sd", "ssb0")
TARGET_SPR = 0.4
LONGEST = 1.3  # of L∞
MOST_YEARS, LEAD_YEARS = 30, 10
LOWEST_M = 0.02
GRAMS_PER_TONNE = 1e6


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    model, years, lengths, issues = build(data, settings)
    marginal = Marginal(model)
    theta = marginal.mode(*_start(model), gain=1e-6)
    gradient, hessian, covariance = marginal.curvature(theta)
    converged = modes.is_minimum(theta, gradient, hessian, model.bounds)

    x, unbounded = np.r_[theta, marginal.rho], np.full(model.years, 20)
    bounds = modes.Bounds(np.r_[model.bounds.lower, -unbounded], np.r_[model.bounds.upper, unbounded])
    sources = [modes.normal_limits(lambda points: quantities(model, points), x, covariance, bounds)]
    scale = 1 / np.sqrt(np.maximum(np.abs(np.diag(hessian)), 1))
    sources += [np.array([_refit(end, theta, marginal.rho, scale) for end in ends]) for ends in _life_errors(model)]
    bands = modes.combined_limits(quantities(model, x[None])[0], *sources)

    *by_year, constant = np.split(bands, model.years * np.arange(1, len(BY_YEAR) + 1), axis=1)
    trajectories = dict(zip(BY_YEAR, by_year, strict=True))
    trajectories["spr"] = np.minimum(trajectories["spr"], 1)
    estimates = last_year(trajectories)
    estimates |= {name: Interval(*map(float, band)) for name, band in zip(CONSTANT, constant.T, strict=False)}
    expected = model.expected_lengths(theta[None], marginal.rho[None])[0]
    rows = compositions.fit_rows(lengths, expected[lengths.years - years[0]])
    checks = (
        compositions.convergence_check(years, np.full(len(years), not converged)),
        _plausible(model, theta, years),
        compositions.fit_check(rows, lengths),
    )
    return Fit(estimates, years, trajectories, checks=checks, issues=tuple(issues), tables={"length_fits": rows})


def axes(data: StockData, settings: FitSettings) -> dict[str, list]:
    # The intervals already allow for L∞, and each scenario is dear.
    return compositions.growth_axes(None, "mortality.factor", settings.mortality.factor)


def build(data: StockData, settings: FitSettings) -> tuple[Model, Ints, Lengths, list[Issue]]:
    """The model, its years, and the lengths that it is fitted to."""
    biology, mortality = life.Biology.of(settings.life), required_mortality(settings)
    if mortality.median < LOWEST_M:
        raise CannotFit(say("It needs an M of at least {m:g} a year.", m=LOWEST_M))
    lengths, issues = compositions.usable_lengths(data.lengths)
    issues += [*mortality.issues, *life.assumed(settings.life), *compositions.against_linf(lengths, biology.linf)]
    issues += compositions.outside_range(settings, mortality.median / biology.k)
    if len(lengths.years) == 1:
        issues.append(Issue("warning", say("One year of lengths cannot tell recruitment from fishing.")))

    observed = _observed(data, settings.lime)
    last = lengths.years[-1]
    first = min([lengths.years[0], *(max(years[0], lengths.years[0] - LEAD_YEARS) for years, *_ in observed)])
    if first <= last - MOST_YEARS:
        first = last - MOST_YEARS + 1
        lengths = compositions.only_years(lengths, lengths.years >= first)
        first = first if observed else lengths.years[0]
        issues.append(Issue("info", say("LIME leaves out the data before {year}.", year=first)))
    series = []
    for years, values, log_sd, is_catch in observed:
        if not (used := (years >= first) & (years <= last) & (values > 0)).any():
            raise CannotFit(say("The catch or an index has no value from {first} to {last}.", first=first, last=last))
        series.append(Series(years[used] - first, np.log(values[used]), log_sd[used], is_catch))

    lengths = compositions.padded(lengths, LONGEST * biology.linf)
    counts = np.zeros((last - first + 1, lengths.counts.shape[1]))
    counts[lengths.years - first] = compositions.as_fish(lengths.counts)
    model = Model(biology, mortality.median, lengths.edges_cm, counts, settings.lime, tuple(series))
    return model, np.arange(first, last + 1), lengths, issues


def quantities(model: Model, points: Floats) -> Floats:
    """`BY_YEAR`, each over the years, and then `CONSTANT`, for rows of θ and ρ. Only catch gives the last."""
    theta, rho = points[:, : -model.years], points[:, -model.years :]
    f, selectivity = theta[:, : model.years], model.selectivity(theta)
    recruitment_sd, s50, spread, _, *scales = np.exp(theta[:, model.years :].T)
    columns = [model.spr(f, selectivity), model.depletion(theta, rho), f, f / _f40(model, selectivity), np.exp(rho)]
    columns += [s50, s50 + spread, recruitment_sd]
    if model.options.use_catch:
        columns.append(scales[0] * model.unfished_spawners / GRAMS_PER_TONNE)
    return np.column_stack(columns)


def _observed(data: StockData, options: LimeSettings) -> list[tuple[Ints, Floats, Floats, bool]]:
    """The years, values and log-SDs of the catch, in grams, and then of each index."""
    observed = []
    if options.use_catch:
        if (catch := data.catch) is None:
            raise CannotFit(say("`{setting}` is set, but the stock has no such data.", setting="lime.use_catch"))
        observed.append(
            (catch.years, catch.tonnes * GRAMS_PER_TONNE, np.full(len(catch.years), options.catch_sd), True)
        )
    if options.use_indices:
        if not data.indices:
            raise CannotFit(say("`{setting}` is set, but the stock has no such data.", setting="lime.use_indices"))
        observed += [
            (index.years, index.values, np.fmax(np.sqrt(np.log1p(index.cv**2)), options.index_sd), False)
            for index in data.indices
        ]
    return observed


def _start(model: Model) -> tuple[Floats, Floats]:
    """A first θ, with F = M and S50 just below the commonest length; and a rough SD of each parameter."""
    peak = np.clip(model.edges[np.argmax(model.counts.sum(axis=0))], 0.05 * model.biology.linf, model.biology.linf)
    precision = compositions.EFFECTIVE_FISH / model.counts.sum(axis=1).max()
    theta = np.r_[np.full(model.years, model.m), np.log([RECRUITMENT_SD, 0.9 * peak, 0.2 * peak, precision])]
    by_cohort = model.cohorts(theta[None]).series
    scales = [np.mean(s.log_values - np.log(c[0].sum(axis=1))) for s, c in zip(model.series, by_cohort, strict=True)]
    f_sd = min(model.options.f_sd, model.m) / 2
    return np.r_[theta, scales], np.r_[np.full(model.years, f_sd), 0.2, 0.01, 0.05, 0.1, np.full(len(scales), 0.1)]


def _life_errors(model: Model) -> list[list[Model]]:
    """The models at both ends of the 95% range of L∞, and of M."""
    options, biology = model.options, model.biology
    linfs = modes.log_range(biology.linf, options.linf_error)
    longer = [replace(model, biology=replace(biology, linf=linf)) for linf in linfs]
    deadlier = [replace(model, m=m) for m in modes.log_range(model.m, options.m_k_error)]
    return [models for models, error in ((longer, options.linf_error), (deadlier, options.m_k_error)) if error]


def _refit(model: Model, start: Floats, rho: Floats, scale: Floats) -> Floats:
    marginal = Marginal(model, rho)
    theta = marginal.mode(start, scale, gain=2e-3)
    marginal.settle(theta)
    return quantities(model, np.r_[theta, marginal.rho][None])[0]


def _f40(model: Model, selectivity: Floats) -> Floats:
    """A column of the F that gives the target SPR, or of the highest F where the gear spares too many spawners."""

    def excess(f: Floats, rows: Ints) -> Floats:
        return TARGET_SPR - model.spr(f[:, None], selectivity[rows])[:, 0]

    return solve(excess, LOWEST_F, HIGHEST_F, len(selectivity))[:, None]


def _plausible(model: Model, theta: Floats, years: Ints) -> Check:
    too_high = theta >= model.bounds.upper
    stuck = too_high[: len(years)] | too_high[len(years) : len(years) + 2].any()
    return compositions.plausible_check(years, stuck, say("F, S50 or the SD of recruitment is at its upper bound."))
