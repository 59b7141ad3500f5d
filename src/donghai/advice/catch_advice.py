"""The real stock's advice: what its procedure gives, and what a manager must know of that."""

from collections.abc import Iterator

from donghai.advice.advice_settings import StockSettings
from donghai.advice.harvest_rule import HarvestRule
from donghai.advice.outlook import outlook
from donghai.advice.procedure import records_of
from donghai.advice.projection import project
from donghai.assess.fitting import Fitting
from donghai.assess.series import OBSERVED
from donghai.core.fit import Interval
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences


def advise(fitting: Fitting, method: str, settings: StockSettings) -> Interval | None:
    return _by_rule(_least_hopeful(fitting, method, settings), method, settings)


def _by_rule(fitting: Fitting, method: str, settings: StockSettings) -> Interval | None:
    return HarvestRule(settings.advice).advise(records_of(fitting, method), settings.seed)


def _least_hopeful(fitting: Fitting, method: str, settings: StockSettings) -> Fitting:
    """A suspect last catch may lower the advice, but never raise it."""
    usual = fitting.with_usual_catch
    if not (usual and usual.fit(method)):
        return fitting
    return min((fitting, usual), key=lambda one: _by_rule(one, method, settings) or ())


def advice_tables(base: Fitting, method: str, settings: StockSettings, grid: list[Row], evidence: str) -> Tables:
    source = _least_hopeful(base, method, settings)
    (data, population), advised = records_of(source, method), _by_rule(source, method, settings)
    if not (advised and population and data.catch and (recorded := records_of(base, method).data.catch)):
        note = say("This method cannot project the stock, so it gives no advice.")
        return {"advice": [{"evidence": evidence, "note": note}]}
    across = [row["estimate"] for row in grid if row.get("quantity") == "advice"]
    implied = project(population, data.catch.tonnes[-1], 1, settings.seed, catch_t=advised.estimate).f_fmsy
    row: Row = {"year": int(recorded.years[-1]) + 1, "last_catch_t": recorded.tonnes[-1], "evidence": evidence}
    row |= dict(zip(("catch_t", "lower", "upper"), advised, strict=True))
    row |= dict(zip(("f_fmsy", "f_lower", "f_upper"), Interval.of(implied), strict=True))
    row |= {"grid_lower": min(across, default=None), "grid_upper": max(across, default=None)}
    row |= {"rule": HarvestRule(settings.advice).description}
    row["note"] = sentences(*_notes(row, recorded.basis[-1], replaced=source is not base))
    return {"advice": [row]} | outlook(population, data.catch, settings.advice, settings.seed)


def _notes(advice: Row, basis: str, replaced: bool) -> Iterator[str]:
    if advice["evidence"] == "conflicting":
        yield say("The evidence is conflicting: resolve that before setting a limit from this.")
    elif advice["evidence"] == "prior_driven" and advice["catch_t"] > advice["last_catch_t"]:
        yield say("This is more than the last catch, but rests on assumptions: do not raise the catch on it alone.")
    if advice["catch_t"] == 0:
        yield say("The stock is below the limit, so the rule closes the fishery.")
    if replaced:
        yield say("The suspect last catch would raise the advice, so the mean of the three years before stands for it.")
    if basis not in OBSERVED:
        yield say("The last year's catch is itself an estimate.")
