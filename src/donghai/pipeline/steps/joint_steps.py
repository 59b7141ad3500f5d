"""Analyses of several stocks at once, a job each. Their rows go into the table files and to the regional page."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from donghai.core.tables import Tables, conformed
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.stock_steps import stock_tables
from donghai.pipeline.storage import read_json, write_json


def _region(plan: Plan, stocks: Iterator[Tables]) -> Tables:
    from donghai.ecosystem.region import region_tables

    return region_tables(stocks, plan.project.seed)


# To add one, name it here. It gets the stocks' rows a stock at a time, so that memory stays flat.
ANALYSES = {"region": _region}


def analysis_files(roster: dict[str, Any]) -> list[str]:
    return [f"{roster['site']}/joint/{name}.json" for name in ANALYSES]


def analyse(plan: Plan, roster_file: Path, rows: Path) -> None:
    stocks = (stock_tables(Path(folder)) for folder in read_json(roster_file)["stocks"])
    write_json(rows, conformed(ANALYSES[rows.stem](plan, stocks)))
