"""The procedures by name, as a stock's settings make them."""

from collections.abc import Callable
from dataclasses import fields, replace

from donghai.advice.advice_settings import ProcedureSettings, StockSettings
from donghai.advice.caps import Caps, Strategy
from donghai.advice.procedure import Procedure
from donghai.advice.rules import catch_rules, effort_rules, ices_rules, index_rules
from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.populations.mortality import natural_mortality


def _dcac(settings: StockSettings) -> Procedure:
    mortality = natural_mortality(settings)
    return catch_rules.DepletionCorrected(m=mortality.median if mortality else float("nan"))


def _rfb(settings: StockSettings) -> Procedure:
    return ices_rules.Rfb(0.95 if (settings.life.growth_k or 1) < ices_rules.SLOW_K else 0.9)


RULES: dict[str, Callable[[StockSettings], Procedure]] = {
    "current_catch": lambda _: catch_rules.CurrentCatch(),
    "constant_catch": lambda _: catch_rules.ConstantCatch(),
    "average_catch": lambda _: catch_rules.AverageCatch(),
    "dcac_40": _dcac,
    "current_effort": lambda _: effort_rules.CurrentEffort(),
    "effort_limit": lambda _: effort_rules.EffortLimit(),
    "closed_season": lambda settings: effort_rules.ClosedSeason(season=settings.advice.season),
    "effort_by_index": lambda _: effort_rules.EffortByIndex(),
    "effort_by_length": lambda _: effort_rules.EffortByLength(),
    "islope": lambda _: index_rules.IndexSlope(),
    "itarget": lambda _: index_rules.IndexTarget(),
    "two_over_three": lambda _: ices_rules.TwoOverThree(),
    "rb": lambda _: ices_rules.Rb(),
    "rfb": _rfb,
    "chr": lambda _: ices_rules.Chr(),
    "harvest_rate": lambda _: ices_rules.HarvestRate(),
    "harvest_rule": lambda settings: HarvestRule(settings.advice.f_target, settings.advice, settings.seed),
}


def named(name: str, settings: StockSettings) -> Strategy:
    """One of our rules, or one of the user's procedures."""
    own = settings.advice.procedures.get(name) or ProcedureSettings.model_validate({"rule": name})
    procedure = RULES[own.rule](settings)
    given = {field.name: value for field in fields(procedure) if (value := getattr(own, field.name, None)) is not None}
    return Strategy(replace(procedure, **given), Caps(own.max_increase, own.max_decrease))
