import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.lengths import lbb_case, lbspr_case

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import LengthFile
from donghai.core.stock import Stock
from donghai.data.lengths import as_lengths, read_lengths
from donghai.data.stock_names import Names

EXPECTED = [(2019, 10, 2, 3), (2019, 12, 2, 5), (2019, 14, 2, 1), (2020, 12, 2, 4), (2020, 14, 2, 2)]
LONG = "year,length_lower_cm,count\n2019,10,3\n2019,12,5\n2019,14,1\n2020,12,4\n2020,14,2\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lengths")

    def read(*texts, stocks=None, **options):
        log, files = Log(), [f"cod{i or ''}.csv" for i in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            (folder / file).write_text(text, encoding="utf-8")
        specs = [LengthFile(file=file, **options) for file in files]
        return read_lengths(specs, Names(stocks), Files(folder), log)["lengths"], log

    return read


def figures(rows):
    return [(row["year"], row["length_cm"], row["width_cm"], row["count"]) for row in rows]


def warnings(log):
    return " ".join(issue.message for issue in log.issues if issue.severity == "warning")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LONG, {}),
        (
            "Stock,Year,Length,CatchNo\ncod,2019,100,3\ncod,2019,120,5\ncod,2019,140,1\ncod,2020,120,4\ncod,2020,140,2",
            {},
        ),
        ("length_mid_mm,2019,2020\n90,0,0\n110,3,\n130,5,4\n150,1,2\n", {}),
        ("length_upper (cm),X2019,X2020\n12,3,0\n14,5,4\n16,1,2\n", {}),
        (
            "体长组成\n单位：毫米\n体长组,2019年,2020年,合计\n100～120,3,—,3\n120～140,5,4,9\n140～160,1,2,3\n合计,9,6,15\n",
            {},
        ),
        ("year,10-12 cm,12-14 cm,14-16 cm\n2019,3,5,1\n2020,0,4,2\n", {}),
        ("year,10-12 (cm),12-14 (cm),14-16 (cm)\n2019,3,5,1\n2020,0,4,2\n", {}),
        ("year,110,130,150\n2019,3,5,1\n2020,0,4,2\n", {"unit": "mm", "labels": "mid"}),
        ('length (cm),2019,2020\n"[10,12)",3,0\n"[12,14)",5,4\n"[14,16)",1,2\n', {}),
        ("year;length_cm;n\n2019;10-11,9;3\n;12-13,9;5\n;14-15,9;1\n2020;12-13,9;4\n;14-15,9;2\n", {}),
        ("yr,cm,fish\n" + LONG.split("\n", 1)[1], {"columns": {"length": "cm", "count": "fish"}, "labels": "lower"}),
        (
            "日期,叉长(mm)\n"
            + "".join(f"2019-05-21,{mm}\n" for mm in (100, 119, 111, 120, 121, 139, 133, 127, 159))
            + "".join(f"2020-01-13,{mm}\n" for mm in (123, 124, 124, 138, 140, 151)),
            {"width_cm": 2},
        ),
    ],
)
def test_every_form_gives_the_same_rows(read, text, options):
    rows, log = read(text, **options)
    assert (log.problems, warnings(log)) == ([], "")
    assert figures(rows) == EXPECTED
    assert {row["stock"] for row in rows} == {"cod"}


def test_a_workbook_with_a_sheet_a_year(tmp_path):
    table = pd.DataFrame(EXPECTED, columns=["year", "length_lower_cm", "width", "count"])
    with pd.ExcelWriter(tmp_path / "cod.xlsx") as workbook:
        for year, rows in table.groupby("year"):
            rows[["length_lower_cm", "count"]].to_excel(workbook, sheet_name=f"{year}年", index=False)
    assert (
        figures(read_lengths([LengthFile(file="cod.xlsx")], Names(None), Files(tmp_path), Log())["lengths"]) == EXPECTED
    )


def test_reference_files(shared):
    def lengths(path, stock, **options):
        log = Log()
        rows = read_lengths([LengthFile(file=str(path), **options)], Names([Stock(stock)]), Files(), log)["lengths"]
        assert not log.problems
        return as_lengths(rows)

    myo, cobia = lbb_case(shared, "Myo_quad_Balt"), lbspr_case(shared, "cobia_pooled")
    native = lengths(myo.folder.parent / "native" / "Example_Dat.csv", "Myo_quad_Balt")
    np.testing.assert_allclose(native.counts, myo.data.lengths.counts)
    np.testing.assert_allclose(native.edges_cm, myo.data.lengths.edges_cm)
    wide, whole = lengths(cobia.folder / "lengths.csv", "cobia", unit="mm"), cobia.data.lengths
    np.testing.assert_allclose(wide.edges_cm[:-1][wide.counts[0] > 0], whole.edges_cm[:-1][whole.counts[0] > 0])


@pytest.mark.parametrize(
    ("linf", "width", "said"), [(None, 20, "cm is assumed"), (18, 2, "mm agrees"), (170, 20, "cm agrees")]
)
def test_a_missing_unit_is_never_guessed_silently(read, linf, width, said):
    rows, log = read("length_lower,2019\n100,3\n120,5\n140,1\n", stocks=[Stock("x", settings={"life.linf_cm": linf})])
    assert (rows[0]["stock"], rows[0]["width_cm"]) == ("x", width)
    assert any(said in issue.message for issue in log.issues)


@pytest.mark.parametrize(
    ("text", "first", "said"),
    [
        ("length_cm,2019\n12.5,3\n17.5,5\n", (10, 5, 3), "middle of its class"),
        ("length_cm,2019\n10,3\n15,5\n", (10, 5, 3), "lower edge"),
        ("length_cm,2019\n<10,3\n10-15,5\n15-20,5\n20+,1\n", (5, 5, 3), "open class"),
        (LONG + "2019,10,4\n", (10, 2, 7), "added up"),
        (LONG + "2019,16,\n", (10, 2, 3), "no count"),
        ("year,length_cm\n" + "2019,20\n2019,21\n" * 40 + "2019,205\n", (20, 1, 40), "twice as long"),
        ("year,length_cm\n2018,20\n2019,21\n2019,20\n2020,205\n2020,200\n", (20, 5, 1), "Check their unit"),
    ],
)
def test_doubts_get_a_warning(read, text, first, said):
    rows, log = read(text)
    assert figures(rows)[0][1:] == first
    assert said in warnings(log)


@pytest.mark.parametrize(
    ("text", "options", "cause", "location"),
    [
        (LONG.replace(",5", ",-5"), {}, "negative", "C3"),
        (LONG + "".join(f"2020,{cm},1\n" for cm in (16, 18, 20, 21, *range(22, 32, 2))), {}, "does not fit", "B10"),
        ("length_cm,2019\n10-12,1\n12-14,1\n14-20,1\n", {}, "does not fit", "A4"),
        ("length_cm,2019\n10-12,1\nbig,1\n", {}, "neither a length", "A3"),
        ("length_cm\n12\n13\n", {}, "no year", "A1"),
        ("year,length_cm\n2019,12\n2019,0\n", {}, "No fish has", "B3"),
        ("length_mid,2019\n900,1\n950,1\n", {}, "no unit", "A2"),
        ("year,length_cm,fish\n" + "".join(f"2019,{cm},7\n" for cm in range(10, 30)), {}, "no column of counts", "B2"),
        ("year,length_cm\n" + "".join(f"2019,{cm}-{cm + 1}\n" for cm in range(10, 30)), {}, "of counts", "B2"),
        ("year,weight\n2019,3\n", {}, "no column", "A1"),
        (LONG, {"width_cm": 3}, "cannot be put in classes", ""),
        (LONG, {"year": 2019}, "gives it already", ""),
        (LONG, {"stocks": [Stock("a"), Stock("b")]}, "not in the stock sheet", ""),
        (
            "year,fork_length_cm\n2019,12\n",
            {"stocks": [Stock("a", settings={"life.length_type": "total"})]},
            "fork, total",
            "B2",
        ),
        ("year,length_cm,length_type\n2019,12,TL\n2019,12,SL\n", {}, "standard, total", "B2"),
    ],
)
def test_faults_are_named_with_their_cell(read, text, options, cause, location):
    (problem,) = read(text, **options)[1].problems
    assert cause in problem.cause
    assert problem.location.endswith(location)


def test_finer_years_and_files_join_the_coarsest_classes(read):
    coarse = "stock,year,length_mid_cm,count\n" + "".join(f"cod,2018,{cm + 0.5},1\n" for cm in range(10, 20))
    fine = "".join(f"cod,2019,{10.25 + step / 2},1\n" for step in range(20))
    rows, log = read(coarse + fine, "stock,year,length_mm\ncod,2020,109\ncod,2020,101\n")
    assert not log.problems
    assert as_lengths(rows).counts.tolist() == [[1] * 10, [2] * 10, [2] + [0] * 9]


@given(st.lists(st.integers(200, 390), min_size=12, max_size=80).filter(lambda mm: mm != sorted(mm)))
def test_every_fish_lands_in_its_class_in_either_unit(read, millimetres):
    in_mm, _ = read("length_mm\n" + "".join(f"{mm}\n" for mm in millimetres), year=2020)
    in_cm, _ = read("length_cm\n" + "".join(f"{mm / 10}\n" for mm in millimetres), year=2020)
    assert in_mm == in_cm
    lengths = as_lengths(in_mm)
    if lengths.edges_cm[1] - lengths.edges_cm[0] <= 1:
        assert (
            np.histogram(np.array(millimetres) / 10, lengths.edges_cm - 1e-9)[0].tolist() == lengths.counts[0].tolist()
        )
    assert lengths.counts.sum() == len(millimetres)


FORMS = [LONG, "length,2019,2020\n10-12,3,0\n12-14,5,4\n14+,1,2\n", "stock,year,10,12,14\na,2019,3,5,1\nb,2020,0,4,2\n"]
JUNK = ["", "0", "-1", "1e30", "0.000001", "x", "5+", "<1", "3-4", "2019", "合计", "length", "count", "date", "\n"]


@given(
    st.sampled_from(FORMS), st.lists(st.tuples(st.integers(0, 5), st.integers(0, 4), st.sampled_from(JUNK)), max_size=4)
)
def test_any_damage_gives_rows_or_a_problem(read, text, damage):
    cells = [line.split(",") for line in text.splitlines()]
    for row, column, junk in damage:
        cells[row % len(cells)][column % len(cells[0])] = junk
    rows, log = read("\n".join(map(",".join, cells)))
    assert rows or log.problems or warnings(log)
    assert all(row["count"] > 0 and row["width_cm"] > 0 and row["length_cm"] >= 0 for row in rows)


def test_a_fit_needs_no_pandas():
    code = "import sys, donghai.data.lengths, donghai.methods.lengths.lbb.lbb, donghai.methods.lengths.lime.lime"
    code += "; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
