"""The jobs that need every stock: the regional summary, the table files and the regional pages."""

from collections.abc import Iterator
from pathlib import Path

from donghai.core.tables import Tables, combine, conformed
from donghai.pipeline.cutting import context
from donghai.pipeline.plan import Plan
from donghai.pipeline.stock_steps import report_context, stock_tables
from donghai.pipeline.storage import atomic, read_json, write_json
from donghai.pipeline.table_files import write_tables, write_workbook

WHOLE_ON_REGION_PAGE = ("stocks", "status", "estimates", "catch", "advice", "region", "published", "issues", "sources",
                        "corrections")  # fmt: skip


def _stocks(roster: Path) -> Iterator[Tables]:
    return (stock_tables(Path(folder)) for folder in read_json(roster)["stocks"])


def _batches(roster: Path, summary: Path) -> Iterator[Tables]:
    for place, tables in enumerate(_stocks(roster)):
        yield {"status": []} | tables if place == 0 else tables  # the workbook opens with the status
    yield read_json(roster)["tables"]
    yield read_json(summary)


def summarise(plan: Plan, roster: Path, summary: Path) -> None:
    from donghai.assess import region

    members = [member for tables in _stocks(roster) if (member := region.member(tables))]
    write_json(summary, conformed({"region": region.summarise(members, plan.project.seed)}))


def tables(plan: Plan, roster: Path, summary: Path, folder: Path) -> None:
    with atomic(folder) as scratch:
        (scratch / "tables").mkdir(parents=True)
        write_tables(_batches(roster, summary), scratch / "tables", plan.project.simulated)


def workbook(plan: Plan, roster: Path, summary: Path, folder: Path) -> None:
    with atomic(folder) as scratch:
        (scratch / "tables").mkdir(parents=True)
        write_workbook(_batches(roster, summary), scratch / "tables" / "all-tables.xlsx", plan.project.simulated)


def changes(plan: Plan, roster: Path, output: Path) -> None:
    """What changed since the folder's last run; nothing, if there was none."""
    from donghai.pipeline.compare import compare, run_in_progress, stored_run
    from donghai.pipeline.history import previous

    listed = read_json(roster)
    last = previous(plan.out, listed["site"])
    write_json(output, compare(stored_run(last), run_in_progress(plan, listed["stocks"])) if last else {})


def pages(plan: Plan, roster: Path, summary: Path, changed: Path, folder: Path) -> None:
    from donghai.report.pages import write_changes_pages, write_region_pages

    shown = combine(*map(_for_region_page, _batches(roster, summary)))
    since, about = read_json(changed), report_context(context(plan, "region"))
    with atomic(folder) as scratch:
        write_region_pages(shown | since, about, scratch)
        if since:
            write_changes_pages({"stocks": shown["stocks"]} | since, about, scratch)


def _for_region_page(tables: Tables) -> Tables:
    """Only what it shows, since it must hold thousands of stocks at once."""
    kept = {name: tables.get(name, []) for name in WHOLE_ON_REGION_PAGE}
    methods = {row["method"] for row in (*kept["status"], *kept["published"])}
    quantities = ("b_bmsy", "f_fmsy") if kept["published"] else ("b_bmsy",)
    return kept | {
        "trajectories": [
            r for r in tables.get("trajectories", []) if r["method"] in methods and r["quantity"] in quantities
        ],
    }
