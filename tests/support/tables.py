"""Save rows as the files that offices have, and read them back through the input layer."""

import csv
import datetime
import io
from dataclasses import replace

import pandas as pd
import pytest

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.sheets import STOCK, YEAR, Column, read_table

AMOUNT = Column("catch_t", "number", ("产量", "產量"), required=True, unit="mass", minimum=0, summed=True)
COLUMNS = (replace(STOCK, required=True), replace(YEAR, required=True), AMOUNT)
ROWS = [["stock", "year", "catch_t"], ["带鱼", 2018, 1234.5], ["带鱼", 2019, 12000], ["鲳鱼", 2019, 1.234]]


def as_csv(rows, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def as_xlsx(sheets, change=lambda book: None):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"data": sheets}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    return _saved(book.save)


def as_xls(rows, change=lambda sheet: None):
    import xlwt

    book = xlwt.Workbook()
    sheet = book.add_sheet("data", cell_overwrite_ok=True)
    for row, cells in enumerate(rows):
        for column, value in enumerate(cells):
            style = xlwt.easyxf(num_format_str="yyyy-mm-dd" if isinstance(value, datetime.date) else "General")
            sheet.write(row, column, value, style)
    change(sheet)
    return _saved(book.save)


def as_ods(rows):
    return _saved(lambda file: pd.DataFrame(rows).to_excel(file, engine="odf", header=False, index=False))


def as_parquet(rows):
    return _saved(pd.DataFrame(rows[1:], columns=rows[0]).to_parquet)


def _saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def saved(folder, content, name="table"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def read(folder, content, columns=COLUMNS, mapping=None, **settings):
    """The table of a file with no problems; its log is `table.sheet.log`."""
    log = Log()
    table = read_table(
        TableFile(file=saved(folder, content), columns=mapping or {}, **settings), Files(folder), columns, log
    )
    log.raise_problems()
    return table


def values(folder, content, columns=COLUMNS, **settings):
    return read(folder, content, columns, **settings).frame.astype(object).to_numpy().tolist()


def problems(folder, content, columns=COLUMNS, **settings):
    with pytest.raises(InputError) as caught:
        read(folder, content, columns, **settings)
    return caught.value.problems


def warnings(log):
    return [issue for issue in log.issues if issue.severity == "warning"]
