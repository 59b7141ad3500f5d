"""The covariate on production, on the stocks of Free et al. (2019) and on simulated ones."""

from pathlib import Path

import numpy as np
from measuring import markdown_table, reference
from support.production import make_index
from support.warming import FREE_SHAPE, free_series, regress_production, single_fits, warmed, warming_stock

from donghai.assess.diagnostics.covariate_skill import CLEAR_GAIN, covariate_checks
from donghai.assess.diagnostics.retrospective import peel
from donghai.assess.fitting import Fitting
from donghai.core.stock import Catch, Covariate, StockData
from donghai.populations.production import bmsy_share

SIMULATED, WITH_HINDCAST, EVERY_NTH = 20, 8, 10
ASSESSED = {
    "priors.r": (0.1, 1.2),
    "priors.start": (0.1, 1),
    "pella.bmsy_k": float(bmsy_share(FREE_SHAPE)),
    "pella.process_sd": 0.15,
    "pella.index_sd": 0.05,
    "pella.catch_sd": 0,
    "pella.max_b_k": 2,
}


def _hindcast(fitting: Fitting) -> float:
    return next(covariate_checks(fitting, "pella", peel(fitting, "pella", 5))).value


def _regressions(data: Path) -> str:
    series, theirs = free_series(data), single_fits(data)
    gaps = np.array([np.subtract(regress_production(*series[s]), (t["theta"], t["nll"])) for s, t in theirs.items()])
    reached, same = gaps[:, 1] <= 0.001, np.abs(gaps[:, 0]) < 0.005
    header = ["stocks", "-ln L no more than 0.001 above", "θ within 0.005", "of the rest, with a better likelihood"]
    return markdown_table(header, [[len(gaps), reached.sum(), same.sum(), (~same & (gaps[:, 1] < 0)).sum()]])


def _as_data(years: np.ndarray, biomass: np.ndarray, production: np.ndarray, sst: np.ndarray) -> StockData:
    years, tonnes = years[:-1].astype(int), np.maximum(production[:-1] - np.diff(biomass), 0)
    index = make_index(years, biomass[:-1], absolute=True)
    catch = Catch(years, tonnes, ("reported",) * len(years))
    return StockData(catch, (index,), covariates=(Covariate("sst", years, sst[:-1]),))


def _real(data: Path) -> str:
    series, alone = free_series(data), single_fits(data)
    paper = {row["stock"]: row for row in reference(data / "ecosystem/warming/published.csv")}
    stocks = [stock for stock in sorted(alone) if (np.diff(series[stock][0]) == 1).all()][::EVERY_NTH]
    found = []
    for stock in stocks:
        fitting = warmed(_as_data(*series[stock]), ASSESSED | {"priors.end": None})
        if (fit := fitting.fit("pella")) and fit.converged:
            (row,) = fit.tables["covariate_effects"]
            shown = row["lower"] * row["upper"] > 0
            final, own, se = (float(paper[stock][name]) for name in ("theta", "alone_theta", "alone_theta_se"))
            theirs = alone[stock]["theta"], own / (1 + (se / row["prior_sd"]) ** 2), final
            found.append((row["effect"], *theirs, row["moved"], shown, _hindcast(fitting)))
    ours, single, shrunk, published, moved, shown, ratio = np.transpose(found)
    ratio = ratio[np.isfinite(ratio)]
    return markdown_table(
        ["measure", "value"],
        [
            ["stocks that converged", f"{len(found)} of {len(stocks)}"],
            ["correlation of θ with the regression of each stock alone", f"{np.corrcoef(ours, single)[0, 1]:.2f}"],
            ["correlation with the published one, shrunk by our prior", f"{np.corrcoef(ours, shrunk)[0, 1]:.2f}"],
            ["correlation with the published hierarchical model", f"{np.corrcoef(ours, published)[0, 1]:.2f}"],
            ["`moved`: median (largest)", f"{np.median(moved):.0%} ({moved.max():.0%})"],
            ["stocks whose interval excludes zero", int(shown.sum())],
            ["hindcast error with over without: median", f"{np.median(ratio):.2f}"],
            ["hindcast better by over 5%", f"{(ratio < CLEAR_GAIN).sum()} of {len(ratio)}"],
            ["hindcast worse by over 5%", f"{(ratio > 1 / CLEAR_GAIN).sum()} of {len(ratio)}"],
        ],
    )


def _simulated(method: str, effect: float, creep: float = 0.0) -> list[object]:
    found, ratios = [], []
    for seed in range(SIMULATED):
        data, true_msy = warming_stock(effect, 100 + seed, creep)
        fitting = warmed(data)
        fits = fitting.fit(method), warmed(data, {"productivity.covariate": None}).fit(method)
        theta, lower, upper = fits[0].estimates["covariate_effect"]
        true = np.exp(np.log(true_msy[-5:]).mean())
        errors = [abs(fit.estimates["msy"].estimate / true - 1) for fit in fits]
        found.append((theta, lower <= effect <= upper, lower * upper > 0, *errors))
        if method == "pella" and effect <= 0 and not creep and seed < WITH_HINDCAST:
            ratios.append(_hindcast(fitting))
    theta, covered, shown, error, plain = np.transpose(found)
    better = f"{sum(ratio < CLEAR_GAIN for ratio in ratios)} of {len(ratios)}" if ratios else ""
    truth = f"{effect:g}" + (f", with {creep:.0%} creep a year" if creep else "")
    msy = f"{np.median(error):.0%} ({np.median(plain):.0%})"
    return [f"`{method}`", truth, f"{theta.mean():.2f}", int(covered.sum()), int(shown.sum()), msy, better]


def run(data: Path) -> str:
    cases = [("pella", -0.4), ("pella", 0), ("pella", 0.2), ("pella", 0, 0.02), ("bsm", -0.4), ("bsm", 0)]
    header = ["method", "true θ", "mean estimate", "interval holds the truth", "interval excludes zero"]
    header += ["median error of recent MSY (with no covariate)", "hindcast better"]
    return f"""## The equation, on assessed biomass

Free et al. (2019) regress production on assessed biomass and temperature. Here that regression is built from this
package's production curve and multiplier, and set beside a separate maximum-likelihood fit of each of their stocks.
It tests the equation, not the sampler.

{_regressions(data)}

## `pella` on real stocks

Every {EVERY_NTH}th of those stocks with no gap, with its assessed biomass as an absolute index, a process SD of 0.15,
and the default prior of θ. The regressions have no such prior, and their errors are additive and autocorrelated.
Assessed biomass is smoother than a survey, so a survey would tell less.

{_real(data)}

## Simulated stocks

{SIMULATED} simulated Schaefer stocks a row, over 40 years, with an index of SD 0.1 and process error of SD 0.04. The
temperature has a trend and a cycle, with an SD of about 0.7 °C. The prior pulls the estimates towards zero. Effort
creep, where there is any, is not declared to the fit.

{markdown_table(header, [_simulated(*case) for case in cases])}
"""
