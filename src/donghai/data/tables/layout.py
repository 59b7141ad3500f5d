"""Find the table in a grid: its title lines, its header of one or more rows, its body and its footnotes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from donghai.core.arrays import Ints
from donghai.data.tables.dates import parse_year
from donghai.data.tables.grid import Grid, is_filled, matches
from donghai.data.tables.numbers import is_number
from donghai.data.tables.units import is_unit
from donghai.data.tables.words import fold, is_blank, is_total, plain, tidy

_HEADER_WITHIN, _FOOTNOTES_WITHIN = 60, 40  # rows that are not empty
_NOTE = (
    r"(?i)^(?:(?:[附备備]?[注註]释?|[说說]明|(?:[资資]料|[数數][据據])?[来來]源|[单單]位|[填制][表报]\S{0,2}"
    r"|(?:foot)?notes?|(?:data )?sources?|remarks?|units?) ?[0-9]? ?[:：]|[*#※] |[*※①]|```)"
)
_SENTENCE = re.compile(r"。|\S+ \S+ \S+.*\.$|(?:\S+ ){6}")
_UNIT_LIKE = re.compile(r"[(\[].*[)\]]|\S+/\S+|[年天艘尾]|years?|days?")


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
    if first and used[first - 1] == used[first] - 1 and _heads(top[first - 1], headers):
        headers, groups = _stack(top[first - 1], headers, groups)
    title = [_line(row) for row in top[: first - any(groups)]]
    while last + 1 < len(top):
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
    footnotes = _footnotes(grid, body, lead)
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


def _line(row: list[str]) -> str:
    return " ".join(filter(None, row))


def _header_row(top: list[list[str]], known: Callable[[str], bool]) -> int:
    """The row that names the most wanted columns; among equals, the first that spans the table."""
    width = np.median([_count(row) for row in top[len(top) // 2 :]])

    def merit(at: int) -> tuple[int, ...]:
        row, count = top[at], _count(top[at])
        if count == 1 < width or re.match(_NOTE, _line(row)):
            return (-1,)
        named = sum(known(cell) for cell in row if cell)
        return named, count > width / 2, count >= width - (not named)  # a header may have a blank corner

    return max(range(len(top)), key=merit)


def _heads(above: list[str], headers: list[str]) -> bool:
    """Whether the row above the header is its upper half, rather than a title."""
    over_gap = any(cell and not header for cell, header in zip(above, headers, strict=True))
    return (_count(above) > 1 or over_gap) and not any(re.match(_NOTE, cell) or cell.endswith(":") for cell in above)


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
    lead = next(position for position, header in enumerate(headers) if header)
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
    return 2 * sum(pairs) > max(len(pairs), 2) and not any(map(is_number, row))


def _numbers_columns(row: list[str]) -> bool:
    """Statistical forms number their columns under the header: 甲, 1, 2, 3."""
    cells = [fold(cell) for cell in row if cell]
    numbers = [cell for cell in cells if cell not in ("甲", "乙", "丙", "栏次")]
    return len(numbers) < len(cells) and numbers == [str(number + 1) for number in range(len(numbers))] != []


def _footnotes(grid: Grid, body: Ints, lead: int) -> dict[int, str]:
    """Lines without figures that begin as notes do, and the prose that ends a table."""
    marked = body[matches(grid.columns[lead].take(body), _NOTE)][:1000]
    notes = {int(at): row for at in marked if not any(map(is_number, row := grid.row(at)))}
    tail: dict[int, list[str]] = {}
    for at in body[: -_FOOTNOTES_WITHIN - 1 : -1]:
        row = grid.row(at)
        if at not in notes and (_count(row) > 1 or is_number(_line(row))):
            break
        tail[int(at)] = row
    has_figures = body.size > len(tail) and any(map(is_number, grid.row(body[-len(tail) - 1])))
    for at, row in sorted(tail.items()):
        apart = at - 1 not in body[-_FOOTNOTES_WITHIN - 1 :] and has_figures and re.search(".{25}|[:：]", _line(row))
        if at - 1 in notes or apart or re.match(_NOTE, _line(row)) or _SENTENCE.search(plain(_line(row)[:300])):
            notes[at] = row
    return {at: _line(row) for at, row in sorted(notes.items())}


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
