"""What a user is told of each file, and the config that `init --from` writes."""

import pytest
import yaml

from donghai.cli import main
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.one_table import read_catch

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
