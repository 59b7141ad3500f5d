import pytest
from support.tables import as_xlsx, saved, warnings

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.life_history import LifeHistory
from donghai.core.settings.table_file import TableFile
from donghai.core.stock import Stock
from donghai.data.stock_columns import SINGLES
from donghai.data.stocks import read_stocks
from donghai.methods.fit_settings import FitSettings


def stocks_of(folder, content):
    log = Log()
    return read_stocks(TableFile(file=saved(folder, content)), Files(folder), log, FitSettings), log


def test_traits_for_the_indicators_are_no_settings(tmp_path):
    stocks, log = stocks_of(
        tmp_path, "stock,营养级,local trophic level,适宜水温 (°C),水温\ncod,4.1,3.5,-1,8\nling,,,,\n"
    )
    traits = {"trophic_level": 4.1, "local_trophic_level": 3.5, "preferred_temperature_c": -1}
    assert stocks == [Stock("cod", settings={"life.temperature_c": 8}, **traits), Stock("ling")]
    assert log.problems == []
    assert len(stocks_of(tmp_path, "stock,trophic_level\ncod,41\n")[1].problems) == 1


def test_a_plain_sheet(tmp_path):
    stocks, log = stocks_of(
        tmp_path,
        "stock,name,resilience,end_lo,end_hi,k_lo_kt,k_hi_kt,L∞ (mm),K,M,L_m,length_type\n"
        "cod,Cod,very  LOW,0.2,60%,1,2.5,1200,0.1,0.2,45,FL\n"
        "ling,,,,NA,,,,,,,\n",
    )
    life = {"life.linf_cm": 120, "life.growth_k": 0.1, "life.m": 0.2, "life.l50_cm": 45, "life.length_type": "fork"}
    priors = {"priors.resilience": "Very low", "priors.end": (0.2, 0.6), "priors.k": (1000, 2500)}
    assert stocks == [Stock("cod", "Cod", settings=life | priors), Stock("ling")]
    assert log == Log()


def test_a_chinese_sheet_with_a_header_of_two_rows(tmp_path):
    rows = [
        ["中文名", "恢复力", "末期", None, "起始年份"],
        [None, None, "下限", "上限"],
        ["带 鱼", "中", 0.2, 0.6, "1990年"],
    ]
    settings = {"priors.resilience": "Medium", "priors.end": (0.2, 0.6), "series.first_year": 1990}
    assert stocks_of(tmp_path, as_xlsx(rows)) == ([Stock("带鱼", name_zh="带鱼", settings=settings)], Log())


def test_a_list_of_names_alone(tmp_path):
    assert stocks_of(tmp_path, "stock\ncod\nling\n") == ([Stock("cod"), Stock("ling")], Log())


def test_each_field_of_life_history_has_a_column():
    assert {column.name for key, column in SINGLES.items() if key.startswith("life.")} == set(LifeHistory.model_fields)


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        ("b,,0.6,0.2,,,", "C3", "must be below"),
        ("b,,,0.2,,,", "D3", "without end_lo"),
        ("b,,20,60,,,", "C3", "cannot be used"),
        ("b,,0.2,6,,,", "D3", "cannot be used"),
        ("b,Medum,,,,,", "B3", "not a value of resilience"),
        ("b,,,,2010,2000,", "E3", "after the last"),
        ("b,,,,,,45000", "G3", "at most"),
        ("a,,,,,,", "A3", "twice"),
        (",High,,,,,", "A3", "no value"),
    ],
)
def test_a_wrong_row_names_its_cell_and_sets_nothing_wrong(tmp_path, row, cell, words):
    stocks, log = stocks_of(tmp_path, f"stock,resilience,end_lo,end_hi,first_year,last_year,K\na,,,,,,\n{row}\n")
    assert log.problems[0].location == f"cell {cell}" and words in log.problems[0].cause
    assert not any(key.startswith(("priors", "life")) for stock in stocks for key in stock.settings)


def test_a_mistyped_column_gets_a_suggestion(tmp_path):
    (issue,) = warnings(stocks_of(tmp_path, "stock,resilence,comment\ncod,High,x\n")[1])
    assert issue.location == "cell B1" and "Did you mean resilience?" in issue.message


def test_effort_creep_given_as_a_fraction(tmp_path):
    assert "percent" in warnings(stocks_of(tmp_path, "stock,effort_creep\ncod,0.02\n")[1])[0].message


def test_the_switches_of_cmsys_id_file(tmp_path):
    stocks, _ = stocks_of(tmp_path, "Stock,btype,force.cmsy,e.creep\na,None,F,NA\nb,biomass,T,2\nc,CPUE,FALSE,\n")
    absolute = {"series.absolute_index": True, "headline": "cmsy", "series.effort_creep": 2}
    assert [stock.settings for stock in stocks] == [{"series.indices": ()}, absolute, {}]


def test_cmsys_own_id_file(shared):
    import pandas as pd

    log = Log()
    stocks = read_stocks(TableFile(file="cmsy/id.csv"), Files(shared), log, FitSettings)
    assert not log.problems and not warnings(log)
    for stock, (_, row) in zip(stocks, pd.read_csv(shared / "cmsy/id.csv", encoding="cp1252").iterrows(), strict=True):
        assert (stock.id, stock.settings["series.last_year"]) == (row.Stock, row.EndYear)
        for key, stem in {"r": "r", "start": "stb", "mid": "intb", "end": "endb"}.items():
            ends = (row[f"{stem}.low"], row[f"{stem}.hi"])
            assert stock.settings.get(f"priors.{key}") == (None if pd.isna(ends[0]) else ends)


def test_lbbs_id_file(tmp_path, shared):
    text = 'Species,Stock,Years.user,Linf.user,Lcut.user,mm.user,GausSel,Pile\nX y,a,"2001,2003",230,50,TRUE,TRUE,999\n'
    lbb = {"lbb.years": (2001, 2003), "lbb.cut_cm": 5, "lbb.selectivity": "gaussian", "lbb.pile_up": "estimate"}
    assert stocks_of(tmp_path, text)[0] == [Stock("a", scientific_name="X y", settings=lbb | {"life.linf_cm": 23})]
    log = Log()
    assert (
        len(read_stocks(TableFile(file="other-methods/lbb/native/Example_ID.csv"), Files(shared), log, FitSettings))
        == 22
    )
    assert not log.problems and not warnings(log)
