"""Others' findings: from a user's sheet to their place beside ours."""

import numpy as np
import pytest

from donghai.assess.fitting import Fitting
from donghai.assess.outside import beside_ours, disagreements
from donghai.assess.rows import tabulate
from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.fit import Fit, Interval
from donghai.core.settings.table_file import TableFile
from donghai.core.stock import Finding
from donghai.core.tables import conformed
from donghai.data.outside_evidence import read_outside_evidence
from donghai.data.stock_names import Names
from donghai.methods.registry import QUANTITIES
from donghai.pipeline import direct
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request

# B/Bmsy falls from 1.5 to 0.5 while F/Fmsy rises from 0.5 to 2.
FIT = Fit(
    {"msy": Interval(100, 80, 125)},
    np.array([2019, 2020]),
    {"b_bmsy": np.array([[1.5, 0.5], [0.9, 0.4], [1.8, 0.7]]), "f_fmsy": np.array([[0.5, 2], [0.4, 1.5], [0.7, 3]])},
)


def read(folder, text):
    (folder / "outside.csv").write_text(text, encoding="utf-8")
    log = Log()
    tables = read_outside_evidence(TableFile(file="outside.csv"), QUANTITIES, Names(None), Files(folder), log)
    log.raise_problems()
    return conformed(tables)["outside_evidence"], log


@pytest.mark.parametrize(
    ("quantity", "value", "grade", "in_2019", "in_2020"),
    [
        ("b_bmsy", 0.45, "", False, True),
        ("b_bmsy", 1.6, "", True, False),
        ("b_k", 0.75, "", True, False),
        ("f_fmsy", 2.2, "", False, True),
        ("f_m", 0.3, "", True, False),
        ("f_z", 0.75, "", False, True),
        ("msy", 70, "", True, True),
        ("msy", 200, "", False, False),
        ("status", None, "low", False, True),
        ("status", None, "healthy", True, False),
        ("status", None, "collapsed", False, False),
        ("status", None, "middling", None, None),
        ("biomass density", 3, "", None, None),
    ],
)
def test_a_finding_is_compared_with_ours_of_its_own_year(quantity, value, grade, in_2019, in_2020):
    found = [beside_ours(Finding(year, quantity, value, grade), FIT).get("agrees") for year in (2019, 2020)]
    assert found == [in_2019, in_2020]


def test_with_nothing_of_ours_to_compare_a_finding_is_still_shown():
    for year, fit in ((2021, FIT), (2020, None)):
        row = beside_ours(Finding(year, "b_bmsy", 0.5), fit)
        assert row["value"] == 0.5 and "agrees" not in row


def test_only_a_recent_disagreement_is_a_warning():
    def severities(year, agrees):
        return [issue.severity for issue in disagreements([{"year": year, "agrees": agrees}], 2020)]

    assert [severities(2010, False), severities(2009, False), severities(2020, True)] == [["warning"], ["info"], []]


def test_english_and_chinese_sheets_give_the_same_rows(tmp_path):
    english = (
        "stock,year,quantity,value,grade,source,relation,independent\n"
        "cod,2018,B/Bmsy,0.22,,A,neighbouring,\ncod,2003,level,,Low,B,second-hand,no\ncod,2000,E,0.8,,C,,yes\n"
    )
    chinese = (
        "种群,年份,指标,数值,来源,关系,是否独立\n"
        "cod,2018,相对生物量,0.22,A,邻近种群,\n,2003,资源水平,低,B,转引,否\n,2000,开发率,0.8,C,,是\n"
    )
    rows, log = read(tmp_path, english)
    assert [[row[key] for key in ("quantity", "value", "grade", "relation", "independent")] for row in rows] == [
        ["b_bmsy", 0.22, "", "neighbour", True],
        ["status", None, "low", "second_hand", False],
        ["f_z", 0.8, "", "same", True],
    ]
    assert read(tmp_path, chinese)[0] == rows and not log.issues


def test_an_unknown_quantity_is_kept_with_a_warning(tmp_path):
    (row,), log = read(tmp_path, "stock,year,quantity,value,source\ncod,2018,density,3.4,A\n")
    assert (row["quantity"], row["value"]) == ("density", 3.4)
    assert "shown but not compared" in log.issues[0].message


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("cod,2018,b_bmsy,,A,", "neither a value nor a grade"),
        ("cod,2018,b_bmsy,-1,A,", "-1"),
        ("cod,2018,b_bmsy,0.2-0.4,A,", "0.2-0.4"),
        ("cod,2018,f_z,82,A,", "under 1"),
        ("cod,2018,b_bmsy,1,,", "has no value here"),
        ("cod,2018,b_bmsy,1,A,cousin", "cousin"),
        ("cod,2018,b_bmsy,1,A,\ncod,2018,B/Bmsy,2,A,", "Keep one of the two rows"),
    ],
)
def test_a_faulty_finding_is_refused(tmp_path, row, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, f"stock,year,quantity,value,source,relation\n{row}\n")


@pytest.fixture
def project(tmp_path):
    catch = "".join(f"cod,{year},{1000 + 30 * (year % 7)}\n" for year in range(1991, 2021))
    (tmp_path / "catch.csv").write_text(f"stock,year,catch_t\n{catch}")
    (tmp_path / "project.yaml").write_text(
        "catch: {tables: catch.csv}\noutside_evidence: outside.csv\nmethods: [calibrated]\n"
    )

    def with_finding(value, **request):
        findings = f"cod,2020,b_bmsy,{value},A\nling,2010,b_bmsy,1,A\n"
        (tmp_path / "outside.csv").write_text(f"stock,year,quantity,value,source\n{findings}")
        return Request(str(tmp_path), **request)

    return with_finding


def status_from(request):
    _plan, (entry,), shared = direct._read(request)
    assert any("“ling” is left out" in row["message"] for row in shared["issues"])
    return tabulate(Fitting(entry.case.data, entry.case.settings), {})


def test_a_finding_moves_the_calibrated_status_its_own_way(project):
    low, high = (status_from(project(value)) for value in (0.2, 2.5))
    assert [row["value"] for row in low["outside_evidence"]] == [0.2]
    assert low["status"][0]["calibrated_status"].endswith("likely_below")
    assert high["status"][0]["calibrated_status"].endswith("likely_above")
    for tables in (low, high):
        (status,), classes = tables["status"], {r["status"]: r["probability"] for r in tables["calibrated_classes"]}
        assert status["calibrated_lower"] < status["calibrated_b_bmsy"] < status["calibrated_upper"]
        assert 1 - classes["healthy"] == pytest.approx(status["calibrated_p_overfished"], abs=0.001)
        assert sum(classes.values()) == pytest.approx(1) and status["trend"] == ""
    assert low["status"][0]["calibrated_p_overfishing"] > high["status"][0]["calibrated_p_overfishing"]


def test_findings_are_cut_with_the_years_and_count_in_the_checksums(project):
    assert status_from(project(0.2, until_year=2019))["outside_evidence"] == []
    assert Plan.make(project(0.2)).part_path("sheet") != Plan.make(project(0.3)).part_path("sheet")
