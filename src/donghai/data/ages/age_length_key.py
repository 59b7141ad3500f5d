"""Turn numbers at length into numbers at age, by the shares of each age among the aged fish of each length."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.ages import vocabulary as words
from donghai.data.ages.cells import Cell
from donghai.data.ages.draft import refusal
from donghai.sheets import STOCK, YEAR, Column, read_table

_LENGTH = replace(words.LENGTH, kind="number", unit="length", assumed_unit="cm", required=True, filled=True, minimum=0)
_COUNT = Column("count", "number", ("n", "number", "numbers", "fish", "frequency", "尾数", "数量"), minimum=0)
ROUNDING = 1e-6


class Aged(NamedTuple):
    stock: str
    year: int | None
    length: float
    age: int
    fish: float


def read_key(spec: TableFile, files: Files, log: Log) -> list[Aged]:
    """A row a fish, a row a length and age, or a row a length with a column an age."""
    columns = [STOCK, YEAR, _LENGTH, words.AGE, _COUNT]
    table = read_table(spec, files, columns, log)
    frame = table.frame.dropna(subset=["length"])
    if "age" in frame:
        ages = frame["age"].map(words.age_of)
        table.refuse(
            ages.index[ages.isna()],
            "age",
            say("This is no age."),
            say("Write an age as a whole number, such as 3 or 6+."),
        )
        parts = [frame.assign(age=ages, count=frame.get("count", 1.0))]
    else:
        wide = {at: age for at, header in table.others.items() if (age := words.age_of(header)) is not None}
        parts = [frame.assign(age=age, count=table.other(at, _COUNT)) for at, age in wide.items()]
    rows = [row for part in parts for row in part.dropna(subset=["age", "count"]).to_dict("records") if row["count"]]
    if not rows:
        raise table.sheet.missing(["age"])
    return [Aged(row.get("stock", ""), row.get("year"), row["length"], int(row["age"]), row["count"]) for row in rows]


def at_age(cells: list[Cell], key: list[Aged], file: str, log: Log) -> list[Cell]:
    """Of one stock. A length is its class's lower edge. A weight at length becomes the mean weight at each age."""
    key = [aged for aged in key if not (aged.stock and cells[0].stock) or aged.stock == cells[0].stock]
    if not key:
        raise refusal(
            file,
            "",
            say("The key has no fish of the stock {stock}.", stock=cells[0].stock),
            say("Spell its name alike in both tables."),
        )
    edges = np.unique([cell.length for cell in cells])
    ages = np.arange(min(aged.age for aged in key), max(aged.age for aged in key) + 1)
    top = edges[-1] + (np.diff(edges).min() if len(edges) > 1 else np.inf)
    counts: dict[int | None, np.ndarray] = defaultdict(lambda: np.zeros((len(edges), len(ages))))
    for _, year, length, age, count in key:
        if edges[0] <= length + ROUNDING < top:
            counts[year][np.searchsorted(edges, length + ROUNDING) - 1, age - ages[0]] += count
    pooled, dated = sum(counts.values(), np.zeros((len(edges), len(ages)))), None not in counts
    if not len(aged := np.flatnonzero(pooled.any(axis=1))):
        raise refusal(
            file, "", say("No fish of the key is as long as those that were caught."), say("Check the unit of length.")
        )
    weights = {(cell.fleet, cell.year, cell.length): cell for cell in cells if cell.meaning == "weight"}
    numbers: dict[tuple, list[tuple[Cell, np.ndarray]]] = defaultdict(list)
    borrowed, unaged = set(), set()
    for cell in cells:
        if cell.meaning not in ("weight", "numbers", *words.ROLES):
            raise cell.fault(say("Only numbers and weights can be given by length."), say("Give this by age."))
        if cell.meaning != "weight":
            at = int(np.searchsorted(edges, cell.length or 0))
            own = counts[cell.year][at] if dated else pooled[at]
            if not own.any():
                own = pooled[aged[np.abs(edges[aged] - edges[at]).argmin()]]
                borrowed |= {cell.year} if cell.value and at in aged else set()
                unaged |= {f"{edges[at]:g}"} if cell.value and at not in aged else set()
            numbers[cell.stock, cell.fleet, cell.role, cell.meaning, cell.year].append(
                (cell, cell.value * own / own.sum())
            )
    if not dated:
        log.warn(say("One key serves all years, which blurs strong and weak year classes."), file=file)
    if years := sorted(filter(None, borrowed)):
        log.warn(
            say("In {years} some lengths were not aged, so the key of all years serves for them.", years=spans(years)),
            file=file,
        )
    if unaged:
        log.warn(
            say(
                "No fish of {lengths} cm was aged, so the nearest length serves.",
                lengths=", ".join(sorted(unaged, key=float)),
            ),
            file=file,
        )
    return [cell for classes in numbers.values() for cell in _summed(classes, weights, ages)]


def _summed(classes: list[tuple[Cell, np.ndarray]], weights: dict[tuple, Cell], ages: np.ndarray) -> list[Cell]:
    first, shared = classes[0][0], np.array([numbers for _, numbers in classes])
    totals = shared.sum(axis=0)
    cells = [first._replace(age=int(age), length=None, value=total) for age, total in zip(ages, totals, strict=True)]
    found = [
        weights.get((one.fleet, one.year, one.length)) or weights.get(("", None, one.length)) for one, _ in classes
    ]
    if all(found) and first.meaning != "survey":
        masses = np.array([weight.value for weight in filter(None, found)]) @ shared
        like = first._replace(meaning="weight", length=None, unit_words=next(filter(None, found)).unit_words)
        cells += [
            like._replace(age=int(age), value=mass / total)
            for age, mass, total in zip(ages, masses, totals, strict=True)
            if total
        ]
    return cells
