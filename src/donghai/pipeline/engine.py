"""Run the workflow: Snakemake in a process of its own, with its log in a file and its progress passed on."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from donghai.core.bundled import ROOT
from donghai.core.errors import DonghaiError, InputError, Problem
from donghai.core.text import joined, say
from donghai.pipeline.audit.manifest import NAME as MANIFEST
from donghai.pipeline.lock import claim
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.steps.jobs import FAULTS, spare_the_collector
from donghai.pipeline.storage import read_json, remove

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
    command = [sys.executable, "-P", "-m", __name__, *_arguments(plan, cores, profile), *extra]
    with claim(plan.out):
        plan.save()
        # Our outputs are atomic and named by content, so Snakemake's own notes could only go stale.
        for leftover in (".snakemake", FAULTS):
            remove(plan.work / leftover)
        log = plan.out / "logs" / "snakemake.log"
        log.parent.mkdir(exist_ok=True)
        if _follow(command, plan.work, log, progress, echo) or not (is_dry(extra) or _is_published(plan)):
            raise _fault(plan.work) or _failure(log)


def is_dry(extra: Sequence[str]) -> bool:
    """Whether these arguments ask Snakemake only to describe the work."""
    return any(map(ONLY_DESCRIBES.fullmatch, extra))


def _is_published(plan: Plan) -> bool:
    """An earlier run's report must never pass for this one's, whatever Snakemake was told or did."""
    roster, manifest = plan.work / plan.roster, plan.out / MANIFEST
    return roster.exists() and manifest.exists() and read_json(manifest)["run"] == read_json(roster)["site"]


def _fault(work: Path) -> DonghaiError | None:
    """The error that the jobs left, if they left any."""
    left = [read_json(path) for path in sorted((work / FAULTS).glob("*.json"))]
    if problems := [Problem(**problem) for one in left for problem in one["problems"]]:
        return InputError(*dict.fromkeys(problems))
    return DonghaiError(left[0]["message"]) if left else None


def _failure(log: Path) -> DonghaiError:
    said = re.findall(r".*(?:[Ee]rror|No space).*", log.read_text(errors="replace"))
    message = say("The run did not finish, and any earlier report is unchanged. The details are in {log}.", log=log)
    return DonghaiError(joined("\n", [message, *(f"  {line.strip()[:200]}" for line in said[:3])]))


def _arguments(plan: Plan, cores: int | None, profile: str | None) -> list[str]:
    options = {"--snakefile": ROOT / "Snakefile", "--config": f"plan={plan.path}", "--cores": cores or "all"}
    if profile:
        folders = (Path(profile).absolute(), ROOT / "workflow" / "profiles" / profile)
        options["--profile"] = next(filter(Path.is_dir, folders), profile)
    return [*(str(part) for option in options.items() for part in option), *OPTIONS]


def _follow(command: list[str], work: Path, log: Path, progress: Progress | None, echo: bool) -> int:
    pipe = subprocess.PIPE
    with (
        log.open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            command, cwd=work, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT, start_new_session=True,
            encoding="utf-8", errors="replace",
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
            os.killpg(process.pid, signal.SIGINT)  # so that it cancels jobs on a cluster
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(30)
            raise
        return process.wait()


def _end_with_parent() -> None:
    """The parent holds our standard input open for as long as it lives."""
    while os.read(0, 1024):
        pass
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    spare_the_collector()
    from snakemake.cli import main

    threading.Thread(target=_end_with_parent, daemon=True).start()
    main()
