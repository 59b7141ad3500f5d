"""The difference between two runs, as text."""

from collections.abc import Iterator

from donghai.cli.terminal import CLASSES, Terminal, number
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.core.years import spans

MOST_REVISIONS = 8
STEPS = {
    "old": say("old result"),
    "software": say("after changes to the software"),
    "fewer_years": say("after leaving out years"),
    "revised_data": say("after revised data"),
    "new_years": say("after new years"),
    "settings": say("after changed settings"),
}
QUANTITIES = {
    "b_bmsy": "B/Bmsy",
    "f_fmsy": "F/Fmsy",
    "msy": "MSY (t)",
    "r": "r",
    "k": "k (t)",
    "advice": say("advice (t)"),
}
DATA = {"catch": say("catch"), "index": say("index"), "cpue": "CPUE", "lengths": say("lengths")}


def describe(tables: Tables, terminal: Terminal) -> Iterator[str]:
    if any(run["simulated"] for run in tables["compared_runs"]):
        yield say("These results come from SIMULATED data.")
    changed = tables.get("changed_status", [])
    moved = [row for row in changed if row["old_status"] != row["new_status"]]
    yield say(
        "Stocks with changes: {changed}. Stocks that changed class: {moved}.", changed=len(changed), moved=len(moved)
    )
    for row in moved:
        old, new = (_status(row[f"{side}_status"], row[f"{side}_year"], terminal) for side in ("old", "new"))
        yield f"  {row['stock']}: {old} → {new}"
    yield from _settings([row for row in tables["changed_settings"] if not row["stock"]], terminal)
    for stock in (row["stock"] for row in changed if row["old_status"] and row["new_status"]):
        own = {name: [row for row in rows if row.get("stock") == stock] for name, rows in tables.items()}
        yield from ("", stock)
        yield from _values(own["changed_values"], terminal)
        yield from _settings(own["changed_settings"], terminal)
        yield from (
            f"  {line}" for line in (*_bridge(own["bridge"], terminal), *_estimates(own["changed_estimates"], terminal))
        )
    yield ""


def _status(status: str, year: int | None, terminal: Terminal) -> str:
    return terminal.words(CLASSES.get(status, say("not in the run"))) + (f" ({year})" if year else "")


def _settings(rows: list[Row], terminal: Terminal) -> Iterator[str]:
    for row in rows:
        old, new = (row[side][:200] or say("not set") for side in ("old", "new"))
        yield "  " + terminal.words(say("Setting {key}: {old} → {new}", key=row["setting"], old=old, new=new))


def _values(rows: list[Row], terminal: Terminal) -> Iterator[str]:
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((f"{terminal.words(DATA[row['data']])} {row['series']}".strip(), row["change"]), []).append(
            row
        )
    for (data, change), group in groups.items():
        years = spans(row["year"] for row in group)
        if change == "revised" and len(group) <= MOST_REVISIONS:
            years = "; ".join(f"{row['year']} {row['old']:,.7g} → {row['new']:,.7g}" for row in group)
        sentences = {
            "added": say("Added to {data}: {years}", data=data, years=years),
            "removed": say("Removed from {data}: {years}", data=data, years=years),
            "revised": say("Revised in {data}: {years}", data=data, years=years),
        }
        yield "  " + terminal.words(sentences[change])


def _bridge(steps: list[Row], terminal: Terminal) -> Iterator[str]:
    then = steps[0]["year"] if any(step["year"] != steps[0]["year"] for step in steps) else None
    header = ["", say("method"), "B/Bmsy", "F/Fmsy", "MSY (t)", say("status"), f"B/Bmsy {then}" if then else ""]
    rows = [
        [
            terminal.words(STEPS[step["step"]]),
            step["method"],
            *(number(step[key]) for key in ("b_bmsy", "f_fmsy", "msy")),
            _status(step["status"], step["year"], terminal),
            number(step["b_bmsy_then"]) if then else "",
        ]
        for step in steps
    ]
    return terminal.table(header, rows, numeric=(2, 3, 4, 6))


def _estimates(rows: list[Row], terminal: Terminal) -> Iterator[str]:
    verdicts = {True: say("beyond noise"), False: say("within noise"), None: ""}
    lines = [
        [
            terminal.words(QUANTITIES[row["quantity"]]),
            *(number(row[key]) for key in ("old", "new", "noise")),
            terminal.words(verdicts[row["beyond_noise"]]),
        ]
        for row in rows
    ]
    header = ["", say("old"), say("new"), say("Monte Carlo noise"), ""]
    return terminal.table(header, lines, numeric=(1, 2, 3)) if lines else iter(())
