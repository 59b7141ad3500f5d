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


def _answer(columns: list[str], rows: Iterable[Row], log: Log) -> Answer:
    log.raise_problems()
    issues = [asdict(issue) for issue in dict.fromkeys(log.issues)]
    return Answer(columns, rows, issues, receipt_rows(log.receipt.values()))


def read_catch(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.catch_tables import CatchSettings
    from donghai.data import catch
    from donghai.data.stock_names import Names

    log = Log()
    own = {key.removeprefix("catch."): value for key, value in settings.items()}
    tables = catch.read_catch(_settings(CatchSettings, own | {"file": str(file)}), None, Names(None), Files(), log)
    return _answer(["stock", "year", "catch_t"], conformed(tables).get("catch", []), log)


def read_index(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data.indices import read_indices
    from donghai.data.stock_names import Names

    log = Log()
    own = {key.removeprefix("indices."): value for key, value in settings.items()}
    tables = read_indices([_settings(IndexFile, own | {"file": str(file)})], Names(None), Files(), log, file.stem)
    return _answer(["stock", "series", "year", "index", "cv"], conformed(tables)["indices"], log)


def read_lengths(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data import lengths
    from donghai.data.stock_names import Names

    log = Log()
    own = {key.removeprefix("lengths."): value for key, value in settings.items()}
    tables = lengths.read_lengths([_settings(LengthFile, own | {"file": str(file)})], Names(None), Files(), log)
    return _answer(["stock", "year", "length_cm", "width_cm", "count"], conformed(tables)["lengths"], log)


def read_stocks(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.data import stocks
    from donghai.methods.fit_settings import FitSettings

    log = Log()
    found = stocks.read_stocks(_settings(TableFile, settings | {"file": str(file)}), Files(), log, FitSettings)
    return _answer(["id", "settings"], list(map(asdict, found)), log)


def read_ages(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.at_age import AgeFile
    from donghai.data.ages import reading
    from donghai.data.stock_names import Names

    log = Log()
    own = {key.removeprefix("ages."): value for key, value in settings.items()}
    tables = conformed(reading.read_ages([_settings(AgeFile, own | {"file": str(file)})], Names(None), Files(), log))
    return _answer(*reading.as_long_table(tables), log)


def read_trips(file: Path, settings: dict[str, Any]) -> Answer:
    from donghai.core.settings.port_samples import RecordFile
    from donghai.data.samples import trips_table

    log = Log()
    frame = trips_table(_settings(RecordFile, settings | {"file": str(file)}), Files(), log)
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
    tables = standardise_file(_settings(TableFile, of_file | {"file": str(file)}), model, Files(), log)
    return _answer(["year", "index", "se_log", *["trees"] * model.trees], conformed(tables).get("cpue", []), log)


READERS = {"catch": read_catch, "trips": read_trips, "index": read_index, "lengths": read_lengths, "ages": read_ages}
