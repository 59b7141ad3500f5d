"""Others' findings beside the base case of the same year.

The calibrated status is no test of them: it is for the last year alone, and it has already counted them.
"""

from dataclasses import asdict

import numpy as np

from donghai.core.errors import Issue
from donghai.core.findings import DIRECT, GRADED, GRADES, RECENT_YEARS, Implied, implied_range
from donghai.core.fit import Fit, Interval
from donghai.core.stock import Finding
from donghai.core.tables import Row
from donghai.core.text import say


def beside_ours(finding: Finding, fit: Fit | None) -> Row:
    """A row of `outside_evidence`. They agree if the range that the finding stands for meets our interval."""
    theirs = _stands_for(finding)
    if not (theirs and fit and (ours := _in_year(fit, theirs.quantity, finding.year))):
        return asdict(finding)
    agrees = theirs.lower <= np.nanmax(ours) and np.nanmin(ours) <= theirs.upper
    if finding.value is None:  # a grade's range is so wide that it meets nearly any interval
        agrees = agrees and (ours.estimate < 1) == (theirs.upper <= 1)
    compared = dict(zip(("ours", "ours_lower", "ours_upper"), ours, strict=True))
    return asdict(finding) | compared | {"compared": theirs.quantity, "agrees": bool(agrees)}


def disagreements(rows: list[Row], last_year: int) -> list[Issue]:
    if not (years := [row["year"] for row in rows if row.get("agrees") is False]):
        return []
    if last_year - max(years) > RECENT_YEARS:
        return [Issue("info", say("Outside evidence on earlier years disagrees with the base case."))]
    return [Issue("warning", say("Recent outside evidence disagrees with the base case."))]


def _stands_for(finding: Finding) -> Implied | None:
    if finding.value is None:
        known = finding.quantity in (GRADED, "b_bmsy") and finding.grade in GRADES
        return Implied("b_bmsy", *GRADES[finding.grade]) if known else None
    if finding.quantity == "msy":
        return Implied("msy", finding.value / DIRECT, finding.value * DIRECT)
    return implied_range(finding)


def _in_year(fit: Fit, quantity: str, year: int) -> Interval | None:
    years = fit.years.tolist()
    if quantity in fit.trajectories and year in years:
        ours = Interval(*fit.trajectories[quantity][:, years.index(year)].tolist())
    elif quantity in fit.estimates and (quantity == "msy" or year == years[-1]):
        ours = fit.estimates[quantity]
    else:
        return None
    return ours if np.isfinite(ours.estimate) else None
