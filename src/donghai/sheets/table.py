"""A typed table under our own column names, which still knows the cell that each value came from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints
from donghai.core.receipt import Entry
from donghai.core.text import say
from donghai.sheets.column import UNIT, Column
from donghai.sheets.grid import FIGURE, Mask, letters, matches
from donghai.sheets.roles import BY_CONFIG, BY_CONTENT, BY_HEADER, BY_WORD, NOT_NEEDED, OF_WHICH
from donghai.sheets.sheet import Sheet
from donghai.sheets.totals import TotalRows, disagreements, total_marks, warn_of
from donghai.sheets.units import split_unit
from donghai.sheets.values import Values, read_values
from donghai.sheets.words import TOTAL_CATCH, fold, is_total


class Table:
    """`frame` holds the wanted columns that are there, indexed by the file's row numbers, less the total rows.

    A cell that cannot be read is a problem in the log, and is missing here.
    """

    def __init__(self, sheet: Sheet, columns: Sequence[Column], positions: Mapping[str, int] | None = None) -> None:
        """Read these columns, each from the header that matches it or from its given position."""
        self.sheet, self.file = sheet, sheet.file
        self.positions = _assign(sheet, columns, positions or {})
        self._columns = [column for column in columns if column.name in self.positions]
        self._marks = self._total_marks()
        self._is_total = np.logical_or.reduce([np.zeros(len(sheet.rows), bool), *self._marks.values()])
        self._whole = {c.name: self._read(self.positions[c.name], c) for c in self._columns}
        parts = {c.name: self._parts(self._whole[c.name], self.positions[c.name], c) for c in self._columns}
        self.frame = pd.DataFrame(parts, index=sheet.rows[~self._is_total], copy=False)
        if self._is_total.any():
            sheet.tell_once(say("Total rows are checked against their parts, and not added to them."))
        self._account()

    @cached_property
    def others(self) -> dict[int, str]:
        """The headers that no wanted column took, by position. Total columns are left out, unless they are all."""
        return {
            at: header for at, header in self._unclaimed.items() if at not in self._total_columns
        } or self._unclaimed

    def other(self, position: int, column: Column) -> pd.Series:
        """Any column of the sheet, read as `column` says."""
        values = self._parts(self._read(position, column), position, column)
        if self.sheet.role(position) in (None, "unused"):
            self._take(position, column)
        return pd.Series(values, self.frame.index, name=column.name)

    def wide(self, column: Column, positions: Iterable[int] | None = None) -> pd.DataFrame:
        """The other columns, or some of them, all read as `column` says and named by position."""
        chosen = list(self.others if positions is None else positions)
        parts = pd.DataFrame({at: self._parts(self._read(at, column), at, column) for at in chosen}, self.frame.index)
        for at in chosen:
            self._take(at, column)
        if positions is None:
            self._warn_of_headless()
        for at, totals in self.stated_totals(column).items() if column.summed and chosen else ():
            if at not in chosen:
                self._check_total_column(at, totals, parts)
                self.sheet.take(at, "total", BY_WORD, amount=np.nansum(totals), unit=_unit(column))
        return parts

    def stated_totals(self, column: Column) -> dict[int, Floats]:
        """The columns that are headed as totals."""
        return {at: self.figures(at, column) for at in self._total_columns}

    def figures(self, position: int, column: Column) -> Floats:
        """A look at a column that gives it no role: NaN, and no problem, for a cell that is no number."""
        rows = self.frame.index.to_numpy()
        return np.asarray(read_values(self.sheet, position, column, rows, np.ones(len(rows), bool)), float)

    def cell(self, row: int, column: str | int) -> str:
        return self.sheet.cell(row, self._position(column))

    def address(self, row: int, column: str | int) -> str:
        return self.sheet.address(row, self._position(column))

    def refuse(self, rows: Iterable[int], column: str | int, cause: str | Callable[[int], str], mend: str) -> None:
        self.sheet.refuse(rows, self._position(column), cause, mend)

    def refuse_duplicates(self, names: Sequence[str]) -> None:
        """A problem for each row that has the same values in these columns as an earlier one."""
        keys = self.frame[[name for name in names if name in self.frame]].dropna()
        if keys.empty or not (again := keys.duplicated()).any():
            return
        firsts = keys.index.to_series().groupby([keys[name] for name in keys]).transform("first")
        self.refuse(
            keys.index[again],
            keys.columns[-1],
            lambda row: repeated(", ".join(filter(None, map(str, keys.loc[row]))), firsts[row]),
            say("Keep one of the two rows."),
        )

    def _account(self) -> None:
        """Give every column a role, which a reader may change, and enter the total rows."""
        sheet = self.sheet
        for at, header in enumerate(sheet.headers):
            if not header:
                if sheet.role(at) is None and sheet.has_figures(at):
                    sheet.take(at, "unused", say("It has no header."))
            elif at in self.positions.values():
                continue
            elif at not in self._unclaimed:
                sheet.take(at, "key", BY_HEADER, UNIT.name)
            elif at in self._total_columns:
                sheet.take(at, "total", BY_WORD)
            elif side := sheet.sides.get(at):
                sheet.take(at, side.role, side.reason(sheet.headers))
            elif sheet.role(at) is None:
                sheet.take(at, "unused", NOT_NEEDED)
        for column in self._columns:
            self._take(self.positions[column.name], column)
        for entry, _ in self._total_entries:
            sheet.log.account(entry)

    @cached_property
    def _total_entries(self) -> list[tuple[Entry, Ints]]:
        """The total rows by their labels, each with its places in the body."""
        sheet, seen, entries = self.sheet, np.zeros_like(self._is_total), []
        for at, marks in self._marks.items():
            places = np.flatnonzero(marks & ~seen)
            labels = sheet.cells(at, sheet.rows[places], spread=True).to_numpy(zero_copy_only=False)
            for label in dict.fromkeys(labels):
                own = places[labels == label]
                entries.append((Entry(self.file, sheet.address(sheet.rows[own[0]], at), label, "total", BY_WORD), own))
            seen |= marks
        return entries

    def _take(self, position: int, column: Column) -> None:
        sheet = self.sheet
        if column.name in sheet.spec.columns or sheet.settled(sheet.headers[position]):
            reason = BY_CONFIG
        else:
            reason = BY_CONTENT if column.rank(sheet.headers[position]) is None else BY_HEADER
        sheet.take(position, "value" if column.kind == "number" else "key", reason, column.name)

    def _position(self, column: str | int) -> int:
        return self.positions[column] if isinstance(column, str) else int(column)

    def _read(self, position: int, column: Column) -> Values:
        return read_values(self.sheet, position, column, self.sheet.rows, self._is_total)

    def _parts(self, values: Values, position: int, column: Column) -> Values:
        """The values without those of the total rows, which are checked against them."""
        if not self._is_total.any():
            return values
        if column.summed:
            amounts = np.asarray(values, float)
            self._check_total_rows(amounts, position)
            for entry, rows in self._total_entries:
                stated = replace(entry, amount=float(np.nansum(amounts[rows])), unit=_unit(column))
                self.sheet.log.account(stated, (entry, position))
        return values[~self._is_total]

    @cached_property
    def _unclaimed(self) -> dict[int, str]:
        taken = {*self.positions.values(), self.sheet.find(UNIT)}
        return {at: header for at, header in enumerate(self.sheet.headers) if header and at not in taken}

    @cached_property
    def _total_columns(self) -> list[int]:
        labels = {at: split_unit(header, "mass")[0] for at, header in self._unclaimed.items()}
        worded = [at for at, label in labels.items() if is_total(label) or fold(label) in TOTAL_CATCH]
        return [at for at in worded if not self.sheet.settled(self.sheet.headers[at])]

    def _total_marks(self) -> dict[int, Mask]:
        """People also write "total" in the first column, whatever that holds."""
        sheet = self.sheet
        looked_at = {self.positions[column.name] for column in self._columns if column.totals}
        first = next((at for at, header in enumerate(sheet.headers) if header), 0)
        if looked_at or any(column.summed for column in self._columns):
            looked_at |= {0, first}
        return total_marks(sheet, looked_at)

    @cached_property
    def _total_rows(self) -> TotalRows:
        keys = []
        for column in self._columns:
            if column.kind in ("text", "year", "date") and (column.totals or column.required):
                labels = self._whole[column.name]
                said = self._marks.get(self.positions[column.name], np.zeros(len(labels), bool))
                unlabelled = said | np.asarray(labels == "") if column.kind == "text" else said
                keys.append(np.where(unlabelled, -1, pd.factorize(labels)[0]))
        return TotalRows(self._is_total, np.array(keys, int).reshape(len(keys), len(self._is_total)))

    @cached_property
    def _of_which(self) -> Mask:
        """The rows that are a part of another row."""
        labels = (self.sheet.cells(self.positions[c.name], self.sheet.rows) for c in self._columns if c.totals)
        pattern = f"(?i)^({OF_WHICH})"
        return np.logical_or.reduce([np.zeros_like(self._is_total), *(matches(cells, pattern) for cells in labels)])

    def _check_total_rows(self, values: Floats, position: int) -> None:
        rows, totals = self.sheet.rows[self._is_total], values[self._is_total]
        sums = self._total_rows.sums(values)
        if self._of_which.any():
            sums = self._total_rows.sums(np.where(self._of_which, 0, values)) + sums
        wrong = disagreements(totals, sums, values)
        warn_of(self.sheet, wrong, totals, sums[0], lambda at: self.address(rows[at], position))

    def _check_total_column(self, position: int, totals: Floats, parts: pd.DataFrame) -> None:
        """It may stand for all the columns, for those under its heading, or for those on one side of it."""
        rows, groups = self.frame.index.to_numpy(), self.sheet.layout.groups
        before = max((at for at in self._total_columns if at < position), default=-1)
        after = min((at for at in self._total_columns if at > position), default=len(groups))
        choices = (
            list(parts),
            [at for at in parts if groups[at] == groups[position]],
            [at for at in parts if before < at < position],
            [at for at in parts if position < at < after],
        )
        sums = [np.nansum(parts[chosen].to_numpy(float), axis=1) for chosen in choices]
        wrong = disagreements(totals, sums, parts.to_numpy(float).ravel())
        warn_of(self.sheet, wrong, totals, sums[0], lambda at: self.address(rows[at], position))

    def _warn_of_headless(self) -> None:
        """In a wide table, figures under no header would be lost."""
        sheet = self.sheet
        first = min([*self.positions.values(), *self.others], default=0)
        for at, header in enumerate(sheet.headers):
            headless = at > first and not header and at not in self.positions.values()
            if headless and (figures := matches(sheet.cells(at, sheet.rows), FIGURE)).any():
                message = say("Column {column} has figures but no header, and is left out.", column=letters(at))
                sheet.log.warn(message, file=self.file, location=sheet.address(sheet.rows[figures][0], at))


def _unit(column: Column) -> str:
    return {"mass": "t", "power": "kW"}.get(column.unit or "", "")


def repeated(what: str, first_row: int) -> str:
    return say("“{what}” is given twice: here and in row {row}.", what=what, row=first_row)


def _assign(sheet: Sheet, columns: Sequence[Column], given: Mapping[str, int]) -> dict[str, int]:
    """The position of each wanted column. A header serves one column: one of its own name, or else the first."""
    positions = dict(given)
    found = {column.name: sheet.candidates(column) for column in columns if column.name not in given}
    by_name = [c for c in columns if any(Column(c.name).rank(sheet.headers[at]) == 0 for at in found.get(c.name, ()))]
    for column in dict.fromkeys([*by_name, *columns]):
        free = [at for at in found.get(column.name, ()) if at not in positions.values()]
        if column.name in sheet.spec.columns:
            free = found.get(column.name, [])
        if free:
            positions[column.name] = free[0]
        if len(free) > 1:
            first, second = (sheet.headers[at] for at in free[:2])
            cause = say(
                "Both “{first}” and “{second}” could be the column {name}.",
                first=first,
                second=second,
                name=column.name,
            )
            mend = say("Rename one of them, or say under `columns` which is meant.")
            sheet.log.problems.append(sheet.problem(free[1], cause, mend))
    wanted = [column.name for column in columns if column.required or column.name in sheet.spec.columns]
    if absent := [sheet.spec.columns.get(name, name) for name in wanted if name not in positions]:
        raise sheet.missing(absent)
    return positions
