"""Run every check of the base case."""

import math
from collections.abc import Iterator

from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.diagnostics.at_age import diagnose_ages
from donghai.assess.diagnostics.covariate_skill import covariate_checks
from donghai.assess.evidence import sees_abundance
from donghai.assess.fitting import Fitting
from donghai.core.fit import Check, Outcome
from donghai.core.numerics.streams import stream
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences
from donghai.methods.method import CATCH
from donghai.methods.registry import METHODS

STABLE_SHARE, UNSTABLE_SHARE = 0.75, 0.5


def diagnose(base: Fitting, method: str, peel_count: int) -> tuple[list[Check], Tables]:
    fit = base.fits[method]
    by_cohort = "age_fits" in fit.tables  # it has a retrospective of its own, so these peels only forecast its indices
    can_peel = CATCH in METHODS[method].needs and "b_bmsy" in fit.trajectories and (fit.index_fits or not by_cohort)
    peels = retrospective.peel(base, method, peel_count) if can_peel else {}
    checks = [
        *influence.depletion_checks(base, method),
        *influence.index_checks(fit),
        *influence.width_check(METHODS[method], fit),
        *residuals.residual_checks(fit, stream(base.settings.seed, "predictive check")),
        *retrospective.rho_checks(
            fit, {} if by_cohort else peels, short_lived=base.settings.priors.resilience == "High"
        ),
        *retrospective.hindcast_checks(fit, peels),
        *covariate_checks(base, method, peels),
    ]
    tables = {
        "prior_posterior": influence.prior_posterior(fit),
        "retrospective": retrospective.retrospective_rows(fit, peels),
    }
    if by_cohort:
        more, own = diagnose_ages(base, method, peel_count)
        checks, tables = checks + more, tables | own
    made = {check.check for check in (*fit.checks, *checks)}
    if sees_abundance(METHODS[method], fit):
        missing = [name for name in METHODS[method].required_checks if name not in made]
        checks += [Check(name, "warn", math.nan, say("This check could not be run.")) for name in missing]
    return checks, tables


def stability(grid: list[Row]) -> Iterator[Check]:
    """Many scenarios can hardly move a status, so a high share does not pass while the terminal prior moves it."""
    rows = [row for row in grid if row["headline"] and row["scenario"] != "base" and row.get("quantity") == "b_bmsy"]
    if not rows:
        return
    kept = sum(row["same_status"] for row in rows)
    share = kept / len(rows)
    message = say("The status class holds in {kept} of {count} scenarios.", kept=kept, count=len(rows))
    if hinges := any(row["axis"] == "end_window" and not row["same_status"] for row in rows):
        message = sentences(message, say("Another prior on terminal depletion is enough to change it."))
    outcome: Outcome = "fail" if share < UNSTABLE_SHARE else "warn" if hinges or share < STABLE_SHARE else "pass"
    yield Check("grid_stability", outcome, share, message)
