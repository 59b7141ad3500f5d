"""What priors and findings that are right only part of the time do to the calibrated status."""

from dataclasses import replace

import numpy as np
from support.assessed import forecasts_with

from donghai.core.findings import BMSY_K
from donghai.core.stock import Finding
from validation._status_tables import scored, table

WINDOWS = ((0.001, 0.2), (0.01, 0.4), (0.2, 0.6), (0.4, 0.8), (0.6, 1.0), (0.8, 2.0))
OLD_YEARS = 4
SHOWN = ("stocks", "95% holds", "80% holds", "error", "Brier", "interval score", '"very likely" right')


def _right_window(b_bmsy, rng):
    holding = [window for window in WINDOWS if window[0] <= b_bmsy * BMSY_K <= window[1]] or WINDOWS[-1:]
    return holding[rng.integers(len(holding))]


def _windows(stocks, share_right, rng, age=0):
    """The rest are those of other stocks, and so may be right by luck."""
    truths = [stock.truth(stock.catch.years[-1] - age)["b_bmsy"] for stock in stocks]
    return [_right_window(own if rng.random() < share_right else rng.choice(truths), rng) for own in truths]


def _neighbours(stock, stocks):
    year = stock.catch.years[-1]
    return tuple(
        Finding(int(year), "b_bmsy", value, relation="neighbour")
        for other in stocks
        if other is not stock
        and (other.set, other.species, other.region) == (stock.set, stock.species, stock.region)
        and year in other.catch.years
        and (value := other.truth(year)["b_bmsy"]) > 0
    )


def statements(learned, alone):
    """`learned` and `alone`, the forecasts with no statement, are by stock."""
    stocks, rng = list(alone), np.random.default_rng(1)

    def with_windows(windows, reliability=0.5, age=0):
        cases = {
            stock: stock.case(
                priors={"end": window, "end_year": int(stock.catch.years[-1]) - age}, window_reliability=reliability
            )
            for stock, window in zip(stocks, windows, strict=True)
        }
        return scored({stock: forecasts_with(learned[stock], case) for stock, case in cases.items()}, stocks)

    always, half, never = (_windows(stocks, share, rng) for share in (1, 0.5, 0))
    by_rule = [(end.lower, end.upper) for end in (stock.case().data.priors.end for stock in stocks)]
    skills = {
        "no prior on terminal depletion": scored(alone, stocks),
        "priors all right": with_windows(always),
        "half right": with_windows(half),
        "half right, but stated as certain": with_windows(half, reliability=1),
        f"half right, {OLD_YEARS} years old": with_windows(_windows(stocks, 0.5, rng, OLD_YEARS), age=OLD_YEARS),
        "all of other stocks": with_windows(never),
        "copied from CMSY's default rule": with_windows(by_rule),
    }
    advised = {}
    for stock in stocks:
        if findings := _neighbours(stock, stocks):
            case = stock.case()
            advised[stock] = forecasts_with(learned[stock], replace(case, data=replace(case.data, findings=findings)))
    skills["stocks with a neighbour, without its finding"] = scored(alone, list(advised))
    skills["the same, with it"] = scored(advised, list(advised))
    return table(skills, SHOWN)
