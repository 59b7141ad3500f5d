"""Made-up files that are easily misread. Each folder has the right result, or the same data in a plain form."""

import csv
import io
import shlex
from pathlib import Path

import pytest

from donghai.cli import main

CASES = Path(__file__).with_name("cases")
EXPECTED = {
    "all-row-summed": "catch catch.csv --set repeats=sum",
    "date-column-ignored": "catch landings_2024.csv --set repeats=sum",
    "dlmtool-data-file": "catch data.csv",
    "fishstatj-export": "catch export.csv",
    "header-is-the-unit": "catch catch.csv --set 'columns={catch: kg}'",
    "japanese-tables": "catch ginuo.csv",
    "nested-areas": "catch catch.csv",
    "non-catch-column-as-stock": "catch catch.csv",
    "species-lumped": "catch export.csv --set repeats=sum",
    "split-years": "catch glimfish.csv",
    "stock-sums-any-column": "catch catch.csv --set stock=glimfish",
    "total-row-summed": "catch catch.csv --set repeats=sum",
    "trips-equal-weights": "trips trips.csv",
    "trips-species-mapping": "trips trips.csv --set 'columns={species: fish}'",
    "unit-in-wide-header": "catch catch.csv",
    "unit-multiple-in-title": "catch catch.csv",
}
AS_THE_PLAIN_FORM = {
    "index-fleet-number": ("read index {}", "index.csv"),
    "index-side-columns": ("read index {}", "index.csv"),
    "length-counts-ignored": ("read lengths {} --set stock=x", "lengths.csv"),
    "lengths-date-headers": ("read lengths {} --set stock=x", "lengths.csv"),
    "lengths-raw-by-year": ("read lengths {} --set stock=x", "lengths.csv"),
    "two-length-columns": ("read lengths {} --set stock=x 'columns={{length: sl_cm}}'", "lengths.csv"),
    "catch-and-effort": ("fit --catch {} --method regression", "catch.csv"),
}
NAMED = {
    "two-length-columns": ("read lengths lengths.csv", 2, ("sl_cm", "tl_cm", "columns: {length: sl_cm}")),
    "empty-length-year": ("read lengths lengths.csv", 0, ("Warning", "2020")),
    "index-unit-jump": ("check --catch catch.csv --indices index.csv", 0, ("Warning", "glimfish", "2007", "C8")),
}


@pytest.fixture
def donghai(monkeypatch, capsys):
    def call(case, command, status=0):
        monkeypatch.chdir(CASES / case)
        assert main([*shlex.split(command), "--lang", "en"]) == status
        return capsys.readouterr()

    return call


def cells(text, columns=None):
    def cell(value):
        try:
            return f"{float(value):.6g}"
        except ValueError:
            return value

    return sorted([cell(row[name]) for name in columns or row] for row in csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("case", EXPECTED)
def test_the_expected_rows(donghai, case):
    expected = (CASES / case / "expected.csv").read_text("utf-8")
    assert cells(donghai(case, f"read {EXPECTED[case]}").out, expected.split()[0].split(",")) == cells(expected)


@pytest.mark.parametrize("case", AS_THE_PLAIN_FORM)
def test_the_rows_of_the_plain_form(donghai, case):
    command, file = AS_THE_PLAIN_FORM[case]
    odd, plain = (cells(donghai(case, command.format(name)).out) for name in (file, "right.csv"))
    assert odd == plain != []


@pytest.mark.parametrize("case", NAMED)
def test_the_fault_is_named(donghai, case):
    command, status, words = NAMED[case]
    assert any(all(word in line for word in words) for line in donghai(case, command, status).err.splitlines())


def test_no_case_is_left_out():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, *AS_THE_PLAIN_FORM, *NAMED}
