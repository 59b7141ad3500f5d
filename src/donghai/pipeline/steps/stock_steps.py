"""A stock's three jobs: fit, trust and pages. Each works in the folders that `cutting` made for it."""

import pickle
from dataclasses import replace
from pathlib import Path
from typing import Any

from donghai.core.tables import Tables, combine, conformed, labelled
from donghai.pipeline.storage import atomic, read_json, write_bytes, write_json


def fit(case_file: Path, rows: Path, fits: Path) -> None:
    from donghai.assess.fitting import Fitting
    from donghai.assess.rows import tabulate
    from donghai.pipeline.case import CASE

    case = CASE.validate_json(case_file.read_bytes())
    fitting = Fitting(case.data, case.settings)
    tables = conformed(labelled(tabulate(fitting, case.origins), stock=case.stock))
    write_bytes(fits, pickle.dumps(fitting))  # for the next job alone: the key holds the code's checksum
    write_json(rows, tables)


def trust(case_file: Path, fits: Path, rows: Path) -> None:
    from donghai.advice.examination import examine
    from donghai.pipeline.case import CASE

    case = CASE.validate_json(case_file.read_bytes())
    tables, status = examine(pickle.loads(fits.read_bytes()), case.settings)
    write_json(rows, {"tables": conformed(labelled(tables, stock=case.stock)), "status": status})


def stock_tables(folder: Path) -> Tables:
    """All of a stock's rows, from the folder of its pages and the two above it."""
    return with_results(read_json(folder / "given.json")["tables"], folder)


def with_results(inputs: Tables, folder: Path) -> Tables:
    tables = combine(inputs, read_json(folder.parents[1] / "fit.json"))
    if (examined := folder.parent / "trust.json").exists():
        more = read_json(examined)
        tables = combine(tables, more["tables"])
        tables["status"][0] |= more["status"]
    return tables


def evaluation_files(roster: dict[str, Any]) -> list[str]:
    return [f"{folder}/rows.json" for folder in roster.get("evaluations", ())]


def report_context(values: dict[str, Any]) -> Any:
    from donghai.core.settings.report import ReportSettings
    from donghai.report.context import Context

    return replace(Context(**values), report=ReportSettings(**values["report"]))


def pages(given_file: Path, folder: Path) -> None:
    from donghai.report.pages import write_stock_pages

    given = read_json(given_file)
    tables = stock_tables(given_file.parent) | {"sources": given["sources"]}
    with atomic(folder) as scratch:
        write_stock_pages(tables, report_context(given["context"]), scratch)
