"""The receipt of each input file, as the pages and the terminal show it."""

from typing import NamedTuple

from donghai.core.tables import Row
from donghai.report.language import Text, _, joined, listed, message, verbatim
from donghai.report.results import grouped

MOST_LABELS = 12  # in one line
ROLES = {
    "key": _("Key"),
    "value": _("Value"),
    "error": _("Precision"),
    "flag": _("Flag"),
    "total": _("Total"),
    "unused": _("Not used"),
    "sum": _("Sum"),
}


class Line(NamedTuple):
    role: Text
    labels: Text
    reason: Text
    amount: Text


def receipts(rows: list[Row]) -> dict[str, list[Line]]:
    """By file. Columns and rows with the same role and reason share a line."""
    ordered = sorted(rows, key=lambda row: list(ROLES).index(row["role"]))
    # A row of totals and a column of totals each state the whole, so their amounts are not added. Nor are
    # sums in different units.
    ordered = [row | {"own": row["role"] == "total" and row["amount"] and row["label"]} for row in ordered]
    ordered = [row | {"own": row["unit"]} if row["role"] == "sum" else row for row in ordered]
    by_file = dict.fromkeys(row["file"] for row in rows) | grouped(ordered, "file")
    return {
        file: list(map(_line, grouped(own or [], "role", "name", "reason", "own").values()))
        for file, own in by_file.items()
    }


def _line(rows: list[Row]) -> Line:
    first = rows[0]
    labels = list(dict.fromkeys(row["label"] for row in rows if row["label"]))
    shown = listed(
        [*labels[:MOST_LABELS], len(labels) > MOST_LABELS and _("and {count} more", count=len(labels) - MOST_LABELS)]
    )
    name = first["name"] if [first["name"]] != labels else ""
    amounts = [row["amount"] for row in rows if row["amount"] is not None]
    figure = f"{sum(amounts):,.3f}".rstrip("0").rstrip(".") if amounts else ""
    amount = joined((figure, figure and message(first["unit"])), verbatim(" "))
    return Line(ROLES[first["role"]], joined((shown, name), verbatim(" → ")), message(first["reason"]), amount)
