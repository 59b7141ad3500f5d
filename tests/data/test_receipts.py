"""What a user is told of each file, and the config that `init --from` writes."""

from pathlib import Path

import pytest
import yaml
from xlsxwriter import Workbook

from donghai.cli import main
from donghai.core.files import sha256
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.one_table import read_ages, read_catch

GEARS = "Year,Trawl,Longline,Samtals,TAC\n2017,612,193,805,1000\n2018,541,236,777,950\n"


def test_each_column_has_one_role_and_the_sums_reconcile(tmp_path):
    (file := tmp_path / "cod.csv").write_text(GEARS)
    receipt = read_catch(file, {"stock": "cod"}).receipt
    roles = sorted((row["label"], row["role"]) for row in receipt if row["label"])
    assert roles == [
        ("Longline", "value"),
        ("Samtals", "total"),
        ("TAC", "unused"),
        ("Trawl", "value"),
        ("Year", "key"),
    ]
    assert [row["amount"] for row in receipt if row["role"] == "sum"] == [3164, -1582, 1582]


def test_faos_flags(tmp_path):
    header = "COUNTRY.UN_CODE,SPECIES.ALPHA_3_CODE,AREA.CODE,MEASURE,PERIOD,VALUE,STATUS\n"
    rows = (f"1,AAA,2,Q_tlw,{year},{0 if flag == 'N' else 5},{flag}\n" for year, flag in enumerate("AIENQOLM", 2001))
    (file := tmp_path / "fao.csv").write_text(header + "".join(rows))
    answer = read_catch(file, {})
    assert {row["year"]: row["catch_t"] for row in answer.rows} == {2001: 5, 2002: 5, 2003: 5, 2004: 0}
    assert any("imputed" in issue["message"] and "2002" in issue["message"] for issue in answer.issues)


@pytest.mark.parametrize(("word", "meant"), [("vERY low", "Very low"), ("medium", "Medium"), ("高", "High")])
def test_resilience_in_any_case_and_in_chinese(word, meant):
    assert FitSettings.model_validate({"priors": {"resilience": word}}).priors.resilience == meant


def test_a_project_from_own_files_spells_out_its_guesses(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    years = range(2001, 2013)
    (tmp_path / "cod.csv").write_text("Jahr,landings_kg,TAC\n" + "".join(f"{y},{y * 9},20000\n" for y in years))
    (tmp_path / "survey.csv").write_text("year,trawl,trawl_se\n" + "".join(f"{y},{2030 - y},0.1\n" for y in years))
    assert main(["init", "own", "--from", "cod.csv", "survey.csv"]) == 0
    config = yaml.safe_load((tmp_path / "own" / "project.yaml").read_text("utf-8"))
    (catch,), (index,) = config["catch"], config["indices"]
    assert (catch["columns"], catch["unit"]) == ({"year": "Jahr", "catch": "landings_kg"}, "kg")
    assert (index["stock"], index["roles"]) == ("cod", {"trawl": "value", "trawl_se": "unused"})
    assert main(["check", "own", "--lang", "en"]) == 0
    assert "Receipt for ../survey.csv" in capsys.readouterr().err


YEARS = range(2001, 2013)
CATCH = [["年份", "带鱼", "银鲳"], *([year, 900 + year % 7, 300 + year % 5] for year in YEARS)]
RATES = [["年份", "带鱼", "银鲳"], *([year, 40 + year % 13, 9 + year % 17] for year in YEARS)]


def workbook(file, sheets):
    with Workbook(file) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file


def guessed(*files):
    assert main(["init", "own", "--from", *map(str, files)]) == 0
    return yaml.safe_load(Path("own/project.yaml").read_text("utf-8"))


def test_each_sheet_of_a_workbook_is_taken_as_its_own_kind(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    sheets = {
        "产量": CATCH,
        "调查": RATES,
        "鱼种": [["鱼种", "恢复力"], ["带鱼", "中"], ["银鲳", "高"]],
        "其他": [["年份", "海表温度"], *([year, 20 + year % 3] for year in YEARS)],
    }
    config = guessed(workbook("产量和CPUE.xlsx", sheets))
    found = {kind: (own if kind == "stocks" else own[0])["sheet"] for kind, own in config.items()}
    assert found == {"catch": "产量", "indices": "调查", "stocks": "鱼种", "environment": "其他"}
    assert main(["check", "own", "--lang", "en"]) == 0
    tonnes, told = sum(sum(row[1:]) for row in CATCH[1:]), capsys.readouterr().err
    assert f"Used: {tonnes:,} t" in told  # and not added to the count of the other sheets' values
    assert "Used: 36 values" in told


def test_a_sheet_a_stock_keeps_its_name_beside_a_sheet_of_indices(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sheets = {CATCH[0][at]: [["年份", "产量"], *([row[0], row[at]] for row in CATCH[1:])] for at in (1, 2)}
    config = guessed(workbook("book.xlsx", sheets | {"CPUE": RATES}))
    assert [(table["sheet"], table["stock"]) for table in config["catch"]] == [("带鱼", "带鱼"), ("银鲳", "银鲳")]


@pytest.mark.parametrize(
    ("header", "kind"),
    [("year,sst,pdo", "environment"), ("year,cod,ling,sst", "catch"), ("年份,1龄,2龄,3龄+", "ages")],
)
def test_the_kind_of_a_table(header, kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = (",".join(map(str, [year, *(50 + year % (3 + at) for at in range(header.count(",")))])) for year in YEARS)
    (tmp_path / "table.csv").write_text("\n".join([header, *rows]), "utf-8")
    assert list(guessed("table.csv")) == [kind]


@pytest.mark.parametrize(
    ("name", "title", "is_catch"),
    [
        ("CPUE", "", False),
        ("资源量指数", "", False),
        ("B", "调查（kg/h）", False),
        ("B", "Trawl (t/yr)", True),
        ("BT", "", True),
    ],
)
def test_a_sheet_of_catch_rates_is_never_added_to_the_catch(name, title, is_catch, tmp_path):
    file = workbook(tmp_path / "book.xlsx", {"A": CATCH, name: [[title], *RATES]})
    answer = read_catch(file, {"repeats": "sum"})
    expected = sum(sum(row[1:]) for row in CATCH[1:] + RATES[1:] * is_catch)
    assert sum(row["catch_t"] for row in answer.rows) == expected
    assert any("not read as catch" in issue["message"] for issue in answer.issues) != is_catch


def test_a_folder_of_ages_may_be_open_in_excel(tmp_path):
    (folder := tmp_path / "cod").mkdir()
    workbook(folder / "catch.xlsx", {"catch": [["year", "age 1", "age 2"], [2001, 50, 20], [2002, 60, 30]]})
    before = sha256(folder), list(read_ages(folder, {}).rows)
    for name in ("~$catch.xlsx", "._catch.xlsx"):
        (folder / name).write_bytes(b"\x05owner" + bytes(100))
    assert (sha256(folder), list(read_ages(folder, {}).rows)) == before
