"""Turn a column of text into values, and report each cell that will not turn. Like cells are parsed once."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from donghai.core.arrays import Floats, Ints
from donghai.core.text import say
from donghai.sheets.column import Column
from donghai.sheets.dates import TIME_OF_DAY, is_season, parse_dates, parse_years
from donghai.sheets.grid import Mask, is_filled, matches, shown
from donghai.sheets.numerals import is_ambiguous, is_number, parse_bare, parse_numbers
from donghai.sheets.scale import decimal_mark, unit_factors, warn_of_megatonnes
from donghai.sheets.sheet import Sheet
from donghai.sheets.survey import UNCALCULATED
from donghai.sheets.units import cell_unit
from donghai.sheets.words import TRUTHS, is_blank, plain, tidy

_ERROR = r"^(#(DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#+)|Err:\d+|=\?)$"
_FLAGGED = r"^(?:([0-9][0-9 .,]*?) [FEI]|(0)(?: 0| ?c)|< ?(0)[.,]5)$"
_NO_TEXT = frozenset(("NA", "N/A", "n/a", "#N/A", "NaN", "-", "--", "—", "——", "–", "－", "…", "……", "...", "/"))

Values: TypeAlias = np.ndarray | pd.api.extensions.ExtensionArray


def read_values(sheet: Sheet, position: int, column: Column, rows: Ints, lenient: Mask) -> Values:
    """The column's values in these rows. `lenient` marks the total rows, whose cells need not be right."""
    cells = (
        _carried(sheet, position, rows, lenient) if column.carried else sheet.cells(position, rows, not column.summed)
    )
    if column.kind == "date" and matches(cells[:100], ":").any():  # else nearly every cell would be distinct
        cells = pc.replace_substring_regex(cells, TIME_OF_DAY, "")
    if column.summed:
        _warn_of_merged(sheet, position)
    distinct = cells.dictionary_encode()
    reader = _Reader(sheet, position, column, rows, ~lenient, distinct.dictionary, distinct.indices.to_numpy())
    if column.kind != "number":
        reader.refuse_errors()
    read: dict[str, Callable[[], Values]] = {
        "text": reader.text,
        "number": reader.number,
        "year": reader.year,
        "date": reader.date,
        "bool": reader.truth,
    }
    values = read[column.kind]()
    if column.filled:
        reader.refuse(
            np.asarray(values == "" if column.kind == "text" else pd.isna(values)),
            lambda _: say("“{header}” has no value here.", header=sheet.headers[position] or column.name),
            say("Fill in the cell, or delete the row."),
        )
    return values


def _carried(sheet: Sheet, position: int, rows: Ints, totals: Mask) -> pa.StringArray:
    """A blank takes the label above it, also from a row that was left out, but not from a total."""
    every = np.union1d(rows, sheet.layout.body + 1) if len(rows) < len(sheet.layout.body) else rows
    cells, own = sheet.cells(position, every, spread=True), np.searchsorted(every, rows)
    gives = is_filled(cells)
    gives[own[totals]] = False
    sources = np.maximum.accumulate(np.where(gives, np.arange(len(every)), 0))
    return cells.take(np.where(totals, own, sources[own]))


def tell_of_seasons(sheet: Sheet, season: str) -> None:
    sheet.tell_once(say("A season such as “{text}” is read as its first year.", text=season))


def _uses_x_for_secrets(sheet: Sheet) -> bool:
    """Japanese and Korean statistics do."""
    return bool(re.search("[ぁ-ヿ가-힣漁]", "".join([*sheet.headers, *sheet.title])))


def _warn_of_merged(sheet: Sheet, position: int) -> None:
    tops = (top + 1 for at, top, _ in sheet.grid.merged if at == position and top >= sheet.layout.body[0])
    if row := next((row for row in tops if row in sheet.rows and is_number(sheet.text(row, position))), None):
        message = say("An amount is merged over several rows. It is counted once, in the first of them.")
        sheet.log.warn(message, file=sheet.file, location=sheet.address(row, position))


@dataclass
class _Reader:
    sheet: Sheet
    position: int
    column: Column
    rows: Ints
    unreported: Mask  # a cell gets one message at most
    texts: pa.StringArray
    codes: Ints

    def refuse(self, wrong: Mask, cause: Callable[[str], str], mend: str) -> None:
        if not wrong.any():
            return
        rows = self.rows[wrong & self.unreported]
        self.sheet.refuse(rows, self.position, lambda row: cause(self.sheet.text(row, self.position)), mend)
        self.unreported &= ~wrong

    def where(self, test: Callable[[str], bool], among: Mask) -> Mask:
        """The rows that pass a test, which is tried only on some of the distinct texts."""
        passed = np.zeros(len(self.texts), bool)
        passed[among] = list(map(test, self.texts.filter(among).to_pylist()))
        return passed[self.codes]

    def refuse_unread(self, unread: Mask, cause: Callable[[str], str], mend: str) -> None:
        self.refuse(self.where(lambda text: not is_blank(text), unread), cause, mend)

    def refuse_errors(self) -> None:
        errors = matches(self.texts, _ERROR)
        if errors.any():
            self.refuse(
                self.where(UNCALCULATED.__eq__, errors),
                lambda _: say("The formula here has no stored result."),
                say("Open the workbook in a spreadsheet program, let it calculate, and save it."),
            )
            self.refuse(
                errors[self.codes],
                lambda text: say("The cell holds the spreadsheet error {text}.", text=text),
                say("Fix the formula, or empty the cell."),
            )

    def text(self) -> pd.api.extensions.ExtensionArray:
        untidy = matches(self.texts, r"[^ -~]|  |e\+0$|^(NA|NaN|#?[Nn]/[Aa]|[-./]+)$")
        labels = (tidy(shown(text)) for text in self.texts.filter(untidy).to_pylist())
        tidied = pa.array(["" if label in _NO_TEXT else label for label in labels], pa.string())
        return pd.array(pc.replace_with_mask(self.texts, untidy, tidied).take(self.codes), dtype="str")

    def number(self) -> Floats:
        column, distinct, own_factors = self.column, parse_bare(self.texts), np.zeros(len(self.texts))
        if distinct is None:
            self.refuse_errors()
            self._strip_flags()
            texts, own_factors = self._without_units()
            distinct = parse_numbers(texts, decimal_mark(self.sheet, self.position, texts))
            self._refuse_non_numbers(np.isnan(distinct))
        values = distinct[self.codes]
        if column.summed and self.sheet.spec.blank == "zero":
            values[self.where(is_blank, np.isnan(distinct)) & self.unreported] = 0
        factors = unit_factors(self.sheet, self.position, column, self.rows, self.unreported)
        if own_factors.any():
            factors = np.where(own_factors[self.codes] > 0, own_factors[self.codes], factors)
        values = _scaled(values, factors)
        return np.where(self._out_of_bounds(values), np.nan, values)

    def _strip_flags(self) -> None:
        """Statistical offices write `120 F` for an estimate, `0 0` for next to nothing and `0 c` for a secret."""
        if self.column.summed and matches(self.texts, _FLAGGED).any():
            self.texts = pc.replace_substring_regex(
                pc.replace_substring_regex(self.texts, "^0 ?c$", ""), _FLAGGED, r"\1\2\3"
            )
            self.sheet.tell_once(
                say(
                    "A figure marked F, E or I is an estimate, and is used. `0 0` and `<0.5` are zero, and `0 c` is "
                    "not known."
                )
            )
        if self.column.summed and self.sheet.spec.blank != "zero" and _uses_x_for_secrets(self.sheet):
            self.texts = pc.replace_substring_regex(self.texts, "^[xXｘＸχ]$", "")

    def _without_units(self) -> tuple[pa.StringArray, Floats]:
        """The figures, and the factor of any unit that was typed after them."""
        factors = np.zeros(len(self.texts))
        if not self.column.unit or not (worded := matches(self.texts, "[^0-9]$")).any():
            return self.texts, factors
        cells = self.texts.filter(worded).to_pylist()
        warn_of_megatonnes(self.sheet, self.column.unit, cells)
        pairs = [cell_unit(text, self.column.unit) for text in cells]
        factors[worded] = [factor or 0 for _, factor in pairs]
        return pc.replace_with_mask(self.texts, worded, pa.array([figure for figure, _ in pairs])), factors

    def _refuse_non_numbers(self, unread: Mask) -> None:
        self.refuse(
            self.where(is_ambiguous, unread),
            lambda text: say("In “{text}”, the mark may part thousands or begin decimals.", text=text),
            say("Set `decimal` to “.” or “,”, or write the numbers without thousands separators."),
        )
        self.refuse(
            self.where(lambda text: is_number(text) and "e" not in text.lower(), unread),
            lambda text: say("“{text}” does not have the decimal mark of the other numbers.", text=text),
            say("Use one decimal mark throughout."),
        )
        self.refuse_unread(
            unread,
            lambda text: say("“{text}” is not a number.", text=text),
            say("Write the number alone, or leave the cell empty if it is not known."),
        )

    def _out_of_bounds(self, values: Floats) -> Mask:
        column, name = self.column, self.sheet.headers[self.position] or self.column.name
        low = -np.inf if column.minimum is None else column.minimum
        high = np.inf if column.maximum is None else column.maximum
        checks: list[tuple[Mask, Callable[[str], str]]] = [
            (
                (values < 0) & (low == 0),
                lambda text: say("“{name}” cannot be negative, but is {text}.", name=name, text=text),
            ),
            (
                (values <= 0) & column.positive,
                lambda text: say("“{name}” must be above zero, but is {text}.", name=name, text=text),
            ),
            (
                values < low,
                lambda text: say(
                    "“{name}” must be at least {limit:g}, but is {text}.", name=name, limit=low, text=text
                ),
            ),
            (
                values > high,
                lambda text: say(
                    "“{name}” must be at most {limit:g}, but is {text}.", name=name, limit=high, text=text
                ),
            ),
        ]
        for wrong, cause in checks:
            self.refuse(wrong, cause, say("Correct it, or leave the cell empty if the value is not known."))
        return np.logical_or.reduce([wrong for wrong, _ in checks])

    def year(self) -> pd.api.extensions.ExtensionArray:
        texts = self.texts.to_pylist()
        years = np.array(parse_years(texts, self.column.dated), np.int64)
        if season := next(filter(is_season, texts), None):
            tell_of_seasons(self.sheet, season)
        self.refuse_unread(
            years == 0,
            lambda text: say("“{text}” is not a year.", text=text),
            say("Write one year in full, as in 2019."),
        )
        return pd.arrays.IntegerArray(years[self.codes], years[self.codes] == 0)

    def date(self) -> np.ndarray:
        days, doubtful = parse_dates(self.texts.to_pylist(), self.sheet.spec.date_order)
        dates = np.array(days, "datetime64[s]")
        self.refuse(
            np.array(doubtful, bool)[self.codes],
            lambda text: say("In “{text}”, the order of day, month and year cannot be told.", text=text),
            say("Set `date_order`, or write dates as 2019-04-03."),
        )
        self.refuse_unread(
            np.isnat(dates), lambda text: say("“{text}” is not a date.", text=text), say("Write dates as 2019-04-03.")
        )
        typed = matches(self.texts, r"^\d\d?[-/.]\d\d?[-/.]")
        converted = [day for day, as_text in zip(days, typed, strict=True) if day and not as_text]
        if typed.any() and converted and all(day.day <= 12 for day in converted):
            message = say(
                "Only dates up to the 12th are stored as dates, and others as text. "
                "Check that the spreadsheet did not swap their day and month."
            )
            self.sheet.warn(self.position, message)
        return dates[self.codes]

    def truth(self) -> pd.api.extensions.ExtensionArray:
        truths = pd.array([TRUTHS.get(plain(text)) for text in self.texts.to_pylist()], dtype="boolean")
        self.refuse_unread(
            truths.isna(), lambda text: say("“{text}” is neither yes nor no.", text=text), say("Write yes or no.")
        )
        return truths[self.codes]


def _scaled(values: Floats, factors: float | Floats) -> Floats:
    """Dividing by 1000 gives the same double as typing the result does; multiplying by 0.001 may not."""
    if np.all(factors == 1):
        return values
    inverse = np.round(1 / factors)
    return np.where(np.isclose(inverse * factors, 1, rtol=1e-12), values / np.maximum(inverse, 1), values * factors)
