"""The closed loop: observe, advise, implement, and step the stock, for all replicates at once."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from donghai.advice.caps import Strategy
from donghai.advice.procedure import Records
from donghai.core.arrays import Floats
from donghai.core.population import Population
from donghai.populations.age_structured import AgeStructured
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.production import Production

Simulated = Production | AgeStructured | AssessedAges
Assessment = Callable[[Floats, Floats], Population | None]  # of the catch and index so far


@dataclass(frozen=True)
class OperatingModel:
    """A stock, its fishery and their errors. Those are drawn beforehand, so that every procedure meets the same.

    Each error is years by replicates. All but `process` multiply.
    """

    population: Simulated  # at the start of the first simulated year
    past: Records  # up to the year before
    f_today: Floats  # F/Fmsy at today's effort
    highest_f: Floats  # the F/Fmsy beyond which the fleet cannot chase a catch limit
    process: Floats  # standard normal deviates
    catchability: Floats
    overrun: Floats  # the true catch over its limit
    recording: Floats  # the recorded catch over the true
    index_error: Floats | None  # with q; None if there is no index
    length_error: Floats | None
    index_power: float = 1.0  # below 1, the index hides a decline
    index_is_cpue: bool = False
    new_assessment: Callable[[], Assessment] = lambda: lambda *_: None


class Future:
    """One procedure's run. Each array is years by replicates."""

    def __init__(self, model: OperatingModel, strategy: Strategy, decisions: Container[int], lag: int) -> None:
        years, count = model.process.shape
        self.b_bmsy = np.empty((years + 1, count))  # at the start of each year, and after the last
        self.f_fmsy, self.catch_t = np.empty((years, count)), np.empty((years, count))
        self.decisions, self.no_advice = 0, np.zeros(count)
        self._model, self._strategy, self._decision_years, self._lag = model, strategy, decisions, lag

        past = model.past
        self._years = past.years[0] + np.arange(len(past.years) + years)
        self._seen = np.full((3, len(self._years), count), np.nan)  # catch, index and mean length
        for seen, series in zip(self._seen, (past.catch, past.index, past.mean_length), strict=True):
            seen[: len(past.years)] = np.atleast_2d(series).T
        self._records = replace(past, last_advice=np.full(count, past.last_advice), lag=lag, memory=dict(past.memory))
        self._assess = model.new_assessment()

    def run(self) -> "Future":
        population, procedure, limit = self._model.population, self._strategy.procedure, None
        for t in range(len(self.catch_t)):
            if t in self._decision_years:
                if limit is None and isinstance(population, AgeStructured) and procedure.months is not None:
                    population = population.in_months(procedure.months)
                limit = self._advise(t, limit)
            self.b_bmsy[t] = population.biomass / population.bmsy
            later, (self.catch_t[t], self.f_fmsy[t]) = population.fished(
                self._model.process[t], *self._implement(t, limit)
            )
            self._observe(t, population, later)
            population = later
        self.b_bmsy[-1] = population.biomass / population.bmsy
        return self

    def _advise(self, t: int, in_force: Floats | None) -> Floats:
        """Where the procedure gives no number, the limit in force stays, and that is counted."""
        known = len(self._model.past.years) + t + 1 - self._lag
        catch, index, mean_length = self._seen[:, :known].transpose(0, 2, 1)
        series = {"years": self._years[:known], "catch": catch, "index": index, "mean_length": mean_length}
        records = replace(self._records, **series, assess=partial(self._assess, catch, index))
        with np.errstate(divide="ignore", invalid="ignore"):
            advice = self._strategy.advise(records)
        missing = np.isnan(advice)
        self.decisions, self.no_advice = self.decisions + 1, self.no_advice + missing
        self._records = replace(self._records, last_advice=np.where(missing, records.last_advice, advice))
        return np.where(
            missing, self._strategy.procedure.while_waiting(records) if in_force is None else in_force, advice
        )

    def _implement(self, t: int, limit: Floats | None) -> tuple[Floats, Floats | None]:
        """The F/Fmsy and the catch at which fishing stops. Until the first decision, effort is today's."""
        model, kind = self._model, self._strategy.procedure.limits
        if limit is None or kind == "effort":
            return (1 if limit is None else limit) * model.f_today * model.catchability[t], None
        return (limit, None) if kind == "true_f" else (model.highest_f, limit * model.overrun[t])

    def _observe(self, t: int, at_start: Simulated, at_end: Simulated) -> None:
        """A closed fishery gives no CPUE and no lengths."""
        model, (catch, index, mean_length) = self._model, self._seen[:, len(self._model.past.years) + t]
        catch[:] = self.catch_t[t] * model.recording[t]
        if model.index_error is not None:
            index[:] = at_start.surveyed**model.index_power * model.index_error[t]
            if model.index_is_cpue:
                index[catch == 0] = np.nan
        if model.length_error is not None and isinstance(at_end, AgeStructured):
            mean_length[:] = at_end.mean_length * model.length_error[t]
