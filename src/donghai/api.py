"""donghai from a notebook. These six functions and the two errors are the whole public interface."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from donghai.core.errors import InputError, Problem
from donghai.core.settings.overrides import suggestion
from donghai.core.tables import SPECS, Row, conformed
from donghai.core.text import say
from donghai.pipeline import direct, one_table
from donghai.pipeline.audit.manifest import read_manifest
from donghai.pipeline.engine import execute
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request

if TYPE_CHECKING:
    from donghai.report.notebook import Figure

PathLike = str | Path
Table: TypeAlias = PathLike | pd.DataFrame
Results = dict[str, pd.DataFrame]


def run(
    project: PathLike = "demo",
    *,
    out: PathLike | None = None,
    mirror: PathLike | None = None,
    only: Sequence[str] = (),
    until_year: int | None = None,
    quick: bool = False,
    cores: int | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """Do what `donghai run` does, and return the result tables by name."""
    out, mirror = (Path(folder) if folder else None for folder in (out, mirror))
    plan = Plan.make(Request(str(project), {}, dict(settings or {}), out, mirror, _names(only), until_year, quick))
    execute(plan, cores)
    return results(plan.out)


def results(folder: PathLike) -> Results:
    """The tables of a finished run or of a snapshot, by name."""
    paths = [Path(folder, name) for name in read_manifest(Path(folder))["outputs"] if name.endswith(".parquet")]
    return {path.stem: pd.read_parquet(path) for path in paths}


def fit(
    catch: Table | None = None,
    stocks: Table | None = None,
    *,
    method: str = "auto",
    indices: Table | None = None,
    lengths: Table | None = None,
    ages: Table | None = None,
    only: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """Fit in this process, writing nothing. Returns the tables of the inputs and the base fits; look at `issues`."""
    with _as_files(catch=catch, stocks=stocks, indices=indices, lengths=lengths, ages=ages) as files:
        tables = direct.fit(Request(None, files, {"methods": method, **(settings or {})}, only=_names(only)))
    return {name: _frame(SPECS[name].types, tables.get(name, [])) for name in dict.fromkeys(["estimates", *tables])}


def evaluate(
    folder: PathLike,
    procedures: Mapping[str, Callable[[Any], float | None]] | None = None,
    *,
    only: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """Test your own functions beside the usual procedures, on the stocks of a finished run. It writes nothing."""
    from donghai.pipeline.own_procedures import evaluate_folder

    tables = evaluate_folder(Path(folder), procedures or {}, _names(only), settings or {})
    return {name: _frame(SPECS[name].types, rows) for name, rows in tables.items()}


def read_catch(file: Table, *, settings: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A catch table as `stock`, `year` and `catch_t`. `.attrs` has its `issues` and its `receipt`."""
    with _as_files(catch=file) as files:
        columns, rows, issues, receipt = one_table.read_catch(files.get("catch", Path()), dict(settings or {}))
    frame = _frame(columns, rows)
    frame.attrs["issues"], frame.attrs["receipt"] = issues, receipt
    return frame


def figures(tables: Results, stock: str, *, language: str = "en") -> dict[str, "Figure"]:
    """The figures of a stock's page by name, from what `run`, `results` or `fit` returned."""
    from donghai.report.language import LANGUAGES
    from donghai.report.notebook import stock_figures

    if language not in LANGUAGES:
        cause = say("`{value}` cannot be used here.", value=language)
        raise InputError(Problem("", "language", cause, suggestion(language, list(LANGUAGES))))
    stocks = tables["stocks"]
    ids = {
        name: row
        for column in ("name_zh", "name", "stock")
        for name, row in zip(stocks[column], stocks.stock, strict=True)
    }
    if not stock or stock not in ids:
        mend = suggestion(stock, list(stocks.stock), most=30)
        raise InputError(Problem("", "stock", say("There is no stock {name}.", name=stock), mend))
    rows = {}
    for name, frame in tables.items():
        if name in SPECS and "stock" in frame:
            own = frame[frame.stock == ids[stock]].filter(list(SPECS[name].types))
            rows[name] = own.astype(object).where(own.notna(), None).to_dict("records")
    return stock_figures(conformed(rows), language, simulated="simulated" in stocks)


@contextmanager
def _as_files(**tables: Table | None) -> Iterator[dict[str, Path]]:
    """A data frame becomes a file for a while, so that it meets the same reader and the same checks."""
    with TemporaryDirectory(prefix="donghai-") as scratch:
        files = {}
        for name, table in tables.items():
            if isinstance(table, pd.DataFrame):
                files[name] = _write_frame(table, Path(scratch, f"{name}.frame"))
            elif table:
                files[name] = Path(table)
        yield files


def _write_frame(frame: pd.DataFrame, file: Path) -> Path:
    """As Parquet, in which no decimal mark or encoding is left to be guessed."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):  # it holds more than row numbers
        frame = frame.reset_index(names=[name or "" for name in frame.index.names], allow_duplicates=True)
    headers = pd.Index(" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in frame)
    if headers.has_duplicates:
        cause = say("Two columns are named {name}.", name=headers[headers.duplicated()][0])
        raise InputError(Problem(file.name, "", cause, say("Rename or remove one of them.")))
    cells = frame.astype("string").set_axis(headers, axis="columns")
    cells.attrs = {}
    cells.to_parquet(file, index=False)
    return file


def _names(only: Sequence[str]) -> tuple[str, ...]:
    return (only,) if isinstance(only, str) else tuple(only)


def _frame(columns: Iterable[str], rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(columns))
