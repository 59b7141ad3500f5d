"""Who eats whom: the rows of rations and diets as arrays, checked against the stocks' data at age."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.settings.food_web import OTHER_FOOD, MsvpaSettings
from donghai.core.settings.overrides import suggestion
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.core.years import spans

AgeClass = tuple[str, int | None]
OTHER: AgeClass = (OTHER_FOOD, None)
MOST_NAMES = 30


@dataclass(frozen=True)
class FoodWeb:
    years: Ints  # that all its stocks have
    predators: list[AgeClass]
    prey: list[AgeClass]  # all the ages of each stock that is eaten, and then other food
    ration: Floats  # kg, by year and predator
    given: Floats  # thousands, likewise; NaN for a predator with data at age
    diet: Floats  # suitabilities by predator and prey, or stomach contents with the years before these
    m1: dict[str, Floats]


def food_web(tables: Tables, stocks: Mapping[str, Ages], settings: MsvpaSettings, config: str, log: Log) -> FoodWeb:
    rations, diets = tables.get("rations", []), tables.get("diets", [])
    predators = sorted({(row["predator"], row["age"]) for row in rations})
    _check_names(rations, diets, stocks, log)
    eaten = sorted({row["prey"] for row in diets} & stocks.keys())
    m1 = _m1(settings, {name: stocks[name] for name in eaten}, config, log)
    log.raise_problems()
    if not eaten:
        raise CannotFit(say("No stock with data at age is eaten in the years of this run."))
    involved = {name: stocks[name] for name in {*eaten, *(name for name, _ in predators)} & stocks.keys()}
    if unitless := sorted(name for name, ages in involved.items() if not ages.units_known):
        message = say("It needs the units of {names}: set `numbers_unit` and `weight_unit`.", names=", ".join(unitless))
        raise CannotFit(message)

    years = _common_years(rations, involved)
    prey = [*((name, age) for name in eaten for age in stocks[name].ages.tolist()), OTHER]
    ration, given = _rations(rations, years, predators, stocks, log)
    diet = _diet(diets, years, predators, prey, log)
    return FoodWeb(years, predators, prey, ration, given, diet if settings.stomachs else diet[0], m1)


def _check_names(rations: list[Row], diets: list[Row], stocks: Mapping[str, Ages], log: Log) -> None:
    faults: dict[tuple[str, str, str], Row] = {}  # each is told once, at its first row

    def fault(row: Row, cause: str, mend: str) -> None:
        faults.setdefault((row["file"], cause, mend), row)

    def check_age(row: Row, name: str, age: int) -> None:
        if age not in (ages := stocks[name].ages):
            cause = say("{name} has no age {age}.", name=name, age=age)
            fault(row, cause, say("Its ages run from {first} to {last}.", first=int(ages[0]), last=int(ages[-1])))

    for row in rations:
        if (name := row["predator"]) in stocks:
            check_age(row, name, row["age"])
            if row["thousands"] is not None:
                cause = say("{name} has data at age, from which its numbers are estimated.", name=name)
                fault(row, cause, say("Leave its `thousands` blank."))
        elif row["thousands"] is None:
            mend = say("Check its name, or give its numbers in a column `thousands`.")
            fault(row, say("{name} has no data at age.", name=name), mend)
    fed = {(row["predator"], row["age"]) for row in rations}
    for row in diets:
        if (row["predator"], row["predator_age"]) not in fed:
            cause = say("{name} has no ration at age {age}.", name=row["predator"], age=row["predator_age"])
            fault(row, cause, say("Add it to the table of rations."))
        if (name := row["prey"]) in stocks:
            check_age(row, name, row["prey_age"])
        elif name != OTHER_FOOD:
            mend = say("Check its name, or count it under the prey `other`.")
            fault(row, say("{name} has no data at age.", name=name), mend)
    for (file, cause, mend), row in faults.items():
        log.problem(file, row["cell"], cause, mend)


def _m1(settings: MsvpaSettings, prey: Mapping[str, Ages], config: str, log: Log) -> dict[str, Floats]:
    for name in settings.m1.keys() - prey.keys() if prey else ():
        cause = say("No predator eats {name}.", name=name)
        log.problem(config, "msvpa.m1", cause, suggestion(name, list(prey), MOST_NAMES))
    for name, ages in prey.items():
        if len(settings.m1.get(name, ())) not in (1, len(ages.ages)):
            mend = say("Give one value, or one for each of its {count} ages.", count=len(ages.ages))
            log.problem(config, "msvpa.m1", say("The prey {name} needs M1.", name=name), mend)
    return {name: np.array(settings.m1.get(name, ())) for name in prey}


def _common_years(rations: list[Row], stocks: Mapping[str, Ages]) -> Ints:
    covered: dict[str, set[Any]] = {}
    for row in rations:
        covered.setdefault(row["predator"], set()).add(row["year"])
    each = [set(ages.catch_years) for ages in stocks.values()] + [own for own in covered.values() if None not in own]
    first, last = max(map(min, each)), min(map(max, each))
    if first > last:
        raise CannotFit(say("The predators and their prey have no year in common."))
    return np.arange(first, last + 1)


def _rations(
    rows: list[Row], years: Ints, predators: list[AgeClass], stocks: Mapping[str, Ages], log: Log
) -> tuple[Floats, Floats]:
    """A row with no year holds in every year that has none of its own."""
    found = {(row["predator"], row["age"], row["year"]): row for row in rows}
    values = np.full((2, len(years), len(predators)), np.nan)
    for (y, year), (j, (name, age)) in product(enumerate(years.tolist()), enumerate(predators)):
        if row := found.get((name, age, year)) or found.get((name, age, None)):
            values[:, y, j] = np.array([row["ration_kg"], row["thousands"]], float)
    for (name, age), ration in zip(predators, values[0].T, strict=True):
        if gaps := years[np.isnan(ration)].tolist():
            cause = say("{name} has no ration at age {age} in {years}.", name=name, age=age, years=spans(gaps))
            log.problem(rows[0]["file"], "", cause, say("Add those years, or a row with no year for all of them."))
    log.raise_problems()
    for name in sorted({name for name, _ in predators} & stocks.keys()):
        if unfed := [age for age in stocks[name].ages.tolist() if (name, age) not in predators]:
            log.warn(say("Ages {ages} have no ration, so they eat no prey in MSVPA.", ages=spans(unfed)), stock=name)
    return values[0], values[1]


def _diet(rows: list[Row], years: Ints, predators: list[AgeClass], prey: list[AgeClass], log: Log) -> Floats:
    file, diet = rows[0]["file"], np.zeros((len(years), len(predators), len(prey)))
    if outside := {row["year"] for row in rows} - {None, *years.tolist()}:
        message = say("Stomachs of {years} lie outside MSVPA's years, and are not used.", years=spans(sorted(outside)))
        log.warn(message, file=file)
    for row in rows:
        if row["year"] not in outside:
            eater, eaten = predators.index((row["predator"], row["predator_age"])), (row["prey"], row["prey_age"])
            diet[(row["year"] or years[0]) - years[0], eater, prey.index(eaten)] = row["value"]
    if not diet[..., :-1].any():
        raise CannotFit(say("No stock with data at age is eaten in the years of this run."))
    for (name, age), eats in zip(predators, diet.sum(axis=0), strict=True):
        if not eats.any():
            log.warn(say("{name} has no diet at age {age}, so it eats no prey there.", name=name, age=age), file=file)
        elif not eats[-1]:
            message = say("{name} has no other food at age {age}, so it eats only these stocks.", name=name, age=age)
            log.warn(message, file=file)
    return diet
