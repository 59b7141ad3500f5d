"""Regional trends. A year counts only the stocks that were assessed in it, and says how many they are."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from donghai.assess.probabilities import from_interval
from donghai.core.arrays import Floats
from donghai.core.fit import Interval
from donghai.core.numerics.streams import stream
from donghai.core.quantities import STATUS_BOUNDS, status_class
from donghai.core.tables import Row, Tables
from donghai.core.verdicts import SIDES, TRENDS
from donghai.core.years import from_spans

DRAWS = 1000
VERDICTS = {"calibrated_status": SIDES, "calibrated_fishing": SIDES, "trend": TRENDS}  # by column of `status`


@dataclass(frozen=True)
class Variant:
    """A stock under one scenario."""

    years: range
    healthy: frozenset[int]


@dataclass(frozen=True)
class Member:
    """What the regional summary needs of an assessed stock; the dicts are by year, or by scenario."""

    groups: tuple[str, ...]
    b_bmsy: dict[int, float]
    p_healthy: dict[int, float]
    catch_t: dict[int, float]
    msy: Interval | None
    variants: dict[str, Variant]

    def healthy_under(self, scenario: str, year: int) -> bool:
        variant = self.variants.get(scenario)
        return year in variant.healthy if variant and year in variant.years else self.b_bmsy[year] >= 1


def region_tables(stocks: Iterable[Tables], seed: int) -> Tables:
    """The base cases by year, and a count of the calibrated verdicts of the stocks that have no full assessment."""
    members, counts = [], Counter[tuple[str, str, str]]()
    for tables in stocks:
        members.append(member(tables))
        status, groups = tables["status"][0], _groups(tables["stocks"][0])
        if not status.get("full_assessment"):
            counts.update((group, name, status[name]) for group in groups for name in VERDICTS if status.get(name))
    return {
        "region": summarise(list(filter(None, members)), seed),
        "calibrated_counts": [
            {"group": group, "quantity": name, "verdict": verdict, "stocks": counts[group, name, verdict]}
            for group, name in sorted({key[:2] for key in counts})
            for verdict in VERDICTS[name]
        ],
    }


def _groups(stock: Row) -> tuple[str, ...]:
    return "all", *(f"{kind}:{stock[kind]}" for kind in ("habitat", "thermal") if stock.get(kind))


def member(tables: Tables) -> Member | None:
    """Boil one stock's rows down, so that thousands of stocks fit in memory."""
    stock, status = tables["stocks"][0], tables["status"][0]
    if not status.get("method"):
        return None

    def base_case(table: str, quantity: str) -> list[Row]:
        return [r for r in tables.get(table, []) if r["method"] == status["method"] and r["quantity"] == quantity]

    # In recorded tonnes, like the catch that it is set against.
    intervals = ([row[key] for key in Interval._fields] for row in base_case("estimates", "msy") if row["lower"])
    msy = [Interval(*(value / status["catch_factor"] for value in values)) for values in intervals]
    return Member(
        _groups(stock),
        {r["year"]: r["estimate"] for r in base_case("trajectories", "b_bmsy")} or {status["year"]: status["b_bmsy"]},
        {r["year"]: r["chance"] for r in tables.get("status_chances", []) if r["status"] == "healthy"},
        {r["year"]: r["catch_t"] for r in tables.get("catch", [])},
        msy[0] if msy else None,
        {
            r["scenario"]: Variant(range(r["first_year"], r["year"] + 1), frozenset(from_spans(r["healthy_years"])))
            for r in tables.get("sensitivity", [])
            if r["headline"] and r.get("quantity") == "b_bmsy"
        },
    )


def summarise(members: list[Member], seed: int) -> list[Row]:
    groups = sorted({group for one in members for group in one.groups})
    rows = []
    for group in groups:
        inside = [one for one in members if group in one.groups]
        for year in sorted({year for one in inside for year in one.b_bmsy}):
            present = [one for one in inside if year in one.b_bmsy]
            rows += [{"group": group, "year": year} | row for row in _year_rows(present, year, seed)]
    return rows


def _year_rows(members: list[Member], year: int, seed: int) -> Iterator[Row]:
    classes = Counter(status_class(one.b_bmsy[year]) for one in members)
    for name in STATUS_BOUNDS:
        yield {"quantity": f"share_{name}", "estimate": classes[name] / len(members), "stocks": len(members)}
    yield {"quantity": "healthy_by_number"} | _healthy_share(members, np.ones(len(members)), year, seed)

    fished = [one for one in members if year in one.catch_t]
    catches = np.array([one.catch_t[year] for one in fished])
    if catches.sum() > 0:
        yield {"quantity": "healthy_by_catch"} | _healthy_share(fished, catches, year, seed)
    if paired := [one for one in fished if one.msy]:
        yield {"quantity": "catch", "estimate": sum(one.catch_t[year] for one in paired), "stocks": len(paired)}
        estimates, lowers, uppers = np.array([one.msy for one in paired]).T
        scores = stream(seed, "regional msy").standard_normal((DRAWS, len(paired)))
        total = Interval.of(from_interval(estimates, lowers, uppers, scores).sum(axis=1))
        yield {"quantity": "msy", "stocks": len(paired)} | total._replace(estimate=estimates.sum())._asdict()


def _healthy_share(members: list[Member], weights: Floats, year: int, seed: int) -> Row:
    """The intervals take the stocks' errors as independent; the grid, which moves all stocks at once, does not."""
    shares = weights / weights.sum()
    probabilities = np.array([one.p_healthy.get(year, one.b_bmsy[year] >= 1) for one in members], dtype=float)
    drawn = Interval.of((stream(seed, "regional status").random((DRAWS, len(members))) < probabilities) @ shares)
    names = {name for one in members for name in one.variants}
    across = [float(shares @ [one.healthy_under(name, year) for one in members]) for name in names]
    row = drawn._replace(estimate=float(shares @ probabilities))._asdict()
    return row | {
        "grid_lower": min(across, default=None),
        "grid_upper": max(across, default=None),
        "stocks": len(members),
    }
