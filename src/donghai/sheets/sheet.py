"""A table whose header has been found, and whose cells are still text."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa

from donghai.core.arrays import Ints
from donghai.core.errors import InputError, Issue, Log, Problem
from donghai.core.receipt import Entry, Role
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say, sentences
from donghai.sheets.column import Column
from donghai.sheets.grid import FIGURE, Grid, letters, matches, place, shown
from donghai.sheets.layout import Layout
from donghai.sheets.numerals import EVIDENCE_CELLS, evidence, groups_thousands
from donghai.sheets.roles import Side, side_columns
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import excerpt, fold, is_blank, plain, tidy

MOST_PROBLEMS = 10  # of one kind in one column


@dataclass(eq=False)
class Sheet:
    """Rows have the numbers that Excel shows; positions of columns count from 0."""

    file: str
    spec: TableFile
    grid: Grid
    layout: Layout
    log: Log
    workbook: list["Sheet"] = field(default_factory=list, repr=False)  # all sheets of the file
    _found: dict[Column, int | None] = field(default_factory=dict, repr=False)
    _contents: dict[int, "_Contents"] = field(default_factory=dict, repr=False)

    @property
    def name(self) -> str:
        return self.grid.name

    @property
    def headers(self) -> list[str]:
        return self.layout.headers

    @property
    def title(self) -> list[str]:
        return self.layout.title

    @cached_property
    def rows(self) -> Ints:
        """Those of the layout's body that have not been left out."""
        return self.layout.body + 1

    @cached_property
    def sides(self) -> dict[int, Side]:
        """The columns that are errors or flags of others, unless the config says that they count."""
        found = side_columns(tuple(self.headers))
        south = [at for at, side in found.items() if side.word == "s" and self.has_figures(at)]
        return {at: side for at, side in found.items() if not (self.settled(self.headers[at]) or at in south)}

    def settled(self, label: str) -> Role | None:
        """The role that the config gives to a header or a label."""
        return self._roles.get(plain(label)) if self.spec.roles else None

    @cached_property
    def _roles(self) -> dict[str, Role]:
        return {plain(label): role for label, role in self.spec.roles.items()}

    def take(
        self, position: int, role: Role, reason: str, name: str = "", amount: float | None = None, unit: str = ""
    ) -> None:
        """Enter a column in the receipt, in place of what it was taken as before."""
        label = self.headers[position] or letters(position)
        entry = Entry(self.file, self.header_address(position), label, role, reason, name, amount, unit)
        self.log.account(entry, (self.file, self.name, position))

    def role(self, position: int) -> Role | None:
        entry = self.log.receipt.get((self.file, self.name, position))
        return entry.role if entry else None

    def leave_rows(self, rows: Ints, position: int, reason: str, role: Role = "unused") -> None:
        """Before a table is made of the sheet. The receipt knows the rows by their labels in this column."""
        labels, firsts = np.unique(self.cells(position, rows).to_numpy(zero_copy_only=False), return_index=True)
        for label, row in zip(labels, rows[firsts], strict=True):
            self.log.account(Entry(self.file, self.address(row, position), shown(label), role, reason))
        self.rows = np.setdiff1d(self.rows, rows)
        self._contents.clear()

    def leave(self, reason: str, warn: bool) -> None:
        """Say that none of this sheet is read."""
        self.tell(reason, warn)
        self.log.account(Entry(self.file, place(self.name), self.name, "unused", reason))

    def leave_column(self, position: int, reason: str, role: Role = "unused") -> None:
        """No reader sees it after this."""
        self.take(position, role, reason)
        self.headers[position] = ""
        self.grid.columns[position] = pa.repeat("", len(self.grid.columns[position]))
        self._found.clear()
        self._contents.clear()

    def labels(self, position: int) -> list[str]:
        """The distinct texts of a column, less blanks."""
        return self._content(position).labels

    def rows_with(self, position: int, labels: Iterable[str]) -> Ints:
        cells = self.cells(position, self.rows, spread=True).dictionary_encode()
        wanted = set(labels)
        chosen = np.array([shown(text) in wanted for text in cells.dictionary.to_pylist()], bool)
        return self.rows[chosen[cells.indices.to_numpy()]]

    @cached_property
    def marks(self) -> Counter[str]:
        """How many cells speak for each decimal mark."""
        columns = [self.cells(at, self.rows[:EVIDENCE_CELLS]).to_pylist() for at in range(len(self.headers))]
        counts = evidence(text for cells in columns for text in cells)
        del counts["?"]
        return counts or Counter("." for cells in columns if groups_thousands(cells))

    def find(self, column: Column) -> int | None:
        if column not in self._found:
            self._found[column] = next(iter(self.candidates(column)), None)
        return self._found[column]

    def candidates(self, column: Column) -> list[int]:
        """The positions of the headers that match best."""
        if own := self.spec.columns.get(column.name):
            exact = [at for at, header in enumerate(self.headers) if header == tidy(own)]
            if exact:
                return exact
            column = Column(own, unit=column.unit)
        mapped = {fold(header) for name, header in self.spec.columns.items() if header != own}
        ranks = {}
        for at, (header, group) in enumerate(zip(self.headers, self.layout.groups, strict=True)):
            if header and not (mapped and fold(header) in mapped):
                rank = column.rank(header)
                rank = column.rank(f"{group} {header}") if rank is None and group else rank
                if rank is not None:
                    ranks[at] = rank
        if column.kind == "number" and len(ranks) > 1:  # beside figures, a column of words only names them
            ranks = {at: rank for at, rank in ranks.items() if not self.holds_words(at)} or ranks
        best = min(ranks.values(), default=-1)
        found = [at for at, rank in ranks.items() if rank == best]
        return self._one_of_aliases(found) if column.kind == "text" and len(found) > 1 else found

    def _one_of_aliases(self, positions: list[int]) -> list[int]:
        """“Species (name)” and “Species (code)” say the same, so the first in words will do."""
        headers = {plain(self.headers[at]) for at in positions}
        alike = {(fold(BRACKETS.sub("", plain(self.headers[at]))), len(self.labels(at))) for at in positions}
        if len(alike) == 1 and len(headers) == len(positions) and any(map(BRACKETS.search, headers)):
            return [next(filter(self.holds_words, positions), positions[0])]
        return positions

    def missing(self, names: Iterable[str]) -> InputError:
        """The error for columns that are needed and not there."""
        headers = excerpt(", ".join(filter(None, self.headers)), 150)
        causes = (say("There is no column “{name}” among: {headers}.", name=name, headers=headers) for name in names)
        mend = say("Add it, rename a header, or say under `columns` which header is meant.")
        return InputError(*(self.problem(0, cause, mend) for cause in causes))

    def cells(self, position: int, rows: Ints, spread: bool = False) -> pa.StringArray:
        """With `spread`, a merged cell gives its value to each of its rows."""
        if rows is self.rows and not (spread and self.grid.merged):
            return self._content(position).cells
        sources = rows - 1
        for column, top, bottom in self.grid.merged if spread else ():
            if column == position and top > self.layout.header_row:
                sources[np.searchsorted(rows, top + 1) : np.searchsorted(rows, bottom + 2)] = top
        return self.grid.columns[position].take(sources)

    def has_figures(self, position: int) -> bool:
        return self._content(position).has_figures

    def holds_words(self, position: int) -> bool:
        """Whether more of a column's distinct texts begin with a letter than with a digit."""
        return self._content(position).holds_words

    def _content(self, position: int) -> "_Contents":
        if position not in self._contents:
            self._contents[position] = _Contents(self.grid.columns[position].take(self.rows - 1))
        return self._contents[position]

    def text(self, row: int, position: int) -> str:
        """A cell, for a message."""
        return excerpt(shown(self.grid.columns[position][row - 1].as_py()))

    def cell(self, row: int, position: int) -> str:
        return f"{letters(position)}{row}"

    def address(self, row: int, position: int) -> str:
        return place(self.name, self.cell(row, position))

    def header_address(self, position: int) -> str:
        return self.address(self.layout.header_row + 1, position)

    def problem(self, position: int, cause: str, mend: str) -> Problem:
        """With a column as a whole."""
        return Problem(self.file, self.header_address(position), cause, mend)

    def warn(self, position: int, *message: str) -> None:
        self.log.warn(sentences(*message), file=self.file, location=self.header_address(position))

    def tell(self, message: str, warn: bool = False) -> None:
        """Of the sheet as a whole."""
        (self.log.warn if warn else self.log.note)(message, file=self.file, location=place(self.name))

    def tell_unread(self, position: int, warn: bool) -> None:
        message = say("The column “{header}” is not read.", header=self.headers[position])
        (self.log.warn if warn else self.log.note)(message, file=self.file, location=self.header_address(position))

    def tell_once(self, message: str, severity: Literal["info", "warning"] = "info") -> None:
        """For the whole file, however many sheets and columns it holds true of."""
        if (issue := Issue(severity, message, file=self.file)) not in self.log.issues:
            self.log.issues.append(issue)

    def refuse(self, rows: Iterable[int], position: int, cause: str | Callable[[int], str], mend: str) -> None:
        """A problem for each of the first few rows, and a count of the rest."""
        rows = list(rows)
        for row in rows[:MOST_PROBLEMS]:
            self.log.problem(self.file, self.address(row, position), cause(row) if callable(cause) else cause, mend)
        if rest := rows[MOST_PROBLEMS:]:
            more = say("The same fault is in {count:,} more of this column's cells, from here down.", count=len(rest))
            self.log.problem(self.file, self.address(rest[0], position), more, mend)


@dataclass
class _Contents:
    """What a column's cells are like, each thing found once."""

    cells: pa.StringArray

    @cached_property
    def labels(self) -> list[str]:
        return [shown(text) for text in self.cells.unique().to_pylist() if not is_blank(text)]

    @cached_property
    def has_figures(self) -> bool:
        first = self.cells[0].as_py() if len(self.cells) else ""
        return (first.isascii() and first.isdecimal()) or bool(matches(self.cells, FIGURE).any())

    @cached_property
    def holds_words(self) -> bool:
        texts = set(self.cells[:EVIDENCE_CELLS].to_pylist()) - {""}
        return sum(text[0].isalpha() and not is_blank(text) for text in texts) > sum(
            text[0].isdigit() for text in texts
        )
