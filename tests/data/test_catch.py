"""Catch readers, on small invented tables."""

import random
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import settings as trials
from hypothesis import strategies as st
from pydantic import ValidationError

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchSettings, EffortIndex
from donghai.core.stock import Stock
from donghai.data.catch import read_catch
from donghai.data.effort import effort_index
from donghai.data.stock_names import Names

WHOLE = {("cod", 2000): 110, ("cod", 2001): 130, ("ling", 2000): 7, ("ling", 2001): 9}
PLAIN = "stock,year,catch_t\ncod,2000,110\ncod,2001,130\nling,2000,7\nling,2001,9"
FAO = """COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS
004,COD,04,Q_tlw,2000,1,A
008,COD,27,Q_tlw,2000,100,A
008,COD,27,Q_tlw,2001,0,O
008,COD,27,Q_tlw,2002,120.5,A
008,COD,21,Q_tlw,2000,30,A
008,WHA,27,Q_no_1,2000,4,A
"""


def write(path, content):
    """Text, or a workbook from the text of each sheet."""
    if isinstance(content, str):
        return path.write_text(content, encoding="utf-8")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in content.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdecimal() else cell or None for cell in line.split(",")])
    return book.save(path)


class Read:
    def __init__(self, folder, content, stocks=None, corrections=None, name="cod", **settings):
        file = f"{name}.csv" if isinstance(content, str) else f"{name}.xlsx"
        write(folder / file, content)
        if corrections:
            write(folder / "fix.csv", corrections)
            settings["corrections"] = "fix.csv"
        self.run(folder, {"file": file} | settings, stocks)

    def run(self, folder, settings, stocks=None):
        log = Log()
        self.tables = read_catch(CatchSettings.model_validate(settings), stocks, Names(stocks), Files(folder), log)
        self.catch = {(row["stock"], row["year"]): row["catch_t"] for row in self.tables["catch"]}
        self.problems = "\n".join(map(str, dict.fromkeys(log.problems)))
        self.warnings = [f"{i.location}: {i.message}" for i in log.issues if i.severity == "warning"]
        return self


@pytest.fixture
def read(tmp_path):
    return lambda *args, **options: Read(tmp_path, *args, **options)


def series(*values, stock="cod", first=2000):
    return "".join(f"\n{stock},{year},{value}" for year, value in enumerate(values, first))


def two_areas(north, south):
    return "stock,year,area,catch" + "".join(
        f"\ncod,{year},{area},{value}"
        for area, values in (("North", north), ("South", south))
        for year, value in enumerate(values, 2000)
        if value is not None
    )


LAYOUTS = {
    "plain": PLAIN,
    "cmsy": "Stock,yr,ct,bt\ncod,2000,110,NA\ncod,2001,130,NA\nling,2000,7,NA\nling,2001,9,NA",
    "areas": "年份,地区,种类,产量(kg)\n2000,甲,cod,100000\n2000,乙,cod,10000\n2000,合计,cod,110000\n"
    "2001,甲,cod,110000\n2001,乙,cod,20000\n2000,甲,ling,7000\n2001,甲,ling,9000",
    "merged labels": "stock,year,total catch\ncod,2000,110\n,2001,130\nling,2000,7\n,2001,9",
    "species across": "No.,Year,cod,ling (kt),Total,Remarks\n1,2000,110,0.007,117,late\n2,2001,130,0.009,139,",
    "years unheaded": ",cod,ling\n2000,110,7\n2001,130,9",
    "years across": "单位：万吨\n种类,2000年,2001年\ncod,0.011,0.013\nling,0.0007,0.0009\n合计,0.0117,0.0139",
    "years across, any first header": "Fish,X2000,X2001\ncod,110,130\nling,7,9",
    "years across, with areas": "area,Fish,2000,2001\nA,cod,100,100\n,ling,7,9\nB,cod,10,30",
    "yearbook": {
        "Read me": "Invented figures",
        "2000": "Province,cod,ling\ntotal,110,7\nA,100,3\nB,10,4",
        "2001年": "各地区产量\n单位,ling,cod\nB,5,30\nA,4,100\n其中：A1,1,50",
    },
    "yearbook with the year in its title": {
        "表1": "2000年海洋捕捞产量\n地区,cod,ling\nA,110,7",
        "表2": "2001年海洋捕捞产量\n地区,cod,ling\nA,130,9",
    },
    "a sheet a year, long": {"2000": "species,catch\ncod,110\nling,7", "2001": "species,catch\ncod,130\nling,9"},
    "a sheet a stock": {"cod": "year,catch\n2000,110\n2001,130", "ling": "province,2000,2001\nA,3,4\nB,4,5"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_catch(read, layout):
    got = read(LAYOUTS[layout], name="catch")
    assert (got.problems, got.warnings) == ("", [])
    assert got.catch == pytest.approx(WHOLE)


def test_areas_may_be_the_columns(read):
    table = {"2000": "species,A,B,C\ncod,100,10,5\nling,3,4,5", "2001": "species,A,B,C\ncod,100,30,5\nling,4,5,5"}
    assert read(table, areas=["A", "B"]).catch == WHOLE
    assert "no column “catch”" in read(table).problems
    assert read("year,A,B\n2000,100,10", stock="ling").catch == {("ling", 2000): 110}


def test_one_series_is_named_after_its_file_and_keeps_its_index(read):
    got = read("year,catch,effort,cpue,cv\n2000,5,2,2.5,20%\n2001,6,0,0,\n2002,7,2,3.5,", unit="kt")
    assert got.catch == {("cod", 2000): 5000, ("cod", 2001): 6000, ("cod", 2002): 7000}
    assert [(row["year"], row["index"], row["cv"]) for row in got.tables["indices"]] == [
        (2000, 2.5, 0.2),
        (2002, 3.5, None),
    ]
    assert "index of zero" in got.warnings[0]


def test_an_unknown_catch_header_is_asked_for_and_not_taken_as_a_stock(read):
    table = "year,fangst,cpue\n2000,5,1"
    assert "no column “catch”" in read(table).problems
    assert read(table, columns={"catch": "fangst"}).catch == {("cod", 2000): 5}


def test_values_can_be_traced_to_their_cells(read):
    cells = read(LAYOUTS["yearbook"], areas="B").tables["catch_cells"]
    assert [(row["stock"], row["year"], row["sheet"], row["cell"], row["catch_t"]) for row in cells] == [
        ("cod", 2000, "2000", "B4", 10),
        ("cod", 2001, "2001年", "C3", 30),
        ("ling", 2000, "2000", "C4", 4),
        ("ling", 2001, "2001年", "B3", 5),
    ]


def test_all_faults_are_given_at_once_with_their_cells(read):
    problems = read("stock,year,catch_t\ncod,2000,-5\ncod,2001,many\ncod,2002,4\ncod,2002,4").problems
    for expected in ("C2: “catch_t” cannot be negative", "C3: “many” is not a number", "C5: Duplicate year"):
        assert expected in problems


@pytest.mark.parametrize("table", ["area,cod,ling\nA,1,2\nA,3,4", "area,cod,cod\nA,1,2\nB,3,4"])
def test_a_repeated_row_or_column_is_one_fault(read, table):
    assert read({"2000": table}).problems.count("Duplicate") == 1


def test_a_whole_is_not_added_to_its_parts(read, tmp_path):
    write(tmp_path / "parts.csv", two_areas([1], [2]))
    assert "Duplicate" in read(PLAIN).run(tmp_path, ["cod.csv", "parts.csv"]).problems
    assert "Duplicate" in read("year,area,catch\n2000,A,1\n2000,B,2\n2000,,3").problems


def test_repeats_are_summed_only_if_declared(read):
    table = "year,month,cod\n2000,1,4\n2000,2,5\n2001,1,4\n2001,2,"
    assert "repeats: sum" in read(table).problems
    assert read(table, repeats="sum").catch == {("cod", 2000): 9}


def test_a_total_that_disagrees_is_flagged_and_not_used(read):
    got = read({"2000": "地区,cod\n全国,150\nA,100\nB,10"})
    assert got.catch == {("cod", 2000): 110}
    assert "B2: The total is 150" in got.warnings[0]


@pytest.mark.parametrize("blank", ["", "NA", "-", "—", "…"])
def test_a_blank_is_not_zero_unless_declared(read, blank):
    table = "stock,year,catch" + series(5, blank, 6)
    assert read(table).catch == {("cod", 2000): 5, ("cod", 2002): 6}
    assert read(table, blank="zero").catch["cod", 2001] == 0


def test_a_blank_in_a_main_area_makes_the_year_unknown(read):
    assert list(read(two_areas([100, "", 100], [1, 1, 1])).catch) == [("cod", 2000), ("cod", 2002)]
    assert read(two_areas([100, 100, 100], [1, "", 1])).catch["cod", 2001] == 100


def test_only_cells_that_are_used_must_be_numbers(read):
    table = {"2000": "area,cod,other\nA,5,?\nA2,1,1\n" + "".join(f"X{row},?,1\n" for row in range(15)) + "B,?,1"}
    assert read(table, [Stock("cod")], areas="A").problems == ""
    assert "same fault" in read(table, [Stock("cod")], areas=["A", "B"]).problems


def test_unknown_names_and_areas_are_never_guessed(read):
    got = read("stock,year,catch\nhairtail,2000,5\nhairtial,2001,5\nsquid,2000,1", [Stock("hairtail")])
    assert got.catch == {("hairtail", 2000): 5}
    assert ["If it means hairtail" in warning for warning in got.warnings] == [True]
    assert "No catch was found" in read(PLAIN, [Stock("hairtail")]).problems
    assert "No table has the area “Nort”" in read(two_areas([1], [2]), areas="Nort").problems


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("stock,year,catch" + series(50, 52, 510, 49, 51), "C4: The 510 t of 2002"),
        ("stock,year,catch" + series(50, 52, 51, 49, 0.05), "factor of about 1,000"),
        ("stock,year,catch" + series(50, 52, 51, 49_000, 50_000, 52_000), "jumps by a factor of more than 4 in 2003"),
        (two_areas([50, 52, 5, 49, 51], [90] * 5), "D4: The 5 t of 2002"),
        (two_areas([50, 52, None, 49], [90] * 4), "North has no value in 2002"),
        ("stock,year,catch" + "".join(series(50, 52, 5, 49, stock=s) for s in "abc"), "In 2002, most stocks"),
        ("year,area,catch\n2000,The sea,350\n2000,A,200\n2000,B,150", "C2: The sea equals the sum"),
    ],
    ids=["digit", "other unit", "new unit", "digit in an area", "lost area", "partial", "hidden total"],
)
def test_one_fault_gets_one_warning(read, table, expected):
    assert [expected in warning for warning in read(table).warnings] == [True]


def test_a_doubtful_year_is_flagged(read):
    assert "title says 2009" in read({"2010": "2009年产量\n地区,cod,ling\nA,1,2"}).warnings[0]
    assert "not read: 2002 maybe" in read("stock,2000,2001,2002 maybe\ncod,1,2,3").warnings[0]


def test_ordinary_ups_and_downs_get_no_warning(read):
    assert read("stock,year,catch" + series(0, 1, 6, 20, 55, 100, 70, 120, 60, 30, 18, 12)).warnings == []


HEAD = "file,sheet,cell,name,area,year,action,value,reason\n"
BOOK = {"2000": "area,cod,ling\nA,100,3\nB,10,4", "2002": "area,cod,lnig\nA,1000,4\nb?,oops,5"}


def test_corrections_are_applied_in_order_and_recorded(read):
    lines = """,2002-2005,,,,,shift_year,-1,misnamed
cod.xlsx,2002,3,,,,set area,B,cut short
,,C,lnig,,,set_name,ling,typo
,,,cod,A,2001,multiply,0.1,extra zero
,2002,b3,,,,set_value,30,see the print
,,,ling,,2000,flag,,An old method."""
    got = read(BOOK, corrections=HEAD + lines)
    assert (got.problems, got.catch) == ("", WHOLE)
    assert [row["cells"] for row in got.tables["corrections"]] == [4, 2, 2, 1, 1, 2]
    assert got.tables["catch_cells"][3]["correction"] == "misnamed cut short see the print"
    assert got.warnings == ["cell G7: An old method."]


def test_a_dropped_value_stays_on_record(read):
    got = read(PLAIN, corrections="stock,year,action,reason\ncod,2001,drop,partial")
    assert ("cod", 2001) not in got.catch
    assert [row["used"] for row in got.tables["catch_cells"]] == [True, False, True, True]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (",,,cod,,1990,drop,,why", "F2: This correction matches nothing"),
        ("other.csv,,,,,,drop,,why", "A2: This correction matches nothing"),
        (",,,cod,,2000,drop,,", "“reason” has no value"),
        (",,,cod,,2000,remove,,why", "not an action"),
        (",,,cod,,2000,drop,5,why", "take no value"),
        (",,,cod,,2000,multiply,,why", "needs one"),
        (",,,cod,,2000,set_value,-1,why", "negative"),
        (",,,cod,,,set_value,1,why", "matches 2"),
        (",,,cod,,,shift_year,0.5,why", "cannot be shifted"),
        (",,,cod,,,set_name,hake,why", "not in the stock sheet"),
    ],
)
def test_a_wrong_correction_is_refused(read, line, expected):
    assert expected in read(PLAIN, [Stock("cod"), Stock("ling")], HEAD + line).problems


def test_a_mistyped_header_does_not_widen_a_correction(read):
    assert "“yaer” is not a column" in read(PLAIN, corrections="yaer,action,reason\n2000,drop,why").problems


@pytest.mark.parametrize("header", ["Remarks", "备注", "note"])
def test_corrections_may_have_a_column_of_remarks(read, header):
    got = read(PLAIN, corrections=f"name,year,action,value,reason,{header}\ncod,2000,multiply,2,why,asked the office")
    assert (got.problems, got.catch) == ("", WHOLE | {("cod", 2000): 220})


def test_a_sheet_or_an_area_may_be_named_by_a_number(read):
    sheets = {"2019": "stock,area,catch\ncod,27,5\ncod,21,7", "2020": "stock,area,catch\ncod,27,1"}
    assert read(sheets, sheet=2019, areas=27).catch == {("cod", 2019): 5}


def test_gaps_are_filled_by_the_declared_rules_alone(read, tmp_path):
    write(tmp_path / "nation.csv", "stock,year,catch" + series(*[100] * 3, 200, *[100] * 2, 0, 0, 200, first=1998))
    table = "stock,year,catch\ncod,2000,10\ncod,2002,30\ncod,2003,50"
    assert [year for _, year in read(table).catch] == [2000, 2002, 2003]
    stocks, fill = [Stock("cod", settings={"series.first_year": 1999})], {"scale_to": "nation.csv", "share_years": 2}
    rows = read(table, stocks, fill=fill | {"interpolate": 2}).tables["catch"]
    assert [row["catch_t"] for row in rows] == pytest.approx([20, 10, 40, 30, 50, 60, 70, 80])
    assert "".join(row["basis"][0] for row in rows) == "srsrriis"
    assert rows[2]["note"] == "20.0% of the 200 t in nation.csv."
    assert [year for _, year in read(table, fill=fill | {"interpolate": 1}).catch] == [2000, 2001, 2002, 2003, 2006]


@pytest.mark.parametrize("packed", [True, False])
def test_fao_capture_file(read, tmp_path, packed):
    got = read(FAO)
    with zipfile.ZipFile(tmp_path / "fao.zip", "w") as archive:
        archive.writestr("Capture_Quantity.csv", "\ufeff" + FAO)
        archive.writestr("Notes.txt", "Invented figures")
    file = {"file": "fao.zip" if packed else "cod.csv"}
    assert "`fao_countries`" in got.run(tmp_path, file).problems
    assert "The codes are: 21, 27." in got.run(tmp_path, file | {"fao_countries": 8}).problems
    got.run(tmp_path, file | {"fao_countries": 8, "fao_areas": 27})
    assert got.catch == {("COD", 2000): 100, ("COD", 2002): 120.5}
    assert [row["cell"] for row in got.tables["catch_cells"]] == ["F3", "F5"]
    assert got.run(tmp_path, file | {"fao_countries": 8, "fao_areas": [21, 27]}).catch["COD", 2000] == 130
    assert "`date_order` has no effect" in got.run(tmp_path, file | {"date_order": "dmy"}).problems


@pytest.mark.parametrize("config", [{"tables": []}, {"file": "a.csv", "fill": {"share_years": 3}}])
def test_settings_with_no_effect_are_refused(config):
    with pytest.raises(ValidationError):
        CatchSettings.model_validate(config)


def test_effort_index_is_reported_catch_per_kilowatt_with_a_series_a_period(tmp_path):
    sheets = {"2000": "Horsepower", "2001": "功率(kW)", "2002": "Kilowatts", "2003": "Kilowatts"}
    write(
        tmp_path / "fleet.xlsx",
        {year: f"province,Ships,{unit}\nA,2,600\nB,3,400\nC,1,9" for year, unit in sheets.items()},
    )
    catch = [
        {"stock": "cod", "year": year, "catch_t": 73.55, "basis": "scaled" if year == 2003 else "reported"}
        for year in range(1999, 2004)
    ]
    settings, log = EffortIndex(power="fleet.xlsx", areas=["A", "B"], breaks=2002), Log()
    rows = effort_index("fleet", settings, catch, Files(tmp_path), log)["indices"]
    assert [row["series"] for row in rows] == ["fleet:2000-2001", "fleet:2000-2001", "fleet:2002-2003"]
    assert [row["index"] for row in rows] == pytest.approx([0.1, 0.07355, 0.07355])
    assert {row["role"] for row in rows} == {"scenario"}
    assert not log.problems


@trials(max_examples=20)
@given(st.lists(st.lists(st.integers(0, 10**6), min_size=2, max_size=2), min_size=1, max_size=6), st.randoms())
def test_long_and_wide_agree_in_any_row_order(tmp_path, values, rng):
    catch = {
        (stock, 2000 + at): value for at, pair in enumerate(values) for stock, value in zip("ab", pair, strict=True)
    }
    long = [f"{stock},{year},{value}" for (stock, year), value in catch.items()]
    wide = [f"{2000 + at},{a},{b}" for at, (a, b) in enumerate(values)]
    for header, lines in (("stock,year,catch", long), ("year,a,b", wide)):
        assert Read(tmp_path, "\n".join([header, *rng.sample(lines, len(lines))])).catch == catch


@pytest.mark.parametrize("seed", range(6))
def test_any_damage_gives_a_result_or_a_problem(tmp_path, seed):
    rng = random.Random(seed)
    junk = ["", "", ",", "\n", "-1", "1e99", "0", "合计", "2000", "year", "catch", "cod", "area", '"', "1,234", "x"]

    def damaged(text):
        lines = [line.split(",") for line in text.splitlines()]
        for line in rng.choices(lines, k=rng.randint(1, 4)):
            line[rng.randrange(len(line))] = rng.choice(junk)
        return "\n".join(map(",".join, lines))

    fix = HEAD + ",,,cod,,2000,multiply,2,why\n,,,ling,,,shift_year,1,why"
    for table in (*LAYOUTS.values(), FAO):
        table = damaged(table) if isinstance(table, str) else {name: damaged(text) for name, text in table.items()}
        got = Read(tmp_path, table, corrections=rng.choice([None, None, damaged(fix)]), fill={"interpolate": 2})
        assert got.problems or (got.catch and all(0 <= tonnes < float("inf") for tonnes in got.catch.values()))
