"""The difference between two runs, as text."""

from collections.abc import Iterator

from donghai.cli.terminal import Cell, Terminal
from donghai.core.tables import Row, Tables
from donghai.core.text import joined, say
from donghai.core.years import spans
from donghai.report.changes_page import regraded, reworded
from donghai.report.names import SIDE, STATUS, STEPS, SYMBOLS, number_format
from donghai.report.numbers import chance, exact, number, ratio

MOST_REVISIONS = 8
LONGEST_SETTING = 200
DATA = {
    "catch": say("catch"),
    "index": say("index"),
    "cpue": "CPUE",
    "lengths": say("lengths"),
    "mean_weight": say("mean weight"),
    "outside_evidence": say("outside evidence"),
}
VERDICTS = {True: say("beyond noise"), False: say("within noise"), None: ""}


def describe(tables: Tables, terminal: Terminal) -> Iterator[str]:
    if any(run["simulated"] for run in tables["compared_runs"]):
        yield terminal.words(say("These results come from simulated data."))
    changed = tables.get("changed_status", [])
    moved = [row for row in changed if row["old_status"] != row["new_status"]]
    counts = {"changed": len(changed), "moved": len(moved)}
    yield terminal.words(say("Stocks with changes: {changed}. Stocks that changed class: {moved}.", **counts))
    for row in moved:
        old, new = (_status(row[f"{side}_status"], row[f"{side}_year"], terminal) for side in ("old", "new"))
        yield f"  {row['stock']}: {old} → {new}"
    if others := reworded(changed):
        yield terminal.words(say("Stocks with another calibrated status: {count}.", count=len(others)))
    for row in others:
        old, new = (terminal.words(SIDE[row[f"{side}_calibrated_status"]]) for side in ("old", "new"))
        yield f"  {row['stock']}: {old} → {new}"
    yield from map(terminal.words, _settings([row for row in tables["changed_settings"] if not row["stock"]]))
    for stock, change in ((row["stock"], row) for row in changed if row["old_status"] and row["new_status"]):
        own = {name: [row for row in rows if row.get("stock") == stock] for name, rows in tables.items()}
        inputs = map(terminal.words, (*_values(own["changed_values"]), *_settings(own["changed_settings"])))
        grades = map(terminal.words, filter(None, [regraded(change)]))
        lines = (*inputs, *grades, *_bridge(own["bridge"], terminal), *_estimates(own["changed_estimates"], terminal))
        yield from ("", stock, *(f"  {line}" for line in lines))
    yield ""


def _status(status: str, year: int | None, terminal: Terminal) -> str:
    name = terminal.words(STATUS[status] if status else say("not in the run")).lower()
    return f"{name} ({year})" if year else name


def _settings(rows: list[Row]) -> Iterator[str]:
    for row in rows:
        old, new = (row[side][:LONGEST_SETTING] or say("not set") for side in ("old", "new"))
        yield say("Setting {key}: {old} → {new}", key=row["setting"], old=old, new=new)


def _values(rows: list[Row]) -> Iterator[str]:
    groups: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row["data"], row["series"], row["change"]), []).append(row)
    for (kind, series, change), group in groups.items():
        data = joined(" ", (DATA[kind], series))
        years = spans(row["year"] for row in group)
        if change == "added":
            yield say("Added to {data}: {years}", data=data, years=years)
        elif change == "removed":
            yield say("Removed from {data}: {years}", data=data, years=years)
        else:
            each = "; ".join(f"{row['year']} {exact(row['old'])} → {exact(row['new'])}" for row in group)
            yield say("Revised in {data}: {years}", data=data, years=each if len(group) <= MOST_REVISIONS else years)


def _bridge(steps: list[Row], terminal: Terminal) -> Iterator[str]:
    then = steps[0]["year"] if any(step["year"] != steps[0]["year"] for step in steps) else None
    header = ["", say("method"), "B/Bmsy", "F/Fmsy", "MSY (t)", say("base case"), f"B/Bmsy {then}" if then else ""]
    tested = any(step["calibrated_p_overfished"] is not None for step in steps)
    rows: list[list[Cell]] = [
        [
            STEPS[step["step"]],
            step["method"],
            ratio(step["b_bmsy"]),
            ratio(step["f_fmsy"]),
            number(step["msy"]),
            _status(step["status"], step["year"], terminal),
            ratio(step["b_bmsy_then"]) if then else "",
            chance(step["calibrated_p_overfished"]) if tested else "",
        ]
        for step in steps
    ]
    return terminal.table(
        [*header, SYMBOLS["calibrated_p_overfished"] if tested else ""], rows, numeric=(2, 3, 4, 6, 7)
    )


def _estimates(rows: list[Row], terminal: Terminal) -> Iterator[str]:
    lines: list[list[Cell]] = [
        [
            SYMBOLS[row["quantity"]],
            *(number_format(row["quantity"])(row[key]) for key in ("old", "new", "noise")),
            terminal.words(VERDICTS[row["beyond_noise"]]),
        ]
        for row in rows
    ]
    if lines:
        yield from terminal.table(["", say("old"), say("new"), say("Monte Carlo noise"), ""], lines, (1, 2, 3))
