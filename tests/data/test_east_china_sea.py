"""The real tables against an independent extraction, and other programs' own catch files."""

import csv
import hashlib

import pytest
from support import east_china_sea as sea

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchSettings
from donghai.data.catch import read_catch
from donghai.data.effort import fleet_power
from donghai.data.stock_names import Names


@pytest.fixture(scope="module")
def result(shared):
    tables, log = sea.read(shared)
    log.raise_problems()
    return tables, log


def test_provincial_values_and_their_cells(shared, result):
    ours, theirs = sea.provincial_values(shared, result[0])
    assert ours == theirs


def test_series_and_their_basis(shared, result):
    ours, theirs = sea.series(shared, result[0])
    assert ours == {key: (pytest.approx(tonnes, abs=1), basis) for key, (tonnes, basis) in theirs.items()}


def test_warnings_are_few_and_hold_the_caveats(result):
    warnings = [issue.message for issue in result[1].issues if issue.severity == "warning"]
    assert len(warnings) <= 8
    assert all(any(word in warning for warning in warnings) for word in ("2007", "Collichthys"))


def test_fleet_power(shared):
    project, files = sea.project_and_files(shared)
    power, _ = fleet_power(project.effort_indices["fleet_power"], files, Log())
    assert power == pytest.approx(sea.expected_kilowatts(shared))


def test_the_workbooks_are_pinned(shared):
    project, files = sea.project_and_files(shared)
    for name in project.sources.keys() - {"fao"}:
        assert project.sources[name].sha256 == hashlib.sha256(files.path(name).read_bytes()).hexdigest()


@pytest.mark.parametrize(
    ("file", "columns"),
    [("cmsy/catch.csv", ("yr", "ct", "bt")), ("classic/schaefer1957_yellowfin.csv", ("year", "catch", "cpue"))],
)
def test_files_of_other_programs(shared, file, columns):
    log = Log()
    tables = read_catch(CatchSettings.model_validate(file), None, Names(None), Files(shared), log)
    log.raise_problems()
    with (shared / file).open(encoding="latin-1") as text:
        rows = list(csv.DictReader(text))
    for table, ours, theirs in (("catch", "catch_t", columns[1]), ("indices", "index", columns[2])):
        assert {(row["stock"], row["year"]): row[ours] for row in tables[table]} == {
            (row.get("Stock", "schaefer1957_yellowfin"), int(row[columns[0]])): float(row[theirs])
            for row in rows
            if row[theirs] != "NA"
        }
