"""A stock's evaluation as tables: how each procedure did, which to use, and what more data would gain."""

from collections.abc import Iterator, Mapping
from itertools import combinations

import numpy as np

from donghai.advice.advice_settings import CURRENT_ADVICE, TUNED, YARDSTICKS, StockSettings
from donghai.advice.caps import Strategy
from donghai.advice.catch_advice import Advice, advise, assumes_default_depletion, by_procedure, lowest
from donghai.advice.evaluation.common_limits import common_limit_rows
from donghai.advice.evaluation.measures import mean_and_se
from donghai.advice.evaluation.operating_models import World
from donghai.advice.evaluation.trials import TODAY, Scored, Trials
from donghai.advice.readings import readings
from donghai.advice.records import records_of
from donghai.advice.standing import Standing, standing_of
from donghai.assess.base_case import choose_base_case
from donghai.assess.fitting import Fitting
from donghai.core.errors import CannotFit, Log
from donghai.core.fit import Interval
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.populations.age_structured import AgeStructured
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.production import Production

STRUCTURES = {Production: "production", AgeStructured: "ages", AssessedAges: "assessment"}
BAND = (0.5, 0.1, 0.9)
FIXED_PRIORS = say(
    "In the simulations the harvest rule keeps today's priors. A real run makes its default priors anew, takes a lower "
    "catch for a smaller stock, and so would advise less."
)
SUSPECT = say(
    "The last catch is suspect, and today's catch and effort are measured by it. Check it before you adopt a procedure."
)


def evaluate(fitting: Fitting, settings: StockSettings, evidence: str, own: Mapping[str, Strategy] = {}) -> Tables:
    """`own` holds procedures that were passed from Python."""
    log, chosen = Log(), settings.strategies
    stated = ("replicates", "years", "risk_limit", "low_biomass", "data_lag")
    row: Row = {name: getattr(chosen, name) for name in stated}
    try:
        tables, outcome = _tables(fitting, settings, standing_of(fitting, evidence), own, log)
    except CannotFit as reason:
        tables, outcome = {}, {"outcome": "not_evaluated", "note": reason.reason}
        log.warn(say("No procedure was tested. {reason}", reason=reason.reason))
    issues = [{"severity": one.severity, "message": one.message, "location": "evaluate"} for one in log.issues]
    return tables | {"recommendations": [row | outcome], "issues": issues}


def _tables(
    fitting: Fitting, settings: StockSettings, standing: Standing, own: Mapping[str, Strategy], log: Log
) -> tuple[Tables, Row]:
    method, why_not = choose_base_case(fitting)
    if not method:
        raise CannotFit(why_not)
    records = records_of(fitting, method)
    if not (records and records.assess() and (advice := advise(fitting, method, settings, standing))):
        raise CannotFit(say("The base case gives no population to simulate."))
    trials = Trials(World(fitting, method, records, settings, log), log)
    scored, limit = list(trials.score_all(advice.strategy, own)), settings.strategies.risk_limit
    usable = [one for one in scored if one.candidate.name not in YARDSTICKS]
    on_catch = [one for one in usable if one.candidate.strategy.procedure.limits == "catch"]
    best, best_on_catch = _best(usable, limit), _best(on_catch, limit)
    shown = best or min((one for one in usable if not one.candidate.new_data), key=lambda one: one.worst_risk)

    unused = settings.advice.model_copy(update={"since": None, "last_advice": None})
    afresh = settings.model_copy(update={"advice": unused})

    if "index" not in trials.world.has and assumes_default_depletion(fitting, method):
        log.note(FIXED_PRIORS)
    ways = readings(fitting, method)

    def first_advice(one: Scored) -> Advice | None:
        name, _, strategy, new_data = one.candidate
        if name == CURRENT_ADVICE or name in YARDSTICKS or new_data:
            return advice if name == CURRENT_ADVICE else None
        return lowest([by_procedure(name, strategy, way.records, afresh, standing) for way in ways])

    drawn = {*YARDSTICKS, *TODAY, CURRENT_ADVICE, shown.candidate.name}
    tables = {
        "strategies": [row for one in scored for row in _measure_rows(one)],
        "procedures": [_procedure_row(one, limit, first_advice(one)) for one in scored],
        "operating_models": list(_model_rows(trials, log)),
        "data_gains": [*_gain_rows(usable, limit, "any"), *_gain_rows(on_catch, limit, "catch")],
        "common_limits": list(common_limit_rows(trials)),
        "futures": [row for one in scored if one.candidate.name in drawn for row in _future_rows(one, trials)],
    }
    outcome = {"outcome": "recommended" if best else "none_safe", "procedure": shown.candidate.name}
    outcome["catch_procedure"] = best_on_catch.candidate.name if best_on_catch else ""
    if fitting.with_usual_catch:
        outcome["note"] = SUSPECT
        log.warn(SUSPECT)
    return tables, outcome | {"year": trials.first_year, "last_catch_t": records.catch[-1]}


def _best(scored: list[Scored], limit: float, new_data: frozenset[str] = frozenset()) -> Scored | None:
    safe = [one for one in scored if one.candidate.new_data <= new_data and one.worst_risk <= limit]
    return max(safe, key=lambda one: one.yields.mean(), default=None)


def _measure_rows(one: Scored) -> Iterator[Row]:
    for model, measures in one.measures.items():
        for measure, values in measures.items():
            row: Row = {"operating_model": model, "procedure": one.candidate.name, "measure": measure}
            yield row | dict(zip(("estimate", "se"), mean_and_se(values), strict=True))


def _procedure_row(one: Scored, limit: float, advice: Advice | None) -> Row:
    name, rule, strategy, new_data = one.candidate
    row: Row = {"procedure": name, "rule": rule, "parameter": strategy.procedure.parameter}
    row |= {"tuned": name.endswith(TUNED), "new_data": "+".join(sorted(new_data)), "limits": strategy.procedure.limits}
    row |= {"safe": one.worst_risk <= limit, "worst_risk": one.worst_risk, "worst_model": one.worst_model}
    row |= {"yield_t": one.yields.mean(), "description": strategy.description}
    return row | ({"advice_t": advice.catch_t, "effort": advice.effort} if advice else {})


def _model_rows(trials: Trials, log: Log) -> Iterator[Row]:
    for name, pair in trials.scoring.items():
        if not pair:
            log.warn(say("The operating model {name} is left out, as most of its draws are impossible.", name=name))
            yield {"operating_model": name, "replicates": 0}
            continue
        start = pair[1]
        row: Row = {"operating_model": name, "replicates": len(start.f_fmsy), "unconditioned": start.unconditioned}
        row |= {"structure": STRUCTURES[type(start.population)], "safe_effort": trials.safe_effort(name)}
        status = Interval.of(start.last_year.biomass / start.last_year.bmsy)
        yield row | dict(zip(("b_bmsy", "lower", "upper"), status, strict=True)) | {"f_fmsy": np.median(start.f_fmsy)}


def _gain_rows(scored: list[Scored], limit: float, limits: str) -> Iterator[Row]:
    """The best safe procedure with new data, beside the best without, on the same replicates."""
    tested, today = sorted({need for one in scored for need in one.candidate.new_data}), _best(scored, limit)
    for data in (*combinations(tested, 1), *combinations(tested, 2)):
        row: Row = {"new_data": "+".join(data), "limits": limits}
        if best := _best(scored, limit, frozenset(data)):
            row |= {"procedure": best.candidate.name, "yield_t": best.yields.mean()}
            if today:
                row |= dict(zip(("gain_t", "se"), mean_and_se(best.yields - today.yields), strict=True))
        yield row


def _future_rows(one: Scored, trials: Trials) -> Iterator[Row]:
    b_bmsy, catch = one.reference.b_bmsy[:-1], one.reference.catch_t
    columns = dict(zip(("b_bmsy", "b_lower", "b_upper"), np.quantile(b_bmsy, BAND, axis=1), strict=True))
    columns |= dict(zip(("catch_t", "catch_lower", "catch_upper"), np.quantile(catch, BAND, axis=1), strict=True))
    columns |= {"mean_catch_t": catch.mean(axis=1), "p_low": (b_bmsy < trials.chosen.low_biomass).mean(axis=1)}
    for t in range(len(catch)):
        row = {"procedure": one.candidate.name, "year": trials.first_year + t}
        yield row | {name: values[t] for name, values in columns.items()}
