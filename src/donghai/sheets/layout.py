"""Find the table in a grid: its title lines, its header of one or more rows, its body and its footnotes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high

import numpy as np
import pyarrow.compute as pc

from donghai.core.arrays import Ints
from donghai.sheets.column import AREA, STOCK, YEAR
from donghai.sheets.dates import parse_year
from donghai.sheets.footnotes import NOTE, as_line, find_footnotes
from donghai.sheets.grid import Grid, is_filled, matches
from donghai.sheets.numerals import is_number
from donghai.sheets.units import UNIT_LINE, is_unit
from donghai.sheets.words import fold, is_blank, is_total, plain, tidy

_HEADER_WITHIN = 60  # rows that are not empty
_UNIT_LIKE = re.compile(r"[(\[].*[)\]]|[^\W\d]\S*/\S+|[年天艘尾]|years?|days?")


@dataclass(frozen=True)
class Layout:
    title: list[str]
    headers: list[str]
    groups: list[str]  # the heading above each header, where there is one
    header_row: int
    body: Ints
    footnotes: dict[int, str]


def find_layout(grid: Grid, known: Callable[[str], bool]) -> Layout | None:
    """`known` says whether a cell names a column that the reader wants. None for a grid with nothing in it."""
    filled = [is_filled(column) for column in grid.columns]
    used = _used_rows(grid)
    if not used.size:
        return None
    top = [list(map(tidy, grid.row(row))) for row in used[:_HEADER_WITHIN]]
    first = last = _header_row(top, known)
    headers, groups = top[first], [""] * len(filled)
    if (
        first
        and used[first - 1] == used[first] - 1
        and not _lists_facts(top, first)
        and _heads(top[first - 1], headers)
    ):
        headers, groups = _stack(top[first - 1], headers, groups)
    title = [line for row in top[: first - any(groups)] for line in _title_lines(row)]
    while last + 1 < len(top) and not _lists_facts(top, first):
        below = top[last + 1]
        if _holds_units(below, top[last + 2 :]) and not _divides(headers, below):
            title += [f"unit: {unit}" for unit in below if not (is_blank(unit) or is_unit(unit))]
            headers = [
                _with_unit(name, unit) if is_unit(unit) or (known(name) and not is_blank(unit)) else name
                for name, unit in zip(headers, below, strict=True)
            ]
        elif _continues(headers, below, known):
            headers, groups = _stack(headers, below, groups)
        elif not (_translates(top[first], below, known) or _numbers_columns(below)):
            break
        last += 1
    body = used[last + 1 :]
    lead = next(position for position, cells in enumerate(filled) if cells[used[first:]].any())
    if UNIT_LINE.match(plain(headers[lead])):
        title.append(headers[lead])
        headers[lead] = ""
    headers[lead] = _corner(headers, lead, [row[lead] for row in top[last + 1 :]], known)
    if not any(headers):
        return None
    footnotes = find_footnotes(grid, body, lead)
    repeats = _repeats(grid, body, used[first : last + 1])
    return Layout(title, headers, groups, int(used[first]), body[~np.isin(body, [*footnotes, *repeats])], footnotes)


def _used_rows(grid: Grid) -> Ints:
    """All but those with only blanks, dashes or a ruled line."""
    idle = everything = np.arange(len(grid.columns[0]) if grid.columns else 0)
    for column in grid.columns:
        idle = idle[matches(column.take(idle), r"^(NA|[-—–－_=.…]*)$")]
    return np.delete(everything, idle)


def _count(row: list[str]) -> int:
    return sum(map(bool, row))


def _title_and_unit(row: list[str]) -> bool:
    return _count(row) == 2 and bool(row[0]) and is_unit(row[-1]) and not row[-1][0].isdigit()


def _title_lines(row: list[str]) -> list[str]:
    return [row[0], row[-1]] if _title_and_unit(row) else [as_line(row)]


def _header_row(top: list[list[str]], known: Callable[[str], bool]) -> int:
    """The row that names the most wanted columns; among equals, the first that spans the table."""
    width = median_high(_count(row) for row in top[len(top) // 2 :])

    def merit(at: int) -> tuple[int, ...]:
        row, count = top[at], _count(top[at])
        noted = re.match(NOTE, as_line(row)) and not (UNIT_LINE.match(plain(row[0])) and count >= max(width, 2))
        if count == 1 < width or noted:
            return (-1,)
        named = sum(known(cell) for cell in row if cell)
        spans = count >= width - (not named)  # a header that names nothing may have a blank corner
        return runs_along(row), named, not _title_and_unit(row), count > width / 2, spans

    return max(range(len(top)), key=merit)


def runs_along(row: list[str]) -> bool:
    """Whether a row is `Year` and then the years. Such a table has a row for each series or fact, of any length."""
    years = [cell for cell in row[1:] if not is_blank(cell)]
    return len(years) > 1 and YEAR.rank(row[0]) is not None and all(map(parse_year, years))


def _lists_facts(top: list[list[str]], at: int) -> bool:
    return runs_along(top[at]) and all(row[0] for row in top[max(at - 1, 0) : at + 2])


def _heads(above: list[str], headers: list[str]) -> bool:
    """Whether the row above the header is its upper half, rather than a title."""
    over_gap = any(cell and not header for cell, header in zip(above, headers, strict=True))
    labels = any(re.match(NOTE, cell) or cell.endswith(":") for cell in above)
    return (_count(above) > 1 or over_gap) and not (labels or _title_and_unit(above))


def _stack(upper: list[str], lower: list[str], groups: list[str]) -> tuple[list[str], list[str]]:
    """Join two header rows. A merged heading is stored in its first cell, and spans the blanks after it."""
    headers, groups, spanning = [], groups.copy(), ""
    for position, (high, low) in enumerate(zip(upper, lower, strict=True)):
        spanning = (high or spanning) if low else ""
        if low and spanning and is_unit(low):
            headers.append(_with_unit(spanning, low))
        else:
            headers.append(low or high)
            groups[position] = f"{groups[position]} {spanning}".strip()
    return headers, groups


def _with_unit(header: str, unit: str) -> str:
    return header and f"{header} ({unit.strip('()（）[]')})"


def _holds_units(row: list[str], later: list[list[str]]) -> bool:
    """Whether a row gives the units of the figures under it."""
    cells = {at: cell for at, cell in enumerate(row) if not is_blank(cell)}
    if any(is_number(cell) or parse_year(cell) for cell in cells.values()):
        return False
    over_figures = [cell for at, cell in cells.items() if any(is_number(below[at]) for below in later)]
    return any(is_unit(cell) or _UNIT_LIKE.fullmatch(plain(cell)) for cell in over_figures)


def _divides(headers: list[str], row: list[str]) -> bool:
    return any(cell and not header and not is_blank(cell) for cell, header in zip(row[1:], headers[1:], strict=True))


def _continues(headers: list[str], row: list[str], known: Callable[[str], bool]) -> bool:
    """Whether a row is the lower half of the header: blank under its first cell, and dividing a merged heading."""
    lead = next((position for position, header in enumerate(headers) if header), 0)
    if row[lead] not in ("", headers[lead]) or (any(map(is_total, row[: lead + 2])) and any(map(is_number, row))):
        return False
    repeated = any(left == right != "" for left, right in pairwise(headers))
    named = not row[lead] and any(map(known, row)) and not any(map(is_number, row))
    return bool(_divides(headers[lead:], row[lead:]) or (repeated and row[lead]) or named) and not any(
        is_number(cell) and known(header) and not after
        for cell, header, after in zip(row, headers, [*row[1:], ""], strict=True)
    )


def _translates(headers: list[str], row: list[str], known: Callable[[str], bool]) -> bool:
    """Whether a row is the header again, in another language."""
    pairs = [known(cell) for cell, header in zip(row, headers, strict=True) if cell and known(header)]
    other_script = as_line(row).isascii() != as_line(headers).isascii()
    return other_script and 2 * sum(pairs) > max(len(pairs), 2) and not any(map(is_number, row))


def _numbers_columns(row: list[str]) -> bool:
    """Statistical forms number their columns under the header: 甲, 1, 2, 3."""
    cells = [fold(cell) for cell in row if cell]
    numbers = [cell for cell in cells if cell not in ("甲", "乙", "丙", "栏次")]
    return len(numbers) < len(cells) and numbers == [str(number + 1) for number in range(len(numbers))] != []


def _corner(headers: list[str], lead: int, labels: list[str], known: Callable[[str], bool]) -> str:
    """The first header, which may be blank, or split by a diagonal into names for the rows and the columns."""
    header = headers[lead]
    of_years = 2 * sum(parse_year(label) is not None for label in labels) > len(labels)
    if not header:
        return YEAR.name if of_years and all(YEAR.rank(other) is None for other in headers) else ""
    for cut in () if known(header) else range(2, min(len(header) - 1, 20)):
        halves = header[:cut], header[cut:]
        if (re.match(r"\s?[\\/＼／]", halves[1]) or not header.isascii()) and all(map(_names_labels, halves)):
            return max(halves, key=lambda half: (YEAR.rank(half) is not None) == of_years).strip("\\/＼／ ")
    return header


def _names_labels(header: str) -> bool:
    return any(column.rank(header) is not None for column in (STOCK, YEAR, AREA))


def _repeats(grid: Grid, body: Ints, header_rows: Ints) -> list[int]:
    """Rows that repeat the header, as where pages or files were joined."""
    found = []
    for header in header_rows:
        rows = body
        for column in grid.columns:
            if rows.size:
                rows = rows[pc.equal(column.take(rows), column[header]).to_numpy(zero_copy_only=False)]
        found += rows.tolist()
    return found
