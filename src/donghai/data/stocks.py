"""Read the stock sheet: a row a stock, with its names, priors and life history."""

import re
from typing import Any

import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.common import CommonSettings
from donghai.core.settings.overrides import Key, dotted, merged, validated
from donghai.core.settings.table_file import TableFile
from donghai.core.stock import Stock
from donghai.core.text import say
from donghai.data import stock_columns as known
from donghai.sheets import REMARKS, Column, Table, parse_year, read_sheet
from donghai.sheets.words import fold, nearest

COLUMNS = (
    known.ID,
    *known.LABELS,
    *known.TRAITS,
    *(column for ends in known.RANGES.values() for column in ends),
    *known.SINGLES.values(),
    *known.CHOICES,
    known.LBB_YEARS,
    known.LBB_GEARS,
    known.LBB_IN_MM,
)
_LEAST_CREEP = 0.1  # less is likely a cell formatted as a percentage
_CMSY_SIGNS = (Column("stb.low"), Column("btype"), Column("MinOfYear"))


def read_stocks(spec: TableFile, files: Files, log: Log, model: type[CommonSettings]) -> list[Stock]:
    """A blank cell sets nothing. So does one that the `model` of settings refuses, which is a problem in the log."""
    sheet = read_sheet(spec, files, COLUMNS, log)
    from_cmsy = all(sheet.find(sign) is not None for sign in _CMSY_SIGNS)
    unused = set(map(fold, (known.CMSY_UNUSED if from_cmsy else known.LBB_UNUSED).split()))
    positions = {}
    if sheet.find(known.ID) is None and "stock" not in spec.columns:  # a name may serve as the id
        named = [(label.name, at) for label in known.LABELS[:3] if (at := sheet.find(label)) is not None]
        positions = dict([*named, ("stock", named[0][1])] if named else [])
    table = Table(sheet, [column for column in COLUMNS if fold(column.name) not in unused], positions)
    table.refuse_duplicates(["stock"])
    _report_unread(table, unused | set(map(fold, (REMARKS.name, *REMARKS.aliases, *known.NUMBERING.split()))))
    stocks: dict[str, Stock] = {}
    for row, cells in table.frame.astype(object).to_dict("index").items():
        given = {name: value for name, value in cells.items() if not pd.isna(value) and value != ""}
        if "stock" in given:
            labels = {label.name: given.get(label.name, "") for label in known.LABELS}
            labels |= {trait.name: given.get(trait.name) for trait in known.TRAITS}
            stocks.setdefault(
                given["stock"], Stock(given["stock"], **labels, settings=_Row(table, row, given).read(model))
            )
    return list(stocks.values())


def _report_unread(table: Table, expected: set[str]) -> None:
    absent = [column for column in COLUMNS if column.name not in table.frame]
    spellings = {alias: column.name for column in absent for alias in (column.name, *column.aliases)}
    if idle := [header for header in table.others.values() if fold(header) in expected]:
        table.sheet.log.note(say("These columns have no effect: {names}.", names=", ".join(idle)), file=table.file)
    for position, header in table.others.items():
        if header in idle:
            continue
        if close := nearest(header, spellings):
            message = say(
                "The column “{header}” is not read. Did you mean {name}?", header=header, name=spellings[close]
            )
            table.sheet.warn(position, message)
        else:
            table.sheet.tell_unread(position, warn=True)


class _Row:
    """One stock's cells, on their way to settings."""

    def __init__(self, table: Table, row: int, given: dict[str, Any]) -> None:
        self.table, self.row, self.given = table, row, given
        self.settings: dict[str, Any] = {}
        self.columns: dict[str, str] = {}  # that each setting came from

    def read(self, model: type[CommonSettings]) -> dict[str, Any]:
        for key, column in known.SINGLES.items():
            if column.name in self.given:
                self._single(key, column)
        for key, (low, high) in known.RANGES.items():
            self._range(key, low.name, high.name)
        for column, choices in known.CHOICES.items():
            if column.name in self.given:
                word = self._choose(column.name, {choice: [str(choice)] for choice in choices})
                self.settings |= choices.get(word, {})
        self._lbb()
        if 0 < self.given.get("effort_creep", 0) < _LEAST_CREEP:
            self._warn("effort_creep", say("Effort creep is in percent: for 2% a year, write 2, not 0.02."))
        first, last = (self.given.get(name) for name in ("first_year", "last_year"))
        if first and last and first > last:
            cause = say("The first year, {first}, is after the last, {last}.", first=first, last=last)
            self._refuse("first_year", cause, say("Swap them, or correct one."))
        return self._valid(model)

    def _set(self, key: str, value: Any, column: str) -> None:
        self.settings[key], self.columns[key] = value, column

    def _refuse(self, column: str, cause: str, mend: str) -> None:
        self.table.refuse([self.row], column, cause, mend)

    def _warn(self, column: str, message: str) -> None:
        where = self.table.address(self.row, column)
        self.table.sheet.log.warn(message, stock=self.given["stock"], file=self.table.file, location=where)

    def _single(self, key: str, column: Column) -> None:
        value = self.given[column.name]
        if key in known.WORDS:
            value = self._choose(column.name, {word: [word, *more.split()] for word, more in known.WORDS[key].items()})
        elif column.unit == "length" and self.given.get(known.LBB_IN_MM.name):
            value /= 10
        if value is not None:
            self._set(key, value, column.name)

    def _choose(self, column: str, spellings: dict[Any, list[str]]) -> Any:
        text = str(self.given[column])
        for choice, words in spellings.items():
            if fold(text.removesuffix(".0")) in map(fold, words):
                return choice
        cause = say("“{text}” is not a value of {name}.", text=text, name=column)
        return self._refuse(column, cause, say("Use one of: {names}.", names=", ".join(spellings)))

    def _range(self, key: str, low: str, high: str) -> None:
        if low in self.given and high in self.given:
            if self.given[low] > self.given[high] or (self.given[low] == self.given[high] and key != "priors.q_years"):
                cause = say(
                    "The lower end, {lower:g}, must be below the upper end, {upper:g}.",
                    lower=self.given[low],
                    upper=self.given[high],
                )
                self._refuse(low, cause, say("Swap them, or correct one."))
            else:
                self._set(key, (self.given[low], self.given[high]), low)
                self.columns[f"{key}.1"] = high
        elif low in self.given or high in self.given:
            there, absent = (low, high) if low in self.given else (high, low)
            cause = say("{there} is given without {absent}.", there=there, absent=absent)
            self._refuse(there, cause, say("Give both ends of the range, or neither."))

    def _lbb(self) -> None:
        if text := self.given.get(known.LBB_YEARS.name):
            years = tuple(parse_year(part) for part in re.findall(r"[^,;，、\s]+", text))
            if all(years):
                self._set("lbb.years", years, known.LBB_YEARS.name)
            else:
                cause = say("“{text}” is not a list of years.", text=text)
                self._refuse(known.LBB_YEARS.name, cause, say("Write them as in 2018,2019."))
        if known.LBB_GEARS.name in self.given:
            self._warn(known.LBB_GEARS.name, say("Gears.user is not read: all gears in the table of lengths are used."))

    def _valid(self, model: type[CommonSettings]) -> dict[str, Any]:
        """The settings that pass the same checks as those of a config."""
        wrong = set()

        def locate(key: Key) -> tuple[str, str]:
            wrong.add(dotted(key[:2]))
            column = self.columns.get(dotted(key)) or self.columns.get(dotted(key[:2]), "stock")
            return self.table.file, self.table.address(self.row, column)

        with self.table.sheet.log.gathering():
            validated(model, merged({}, self.settings), locate)
        return {key: value for key, value in self.settings.items() if not {key, key.partition(".")[0]} & wrong}
