"""Methods that need catch at age, and what their declarations share."""

import numpy as np

from donghai.core.quantities import Quantity
from donghai.core.text import say
from donghai.methods.method import AGES, Need
from donghai.populations.mortality import natural_mortality

MOST_YEARS_BEHIND = 3

BIOLOGY = Need(
    lambda data, _: all(np.isfinite(one).all() for one in (data.ages.weight, data.ages.maturity)) if data.ages else 0,
    say("It needs weight and maturity at age."),
)
# Before the data are prepared, M may still come from the settings.
M_AT_AGE = Need(
    lambda data, settings: (data.ages and (data.ages.m > 0).all()) or settings.at_age.m or natural_mortality(settings),
    say("It needs natural mortality above zero: in the data at age, in `at_age.m`, or from the life history."),
)
SURVEY = Need(
    lambda data, _: data.ages and (data.ages.surveys or data.indices),
    say("It needs a survey or an index, beside the catch at age."),
)
NEEDS = (AGES, BIOLOGY, M_AT_AGE)
RECENT = Need(
    lambda data, _: (
        not (data.ages and data.catch) or data.catch.years[-1] - data.ages.catch_years[-1] <= MOST_YEARS_BEHIND
    ),
    say("The catch at age ends more than three years before the catch, so this is not the base case."),
)

QUANTITIES = {
    "ssb": Quantity("t", say("Spawning biomass, SSB"), say("SSB (t)")),
    "fbar": Quantity("1/year", say("Mean fishing mortality, Fbar")),
    "recruits": Quantity("thousands", say("Recruits")),
    "objective": Quantity("", say("Objective function")),
}
AXES = {
    "at_age.m_factor": say("Natural mortality, as a multiple"),
    "at_age.without": say("Survey left out"),
    "at_age.curve": say("Stock-recruit curve"),
    "at_age.proxy_spr": say("SPR of the proxy (%)"),
}
CHECKS = {
    "reference_points": say("Reference points"),
    "survey_influence": say("Leaving out a survey"),
    "mohn_rho_r": say("Retrospective bias in recruits"),
    "jitter": say("Other starting values"),
}
REQUIRED_CHECKS = ("convergence", "index_age", "interval_width", "runs_test", "mohn_rho_b")
