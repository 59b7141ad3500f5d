"""What the page of changes between two runs shows."""

from typing import Any

from donghai.core.tables import Row
from donghai.report.language import Text, _
from donghai.report.names import EVIDENCE, Names, stock_name
from donghai.report.results import Results, having


def changes_page(results: Results) -> dict[str, Any]:
    """The variables of the templates under `changes/`, which the regional page's summary of them uses too."""
    changed = results.rows("changed_status")
    both = having(changed, "old_status", "new_status")
    return {
        "runs": {row["side"]: row for row in results.rows("compared_runs")},
        "stock_names": Names({row["stock"]: stock_name(row) for row in results.rows("stocks")}),
        "changed": changed,
        "reclassed": [row for row in both if row["old_status"] != row["new_status"]],
        "reworded": reworded(changed),
        "regraded": {row["stock"]: regraded(row) for row in both},
        "compared": sorted(both, key=lambda row: row["old_status"] == row["new_status"]),
    }


def regraded(change: Row) -> Text | None:
    """The grade bears on the caps of the advice. A quick run may have none."""
    old, new = change["old_evidence"], change["new_evidence"]
    if not (old and new) or old == new:
        return None
    return _("Evidence grade: {old} → {new}", old=EVIDENCE[old], new=EVIDENCE[new])


def reworded(changed: list[Row]) -> list[Row]:
    """The stocks that have a calibrated status in both runs, but not the same one."""
    pairs = ((row, row["old_calibrated_status"], row["new_calibrated_status"]) for row in changed)
    return [row for row, old, new in pairs if old and new and old != new]
