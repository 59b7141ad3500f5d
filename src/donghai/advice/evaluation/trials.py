"""Put each procedure that a stock could use through its operating models."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from donghai.advice.advice_settings import CURRENT_ADVICE, TUNED, WITH_SURVEY, YARDSTICKS
from donghai.advice.caps import Strategy
from donghai.advice.evaluation.closed_loop import Future, OperatingModel
from donghai.advice.evaluation.measures import RISK, YIELD, measures, risk
from donghai.advice.evaluation.operating_models import REFERENCE, World
from donghai.advice.evaluation.tuning import too_risky, tuned
from donghai.advice.records import NEEDS
from donghai.advice.rules.catalogue import named
from donghai.advice.rules.effort_rules import EffortLimit, TrueF
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say, sentences
from donghai.populations.age_structured import AgeStructured

TODAY = ("current_catch", "current_effort")
COLLECTABLE = frozenset({"index", "lengths"})


class Candidate(NamedTuple):
    name: str
    rule: str  # as `advice.procedure` would name it
    strategy: Strategy
    new_data: frozenset[str] = frozenset()  # that would have to be collected from now on


@dataclass(frozen=True)
class Scored:
    candidate: Candidate
    measures: dict[str, dict[str, Floats]]  # by operating model
    reference: Future

    @cached_property
    def worst_model(self) -> str:
        return max(self.measures, key=lambda model: self.measures[model][RISK].mean())

    @property
    def worst_risk(self) -> float:
        return float(self.measures[self.worst_model][RISK].mean())

    @property
    def yields(self) -> Floats:
        return self.measures[REFERENCE][YIELD]


class Trials:
    """A procedure is tuned on one batch of replicates, and scored on another."""

    def __init__(self, world: World, log: Log) -> None:
        self.world, self.log, self.chosen = world, log, world.settings.strategies
        self.scoring = world.models("scoring")
        self._batches = {"scoring": self.scoring, "tuning": world.models("tuning") if self.chosen.tune else {}}
        self.first_year, lag = int(world.past.years[-1]) + 1, self.chosen.data_lag
        possible, given = range(lag - 1, self.chosen.years), self.chosen.decision_years
        self.decisions = (
            [t for t in possible if self.first_year + t in given] if given else possible[:: self.chosen.interval]
        )
        if given and len(self.decisions) < len(set(given)):
            first, last = self.first_year + possible[0], self.first_year + possible[-1]
            log.warn(say("Decision years outside {first}–{last} are left out.", first=first, last=last))
        if not self.decisions:
            raise CannotFit(say("No decision year falls in the simulated years."))

    def score_all(self, current: Strategy, own: Mapping[str, Strategy]) -> Iterator[Scored]:
        for name, f in YARDSTICKS.items():
            yield self.score(Candidate(name, name, Strategy(TrueF(f))))
        for candidate in (Candidate(CURRENT_ADVICE, CURRENT_ADVICE, current), *self._candidates()):
            tunable = self.chosen.tune and candidate.strategy.procedure.levels and candidate.name != CURRENT_ADVICE
            if not (tunable and candidate.new_data):
                yield self.score(candidate)
            if tunable:
                yield self.score(self._tuned(candidate))
        for name, strategy in own.items():
            yield self.score(Candidate(name, name, strategy))

    def _candidates(self) -> Iterator[Candidate]:
        settings, has = self.world.settings, self.world.has
        wanted = settings.advice.names if self.chosen.procedures is None else self.chosen.procedures
        for name in dict.fromkeys([*TODAY, *wanted]):
            strategy = named(name, settings)
            needs = strategy.procedure.needs
            reasons = [NEEDS[need] for need in sorted(needs - has - COLLECTABLE)]
            if "lengths" in needs and not self.world.has_lengths:
                reasons.append(say("It needs an operating model with lengths, built from growth and M."))
            if reasons:
                self.log.note(sentences(say("The procedure {name} was not tested.", name=name), *reasons))
                continue
            yield Candidate(name, name, strategy, needs - has)
            if "assessment" in needs and "index" not in has:
                yield Candidate(name + WITH_SURVEY, name, strategy, frozenset({"index"}))

    def _models(self, candidate: Candidate, batch: str) -> dict[str, OperatingModel]:
        """A production model has no lengths, so it cannot test a procedure that needs them."""
        by_length = "lengths" in candidate.strategy.procedure.needs and self.world.has_lengths
        return {
            name: self.world.observing(pair[0], self.world.has | candidate.new_data)
            for name, pair in self._batches[batch].items()
            if pair and (isinstance(pair[0].population, AgeStructured) or not by_length)
        }

    def _run(self, model: OperatingModel, strategy: Strategy) -> Future:
        return Future(model, strategy, self.decisions, self.chosen.data_lag).run()

    def _tuned(self, candidate: Candidate) -> Candidate:
        models, strategy = self._models(candidate, "tuning"), candidate.strategy

        def trial(model: str, level: float) -> tuple[Floats, Floats]:
            future = self._run(models[model], strategy.at(level))
            return risk(future, self.chosen.low_biomass), future.catch_t

        level = tuned(strategy.procedure.levels, list(models), trial, self.chosen.risk_limit)
        return candidate._replace(name=candidate.name + TUNED, strategy=strategy.at(level))

    def safe_effort(self, name: str) -> float | None:
        """The most effort that tuning would pass if this model alone counted; 0 if none. None without tuning."""
        if not (pair := self._batches["tuning"].get(name)):
            return None
        model = self.world.observing(pair[0], set())

        def is_risky(effort: float) -> bool:
            future = self._run(model, Strategy(EffortLimit(effort)))
            return too_risky(risk(future, self.chosen.low_biomass), self.chosen.risk_limit)

        return (0.0, *EffortLimit.levels)[bisect_left(EffortLimit.levels, True, key=is_risky)]

    def score(self, candidate: Candidate) -> Scored:
        futures = {
            name: self._run(model, candidate.strategy) for name, model in self._models(candidate, "scoring").items()
        }
        scores = {name: measures(one, self.chosen.low_biomass, self.world.last_catch) for name, one in futures.items()}
        return Scored(candidate, scores, futures[REFERENCE])
