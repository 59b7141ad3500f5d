"""What the page of changes between two runs shows."""

from typing import Any

from donghai.report.names import Names, stock_name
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
        "compared": sorted(both, key=lambda row: row["old_status"] == row["new_status"]),
    }
