"""The analyses of every run, in one pass over the stocks: regional trends, the mixed fishery and the indicators."""

from collections.abc import Iterable, Iterator

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.assess.fitting import Fitting
from donghai.core.tables import Row, Tables, combine
from donghai.core.text import say
from donghai.ecosystem.catch_indicators import FEWEST_STOCKS, Landings, indicator_tables, landings
from donghai.ecosystem.ecosystem_settings import EcosystemSettings
from donghai.ecosystem.mixed.caught import Caught, caught, landed
from donghai.ecosystem.mixed.fcube import Landed, fcube_tables
from donghai.ecosystem.mixed.fleet_limits import fleet_limit_tables
from donghai.ecosystem.mixed.shared_effort import JointDraws, shared_effort_tables
from donghai.ecosystem.region import region_tables

STALE_YEARS = 10  # a stock whose data end more than this before the others' says nothing of today's effort
TURNED_OFF = say("It is turned off by `ecosystem.mixed_fishery`.")


def whole_sea_tables(
    stocks: Iterable[tuple[Tables, Fitting]], settings: EcosystemSettings, advice: AdviceSettings, seed: int
) -> Tables:
    catches: list[Landings] = []
    fished: dict[str, Caught | None] = {}
    sampled: dict[str, Landed | None] = {}
    evaluated: list[Row] = []

    def gathering() -> Iterator[Tables]:
        for tables, fitting in stocks:
            catches.append(landings(tables))
            fished[catches[-1].stock] = caught(tables, fitting)
            if tables["raised"]:
                sampled[catches[-1].stock] = landed(tables, fitting)
            evaluated.extend(tables.get("common_limits", ()))
            yield tables

    region = region_tables(gathering(), seed)
    if len(catches) < FEWEST_STOCKS:
        return region
    mixed = [_left_out("shared_effort", TURNED_OFF), _left_out("fleets", TURNED_OFF)]
    if settings.mixed_fishery:
        mixed = [_shared_effort(fished, settings, advice, seed), _fleets(sampled, settings)]
        mixed.append(_fleet_limits(evaluated, fished, settings))
    return combine(region, *mixed, indicator_tables(catches, settings.base_year))


def _left_out(analysis: str, note: str) -> Tables:
    return {"analyses": [{"analysis": analysis, "ran": False, "note": note}]}


def _ran(analysis: str, without: Iterable[str], message: str) -> Tables:
    return {"analyses": [{"analysis": analysis, "ran": True}]} | _noted(without, message)


def _noted(stocks: Iterable[str], message: str) -> Tables:
    return {"issues": [{"severity": "info", "stock": stock, "message": message} for stock in stocks]}


def _shared_effort(
    fished: dict[str, Caught | None], settings: EcosystemSettings, advice: AdviceSettings, seed: int
) -> Tables:
    newest = max((one.year for one in fished.values() if one), default=0)
    stocks = {name: one for name, one in fished.items() if one and one.year >= newest - STALE_YEARS}
    if len(stocks) < FEWEST_STOCKS:
        return _left_out(
            "shared_effort",
            say("It needs two stocks with a recent catch, and a calibrated status or a full assessment."),
        )
    rule = HarvestRule(advice.f_target, advice).f_fmsy
    message = say("The shared effort leaves this stock out: it has no recent catch, or no calibrated status.")
    return combine(
        shared_effort_tables(JointDraws(list(stocks.values()), seed), rule, settings.not_binding),
        _ran("shared_effort", (name for name in fished if name not in stocks), message),
    )


def _fleets(sampled: dict[str, Landed | None], settings: EcosystemSettings) -> Tables:
    stocks = list(filter(None, sampled.values()))
    if len(sampled) < FEWEST_STOCKS:
        return _left_out("fleets", say("It needs port samples of at least two stocks, raised to the fleet by gear."))
    if len(stocks) < FEWEST_STOCKS:
        note = say("It needs catch advice and a fully raised year for two sampled stocks. A quick run gives no advice.")
        return _left_out("fleets", note)
    message = say("The fleets' scenarios leave this stock out: it has no advice, last catch or fully raised year.")
    return combine(
        fcube_tables(stocks, settings.not_binding, settings.prices),
        _ran("fleets", (name for name, one in sampled.items() if not one), message),
    )


def _fleet_limits(rows: list[Row], stocks: Iterable[str], settings: EcosystemSettings) -> Tables:
    if len(evaluated := {row["stock"] for row in rows}) < FEWEST_STOCKS:
        return {}
    message = say("This stock was not evaluated, so a limit that is safe for the whole fleet may not be safe for it.")
    return combine(
        fleet_limit_tables(rows, settings.not_binding),
        _noted((name for name in stocks if name not in evaluated), message),
    )
