"""The bundled East China Sea project, read from the mirror in the reference data."""

import csv
from functools import cache

import yaml

from donghai.core.bundled import ROOT
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.data.catch import read_catch
from donghai.data.stock_names import area_key, read_names
from donghai.data.stocks import read_stocks
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.planning.project import Project

BASIS = {"yearbook": "reported", "fao_share": "scaled", "interpolated": "interpolated"}


def project_and_files(data):
    config = ROOT / "config" / "east-china-sea.yaml"
    project = Project.model_validate(yaml.safe_load(config.read_text(encoding="utf-8")))
    placed = {name: data / "mirror" / source.file_name for name, source in project.sources.items()}
    return project, Files(config.parent, placed)


def read(data, **changes):
    """The tables of catch and the log, with any changes to the catch settings."""
    project, files = project_and_files(data)
    log = Log()
    stocks = read_stocks(project.stocks, files, log, FitSettings)
    names = read_names(stocks, project.names, files, log)
    return read_catch(project.catch.model_copy(update=changes), stocks, names, files, log), log


@cache
def expected(data, name):
    with (data / "east-china-sea" / f"expected_{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def provincial_values(data, tables):
    """Ours and the reference's, each as (tonnes, workbook, sheet, cell) by stock, year and province."""
    ours = {
        (row["stock"], row["year"], area_key(row["area"])): (
            *(row["catch_t"], row["file"].removesuffix("_province.xlsx"), row["sheet"], row["cell"]),
        )
        for row in tables["catch_cells"]
    }
    theirs = {
        (row["stock"], int(row["year"]), area_key(row["province"])): (
            *(float(row["catch_t"]) if row["catch_t"] else None, row["file"], row["sheet"], row["cell"]),
        )
        for row in expected(data, "by_province")
    }
    return ours, theirs


def series(data, tables):
    """Ours and the reference's, each as (tonnes, basis) by stock and year."""
    ours = {(row["stock"], row["year"]): (row["catch_t"], row["basis"]) for row in tables["catch"]}
    theirs = {
        (row["stock"], int(row["year"])): (float(row["catch_t"]), BASIS[row["basis"]])
        for row in expected(data, "series")
    }
    return ours, theirs


def expected_kilowatts(data):
    return {
        int(row["year"]): float(row["power"]) * (0.7355 if row["unit_as_labelled"] == "horsepower" else 1)
        for row in expected(data, "fleet")
    }
