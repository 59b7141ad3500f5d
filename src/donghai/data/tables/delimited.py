"""CSV and its kin, as a grid."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from donghai.core.text import say
from donghai.data.tables.encoding import to_utf8
from donghai.data.tables.grid import Grid, Unreadable, check_size, letters, matches, place

_DELIMITERS = "\t;,|，"
_SAMPLE_BYTES, _SAMPLE_ROWS = 2**17 - 1, 200  # the csv module takes no longer field
_ARROW_FROM_BYTES = 2**20


def read_delimited(data: bytes, encoding: str | None) -> Grid:
    data, remark = to_utf8(data, encoding)
    sample = data[:_SAMPLE_BYTES].decode(errors="ignore")
    if len(re.findall("[\x01-\x08\x0e-\x19]", sample)) > 2 + len(sample) / 100:
        raise Unreadable(say("This is not a table in a format that we read."), save_again())
    delimiter, width = _layout(sample)
    if not delimiter.isascii():
        data, delimiter = data.replace(delimiter.encode(), b","), ","
    check_size(max(data.count(b"\n"), data.count(b"\r")), width)
    try:
        columns, fields = (_by_arrow(data, delimiter, width) if len(data) > _ARROW_FROM_BYTES else None) or _by_csv(
            data, delimiter
        )
    except csv.Error:
        raise _open_quote() from None
    if b'"' in data:
        _check_quotes(columns, delimiter, width)
    return Grid(columns, decimal="." if delimiter == "," else None, fields=fields, remark=remark)


def save_again() -> str:
    return say("Open it in a spreadsheet program, and save it as .xlsx or CSV.")


def _rows(text: str, delimiter: str) -> "csv.Reader":  # type: ignore[name-defined]
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _layout(sample: str) -> tuple[str, int]:
    """The delimiter that cuts the most lines into the same number of fields, and that number."""
    declared = re.match(r'"?sep=([^\w"\r\n])"?\s', sample)
    best, layout = 0.0, (",", 1)
    for delimiter in declared[1] if declared else _DELIMITERS:
        widths = Counter(len(row) for row in islice(_rows(sample, delimiter), _SAMPLE_ROWS) if len(row) > 1)
        for width, lines in widths.items():
            # Decimal commas cut lines too, so a comma must do clearly better than a tab or a semicolon.
            score = lines * (0.7 if delimiter in ",|" else 0.6 if delimiter == "，" else 1)
            if score > best:
                best, layout = score, (delimiter, width)
    return layout


def _by_csv(data: bytes, delimiter: str) -> tuple[list[pa.StringArray], np.ndarray]:
    """Lines of any length, a batch at a time to spare memory."""
    rows = _rows(data.decode(), delimiter)
    batches, fields = [], []
    width = 0
    while batch := list(islice(rows, 20_000)):
        fields += map(len, batch)
        width = max(width, *map(len, batch), 1)
        check_size(len(fields), width)
        cells = {str(at): [row[at] if at < len(row) else "" for row in batch] for at in range(width)}
        batches.append(pa.table(cells))
    columns = pa.concat_tables(batches, promote_options="default").columns if batches else []
    return [column.fill_null("").combine_chunks() for column in columns], np.array(fields, np.int32)


def _by_arrow(data: bytes, delimiter: str, width: int) -> tuple[list[pa.StringArray], np.ndarray] | None:
    """Ten times faster, for a large file whose lines all have the same number of fields."""
    if f'{delimiter} "'.encode() in data:
        return None
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(data),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns], np.full(len(table), width, np.int32)


def _check_quotes(columns: list[pa.StringArray], delimiter: str, width: int) -> None:
    """A quote that is never closed swallows the lines after it into one cell."""
    whole_line = rf"[\r\n](?:[^\r\n]*{re.escape(delimiter)}){{{min(max(width - 1, 1), 20)}}}[^\r\n]*[\r\n]"
    for position, column in enumerate(columns):
        if (rows := np.flatnonzero(matches(column, whole_line))).size:
            raise _open_quote(place("", f"{letters(position)}{rows[0] + 1}"))


def _open_quote(location: str = "") -> Unreadable:
    return Unreadable(say("A quotation mark is opened and not closed."), say("Close it, or remove it."), location)
