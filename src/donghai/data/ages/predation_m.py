"""Natural mortality from MSVPA, in place of that in a prey's data."""

from dataclasses import replace

import numpy as np

from donghai.core.ages import Ages
from donghai.core.errors import Log
from donghai.core.settings.at_age import AtAgeSettings
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.core.years import spans


def with_predation(ages: Ages, rows: list[Row], settings: AtAgeSettings, log: Log) -> Ages:
    """From the stock's rows of `predation`. A year that they lack takes the nearest."""
    if settings.m:
        log.warn(say("`at_age.m` overrules the M from MSVPA."))
        return ages
    log.warn(say("M by age and year comes from MSVPA. The intervals leave out its uncertainty."))
    if carried := sorted(set(ages.years.tolist()) - {row["year"] for row in rows if row["estimated"]}):
        log.note(say("MSVPA does not cover {years}, which take the M of the nearest year.", years=spans(carried)))
    m = np.array([row["m1"] + row["m2"] for row in rows]).reshape(-1, len(ages.ages))
    return replace(ages, m=m[np.clip(ages.years - rows[0]["year"], 0, len(m) - 1)])
