"""What a run prints when it ends."""

import csv
import shutil
import sys
from pathlib import Path

from rich.cells import cell_len

from donghai.cli.terminal import Cell, Terminal
from donghai.core.tables import Row
from donghai.core.text import from_text, say
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.table_files import WARNINGS
from donghai.pipeline.storage import read_json
from donghai.report.language import Text
from donghai.report.names import EVIDENCE, STATUS
from donghai.report.numbers import number, ratio, span

MOST_STOCKS = 200
NUMERIC, SPARE = (3, 5, 8), (2, 4, 5)  # columns; a narrow terminal loses the spare ones


def published(folder: Path, table: str) -> list[Row]:
    """From the CSV, which needs no dear import."""
    with (folder / "tables" / f"{table}.csv").open(encoding="utf-8-sig", newline="") as file:
        return [{column: from_text(cell) for column, cell in row.items()} for row in csv.DictReader(file)]


def summarise(plan: Plan, seconds: float, terminal: Terminal) -> None:
    status, advice = published(plan.out, "status"), {row["stock"]: row for row in published(plan.out, "advice")}
    chinese = {row["stock"]: row["name_zh"] for row in published(plan.out, "stocks")}
    header: list[Cell] = [
        say("stock"),
        say("year"),
        say("method"),
        "B/Bmsy",
        "95%",
        "F/Fmsy",
        say("status"),
        say("evidence"),
    ]
    rows = [_line(row, chinese[row["stock"]]) for row in status[:MOST_STOCKS]]
    if advice:
        header.append(say("advice (t)"))
        for line, row in zip(rows, status, strict=False):
            line.append(number(_value(advice.get(row["stock"], {}), "catch_t")))
    lines = list(terminal.table(header, rows, NUMERIC))
    if sys.stdout.isatty() and max(map(cell_len, lines)) > shutil.get_terminal_size().columns:
        kept = [place for place in range(len(header)) if place not in SPARE]
        header, *rows = ([line[place] for place in kept] for line in (header, *rows))
        lines = list(terminal.table(header, rows, [kept.index(place) for place in NUMERIC if place in kept]))
    print(*lines, "", sep="\n", flush=True)
    if len(status) > MOST_STOCKS:
        terminal.print(say("… and {count} more.", count=len(status) - MOST_STOCKS))

    site = plan.work / read_json(plan.work / plan.roster)["site"]
    terminal.issues(read_json(site / "tables" / "tables" / WARNINGS), plan.out / "tables" / "issues.csv")
    if any(row["evidence"] == "prior_driven" for row in status):
        terminal.print(say("A prior-driven status mostly repeats what was assumed about depletion."))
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


def _value(row: Row, column: str) -> float | None:
    return float(row[column]) if row.get(column) else None


def _line(row: Row, name_zh: str) -> list[Cell]:
    b, lower, upper, f = (_value(row, column) for column in ("b_bmsy", "b_lower", "b_upper", "f_fmsy"))
    grades = (Text(grade.en.lower(), grade.zh) for grade in (STATUS[row["status"]], EVIDENCE[row["evidence"]]))
    name = Text(row["stock"], name_zh or row["stock"])
    return [name, row["year"], row["method"], ratio(b), span(lower, upper, ratio), ratio(f), *grades]
