"""What a run would do, in a user's words."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from donghai.core.errors import InputError
from donghai.core.text import say
from donghai.pipeline.audit.manifest import read_manifest, without_folders
from donghai.pipeline.engine import read_inputs
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.input_steps import missing_downloads
from donghai.pipeline.storage import read_json
from donghai.sheets.words import listed

MOST_NAMED = 20


def preview(plan: Plan, cores: int | None) -> Iterator[str]:
    """It reads the inputs, since only their content tells which stocks changed. It downloads nothing."""
    if not plan.mirror and (receipts := missing_downloads(plan)):
        files = [source.file_name for name, source in plan.project.sources.items() if plan.receipt(name) in receipts]
        yield say(
            "A run would first download {files}. What else it would do depends on them.",
            files=listed(files, MOST_NAMED),
        )
        return
    read_inputs(plan, cores)
    roster = read_json(plan.work / plan.roster)
    with suppress(InputError):  # there is no earlier run
        last = read_manifest(plan.out)
        if last["run"] == roster["site"]:
            yield say("Nothing would be rerun: the report is up to date.")
            return
        before = {row["file"]: row["sha256"] for row in last["inputs"]}
        if files := [row["file"] for row in roster["tables"]["sources"] if before.get(row["file"]) != row["sha256"]]:
            yield say("Changed since the last run: {files}.", files=listed(files, MOST_NAMED))
        if last["code"] != plan.science_code:
            yield say("donghai or one of its libraries has changed since the last run.")
        elif last["settings"] != without_folders(plan.project.model_dump(mode="json")):
            yield say("The settings have changed since the last run.")
    yield from _work_by_stock(plan, roster)
    yield say("The tables and the regional pages would be written.")


def _work_by_stock(plan: Plan, roster: dict[str, Any]) -> Iterator[str]:
    folders = [plan.work / folder for folder in roster["stocks"]]
    names = [read_json(folder / "given.json")["tables"]["stocks"][0]["stock"] for folder in folders]
    examined = [] if plan.quick else [folder.parent / "trust.json" for folder in folders]
    results = {
        say("Fits"): [folder.parents[1] / "fit.json" for folder in folders],
        say("Sensitivity, diagnostics and advice"): examined,
        say("Strategy evaluation"): [plan.work / folder / "rows.json" for folder in roster.get("evaluations", ())],
        say("Stock pages"): [folder / "pages" for folder in folders],
    }
    for step, files in results.items():
        if stocks := [name for name, file in zip(names, files, strict=False) if not file.exists()]:
            yield say(
                "{step}: {count} of {total} stocks would be run ({stocks}).",
                step=step,
                count=len(stocks),
                total=len(names),
                stocks=listed(stocks, MOST_NAMED),
            )
