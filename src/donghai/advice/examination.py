"""All that follows a stock's base fits: the checklist, the evidence grade, the grid and the advice."""

from dataclasses import asdict

from donghai.advice.advice_settings import StockSettings
from donghai.advice.catch_advice import advice_tables, advise
from donghai.advice.records import incomplete_years
from donghai.advice.standing import standing_of
from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.checklist import diagnose, stability
from donghai.assess.evidence import grade
from donghai.assess.fitting import Fitting
from donghai.assess.sensitivity import run_grid
from donghai.core.fit import Interval
from donghai.core.tables import Row, Tables, combine, labelled
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.registry import METHODS


def examine(base: Fitting, settings: StockSettings) -> tuple[Tables, Row]:
    """More rows for the stock, and the columns that complete its status."""
    method = choose_base_case(base).method
    if not method:
        return {"sensitivity": run_grid(base, settings, None, lambda *_: {})}, {}
    fit = base.fits[method]
    checks, tables = diagnose(base, method, settings.diagnostics.peels)
    evidence = grade(METHODS[method], fit, [*fit.checks, *checks])
    standing = standing_of(base, evidence["evidence"])

    def advised(scenario: Fitting, method: str) -> dict[str, Interval]:
        advice = advise(scenario, method, settings, standing)
        return {"advice": advice.uncapped._replace(estimate=advice.catch_t)} if advice else {}

    grid = run_grid(base, settings, method, advised)
    tables["diagnostics"] = [asdict(check) for check in (*checks, *stability(grid))]
    tables |= advice_tables(base, method, settings, grid, standing)
    issues = [*_issues(grid, evidence), *_failed_refit(base, method), *_incomplete_survey(base)]
    return combine({"sensitivity": grid}, labelled(tables, method=method), {"issues": issues}), evidence


def _issues(grid: list[Row], evidence: Row) -> list[Row]:
    rows = []
    if failed := sum("quantity" not in row for row in grid):
        message = say("Scenarios with no answer or no effect, left out of the ranges: {count}.", count=failed)
        rows.append({"severity": "info", "message": message})
    if evidence["evidence"] == "conflicting":
        message = say("The evidence for the status is conflicting. {reason}", reason=evidence["evidence_note"])
        rows.append({"severity": "warning", "message": message})
    return rows


def _incomplete_survey(base: Fitting) -> list[Row]:
    if not (years := incomplete_years(base.data)):
        return []
    message = say("Rules that follow the survey leave out {years}, in which it lacks main ages.", years=spans(years))
    return [{"severity": "info", "message": message}]


def _failed_refit(base: Fitting, method: str) -> list[Row]:
    if not (usual := base.with_usual_catch) or usual.fit(method):
        return []
    message = say(
        "The refit without the suspect last catch gave no answer, so the advice and projections rest on the fit with "
        "it. {reason}",
        reason=usual.left_out[method],
    )
    return [{"severity": "warning", "message": message}]
