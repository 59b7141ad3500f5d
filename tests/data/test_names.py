import csv
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.tables import saved

from donghai.core.bundled import ROOT
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.stock import Stock
from donghai.data.stock_names import Names, area_key, read_names
from donghai.data.stocks import read_stocks
from donghai.methods.fit_settings import FitSettings
from donghai.sheets.words import is_total

STOCKS = [Stock("hairtail"), Stock("syc", name_zh="小黄鱼"), Stock("lyc", scientific_name="Larimichthys crocea")]


@pytest.mark.parametrize(
    ("label", "stock"),
    [
        *(
            (label, "hairtail")
            for label in ("HAIRTAIL ", "带 鱼", "帶魚", "Trichiurus  japonicus", "其中：带鱼", "3.带鱼")
        ),
        *((label, "syc") for label in ("small_yellow_croaker", "Pseudosciaena polyactis", "ＳＹＣ")),
        ("大黄鱼", "lyc"),
        *((label, None) for label in ("黄鱼", "hairtale", "鲳鱼", "")),
    ],
)
def test_names_resolve_through_lists_only(label, stock):
    assert Names(STOCKS).resolve(label) == stock


def test_an_unknown_name_gets_one_warning_with_a_suggestion():
    names, log = Names(STOCKS), Log()
    assert [names.match("hairtale", log, "catch.csv", "cell A2") for _ in range(3)] == [None] * 3
    (issue,) = log.issues
    assert issue.severity == "warning" and "If it means hairtail" in issue.message


def test_a_name_of_two_stocks_means_neither():
    names, log = Names([Stock("north", name_zh="带鱼"), Stock("south", name_zh="带鱼")]), Log()
    assert names.match("带鱼", log, "") is names.resolve("hairtail") is None
    assert "north, south" in log.issues[0].message


def test_a_scientific_name_overrules_a_common_one():
    assert Names([Stock("anchovy", scientific_name="Engraulis ringens")]).resolve("Engraulis japonicus") is None


def test_without_a_sheet_every_spelling_is_a_stock():
    names, log = Names(None), Log()
    assert [names.match(label, log, "") for label in ("带 鱼", "Cod-1", "cod 1")] == ["带鱼", "Cod-1", "cod 1"]
    assert len(log.issues) == 1 and "two stocks" in log.issues[0].message


@given(
    st.sets(st.sampled_from(["cod", "Cod", "cod.", "cod-1", "cod_1", "1.cod", "带鱼", "hairtail", "帶魚"]), min_size=1)
)
def test_distinct_ids_are_never_merged(ids):
    names = Names([Stock(name, name="cod") for name in sorted(ids)])
    assert all(names.resolve(name) == name for name in ids)


@pytest.mark.parametrize(("file", "count"), [("cmsy/default_priors_id.csv", 285), ("ram/stocks.csv", 202)])
def test_real_ids_stay_apart(shared, file, count):
    stocks = read_stocks(TableFile(file=file), Files(shared), Log(), FitSettings)
    names = Names(stocks)
    assert len({names.resolve(stock.id) for stock in stocks} - {None}) == count


def test_no_bundled_name_means_two_species():
    lines = (ROOT / "resources" / "names.csv").read_text("utf-8").splitlines()
    cells = [cell for row in csv.reader(line for line in lines if line[0] != "#") for cell in row if cell]
    assert max(Counter(name.casefold() for cell in cells for name in cell.split("|")).values()) == 1


def test_the_projects_own_names(tmp_path):
    text, log = "别名,种类\n刀鱼,带鱼\n大黄鱼,syc\nx,hairtale\n刀鱼,lyc\nlyc,syc\n", Log()
    names = read_names(STOCKS, TableFile(file=saved(tmp_path, text)), Files(tmp_path), log)
    assert [names.resolve(name) for name in ("刀鱼", "大黄鱼", "lyc")] == ["hairtail", "syc", "lyc"]
    assert [problem.location for problem in log.problems] == ["cell B4", "cell A5", "cell A6"]
    assert "hairtail" in log.problems[0].mend


def test_areas():
    assert len({area_key(name) for name in ("浙江", "浙 江 省", "Zhejiang Province", "ZHEJIANG", "浙江 Zhejiang")}) == 1
    assert area_key("广西壮族自治区") == area_key("Guangxi") != area_key("广东省")
    assert area_key("舟山市") == area_key("舟山")
    assert area_key("27.1.2") != area_key("27.12")


def test_totals():
    assert all(map(is_total, ("合计", "总 计", "全国", "全国总计", "鱼类小计", "TOTAL:", "Grand total", "合计 Total")))
    assert not any(map(is_total, ("浙江", "Totoaba", "summer flounder", "total length")))
