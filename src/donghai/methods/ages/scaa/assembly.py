"""From the data and the settings to a model's specification."""

from dataclasses import replace

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.ages.inputs import counted
from donghai.methods.ages.scaa import Form, Group, Penalty, ScaaSettings, Selectivity
from donghai.methods.ages.scaa.specification import Curve, Gear, Parameter, Specification

FIRST_INDEX_CV, FIRST_SAMPLE_SIZE = 0.3, 50.0  # where the data give none, until the fit itself suggests them
NO_CV = 100.0  # ASAP's meaning of a CV that is not positive
NO_PENALTY = (0.0, 1.0)
LEAST = 1e-8
LEAST_WIDTH, LEAST_DEFAULT_WIDTH = 0.01, 0.1  # a steeper limb changes nothing at whole ages
HIGHEST_RELATIVE = 1000.0  # of a selectivity that is relative to that of the oldest ages


def log_sd(cv: Floats | float) -> Floats:
    return np.sqrt(np.log1p(np.where(np.asarray(cv) > 0, cv, NO_CV) ** 2))


def crude_values(form: Form, ages: int) -> list[float]:
    return {"by_age": [0.5] * ages, "logistic": [ages / 3, 1.0], "double_logistic": [ages / 3, 1.0, 0.9 * ages, 1.5]}[
        form
    ]


class Assembly:
    """`fleets` are in the order of the gears."""

    def __init__(self, ages: Ages, options: ScaaSettings) -> None:
        self.ages, self.options, self.issues = ages, options, list[Issue]()
        self.fleets, self.gears, self.curves = list[Fleet](), list[Gear](), list[Curve]()
        self._places: dict[int, int] = {}  # of the settings' curves among those that are used
        for fishery in ages.fisheries:
            self._add_fishery("fisheries", fishery)
        for discards in ages.discards:
            self._add_discards(discards)
        for survey in ages.surveys:
            self._add_survey(survey)
        self.specification = self._specification()

    def _specification(self) -> Specification:
        ages, options, count = self.ages, self.options, len(self.ages.ages)
        _require_count("start_numbers", len(options.start_numbers) or count, count)
        near_equilibrium = options.first_numbers_near == "equilibrium" and "first_numbers" not in options.fixed
        numbers = options.start_numbers or (1.0 if near_equilibrium else None,) * count
        cv = options.recruit_cv
        if isinstance(cv, dict) and (lacking := sorted(set(ages.years.tolist()) - set(cv))):
            raise CannotFit(
                say("`{setting}` has no value for {years}.", setting="scaa.recruit_cv", years=spans(lacking))
            )
        return Specification(
            ages.m,
            ages.spawning_weight * ages.maturity,
            ages.f_before_spawning,
            ages.m_before_spawning,
            ages.plus_group,
            tuple(self.gears),
            tuple(self.curves),
            tuple(
                self._parameter("first_numbers", n, options.first_numbers_penalty, "start_numbers") for n in numbers[1:]
            ),
            near_equilibrium,
            self._parameter("scale", options.start_scale, options.scale_penalty, "start_scale"),
            options.scale == "r0",
            self._parameter("steepness", options.start_steepness, options.steepness_penalty),
            self._parameter("recruits", 1, (options.recruit_weight, 1)),
            log_sd(np.array([cv[year] if isinstance(cv, dict) else cv for year in ages.years.tolist()])),
            options.highest_f,
            options.constants,
            options.constants and options.expected_recruits_term,
        )

    def _parameter(self, group: Group, value: float | None, penalty: Penalty | None, setting: str = "") -> Parameter:
        (weight, cv), estimated = penalty or NO_PENALTY, group not in self.options.fixed
        if not value and (weight or not estimated):
            text = say(
                "A parameter that is fixed or has a penalty needs a value above zero in `{setting}`.",
                setting=f"scaa.{setting}",
            )
            raise CannotFit(text)
        return Parameter(value or 1.0, estimated, weight * estimated, float(log_sd(cv)))

    def _add_fishery(self, role: str, fleet: Fleet) -> None:
        options, name = self.options, fleet.name
        first = self._parameter("first_f", options.start_f.get(name), options.first_f_penalty.get(name), "start_f")
        steps = self._parameter("f_steps", 1, options.f_steps_penalty.get(name))
        self._add(role, fleet, self._blocks(fleet), fleet.weight, first, steps)
        if len(unknown := self.ages.years[np.isnan(self.gears[-1].totals)]):
            message = say(
                "The fishery “{name}” has no data for {years}, so its F there is held at that of an adjacent year.",
                name=name,
                years=spans(unknown.tolist()),
            )
            only_surveyed = unknown[0] > self.ages.catch_years[-1]
            self.issues.append(Issue("info" if only_surveyed else "warning", message))

    def _add_discards(self, fleet: Fleet) -> None:
        """Those with shares released are a part of their fishery's F. Any others are a fishery of their own."""
        names = [fishery.name for fishery in self.ages.fisheries]
        if fleet.released is None or fleet.name not in names:
            return self._add_fishery("discards", fleet)
        at, released = names.index(fleet.name), np.nan_to_num(fleet.released)
        fishery = self.gears[at] = replace(self.gears[at], retained=1 - released)
        self._add("discards", fleet, fishery.curves, fleet.weight, fishery.first_level, Parameter(1))
        self.gears[-1] = replace(self.gears[-1], retained=released * fleet.release_mortality, follows=at)
        return None

    def _add_survey(self, fleet: Fleet) -> None:
        ages, options, name = self.ages, self.options, fleet.name
        if fleet.has_ages and fleet.plus_group and fleet.first_age < fleet.last_age < ages.ages[-1]:
            fleet = replace(fleet, last_age=fleet.last_age - 1, plus_group=False)
            message = say("The plus group of {name} is younger than the stock's, and is left out.", name=name)
            self.issues.append(Issue("warning", message))
        if like := options.survey_like.get(name):
            if like not in (fisheries := [fishery.name for fishery in ages.fisheries]):
                raise CannotFit(
                    say("`{setting}` names {name}, which does not exist.", setting="scaa.survey_like", name=like)
                )
            curves = self.gears[fisheries.index(like)].curves
        else:
            given = options.survey_selectivity.get(name)
            curves = np.full(
                len(ages.years), self._new(self._given(given) if given else self._default(fleet, "by_age"))
            )
        first = self._parameter("q", options.start_q.get(name), options.q_penalty.get(name), "start_q")
        steps = self._parameter("q_steps", 1, options.q_steps_penalty.get(name))
        timing, units = fleet.timing, counted(ages, fleet)
        if fleet.measure == "ssb":
            timing, units = (
                ages.f_before_spawning,
                units * np.exp((ages.f_before_spawning - ages.m_before_spawning) * ages.m),
            )
        self._add("surveys", fleet, curves, units, first, steps, timing)

    def _add(
        self,
        role: str,
        fleet: Fleet,
        curves: Ints,
        units: Floats,
        first: Parameter,
        steps: Parameter,
        timing: Floats | float | None = None,
    ) -> None:
        options, covered, is_survey = self.options, self.ages.covered(fleet), role == "surveys"
        aged = covered & np.isfinite(fleet.numbers)
        # A total that is not given is the sum over the ages that were observed.
        units = np.nan_to_num(units) * np.where(np.isfinite(fleet.total)[:, None], covered, aged)
        summed = np.where(aged.any(axis=1), np.nansum(fleet.numbers * units, axis=1), np.nan)
        totals = np.where(np.isfinite(fleet.total), fleet.total, summed)
        if is_survey and (zeros := self.ages.years[totals == 0].tolist()):
            self.issues.append(
                Issue(
                    "warning",
                    say("{name} is zero in {years}, which is taken as missing.", name=fleet.name, years=spans(zeros)),
                )
            )
            totals = np.where(totals > 0, totals, np.nan)
        share_units = aged * (np.nan_to_num(fleet.weight) if fleet.shares_by_weight else 1.0)
        errors = log_sd(np.nan_to_num(fleet.cv, nan=FIRST_INDEX_CV if is_survey else options.catch_cv))
        shares = (
            np.nan_to_num(fleet.numbers) * share_units,
            share_units,
            np.nan_to_num(fleet.sample_size, nan=FIRST_SAMPLE_SIZE).clip(0),
        )
        weights = {"fisheries": options.catch_weights, "discards": options.discard_weights}.get(
            role, options.survey_weights
        )
        self.gears.append(
            Gear(
                role,
                fleet.name,
                timing,
                curves,
                totals,
                units,
                errors,
                *shares,
                first,
                steps,
                weights.get(fleet.name, 1.0),
                fleet.sampled,
            )
        )
        self.fleets.append(fleet)

    def _blocks(self, fleet: Fleet) -> Ints:
        """Each year's curve. Only those that some year has come to exist."""
        options, years = self.options, self.ages.years
        if not (blocks := options.blocks.get(fleet.name)):
            periods = np.searchsorted(sorted(options.block_years), years, side="right").tolist()
            own = {period: self._new(self._default(fleet, options.form)) for period in sorted(set(periods))}
            return np.array([own[period] for period in periods])
        chosen = [blocks[max((first for first in blocks if first <= year), default=min(blocks))] for year in years]
        for place in sorted(set(chosen) - set(self._places)):
            if place >= len(options.selectivity):
                raise CannotFit(
                    say("`{setting}` names {name}, which does not exist.", setting="scaa.blocks", name=str(place))
                )
            self._places[place] = self._new(self._given(options.selectivity[place]))
        return np.array([self._places[place] for place in chosen])

    def _new(self, curve: Curve) -> int:
        self.curves.append(curve)
        return len(self.curves) - 1

    def _given(self, given: Selectivity) -> Curve:
        ages, count = len(self.ages.ages), len(given.start)
        _require_count("selectivity.start", count, len(crude_values(given.form, ages)))
        rows = zip(
            given.start,
            given.fixed or [False] * count,
            given.penalty or [0.0] * count,
            given.cv or [1.0] * count,
            strict=True,
        )
        parameters = tuple(Parameter(start, not fixed, weight, float(log_sd(cv))) for start, fixed, weight, cv in rows)
        return Curve(given.form, parameters, (LEAST, 1.0) if given.form == "by_age" else (LEAST_WIDTH, ages))

    def _default(self, fleet: Fleet, form: Form) -> Curve:
        """By age, it is 1 at the oldest two ages that the fleet has caught, and 0 at those that it has not."""
        ages = len(self.ages.ages)
        if not fleet.has_ages:
            return Curve("by_age", (Parameter(1.0, estimated=False),) * ages, (LEAST, 1.0))
        if form != "by_age":
            return Curve(form, tuple(map(Parameter, crude_values(form, ages))), (LEAST_DEFAULT_WIDTH, ages))
        caught = (fleet.numbers > 0).any(axis=0) & self.ages.covered(fleet)
        oldest_two = np.flatnonzero(caught)[-2:]
        parameters = tuple(Parameter(float(caught[a]), bool(caught[a]) and a not in oldest_two) for a in range(ages))
        return Curve(form, parameters, (LEAST, HIGHEST_RELATIVE))


def _require_count(setting: str, found: int, count: int) -> None:
    if found != count:
        raise CannotFit(
            say(
                "`{name}` has {found} values, and the data call for {count}.",
                name=f"scaa.{setting}",
                found=found,
                count=count,
            )
        )
