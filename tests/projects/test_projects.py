"""Whole projects, from raw files to pages, as the README runs them."""

import re
import subprocess
import sys

import pandas as pd
import pytest
import yaml
from support.projects import donghai, table

from donghai import results
from donghai.core.bundled import ROOT
from donghai.methods.registry import METHODS


def test_the_demo_finds_its_own_truth(tmp_path):
    said = donghai("run", "--quick", cwd=tmp_path).stdout
    out = tmp_path / "results" / "demo"
    assert said.endswith(f"Report: {out / 'index.html'}\n")
    tables = results(out)
    truth = pd.read_csv(out / "simulated" / "truth.csv").groupby("stock").last()
    status = tables["status"].set_index("stock").assign(b_bmsy_true=truth.b_bmsy)
    assert status.method.value_counts().to_dict() == {"cmsy": 11, "bsm": 7, "sam": 1}
    assert all(stock in said for stock in status.index)
    with_index = status[status.method == "bsm"]
    assert with_index.b_bmsy_true.between(with_index.b_lower, with_index.b_upper).sum() >= 6
    msy = tables["estimates"].query("quantity == 'msy'").merge(tables["status"], on=["stock", "method"])
    assert (msy.set_index("stock").estimate / truth.msy - 1).abs().median() < 0.1
    assert not tables["methods"].note.str.contains("broke down").any()
    assert set(tables["methods"].query("ran").method) == set(METHODS)
    for page in (out / "index.html", *out.glob("stocks/*.html")):
        assert "These data are simulated" in page.read_text() and "scripts/run east-china-sea" in page.read_text()


def test_the_east_china_sea_agrees_with_the_original_program(shared, tmp_path):
    flags = "--mirror", shared / "mirror", "--until-year", 2019, "--quick", "--out", tmp_path
    said = donghai("run", "east-china-sea", *flags).stdout
    ours = (
        results(tmp_path)["estimates"]
        .query("method == 'cmsy'")
        .pivot(index="stock", columns="quantity", values="estimate")
    )
    theirs = (
        pd.read_csv(shared / "east-china-sea" / "reference_cmsy_to_2019.csv").groupby("stock").mean(numeric_only=True)
    )
    assert list(ours.index) == list(theirs.index)
    for name, expected in (("r", theirs.r), ("k", 1000 * theirs.k), ("msy", 1000 * theirs.MSY)):
        assert list(ours[name]) == pytest.approx(list(expected), rel=0.05)
    assert list(ours.b_bmsy) == pytest.approx(list(theirs.BBmsy), abs=0.05)
    assert "The paper prints no catch series" in (tmp_path / "index.html").read_text()

    tables = results(tmp_path)
    assert re.search("large_yellow_croaker +2019 +very likely below Bmsy", said)
    assert tables["calibrated_counts"].query("group == 'all' and quantity == 'calibrated_status'").stocks.sum() == 19
    outside = tables["outside_evidence"].query("year == 2018 and quantity == 'b_bmsy'").set_index("stock")
    assert outside.agrees[["anchovy", "chub_mackerel"]].tolist() == [False, True]
    assert "disagrees with the base case" in (tmp_path / "stocks" / "anchovy.html").read_text()
    assert {"dcac", "dbsra", "sss"} <= set(tables["methods"].query("ran").method)
    assert not tables["issues"].message.str.contains("now applies to").any()


def test_real_landings_with_no_catch_series_give_an_index_page(shared, tmp_path):
    cpue = {
        "terms": "C(year) + C(month) + C(gear) + C(area) + C(motorised) + log(fishers)",
        "keep": "gear in ['gill net', 'hand line', 'long line', 'spear gun'] and fishers > 0",
    }
    landings = {"records": str(shared / "trips" / "timor_trips.csv"), "standardise": "snapper", "cpue": cpue}
    (tmp_path / "project.yaml").write_text(yaml.safe_dump({"samples": {"landings": landings}}))
    donghai("run", tmp_path, "--out", tmp_path / "out", status=3)
    expected = pd.read_csv(shared / "trips" / "timor_snapper_ref_index.csv").query("model == 'delta_lognormal'")
    assert [float(row["index"]) for row in table(tmp_path / "out", "indices")] == pytest.approx(
        list(expected["index"]), rel=1e-3
    )
    assert "Standardised and nominal CPUE" in (tmp_path / "out" / "stocks" / "snapper.html").read_text()


def test_lengths_with_no_catch_give_a_page_and_a_status(shared, tmp_path):
    native = shared / "other-methods" / "lbb" / "native"
    files = ["--lengths", native / "Example_Dat.csv", "--stocks", native / "Example_ID.csv"]
    donghai("run", *files, "--only", "PIL_GSA22", "--out", tmp_path)
    (status,) = table(tmp_path, "status")
    assert (status["method"], bool(status["evidence"])) == ("lbb", True)
    assert "LBB" in (tmp_path / "stocks" / "PIL_GSA22.html").read_text()


@pytest.mark.skipif(
    not (ROOT / ".venv" / "installed").exists(), reason="needs the environment that scripts/test builds"
)
def test_the_script_runs_with_no_shebang_and_its_dry_run_does_no_job(tmp_path):
    command = [sys.executable, ROOT / "scripts" / "run", "east-china-sea", "--dry-run"]
    said = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert "would first download" in said and "Capture_2025.1.0.zip" in said
    assert not list(tmp_path.iterdir())
