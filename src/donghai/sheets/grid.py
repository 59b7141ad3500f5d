"""A sheet or text file as plain cells of text, before anything is known about its layout."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from donghai.core import limits
from donghai.core.arrays import Ints
from donghai.core.errors import Issue
from donghai.core.text import say

Mask = NDArray[np.bool_]
CELLS = limits.UNPACKED_BYTES // 10  # an empty cell is small on disk, but not in memory
EXACT = "e+0"  # ends a fraction that a workbook stored as a number, so that its point is never in doubt
FIGURE = r"^[-+']?\.?[0-9０-９][0-9０-９.,．，' \xa0\x{202f}]*([eE][-+]?\d+)?$"  # a quick test for a number
_PACKED_FROM_BYTES, _PACKING_RATIO = 50 * 2**20, 200  # real tables pack to no less than a fiftieth
_STORED = re.compile(r"(-?\d+\.\d+)e\+0")
_PADDING = " \t\r\n\x00\x1a\u00a0\u2002\u2003\u2009\u200b\u202f\u3000\ufeff"


class Unreadable(Exception):
    """A file that cannot be read at all. Whoever knows the file's name makes a Problem of it."""

    def __init__(self, cause: str, mend: str, location: str = "") -> None:
        self.cause, self.mend, self.location = cause, mend, location


@dataclass
class Grid:
    """Rows and columns count from 0, and empty ones are kept, so that each cell has the address that Excel shows."""

    columns: list[pa.StringArray]
    name: str = ""
    decimal: str | None = None  # the mark that the format itself suggests
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, first row, last row
    fields: Ints | None = None  # of each line of a text file
    hidden: bool = False
    remark: Issue | None = None  # on how it was read, for the log

    def __post_init__(self) -> None:
        self.columns = [pc.utf8_trim(column, _PADDING) for column in self.columns]

    def row(self, index: int) -> list[str]:
        return [shown(column[index].as_py()) for column in self.columns]


def shown(text: str) -> str:
    """A cell as its author sees it."""
    return text.removesuffix(EXACT) if _STORED.fullmatch(text) else text


def is_filled(cells: pa.StringArray) -> Mask:
    return pc.binary_length(cells).to_numpy() > 0


def matches(cells: pa.StringArray, pattern: str) -> Mask:
    return pc.match_substring_regex(cells, pattern).to_numpy(zero_copy_only=False)


def letters(position: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def place(sheet: str, cell: str = "") -> str:
    if sheet and cell:
        return say("sheet {sheet}, cell {cell}", sheet=sheet, cell=cell)
    if sheet:
        return say("sheet {sheet}", sheet=sheet)
    return say("cell {cell}", cell=cell) if cell else ""


def check_size(rows: int, columns: int, sheet: str = "") -> None:
    for size, limit, cause in (
        (rows, limits.ROWS, say("The table has more than {limit:,} rows.", limit=limits.ROWS)),
        (columns, limits.COLUMNS, say("The table has more than {limit:,} columns.", limit=limits.COLUMNS)),
        (rows * columns, CELLS, say("The table has more than {limit:,} cells.", limit=CELLS)),
    ):
        if size > limit:
            raise too_large(cause, place(sheet))


def check_unpacked(size: int, packed: int = limits.UNPACKED_BYTES) -> None:
    if size > min(limits.UNPACKED_BYTES, max(_PACKED_FROM_BYTES, _PACKING_RATIO * packed)):
        raise too_large(say("The file would unpack to {size:,} MB, which is past the limit.", size=size // 2**20))


def too_large(cause: str, location: str = "") -> Unreadable:
    return Unreadable(cause, say("Keep only what is needed, or split the file."), location)


def not_a_table() -> Unreadable:
    return Unreadable(
        say("This is not a table in a format that we read."),
        say("Open it in a spreadsheet program, and save it as .xlsx or CSV."),
    )
