"""Tell the lines of a table that are remarks on it from those that are data."""

import re

from donghai.core.arrays import Ints
from donghai.sheets.dates import parse_year
from donghai.sheets.grid import Grid, matches
from donghai.sheets.numerals import is_number
from donghai.sheets.words import plain

NOTE = (
    r"(?i)^(?:(?:[附备備]?[注註]释?|[说說]明|(?:[资資]料|[数數][据據])?[来來]源|[单單単]位|단위|資料|出典|자료|출처|[填制][表报]\S{0,2}|\S{0,2}负责人"
    r"|(?:foot)?notes?|(?:data )?sources?|remarks?|units?) ?[0-9]? ?[:：]|[*#※] |[*※①]|```)"
)
_AVERAGE = r"(?i)^(?:年?平 *均 *值?|均值|mean|average)$"
_PROSE = re.compile(
    r"。|\S+ \S+ \S+.*\.$|(?:\S+ ){6}|^\(\d\) |[数數][据據]|年[鉴鑑]|不含|包括|\b(?:data|yearbook|(?:in|ex)clud\w+) "
)
_LAST_ROWS, _MOST_MARKED = 40, 1000


def find_footnotes(grid: Grid, body: Ints, lead: int) -> dict[int, str]:
    """By row: lines that begin as notes do, rows of averages, and the prose that ends a table."""
    labels = grid.columns[lead].take(body)
    marked = body[matches(labels, f"{NOTE}|{_AVERAGE}")][:_MOST_MARKED]
    notes = {int(at): as_line(row) for at in marked if _is_note(row := grid.row(at), lead)}
    last_rows = body[-_LAST_ROWS:].tolist()
    tail: dict[int, str] = {}
    data: list[str] = []
    for at in reversed(last_rows):
        row = grid.row(at)
        if at not in notes and (sum(map(bool, row)) > 1 or is_number(as_line(row))):
            data = row
            break
        tail[at] = as_line(row)
    # A lone label may be data, such as a stock of which nothing is known, so it takes a sign of prose to leave it out.
    for at, line in sorted(tail.items()):
        text = plain(line[:300])
        apart = data and at - 1 not in last_rows and re.search(".{25}|:", text)
        under_figures = data and (is_number(data[lead]) or parse_year(data[lead])) and not re.search(r"\d", text)
        if at - 1 in notes or apart or under_figures or re.match(NOTE, text) or (data and _PROSE.search(text)):
            notes[at] = line
    return dict(sorted(notes.items()))


def as_line(row: list[str]) -> str:
    return " ".join(filter(None, row))


def _is_note(row: list[str], lead: int) -> bool:
    """A mark such as * may also stand before a name, in a row with figures."""
    figures = [cell for cell in row if is_number(cell)]
    cites_years = ":" in plain(row[lead]) and all(map(parse_year, figures))
    return not figures or cites_years or bool(re.match(_AVERAGE, row[lead]))
