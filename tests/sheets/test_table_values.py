"""Numbers, years and dates as people write them."""

import datetime
import math

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.tables import AMOUNT, as_csv, as_xlsx, problems, read, values, warnings

from donghai.sheets import YEAR, Column

DAY = Column("day", "date")


def column(name, cells, delimiter=";"):
    return as_csv([["id", name], *enumerate(cells)], delimiter)


def parsed(folder, wanted, cells, delimiter=";", **settings):
    return [value for (value,) in values(folder, column(wanted.name, cells, delimiter), [wanted], **settings)]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234", "12.5"], [1234, 12.5]),
        (["1,234", "12,5"], [1.234, 12.5]),
        (["1.234", "1.234,5"], [1234, 1234.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["44,630", "850"], [44630, 850]),
        (["1\u00a0234,5", "1'234"], [1234.5, 1234]),
        (["1.2E+03", "1,5e2", "+4", "'7", ".5"], [1200, 150, 4, 7, 0.5]),
    ],
)
def test_other_cells_settle_the_decimal_mark(tmp_path, cells, expected):
    assert parsed(tmp_path, AMOUNT, cells) == expected


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_a_mark_with_nothing_to_settle_it(tmp_path, text):
    for content in (column("catch_t", [text, 85]), as_xlsx([["id", "catch_t"], [1, text], [2, 12.5]])):
        (problem,) = problems(tmp_path, content, [AMOUNT])
        assert problem.location.endswith("B2") and "`decimal`" in problem.mend
    assert parsed(tmp_path, AMOUNT, [text], decimal=text[1]) == [1.234]
    assert parsed(tmp_path, AMOUNT, [text], decimal=".,".replace(text[1], "")) == [1234]


def test_the_rest_of_the_file_settles_the_mark(tmp_path):
    assert values(tmp_path, "cv;catch_t\n0,2;1,234\n", [AMOUNT]) == [[1.234]]
    assert values(tmp_path, "年份;产量\n2019;1,234\n", [AMOUNT]) == [[1234]]
    assert parsed(tmp_path, AMOUNT, ["1.234"], ",") == [1.234]
    table = read(tmp_path, column("catch_t", ["1,234"], ","), [AMOUNT])
    assert table.frame["catch_t"].tolist() == [1234] and "thousands" in warnings(table.sheet.log)[0].message


def in_workbook(cells):
    return as_xlsx([["id", "catch_t"], *enumerate(cells)])


def with_semicolons(cells):
    return column("catch_t", cells)


@pytest.mark.parametrize("save", [in_workbook, with_semicolons])
@pytest.mark.parametrize(
    ("cells", "expected", "warned"),
    [
        (["9,880", "1,234,567"], [9880, 1234567], False),
        (["9,880", 10250, "12,345", "-"], [9880, 10250, 12345, math.nan], True),
        (["9.880", 10250], [9880, 10250], True),
        (["9,881", 12, 8], [9.881, 12, 8], True),
    ],
)
def test_figures_stored_as_text_are_settled_by_the_others(tmp_path, save, cells, expected, warned):
    table = read(tmp_path, save(cells), [AMOUNT])
    assert table.frame["catch_t"].tolist() == pytest.approx(expected, nan_ok=True)
    assert [f"is read as {expected[0]}," in issue.message for issue in warnings(table.sheet.log)] == [True] * warned


@pytest.mark.parametrize("save", [in_workbook, with_semicolons])
@pytest.mark.parametrize("cells", [["9,880", "9,882"], ["9,881", 12, 10250], ["1,234", "45,678", 500], ["9,880", 0]])
def test_figures_that_size_does_not_settle_are_refused(tmp_path, save, cells):
    found = problems(tmp_path, save(cells), [AMOUNT])
    assert found[0].location.endswith("B2") and all("`decimal`" in problem.mend for problem in found)


def test_another_column_or_sheet_settles_figures_stored_as_text(tmp_path):
    beside = as_xlsx([["value", "catch_t"], ["1,234,567", "9,880"]])
    apart = as_xlsx({"a": [["id", "catch_t"], [1, "9,880"]], "b": [["id", "value"], [1, "1,234,567"]]})
    assert values(tmp_path, beside, [AMOUNT]) == values(tmp_path, apart, [AMOUNT]) == [[9880]]


@pytest.mark.parametrize(
    "text",
    [
        "year,catch ({})\n2019,2\n",
        "year,catch_{}\n2019,2\n",
        "Unit: {}\nyear,catch\n2019,2\n",
        "year,catch\n,{}\n2019,2\n",
        "year,catch,unit\n2019,2,{}\n",
        "year,catch\n2019,2 {}\n",
    ],
)
@pytest.mark.parametrize("unit", ["Mt", "mt", "MT"])
def test_what_may_be_megatonnes_is_not_read_as_tonnes_silently(tmp_path, text, unit):
    table = read(tmp_path, text.format(unit), [YEAR, AMOUNT])
    assert table.frame["catch_t"].tolist() == [2]
    assert ["million t" in issue.message for issue in warnings(table.sheet.log)] == [True] * (unit == "Mt")


def test_millions_of_tonnes_can_be_written_as_the_warning_says(tmp_path):
    assert values(tmp_path, "year,catch (million t)\n2019,2\n", [AMOUNT]) == [[2e6]]


def test_a_slip_does_not_rescale_a_column(tmp_path):
    assert problems(tmp_path, column("catch_t", ["1,234", "2,345", "3,45"], ","), [AMOUNT])
    assert problems(tmp_path, column("catch_t", ["1.5", "2.5", "3,5"]), [AMOUNT])[0].location == "cell B4"


@given(
    st.lists(st.integers(0, 10**10), min_size=1, max_size=6),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "\u202f")]),
    st.sampled_from([1, 2, 4]),
    st.sampled_from(",;\t"),
)
def test_any_locale_reads_back(tmp_path_factory, digits, marks, decimals, delimiter):
    numbers = [number / 10**decimals for number in digits]
    cells = [f"{number:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1]}) for number in numbers]
    assert parsed(tmp_path_factory.getbasetemp(), AMOUNT, cells, delimiter) == numbers


def test_blanks_are_not_zero_unless_declared(tmp_path):
    cells = ["", "NA", "n/a", "-", "—", "…", "－", "　"]
    assert all(map(math.isnan, parsed(tmp_path, AMOUNT, cells)))
    assert parsed(tmp_path, AMOUNT, cells, blank="zero") == [0] * len(cells)
    ((days, catch),) = values(tmp_path, "id;days;catch_t\n1;-;-\n", [Column("days", "number"), AMOUNT], blank="zero")
    assert math.isnan(days) and catch == 0


@pytest.mark.parametrize(
    "text", ["about 12", "12-15", "<5", "inf", "1e999", "1_000", "12²", "12①", "1,23,4", "-3", "TRUE"]
)
def test_what_is_no_amount_is_refused_with_its_cell(tmp_path, text):
    (problem,) = problems(tmp_path, column("catch_t", [1, text]), [AMOUNT], blank="zero")
    assert (problem.file, problem.location) == ("table", "cell B3") and text in problem.cause


def test_all_problems_come_at_once_and_are_capped(tmp_path):
    found = problems(tmp_path, "year,catch_t\n19,1\n" + "2019,x1\n" * 500, [YEAR, AMOUNT])
    assert [problem.location for problem in found[:2]] == ["cell A2", "cell B3"]
    assert len(found) == 12 and "490 more" in found[-1].cause


def test_years(tmp_path):
    assert parsed(tmp_path, YEAR, ["2019", "2019年", "２０１９ 年度", "2019.0", "2,019", "2.019E+03"]) == [2019] * 6
    assert len(problems(tmp_path, column("year", ["19", "2019.5", "2017-2019", "20190", "2919"]), [YEAR])) == 5


@pytest.mark.parametrize(
    "text",
    [
        "2019-03-14", "2019/3/14", "2019.3.14", "2019年3月14日", "２０１９年３月１４日", "20190314",
        "14/03/2019", "3/14/2019", "14.03.2019", "3/14/19", "14 Mar 2019", "14-Mar-19", "March 14th, 2019",
        "43538", "43538.75", "2019-03-14 23:30", "2019-03-14T23:30:00+08:00", "3/14/2019 11:30:00 PM",
    ],
)  # fmt: skip
def test_spellings_of_a_date(tmp_path, text):
    assert parsed(tmp_path, DAY, [text]) == [pd.Timestamp("2019-03-14")]


def test_day_and_month_are_never_guessed(tmp_path):
    april, march = pd.Timestamp("2019-04-03"), pd.Timestamp("2019-03-04")
    assert "`date_order`" in problems(tmp_path, column("day", ["03/04/2019"]), [DAY])[0].mend
    assert problems(tmp_path, column("day", ["03/04/2019", "13/04/2019", "04/13/2019"]), [DAY])
    assert parsed(tmp_path, DAY, ["03/04/2019", "13/04/2019"])[0] == april
    assert parsed(tmp_path, DAY, ["03/04/2019", "04/13/2019"])[0] == march
    assert parsed(tmp_path, DAY, ["03/04/2019"], date_order="dmy") == [april]
    assert len(problems(tmp_path, column("day", ["2019-02-30", "2019", "soon"]), [DAY])) == 3


def test_dates_that_a_spreadsheet_half_converted(tmp_path):
    table = read(tmp_path, as_xlsx([["day"], [datetime.date(2019, 3, 4)], ["13/04/2019"]]), [DAY])
    assert "swap" in warnings(table.sheet.log)[0].message


def test_yes_and_no(tmp_path):
    flag = Column("flag", "bool")
    assert parsed(tmp_path, flag, ["是", "TRUE", "1", "否", "F", "no"]) == [True] * 3 + [False] * 3
    assert problems(tmp_path, column("flag", ["maybe"]), [flag])
