"""Work that is done at once, with no workflow and no result folder."""

import tempfile
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path

from donghai.assess.base_case import choose_base_case
from donghai.assess.fitting import Fitting
from donghai.assess.rows import tabulate
from donghai.core.errors import InputError, Log, Problem
from donghai.core.tables import Row, Tables, combine, conformed, labelled
from donghai.core.text import say
from donghai.methods.registry import wanted
from donghai.pipeline.case import Case
from donghai.pipeline.parallel import in_parallel
from donghai.pipeline.planning.cases import Entry, assemble
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request, named_files
from donghai.pipeline.steps.input_steps import fetch_all
from donghai.pipeline.steps.predation_step import checked_web
from donghai.pipeline.steps.reading import read_all


def _read(request: Request, standardise: bool = True) -> tuple[Plan, list[Entry], Tables]:
    with tempfile.TemporaryDirectory(prefix="donghai-") as scratch:
        plan = Plan.make(replace(request, out=Path(scratch)))
        fetch_all(plan)
        sheet, parts = read_all(plan, standardise)
        entries, shared = assemble(plan, sheet, parts, complete=standardise)
        return plan, entries, combine(shared, checked_web(plan, sheet, parts) if plan.project.msvpa else {})


def fit(request: Request, cores: int | None = 1, progress: Callable[[int, int], None] | None = None) -> Tables:
    """The input tables and the base fits. `cores` of None means all; `progress` hears of stocks done and of all."""
    if not request.files:
        raise InputError(Problem("", "", say("There is nothing to fit."), say("Give a table of catch or of lengths.")))
    _, entries, shared = _read(request)
    parts, fitted = [shared], in_parallel(_base_fits, [entry.case for entry in entries], cores)
    for done, (entry, tables) in enumerate(zip(entries, fitted, strict=True), start=1):
        parts += [entry.tables, tables]
        if progress:
            progress(done, len(entries))
    return conformed(combine(*parts))


def _base_fits(case: Case) -> Tables:
    fitting = Fitting(case.data, case.settings)
    tables = tabulate(fitting, case.origins)
    if tables.get("estimates") and not choose_base_case(fitting).method:  # no status was asked for
        tables["issues"] = [row for row in tables["issues"] if row["severity"] != "error"]
    return labelled(tables, stock=case.stock)


def check(request: Request) -> tuple[int, list[Row], list[Problem], list[Row]]:
    """The count of stocks, the issues, problems and receipt, with no fit. A stock that no method takes is a problem."""
    plan, entries, shared = _read(request, standardise=False)
    log, issues = Log(), list(shared.get("issues", []))
    catch_files = ", ".join(map(plan.files.label, named_files(plan.project.catch and plan.project.catch.tables)))
    for entry in entries:
        stock, settings = entry.case.stock, entry.case.settings
        no_windows = settings.priors.model_copy(update={"from_lbb": False})
        fitting = Fitting(entry.case.data, settings.model_copy(update={"priors": no_windows}))
        issues += [*entry.tables.get("issues", []), *(asdict(issue) | {"stock": stock} for issue in fitting.log.issues)]
        lacks = [method.lacks(fitting.data, settings) for method in wanted(settings)]
        if fitting.catch_fault:
            log.problem(catch_files, stock, fitting.catch_fault, "")
        elif all(lacks) and not plan.project.samples:
            log.problem(catch_files, stock, choose_base_case(fitting).note, "")
    return len(entries), conformed({"issues": issues})["issues"], log.problems, shared.get("receipt", [])
