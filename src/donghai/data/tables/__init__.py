"""The one input layer: any table, in any format, as an office saved it.

A file is loaded as grids of text (`formats`), a grid becomes a `Sheet` once its header is found, and a sheet becomes a
typed `Table` once a reader says which `Column`s it wants.
"""

from donghai.data.tables.column import AREA, DATE, MONTH, REMARKS, STOCK, YEAR, Column
from donghai.data.tables.dates import parse_year
from donghai.data.tables.formats import read_zip_member
from donghai.data.tables.reading import read_sheet, read_sheets, read_table
from donghai.data.tables.sheet import Sheet
from donghai.data.tables.table import Table
from donghai.data.tables.units import split_unit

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
