"""Titles, headers, footnotes, units and totals."""

from dataclasses import replace

import pytest
from support.tables import AMOUNT, COLUMNS, ROWS, as_csv, as_xls, as_xlsx, problems, read, values, warnings

from donghai.sheets import AREA, STOCK, YEAR, Column, split_unit

HEADER, *BODY = ROWS
SPREAD = [[None, row[0], None, *row[1:]] for row in ROWS]
LAYOUTS = {
    "title": [["Catch by year"], [], *ROWS],
    "export details": [["Year", 2020], ["Stock", "all"], ["Source:", "office"], *ROWS],
    "chinese": [
        ["海洋捕捞产量"],
        ["填报单位：浙江省海洋水产研究所", None, "单位：吨"],
        ["种类", "年份", "产量"],
        *BODY,
    ],
    "traditional": [["魚種", "年別", "產量(公噸)"], *BODY],
    "case and padding": [[" STOCK ", "年　份", "Catch (T)"], *BODY],
    "two languages in a cell": [["种类\nSpecies", "年份(Year)", "产量(吨) Catch"], *BODY],
    "two languages in two rows": [["种类", "年份", "产量"], HEADER, *BODY],
    "headings above": [["What", None, "How much"], *ROWS],
    "header merged down": [["stock", "year", "Landed"], [None, None, "catch_t"], *BODY],
    "row of units": [["stock", "year", "catch"], [None, "年", "(t)"], *BODY],
    "empty rows and columns": [[], *SPREAD[:2], [], *SPREAD[2:]],
    "numbered columns": [HEADER, ["甲", "(1)", "(2)"], *BODY],
    "ruled line": [HEADER, ["---", "---", "---"], *BODY],
    "footnotes": [*ROWS, ["注：2019年为初步数"], ["不含远洋"], [], ["Source: the yearbook", "table 3"]],
    "prose below": [*ROWS, ["The last year is not yet final."]],
    "unmarked note": [*ROWS, ["数据来自渔业统计年鉴"]],
    "note with a year": [*ROWS, ["Source: the yearbook", 2020]],
    "signatures": [*ROWS, ["单位负责人：张", "填表人：李"]],
    "average below": [*ROWS, ["平均", None, 4411.9]],
    "repeated header": [*ROWS[:2], HEADER, *ROWS[2:]],
    "padded cells": [
        HEADER,
        ["带 鱼", "2018年", "１２３４．５"],
        ["　带鱼\u200b", "２０１９", "12 000"],
        ["鲳　鱼", "2019.0", " 1.234"],
    ],
    "total below": [*ROWS, ["合 计", None, 13235.734]],
    "total above": [HEADER, ["Total", None, 13236], *BODY],
    "subtotals": [*ROWS[:3], ["带鱼", "小计", 13234.5], ROWS[3], ["鲳鱼", "小计", 1.234], ["总计", None, 13235.734]],
    "totals by year": [*ROWS, ["合计", 2018, 1234.5], ["合计", 2019, 12001.234]],
}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("name", LAYOUTS)
def test_an_ordinary_layout_gives_the_clean_table(tmp_path, name, save):
    assert values(tmp_path, save(LAYOUTS[name])) == BODY
    assert not warnings(read(tmp_path, save(LAYOUTS[name])).sheet.log)


def test_values_keep_their_addresses(tmp_path):
    table = read(tmp_path, as_xlsx(LAYOUTS["empty rows and columns"]))
    assert [table.address(row, "catch_t") for row in table.frame.index] == [f"sheet data, cell E{n}" for n in (3, 5, 6)]


@pytest.mark.parametrize(
    ("rows", "tonnes"),
    [
        ([["catch_kg"], [2]], 0.002),
        ([["Catch (kt)"], [2]], 2000),
        ([["catch (1,000 t)"], [2]], 2000),
        ([["catch ('000 tonnes)"], [2]], 2000),
        ([["产量/×10⁴t"], [2]], 20000),
        ([["产量（万吨）"], [2]], 20000),
        ([["产量公斤"], [2]], 0.002),
        ([["catch_kg (landed)"], [2]], 0.002),
        ([["单位：万吨"], ["产量"], [2]], 20000),
        ([["万吨"], ["产量"], [2]], 20000),
        ([["表1 海洋捕捞产量（万吨）"], ["产量"], [2]], 20000),
        ([["表1 海洋捕捞产量 万吨"], ["产量"], [2]], 20000),
        ([["单位：艘、千克、千瓦"], ["产量"], [2]], 0.002),
        ([["Landings in thousand tonnes by year"], ["catch"], [2]], 2000),
        ([["G. morhua in area G"], ["catch"], [2]], 2),
        ([["Fish over 5 kg"], ["catch"], [2]], 2),
        ([["Landings 2019, kg"], ["catch"], [2]], 0.002),
        ([["catch"], ["kg"], [2]], 0.002),
        ([["产量"], [2], ["注：单位为万吨。"]], 20000),
        ([["产量"], [2], ["单位：万吨"]], 20000),
        ([["catch", "unit"], [2, "kg"]], 0.002),
        ([["catch"], ["2 kg"]], 0.002),
        ([["catch"], ["2万吨"]], 20000),
    ],
)
def test_masses_become_tonnes(tmp_path, rows, tonnes):
    header = next(at for at, row in enumerate(rows) if row[0].lower().startswith(("catch", "产量")))
    rows = [[*row, "year" if at == header else 2019 if str(row[0])[0] == "2" else None] for at, row in enumerate(rows)]
    assert values(tmp_path, as_csv(rows), [AMOUNT, YEAR]) == [[tonnes, 2019]]


def test_power_length_and_share(tmp_path):
    columns = [Column(name, "number", ("主机功率",), unit=name) for name in ("power", "length", "share")]
    assert values(tmp_path, "主机功率(马力),length_mm,share\n200,155,20%\n", columns) == [
        [pytest.approx(147.1), 15.5, 0.2]
    ]


def test_a_setting_beats_the_file_and_an_assumption_does_not(tmp_path):
    assert values(tmp_path, "catch_kt\n2\n", [replace(AMOUNT, stated_unit="kg")]) == [[0.002]]
    assert values(tmp_path, "catch_kt\n2\n", [replace(AMOUNT, assumed_unit="kg")]) == [[2000]]
    assert values(tmp_path, "catch\n2\n", [replace(AMOUNT, assumed_unit="kg")]) == [[0.002]]


@pytest.mark.parametrize(
    "top",
    [
        "year,catch (boxes)",
        "year,catch_t (kg)",
        "单位：万尾\nyear,产量",
        "Catch (thousands)\nyear,catch",
        "单位：吨、万吨\nyear,产量",
        "year,catch\n,(boxes)",
    ],
)
def test_a_unit_in_doubt_is_refused(tmp_path, top):
    assert "unit of" in problems(tmp_path, f"{top}\n2019,2\n2020,3\n", [YEAR, AMOUNT])[0].cause


def test_a_title_that_contradicts_a_header(tmp_path):
    table = read(tmp_path, as_csv([["单位：万吨"], *ROWS]))
    assert table.frame["catch_t"].iloc[0] == 1234.5 and "different units" in warnings(table.sheet.log)[0].message


YEARBOOK = [
    ["2019年海洋捕捞产量"],
    [None, None, None, None, "单位：吨"],
    ["地区", "合计", "鱼类", None, "虾类"],
    [None, None, "带鱼", "鲳鱼", "毛虾"],
    ["全国", 111, 44, 22, 45],
    ["浙江省", 100, 40, 20, 40],
    ["福建省", 11, 4, 2, 5],
]


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
def test_a_yearbook_page(tmp_path, save):
    table = read(tmp_path, save(YEARBOOK), [AREA])
    assert list(table.others.values()) == ["带鱼", "鲳鱼", "毛虾"]
    assert table.wide(AMOUNT).to_numpy().tolist() == [[40, 20, 40], [4, 2, 5]]
    assert not warnings(table.sheet.log)


def test_totals_that_differ_from_their_parts(tmp_path):
    table = read(tmp_path, as_xlsx([*YEARBOOK[:-1], ["福建省", 11, 14, 2, 5]]), [AREA])
    assert table.wide(AMOUNT)[2].tolist() == [40, 14]
    found = {issue.location: issue.message for issue in warnings(table.sheet.log)}
    assert found.keys() == {"sheet data, cell C5", "sheet data, cell B7"}
    assert "is 44, but its parts add up to 54" in found["sheet data, cell C5"]


def test_a_part_of_a_part_is_not_counted_in_the_total(tmp_path):
    table = read(tmp_path, "地区,产量\n合计,30\n山东,20\n其中：青岛,5\n浙江,10\n", [AREA, AMOUNT])
    assert not warnings(table.sheet.log)


def test_totals_without_parts(tmp_path):
    columns = [AREA, YEAR, AMOUNT]
    assert len(values(tmp_path, "地区,年份,产量\n全国,2018,5\n全国,2019,6\n", columns)) == 2
    table = read(tmp_path, "地区,年份,产量\n全国,2018,5\n浙江,2019,6\n", columns)
    assert len(table.frame) == 1 and "no parts" in warnings(table.sheet.log)[0].message


def test_names_that_look_like_units_stay_names(tmp_path):
    assert values(tmp_path, "stock,resilience\nPS,High\nG,Low\n", [STOCK]) == [["PS"], ["G"]]
    assert read(tmp_path, "year,G,stock_G\n2019,1,2\n", [YEAR]).wide(AMOUNT).to_numpy().tolist() == [[1, 2]]


def test_details_above_a_wide_table(tmp_path):
    assert read(tmp_path, "Year,2020\n\nyear,cod,ling_kg (kg)\n2019,1,2\n", [YEAR]).others == {
        1: "cod",
        2: "ling_kg (kg)",
    }
    assert split_unit("ling_kg (kg)", "mass") == ("ling", 0.001)


@pytest.mark.parametrize(
    "top", ["单位：万吨\n种类\\年份,a,b", "单位：万吨\n年份 种类,a,b", "单位：万吨,a,b", "表1,,万吨\n,a,b"]
)
def test_the_corner_of_a_wide_table(tmp_path, top):
    table = read(tmp_path, f"{top}\n2018,1,2\n2019,3,4\nmade up\n", [STOCK, YEAR])
    assert table.frame.to_dict("list") == {"year": [2018, 2019]}
    assert table.wide(AMOUNT).to_numpy().tolist() == [[1e4, 2e4], [3e4, 4e4]]


def test_figures_above_the_header_are_reported(tmp_path):
    assert "above it" in warnings(read(tmp_path, as_csv([BODY[0], *ROWS])).sheet.log)[0].message


def test_a_row_that_spells_headers_by_chance_is_data(tmp_path):
    columns = [STOCK, *map(Column, ("resilience", "a", "m"))]
    assert values(tmp_path, "stock,resilience\na,M\nb,L\n", columns) == [["a", "M"], ["b", "L"]]


def test_years_under_a_merged_heading(tmp_path):
    table = read(tmp_path, "种类,产量(万吨),\n,2018,2019\n带鱼,1,2.5\n", [STOCK])
    assert table.others == {1: "2018", 2: "2019"}
    assert table.wide(AMOUNT).to_numpy().tolist() == [[10000, 25000]]


def test_figures_under_no_header_are_reported(tmp_path):
    table = read(tmp_path, "year,cod,\n2018,1,\n2019,2,7\n", [YEAR])
    table.wide(AMOUNT)
    assert warnings(table.sheet.log)[0].location == "cell C3"


def test_merged_labels_are_repeated_but_amounts_are_not(tmp_path):
    def merge(book):
        for cells in ("A2:A3", "C3:C4"):
            book["data"].merge_cells(cells)

    table = read(tmp_path, as_xlsx(ROWS, merge))
    assert table.frame["stock"].tolist() == ["带鱼", "带鱼", "鲳鱼"]
    assert table.frame["catch_t"].sum() == 13234.5 and warnings(table.sheet.log)[0].location == "sheet data, cell C3"
    assert values(tmp_path, as_xls(ROWS, lambda sheet: sheet.write_merge(1, 2, 0, 0, "带鱼"))) == BODY
    unmerged = as_csv([*ROWS[:2], ["", 2019, 12000], ROWS[3]])
    assert values(tmp_path, unmerged, [replace(STOCK, carried=True), YEAR, AMOUNT]) == BODY


def test_headers_can_be_mapped_and_must_be_unique(tmp_path):
    text = "fish,year,catch_t,live_kg\ncod,2019,1,3000\n"
    table = read(tmp_path, text, COLUMNS, mapping={"stock": "Fish", "catch_t": "live_kg"})
    assert table.frame.iloc[0].tolist() == ["cod", 2019, 3]
    assert "“kind”" in problems(tmp_path, text, mapping={"stock": "kind"})[0].cause
    assert problems(tmp_path, "stock,year,catch_t,Catch_t\ncod,2019,1,2\n")[0].location == "cell D1"


def test_duplicates_name_both_rows(tmp_path):
    table = read(tmp_path, as_csv([*ROWS, ROWS[1]]))
    table.refuse_duplicates(["stock", "year"])
    (problem,) = table.sheet.log.problems
    assert problem.location == "cell B5" and "带鱼, 2018" in problem.cause and "row 2" in problem.cause
