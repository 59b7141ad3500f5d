"""One value of a table with its place: what every layout is read into."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from donghai.core.errors import Problem
from donghai.data.names import area_key
from donghai.data.tables import Table
from donghai.data.tables.grid import letters, place
from donghai.data.tables.words import is_blank


@dataclass(slots=True)
class Cell:
    source: str  # the file as the config names it
    file: str
    sheet: str
    cell: str  # such as B3
    label: str  # the name that it stood under
    area: str  # empty where the value is that of the whole region
    year: int
    value: float | None  # None for a blank
    blank_is_zero: bool = False
    may_repeat: bool = False
    fault: Problem | None = None  # why it cannot be read, which matters only if it is used and not corrected
    name: str = ""  # the label, as corrected
    stock: str = ""
    correction: str = ""
    used: bool = True

    def __post_init__(self) -> None:
        self.name = self.label

    @property
    def area_key(self) -> str:
        return area_key(self.area)

    @property
    def address(self) -> str:
        return place(self.sheet, self.cell)


def cells_of(table: Table, position: int, values: pd.Series, may_repeat: bool, **fixed: str | int) -> Iterator[Cell]:
    """A column's cells. Each has the stock, area and year of its row, or else those that are `fixed`.

    The problems that the sheet's log has for these cells move into them.
    """
    sheet, frame, column = table.sheet, table.frame, letters(position)
    keys = [
        frame[name].tolist() if name in frame else [fixed.get(name, "")] * len(frame)
        for name in ("stock", "area", "year")
    ]
    prefix = sheet.address(1, position)[:-1]
    faults = {p.location: p for p in sheet.log.problems if p.location.rstrip("0123456789") == prefix}
    for row, value, label, area, year in zip(frame.index.tolist(), values.tolist(), *keys, strict=True):
        fault = None
        if math.isnan(value):
            value = None
            if faults and not is_blank(sheet.text(row, position)):
                fault = faults.get(f"{prefix}{row}") or [*faults.values()][-1]  # the last one counts the rest
                if fault in sheet.log.problems:
                    sheet.log.problems.remove(fault)
        if year is not pd.NA:
            zero = sheet.spec.blank == "zero"
            yield Cell(
                sheet.spec.file,
                sheet.file,
                sheet.name,
                f"{column}{row}",
                label,
                area,
                year,
                value,
                zero,
                may_repeat,
                fault,
            )


def listed(items: Iterable[str], most: int = 12) -> str:
    distinct = list(dict.fromkeys(items))
    return ", ".join(distinct[:most] + ["…"] * (len(distinct) > most))
