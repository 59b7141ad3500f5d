"""Run one job: `step.py PLAN MODULE.FUNCTION FILE...`, a function of `donghai.pipeline.steps`.

Only that module is imported, since start-up is most of a job. The function gets the plan only if it asks for `plan`:
a stock's jobs do not, and find all that they need in their own files, so that nothing else can make them stale.
"""

import sys
from importlib import import_module
from inspect import signature
from pathlib import Path

from donghai.pipeline.steps.jobs import run_job


def main(plan: str, step: str, *files: str) -> None:
    module, name = step.split(".")
    function = getattr(import_module(f"donghai.pipeline.steps.{module}"), name)
    if "plan" in signature(function).parameters:
        function(import_module("donghai.pipeline.planning.plan").Plan.load(Path(plan)), *map(Path, files))
    else:
        function(*map(Path, files))


run_job(lambda: main(*sys.argv[1:]))
