"""The calibrated status in the terminal: after a run, and between two."""

from dataclasses import replace

import numpy as np
import pytest
from support.report import calibrated, visible_text

from donghai.advice.advice_settings import StockSettings
from donghai.cli.diff_text import describe
from donghai.cli.status_table import cells, fitted
from donghai.cli.terminal import Terminal
from donghai.core.stock import Catch, Finding, StockData
from donghai.core.tables import SPECS
from donghai.pipeline.audit import bridge
from donghai.pipeline.audit.compare import Run, compare
from donghai.pipeline.case import CASE, Case
from donghai.pipeline.planning.fingerprints import science_code
from donghai.report.context import Context
from donghai.report.pages import write_changes_pages

BASE_CASE = {"stock": "cod", "year": 2020, "method": "cmsy", "status": "healthy", "b_bmsy": 1.2, "f_fmsy": 0.7}
CATCH = Catch(np.arange(1991, 2021), 1000 + 30.0 * (np.arange(30) % 7), ("reported",) * 30)


def table(width, **status):
    row = dict.fromkeys(SPECS["status"].types, "") | {name: str(value) for name, value in (BASE_CASE | status).items()}
    lines = fitted([cells(row, "", {"catch_t": "1500"})], width, Terminal("en"))
    assert width is None or max(map(len, lines)) <= width
    return " ".join(lines[1].split())


def test_the_table_leads_with_the_calibrated_status_and_keeps_it_when_narrow():
    tested = calibrated(0.8, 0.5, "decreasing")
    assert table(None, **tested) == "cod 2020 likely below Bmsy 80% decreasing healthy cmsy 1.20 0.70 1,500"
    assert table(60, **tested) == "cod 2020 likely below Bmsy 80% decreasing 1,500"
    assert table(36) == "cod 2020 healthy 1,500"


def test_a_full_assessment_is_not_led_by_the_calibrated_status():
    assert table(36, **calibrated(0.8, 0.5, "decreasing"), full_assessment=True) == "cod 2020 healthy 1,500"


def run_of(case, path, evidence="prior_driven"):
    path.write_bytes(CASE.dump_json(case))
    result = bridge.outcome(case, evidence=evidence) | {"evidence": evidence}
    return Run({"code": science_code()}, {}, {"cod": path}, {"cod": result}, {})


def test_a_diff_tells_of_another_evidence_grade(tmp_path):
    old, new = (
        run_of(
            Case("cod", StockData(CATCH), StockSettings(methods=("calibrated",), seed=seed)), tmp_path / grade, grade
        )
        for seed, grade in enumerate(("data_informed", "conflicting"))
    )
    changes = compare(old, new)
    write_changes_pages(changes, Context("trial"), tmp_path)
    for said in ("\n".join(describe(changes, Terminal("en"))), visible_text(tmp_path / "changes.html")):
        assert "Evidence grade: Data-informed → Conflicting" in said


def test_a_new_finding_is_a_cause_of_its_own_in_a_diff(tmp_path):
    case = Case("cod", StockData(CATCH), StockSettings(methods=("calibrated",)))
    old, new = (
        run_of(replace(case, data=StockData(CATCH, findings=(Finding(2020, "b_bmsy", b),))), tmp_path / f"{b}.json")
        for b in (2.5, 0.2)
    )
    changes = compare(old, new)
    assert [row["step"] for row in changes["bridge"]] == ["old", "outside_evidence"]
    assert (
        changes["bridge"][0]["calibrated_p_overfished"]
        < 1 / 3
        < 2 / 3
        < changes["bridge"][1]["calibrated_p_overfished"]
    )
    said = "\n".join(describe(changes, Terminal("en")))
    assert "ikely above Bmsy → " in said and "ikely below Bmsy\n" in said and "2020 2.5 → 0.2" in said
    write_changes_pages(changes, Context("trial"), tmp_path)
    page = visible_text(tmp_path / "changes.html")
    assert "another calibrated status: 1" in page and page.index("above Bmsy") < page.index("below Bmsy")


def test_a_refit_caps_the_advice_by_its_own_runs_evidence(tmp_path):
    """Or the advice would seem to have moved with the software."""
    settings = StockSettings(methods=("cmsy",), cmsy={"pairs": 2000}, priors={"end": (0.6, 0.9)})
    case = Case("cod", StockData(CATCH), settings)
    old = run_of(case, tmp_path / "old.json", "data_informed")
    assert old.results["cod"]["advice"] == pytest.approx(1.2 * CATCH.tonnes[-1])
    other = replace(case, settings=settings.model_copy(update={"seed": 2}))
    changes = compare(replace(old, about={"code": "earlier"}), run_of(other, tmp_path / "new.json"))
    assert [row["step"] for row in changes["bridge"]] == ["old", "settings"]


def test_a_warning_that_another_repeats_is_printed_once(capsys):
    said = [("cod", "No units."), ("cod", "No units. It is a proxy."), ("ling", "No units."), ("ling", "No units.")]
    rows = [{"severity": "warning", "stock": stock, "file": stock, "location": "", "message": m} for stock, m in said]
    Terminal("en").issues(rows)
    assert capsys.readouterr().err == "Warning: cod: No units. It is a proxy.\nWarning: ling: No units.\n"
