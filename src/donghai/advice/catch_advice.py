"""The real stock's advice: what its procedure gives, capped, and what a manager must know of that."""

from collections.abc import Iterator
from typing import NamedTuple

from donghai.advice.advice_settings import StockSettings
from donghai.advice.caps import Standing, capped, recent_catch
from donghai.advice.harvest_rule import HarvestRule
from donghai.advice.outlook import outlook
from donghai.advice.procedure import Records, records_of
from donghai.advice.projection import project
from donghai.assess.fitting import Fitting
from donghai.assess.series import OBSERVED
from donghai.core.fit import Interval
from donghai.core.quantities import VERY_LIKELY
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences


class Advice(NamedTuple):
    catch_t: float
    uncapped: Interval
    note: str
    records: Records  # that it follows from


def standing_of(fitting: Fitting, evidence: str) -> Standing:
    p_overfished = fitting.calibrated and fitting.calibrated.estimates.get("p_overfished")
    return Standing(evidence, isinstance(p_overfished, Interval) and p_overfished.estimate >= VERY_LIKELY)


def advise(fitting: Fitting, method: str, settings: StockSettings, standing: Standing) -> Advice | None:
    """A suspect last catch may lower the advice, but never raise it."""
    advice, usual = _from_fit(fitting, method, settings, standing), fitting.with_usual_catch
    other = _from_fit(usual, method, settings, standing) if advice and usual and usual.fit(method) else None
    if not (advice and other):
        return advice
    uncapped = min(advice.uncapped, other.uncapped)
    if other.catch_t >= advice.catch_t:
        return advice._replace(uncapped=uncapped)
    note = say("The suspect last catch would raise the advice, so the mean of the three years before stands for it.")
    return other._replace(uncapped=uncapped, note=sentences(other.note, note))


def _from_fit(fitting: Fitting, method: str, settings: StockSettings, standing: Standing) -> Advice | None:
    records, rule = records_of(fitting, method), settings.advice
    if not ((uncapped := HarvestRule(rule).advise(records, settings.seed)) and records.data.catch):
        return None
    if not rule.caps:
        return Advice(uncapped.estimate, uncapped, "", records)
    wanted, spared = uncapped, ""
    if uncapped.estimate == 0 and _assumes_default_depletion(fitting, method):
        wanted = HarvestRule(rule.model_copy(update={"b_limit": 0})).advise(records, settings.seed) or uncapped
        spared = say(
            "The rule would close the fishery, but only on a default prior, so it sets no limit of biomass here."
        )
    catch_t, note = capped(wanted.estimate, recent_catch(records.data.catch.tonnes), standing, rule)
    return Advice(catch_t, uncapped, sentences(spared, note), records)


def _assumes_default_depletion(fitting: Fitting, method: str) -> bool:
    priors = fitting.priors_of(method)
    return bool(priors and priors.end.lower and not priors.end.given)


def advice_tables(base: Fitting, method: str, settings: StockSettings, grid: list[Row], standing: Standing) -> Tables:
    advice, recorded = advise(base, method, settings, standing), records_of(base, method).data.catch
    if not (advice and recorded and (population := advice.records.population) and (catch := advice.records.data.catch)):
        note = say("This method cannot project the stock, so it gives no advice.")
        return {"advice": [{"evidence": standing.evidence, "note": note}]}
    across = [row["estimate"] for row in grid if row.get("quantity") == "advice"]
    implied = project(population, catch.tonnes[-1], 1, settings.seed, catch_t=advice.catch_t).f_fmsy
    row: Row = {"year": int(recorded.years[-1]) + 1, "catch_t": advice.catch_t, "evidence": standing.evidence}
    row |= {"last_catch_t": recorded.tonnes[-1], "recent_catch_t": recent_catch(catch.tonnes)}
    row |= dict(zip(("uncapped_t", "lower", "upper"), advice.uncapped, strict=True))
    row |= dict(zip(("f_fmsy", "f_lower", "f_upper"), Interval.of(implied), strict=True))
    row |= {"grid_lower": min(across, default=None), "grid_upper": max(across, default=None)}
    row |= {"procedure": "harvest_rule", "rule": HarvestRule(settings.advice).description}
    row["note"] = sentences(advice.note, *_cautions(row, recorded.basis[-1]))
    return {"advice": [row]} | outlook(population, catch, settings.advice, settings.seed)


def _cautions(advice: Row, basis: str) -> Iterator[str]:
    if advice["evidence"] == "conflicting":
        yield say("The evidence is conflicting: resolve that before setting a limit from this.")
    elif advice["evidence"] == "prior_driven" and advice["catch_t"] > advice["last_catch_t"]:
        yield say("This is more than the last catch, but rests on assumptions: do not raise the catch on it alone.")
    if advice["catch_t"] == advice["uncapped_t"] == 0:
        yield say("The stock is below the limit, so the rule closes the fishery.")
    if basis not in OBSERVED:
        yield say("The last year's catch is itself an estimate.")
