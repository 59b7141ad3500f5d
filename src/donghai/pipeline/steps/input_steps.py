"""The jobs that come before the cut: fetch or simulate raw files, read them, and compile."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from donghai.core.errors import Log
from donghai.core.files import sha256
from donghai.pipeline.planning.plan import SHEET, Plan
from donghai.pipeline.steps.reading import read_part, read_sheet
from donghai.pipeline.storage import atomic, read_json, write_bytes, write_json

DOWNLOADS_AT_ONCE = 6


def download(plan: Plan, receipt: Path) -> None:
    """The receipt holds the file's checksum, so that a later run notices if it was altered."""
    from donghai.data.sources import retrieve

    name = next(name for name in plan.project.sources if Path(plan.receipt(name)).name == receipt.name)
    write_json(receipt, sha256(retrieve(name, plan.project.sources[name], plan.files.path(name).parent, plan.mirror)))


def simulate(plan: Plan, folder: Path) -> None:
    from donghai.populations.simulation.demo import write_demo

    assert plan.project.simulation
    with atomic(folder) as scratch:
        scratch.mkdir()
        write_demo(plan.project.simulation, plan.files, scratch)


def missing_downloads(plan: Plan) -> list[str]:
    receipts = plan.fetched(plan.project)
    return [name for name in receipts if name != plan.simulation and not (plan.work / name).exists()]


def download_all(plan: Plan) -> None:
    """Side by side, and every one, so that all that fail are named at once."""
    log = Log()
    with ThreadPoolExecutor(DOWNLOADS_AT_ONCE) as pool:
        for attempt in [pool.submit(download, plan, plan.work / name) for name in missing_downloads(plan)]:
            with log.gathering():
                attempt.result()
    log.raise_problems()


def fetch_all(plan: Plan) -> None:
    """For work that is done in one process."""
    download_all(plan)
    if plan.simulation in plan.fetched(plan.project):
        simulate(plan, plan.work / plan.simulation)


def sheet(plan: Plan, output: Path) -> None:
    part = read_sheet(plan)
    plan.refuse_changed_files()
    write_json(output, part)


def read(plan: Plan, sheet_file: Path, output: Path) -> None:
    stocks = read_json(sheet_file)
    name = next(part for part in plan.parts() if part != SHEET and Path(plan.part_path(part, stocks)) == output)
    part = read_part(plan, name, stocks)
    plan.refuse_changed_files()
    write_json(output, part)


def compile_kernels(plan: Plan, done: Path) -> None:
    """Once, before the jobs fan out, so that they do not all compile at the same time."""
    from donghai.methods.method import AGES
    from donghai.methods.registry import wanted

    for method in wanted(plan.project):
        if AGES in method.needs and not plan.project.ages:
            continue
        if warm_up := getattr(method.module, "warm_up", None):
            warm_up()
    write_bytes(done, b"")
