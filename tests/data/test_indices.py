"""Indices and published results, and all of our small readers under damage."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tables import as_csv, saved, warnings

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.table_file import IndexFile, TableFile
from donghai.core.stock import Stock
from donghai.data.indices import read_indices
from donghai.data.published import read_published
from donghai.data.stock_names import Names, read_names
from donghai.data.stocks import read_stocks
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import QUANTITIES

STOCKS = [Stock("hairtail"), Stock("pomfret")]


def indices_of(folder, text, columns="stock series year index", **options):
    log = Log()
    spec = IndexFile(file=saved(folder, text, "survey.csv"), **options)
    rows = read_indices([spec], Names(STOCKS), Files(folder), log)["indices"]
    return [tuple(row[name] for name in columns.split()) for row in rows], log


@pytest.mark.parametrize(
    "text",
    [
        "stock,year,index\nhairtail,2019,2\nhairtail,2018,1.5\npomfret,2018,3\npomfret,2019,NA\n",
        "种类,调查,年份,CPUE (kg/h)\n带鱼,survey,2018,1.5\n,,2019,2\n鲳鱼,survey,2018,3\n",
        "year,带鱼,pomfret\n2018,1.5,3\n2019,2,\n",
        "stock,2018年,2019年\nhairtail,1.5,2\npomfret,3,-\n",
        "stock,year,survey,catch_t\nhairtail,2018,1.5,9\nhairtail,2019,2,9\npomfret,2018,3,9\n",
    ],
)
def test_long_and_wide_tables_agree(tmp_path, text):
    rows, log = indices_of(tmp_path, text)
    assert rows == [("hairtail", "survey", 2018, 1.5), ("hairtail", "survey", 2019, 2), ("pomfret", "survey", 2018, 3)]
    assert not log.problems


def test_a_column_a_series_with_its_cv(tmp_path):
    rows, _ = indices_of(
        tmp_path, "year,trawl,trawl_cv,net,cv_net\n2018,1,0.2,3,30%\n", "series index cv", stock="带鱼"
    )
    assert rows == [("net", 3, 0.3), ("trawl", 1, 0.2)]


def test_a_standardised_index_can_be_read_back(tmp_path):
    rows, _ = indices_of(tmp_path, "year,index,se_log\n2018,1,0.5\n", "cv role", stock="pomfret", scenario=True)
    assert rows == [(pytest.approx(0.53294, abs=1e-5), "scenario")]


def test_biomass_is_put_in_tonnes_but_a_relative_index_is_not(tmp_path):
    text = "单位：万吨\n种类,年份,指数\n带鱼,2018,2\n"
    assert indices_of(tmp_path, text, "index absolute", absolute=True)[0] == [(20000, True)]
    assert indices_of(tmp_path, text, "index absolute")[0] == [(2, False)]


def test_a_zero_is_left_out_with_a_warning(tmp_path):
    rows, log = indices_of(tmp_path, "stock,year,index\nhairtail,2018,0\nhairtail,2019,2\n", "year")
    assert rows == [(2019,)] and "zero in 2018" in warnings(log)[0].message


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("stock,year,index\nhairtail,2018,-1\n", "negative"),
        ("stock,year,index,cv\nhairtail,2018,1,20\n", "at most"),
        ("stock,year,index\nhairtail,2018,1\n带鱼,2018,2\n", "second value"),
        ("year,index\n2018,1\n", "which stock"),
        ("stock,year,catch_t\nhairtail,2018,1\n", "no column"),
    ],
)
def test_wrong_indices(tmp_path, text, words):
    assert words in indices_of(tmp_path, text)[1].problems[0].cause


def test_published_results(tmp_path):
    text, log = "stock,method,year,quantity,estimate\n带鱼,CMSY,2019,B/Bmsy,0.8\n带鱼,CMSY,2019,size,1\n", Log()
    tables = read_published(TableFile(file=saved(tmp_path, text)), QUANTITIES, Names(STOCKS), Files(tmp_path), log)
    row = {"stock": "hairtail", "method": "cmsy", "year": 2019, "quantity": "b_bmsy", "estimate": 0.8}
    assert tables == {"published": [row]}
    assert [problem.location for problem in log.problems] == ["cell D3"]


def any_indices(spec, files, log):
    return read_indices([spec], Names(None), files, log)


def stock_sheet(spec, files, log):
    return read_stocks(spec, files, log, FitSettings)


READERS = {
    "stock,resilience,end_lo,end_hi,first_year,linf,btype,Years.user/a,High,.1,.4,1990,30,None,2001/b,Low": stock_sheet,
    "name,stock/eel,hairtail/x,pomfret": lambda spec, *rest: read_names(STOCKS, spec, *rest),
    "stock,method,year,quantity,estimate/hairtail,bsm,2019,r,1/pomfret,bsm,2019,k,2": (
        lambda spec, *rest: read_published(spec, QUANTITIES, Names(STOCKS), *rest)
    ),
    "stock,series,year,index,cv/hairtail,a,2018,1,0.2/pomfret,a,2019,2,0.3": any_indices,
    "year,a,b,a_cv/2018,1,2,1/2019,3,4,1": any_indices,
    "stock,2018,2019/a,1,2/b,3,4": any_indices,
}
JUNK = st.sampled_from(
    [
        "",
        "-",
        "合计",
        "0",
        "-1",
        "1,234",
        "1e308",
        "2019",
        "#REF!",
        "year",
        "stock",
        "cv",
        "kg",
        "(",
        "注：",
        "单位：万吨",
        "5 kg",
    ]
) | st.text(max_size=4)


@pytest.mark.parametrize("sample", READERS, ids=range(len(READERS)))
def test_damaged_cells_give_a_result_or_our_error(tmp_path, sample):
    @settings(max_examples=80)
    @given(
        st.lists(
            st.tuples(st.integers(0, 2), st.integers(0, 7), st.integers(0, 2), st.lists(JUNK, max_size=2)), max_size=4
        )
    )
    def check(edits):
        rows = [line.split(",") for line in sample.split("/")]
        for row, at, length, cells in edits:
            rows[row][at : at + length] = cells
        with contextlib.suppress(InputError):
            result = READERS[sample](IndexFile(file=saved(tmp_path, as_csv(rows))), Files(tmp_path), Log())
            found = result.get("indices", []) if isinstance(result, dict) else []
            assert all(0 < row["index"] < math.inf for row in found)

    check()
