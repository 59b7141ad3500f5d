"""Skill of catch-only status on fully assessed stocks: `calibrated` beside CMSY and beside a constant guess."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from support.production import make_case
from support.ram import assessed_stocks, cross_validate, interval_scores, skill

from donghai.core.errors import CannotFit
from donghai.methods.catch.cmsy import cmsy

RESAMPLES = 2000


def _cmsy(stock):
    """Its B/Bmsy with limits, and its MSY, under default priors."""
    case = make_case(stock.tonnes, first_year=stock.first_year, priors={"resilience": stock.resilience})
    try:
        estimates = case.fit(cmsy).estimates
    except CannotFit:
        return [np.nan] * 4
    return [*estimates["b_bmsy"], estimates["msy"].estimate]


def _row(name, intervals, truth):
    found = skill(intervals, truth)
    return [
        name,
        len(truth),
        f"{found['coverage']:.0%}",
        f"{found['score']:.2f}",
        f"{found['error']:.2f}",
        f"{found['bias']:+.0%}",
        f"{found['right_side']:.0%}",
    ]


def _gain_limits(gain, species):
    """95% limits of the mean gain in score, by resampling whole species."""
    group = np.unique(species, return_inverse=True)[1]
    sums, counts = np.bincount(group, gain), np.bincount(group)
    picks = np.random.default_rng(1).integers(len(sums), size=(RESAMPLES, len(sums)))
    return np.quantile(sums[picks].sum(axis=1) / counts[picks].sum(axis=1), [0.025, 0.975])


def run(data: Path) -> str:
    stocks = assessed_stocks(data)
    truth, species = np.array([stock.b_bmsy[-1] for stock in stocks]), [stock.species for stock in stocks]
    calibrated, constant = cross_validate(stocks)
    by_cmsy = np.array([_cmsy(stock) for stock in stocks])
    answered, low = np.isfinite(by_cmsy[:, 0]), truth < 0.5
    table = markdown_table(
        [
            "Method",
            "Stocks",
            "95% interval covers",
            "Interval score",
            "Median error",
            "Median bias",
            "Side of Bmsy right",
        ],
        [
            ["Target for `calibrated`", "", "90-98%", "the lowest", "under 0.50", "", ""],
            _row("`calibrated`", calibrated, truth),
            _row("Constant guess", constant, truth),
            _row("`cmsy`, default priors", by_cmsy[answered, :3], truth[answered]),
            _row("`calibrated`, stocks below half of Bmsy", calibrated[low], truth[low]),
            _row("`cmsy`, stocks below half of Bmsy", by_cmsy[answered & low, :3], truth[answered & low]),
        ],
    )
    gain = interval_scores(constant, truth) - interval_scores(calibrated, truth)
    least, most = _gain_limits(gain, species)
    msy_error = np.abs(by_cmsy[:, 3] / [stock.msy for stock in stocks] - 1)
    return f"""### Status from catch alone, on assessed stocks

B/Bmsy in the last year, against each stock's own assessment in the RAM Legacy database ({len(stocks)} stocks of
{len(set(species))} species). For each species, `calibrated` (slopes, penalty and limits) and the constant (the median
and central 95% of last-year values) are learned afresh from the other species. The interval score is the width of the
interval plus 40 times any miss, on the log scale; the error is absolute and relative.

{table}

`calibrated` scores {gain.mean():.2f} better than the constant (95% limits {least:.2f} to {most:.2f}, resampling
species): catch says little about status. The last two rows are picked by the answer, so no method that is calibrated
over all stocks can cover 95% of them; they show what to expect in a region where most stocks are depleted.
CMSY's median error in MSY is {np.nanmedian(msy_error):.2f} on {np.isfinite(msy_error).sum()} stocks.

The features were fixed before any test. Three choices were made after a look at this same cross-validation, so the
figures are a little hopeful: to use resilience, to learn also from series cut short, and to give all intervals one
width.
"""
