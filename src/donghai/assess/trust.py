"""All that follows a stock's base fits: the grid, the checklist, the evidence grade and the advice."""

from collections.abc import Iterator
from dataclasses import asdict

from donghai.assess.advice import advise, as_recorded, outlook, rule_text
from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.evidence import grade
from donghai.assess.fitting import Fitting, stream
from donghai.assess.headline import choose_headline
from donghai.assess.registry import CATCH, METHODS
from donghai.assess.sensitivity import run_grid
from donghai.assess.series import OBSERVED
from donghai.core.fit import Check, Outcome
from donghai.core.settings.stock import StockSettings
from donghai.core.tables import Row, Tables, combine, labelled
from donghai.core.text import say

STABLE_SHARE, UNSTABLE_SHARE = 0.75, 0.5


def examine(base: Fitting, settings: StockSettings) -> tuple[Tables, Row]:
    """More rows for the stock, and the columns that complete its status."""
    headline = choose_headline(base).method
    grid = run_grid(base, settings, headline)
    if not headline:
        return {"sensitivity": grid}, {}
    fit = base.fits[headline]
    checks, tables = diagnose(base, headline, settings.diagnostics.peels)
    checks += _stability(grid)
    evidence = grade(METHODS[headline], fit, [*fit.checks, *checks])
    tables["diagnostics"] = [asdict(check) for check in checks]
    advice = _advice(base, headline, settings, grid, evidence["evidence"])
    return combine({"sensitivity": grid}, labelled(tables | advice, method=headline), _issues(grid, evidence)), evidence


def diagnose(base: Fitting, method: str, peel_count: int) -> tuple[list[Check], Tables]:
    fit = base.fits[method]
    can_peel = CATCH in METHODS[method].needs and "b_bmsy" in fit.trajectories
    peels = retrospective.peel(base, method, peel_count) if can_peel else {}
    checks = [
        *influence.window_checks(base, method),
        *influence.index_checks(fit),
        *influence.width_check(METHODS[method], fit),
        *residuals.residual_checks(fit, stream(base.settings.seed, "predictive check")),
        *retrospective.rho_checks(fit, peels, short_lived=base.settings.priors.resilience == "High"),
        *retrospective.hindcast_checks(fit, peels),
    ]
    return checks, {
        "prior_posterior": influence.prior_posterior(fit),
        "retrospective": retrospective.retrospective_rows(fit, peels),
    }


def _stability(grid: list[Row]) -> Iterator[Check]:
    """Many scenarios can hardly move a status, so a high share does not pass while the end window alone moves it."""
    rows = [row for row in grid if row["headline"] and row["scenario"] != "base" and row.get("quantity") == "b_bmsy"]
    if not rows:
        return
    kept = sum(row["same_status"] for row in rows)
    share = kept / len(rows)
    message = say("The status class holds in {kept} of {count} scenarios.", kept=kept, count=len(rows))
    if hinges := any(row["axis"] == "end_window" and not row["same_status"] for row in rows):
        message += " " + say("Another end window is enough to change it.")
    outcome: Outcome = "fail" if share < UNSTABLE_SHARE else "warn" if hinges or share < STABLE_SHARE else "pass"
    yield Check("grid_stability", outcome, share, message)


def _advice(base: Fitting, method: str, settings: StockSettings, grid: list[Row], evidence: str) -> Tables:
    if not (start := as_recorded(base, method)):
        note = say("This method cannot project the stock, so it gives no advice.")
        return {"advice": [{"evidence": evidence, "note": note}]}
    draws, catch = start
    advised = advise(draws, catch, settings.advice, settings.seed)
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
    row = {"year": int(catch.years[-1]) + 1, "rule": rule_text(settings.advice), "last_catch_t": catch.tonnes[-1]}
    row |= {"catch_t": advised.estimate, "lower": advised.lower, "upper": advised.upper}
    row |= {"grid_lower": min(across, default=None), "grid_upper": max(across, default=None)}
    row |= {"evidence": evidence, "note": " ".join(notes)}
    return {"advice": [row]} | outlook(draws, catch, settings.advice, settings.seed)


def _issues(grid: list[Row], evidence: Row) -> Tables:
    rows = []
    if failed := sum("quantity" not in row for row in grid):
        message = say("Scenarios with no answer or no effect, left out of the ranges: {count}.", count=failed)
        rows.append({"severity": "info", "message": message})
    if evidence["evidence"] == "conflicting":
        message = say("The evidence for the status is conflicting. {reason}", reason=evidence["evidence_note"])
        rows.append({"severity": "warning", "message": message})
    return {"issues": rows}
