"""Cut the input into small files a stock, each under the checksum of what it holds.

stocks/<fit>/case.json                   what the base fits depend on
stocks/<fit>/<trust>/case.json           and the settings of the grid, the diagnostics and the advice
stocks/<fit>/<trust>/<page>/given.json   and all else that the stock's pages show
stocks/<fit>/<trust>/strategies/<key>/case.json   for `donghai evaluate`: with the settings of the evaluation
"""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from donghai.advice.advice_settings import StockSettings
from donghai.core.bundled import VERSION
from donghai.core.files import sha256
from donghai.core.tables import Row, Tables, combine, conformed
from donghai.core.text import say
from donghai.methods.registry import METHODS, wanted
from donghai.pipeline.case import CASE, Case
from donghai.pipeline.planning.cases import Entry, assemble, fit_settings
from donghai.pipeline.planning.fingerprints import digest
from donghai.pipeline.planning.plan import QUICK, STRATEGIES, Plan
from donghai.pipeline.planning.request import named_files
from donghai.pipeline.planning.stock_settings import DEFAULTS, as_changes
from donghai.pipeline.steps.joint_steps import name_results
from donghai.pipeline.steps.reading import load_parts
from donghai.pipeline.storage import as_json, write_bytes, write_json


def cut(plan: Plan, roster: Path, sheet: Path, *parts: Path) -> None:
    """The roster lists the stocks' folders, and holds the rows that no stock's page needs."""
    read = load_parts(sheet, parts)
    sources = conformed({"sources": source_rows(plan)})["sources"]
    entries, shared = assemble(plan, *read)
    credits = [row | {"sha256": ""} for row in sources]  # or one changed cell would redraw every page
    folders = [_write_stock(plan, entry, credits) for entry in entries]
    # The address of a cell moves whenever a row is added above it, which is no reason to redraw a page.
    cells = [{"catch_cells": entry.tables.get("catch_cells", [])} for entry in entries]
    content: dict[str, Any] = {"stocks": folders, "tables": conformed(combine(shared, {"sources": sources}, *cells))}
    if plan.evaluate:
        content["evaluations"] = [_write_evaluation(*pair) for pair in zip(entries, folders, strict=True)]
    joint = name_results(plan, [entry.tables for entry in entries], content, conformed(shared))
    write_json(roster, content | {"site": f"sites/{digest(plan.key, content)}", "joint": joint})


def source_rows(plan: Plan) -> list[Row]:
    rows = []
    for name in dict.fromkeys(named_files(plan.project)):
        checksum = plan.checksums.get(name) or sha256(plan.files.path(name))
        row = {"file": plan.files.label(name), "sha256": checksum}
        if source := plan.project.sources.get(name):
            row |= {"origin": source.origin, "licence": source.licence}
        elif name not in plan.checksums:
            row["origin"] = say("Simulated data.")
        rows.append(row | {"source": name if source else row["file"]})
    return rows


def context(plan: Plan, *subjects: str) -> dict[str, Any]:
    """The values of a report's `Context`. The author's notes on it are named after one of `subjects`."""
    endings = {"en": ".md", "zh": ".zh.md"}
    notes = {language: plan.notes.get(subject + end) for subject in subjects for language, end in endings.items()
             if subject + end in plan.notes}  # fmt: skip
    return {
        "project": plan.project.name,
        "report": plan.project.report.model_dump(),
        "simulated": plan.project.simulated,
        "quick": plan.quick,
        "evaluated": plan.evaluate,
        "notes": notes,
        "provenance": {"version": VERSION, "code": plan.science_code, "seed": str(plan.project.seed)},
    }


def _usable(case: Case) -> list[str]:
    """The methods that this stock can run, in its base case or in the default grid."""
    methods = [*wanted(case.settings), *(method for method in METHODS.values() if method.leads)]
    return [method.name for method in methods if not method.lacks(case.data, case.settings)]


def _write_evaluation(entry: Entry, pages: str) -> str:
    whole = CASE.dump_json(entry.case)
    folder = Path(pages).parent / STRATEGIES / digest(whole.decode())
    write_bytes(folder / "case.json", whole)
    return folder.as_posix()


def _write_stock(plan: Plan, entry: Entry, sources: list[Row]) -> str:
    case = replace(entry.case, settings=entry.case.settings.model_copy(update={"strategies": DEFAULTS.strategies}))
    if not case.settings.sensitivity.grids:  # a setting of a method that cannot run touches nothing
        idle = {
            name: getattr(DEFAULTS, name) for name in METHODS.keys() - _usable(case) if hasattr(case.settings, name)
        }
        case = replace(case, settings=case.settings.model_copy(update=idle))
    for_fit = CASE.dump_json(replace(case, settings=StockSettings(**dict(fit_settings(case.settings)))))
    whole = CASE.dump_json(case)

    shown = context(plan, case.stock, entry.page)
    shown["provenance"]["seed"] = str(case.settings.seed)
    shown["settings"] = {key: _text(value) for key, value in as_changes(case.settings).items()}
    tables: Tables = {name: rows for name, rows in entry.tables.items() if name != "catch_cells"}
    given = as_json({"context": shown, "tables": tables, "sources": sources})

    fit = Path("stocks", digest(for_fit.decode(), plan.science_code))
    trust = fit / (QUICK if plan.quick else digest(whole.decode()))
    page = trust / digest(given.decode(), plan.report_code)
    for path, content in ((fit / "case.json", for_fit), (trust / "case.json", whole), (page / "given.json", given)):
        if not path.exists() or path.read_bytes() != content:
            write_bytes(path, content)
    return page.as_posix()


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
