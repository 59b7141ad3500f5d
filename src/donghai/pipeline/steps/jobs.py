"""What the workflow's files import: the plan of a run, and the wrapper of every job."""

import atexit
import gc
import os
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Any

from donghai.core.errors import DonghaiError, InputError, from_system
from donghai.core.settings.overrides import flattened
from donghai.pipeline.storage import write_json

FAULTS = "faults"  # where a job leaves an error that is meant for the user


def open_plan(command_line: Mapping[str, Any], config_files: Sequence[Path]) -> Any:
    """The plan that `donghai run` stored; under plain Snakemake, one made from `--configfile` and `--config`."""
    from donghai.pipeline.lock import refuse_foreign
    from donghai.pipeline.planning.plan import Plan
    from donghai.pipeline.planning.project import Project
    from donghai.pipeline.planning.request import Request

    given = dict(command_line)
    if "plan" in given:
        return Plan.load(Path(given["plan"]))
    only = given.pop("only", ())
    options: dict[str, Any] = {name: Path(given.pop(name)) for name in ("out", "mirror") if name in given}
    options |= {"until_year": given.pop("until_year", None), "only": tuple([only] if isinstance(only, str) else only)}
    options |= {flag: str(given.pop(flag, "")).lower() in ("true", "yes", "1") for flag in ("quick", "evaluate")}
    project = given.pop("project", str(config_files[-1]) if config_files else None)
    try:
        plan = Plan.make(Request(project, settings=flattened(given, Project), **options))
        refuse_foreign(plan.out)
    except DonghaiError as error:
        sys.exit(str(error))
    plan.save()
    return plan


def check_for_cluster(out: Path) -> None:
    from donghai.pipeline.cluster import refuse_shell_text

    try:
        refuse_shell_text(out)
    except InputError as error:
        sys.exit(leave_fault(error))


def spare_the_collector() -> None:
    """A short process makes many lasting objects and few cycles, so searching them for garbage is mostly waste."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def run_step(plan: str, step: str, *files: str) -> int:
    """Call `step`, a MODULE.FUNCTION of this package, and give the job's exit status.

    The function gets the plan only if it asks for `plan`. A stock's jobs do not, and find all that they need in their
    own files, so that nothing else can make them stale.
    """
    module, name = step.split(".")
    function = getattr(import_module(f"{__package__}.{module}"), name)
    arguments: list[Any] = list(map(Path, files))
    try:
        if "plan" in signature(function).parameters:
            from donghai.pipeline.planning.plan import Plan

            arguments.insert(0, Plan.load(Path(plan)))
        function(*arguments)
    except (DonghaiError, OSError) as error:  # any other keeps its traceback in the log
        return leave_fault(from_system(error) if isinstance(error, OSError) else error)
    return 0


def leave_fault(error: DonghaiError) -> int:
    """Where `donghai run` finds it. Gives the exit status."""
    print(error, file=sys.stderr)
    problems = [asdict(problem) for problem in error.problems] if isinstance(error, InputError) else []
    write_json(Path(FAULTS, f"{time.time_ns()}-{os.getpid()}.json"), {"message": str(error), "problems": problems})
    return 2 if problems else 1
