"""The closed loop for the fleet: one effort limit or closed season acts on all stocks, and their results add up."""

from collections.abc import Collection

import numpy as np

from donghai.core.tables import Row, Tables
from donghai.core.text import say

ADDED = ("yield_t", "se", "yield_short_t", "yield_long_t")  # errors add in full, as the stocks share random numbers


def fleet_limit_tables(rows: list[Row], not_binding: Collection[str]) -> Tables:
    """From the rows of `common_limits`. A limit counts only if it was the same for every stock."""
    stocks, by_limit = {row["stock"] for row in rows}, dict[tuple[str, float, float], list[Row]]()
    for row in rows:
        by_limit.setdefault((row["rule"], row["parameter"], row["effort"]), []).append(row)
    totals = [_total(some, not_binding) for some in by_limit.values() if len(some) == len(stocks)]
    best = max((row for row in totals if row["safe"] and row["effort"]), key=lambda row: row["yield_t"], default=None)
    no_season = say("A longer closed season was not tested for the fleet: it needs one `advice.season` for all stocks.")
    has_season = any(row["rule"] == "closed_season" for row in totals)
    return {
        "fleet_limits": [row | {"recommended": row is best} for row in totals],
        "issues": [] if has_season else [{"severity": "info", "location": "evaluate", "message": no_season}],
    }


def _total(rows: list[Row], not_binding: Collection[str]) -> Row:
    counted = [row for row in rows if row["stock"] not in not_binding]
    total: Row = {name: rows[0][name] for name in ("rule", "parameter", "effort")}
    total |= {name: sum(row[name] for row in rows) for name in ADDED}
    total |= {"stocks": len(rows), "low_stocks": np.sum([row["risk"] for row in rows])}
    total |= {"safe_stocks": sum(row["safe"] for row in rows), "safe": all(row["safe"] for row in counted)}
    if choke := max(counted, key=lambda row: row["worst_risk"], default=None):
        total |= {"choke_stock": choke["stock"], "choke_risk": choke["worst_risk"]}
    return total
