"""Write result tables as CSV, Parquet and one workbook, a batch of rows at a time so that memory stays flat."""

import csv
import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from donghai.core.tables import SPECS, Row, Tables
from donghai.core.text import Message, as_text
from donghai.pipeline.storage import write_json

FIRST_SHEETS = ("status", "advice", "estimates")
WARNINGS = ".warnings.json"  # with their ids, for the terminal; a hidden file is not published
BATCH_ROWS = 10_000
SHEET_ROWS = 1_048_575  # Excel's limit, less the header


def write_csv(file: IO[str], rows: Iterable[Sequence[Any]]) -> None:
    csv.writer(file, lineterminator="\n").writerows(map(as_text, row) for row in rows)


def _types(name: str, simulated: bool) -> dict[str, str]:
    return SPECS[name].types | ({"simulated": "b"} if simulated else {})


def _cells(rows: list[Row], simulated: bool) -> list[list[Any]]:
    return [[*row.values(), True] if simulated else list(row.values()) for row in rows]


class TableFiles:
    """Every table as CSV and Parquet, even with no rows. The CSV has the mark by which Excel knows UTF-8."""

    def __init__(self, folder: Path, simulated: bool) -> None:
        import pyarrow as pa
        import pyarrow.parquet as pq

        kinds = {"s": pa.string(), "f": pa.float64(), "i": pa.int64(), "b": pa.bool_()}
        self.simulated, self.files = simulated, ExitStack()
        self.waiting: dict[str, list[list[Any]]] = {name: [] for name in SPECS}
        self.folder, self.warnings = folder, list[Row]()
        self.texts, self.parquets = {}, {}
        for name in SPECS:
            schema = pa.schema([(column, kinds[kind]) for column, kind in _types(name, simulated).items()])
            parquet = pq.ParquetWriter(folder / f"{name}.parquet", schema, compression="zstd")
            self.parquets[name] = self.files.enter_context(parquet)
            self.texts[name] = self.files.enter_context(
                (folder / f"{name}.csv").open("w", encoding="utf-8-sig", newline="")
            )
            write_csv(self.texts[name], [schema.names])

    def add(self, batch: Tables) -> None:
        self.warnings += [row for row in batch.get("issues", []) if row["severity"] != "info"]
        for name, rows in batch.items():
            self.waiting[name] += _cells(rows, self.simulated)
            if len(self.waiting[name]) >= BATCH_ROWS:
                self._flush(name)

    def close(self) -> None:
        with self.files:
            for name in SPECS:
                self._flush(name)
        write_json(self.folder / WARNINGS, self.warnings)

    def _flush(self, name: str) -> None:
        import pyarrow as pa

        rows, self.waiting[name], parquet = self.waiting[name], [], self.parquets[name]
        if rows:
            write_csv(self.texts[name], rows)
            parquet.write_table(pa.table(list(map(list, zip(*rows, strict=True))), schema=parquet.schema))


class TableWorkbook:
    """A list of the tables that have rows, then a sheet each; a table too long for a sheet goes on in another."""

    def __init__(self, path: Path, simulated: bool) -> None:
        from xlsxwriter import Workbook

        self.simulated, self.book = simulated, Workbook(path, {"constant_memory": True, "tmpdir": path.parent})
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # the same tables give the same bytes
        self.contents = self.book.add_worksheet("contents")
        self.contents.set_column(0, 0, 22)
        self.bold = self.book.add_format({"bold": True})
        self.writers: dict[str, dict[type, Any]] = {}  # of each table's current sheet
        self.counts: Counter[str] = Counter()

    def add(self, batch: Tables) -> None:
        for name in sorted(batch, key=lambda name: name not in FIRST_SHEETS):
            for cells in _cells(batch[name], self.simulated):
                earlier_sheets, place = divmod(self.counts[name], SHEET_ROWS)
                if place == 0:
                    self._start_sheet(name, earlier_sheets)
                for column, value in enumerate(cells):
                    # By type, so that text is never taken for a formula or a link.
                    if value is not None and value != "":
                        self.writers[name][type(value)](place + 1, column, value)
                self.counts[name] += 1

    def close(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        try:
            self.book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def _start_sheet(self, name: str, earlier_sheets: int) -> None:
        sheet, columns = (
            self.book.add_worksheet(f"{name} {earlier_sheets + 1}" if earlier_sheets else name),
            _types(name, self.simulated),
        )
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, len(columns), 15)
        sheet.write_row(0, 0, columns, self.bold)
        self.contents.write_row(len(self.book.worksheets()) - 2, 0, (sheet.name, SPECS[name].meaning))
        self.writers[name] = {bool: sheet.write_boolean, int: sheet.write_number, float: sheet.write_number}
        self.writers[name] |= {str: sheet.write_string, Message: sheet.write_string}


def read_table(folder: Path, name: str, **equal: str) -> list[Row]:
    """A result folder's table; only the rows with these values, if any are given."""
    import pyarrow.parquet as pq

    with pq.ParquetFile(folder / "tables" / f"{name}.parquet") as file:
        rows = (row for batch in file.iter_batches(BATCH_ROWS) for row in batch.to_pylist())
        return [row for row in rows if all(row[column] == value for column, value in equal.items())]
