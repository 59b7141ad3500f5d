"""Read or standardise a single file, with no project."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.receipt import receipt_rows
from donghai.core.settings.overrides import Model, dotted, merged, validated
from donghai.core.settings.table_file import IndexFile, LengthFile, TableFile
from donghai.core.tables import Row, conformed


class Answer(NamedTuple):
    columns: list[str]
    rows: Iterable[Row]
    issues: list[Row]
    receipt: list[Row]


def _settings(model: type[Model], values: dict[str, Any]) -> Model:
    return validated(model, merged({}, values), lambda key: ("", dotted(key)))


def _file(model: type[Model], file: Path, options: dict[str, Any], section: str = "") -> Model:
    """An option may be written as in a config, after the name of its `section`."""
    return _settings(model, {key.removeprefix(section): value for key, value in options.items()} | {"file": str(file)})


def _answer(columns: list[str], rows: Iterable[Row], log: Log) -> Answer:
    log.raise_problems()
    issues = [asdict(issue) for issue in dict.fromkeys(log.issues)]
    return Answer(columns, rows, issues, receipt_rows(log.receipt.values()))


def read_catch(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.catch_tables import CatchSettings
    from donghai.data import catch
    from donghai.data.stock_names import Names

    log = Log()
    tables = catch.read_catch(_file(CatchSettings, file, settings, "catch."), None, Names(None), Files(), log)
    return _answer(["stock", "year", "catch_t"], conformed(tables).get("catch", []), log)


def read_index(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data.indices import read_indices
    from donghai.data.stock_names import Names

    log = Log()
    tables = read_indices([_file(IndexFile, file, settings, "indices.")], Names(None), Files(), log, file.stem)
    return _answer(["stock", "series", "year", "index", "cv"], conformed(tables)["indices"], log)


def read_lengths(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data import lengths
    from donghai.data.stock_names import Names

    log = Log()
    tables = lengths.read_lengths([_file(LengthFile, file, settings, "lengths.")], Names(None), Files(), log)
    return _answer(["stock", "year", "length_cm", "width_cm", "count"], conformed(tables)["lengths"], log)


def read_stocks(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data import stocks
    from donghai.methods.fit_settings import FitSettings

    log = Log()
    found = stocks.read_stocks(_file(TableFile, file, settings), Files(), log, FitSettings)
    return _answer(["id", "settings"], list(map(asdict, found)), log)


def read_ages(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.at_age import AgeFile
    from donghai.data.ages import reading
    from donghai.data.stock_names import Names

    log = Log()
    tables = conformed(reading.read_ages([_file(AgeFile, file, settings, "ages.")], Names(None), Files(), log))
    return _answer(*reading.as_long_table(tables), log)


def read_environment(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data import environment
    from donghai.data.stock_names import Names

    log = Log()
    tables = environment.read_environment([_file(TableFile, file, settings)], Names(None), Files(), log)
    return _answer(["stock", "covariate", "year", "value"], tables["environment"], log)


def read_trips(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.port_samples import RecordFile
    from donghai.data.samples import trips_table

    log = Log()
    frame = trips_table(_file(RecordFile, file, settings), Files(), log)
    for name in frame.select_dtypes("datetime"):
        frame[name] = frame[name].dt.strftime("%Y-%m-%d")
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    return _answer(list(frame), (dict(zip(frame, row, strict=True)) for row in cells), log)


def standardise(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.sampling.cpue import standardise_file
    from donghai.sampling.sample_settings import CpueSettings

    log = Log()
    of_file = {key: value for key, value in settings.items() if key.split(".")[0] in TableFile.model_fields}
    model = _settings(CpueSettings, {key: value for key, value in settings.items() if key not in of_file})
    tables = standardise_file(_file(TableFile, file, of_file), model, Files(), log)
    return _answer(["year", "index", "se_log", *["trees"] * model.trees], conformed(tables).get("cpue", []), log)


READERS = {"catch": read_catch, "trips": read_trips, "index": read_index, "lengths": read_lengths, "ages": read_ages}
