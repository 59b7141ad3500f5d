"""The one input layer: any table, in any format, as an office saved it.

A reader goes through these stages:

1. Open (`opening`). A file becomes grids of text (`formats`), and a grid becomes a `Sheet` once its header is found
   (`layout`). What the config leaves out is taken away (`options`).
2. Name (`column`, `table`). The reader says which `Column`s it wants, and gets a `Table`. Every column now has a role
   for the receipt: a key, a value, an error or flag of another (`roles`), a total (`totals`), or not used.
3. Type (`values`). Cells become numbers in our units (`numerals`, `units`, `scale`), years and dates (`dates`).
4. Check the figures, since words can mislead. Before anything is added up, `overlaps` finds what would count twice:
   totals under any label (`sums`) and codes inside codes (`codes`). `likeness` tells an error, a TAC or money.

A finding has one of three outcomes. If it is proved, the column or row is left out, and the receipt says why. If it is
likely and could change a number, the file is refused, with the line of config that settles it. If an ordinary file
could look the same, the usual reading stands, with a warning. The config's `roles` overrules any finding.

The words of fisheries, and the layouts of each kind of table, are in `data`.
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
