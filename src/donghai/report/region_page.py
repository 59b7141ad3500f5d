"""What the regional page shows."""

from collections import Counter
from typing import Any

from donghai.core.quantities import status_class
from donghai.core.tables import Row
from donghai.core.verdicts import BELOW, DECREASING, INCREASING, SUREST, UNTOLD
from donghai.report.effort_answer import effort_answer
from donghai.report.entries import Entry, list_entries
from donghai.report.figures import across_stocks, both_statuses, region_trends
from donghai.report.language import Text, _
from donghai.report.results import Results, grouped, having

LOOK_BACK = 10  # years
CLEAR_CHANGE = 0.1 - 1e-9  # in the share of healthy stocks; 0.3 - 0.2 falls just short of 0.1


def region_page(results: Results) -> dict[str, Any]:
    """The variables of the regional templates."""
    entries = list_entries(results)
    assessed = [entry for entry in entries if entry.assessed]
    rated = [entry for entry in entries if entry.assessed or entry.calibrated]
    entry_of = {entry.stock["stock"]: entry for entry in entries}
    published = _beside_published(results, entries)
    return {
        "entries": entries,
        "assessed": assessed,
        "rated": rated,
        "years": sorted({entry.year for entry in rated if entry.year}),
        **calibrated_answers(rated),
        "classes": Counter(entry.status["status"] for entry in entries),
        "grades": Counter(entry.status["evidence"] for entry in assessed),
        "urgent": [entry for entry in entries if entry.needs_action],
        "direction": direction(results),
        "effort": effort_answer(results),
        "published": published,
        "entry_of": entry_of,
        "figures": {
            "status": [
                *both_statuses.of_region(entries),
                *across_stocks.kobe(entries),
                *region_trends.status_shares(results),
            ],
            "trends": [*region_trends.healthy_shares(results), *region_trends.group_trends(results)],
            "catch": [*across_stocks.stacked_catch(entries), *region_trends.catch_against_msy(results)],
            "stocks": list(across_stocks.small_multiples(entries)),
            "published": list(
                across_stocks.against_published(published, {key: one.name for key, one in entry_of.items()})
            ),
        },
    }


def calibrated_answers(entries: list[Entry]) -> dict[str, Any]:
    """Counts of the verdicts, among the stocks that have a status of either kind."""
    statuses = [entry.status for entry in entries if entry.calibrated]
    sides = Counter(status["calibrated_status"] for status in statuses)
    trends = Counter(status["trend"] for status in statuses if status["trend"])
    told, very_likely = sides.total() - sides[UNTOLD], sum(sides[side] for side in SUREST)
    if not sides:
        sureness = _("Not tested")
    elif 3 * very_likely >= 2 * len(entries):
        sureness = _("Fairly sure")
    else:
        sureness = _("Partly sure") if 3 * very_likely >= len(entries) else _("Not very sure")
    return {
        "sides": sides,
        "trends": trends,
        "likely_below": sum(sides[side] for side in BELOW),
        "very_likely": very_likely,
        "trend_leads": trends[INCREASING] + trends[DECREASING] > told,
        "sureness": sureness,
    }


def _well_covered(results: Results, quantity: str) -> list[Row]:
    """The years that have at least half as many stocks as the fullest year."""
    rows = having(results.series("region", group="all", quantity=quantity), "estimate", "stocks")
    most = max((row["stocks"] for row in rows), default=0)
    return [row for row in rows if 2 * row["stocks"] >= most]


def direction(results: Results) -> tuple[Text, Text, list[Row]]:
    """A verdict on the last ten years or, failing one, on the whole span; its basis; and the years that it compares."""
    shares = _well_covered(results, "share_healthy")
    if len(shares) < 2:
        return _("Not known"), _("There are too few years with a status to show a trend."), []
    first, last = shares[0], shares[-1]
    before = min(shares[:-1], key=lambda row: abs(last["year"] - LOOK_BACK - row["year"]))
    expected = {row["year"]: row["estimate"] for row in shares + _well_covered(results, "healthy_by_number")}

    def moved(since: Row) -> int:
        """The expected share must move too, or a few stocks that just cross Bmsy would make a trend."""
        changes = last["estimate"] - since["estimate"], expected[last["year"]] - expected[since["year"]]
        return (min(changes) >= CLEAR_CHANGE) - (max(changes) <= -CLEAR_CHANGE)

    shown = [row for row in shares if row in (first, before, last)]
    if way := moved(before):
        basis = _("The verdict is on the change since {year}.", year=before["year"])
        return _("Improving") if way > 0 else _("Worsening"), basis, shown
    verdicts = {
        1: _("Better than in {year}", year=first["year"]),
        -1: _("Worse than in {year}", year=first["year"]),
        0: _("No clear change"),
    }
    return verdicts[moved(first)], _("The change since {year} is too small to be sure of.", year=before["year"]), shown


def _beside_published(results: Results, entries: list[Entry]) -> list[Row]:
    """A row for each published fit that we also made, with our status in the published year."""
    fits = grouped(results.rows("published"), "stock", "method")
    if not fits:
        return []
    estimates = grouped(results.rows("estimates"), "stock", "method", "quantity")
    by_year = grouped(results.rows("trajectories"), "stock", "method", "quantity", "year")
    order = {entry.stock["stock"]: place for place, entry in enumerate(entries)}
    compared = []
    for (stock, method), rows in fits.items():
        if (stock, method, "b_bmsy") not in estimates or stock not in order:
            continue
        theirs = {row["quantity"]: row["estimate"] for row in rows}
        year = next((row["year"] for row in having(rows, "year")), None)
        row = {"stock": stock, "method": method, "year": year}
        for name in ("b_bmsy", "f_fmsy", "msy", "r", "k"):
            yearly = year and name in ("b_bmsy", "f_fmsy")
            ours = by_year.get((stock, method, name, year)) if yearly else estimates.get((stock, method, name))
            row |= {name: ours[0]["estimate"] if ours else None, f"published_{name}": theirs.get(name)}
        both = having([row], "b_bmsy", "published_b_bmsy")
        row["same_status"] = status_class(row["b_bmsy"]) == status_class(row["published_b_bmsy"]) if both else None
        compared.append(row)
    return sorted(compared, key=lambda row: order[row["stock"]])
