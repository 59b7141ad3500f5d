"""Every format and encoding gives the same table, and a file past a limit or damaged gives one of our errors."""

import contextlib
import csv
import datetime
import io
import zipfile

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from support.tables import (
    AMOUNT,
    COLUMNS,
    ROWS,
    as_csv,
    as_ods,
    as_parquet,
    as_xls,
    as_xlsx,
    problems,
    read,
    saved,
    values,
    warnings,
)  # fmt: skip

from donghai.core import limits
from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.sheets import Column, delimited, read_sheets, read_table, read_zip_member

CSV = as_csv(ROWS)
WRITERS = {
    "csv": lambda rows: as_csv(rows).encode(),
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "parquet": as_parquet,
}


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def edited(workbook, member, old, new):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new)})


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_values_and_dates(tmp_path, kind):
    assert values(tmp_path, WRITERS[kind](ROWS)) == ROWS[1:]
    dated = WRITERS[kind]([["day", "id"], [datetime.date(2019, 3, 4), 12.5]])
    assert values(tmp_path, dated, [Column("day", "date"), Column("id")]) == [[pd.Timestamp("2019-03-04"), "12.5"]]


@pytest.mark.parametrize(
    "content",
    [
        *(CSV.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030")),
        *(as_csv(ROWS, delimiter) for delimiter in ";\t|"),
        *(as_csv(ROWS, lineterminator=end) for end in "\r\n"),
        as_csv(ROWS, "\t").encode("utf-16"),
        as_csv(ROWS, quoting=csv.QUOTE_ALL).replace(",", ", "),
        as_csv(ROWS, ";").replace(".", ","),
        "sep=;\n" + as_csv(ROWS, ";"),
        CSV.replace(",", "，"),
        CSV.replace("\r\n", ",\r\n") + ",,,\n\x1a",
        CSV.strip(),
        zipped({"catch.csv": CSV}),
    ],
    ids=range(19),
)
def test_text_files_as_they_are_saved(tmp_path, content):
    assert values(tmp_path, content) == ROWS[1:]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "gb18030") for name in ("带鱼", "鲐", "鮸", "毛虾", "海蜇", "蓝圆鲹", "乌贼", "竹䇲鱼")),
        *((name, "big5") for name in ("白帶魚", "鯖", "烏賊", "白腹鯖", "鬼頭刀")),
        *((name, "cp1252") for name in ("Sébaste", "Cação", "Rødspætte", "Cod 22–24", "Ägäis", "20°C")),
    ],
)
def test_one_short_name_tells_the_encoding(tmp_path, name, encoding):
    table = read(tmp_path, f"stock,year,catch_t\n{name},2019,5\n".encode(encoding))
    assert table.frame["stock"].tolist() == [name]
    assert "encoding" in table.sheet.log.issues[0].message


def test_other_encodings_are_doubted_until_set(tmp_path):
    content = "stock,year,catch_t\nтреска,2019,5\n".encode("cp1251")
    assert warnings(read(tmp_path, content).sheet.log)
    assert values(tmp_path, content, encoding="cp1251")[0][0] == "треска"
    assert "not a known encoding" in problems(tmp_path, content, encoding="korean2")[0].cause


def test_chinese_that_fits_both_encodings_is_doubted(tmp_path):
    assert warnings(read(tmp_path, "stock,year,catch_t\n鎖管,2019,5\n".encode("big5")).sheet.log)


def test_a_stray_byte_is_located(tmp_path):
    assert problems(tmp_path, CSV.encode() + b"S\xe9baste,2019,4\n")[0].location == "line 5"


def test_marks_within_cells_are_no_separators(tmp_path):
    remarks = as_csv([[*row, "checked; final"] for row in ROWS])
    commas = "Catch, by year\n" + as_csv(ROWS, ";").replace(".", ",") + "Source: office, 2020\n"
    assert values(tmp_path, remarks) == values(tmp_path, commas) == ROWS[1:]


def test_a_separator_too_many_or_too_few(tmp_path):
    assert problems(tmp_path, CSV + "cod,2019,1,234\n")[0].location == "cell D5"
    assert warnings(read(tmp_path, CSV + "cod,2019\n").sheet.log)[0].location == "cell A5"


def test_an_open_quote_swallows_no_rows(tmp_path):
    assert problems(tmp_path, 'year,catch_t,stock\n2017,1,"cod\n2018,2,cod\n2019,3,cod\n')[0].location == "cell C2"


@given(st.lists(st.lists(st.sampled_from(["", "1", "鱼", "a,b", 'x"y', "two\nlines"]), max_size=5), max_size=12))
def test_the_fast_parser_agrees_with_pythons(rows):
    rows = [["a", "b", "c"], *rows]
    table, _ = delimited._by_arrow(as_csv(rows).encode(), ",", 3)
    found = [[cell or "" for cell in row.values()] for row in table.to_pylist()]
    assert found == [row + [""] * (table.num_columns - len(row)) for row in rows]


def test_error_cells_are_never_blanks(tmp_path):
    rows = [*ROWS, ["cod", 2019, "#DIV/0!"]]
    xls = as_xls(rows, lambda sheet: sheet.row(4).set_cell_error(2, "#DIV/0!"))
    cell = b'office:value-type="string" office:string-value="#DIV/0!"'
    ods = edited(as_ods(rows), "content.xml", cell, b'table:formula="of:=1/0"')
    for content in (as_csv(rows), as_xlsx(rows), xls, ods):
        (problem,) = problems(tmp_path, content, blank="zero")
        assert problem.location.endswith("cell C5") and "#DIV/0!" in problem.cause


def test_formulas_are_read_only_if_worked_out(tmp_path):
    def written(result):
        with xlsxwriter.Workbook(file := io.BytesIO()) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ROWS[0])
            sheet.write_row(1, 0, ["cod", 2019])
            sheet.write_formula(1, 2, "=3+4", None, result)
        return file.getvalue()

    assert values(tmp_path, written(7)) == [["cod", 2019, 7]]
    for content in (written(0), as_xlsx([ROWS[0], ["cod", 2019, "=3+4"]])):
        assert "no stored result" in problems(tmp_path, content)[0].cause


def test_the_sheet_with_the_table_is_found(tmp_path):
    notes = [["说明"], ["Compiled by the office."]]
    assert values(tmp_path, as_xlsx({"notes": notes, "empty": [], "data": ROWS})) == ROWS[1:]
    two = {"2018": ROWS[:2], "2019": ROWS, "notes": notes}
    assert "2018, 2019" in problems(tmp_path, as_xlsx(two))[0].cause
    assert values(tmp_path, as_xlsx(two), sheet=2018) == ROWS[1:2]
    assert "2018, 2019" in problems(tmp_path, as_xlsx(two), sheet="2020")[0].mend
    assert values(tmp_path, as_xlsx(two, lambda book: setattr(book["2019"], "sheet_state", "hidden"))) == ROWS[1:2]
    sheets = read_sheets(TableFile(file=saved(tmp_path, as_xlsx(two))), Files(tmp_path), COLUMNS, Log())
    assert [sheet.name for sheet in sheets] == ["2018", "2019"]


def test_a_member_of_an_archive(tmp_path):
    spec, files = TableFile(file=saved(tmp_path, zipped({"a/b.csv": "\ufeffX,Y\n004,1\n", "c": ""}))), Files(tmp_path)
    assert read_zip_member(spec, files, "b.csv", ["X"]).to_pydict() == {"X": ["004"]}
    for member, columns in (("d.csv", ["X"]), ("b.csv", ["Z"])):
        with pytest.raises(InputError, match="right file"):
            read_zip_member(spec, files, member, columns)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no rows"),
        ("stock,year,catch_t\n", "no rows"),
        ("<html><table><tr><td>1</td></tr></table>", "not a table"),
        (bytes(range(1, 128)) * 9, "not a table"),
        (as_xlsx(ROWS)[:900], "damaged"),
        ("stock,year,weight\ncod,2019,1\n", "no column “catch_t”"),
    ],
    ids=range(6),
)
def test_files_that_hold_no_table(tmp_path, content, words):
    assert words in problems(tmp_path, content)[0].cause


def test_a_missing_file_or_a_folder(tmp_path):
    for name, cause in (("absent.csv", "no such file"), (".", "is a folder")):
        with pytest.raises(InputError, match=cause):
            read_table(TableFile(file=name), Files(tmp_path), COLUMNS, Log())


def test_files_that_would_fill_memory_are_refused(tmp_path):
    repeat = b'<table:table-row table:number-rows-repeated="900000">'
    long_text = as_xlsx([["x" * 32_000], ["y"]])
    cells = b"<row>" + b'<c t="s"><v>0</v></c>' * 40_000 + b"</row></sheetData>"
    strings = {"xl/sharedStrings.xml": b"<sst><si><t>" + b"x" * 32_000 + b"</t></si></sst>"}
    archive = zipfile.ZipFile(io.BytesIO(edited(long_text, "xl/worksheets/sheet1.xml", b"</sheetData>", cells)))
    for content, words in (
        (zipped({"a.csv": b"0" * 60 * 2**20}), "unpack"),
        (as_xlsx(ROWS, lambda book: book["data"].cell(1_048_576, 16_384, "x")), "column XFD"),
        (edited(as_ods(ROWS), "content.xml", b"<table:table-row>", repeat), "nearly empty"),
        (zipped({name: archive.read(name) for name in archive.namelist()} | strings), "unpack"),
        ("a," * (limits.COLUMNS + 1), "columns"),
        ("\n" * (limits.ROWS + 1), "rows"),
    ):
        assert words in problems(tmp_path, content)[0].cause


def test_a_file_past_the_limit_is_not_loaded(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than"):
        read_table(TableFile(file="big.csv"), Files(tmp_path), COLUMNS, Log())


def test_formatting_far_from_the_table_is_harmless(tmp_path):
    content = as_xlsx(ROWS, lambda book: setattr(book["data"].cell(1_048_576, 16_384), "number_format", "0.0"))
    assert values(tmp_path, content) == ROWS[1:]


@pytest.mark.parametrize("kind", WRITERS)
def test_damaged_bytes_give_a_table_or_our_error(tmp_path, kind):
    whole = WRITERS[kind](ROWS)

    @settings(max_examples=100)
    @given(st.lists(st.tuples(st.integers(0, len(whole)), st.integers(0, 3), st.binary(max_size=3)), max_size=3))
    def check(cuts):
        data = whole
        for at, length, new in cuts:
            data = data[:at] + new + data[at + length :]
        with contextlib.suppress(InputError):
            assert not (read(tmp_path, data).frame[AMOUNT.name] < 0).any()

    check()
