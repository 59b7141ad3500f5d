"""All that follows a stock's base fits: the grid, the checklist, the evidence grade and the advice."""

from dataclasses import asdict
from functools import partial

from donghai.advice.advice_settings import StockSettings
from donghai.advice.harvest_rule import HarvestRule
from donghai.advice.outlook import outlook
from donghai.advice.procedure import records_of
from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.checklist import diagnose, stability
from donghai.assess.evidence import grade
from donghai.assess.fitting import Fitting
from donghai.assess.sensitivity import run_grid
from donghai.assess.series import OBSERVED
from donghai.core.fit import Interval
from donghai.core.tables import Row, Tables, combine, labelled
from donghai.core.text import say, sentences
from donghai.methods.registry import METHODS


def examine(base: Fitting, settings: StockSettings) -> tuple[Tables, Row]:
    """More rows for the stock, and the columns that complete its status."""
    base_case = choose_base_case(base).method
    grid = run_grid(base, settings, base_case, partial(advise, settings=settings))
    if not base_case:
        return {"sensitivity": grid}, {}
    fit = base.fits[base_case]
    checks, tables = diagnose(base, base_case, settings.diagnostics.peels)
    checks += stability(grid)
    evidence = grade(METHODS[base_case], fit, [*fit.checks, *checks])
    tables["diagnostics"] = [asdict(check) for check in checks]
    advice = _advice(base, base_case, settings, grid, evidence["evidence"])
    return combine(
        {"sensitivity": grid}, labelled(tables | advice, method=base_case), _issues(grid, evidence)
    ), evidence


def advise(fitting: Fitting, method: str, settings: StockSettings) -> Interval | None:
    return HarvestRule(settings.advice).advise(records_of(fitting, method), settings.seed)


def _advice(base: Fitting, method: str, settings: StockSettings, grid: list[Row], evidence: str) -> Tables:
    data, population = records_of(base, method)
    advised, catch = advise(base, method, settings), data.catch
    if not (advised and catch and population):
        note = say("This method cannot project the stock, so it gives no advice.")
        return {"advice": [{"evidence": evidence, "note": note}]}
    across = [row["estimate"] for row in grid if row.get("quantity") == "advice"]
    notes = []
    if evidence == "conflicting":
        notes.append(say("The evidence is conflicting: resolve that before setting a limit from this."))
    elif evidence == "prior_driven" and advised.estimate > catch.tonnes[-1]:
        notes.append(
            say("This is more than the last catch, but rests on assumptions: do not raise the catch on it alone.")
        )
    if advised.estimate == 0:
        notes.append(say("The stock is below the limit, so the rule closes the fishery."))
    if catch.basis[-1] not in OBSERVED:
        notes.append(say("The last year's catch is itself an estimate."))
    row = {
        "year": int(catch.years[-1]) + 1,
        "rule": HarvestRule(settings.advice).description,
        "last_catch_t": catch.tonnes[-1],
    }
    row |= {"catch_t": advised.estimate, "lower": advised.lower, "upper": advised.upper}
    row |= {"grid_lower": min(across, default=None), "grid_upper": max(across, default=None)}
    row |= {"evidence": evidence, "note": sentences(*notes)}
    return {"advice": [row]} | outlook(population, catch, settings.advice, settings.seed)


def _issues(grid: list[Row], evidence: Row) -> Tables:
    rows = []
    if failed := sum("quantity" not in row for row in grid):
        message = say("Scenarios with no answer or no effect, left out of the ranges: {count}.", count=failed)
        rows.append({"severity": "info", "message": message})
    if evidence["evidence"] == "conflicting":
        message = say("The evidence for the status is conflicting. {reason}", reason=evidence["evidence_note"])
        rows.append({"severity": "warning", "message": message})
    return {"issues": rows}
