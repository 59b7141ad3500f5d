"""From a file that a config names to its sheets and its table."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.receipt import Entry
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.sheets.column import Column
from donghai.sheets.dates import parse_year
from donghai.sheets.formats import load_grids
from donghai.sheets.grid import is_filled, place
from donghai.sheets.layout import find_layout, runs_along
from donghai.sheets.numerals import is_number
from donghai.sheets.options import apply_roles, check_options
from donghai.sheets.sheet import Sheet
from donghai.sheets.table import Table
from donghai.sheets.words import excerpt, fold, plain


def read_table(spec: TableFile, files: Files, columns: Sequence[Column], log: Log) -> Table:
    return Table(read_sheet(spec, files, columns, log), columns)


def read_sheet(spec: TableFile, files: Files, columns: Sequence[Column], log: Log) -> Sheet:
    """The one sheet that holds a table of these columns."""
    sheets = _sheets(spec, files, columns, log)

    def merit(sheet: Sheet) -> tuple[int, int]:
        found = [column for column in columns if sheet.find(column) is not None]
        return sum(column.required for column in found), len(found)

    best = max(map(merit, sheets))
    chosen = [sheet for sheet in sheets if merit(sheet) == best]
    if len(chosen) > 1 and best[1]:
        cause = say("Several sheets could be meant: {names}.", names=excerpt(", ".join(s.name for s in chosen), 150))
        raise InputError(Problem(chosen[0].file, "", cause, say("Name one of them with `sheet`.")))
    return _accept(chosen[:1], sheets, columns)[0]


def read_sheets(spec: TableFile, files: Files, columns: Sequence[Column], log: Log) -> list[Sheet]:
    """Every sheet that holds a table with figures. The columns help to find the header, and are not read yet."""
    sheets = _sheets(spec, files, columns, log)
    return _accept([sheet for sheet in sheets if _has_figures(sheet)] or sheets[:1], sheets, columns)


def _sheets(spec: TableFile, files: Files, columns: Sequence[Column], log: Log) -> list[Sheet]:
    file = files.label(spec.file)
    spec = check_options(spec, file, columns)
    grids = load_grids(spec, files)
    if spec.sheet is not None:
        names = excerpt(", ".join(grid.name for grid in grids), 150)
        exact = [grid for grid in grids if grid.name == spec.sheet]
        grids = exact or [grid for grid in grids if plain(grid.name) == plain(spec.sheet)]
        if not grids:
            cause = say("There is no sheet “{sheet}”.", sheet=spec.sheet)
            mend = say("Choose from: {names}.", names=names) if names else say("Leave out `sheet` for this file.")
            raise InputError(Problem(file, "", cause, mend))
    own = set(map(fold, spec.columns.values()))

    @cache
    def known(cell: str) -> bool:
        worded = any(map(str.isalpha, cell))
        return worded and (fold(cell) in own or any(column.rank(cell) is not None for column in columns))

    layouts = ((grid, find_layout(grid, known)) for grid in grids)
    sheets = [Sheet(file, spec, grid, layout, log) for grid, layout in layouts if layout and layout.body.size]
    if not sheets:
        raise InputError(
            Problem(file, "", say("The file holds no rows of data."), say("Put a table with a header in it."))
        )
    visible = [sheet for sheet in sheets if not sheet.grid.hidden] or sheets
    for sheet in sheets:
        sheet.workbook = visible
        if sheet not in visible:
            log.note(say("This sheet is hidden, and is left out."), file=file, location=place(sheet.name))
    return visible


def _has_figures(sheet: Sheet) -> bool:
    return sum(map(bool, sheet.headers)) > 1 and any(map(sheet.has_figures, range(len(sheet.headers))))


def _accept(chosen: list[Sheet], sheets: list[Sheet], columns: Sequence[Column]) -> list[Sheet]:
    """Say what is left out of the file, and check the lines of what is not."""
    for sheet in sheets:
        log, file = sheet.log, sheet.file
        if sheet not in chosen:
            alike = all(sheet.find(column) is not None for column in columns if column.required)
            may_be_meant = alike and _has_figures(sheet) and any(column.required for column in columns)
            sheet.leave(say("This sheet is not read."), warn=may_be_meant)
            continue
        if sheet.grid.remark:
            log.issues.append(replace(sheet.grid.remark, file=file))
        for row, text in list(sheet.layout.footnotes.items())[:10]:
            message = say("This line is taken as a note, not as data: “{text}”.", text=excerpt(text))
            log.note(message, file=file, location=sheet.address(row + 1, 0))
            log.account(Entry(file, sheet.address(row + 1, 0), excerpt(text), "unused", say("It is a note.")))
        _check_above(sheet)
        _check_lines(sheet)
    apply_roles(chosen)
    return chosen


def _check_above(sheet: Sheet) -> None:
    """A full row of figures just above the header suggests that we took the wrong row for it."""
    row = sheet.layout.header_row - 1
    cells = list(filter(None, sheet.grid.row(row))) if row >= 0 else []
    if len(cells) >= sum(map(bool, sheet.headers)) and any(is_number(cell) and not parse_year(cell) for cell in cells):
        message = say("The header is taken to be this row, so the figures above it are left out.")
        sheet.warn(0, message)


def _check_lines(sheet: Sheet) -> None:
    """In a text file, a separator too many or too few moves values into the wrong columns."""
    fields = sheet.grid.fields
    if fields is None or runs_along(sheet.headers):
        return
    width = max(at for at, header in enumerate(sheet.headers) if header) + 1
    lengths = fields[sheet.layout.body]
    beyond = np.zeros(len(lengths), bool)
    for at in range(max(width, fields[sheet.layout.header_row]), len(sheet.headers)):
        beyond |= is_filled(sheet.cells(at, sheet.rows))
    usual = np.bincount(lengths).argmax()
    sheet.refuse(
        sheet.rows[beyond | (lengths > max(usual, fields[sheet.layout.header_row]))],
        min(width, len(sheet.headers) - 1),
        say("This line has more fields than the header."),
        say("Remove the extra separator, or put quotation marks around a value that holds one."),
    )
    if (short := sheet.rows[lengths < width]).size:
        message = say(
            "This line has fewer fields than the header; the last ones are taken as blank. Lines like it: {count}.",
            count=short.size,
        )
        sheet.log.warn(message, file=sheet.file, location=sheet.address(short[0], 0))
