"""CPU time of the input layer on large files."""

import io
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
from measuring import cpu_seconds, markdown_table
from pyarrow.parquet import write_table

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.sheets import DATE, STOCK, Column, read_table, read_zip_member

ROWS = 1_000_000
LABELS = {"port": 20, "vessel": 5000, "gear": 6, "stock": 20}
COLUMNS = (
    DATE,
    STOCK,
    *(Column(name) for name in ("trip", "port", "vessel", "gear")),
    *(Column(name, "number") for name in ("days", "lat")),
    Column("power", "number", unit="power"),
    Column("catch", "number", unit="mass", summed=True),
)


def _trips() -> pa.Table:
    rng = np.random.default_rng(1)
    labels = {
        name: pa.array([f"名{n}" for n in range(k)]).take(rng.integers(k, size=ROWS)) for name, k in LABELS.items()
    }
    numbers = {
        "trip": np.arange(ROWS),
        "date": np.datetime64("2005-01-01") + rng.integers(5000, size=ROWS),
        "power_kw": rng.integers(20, 600, ROWS),
        "days": rng.integers(1, 20, ROWS),
        "catch_kg": rng.lognormal(4, 1, ROWS).round(2),
        "lat": rng.uniform(25, 33, ROWS).round(4),
    }
    return pa.table(labels | numbers)


def _saved(write: Callable[[pa.Table, io.BytesIO], None], table: pa.Table) -> bytes:
    write(table, file := io.BytesIO())
    return file.getvalue()


def run(data: Path) -> str:
    trips = _trips()
    text = _saved(pyarrow.csv.write_csv, trips)
    untidy = f"渔获记录\n{text.decode().replace(',', ';').replace('.', ',')}注：模拟数据\n"
    contents = {
        "Trips, CSV": text,
        "Trips, CSV in GB18030 with a title, a footnote and decimal commas": untidy.encode("gb18030"),
        "Trips, Parquet": _saved(write_table, trips),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, content in contents.items():
            Path(folder, "trips").write_bytes(content)
            log = Log()
            seconds = cpu_seconds(partial(read_table, TableFile(file="trips"), Files(Path(folder)), COLUMNS, log))
            log.raise_problems()
            rows.append((name, f"{seconds:.1f}"))
    fao = (TableFile(file="Capture_2025.1.0.zip"), Files(data / "mirror"), "Capture_Quantity.csv")
    wanted = ["COUNTRY.UN_CODE", "SPECIES.ALPHA_3_CODE", "AREA.CODE", "MEASURE", "PERIOD", "VALUE"]
    rows.append(("FAO's capture file, from its zip", f"{cpu_seconds(partial(read_zip_member, *fao, wanted)):.1f}"))
    return (
        "### Reading tables\n\n"
        "Each file has about a million rows. The trips are simulated, and all their ten columns are typed and checked."
        "\n\n" + markdown_table(["File", "CPU seconds"], rows)
    )
