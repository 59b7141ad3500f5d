"""What the page of the sea as a whole shows."""

from typing import Any

from donghai.report.results import Results


def ecosystem_page(results: Results) -> dict[str, Any]:
    """The variables of its templates."""
    return {
        "left_out": {row["analysis"]: row["note"] for row in results.rows("analyses", ran=False)},
        "figures": {},
    }
