"""Raised catch and standardised CPUE over repeated simulated port surveys."""

from pathlib import Path

import pandas as pd
from measuring import markdown_table
from support.samples import TRUE_CATCH_T, coverage, repeated_surveys, tracking_errors

SURVEYS, SERIES = 200, 4
EVERY_OTHER = "year % 2 == 0"
DESIGNS = {
    "2% of vessels": {"share": 0.02},
    "2%, days from logbooks": {"share": 0.02, "days": "logbooks"},
    "0.5%: mostly 2 vessels a stratum": {"share": 0.005},
    "1%, a main stratum unsampled and filled": {
        "share": 0.01,
        "unsampled": "gear == 'otter trawl' and 200 < power <= 300",
        "fill": "nearest_band",
    },
    "2%, a ninth of their trips": {"share": 0.02, "unsampled": "day > 3", "fill": "nearest_year"},
    "1%, January to May thinned to a seventh*": {
        "share": 0.01,
        "unsampled": f"{EVERY_OTHER} and month < 6 and day > 4",
    },
    "1%, March and April unsampled*": {"share": 0.01, "unsampled": f"{EVERY_OTHER} and month in [3, 4]"},
}


def _raising() -> list[list[str]]:
    rows = []
    for seed, (design, options) in enumerate(DESIGNS.items()):
        surveys = repeated_surveys(SURVEYS, seed=seed, **options)["raised_totals"]
        for stock, totals in (surveys.query(EVERY_OTHER) if design.endswith("*") else surveys).groupby("stock"):
            error = totals.catch_t / TRUE_CATCH_T - 1
            bias = f"{error.mean():+.1%} ± {2 * error.sem():.1%}"
            rows.append([design, stock, bias, f"{error.std():.1%}", f"{coverage(totals):.1%}"])
    return rows


def _tracking() -> list[list[str]]:
    errors = pd.concat(tracking_errors(seed) for seed in range(SERIES))
    return [
        [stock, f"{e['index'].mean():.3f}", f"{e.nominal.mean():.3f}", f"{(e['index'] < e.nominal).sum()} of {len(e)}"]
        for stock, e in errors.groupby("stock")
    ]


def run(data: Path) -> str:
    return f"""## Raised catch

The demo's simulated fleet was surveyed {SURVEYS} times under each design. Coverage is the share of 95% intervals that
hold the true catch. A filled stratum is a guess, so its interval is wide on purpose.
The fleet rests from June to August, which no setting states, and its catch rate varies by ±30% with the month. A design
marked * applies to every other survey, and only those are scored. A survey with no total counts as not covered.

{markdown_table(["design", "simulated stock", "bias ± 2 SE", "SD", "coverage"], _raising())}

## Standardised against nominal CPUE

Each of {SERIES} simulated fleets changes its make-up over 15 years, and 2% of it is sampled. The error is the SD over
years of ln(index / true biomass).

{markdown_table(["simulated stock", "standardised", "nominal", "standardised is closer"], _tracking())}
"""
