"""Which columns of a table are catch, and whose; and what a user is told of names and paths."""

import pytest

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchSettings
from donghai.core.settings.table_file import IndexFile, LengthFile
from donghai.core.stock import Stock
from donghai.data.catch import read_catch
from donghai.data.indices import read_indices
from donghai.data.lengths import read_lengths
from donghai.data.stock_names import Names

BOTH = {"带鱼": 40, "小黄鱼": 9}
STOCKS = [Stock(name) for name in BOTH]


@pytest.fixture
def read(tmp_path):
    def read(text, stocks=None, tables="带鱼.csv", **options):
        (tmp_path / "带鱼.csv").write_text(text, "utf-8")
        settings, log = CatchSettings.model_validate({"tables": tables} | options), Log()
        rows = read_catch(settings, stocks, Names(stocks), Files(tmp_path), log)["catch"]
        said = [*map(str, log.problems), *(issue.message for issue in log.issues)]
        return None if log.problems else {row["stock"]: row["catch_t"] for row in rows}, "\n".join(said)

    return read


@pytest.mark.parametrize("stocks", [None, STOCKS])
@pytest.mark.parametrize(
    "table",
    [
        "年份,海洋捕捞产量,带鱼,小黄鱼\n2010,300,40,9",
        "年份,产量,带鱼产量,小黄鱼捕捞产量(kg)\n2010,300,40,9000",
        "年份,带鱼,小黄鱼\n,产量(吨),产量(kg)\n2010,40,9000",
        "年份,带鱼,,小黄鱼,\n,产量(吨),比上年增减(%),产量(吨),比上年增减(%)\n2010,40,-3,9,1",
        "年份,带鱼,,小黄鱼,\n,产量,CPUE,产量,名次\n2010,40,1.2,9,2",
        "年份,合计,带鱼,小黄鱼\n,产量,产量,产量\n2010,49,40,9",
        "年份,产量(吨),,产值(万元),\n,带鱼,小黄鱼,带鱼,小黄鱼\n2010,40,9,500,600",
    ],
)
def test_each_species_gets_its_own_catch(read, table, stocks):
    assert read(table, stocks)[0] == BOTH


@pytest.mark.parametrize(
    "header",
    [
        "渔船数(艘)",
        "机动渔船",
        "总功率",
        "拖网(kW)",
        "出海(天)",
        "带鱼(%)",
        "带鱼(kg/h)",
        "effort",
        "带鱼CPUE",
        "Boats",
    ],
)
def test_another_quantity_is_never_tonnes(read, header):
    catch, said = read(f"年份,带鱼,小黄鱼,{header}\n2010,40,9,300")
    assert catch == BOTH and f"not read: {header}" in said


def test_names_that_only_look_like_units_or_catch_are_kept(read):
    assert read("year,虾米,crab (M),cod (N/S),bycatch\n2010,1,2,3,4")[0] == {
        "虾米": 1, "crab (M)": 2, "cod (N/S)": 3, "bycatch": 4,
    }  # fmt: skip
    assert read("year,cod_cv\n2010,5", [Stock("cod_cv")])[0] == {"cod_cv": 5}
    assert read("year,NE,SE,SD 25,boats\n2010,1,2,3,50", stock="cod")[0] == {"cod": 6}
    assert read("year,hairtail catch,Landings of ling (kt)\n2010,40,2")[0] == {"hairtail": 40, "ling": 2000}


def test_a_catch_beside_unknown_columns_is_not_guessed_at(read):
    table = "year,catch,cod,ling\n2010,300,40,9"
    catch, said = read(table)
    assert catch is None and "a total that includes cod, ling" in said
    assert read(table, stock="all")[0] == {"all": 300}
    assert read(table, [Stock("cod")])[0] == read(table.replace("catch", "Total"), [Stock("cod")])[0] == {"cod": 40}
    assert "a total that includes cod" in read("year,catch,cod\n2010,300,40")[1]
    assert "names its own stocks" in read("年份,产量,带鱼,小黄鱼\n2010,300,40,9", stock="带鱼")[1]


def test_the_names_found_are_listed(read):
    assert "The names found are: cod, ling." in read("year,cod,ling\n2010,1,2", STOCKS)[1]


def test_options_beside_the_tables_hold_unless_a_table_has_its_own(read, tmp_path):
    (tmp_path / "b.csv").write_text("year,ling\n2010,2")
    tables = ["带鱼.csv", {"file": "b.csv", "unit": "kt"}]
    catch, _ = read("year,cod,hake\n2010,5000,", tables=tables, unit="kg", blank="zero")
    assert catch == {"cod": 5, "hake": 0, "ling": 2000}


def test_paths(read, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "b.csv").write_text("year,ling\n2010,2")
    assert read("", tables=r"data\b.csv")[0] == {"ling": 2}
    assert "is a folder" in read("", tables="data")[1]
    assert "/mnt/c/Users/li/catch.xlsx" in read("", tables=r"C:\Users\li\catch.xlsx")[1]


def test_only_close_spellings_are_suggested():
    names = Names([Stock("鳓鱼"), *STOCKS])
    labels = ("fish_a", "鲳鱼", "hairtale", "带渔", "小黄花鱼")
    assert list(map(names.suggest, labels)) == [None, None, "带鱼", "带鱼", "小黄鱼"]


@pytest.mark.parametrize(("stock", "unused"), [("fish_a", True), ("带鱼", False)])
@pytest.mark.parametrize(
    ("reader", "spec", "header"), [(read_indices, IndexFile, "index"), (read_lengths, LengthFile, "length_cm")]
)
def test_a_table_of_no_known_stock_is_said_to_be_unused(tmp_path, reader, spec, header, stock, unused):
    (tmp_path / "t.csv").write_text(f"stock,year,{header}\n{stock},2010,20\nfish_b,2010,21", "utf-8")
    reader([spec(file="t.csv")], Names(STOCKS), Files(tmp_path), log := Log())
    assert any("remove it from the config" in issue.message for issue in log.issues) == unused
