"""MSVPA's job. It comes between reading and the cut, since its natural mortality may feed the fits of single stocks."""

from pathlib import Path

from donghai.assess.age_series import prepare_ages
from donghai.assess.series import prepare
from donghai.core.errors import CannotFit, Log
from donghai.core.stock import StockData
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.ecosystem.msvpa.food_web import FoodWeb, food_web
from donghai.ecosystem.msvpa.multispecies import msvpa_tables
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.planning.cases import assemble, fit_settings
from donghai.pipeline.planning.plan import MSVPA, Plan
from donghai.pipeline.steps.reading import Part, as_part, load_parts
from donghai.pipeline.storage import write_json


def _web(
    plan: Plan, sheet: Part, parts: list[Part], log: Log
) -> tuple[FoodWeb, dict[str, tuple[StockData, FitSettings]]]:
    """With all the stocks that have ages, whichever of them the run is limited to."""
    assert plan.project.msvpa
    entries, shared = assemble(plan.model_copy(update={"only": ()}), sheet, parts, complete=False)
    stocks, aged = {}, {}
    for case in (entry.case for entry in entries):
        if case.data.ages and (ages := prepare_ages(case.data.ages, case.settings, Log())):
            indices = prepare(case.data, case.settings.series, Log())[0].indices
            stocks[case.stock] = StockData(indices=indices, ages=ages), fit_settings(case.settings)
            aged[case.stock] = ages
    return food_web(shared, aged, plan.project.msvpa, plan.config_name, log), stocks


def _no_answer(error: CannotFit, log: Log) -> None:
    log.warn(say("MSVPA has no answer, so every stock keeps its own M. {reason}", reason=error.reason))


def checked_web(plan: Plan, sheet: Part, parts: list[Part]) -> Tables:
    """The issues of the rations and diets, with no fit."""
    log = Log()
    try:
        _web(plan, sheet, parts, log)
    except CannotFit as error:
        _no_answer(error, log)
    return as_part({}, log)["tables"]


def predation_part(plan: Plan, sheet: Part, parts: list[Part]) -> Part:
    settings = plan.project.msvpa
    assert settings
    fed = say("The prey's own fits use this M.") if settings.feed_fits else say("The prey's own fits keep their own M.")
    log, outcome = Log(), {"ran": True, "note": fed}
    tables: Tables = {}
    try:
        tables = msvpa_tables(*_web(plan, sheet, parts, log), settings, log)
    except CannotFit as error:
        outcome = {"ran": False, "note": error.reason}
        _no_answer(error, log)
    return as_part(tables | {"analyses": [{"analysis": MSVPA} | outcome]}, log)


def run(plan: Plan, output: Path, sheet: Path, *parts: Path) -> None:
    write_json(output, predation_part(plan, *load_parts(sheet, parts)))
