"""Effort limits and closed seasons that are the same for every stock, so that their results can be added up."""

from collections.abc import Iterator

from donghai.advice.caps import Strategy
from donghai.advice.evaluation.measures import RISK, mean_and_se
from donghai.advice.evaluation.operating_models import REFERENCE
from donghai.advice.evaluation.trials import Candidate, Trials
from donghai.advice.procedure import Procedure
from donghai.advice.rules.effort_rules import ClosedSeason, EffortLimit
from donghai.core.tables import Row

EFFORTS = (1.0, 0.8, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0.0)  # in units of today's
ADDED_MONTHS = (1.0, 2.0, 3.0)


def common_limit_rows(trials: Trials) -> Iterator[Row]:
    """One stock under each of them."""
    world = trials.world
    limits: list[tuple[str, Procedure]] = [("effort_limit", EffortLimit(effort)) for effort in EFFORTS]
    if "season" in world.has:
        limits += [("closed_season", ClosedSeason(months, world.settings.advice.season)) for months in ADDED_MONTHS]
    for rule, procedure in limits:
        scored = trials.score(Candidate(rule, rule, Strategy(procedure)))
        row: Row = {"rule": rule, "parameter": procedure.parameter, "effort": float(procedure.advise(world.past))}
        row |= dict(zip(("yield_t", "se"), mean_and_se(scored.yields), strict=True))
        reference = scored.measures[REFERENCE]
        row |= {name: reference[name].mean() for name in ("yield_short_t", "yield_long_t")}
        row |= {"risk": reference[RISK].mean(), "worst_risk": scored.worst_risk, "worst_model": scored.worst_model}
        yield row | {"safe": scored.worst_risk <= trials.chosen.risk_limit}
