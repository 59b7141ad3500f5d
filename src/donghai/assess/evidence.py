"""The evidence grade: what a stock's status rests on. The rule is set out in docs/trust.md."""

import math
from collections.abc import Sequence

from donghai.core.fit import Check, Fit
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.methods.method import AGES, CPUE, LENGTHS, MISFIT_CHECKS, STRENGTH_CHECKS, Method

DECISIVE = ("convergence", "prior_conflict", "range_conflict")  # one failure is enough


def sees_abundance(method: Method, fit: Fit) -> bool:
    return bool(fit.index_fits) or any(need in method.needs for need in (LENGTHS, CPUE, AGES))


def is_full_assessment(fit: Fit) -> bool:
    """A fit to ages and surveys. The calibrated status is learned from such fits, so it does not overrule one."""
    return fit.converged and any(row["role"] == "surveys" for row in fit.tables.get("age_fits", ()))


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
    if sum(name in failed for name in MISFIT_CHECKS) >= 2:
        return "conflicting", say("The model does not follow the index: at least two checks of the fit fail.")
    if any(check.check in failed for check in fit.checks):
        return "conflicting", next(check.message for check in fit.checks if check.check in failed)
    ran = [check for check in checks if check.outcome != "warn" or math.isfinite(check.value)]
    if doubts := [
        check.message for name in STRENGTH_CHECKS for check in ran if check.check == name and check.outcome != "pass"
    ]:
        return "prior_driven", say("The data are too weak to fix the status by themselves. {reason}", reason=doubts[0])
    if missing := set(method.required_checks) - {check.check for check in ran}:
        reason = say("The data may not decide the status. Checks that could not be run: {count}.", count=len(missing))
        return "prior_driven", reason
    if fit.index_fits:
        return "data_informed", say("The status rests on the index, and holds without an assumed depletion.")
    return "data_informed", say("The status rests on samples of the stock, not on an assumed depletion.")
