"""One value of a table with its place: what every layout is read into."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from donghai.core.arrays import Floats
from donghai.core.errors import Log, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.data.stock_names import area_key
from donghai.sheets import Column, Sheet, Table, read_sheets
from donghai.sheets.grid import letters, place
from donghai.sheets.words import is_blank

Series = dict[int, float]  # by year
Labels = Mapping[str, str | int]
_LABELS = ("stock", "area", "year")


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
    parts: Mapping[str, str] = field(default_factory=dict)  # its row's labels in the columns that are added across
    estimated: bool = False  # by the source
    fish_kg: float | None = None  # the mean weight of its fish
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
    def origin(self) -> str:
        """Its area and country: two values of one origin, stock and year are a repeat."""
        return f"{self.area_key} {self.parts['country']}" if "country" in self.parts else self.area_key

    @property
    def address(self) -> str:
        return place(self.sheet, self.cell)


def sheets_of(spec: TableFile, files: Files, columns: Sequence[Column], log: Log) -> list[Sheet]:
    """The file's sheets, with blanks left blank: a cell remembers what its blank means."""
    return read_sheets(spec.model_copy(update={"blank": "missing"}), files, columns, log)


def cells_of(
    table: Table, columns: Iterable[tuple[int, Floats, Labels]], spec: TableFile, parts: pd.DataFrame | None = None
) -> Iterator[Cell]:
    """The cells of some columns, each given as its position, its values and any labels that all its cells share.

    A row's own stock, area and year come first. The problems that the sheet's log has for these cells move into them.
    """
    sheet, rows = table.sheet, table.frame.index.tolist()
    meaning = spec.blank == "zero", getattr(spec, "repeats", "") == "sum"
    own = {name: table.frame[name].tolist() for name in _LABELS if name in table.frame}
    of_rows = [{}] * len(rows) if parts is None or parts.empty else parts.to_dict("records")
    for position, values, shared in columns:
        column = letters(position)
        keys = [own.get(name) or [shared.get(name, "")] * len(rows) for name in _LABELS]
        here = {sheet.address(row, position) for row in rows} if sheet.log.problems else set()
        faults = {p.location: p for p in sheet.log.problems if p.file == sheet.file and p.location in here}
        for row, value, part, label, area, year in zip(rows, values.tolist(), of_rows, *keys, strict=True):
            if year is pd.NA:
                continue
            cell = Cell(
                spec.file, sheet.file, sheet.name, f"{column}{row}", label, area, year, value, *meaning, None, part
            )
            if math.isnan(value):
                cell.value = None
                if faults and not is_blank(sheet.text(row, position)):
                    cell.fault = faults.get(cell.address) or [*faults.values()][-1]  # the last one counts the rest
                    sheet.log.problems[:] = [problem for problem in sheet.log.problems if problem != cell.fault]
            yield cell
