"""What a run prints when it ends."""

import csv
import shutil
import sys
from pathlib import Path

from rich.cells import cell_len

from donghai.cli.terminal import Cell, Terminal
from donghai.core.tables import Row
from donghai.core.text import from_text, say
from donghai.methods.registry import CALIBRATED, METHODS
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.table_files import WARNINGS
from donghai.pipeline.storage import read_json
from donghai.report.language import Text
from donghai.report.names import EVIDENCE, SIDE, STATUS, TREND
from donghai.report.numbers import chance, number, ratio, span

MOST_STOCKS = 200
HEADINGS = {
    "stock": say("stock"),
    "year": say("year"),
    "calibrated_status": say("calibrated status"),
    "probability": "P",
    "trend": say("trend"),
    "base_case": say("base case"),
    "method": say("method"),
    "b_bmsy": "B/Bmsy",
    "interval": "95%",
    "f_fmsy": "F/Fmsy",
    "evidence": say("evidence"),
    "advice": say("advice (t)"),
}
NUMERIC = ("probability", "b_bmsy", "f_fmsy", "advice")
SPARE = ("interval", "method", "evidence", "f_fmsy", "b_bmsy", "base_case")  # a narrow terminal loses the first first


def published(folder: Path, table: str) -> list[Row]:
    """From the CSV, which needs no dear import."""
    with (folder / "tables" / f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{column: from_text(cell) for column, cell in row.items()} for row in csv.DictReader(file)]


def summarise(plan: Plan, seconds: float, terminal: Terminal) -> None:
    status, advice = published(plan.out, "status"), {row["stock"]: row for row in published(plan.out, "advice")}
    chinese = {row["stock"]: row["name_zh"] for row in published(plan.out, "stocks")}
    rows = [cells(row, chinese[row["stock"]], advice.get(row["stock"], {})) for row in status[:MOST_STOCKS]]
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    print(*fitted(rows, width, terminal), "", sep="\n", flush=True)
    if len(status) > MOST_STOCKS:
        terminal.print(say("… and {count} more.", count=len(status) - MOST_STOCKS))

    site = plan.work / read_json(plan.work / plan.roster)["site"]
    warnings = read_json(site / "tables" / "tables" / WARNINGS)
    terminal.issues(bearing_on_the_result(warnings, status), plan.out / "tables" / "issues.csv")
    if any(row["probability"] for row in rows):
        terminal.print(say("The calibrated status was tested on assessed stocks. P is its probability of B < Bmsy."))
    if any(row["method"] not in ("", CALIBRATED) for row in status):
        terminal.print(say("The base case, with its B/Bmsy, F/Fmsy and advice, holds only if its assumptions do."))
    if any(row["evidence"] == "prior_driven" for row in status):
        terminal.print(say("A prior-driven base case mostly repeats what was assumed about depletion."))
    if any(row["method"] and not row["evidence"] for row in status):
        terminal.print(say("A quick run does not grade a fit to an index or to lengths."))
    if plan.only:
        terminal.print(say("The report now holds only the chosen stocks. A run without --only brings back the rest."))
    if plan.project.simulated:
        terminal.print(say("These results come from simulated data."))
    if command := plan.project.report.real_command:
        terminal.print(say("For the real stocks: {command}", command=command))
    terminal.print(say("Done in {seconds:.0f} s.", seconds=seconds))
    terminal.page(plan.out, "index.html")


def bearing_on_the_result(issues: list[Row], status: list[Row]) -> list[Row]:
    """Without the cautions on methods that gave neither status of a stock that has one."""
    base_cases = {row["stock"]: row["method"] for row in status if row["method"]}
    return [
        row
        for row in issues
        if row["location"] not in METHODS
        or row["stock"] not in base_cases
        or row["location"] in (base_cases[row["stock"]], CALIBRATED)
    ]


def _value(row: Row, column: str) -> float | None:
    return float(row[column]) if row.get(column) else None


def cells(row: Row, name_zh: str, advice: Row) -> dict[str, Cell]:
    """A stock's line, by the keys of `HEADINGS`."""
    if row["full_assessment"] == "True":  # its base case leads, as on its page
        row = row | dict.fromkeys(("calibrated_year", "calibrated_status", "trend"), "")
    b, lower, upper, f = (_value(row, column) for column in ("b_bmsy", "b_lower", "b_upper", "f_fmsy"))
    return {
        "stock": Text(row["stock"], name_zh or row["stock"]),
        "year": row["calibrated_year"] or row["year"],
        "calibrated_status": _in_lower_case(SIDE[row["calibrated_status"]]),
        "probability": row["calibrated_status"] and chance(_value(row, "calibrated_p_overfished")),
        "trend": _in_lower_case(TREND[row["trend"]]),
        "base_case": _in_lower_case(STATUS[row["status"]]),
        "method": row["method"],
        "b_bmsy": ratio(b),
        "interval": span(lower, upper, ratio),
        "f_fmsy": ratio(f),
        "evidence": _in_lower_case(EVIDENCE[row["evidence"]]),
        "advice": number(_value(advice, "catch_t")) if advice else "",
    }


def fitted(rows: list[dict[str, Cell]], width: int | None, terminal: Terminal) -> list[str]:
    """Without the empty columns, and without as many spare ones as it takes to fit the width."""
    shown = [key for key in HEADINGS if any(row[key] for row in rows)]
    needs_base_case = any(row["method"] and not row["probability"] for row in rows) or "probability" not in shown
    spare = [key for key in SPARE if key in shown and not (key == "base_case" and needs_base_case)]
    while True:
        numeric = [place for place, key in enumerate(shown) if key in NUMERIC]
        body = ([row[key] for key in shown] for row in rows)
        lines = list(terminal.table([HEADINGS[key] for key in shown], body, numeric))
        if not (width and spare and max(map(cell_len, lines)) > width):
            return lines
        shown.remove(spare.pop(0))


def _in_lower_case(name: Text) -> Text:
    return Text(name.en[:1].lower() + name.en[1:], name.zh)
