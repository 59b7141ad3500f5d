"""donghai from a notebook. These four functions and the two errors are the whole public interface."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from donghai.core.tables import SPECS, Row
from donghai.pipeline import direct, one_table
from donghai.pipeline.audit.manifest import read_manifest
from donghai.pipeline.engine import execute
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request

PathLike = str | Path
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
    catch: PathLike | None = None,
    stocks: PathLike | None = None,
    *,
    method: str = "auto",
    indices: PathLike | None = None,
    lengths: PathLike | None = None,
    only: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
) -> Results:
    """Fit in this process, writing nothing. Returns the tables of the inputs and the base fits; look at `issues`."""
    files = {"catch": catch, "stocks": stocks, "indices": indices, "lengths": lengths}
    given = {name: Path(file) for name, file in files.items() if file}
    tables = direct.fit(Request(None, given, {"methods": method, **(settings or {})}, only=_names(only)))
    return {name: _frame(SPECS[name].types, tables.get(name, [])) for name in dict.fromkeys(["estimates", *tables])}


def read_catch(file: PathLike, *, settings: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A catch table as `stock`, `year` and `catch_t`. What was dropped or looks wrong is in `.attrs["issues"]`."""
    columns, rows, issues = one_table.read_catch(Path(file), dict(settings or {}))
    frame = _frame(columns, rows)
    frame.attrs["issues"] = issues
    return frame


def _names(only: Sequence[str]) -> tuple[str, ...]:
    return (only,) if isinstance(only, str) else tuple(only)


def _frame(columns: Iterable[str], rows: Iterable[Row]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(columns))
