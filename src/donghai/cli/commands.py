"""One function a command. Each returns the exit status, and imports only what it needs."""

import os
import re
import shlex
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

from donghai.cli.terminal import Terminal
from donghai.core.errors import InputError
from donghai.core.quantities import NOT_ASSESSED
from donghai.core.tables import SPECS
from donghai.core.text import say
from donghai.pipeline.planning.request import Request, parse_setting

DONE, ALTERED, SOME_NOT_ASSESSED = 0, 1, 3


def _settings(arguments: Namespace) -> dict[str, Any]:
    return dict(map(parse_setting, arguments.set))


def _request(arguments: Namespace, **settings: Any) -> Request:
    given = vars(arguments)
    return Request(
        given.get("project"),
        {name: given[name] for name in ("catch", "stocks", "indices", "lengths", "ages") if given[name]},
        _settings(arguments) | settings,
        given.get("out"),
        given.get("mirror"),
        tuple(arguments.only),
        arguments.until_year,
        given.get("quick", False),
        arguments.command == "evaluate",
    )


def run(arguments: Namespace, terminal: Terminal, **settings: Any) -> int:
    from donghai.cli.progress import showing_progress
    from donghai.cli.recommendations import STRATEGIES_PAGE, recommend
    from donghai.cli.status_table import published, summarise
    from donghai.pipeline.engine import execute, is_dry
    from donghai.pipeline.planning.plan import Plan

    started, plan = time.monotonic(), Plan.make(_request(arguments, **settings))
    extra = arguments.snakemake
    if arguments.dry_run and not is_dry(extra):
        from donghai.pipeline.preview import preview

        for line in preview(plan, arguments.cores):
            terminal.print(line)
        return DONE
    if is_dry(extra):
        execute(plan, arguments.cores, arguments.profile, extra, echo=True)
        return DONE
    was_evaluated = (plan.out / STRATEGIES_PAGE).exists()
    with showing_progress(terminal) as progress:
        execute(plan, arguments.cores, arguments.profile, extra, progress)
    summarise(plan, time.monotonic() - started, terminal)
    if plan.evaluate:
        recommend(plan.out, terminal)
    elif was_evaluated:
        terminal.print(say("A plain run has no page of strategies. `donghai evaluate` brings it back, up to date."))
    status = published(plan.out, "status")
    return SOME_NOT_ASSESSED if any(row["status"] == NOT_ASSESSED for row in status) else DONE


def evaluate(arguments: Namespace, terminal: Terminal) -> int:
    sizes = {"strategies.replicates": arguments.replicates, "strategies.years": arguments.years}
    return run(arguments, terminal, **{key: size for key, size in sizes.items() if size is not None})


def check(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.pipeline import direct

    stocks, issues, problems, receipt = direct.check(_request(arguments))
    terminal.receipt(receipt)
    terminal.issues(issues)
    if problems:
        raise InputError(*problems)
    terminal.print(say("No faults were found. Stocks: {count}.", count=stocks))
    return DONE


def init(arguments: Namespace, terminal: Terminal) -> int:
    config = _as_typed(arguments.folder / "project.yaml")
    program = os.environ.get("DONGHAI_COMMAND", "donghai")
    if arguments.files:
        from donghai.pipeline.planning.own_files import start_from

        path, problems = start_from(arguments.folder, arguments.files, terminal.language)
        terminal.problems(problems)
        terminal.print(str(path))
        terminal.print(say("Check the guesses in it, then: {command}", command=f"{program} check {config}"))
        return DONE
    from donghai.pipeline.planning.starter import start_project

    for path in start_project(arguments.folder):
        terminal.print(str(path))
    command = f"{program} run {config}"
    terminal.print(say("The example rows are simulated. Replace them with your own, then: {command}", command=command))
    return DONE


def _as_typed(path: Path) -> str:
    """Windows' own shell knows no single quotes, and no shell needs any around Chinese."""
    text = path.as_posix()
    if re.fullmatch(r"[\w./:-]+", text):
        return text
    return f'"{text}"' if os.name == "nt" else shlex.quote(text)


def fit(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.cli.progress import showing_progress
    from donghai.pipeline import direct

    with showing_progress(terminal) as progress:
        tables = direct.fit(_request(arguments, methods=arguments.method), arguments.cores, progress)
    estimates = tables.get("estimates", [])
    terminal.csv(list(SPECS["estimates"].types), estimates)
    terminal.issues(tables["issues"])
    unanswered = {row["stock"] for row in tables["stocks"]} - {row["stock"] for row in estimates}
    return SOME_NOT_ASSESSED if unanswered else DONE


def read(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.pipeline import one_table

    columns, rows, issues, receipt = one_table.READERS[arguments.kind](arguments.file, _settings(arguments))
    terminal.csv(columns, rows)
    terminal.receipt(receipt)
    terminal.issues(issues)
    return DONE


def cpue(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.pipeline import one_table

    model = {
        name: value
        for name in ("response", "terms", "model", "power")
        if (value := getattr(arguments, name)) is not None
    }
    columns, rows, issues, _ = one_table.standardise(arguments.file, _settings(arguments) | model)
    terminal.csv(columns, rows)
    terminal.issues(issues)
    return DONE


def diff(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.cli.diff_text import describe
    from donghai.pipeline.audit.compare import compare_folders

    folder = arguments.out or arguments.new / "diffs" / arguments.old.resolve().name
    print(*describe(compare_folders(arguments.old, arguments.new, folder), terminal), sep="\n")
    terminal.page(folder, "changes.html")
    return DONE


def verify(arguments: Namespace, terminal: Terminal) -> int:
    from donghai.pipeline.audit import verify as checks
    from donghai.pipeline.audit.manifest import read_manifest

    manifest = read_manifest(arguments.folder)
    faults = list(checks.alterations(arguments.folder, manifest))
    if arguments.recompute:
        faults += checks.differences(arguments.folder, manifest)
    for line in (*checks.remarks(arguments.folder, manifest), *faults):
        terminal.print(line)
    if faults:
        return ALTERED
    terminal.print(say("All {count} files are as the run left them.", count=len(manifest["outputs"])))
    if arguments.recompute:
        terminal.print(say("Refitting every stock from its stored input gives the same tables."))
    return DONE
