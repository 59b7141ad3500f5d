"""The evidence grade: what a stock's status rests on. The rule is set out in docs/trust.md."""

from collections.abc import Sequence

from donghai.core.fit import Check, Fit
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.methods.method import CPUE, LENGTHS, Method

DECISIVE = ("convergence", "prior_conflict", "range_conflict")  # one failure is enough
# Each of these cries wolf now and then, so it takes two.
MISFIT = ("runs_test", "predictive_check", "hindcast_mase", "mohn_rho_b")
# All of these must pass before the data can be said to decide the status.
STRENGTH = ("index_weight", "index_age", "prior_influence", "prior_conflict", "interval_width")


def sees_abundance(method: Method, fit: Fit) -> bool:
    return bool(fit.index_fits) or LENGTHS in method.needs or CPUE in method.needs


def grade_without_checks(method: Method, fit: Fit) -> Row:
    """What can be said at once. A fit to an index or to lengths has no grade until it has been checked."""
    return {} if sees_abundance(method, fit) else grade(method, fit, fit.checks)


def grade(method: Method, fit: Fit, checks: Sequence[Check]) -> Row:
    evidence, reason = _judge(method, fit, checks)
    return {"evidence": evidence, "evidence_note": reason}


def _judge(method: Method, fit: Fit, checks: Sequence[Check]) -> tuple[str, str]:
    failed = {check.check: check.message for check in checks if check.outcome == "fail"}
    if decisive := [failed[name] for name in (*method.decisive_checks, *DECISIVE) if name in failed]:
        return "conflicting", decisive[0]
    if not sees_abundance(method, fit):
        if fit.priors and fit.priors.end.estimated:
            return "prior_driven", say("The status mostly repeats the depletion that LBB estimated from lengths.")
        return "prior_driven", say("From catch alone, the status mostly repeats what was assumed about depletion.")
    if sum(name in failed for name in MISFIT) >= 2:
        return "conflicting", say("The model does not follow the index: at least two checks of the fit fail.")
    if any(check.check in failed for check in fit.checks):
        return "conflicting", next(check.message for check in fit.checks if check.check in failed)
    if doubts := [
        check.message for name in STRENGTH for check in checks if check.check == name and check.outcome != "pass"
    ]:
        return "prior_driven", say("The data are too weak to fix the status by themselves. {reason}", reason=doubts[0])
    if fit.index_fits:
        return "data_informed", say("The status rests on the index, and holds without an assumed depletion.")
    return "data_informed", say("The status rests on samples of the stock, not on an assumed depletion.")
