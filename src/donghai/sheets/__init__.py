"""The one input layer: any table, in any format, as an office saved it.

A file is loaded as grids of text (`formats`), a grid becomes a `Sheet` once its header is found, and a sheet becomes a
typed `Table` once a reader says which `Column`s it wants.
"""

from donghai.sheets.column import AREA, DATE, MONTH, REMARKS, STOCK, YEAR, Column
from donghai.sheets.dates import parse_year
from donghai.sheets.formats import read_zip_member
from donghai.sheets.opening import read_sheet, read_sheets, read_table
from donghai.sheets.sheet import Sheet
from donghai.sheets.table import Table
from donghai.sheets.units import split_unit

__all__ = [
    "AREA",
    "DATE",
    "MONTH",
    "REMARKS",
    "STOCK",
    "YEAR",
    "Column",
    "Sheet",
    "Table",
    "parse_year",
    "read_sheet",
    "read_sheets",
    "read_table",
    "read_zip_member",
    "split_unit",
]
