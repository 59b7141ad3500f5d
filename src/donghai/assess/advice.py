"""What may be caught: the harvest rule, the Kobe II matrix and the time to rebuild."""

from dataclasses import replace

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.assess.projection import project
from donghai.core.fit import Draws, Interval
from donghai.core.settings.trust import AdviceSettings
from donghai.core.stock import Catch
from donghai.core.tables import Tables
from donghai.core.text import say

REBUILDING_HORIZON = 50
ROUNDING = 1e-9  # fishing at exactly Fmsy is not overfishing


def as_recorded(fitting: Fitting, method: str) -> tuple[Draws, Catch] | None:
    """What projections start from, in recorded tonnes: a limit binds the catch that is recorded, not the true one."""
    draws, catch, factor = fitting.fits[method].draws, fitting.data.catch, fitting.settings.series.catch_factor
    if not (draws and catch):
        return None
    return replace(draws, k=draws.k / factor), replace(catch, tonnes=catch.tonnes / factor)


def rule_f(b_bmsy: float, rule: AdviceSettings) -> float:
    """The rule's F, in units of Fmsy."""
    if b_bmsy < rule.b_limit:
        return 0.0
    return rule.f_target * (b_bmsy / rule.b_trigger if b_bmsy < rule.b_trigger else 1.0)


def rule_text(rule: AdviceSettings) -> str:
    return say(
        "F is {f:g} Fmsy, less below {trigger:g} Bmsy and zero below {limit:g} Bmsy; the advice is percentile "
        "{percentile:g} of the catch at that F.",
        f=rule.f_target,
        trigger=rule.b_trigger,
        limit=rule.b_limit,
        percentile=rule.percentile,
    )


def advise(draws: Draws, catch: Catch, rule: AdviceSettings, seed: int) -> Interval:
    """The catch advised for the year after the data, and the 95% limits of the catch at the rule's F."""
    last_catch = float(catch.tonnes[-1])
    next_b = float(np.median(project(draws, last_catch, 1, seed).b_bmsy))
    catches = project(draws, last_catch, 1, seed, f_level=rule_f(next_b, rule)).catch_t
    return Interval(*np.percentile(catches, [rule.percentile, 2.5, 97.5]).tolist())


def outlook(draws: Draws, catch: Catch, settings: AdviceSettings, seed: int) -> Tables:
    last_catch, first = float(catch.tonnes[-1]), int(catch.years[-1]) + 1
    unit = last_catch or float(catch.tonnes.mean())
    policies = [("catch", level * unit, {"catch_t": level * unit}) for level in dict.fromkeys(settings.catch_levels)]
    policies += [("f", level, {"f_level": level}) for level in dict.fromkeys(settings.f_levels)]
    tables: Tables = {"projections": [], "rebuilding": []}
    for policy, level, fishing in policies:
        future = project(draws, last_catch, REBUILDING_HORIZON, seed, **fishing)
        enough, gentle = future.b_bmsy >= 1, future.f_fmsy <= 1 + ROUNDING
        label = {"policy": policy, "level": level}
        for t in range(settings.years):
            row = dict(zip(("b_bmsy", "lower", "upper"), Interval.of(future.b_bmsy[:, t]), strict=True))
            row |= {"year": first + t, "catch_t": np.median(future.catch_t[:, t])}
            row |= {"p_biomass": enough[:, t].mean(), "p_fishing": gentle[:, t].mean()}
            tables["projections"].append(label | row | {"p_green": (enough & gentle)[:, t].mean()})
        # From then on: a stock that only passes Bmsy on its way down has not been rebuilt.
        lasting = np.minimum.accumulate(enough.mean(axis=0)[::-1])[::-1]
        rebuilt = np.flatnonzero(lasting >= settings.rebuild_chance).tolist()
        tables["rebuilding"].append(label | ({"year": first + rebuilt[0], "years": rebuilt[0]} if rebuilt else {}))
    return tables
