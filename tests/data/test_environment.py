"""Tables of covariates, from the file to each stock's case. All values are made up."""

import numpy as np
import pytest
from support.projects import write_project, write_rows

from donghai.core.errors import InputError
from donghai.pipeline import direct
from donghai.pipeline.audit import bridge
from donghai.pipeline.case import CASE
from donghai.pipeline.planning.request import Request

YEARS = range(1990, 2015)
SST = np.random.default_rng(1).normal(0, 0.5, len(YEARS)).round(2).tolist()
HEADER = ("年份", "SST (°C)", "production")
ROWS = [[year, sst, 300 + 80 * sst] for year, sst in zip(YEARS, SST, strict=True)]


def read(folder, config, rows=ROWS, header=HEADER):
    write_project(folder, ("cod", "ling"), f"environment: sea.csv\n{config}\n")
    write_rows(folder / "sea.csv", header, rows)
    _, entries, shared = direct._read(Request(str(folder)))
    return {entry.case.stock: entry for entry in entries}, shared


def test_a_stock_gets_only_the_column_that_it_names_and_the_receipt_counts_all(tmp_path):
    entries, shared = read(tmp_path, "per_stock: {cod: {productivity.covariate: sst}}", ROWS[::-1])
    (sst,) = CASE.validate_json(CASE.dump_json(entries["cod"].case)).data.covariates
    assert (sst.years.tolist(), sst.values.tolist()) == (list(YEARS), SST) and not entries["ling"].case.data.covariates
    receipt = [row for row in shared["receipt"] if row["file"] == "sea.csv"]
    assert {row["label"]: row["role"] for row in receipt[:3]} == dict(
        zip(HEADER, ("key", "value", "value"), strict=True)
    )
    assert receipt[-1]["amount"] == 50


def test_a_stock_column_gives_each_its_own_and_blanks_are_missing(tmp_path):
    rows = [["cod", year, sst if year != 2000 else "", "buoy"] for year, sst, _ in ROWS]
    entries, _ = read(tmp_path, "productivity: {covariate: SST}", rows, ("stock", "year", "sst", "source"))
    assert set(YEARS) - set(entries["cod"].case.data.covariates[0].years) == {2000}
    assert any("no values for this stock" in row["message"] for row in entries["ling"].tables["issues"])


def test_a_revised_value_is_a_revision_of_the_stock_that_uses_it_and_of_no_other(tmp_path):
    config, revised = "per_stock: {cod: {productivity.covariate: sst}}", [[1990, 1.5, 1], *ROWS[1:]]
    old, new = (read(tmp_path, config, rows)[0] for rows in (ROWS, revised))
    assert [cause for cause, _ in bridge.steps(old["cod"].case, new["cod"].case)] == ["revised_data"]
    assert CASE.dump_json(old["ling"].case) == CASE.dump_json(new["ling"].case)


def test_an_index_that_is_always_negative_may_have_a_typeset_minus(tmp_path):
    entries, _ = read(tmp_path, "productivity: {covariate: nao}", [[year, "−0.5"] for year in YEARS], ("year", "NAO"))
    assert set(entries["cod"].case.data.covariates[0].values) == {-0.5}


def test_a_table_that_no_stock_uses_is_pointed_out(tmp_path):
    assert any("No stock uses" in row["message"] for row in read(tmp_path, "")[1]["issues"])


@pytest.mark.parametrize(
    ("config", "rows", "told"),
    [
        ("{covariate: productoin}", ROWS, "Did you mean `production`"),
        ("{covariate: production}", ROWS, "productivity.effect_sd"),
        ("{covariate: sst}", [*ROWS, [2015, -99.9, 1]], "-99.9 in 2015"),
        ("{covariate: sst}", [*ROWS, ROWS[0]], "given twice"),
        ("{covariate: sst}", [*ROWS, [2015, "warm", 1]], "B27"),
        ("{covariate: sst, reference_years: [2020, 2030]}", ROWS, "no value for these years"),
    ],
)
def test_faults_are_refused_with_their_place(tmp_path, config, rows, told):
    with pytest.raises(InputError, match=told):
        read(tmp_path, f"productivity: {config}", rows)
