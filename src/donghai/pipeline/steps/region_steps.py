"""The two jobs that show every stock: the table files, and the regional pages. Neither waits for the other."""

from collections.abc import Iterator
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import Any

from donghai.core.tables import Tables, combine
from donghai.pipeline.audit.history import previous
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.cutting import context
from donghai.pipeline.steps.joint_steps import analysis_files
from donghai.pipeline.steps.stock_steps import evaluation_files, report_context, stock_tables
from donghai.pipeline.steps.table_files import TableFiles, TableWorkbook
from donghai.pipeline.storage import atomic, read_json

ON_REGION_PAGE = (
    *("stocks", "status", "estimates", "catch", "advice", "published", "outside_evidence"),
    *("issues", "sources", "corrections", "receipt", "analyses", "predation"),
)


def _batches(roster: dict[str, Any]) -> Iterator[Tables]:
    """The rows of the stocks, one at a time so that memory stays flat, and then those of no stock."""
    yield from (stock_tables(Path(folder)) for folder in roster["stocks"])
    yield roster["tables"]


def _joint_rows(roster: dict[str, Any]) -> Tables:
    return combine(*(read_json(Path(file)) for file in analysis_files(roster)))


def tables(plan: Plan, roster_file: Path, folder: Path) -> None:
    roster = read_json(roster_file)
    evaluated = (read_json(Path(file)) for file in evaluation_files(roster))
    with atomic(folder) as scratch:
        (scratch / "tables").mkdir(parents=True)
        with (
            closing(TableFiles(scratch / "tables", plan.project.simulated)) as files,
            closing(TableWorkbook(scratch / "tables" / "all-tables.xlsx", plan.project.simulated)) as workbook,
        ):
            for batch in chain(_batches(roster), [_joint_rows(roster)], evaluated):
                files.add(batch)
                workbook.add(batch)


def pages(plan: Plan, roster_file: Path, folder: Path) -> None:
    from donghai.report.pages import write_changes_pages, write_ecosystem_pages, write_region_pages

    roster = read_json(roster_file)
    since = _since_the_last_run(plan, roster)
    shown = combine(*map(_for_region_page, _batches(roster)), _joint_rows(roster))
    about = report_context(context(plan, "region"))
    with atomic(folder) as scratch:
        write_region_pages(shown | since, about, scratch)
        if shown.get("analyses"):
            write_ecosystem_pages(shown, report_context(context(plan, "ecosystem")), scratch)
        if since:
            write_changes_pages({"stocks": shown["stocks"]} | since, about, scratch)


def _since_the_last_run(plan: Plan, roster: dict[str, Any]) -> Tables:
    if not (last := previous(plan.out, roster["site"])):
        return {}
    from donghai.pipeline.audit.compare import compare, run_in_progress, stored_run

    return compare(stored_run(last), run_in_progress(plan, roster["stocks"]))


def _for_region_page(tables: Tables) -> Tables:
    """Only what it shows, since it must hold thousands of stocks at once."""
    kept = {name: tables.get(name, []) for name in ON_REGION_PAGE}
    methods = {row["method"] for row in (*kept["status"], *kept["published"])}
    quantities = ("b_bmsy", "f_fmsy") if kept["published"] else ("b_bmsy",)
    trends = [
        row for row in tables.get("trajectories", []) if row["method"] in methods and row["quantity"] in quantities
    ]
    return kept | {"trajectories": trends}
