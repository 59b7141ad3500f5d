"""MSVPA in yearly steps: each stock's own tuned VPA, under the predation of the others. And its result tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.settings.food_web import MsvpaSettings
from donghai.core.settings.overrides import changed
from donghai.core.stock import StockData
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.ecosystem.msvpa.food_web import AgeClass, FoodWeb
from donghai.ecosystem.msvpa.predation import Abundance, scaled, solve, suitability_from
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import COHORT_ANALYSIS
from donghai.populations.life import share_alive

OTHER_FOOD_T = 1e6  # with stomachs, any amount gives the same M2
OTHER_START, SAME_ANSWER = 0.5, 0.01  # of M2
HIGH_M2 = 2.0  # beyond this, a year is too long a step


@dataclass
class Member:
    """A stock of the web, with its latest cohort analysis."""

    name: str
    data: StockData
    settings: FitSettings
    solution: Any = field(default=None, init=False)

    @property
    def ages(self) -> Ages:
        assert self.data.ages
        return self.data.ages

    def analyse(self, m: Floats) -> None:
        try:
            self.solution = COHORT_ANALYSIS.module.solve(
                replace(self.data, ages=replace(self.ages, m=m)), self.settings
            )
        except CannotFit as error:
            raise CannotFit(say("The VPA of {name} fails. {reason}", name=self.name, reason=error.reason)) from None

    @property
    def mean_numbers(self) -> Floats:
        z = self.solution.best.f + self.solution.ages.m
        return self.solution.best.numbers * share_alive(z)


class Multispecies:
    def __init__(self, web: FoodWeb, stocks: Mapping[str, tuple[StockData, FitSettings]], other_food_t: float) -> None:
        self.web, self.other_food_t = web, other_food_t
        exact = {"vpa.equation": "exact"}  # Pope's approximation is poor at a high M
        names = sorted({name for name, _ in (*web.predators, *web.prey)} & stocks.keys())
        self.members = {name: Member(name, stocks[name][0], changed(stocks[name][1], exact)) for name in names}
        for name in self.members.keys() - web.m1.keys():
            self.members[name].analyse(self.members[name].ages.m)

    def own_m2(self, name: str, m2: Floats, years: Ints) -> Floats:
        """Outside the web's years, that of the nearest."""
        nearest = np.clip(years - self.web.years[0], 0, len(m2) - 1)
        return m2[nearest][:, [stock == name for stock, _ in self.web.prey[:-1]]]

    def analyse(self, m2: Floats) -> Abundance:
        web, numbers, biomass = self.web, dict[AgeClass, Floats](), dict[AgeClass, Floats]()
        for name, member in self.members.items():
            if name in web.m1:
                member.analyse(web.m1[name] + self.own_m2(name, m2, member.ages.years))
            ages, shared = member.solution.ages, web.years - member.solution.ages.years[0]
            alive, classes = member.mean_numbers[shared], [(name, age) for age in ages.ages.tolist()]
            numbers |= dict(zip(classes, alive.T, strict=True))
            biomass |= dict(zip(classes, (alive * ages.catch_weight[shared]).T, strict=True))
        eaters = [numbers.get(predator, given) for predator, given in zip(web.predators, web.given.T, strict=True)]
        food = [*(biomass[prey] for prey in web.prey[:-1]), np.full(len(web.years), self.other_food_t)]
        return Abundance(np.transpose(eaters) * web.ration, np.transpose(food))

    def suitability(self, biomass: Floats) -> Floats:
        return suitability_from(self.web.diet, biomass) if self.web.diet.ndim == 3 else scaled(self.web.diet)

    def m2(self, start: float) -> tuple[Floats, bool]:
        with np.errstate(all="ignore"):  # numbers that run away show as an M2 that does not settle
            return solve(self.analyse, self.suitability, np.full((len(self.web.years), len(self.web.prey) - 1), start))


def msvpa_tables(
    web: FoodWeb, stocks: Mapping[str, tuple[StockData, FitSettings]], settings: MsvpaSettings, log: Log
) -> Tables:
    model = Multispecies(web, stocks, settings.other_food_t or OTHER_FOOD_T)
    m2, settled = model.m2(0.0)
    if not settled:
        raise CannotFit(say("Predation mortality does not settle. Check the units of the rations and of the stocks."))
    again, also_settled = model.m2(OTHER_START)
    if also_settled and (gap := np.abs(again - m2).max()) > SAME_ANSWER:
        raise CannotFit(say("It has no single answer: from another start, M2 differs by {gap:.2g}.", gap=gap))
    suitability = model.suitability(model.analyse(m2).biomass)
    for name, member in model.members.items():
        if (check := member.solution.convergence).outcome == "fail":
            raise CannotFit(say("The VPA of {name} fails. {reason}", name=name, reason=check.message))
        for issue in member.solution.issues:
            log.issues.append(replace(issue, stock=name, location="MSVPA"))
        if name in web.m1 and (most := model.own_m2(name, m2, web.years).max()) > HIGH_M2:
            log.warn(say("M2 reaches {most:.2g} a year. Check the rations and their unit.", most=most), stock=name)
    return {
        "predation": [row for name in web.m1 for row in _predation_rows(model, name, m2)],
        "suitabilities": [
            {"predator": predator, "predator_age": its_age, "prey": prey, "prey_age": age, "suitability": value}
            for (predator, its_age), values in zip(web.predators, suitability, strict=True)
            for (prey, age), value in zip(web.prey, values, strict=True)
            if value
        ],
    }


def _predation_rows(model: Multispecies, name: str, m2: Floats) -> list[Row]:
    member = model.members[name]
    ages, (numbers, f) = member.solution.ages, member.solution.best
    own, biomass = model.own_m2(name, m2, ages.years), member.mean_numbers * ages.catch_weight
    columns = {"m1": ages.m - own, "m2": own, "numbers": numbers, "f": f, "eaten_t": own * biomass}
    columns["catch_t"] = f * biomass
    return [
        {"stock": name, "year": year, "age": age, "estimated": year in model.web.years}
        | {column: values[y, a] for column, values in columns.items()}
        for y, year in enumerate(ages.years)
        for a, age in enumerate(ages.ages)
    ]
