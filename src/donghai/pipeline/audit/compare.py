"""Compare two runs: what went in, what came out, and why it moved."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from donghai.advice.advice_settings import StockSettings
from donghai.core.bundled import VERSION
from donghai.core.errors import InputError, Problem
from donghai.core.files import sha256
from donghai.core.settings.overrides import flattened
from donghai.core.tables import Row, Tables, combine, conformed, labelled
from donghai.core.text import say
from donghai.pipeline.audit import bridge
from donghai.pipeline.audit.manifest import Manifest, read_manifest, without_folders
from donghai.pipeline.case import CASE, Case
from donghai.pipeline.planning.fingerprints import science_code
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.project import Project
from donghai.pipeline.planning.stock_settings import by_key
from donghai.pipeline.steps.stock_steps import report_context, stock_tables
from donghai.pipeline.steps.table_files import read_table

SHOWN = ("method", "year", "status", "b_bmsy", "f_fmsy", "msy", "b_bmsy_then", "calibrated_p_overfished")
LABELS = ("status", "year", "method", "evidence", "calibrated_status")


@dataclass(frozen=True)
class Run:
    about: Row  # a row of `compared_runs`
    settings: dict[str, Any]  # of the project, by dotted key: how its files are read
    cases: dict[str, Path]
    results: dict[str, Row]  # each stock's headline, as `bridge.outcome` gives it
    b_bmsy: dict[tuple[str, int], float]  # of the headline, by stock and year


def checked(folder: Path, manifest: Manifest, name: str) -> Path:
    """A stored file that is as the run left it."""
    if sha256(folder / name) != manifest["outputs"].get(name, ""):
        cause = say("It is missing, or was altered after the run.")
        raise InputError(
            Problem(str(folder), name, cause, say("Restore it, or remove the folder if it is a snapshot."))
        )
    return folder / name


def stored_run(folder: Path) -> Run:
    manifest = read_manifest(folder)
    names = ("status", "estimates", "advice", "trajectories")
    for name in names:
        checked(folder, manifest, f"tables/{name}.parquet")
    about = {key: manifest[key] for key in ("project", "created", "code", "simulated")}
    cases = {stock: checked(folder, manifest, entry["input"]) for stock, entry in manifest["stocks"].items()}
    tables = {name: read_table(folder, name) for name in names[:-1]}
    tables["trajectories"] = read_table(folder, "trajectories", quantity="b_bmsy")
    settings = manifest["settings"]
    with suppress(ValidationError):  # a setting that is newer than the run stood at its default
        settings = Project.model_validate(settings).model_dump(mode="json")
    return _run(about | {"version": manifest["versions"]["donghai"]}, settings, cases, tables)


def run_in_progress(plan: Plan, folders: list[str]) -> Run:
    cases, parts = {}, []
    for folder in map(Path, folders):
        tables = stock_tables(folder)
        cases[tables["status"][0]["stock"]] = folder.parent / "case.json"
        tables["trajectories"] = [row for row in tables.get("trajectories", []) if row["quantity"] == "b_bmsy"]
        parts.append({name: tables.get(name, []) for name in ("status", "estimates", "advice", "trajectories")})
    about = {"project": plan.project.name, "code": plan.science_code, "simulated": plan.project.simulated}
    return _run(about | {"version": VERSION}, plan.project.model_dump(mode="json"), cases, combine(*parts))


def _run(about: Row, settings: dict[str, Any], cases: dict[str, Path], tables: Tables) -> Run:
    results = {  # an older run has no calibrated columns
        row["stock"]: {key: row.get(key) for key in (*LABELS, *bridge.OF_CALIBRATED)} for row in tables["status"]
    }

    def of_base_case(name: str) -> Iterator[Row]:
        return (row for row in tables[name] if row["method"] == results[row["stock"]]["method"])

    for row in of_base_case("estimates"):
        results[row["stock"]][row["quantity"]] = row["estimate"]
    for row in of_base_case("advice"):
        results[row["stock"]]["advice"] = row["catch_t"]
    past = {(row["stock"], row["year"]): row["estimate"] for row in of_base_case("trajectories")}
    years = [result["year"] for result in results.values() if result["year"]]
    about |= {"stocks": len(results), "last_year": max(years, default=None)}
    not_of_reading = (*StockSettings.model_fields, "per_stock", "report", "name")
    reading = {name: value for name, value in settings.items() if name not in not_of_reading}
    return Run(about, flattened(without_folders(reading), Project), cases, results, past)


def compare_folders(old: Path, new: Path, pages: Path) -> Tables:
    """Also writes the page of changes under `pages`."""
    from donghai.report.pages import write_changes_pages

    tables, manifest = compare(stored_run(old), stored_run(new)), read_manifest(new)
    simulated = any(run["simulated"] for run in tables["compared_runs"])
    context = {"project": manifest["project"], "report": manifest["settings"]["report"], "simulated": simulated}
    write_changes_pages(tables | {"stocks": read_table(new, "stocks")}, report_context(context), pages)
    return tables


def compare(old: Run, new: Run) -> Tables:
    tables: Tables = {"compared_runs": [{"side": "old"} | old.about, {"side": "new"} | new.about]}
    tables["changed_settings"] = _changed_settings(old.settings, new.settings)
    stocks = dict.fromkeys([*new.cases, *old.cases])
    tables = combine(tables, *(labelled(_compare_stock(stock, old, new), stock=stock) for stock in stocks))
    tables["changed_settings"] = _shared_first(tables["changed_settings"], len(old.cases.keys() & new.cases.keys()))
    return conformed(tables)


def _compare_stock(stock: str, old: Run, new: Run) -> Tables:
    before, after = old.results.get(stock, {}), new.results.get(stock, {})
    status = {f"{side}_{key}": result.get(key) for side, result in (("old", before), ("new", after))
              for key in LABELS}  # fmt: skip
    if not (before and after):
        return {"changed_status": [status]}
    first, last = (CASE.validate_json(run.cases[stock].read_bytes()) for run in (old, new))
    steps = list(bridge.steps(first, last))
    if not steps and _alike(before, after):
        return {}

    then = before["year"]
    before = before | {"b_bmsy_then": before.get("b_bmsy")}
    after = after | {"b_bmsy_then": new.b_bmsy.get((stock, then))}
    noise = bridge.noise(last, after)
    quantities = [name for name in bridge.COMPARED if before.get(name) is not None and after.get(name) is not None]
    return {
        "changed_status": [status],
        "changed_values": list(bridge.changed_values(first.data, last.data)),
        "changed_settings": _changed_settings(by_key(first.settings), by_key(last.settings)),
        "changed_estimates": [
            {"quantity": name, "old": before[name], "new": after[name], "noise": noise.get(name)}
            | {"beyond_noise": abs(after[name] - before[name]) > noise[name] if name in noise else None}
            for name in quantities
        ],
        "bridge": [
            {"step": step} | {key: result.get(key) for key in SHOWN}
            for step, result in _bridge(first, steps, before, after, old.about["code"], new.about["code"])
        ],
    }


def _bridge(
    first: Case, steps: list[tuple[str, Case]], before: Row, after: Row, old_code: str, new_code: str
) -> Iterator[tuple[str, Row]]:
    """Refits use the code that is installed. Where that differs from a run's, the difference is a step of its own."""
    yield "old", before
    if not steps:
        yield "software", after
        return
    then = before["year"]
    if old_code != science_code() and not _alike(before, again := bridge.outcome(first, then, before["evidence"])):
        yield "software", again
    for cause, case in steps[:-1]:
        yield cause, bridge.outcome(case, then, after["evidence"])
    cause, case = steps[-1]
    again = after if new_code == science_code() else bridge.outcome(case, then, after["evidence"])
    yield cause, again
    if not _alike(again, after):
        yield "software", after


def _alike(one: Row, other: Row) -> bool:
    pairs = [(one.get(name), other.get(name)) for name in bridge.COMPARED]
    numbers = all(abs(a - b) <= 1e-6 * abs(a) for a, b in pairs if a is not None and b is not None)
    return numbers and one["status"] == other["status"]


def _changed_settings(old: dict[str, Any], new: dict[str, Any]) -> list[Row]:
    def text(value: Any) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        return json.dumps(_pruned(value), ensure_ascii=False)

    keys = [key for key in dict.fromkeys([*old, *new]) if old.get(key) != new.get(key)]
    return [{"setting": key, "old": text(old.get(key)), "new": text(new.get(key))} for key in keys]


def _pruned(value: Any) -> Any:
    """Without what is not set."""
    if isinstance(value, dict):
        return {key: _pruned(item) for key, item in value.items() if item not in (None, {}, [])}
    return list(map(_pruned, value)) if isinstance(value, list) else value


def _shared_first(rows: list[Row], stocks: int) -> list[Row]:
    """A change that every stock shares is listed once."""
    alike: dict[tuple[str, str, str], list[Row]] = {}
    for row in rows:
        alike.setdefault((row["setting"], row["old"], row["new"]), []).append(row)
    merged = [[group[0] | {"stock": ""}] if len(group) == stocks > 1 else group for group in alike.values()]
    return sorted((row for group in merged for row in group), key=lambda row: bool(row.get("stock")))
