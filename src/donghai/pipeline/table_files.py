"""Write result tables as CSV, Parquet and one workbook, a batch of rows at a time so that memory stays flat."""

import csv
import datetime
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from donghai.core.tables import SPECS, Row, Tables
from donghai.core.text import as_text

BATCH_ROWS = 10_000
SHEET_ROWS = 1_048_575  # Excel's limit, less the header


def write_csv(file: IO[str], columns: Sequence[str], rows: Iterable[Sequence[Any]], header: bool = True) -> None:
    writer = csv.writer(file, lineterminator="\n")
    if header:
        writer.writerow(map(as_text, columns))
    writer.writerows(map(as_text, row) for row in rows)


def _types(name: str, simulated: bool) -> dict[str, str]:
    return SPECS[name].types | ({"simulated": "b"} if simulated else {})


def _cells(rows: list[Row], simulated: bool) -> list[list[Any]]:
    return [[*row.values(), True] if simulated else list(row.values()) for row in rows]


def write_tables(batches: Iterable[Tables], folder: Path, simulated: bool) -> None:
    """Every table is written, even with no rows. The CSV has the mark by which Excel knows UTF-8."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    kinds = {"s": pa.string(), "f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}
    schemas = {name: pa.schema([(c, kinds[kind]) for c, kind in _types(name, simulated).items()]) for name in SPECS}
    waiting: dict[str, list[list[Any]]] = {name: [] for name in SPECS}
    with ExitStack() as stack:
        texts = {
            n: stack.enter_context((folder / f"{n}.csv").open("w", encoding="utf-8-sig", newline="")) for n in SPECS
        }
        parquets = {
            name: stack.enter_context(pq.ParquetWriter(folder / f"{name}.parquet", schema, compression="zstd"))
            for name, schema in schemas.items()
        }

        def flush(name: str) -> None:
            rows, waiting[name] = waiting[name], []
            write_csv(texts[name], (), rows, header=False)
            parquets[name].write_table(pa.table(list(map(list, zip(*rows, strict=True))), schema=schemas[name]))

        for name, schema in schemas.items():
            write_csv(texts[name], schema.names, ())
        for batch in batches:
            for name, rows in batch.items():
                waiting[name] += _cells(rows, simulated)
                if len(waiting[name]) >= BATCH_ROWS:
                    flush(name)
        for name in SPECS:
            if waiting[name]:
                flush(name)


def write_workbook(batches: Iterable[Tables], path: Path, simulated: bool) -> None:
    """A sheet a table that has rows, after a list of them; a table too long for a sheet goes on in the next."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    options = {"constant_memory": True, "strings_to_formulas": False, "strings_to_urls": False, "tmpdir": path.parent}
    book = Workbook(path, options)
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # the same tables give the same bytes
    bold = book.add_format({"bold": True})
    contents = book.add_worksheet("contents")
    contents.set_column(0, 0, 22)
    sheets: dict[str, Any] = {}
    counts: dict[str, int] = {}
    for batch in batches:
        for name, rows in batch.items():
            for cells in _cells(rows, simulated):
                more, place = divmod(counts.get(name, 0), SHEET_ROWS)
                if place == 0:
                    sheet = sheets[name] = book.add_worksheet(f"{name} {more + 1}" if more else name)
                    sheet.freeze_panes(1, 1)
                    sheet.set_column(0, len(cells), 15)
                    sheet.write_row(0, 0, _types(name, simulated), bold)
                    contents.write_row(len(book.worksheets()) - 2, 0, (sheet.name, SPECS[name].meaning))
                sheets[name].write_row(place + 1, 0, cells)
                counts[name] = counts.get(name, 0) + 1
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def read_table(folder: Path, name: str, **equal: str) -> list[Row]:
    """A result folder's table; only the rows with these values, if any are given."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(folder / "tables" / f"{name}.parquet") as file:
        rows = (row for batch in file.iter_batches(BATCH_ROWS) for row in batch.to_pylist())
        return [row for row in rows if all(row[column] == value for column, value in equal.items())]
