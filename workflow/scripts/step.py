"""Run one job: `step.py PLAN STEP FILE...`. A step imports only what it needs, since start-up is most of a job."""

import sys
from importlib import import_module
from pathlib import Path

from donghai.pipeline.steps.jobs import run_job

# A stock's jobs find all they need in their own files, so that nothing else can make them stale.
FOR_A_STOCK = {"fit": "stock_steps.fit", "trust": "stock_steps.trust", "stock_pages": "stock_steps.pages"}
WITH_THE_PLAN = {
    "retrieve": "input_steps.download",
    "simulate": "input_steps.simulate",
    "compile": "input_steps.compile_kernels",
    "sheet": "input_steps.sheet",
    "read": "input_steps.read",
    "cut": "cutting.cut",
    "tables": "region_steps.tables",
    "region_pages": "region_steps.pages",
    "publish": "publish.publish",
}


def main(plan: str, step: str, *files: str) -> None:
    module, function = (FOR_A_STOCK | WITH_THE_PLAN)[step].split(".")
    first = [import_module("donghai.pipeline.planning.plan").Plan.load(Path(plan))] if step in WITH_THE_PLAN else []
    getattr(import_module(f"donghai.pipeline.steps.{module}"), function)(*first, *map(Path, files))


run_job(lambda: main(*sys.argv[1:]))
