"""What the page of the sea as a whole shows."""

from typing import Any

from donghai.core.tables import Row
from donghai.report.effort_answer import effort_answer
from donghai.report.figures import indicators
from donghai.report.figures.shared_effort import effort_curves
from donghai.report.food_web import food_web_sections
from donghai.report.names import stock_name
from donghai.report.results import Results, grouped


def ecosystem_page(results: Results) -> dict[str, Any]:
    """The variables of its templates."""
    series = grouped(results.series("indicators"), "indicator")
    name_of = {row["stock"]: stock_name(row) for row in results.rows("stocks")}
    return food_web_sections(results, name_of) | {
        "left_out": {row["analysis"]: row["note"] for row in results.rows("analyses", ran=False)},
        "name_of": name_of,
        "effort": effort_answer(results),
        "fixed_set": series.get("stocks_fixed", []),
        "indicator_changes": _changes(series),
        "figures": {
            "effort": list(effort_curves(results)),
            "indicators": list(indicators.indicator_trends(series)),
            "catch_status": list(indicators.status_plots(series)),
        },
    }


def _changes(series: indicators.Series) -> list[Row]:
    """Each indicator's variants, in the first and the last year of the fixed set."""
    fixed, changes = series.get("stocks_fixed", []), []
    for name, title in indicators.TITLES.items():
        for variant, (label, _style) in indicators.VARIANTS.items():
            if values := {row["year"]: row["value"] for row in series.get(name + variant, [])}:
                ends = [values.get(row["year"]) for row in fixed[:1] + fixed[-1:]]
                changes.append({"indicator": name, "title": title, "variant": label, "ends": ends})
    return changes
