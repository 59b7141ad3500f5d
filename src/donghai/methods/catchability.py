"""The default range of an index's catchability q (Froese et al. 2017, as revised in 2019).

If catch C = F B and the index I = q B, then q = F I / C. The rule puts F between about a quarter of r and r.
"""

import math

from donghai.core.errors import Log
from donghai.core.priors import Prior, Priors, smooth_catch
from donghai.core.settings.given_priors import PriorSettings
from donghai.core.stock import Catch, Index
from donghai.core.text import say

ABSOLUTE_Q = (0.9, 1.1)
YEARS_BACK_FAST, YEARS_BACK_SLOW = 5, 10


def q_prior(index: Index, catch: Catch, priors: Priors, settings: PriorSettings, log: Log) -> Prior:
    """The user's range of q, or else the rule's, given the other priors."""
    if index.name in settings.q:
        return Prior(*settings.q[index.name], say("Given in the settings."), given=True)
    if index.absolute:
        return Prior(*ABSOLUTE_Q, say("The index is absolute biomass."))

    first, last = _reference_period(index, priors.r, settings.q_years, log)
    first, last = max(first, int(catch.years[0])), min(last, int(catch.years[-1]))
    level = float(index.values[(index.years >= first) & (index.years <= last)].mean())
    in_period = (catch.years >= first) & (catch.years <= last)
    if not catch.tonnes[in_period].any():
        origin = say("The index over the likely biomass, as {first}-{last} had no catch.", first=first, last=last)
        return Prior(level / (priors.k.upper * priors.end.upper), level / (priors.k.lower * priors.end.middle), origin)

    per_catch = level / float(smooth_catch(catch.tonnes, priors.bandwidth)[in_period].mean())
    if priors.end.middle >= 0.5:  # a stock that ends high has been fished half as hard
        per_catch /= 2
    origin = say("From r and the ratio of index to catch in {first}-{last}.", first=first, last=last)
    return Prior(per_catch * math.exp(priors.r.log_mean) / 2, per_catch * priors.r.upper, origin)


def _reference_period(index: Index, r: Prior, chosen: tuple[int, int] | None, log: Log) -> tuple[int, int]:
    if chosen:
        if ((index.years >= chosen[0]) & (index.years <= chosen[1])).any():
            return chosen
        log.warn(
            say(
                "The index {index} has no value in {first}-{last}, so the prior of q comes from its last years.",
                index=index.name,
                first=chosen[0],
                last=chosen[1],
            )
        )
    last = int(index.years.max())
    return last - (YEARS_BACK_FAST if r.middle >= 0.5 else YEARS_BACK_SLOW), last
