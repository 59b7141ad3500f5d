"""Workbooks, as a grid for each sheet."""

import datetime
import io
from itertools import zip_longest
from zipfile import ZipFile

import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from donghai.sheets.grid import EXACT, Grid, check_size, not_a_table
from donghai.sheets.survey import Faults, survey_ods, survey_xlsx

_LAST_SERIAL = 2_958_466  # the year 9999


def read_workbook(data: bytes, archive: ZipFile) -> list[Grid]:
    """An xlsx or ods file."""
    if "xl/workbook.xml" in archive.namelist():
        faults = survey_xlsx(archive)
    elif "content.xml" in archive.namelist():
        faults = survey_ods(archive)
    else:
        raise not_a_table()
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        _grid(book.get_sheet_by_name(sheet.name), faults.get(sheet.name, {}), sheet.visible != SheetVisibleEnum.Visible)
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def read_xls(data: bytes) -> list[Grid]:
    """Through xlrd, which unlike calamine tells an error from a blank in this format."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        is_date = cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < _LAST_SERIAL
        return _text(xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else cell.value)

    grids = []
    for sheet in book.sheets():
        rows = [list(map(text, row)) for row in sheet.get_rows()]
        columns = [pa.array(cells, pa.string()) for cells in zip_longest(*rows, fillvalue="")]
        merged = [(left, top, end - 1) for top, end, left, _ in sheet.merged_cells if end - 1 > top]
        grids.append(Grid(columns, sheet.name, merged=merged, hidden=bool(sheet.visibility)))
    return grids


def _grid(sheet: CalamineSheet, faults: Faults, hidden: bool) -> Grid:
    height, width = (max(ends) + 1 for ends in zip(sheet.end or (-1, -1), *faults, strict=True))
    check_size(height, width, sheet.name)
    columns = [list(map(_text, cells)) for cells in zip(*sheet.to_python(skip_empty_area=False), strict=True)]
    columns += [[] for _ in range(width - len(columns))]
    for cells in columns:
        cells += [""] * (height - len(cells))
    for (row, position), text in faults.items():
        columns[position][row] = text
    merged = [(left, top, bottom) for (top, left), (bottom, _) in sheet.merged_cell_ranges or () if bottom > top]
    return Grid([pa.array(cells, pa.string()) for cells in columns], sheet.name, merged=merged, hidden=hidden)


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"  # all the digits that a spreadsheet keeps
        return text + EXACT if "." in text and "e" not in text else text
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)
