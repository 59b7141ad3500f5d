"""SAM's processes and observations, written as terms."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import pairwise
from math import log
from typing import NamedTuple

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.ages.inputs import counted
from donghai.methods.ages.sam import SamSettings, errors
from donghai.methods.ages.sam.keys import CATCH, Keys
from donghai.methods.ages.sam.terms import NONE, Crowding, Draft, Model, Part, Term

F_CORRELATIONS = {"compound": errors.equal_correlation, "ar1": errors.correlation_by_lag}
# Laplace's method needs a smooth density, so the hockey stick's corner is rounded: it is 3.4% low at the break.
SHARPNESS = {"ricker": None, "beverton_holt": 1.0, "hockey_stick": 20.0}


class Series(NamedTuple):
    role: str
    name: str
    observed: Floats
    terms: Ints  # of the same shape; NONE where a value is not fitted


class Equations:
    """A year's states are ln N at each age and then the distinct ln F. `n` and `f` give their places."""

    def __init__(self, ages: Ages, options: SamSettings, tied: Sequence[int] = ()) -> None:
        self.ages, self.options, self.keys, self.draft = ages, options, Keys(ages, options), Draft()
        self.issues: list[Issue] = []
        years, count = ages.m.shape
        self.states = np.arange(years * (count + len(self.keys.f_sd))).reshape(years, -1)
        self.n, self.f = (
            self.states[:, :count],
            np.where(self.keys.f == NONE, NONE, self.states[:, count + self.keys.f]),
        )
        self._fishing(self.states[:, count:])
        self._survival()
        self._recruitment()
        self._tie(tied)
        self.series = [
            self._catch(),
            *(self._survey(one) if one.has_ages else self._index(one) for one in ages.surveys),
        ]
        if all((one.terms == NONE).all() for one in self.series[1:]):
            raise CannotFit(say("It needs a survey or an index, beside the catch at age."))
        self.model = Model(self.draft, self.states.shape[1])

    def unseen_cohorts(self) -> list[int]:
        """The first year's ages whose fish nothing observes before they join others in the plus group."""
        seen = np.any([one.terms != NONE for one in self.series if one.terms.ndim == 2], axis=0)
        seen[1:, -1] &= not self.ages.plus_group
        return [a for a in range(1, seen.shape[1]) if not seen.diagonal(a).any()]

    def _tie(self, tied: Sequence[int]) -> None:
        """In the first year, each of these ages differs from the survivors of the one below as recruits vary."""
        for a in tied:
            self.draft.add(
                Term(self.draft.parameter("log_sd_n", self.keys.n_sd[0]), self.n[0, a]), self._alive(0, [a - 1], 1.0)
            )
        if tied:
            message = say(
                "The fish of ages {ages} in {year} are never observed, so their numbers follow those of younger "
                "ages. A younger plus group may serve better.",
                ages=spans(self.ages.ages[list(tied)].tolist()),
                year=int(self.ages.years[0]),
            )
            self.issues.append(Issue("warning", message))

    def _fishing(self, log_f: Ints) -> None:
        draft = self.draft
        log_sds = [draft.parameter("log_sd_f", key) for key in self.keys.f_sd]
        steps = [
            [draft.add(Term(log_sd, now[i]), [Part(before[i])]) for i, log_sd in enumerate(log_sds)]
            for before, now in pairwise(log_f)
        ]
        if len(log_sds) > 1 and (matrix := F_CORRELATIONS.get(self.options.f_correlation)):
            rho = np.array([draft.parameter("atanh_rho")])
            draft.groups.append(errors.Correlated(np.array(steps), rho, partial(matrix, len(log_sds))))

    def _survival(self) -> None:
        years, count = self.n.shape
        for y, a in np.ndindex(years - 1, count - 1):
            sources = [a, a + 1] if self.ages.plus_group and a + 2 == count else [a]
            log_sd = self.draft.parameter("log_sd_n", self.keys.n_sd[a + 1])
            self.draft.add(Term(log_sd, self.n[y + 1, a + 1]), self._alive(y, sources, 1.0))

    def _recruitment(self) -> None:
        draft, kind, curved = self.draft, self.options.recruitment, []
        for y in range(1, len(self.n)):
            term = Term(draft.parameter("log_sd_n", self.keys.n_sd[0]), self.n[y, 0])
            if kind == "random_walk":
                draft.add(term, [Part(self.n[y - 1, 0])])
            elif kind == "constant":
                period = sum(int(self.ages.years[y]) > year for year in self.options.recruitment_breaks)
                draft.add(term._replace(offset=draft.parameter("log_recruits", period)), [])
            else:
                spawners = self._spawners(max(y - self.ages.ages[0], 0), self.ages.spawning_weight * self.ages.maturity)
                curved.append(draft.add(term._replace(offset=draft.parameter("log_a")), spawners))
        if curved:
            draft.crowding = Crowding(np.array(curved), draft.parameter("log_b"), SHARPNESS[kind])

    def _catch(self) -> Series:
        draft, sds, caught = self.draft, self.keys.sd(CATCH), self.ages.catch_numbers
        terms = np.full(caught.shape, NONE)
        for y, a in np.argwhere((caught > 0) & (self.f != NONE)).tolist():
            if sds[a] != NONE:
                scale = draft.parameter("log_catch_scale", self.keys.scaling(int(self.ages.years[y]))[a])
                term = Term(draft.parameter("log_sd", sds[a]), NONE, log(caught[y, a]), scale, -1.0)
                terms[y, a] = draft.add(term, [Part(self.n[y, a], self.f[y, a], m=self.ages.m[y, a])])
        return self._finished(Series("fisheries", CATCH, caught, terms))

    def _survey(self, survey: Fleet) -> Series:
        terms, oldest = np.full(survey.numbers.shape, NONE), survey.last_age - self.ages.ages[0]
        for a in range(survey.first_age - self.ages.ages[0], oldest + 1):
            seen = range(a, len(self.ages.ages) if survey.plus_group and a == oldest else a + 1)
            parts = {
                y: self._alive(y, seen, _timing(survey)) for y in np.flatnonzero(survey.numbers[:, a] > 0).tolist()
            }
            self._observe(survey, a, survey.numbers[:, a], parts, terms[:, a])
        return self._finished(Series("surveys", survey.name, survey.numbers, terms))

    def _index(self, survey: Fleet) -> Series:
        """One without ages has its keys in the first column."""
        terms, units, years = (
            np.full(len(survey.total), NONE),
            counted(self.ages, survey),
            np.flatnonzero(survey.total > 0),
        )
        timing = None if survey.measure == "ssb" else _timing(survey)
        self._observe(survey, 0, survey.total, {y: self._spawners(y, units, timing) for y in years.tolist()}, terms)
        return self._finished(Series("surveys", survey.name, survey.total, terms))

    def _observe(self, survey: Fleet, a: int, values: Floats, parts: dict[int, list[Part]], terms: Ints) -> None:
        draft, keys = self.draft, self.keys
        if parts and (log_sd := draft.parameter("log_sd", keys.sd(survey.name)[a])) != NONE:
            q, power = (
                draft.parameter("log_q", keys.q(survey)[a]),
                draft.parameter("log_power", keys.power(survey.name)[a]),
            )
            for y in parts:
                terms[y] = draft.add(Term(log_sd, NONE, log(values[y]), q, 1.0, power), parts[y])

    def _finished(self, series: Series) -> Series:
        if count := int((series.observed == 0).sum()):
            message = say("SAM takes the zeros in {name} as missing: {count}.", name=series.name, count=count)
            self.issues.append(Issue("info", message))
        if count := int(((series.observed > 0) & (series.terms == NONE)).sum()):
            message = say("Values of {name} whose key is -1 are left out: {count}.", name=series.name, count=count)
            self.issues.append(Issue("info", message))
        if series.terms.ndim == 2 and (steps := self.keys.correlation(series.name)):
            self._correlate(series.terms, np.array(steps))
        return series

    def _correlate(self, terms: Ints, steps: Ints) -> None:
        alike = defaultdict(list)
        for row in terms:
            if len(seen := np.flatnonzero(row != NONE)) > 1:
                alike[tuple(seen)].append(row[seen])
        for ages, rows in alike.items():
            keys = np.unique(steps[ages[0] : ages[-1]])
            if NONE in keys:
                raise CannotFit(say("`{setting}` has -1 at an age that needs a key.", setting="sam.correlation_keys"))
            passed = np.array([(steps[:age, None] == keys).sum(axis=0) for age in ages])
            matrix = partial(errors.correlation_by_distance, np.abs(passed[:, None] - passed))
            lengths = np.array([self.draft.parameter("log_distance", key) for key in keys.tolist()])
            self.draft.groups.append(errors.Correlated(np.array(rows), lengths, matrix))

    def _alive(self, y: int, ages: Iterable[int], time: float) -> list[Part]:
        return [Part(self.n[y, a], self.f[y, a], -time * self.ages.m[y, a], time) for a in ages]

    def _spawners(self, y: int, units: Floats, time: float | None = None) -> list[Part]:
        """The fish in these units at spawning, or else at a given time."""
        ages = self.ages
        of_f, of_m = (
            (ages.f_before_spawning[y], ages.m_before_spawning[y])
            if time is None
            else np.full((2, len(ages.ages)), time)
        )
        if not len(counts := np.flatnonzero(units[y] > 0)):
            raise CannotFit(say("Weight or maturity is zero at every age in {year}.", year=int(ages.years[y])))
        return [Part(self.n[y, a], self.f[y, a], log(units[y, a]) - of_m[a] * ages.m[y, a], of_f[a]) for a in counts]


def _timing(survey: Fleet) -> float:
    return 0.5 if survey.timing is None else survey.timing
