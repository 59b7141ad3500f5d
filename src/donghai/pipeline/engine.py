"""Run the workflow: Snakemake in a process of its own, with its log in a file and its progress passed on."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from donghai.core.bundled import ROOT
from donghai.core.cache import cache_folder
from donghai.core.errors import DonghaiError, InputError, Problem
from donghai.core.text import joined, say
from donghai.pipeline.audit.manifest import NAME as MANIFEST
from donghai.pipeline.cluster import profile_arguments
from donghai.pipeline.lock import claim
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.input_steps import download_all
from donghai.pipeline.steps.jobs import FAULTS, spare_the_collector
from donghai.pipeline.storage import read_json, remove

LOG = Path("logs", "snakemake.log")
STEPS_DONE = re.compile(r"(\d+) of (\d+) steps")
AFTER_THE_CUT = re.compile(r"rule (fit|trust|evaluate|stock_pages|tables):")  # only then is the number of jobs known
ONLY_DESCRIBES = re.compile(r"-n[pq]*|--(dry-?run|\w*dag|\w+graph|lint|[\w-]*summary|list[\w-]*|unlock|help)")
OPTIONS = ("--nolock", "--nocolor", "--show-failed-logs", "--rerun-triggers", "mtime", "--scheduler", "greedy")
Progress = Callable[[int, int], None]


def execute(
    plan: Plan,
    cores: int | None = None,
    profile: str | None = None,
    extra: Sequence[str] = (),
    progress: Progress | None = None,
    echo: bool = False,
) -> None:
    """`progress` hears of jobs done and of all jobs, once that number is known. `echo` also prints the log."""
    arguments = [*(profile_arguments(profile, extra) if profile else _local_arguments(cores)), *extra]
    with _opened(plan):
        if not is_dry(extra):
            download_all(plan)
        if _snakemake(plan, cores, arguments, progress, echo) or not (is_dry(extra) or _is_published(plan)):
            raise _failure(plan)


def _local_arguments(cores: int | None) -> list[str]:
    """Snakemake would look at every waiting job each time that one ends, at a cost that grows as their square."""
    return ["--scheduler-subsample", str(2 * (cores or os.cpu_count() or 1))]


def read_inputs(plan: Plan, cores: int | None = None) -> None:
    """Go as far as the roster, which tells what else there is to do. No result is touched."""
    with _opened(plan):
        download_all(plan)
        if _snakemake(plan, cores, ["--", plan.roster]):
            raise _failure(plan)


@contextlib.contextmanager
def _opened(plan: Plan) -> Iterator[None]:
    with claim(plan.out):
        plan.save()
        # Our outputs are atomic and named by content, so Snakemake's own notes could only go stale.
        for leftover in (".snakemake", FAULTS):
            remove(plan.work / leftover)
        (plan.out / LOG).parent.mkdir(exist_ok=True)
        yield


def is_dry(extra: Sequence[str]) -> bool:
    """Whether these arguments ask Snakemake only to describe the work."""
    return any(map(ONLY_DESCRIBES.fullmatch, extra))


def _is_published(plan: Plan) -> bool:
    """An earlier run's report must never pass for this one's, whatever Snakemake was told or did."""
    roster, manifest = plan.work / plan.roster, plan.out / MANIFEST
    return roster.exists() and manifest.exists() and read_json(manifest)["run"] == read_json(roster)["site"]


def _failure(plan: Plan) -> DonghaiError:
    """The error that the jobs left, or else the first lines of the log that speak of one."""
    left = [read_json(path) for path in sorted((plan.work / FAULTS).glob("*.json"))]
    if problems := [Problem(**problem) for one in left for problem in one["problems"]]:
        return InputError(*dict.fromkeys(problems))
    if left:
        return DonghaiError(left[0]["message"])
    log = plan.out / LOG
    said = re.findall(r".*(?:[Ee]rror|No space).*", log.read_text("utf-8", "replace"))
    message = say("The run did not finish, and any earlier report is unchanged. The details are in {log}.", log=log)
    return DonghaiError(joined("\n", [message, *(f"  {line.strip()[:200]}" for line in said[:3])]))


def _environment(work: Path) -> dict[str, str]:
    """Snakemake's own cache goes in the work folder, which can be written and which a cluster's nodes share."""
    return os.environ | {
        "XDG_CACHE_HOME": str(work / ".snakemake" / "cache"),
        "DONGHAI_CACHE": str(cache_folder().absolute()),
        "PYTHONUTF8": "1",
        "PYTHONIOENCODING": "utf-8",
    }


def _snakemake(
    plan: Plan, cores: int | None, arguments: list[str], progress: Progress | None = None, echo: bool = False
) -> int:
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), "--snakefile", str(ROOT / "Snakefile")]
    command += ["--config", f"plan={plan.path}", "--cores", str(cores or "all"), *OPTIONS, *arguments]
    with (
        (plan.out / LOG).open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            command, cwd=plan.work, env=_environment(plan.work), stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, start_new_session=True, encoding="utf-8", errors="replace",
        ) as process,
    ):  # fmt: skip
        assert process.stdout
        fanned_out = False
        try:
            for line in process.stdout:
                file.write(line)
                if echo:
                    print(line, end="")
                fanned_out |= bool(AFTER_THE_CUT.search(line))
                if progress and fanned_out and (steps := STEPS_DONE.match(line)):
                    progress(int(steps[1]), int(steps[2]))
        except KeyboardInterrupt:
            if os.name == "posix":  # so that it cancels jobs on a cluster; on Windows it has heard Ctrl-C itself
                os.killpg(process.pid, signal.SIGINT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(30)
            raise
        return process.wait()


def _end_with(parent: int) -> None:
    """No job may outlive the command that holds the lock, however that ends."""
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        command = psutil.Process(parent)
        while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.2)
    for job in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            job.kill()
    os._exit(1)


if __name__ == "__main__":
    spare_the_collector()
    threading.Thread(target=_end_with, args=[int(sys.argv.pop(1))], daemon=True).start()
    from snakemake.cli import main

    main()
