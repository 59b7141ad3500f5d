"""The jobs of `donghai evaluate`: one a stock, and one for the page."""

import pickle
from pathlib import Path
from typing import Any

from donghai.core.tables import Tables, combine, conformed, labelled
from donghai.pipeline.steps.stock_steps import evaluation_files, report_context
from donghai.pipeline.storage import atomic, read_json, write_json


def evaluate(case_file: Path, fits: Path, *files: Path) -> None:
    """The files are the stock's results, the last of which has its evidence grade; and then the one to write."""
    from donghai.advice.evaluation import recommendation
    from donghai.pipeline.case import CASE

    case, results = CASE.validate_json(case_file.read_bytes()), read_json(files[-2])
    status = results["status"] if "tables" in results else results["status"][0]
    tables = recommendation.evaluate(pickle.loads(fits.read_bytes()), case.settings, status.get("evidence", ""))
    write_json(files[-1], conformed(labelled(tables, stock=case.stock)))


def page(plan: Any, roster_file: Path, folder: Path) -> None:
    from donghai.pipeline.steps.cutting import context
    from donghai.report.pages import write_strategies_pages
    from donghai.report.strategies_page import for_the_page

    roster = read_json(roster_file)
    parts: list[Tables] = [
        {"stocks": read_json(Path(stock, "given.json"))["tables"]["stocks"]}
        | for_the_page(read_json(Path(rows)), place)
        for place, (stock, rows) in enumerate(zip(roster["stocks"], evaluation_files(roster), strict=True))
    ]
    parts.append({"fleet_limits": read_json(Path(roster["joint"]["region"])).get("fleet_limits", [])})
    with atomic(folder) as scratch:
        write_strategies_pages(combine(*parts), report_context(context(plan)), scratch)
