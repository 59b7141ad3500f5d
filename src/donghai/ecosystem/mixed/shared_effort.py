"""Equilibrium yield and status against one effort for all stocks, in units of today's, over joint draws."""

from collections.abc import Callable, Collection, Iterator, Sequence
from statistics import NormalDist

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Interval
from donghai.core.numerics.streams import stream
from donghai.core.tables import Row, Tables
from donghai.ecosystem.mixed.caught import KEPT_DRAWS, Caught
from donghai.ecosystem.mixed.equilibrium import Fished, multispecies_msy, totals
from donghai.populations.production import FOX, SCHAEFER

DRAWS = 2000
EFFORTS = np.arange(41) / 20
TODAY = 20  # its place among them
ERROR_CORRELATION = 0.3  # between stocks; a little above that among the assessed stocks of a region
FORGONE = 0.05  # of the highest yield: what a pretty good effort gives up
BETWEEN_DRAWS = np.array([NormalDist().inv_cdf(place / KEPT_DRAWS) for place in range(1, KEPT_DRAWS)])
Rule = Callable[[Floats], Floats]  # the F/Fmsy that is allowed at a B/Bmsy


class JointDraws:
    """Of all stocks' status. In each, their errors lean the same way, and their curves have the same shape."""

    def __init__(self, stocks: Sequence[Caught], seed: int, correlation: float = ERROR_CORRELATION) -> None:
        self.stocks, self.seed, self.correlation = stocks, seed, correlation
        rng = stream(seed, "shared effort")
        self.common, self.shape = rng.standard_normal(DRAWS), rng.uniform(FOX, SCHAEFER, DRAWS)

    def draws(self, stock: Caught) -> Floats:
        """F/Fmsy, B/Bmsy and MSY. They are drawn again for each use, to spare memory."""
        own = stream(self.seed, f"shared effort of {stock.stock}").standard_normal(DRAWS)
        scores = np.sqrt(self.correlation) * self.common + np.sqrt(1 - self.correlation) * own
        return stock.draws[:, np.searchsorted(BETWEEN_DRAWS, scores)].astype(float)

    def __iter__(self) -> Iterator[Fished]:
        return (Fished(f_fmsy, msy, self.shape) for f_fmsy, _, msy in map(self.draws, self.stocks))


def shared_effort_tables(sea: JointDraws, rule: Rule, not_binding: Collection[str]) -> Tables:
    yields, below = totals(sea, EFFORTS)
    msy_effort, msy = multispecies_msy(sea)
    catch_t = sum(one.catch_t for one in sea.stocks)
    curves = {
        "first_year_catch_t": [Interval(effort * catch_t) for effort in EFFORTS],
        "yield_t": [Interval.of(draws) for draws in yields],
        "yield_change_t": [Interval.of(draws) for draws in yields - yields[TODAY]],
        "p_more_yield": [Interval(value) for value in (yields > yields[TODAY]).mean(axis=1)],
        "stocks_below_bmsy": [_expected(draws) for draws in below],
        "stocks_saved": [_expected(draws) for draws in below[TODAY] - below],
    }
    points = {
        "stocks": Interval(len(sea.stocks)),
        "catch_t": Interval(catch_t),
        "msy_effort": Interval.of(msy_effort),
        "p_effort_too_high": Interval(float(np.mean(msy_effort < 1))),
        "pretty_good_effort": Interval(_pretty_good_effort(yields)),
        "msy_t": Interval.of(msy),
        "summed_msy_t": Interval.of(sum(one.msy for one in sea)),
    }
    if len(base := [one.base_case for one in sea.stocks if one.base_case]) == len(sea.stocks):
        for name, values in zip(("yield_t", "stocks_below_bmsy"), totals(base, EFFORTS), strict=True):
            curves[f"base_case_{name}"] = [Interval(value) for value in values[:, 0]]
        points["base_case_msy_effort"], points["base_case_msy_t"] = (Interval(*one) for one in multispecies_msy(base))
    binding, first = _binding(sea, rule, not_binding)
    return {
        "mixed_fishery": [
            {"effort": effort, "quantity": name} | interval._asdict()
            for name, intervals in curves.items()
            for effort, interval in zip(EFFORTS, intervals, strict=True)
        ],
        "mixed_points": [{"quantity": name} | interval._asdict() for name, interval in (points | first).items()],
        "binding_stocks": binding,
    }


def _pretty_good_effort(yields: Floats) -> float:
    """The lowest whose change from today's yield, at the median, is nearly as good as the best."""
    change = np.median(yields - yields[TODAY], axis=1)
    return float(EFFORTS[np.argmax(change >= change.max() - FORGONE * np.median(yields, axis=1).max())])


def _expected(counts: Floats) -> Interval:
    return Interval(counts.mean(), *np.quantile(counts, (0.025, 0.975), method="nearest"))


def _binding(sea: JointDraws, rule: Rule, not_binding: Collection[str]) -> tuple[list[Row], dict[str, Interval]]:
    """The first stock to bind is the one whose harvest rule allows the least effort; of those it closes, the lowest."""
    rows: list[Row] = []
    first, least = np.zeros(DRAWS, int), np.full((2, DRAWS), np.inf)
    first_at_fmsy, last_at_fmsy = np.full(DRAWS, np.inf), np.zeros(DRAWS)
    for place, stock in enumerate(sea.stocks):
        f_fmsy, b_bmsy, _ = sea.draws(stock)
        allowed, counted = rule(b_bmsy) / f_fmsy, stock.stock not in not_binding
        if counted:
            binds = (allowed < least[0]) | ((allowed == least[0]) & (b_bmsy < least[1]))
            first, least = np.where(binds, place, first), np.where(binds, [allowed, b_bmsy], least)
            first_at_fmsy, last_at_fmsy = np.minimum(first_at_fmsy, 1 / f_fmsy), np.maximum(last_at_fmsy, 1 / f_fmsy)
        row: Row = {"stock": stock.stock, "year": stock.year, "counted": counted}
        row |= dict(zip(("fmsy_effort", "lower", "upper"), Interval.of(1 / stock.draws[0]), strict=True))
        rows.append(row | {"rule_effort": np.median(allowed), "p_closed": np.mean(allowed == 0)})
    if not any(row["counted"] for row in rows):
        return rows, {}
    for row, count in zip(rows, np.bincount(first, minlength=len(rows)), strict=True):
        row["p_first"] = count / DRAWS if row["counted"] else None
    return rows, {
        "first_stock_effort": Interval.of(first_at_fmsy),
        "last_stock_effort": Interval.of(last_at_fmsy),
        "rule_effort": Interval.of(least[0]),
        "p_any_closed": Interval(np.mean(least[0] == 0)),
    }
