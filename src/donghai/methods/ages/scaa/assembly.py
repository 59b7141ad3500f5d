"""From the data and the settings to a model's specification."""

from dataclasses import replace

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.ages.inputs import counted, require_count
from donghai.methods.ages.scaa import Group, Penalty, ScaaSettings
from donghai.methods.ages.scaa.curves import Curves
from donghai.methods.ages.scaa.specification import Gear, Parameter, Specification, log_sd

FIRST_INDEX_CV, FIRST_SAMPLE_SIZE = 0.3, 50.0  # where the data give none, until the fit itself suggests them
NO_PENALTY = (0.0, 1.0)


class Assembly:
    """`fleets` are in the order of the gears."""

    def __init__(self, ages: Ages, options: ScaaSettings) -> None:
        self.ages, self.options, self.issues = ages, options, list[Issue]()
        self.fleets, self.gears, self.curves = list[Fleet](), list[Gear](), Curves(ages, options)
        for fishery in ages.fisheries:
            self._add_fishery("fisheries", fishery)
        for discards in ages.discards:
            self._add_discards(discards)
        for survey in ages.surveys:
            self._add_survey(survey)
        self.specification = self._specification()

    def _specification(self) -> Specification:
        ages, options, count = self.ages, self.options, len(self.ages.ages)
        require_count("scaa.start_numbers", len(options.start_numbers) or count, count)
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
            tuple(self.curves.used),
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
        self._add(role, fleet, self.curves.of_fishery(fleet), fleet.weight, first, steps)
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
            curves = self.curves.of_survey(fleet)
        first = self._parameter("q", options.start_q.get(name), options.q_penalty.get(name), "start_q")
        steps = self._parameter("q_steps", 1, options.q_steps_penalty.get(name))
        units, at_spawning = counted(ages, fleet), fleet.measure == "ssb"
        if at_spawning:  # its timing is that of F, so the units make up for that of M
            units = units * np.exp((ages.f_before_spawning - ages.m_before_spawning) * ages.m)
        timing = ages.f_before_spawning if at_spawning else fleet.timing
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
            message = say("{name} is zero in {years}, which is taken as missing.", name=fleet.name, years=spans(zeros))
            self.issues.append(Issue("warning", message))
            totals = np.where(totals > 0, totals, np.nan)
        share_units = np.where(aged, np.nan_to_num(fleet.weight) if fleet.shares_by_weight else 1.0, 0.0)
        errors = log_sd(np.nan_to_num(fleet.cv, nan=FIRST_INDEX_CV if is_survey else options.catch_cv))
        sample_size = np.nan_to_num(fleet.sample_size, nan=FIRST_SAMPLE_SIZE).clip(0)
        data = (totals, units, errors, np.nan_to_num(fleet.numbers) * share_units, share_units, sample_size)
        weights = {"fisheries": options.catch_weights, "discards": options.discard_weights}
        weight = weights.get(role, options.survey_weights).get(fleet.name, 1.0)
        self.gears.append(Gear(role, fleet.name, timing, curves, *data, first, steps, weight, fleet.sampled))
        self.fleets.append(fleet)
