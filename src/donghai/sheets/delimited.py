"""CSV and its kin, as a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from donghai.core.arrays import Ints
from donghai.core.text import say
from donghai.sheets.encoding import to_utf8
from donghai.sheets.grid import Grid, Unreadable, check_size, letters, matches, not_a_table, place
from donghai.sheets.numerals import is_number

_DELIMITERS = "\t;,|，"
_SAMPLE_BYTES, _SAMPLE_ROWS = 2**17 - 1, 200  # the csv module takes no longer field
_ARROW_FROM_BYTES, _BATCH_ROWS = 2**20, 20_000


class _Trial(NamedTuple):
    delimiter: str
    width: int
    lines: int
    figures: float  # their share of the fields


def read_delimited(data: bytes, encoding: str | None) -> Grid:
    data, remark = to_utf8(data, encoding)
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore")
    if len(re.findall("[\x01-\x08\x0e-\x19]", sample)) > 2 + len(sample) / 100:
        raise not_a_table()
    delimiter, width = _layout(sample)
    if not delimiter.isascii():
        data, delimiter = data.replace(delimiter.encode(), b","), ","
    check_size(max(data.count(b"\n"), data.count(b"\r")), width)
    quoted = b'"' in data
    suits_arrow = len(data) > _ARROW_FROM_BYTES and not (quoted and f'{delimiter} "'.encode() in data)
    try:
        table, fields = (suits_arrow and _by_arrow(data, delimiter, width)) or _by_csv(data, delimiter)
    except csv.Error:
        raise _open_quote() from None
    columns = [column.combine_chunks().fill_null("") for column in table.columns]
    del table
    if quoted:
        _check_quotes(columns, delimiter, width)
    return Grid(columns, decimal="." if delimiter == "," else None, fields=fields, remark=remark)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _layout(sample: str) -> tuple[str, int]:
    """The delimiter that cuts the most lines into the same number of fields, and that number.

    Decimal commas and semicolons in remarks cut lines too, so of two that come close, the one that frees more figures.
    """
    declared = re.match(r'"?sep=([^\w"\r\n])"?\s', sample)
    trials = []
    for delimiter in declared[1] if declared else _DELIMITERS:
        rows = [row for row in islice(_rows(sample, delimiter), _SAMPLE_ROWS) if len(row) > 1]
        for width, lines in Counter(map(len, rows)).most_common(1):
            figures = sum(is_number(cell) for row in rows[:20] for cell in row[:50])
            share = figures / sum(len(row[:50]) for row in rows[:20])
            trials.append(_Trial(delimiter, width, lines, 1 if delimiter == "\t" else share))
    close = [trial for trial in trials if trial.lines >= 0.6 * max(other.lines for other in trials)]
    best = max(close, key=lambda trial: (trial.figures, trial.lines), default=_Trial(",", 1, 0, 0))
    return best.delimiter, best.width


def _by_csv(data: bytes, delimiter: str) -> tuple[pa.Table, Ints]:
    """The cells, and the number of fields in each line. A batch at a time, to spare memory."""
    rows = _rows(data.decode(), delimiter)
    batches = [pa.table({})]
    fields: list[int] = []
    width = 1
    while batch := list(islice(rows, _BATCH_ROWS)):
        fields += map(len, batch)
        width = max(width, *map(len, batch))
        check_size(len(fields), width)
        batches.append(pa.table({str(at): [row[at] if at < len(row) else "" for row in batch] for at in range(width)}))
    return pa.concat_tables(batches, promote_options="default"), np.array(fields, np.int64)


def _by_arrow(data: bytes, delimiter: str, width: int) -> tuple[pa.Table, Ints] | None:
    """The same, ten times faster, if all lines but a few have `width` fields."""
    odd: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip" if len(odd) < _BATCH_ROWS else "error"

    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    if not odd:
        return table, np.full(len(table), width)
    rest, fields = _by_csv("\n".join(odd.values()).encode(), delimiter)
    check_size(len(table) + len(rest), rest.num_columns)
    before = np.array(list(odd)) - np.arange(len(odd))
    order = np.insert(np.arange(len(table)), before, len(table) + np.arange(len(rest)))
    whole = pa.concat_tables([table, rest], promote_options="default")
    return whole.take(order), np.insert(np.full(len(table), width), before, fields)


def _check_quotes(columns: list[pa.StringArray], delimiter: str, width: int) -> None:
    """A quote that is never closed swallows the lines after it into one cell."""
    whole_line = rf"[\r\n](?:[^\r\n]*{re.escape(delimiter)}){{{min(max(width - 1, 1), 20)}}}[^\r\n]*[\r\n]"
    for position, column in enumerate(columns):
        broken = re.search(rb"[\r\n]", column.buffers()[2] or b"")
        if broken and (rows := np.flatnonzero(matches(column, whole_line))).size:
            raise _open_quote(place("", f"{letters(position)}{rows[0] + 1}"))


def _open_quote(location: str = "") -> Unreadable:
    return Unreadable(say("A quotation mark is opened and not closed."), say("Close it, or remove it."), location)
