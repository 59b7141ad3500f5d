"""What the workflow's files import: the plan of a run, and the wrapper of every job."""

import atexit
import gc
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict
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


def spare_the_collector() -> None:
    """A short process makes many lasting objects and few cycles, so searching them for garbage is mostly waste."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def run_job(work: Callable[[], None]) -> None:
    """Leave an error meant for the user where `donghai run` finds it; any other keeps its traceback in the log."""
    spare_the_collector()
    try:
        work()
    except (DonghaiError, OSError) as caught:
        error = from_system(caught) if isinstance(caught, OSError) else caught
        print(error, file=sys.stderr)
        problems = [asdict(problem) for problem in error.problems] if isinstance(error, InputError) else []
        write_json(Path(FAULTS, f"{os.getpid()}.json"), {"message": str(error), "problems": problems})
        sys.exit(2 if problems else 1)
