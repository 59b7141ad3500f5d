"""The real stock's advice: what its procedure gives, capped, and what a manager must know of that."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from donghai.advice.advice_settings import DEFAULT, StockSettings
from donghai.advice.caps import Strategy, capped, default_caps
from donghai.advice.outlook import most_cautious, outlook
from donghai.advice.procedure import Records
from donghai.advice.projection import biomass_change, project
from donghai.advice.readings import Reading, readings
from donghai.advice.records import NEEDS, needs_met, until
from donghai.advice.rules.catalogue import named
from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.advice.standing import Standing
from donghai.assess.fitting import Fitting
from donghai.assess.series import OBSERVED
from donghai.core.fit import Fit, Interval
from donghai.core.stock import Catch
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences
from donghai.populations.production import Production

DEFAULT_RULE = "harvest_rule"
SUSPECT_REPLACED = say(
    "The suspect last catch would raise the advice, so the mean of the three years before stands for it."
)
SUSPECT_KEPT = say("The last catch is suspect. If it is wrong, the advice may be lower than it need be.")


class Advice(NamedTuple):
    catch_t: float
    uncapped: Interval
    note: str
    records: Records  # that it follows from
    procedure: str
    description: str  # of the uncapped figure
    strategy: Strategy  # as the closed loop would carry it on
    effort: float | None = None  # if that is what the procedure limits


def advise(fitting: Fitting, method: str, settings: StockSettings, standing: Standing) -> Advice | None:
    ways = readings(fitting, method, settings.advice.since)
    return lowest([_from_reading(way, method, settings, standing) for way in ways])


def lowest(by_reading: Sequence[Advice | None]) -> Advice | None:
    """Of the advice by each reading of the last catch."""
    if not (len(by_reading) == 2 and (recorded := by_reading[0]) and (usual := by_reading[1])):
        return next(iter(by_reading), None)
    lower, note = (recorded, SUSPECT_KEPT) if recorded.catch_t <= usual.catch_t else (usual, SUSPECT_REPLACED)
    return lower._replace(uncapped=min(recorded.uncapped, usual.uncapped), note=sentences(lower.note, note))


def _from_reading(reading: Reading, method: str, settings: StockSettings, standing: Standing) -> Advice | None:
    (fitting, records), chosen, why_not = reading, settings.advice, ""
    if chosen.procedure != DEFAULT:
        strategy = named(chosen.procedure, settings)
        strategy = strategy if chosen.parameter is None else strategy.at(chosen.parameter)
        lacking = sorted(strategy.procedure.needs - {*needs_met(records, settings)})
        if not lacking and (advice := by_procedure(chosen.procedure, strategy, records, settings, standing)):
            return advice
        why_not = sentences(
            say("The procedure {name} gives no figure here, so the default stands in.", name=chosen.procedure),
            *(NEEDS[need] for need in lacking),
        )
    advice = _by_default(fitting, method, records, settings, standing)
    return advice and advice._replace(note=sentences(why_not, advice.note))


def by_procedure(
    name: str, strategy: Strategy, records: Records, settings: StockSettings, standing: Standing
) -> Advice | None:
    """A chosen procedure has caps of its own. Of the default ones, only that against a rise on weak evidence holds."""
    chosen, records = settings.advice, replace(records, memory={})
    if chosen.since and chosen.since < records.years[-1]:
        first = strategy.advise(until(records, max(chosen.since, records.years[0])))  # fixes its reference values
        records = replace(records, last_advice=first if strategy.procedure.limits == "effort" else records.recent_catch)
    if chosen.last_advice is not None:
        records = replace(records, last_advice=np.array(chosen.last_advice))
    if np.isnan(limit := float(strategy.advise(records))):
        return None
    effort = limit if strategy.procedure.limits == "effort" else None
    wanted = limit if effort is None else _catch_at(effort / (float(records.advice_or(1)) or 1), records, settings.seed)
    catch_t, why = wanted, ""
    if wanted > records.recent_catch and standing.evidence != "data_informed":
        catch_t, why = capped(wanted, records, standing, chosen)
        effort = effort and effort * catch_t / wanted
    if effort is not None:
        why = sentences(why, say("The limit is on effort; the catch is what that effort is expected to take."))
    return Advice(catch_t, Interval(wanted), why, records, name, strategy.description, strategy, effort)


def _catch_at(effort: float, records: Records, seed: int) -> float:
    """Next year's, at this multiple of the last year's effort."""
    if not (population := records.assess()):
        return effort * float(records.recent_catch)
    last_catch = float(records.catch[-1])
    return effort * last_catch * biomass_change(population, last_catch, seed)


def _by_default(
    fitting: Fitting, method: str, records: Records, settings: StockSettings, standing: Standing
) -> Advice | None:
    chosen, notes = settings.advice, []
    rule = uncapped_rule = HarvestRule(chosen.f_target, chosen, settings.seed)
    if (catches := rule.catches(records)) is None:
        return None
    uncapped = Interval(*np.percentile(catches, [chosen.percentile, 2.5, 97.5]).tolist())
    if chosen.caps and assumes_default_depletion(fitting, method):
        rule = replace(rule, settings=chosen.model_copy(update={"b_limit": 0}))
        if uncapped.estimate == 0:
            message = say(
                "The rule would close the fishery, but only on a default prior, so it sets no limit of biomass here."
            )
            notes.append(message)
    if chosen.caps and chosen.index_buffer < 1 and _is_production_model_of_index(fitting.fits[method]):
        rule = replace(rule, parameter=chosen.index_buffer * chosen.f_target)
        message = say(
            "On real stocks, such fits to an index often allowed too much, so the advice takes {share:.0%} of the "
            "rule's F.",
            share=chosen.index_buffer,
        )
        notes.append(message)
    catch_t, why = capped(float(rule.advise(records)), records, standing, chosen)
    strategy = Strategy(rule, from_recent_catch=default_caps(standing, chosen))
    note = sentences(*notes, why)
    return Advice(catch_t, uncapped, note, records, DEFAULT_RULE, uncapped_rule.description, strategy)


def _is_production_model_of_index(fit: Fit) -> bool:
    return bool(fit.index_fits and fit.draws and isinstance(fit.draws.population, Production))


def assumes_default_depletion(fitting: Fitting, method: str) -> bool:
    priors = fitting.priors_of(method)
    return bool(priors and priors.end.lower and not priors.end.given)


def advice_tables(base: Fitting, method: str, settings: StockSettings, grid: list[Row], standing: Standing) -> Tables:
    if not ((advice := advise(base, method, settings, standing)) and (catch := base.data.catch)):
        return {"advice": [{"evidence": standing.evidence, "note": NEEDS["assessment"]}]}
    records, across = advice.records, [row["estimate"] for row in grid if row.get("quantity") == "advice"]
    row: Row = {"year": int(catch.years[-1]) + 1, "catch_t": advice.catch_t, "evidence": standing.evidence}
    row["last_catch_t"] = catch.tonnes[-1] / base.settings.series.catch_factor
    row |= dict(zip(("uncapped_t", "lower", "upper"), advice.uncapped, strict=True))
    row |= {"grid_lower": min(across, default=None), "grid_upper": max(across, default=None)}
    row |= {"recent_catch_t": float(records.recent_catch), "effort": advice.effort, "procedure": advice.procedure}
    row["rule"] = advice.description
    row["note"] = sentences(advice.note, *_cautions(row, catch.basis[-1]))
    ways = [way.records for way in readings(base, method)]
    stocks = [(population, way) for way in ways if (population := way.assess())]
    if not stocks:
        return {"advice": [row]}
    futures = (project(stock, way.catch[-1], 1, settings.seed, catch_t=advice.catch_t) for stock, way in stocks)
    row |= dict(zip(("f_fmsy", "f_lower", "f_upper"), max(Interval.of(one.f_fmsy) for one in futures), strict=True))
    unit = max(float(way.catch[-1]) for way in ways)
    outlooks = [
        outlook(stock, Catch(way.years, way.catch, catch.basis), settings.advice, settings.seed, unit)
        for stock, way in stocks
    ]
    return {"advice": [row]} | reduce(most_cautious, outlooks)


def _cautions(advice: Row, basis: str) -> Iterator[str]:
    if advice["evidence"] == "conflicting":
        yield say("The evidence is conflicting: resolve that before setting a limit from this.")
    elif advice["evidence"] == "prior_driven" and advice["catch_t"] > advice["last_catch_t"]:
        yield say("This is more than the last catch, but rests on assumptions: do not raise the catch on it alone.")
    if advice["catch_t"] == advice["uncapped_t"] == 0 and advice["procedure"] == DEFAULT_RULE:
        yield say("The stock is below the limit, so the rule closes the fishery.")
    if basis not in OBSERVED:
        yield say("The last year's catch is itself an estimate.")
