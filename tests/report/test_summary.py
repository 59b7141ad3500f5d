"""The words and numbers on a stock's first screen, each tried on both sides."""

import numpy as np
import pytest
from support.report import calibrated, stock_tables, visible_text

from donghai.assess.evidence import is_full_assessment
from donghai.assess.rows import calibrated_status
from donghai.core.fit import Check, Fit, Interval
from donghai.report.caveats import caveats
from donghai.report.context import Context
from donghai.report.pages import write_region_pages, write_stock_pages
from donghai.report.results import Results
from donghai.report.summary import summarise

TESTED, UNTESTED = stock_tables(), stock_tables(tested=None)


def changed(tables, **changes):
    """With other values in the first row of some tables, or with None, no rows."""
    return tables | {name: [tables[name][0] | values] if values else [] for name, values in changes.items()}


def opening(tables=TESTED, quick=False, **changes):
    lines = summarise(Results(changed(tables, **changes)), quick)
    return {line.topic: f"{line.answer.en}. {line.detail.en}" if line.answer else line.detail.en for line in lines}


def gravest_first(tables=TESTED, **changes):
    return [caveat.en for caveat in caveats(Results(changed(tables, **changes)))]


def from_fit(p_overfished=0.5, p_overfishing=0.5, b_change=None, p_increase=None):
    """The tables that follow from a calibrated fit."""
    values = {"b_bmsy": 1.0, "p_overfished": p_overfished, "b_change": b_change, "p_increase": p_increase}
    estimates = {name: Interval(value) for name, value in values.items() if value is not None}
    f_fmsy = np.where(np.arange(100) < round(100 * p_overfishing), 2, 0.5)
    status = calibrated_status(Fit(estimates, np.array([2020]), samples={"f_fmsy": f_fmsy}))
    rows = [{"method": "calibrated", "quantity": name, "estimate": value} for name, value in values.items()]
    return changed(TESTED, status=status) | {"estimates": rows}


@pytest.mark.parametrize(
    ("percent", "biomass", "fishing"),
    [
        (90, "Very likely below Bmsy", "Likely too heavy"),
        (89, "Likely below Bmsy", "Possibly too heavy"),
        (67, "Likely below Bmsy", "Possibly too heavy"),
        (66, "Cannot be told", "Cannot be told"),
        (34, "Cannot be told", "Cannot be told"),
        (33, "Likely above Bmsy", "Likely within limit"),
        (11, "Likely above Bmsy", "Likely within limit"),
        (10, "Very likely above Bmsy", "Very likely within limit"),
    ],
)
def test_the_words_follow_the_calibrated_probability(percent, biomass, fishing):
    level, pressure = opening(from_fit(p_overfished=percent / 100)), opening(from_fit(p_overfishing=percent / 100))
    assert level["status"].startswith(biomass) and level["status"].endswith(f"is {percent}%.")
    assert pressure["fishing"].startswith(fishing) and f"is {percent}%." in pressure["fishing"]
    assert ("often wrong" in pressure["fishing"]) == (percent >= 67)
    assert level["base-case"] == "BSM gives the class “Overfished” for 2020. That holds only if its assumptions do."


@pytest.mark.parametrize(
    ("b_change", "p_increase", "p_overfished", "word", "odds", "place"),
    [
        (1.4, 0.8, 0.6, "Increasing", "rose is 80%", 0),
        (0.6, 0.2, 0.6, "Decreasing", "fell is 80%", 0),
        (0.6, 0.2, 0.05, "Decreasing", "fell is 80%", 1),
        (1.4, 0.79, 0.5, "No clear trend", "rose is 79%", 1),
        (0.6, 0.21, 0.5, "No clear trend", "fell is 79%", 1),
        (1.05, 0.95, 0.5, "No clear trend", "rose is 95%", 1),
        (0.95, 0.05, 0.5, "No clear trend", "fell is 95%", 1),
    ],
)
def test_a_trend_leads_where_it_is_surer_than_the_level(b_change, p_increase, p_overfished, word, odds, place):
    lines = opening(from_fit(p_overfished, 0.5, b_change, p_increase))
    assert lines["trend"].startswith(f"{word}. Biomass was about {b_change:.2f} times") and odds in lines["trend"]
    assert list(lines).index("trend") == place
    assert "trend" not in opening(from_fit())


def test_without_a_calibrated_status_no_word_claims_a_tested_probability():
    lines = opening(UNTESTED)
    assert lines["status"].startswith("Overfished, if the assumptions hold. By BSM, biomass in 2020 was 0.62 times")
    assert lines["fishing"].startswith("Too heavy, if the assumptions hold. Fishing was 1.37 times")
    assert "93%" in lines["status"] and "either side" in lines["fishing"] and "ikely" not in str(lines)
    gentle = opening(UNTESTED, status={"f_fmsy": 0.5, "f_lower": 0.3, "f_upper": 0.9})["fishing"]
    assert gentle.startswith("Within the limit") and "either side" not in gentle
    assert "does not estimate" in opening(UNTESTED, status={"f_fmsy": float("nan")})["fishing"]
    assert any("too narrow" in caveat for caveat in gravest_first(UNTESTED))


@pytest.mark.parametrize(
    ("role", "outcome", "leads"), [("surveys", "pass", True), ("surveys", "fail", False), ("catch", "pass", False)]
)
def test_a_converged_fit_to_ages_and_surveys_is_not_overruled(role, outcome, leads):
    fit = Fit(
        {}, np.array([2020]), checks=(Check("convergence", outcome, 0, ""),), tables={"age_fits": [{"role": role}]}
    )
    status = {"full_assessment": is_full_assessment(fit)} | calibrated(0.2, 0.2)
    lines = opening(status=status)
    assert lines["status"].startswith("Overfished, if the assumptions hold" if leads else "Likely above Bmsy")
    assert ("probability of 20%" in lines.get("cross-check", "")) == leads
    assert ("Heed that" in gravest_first(status=status)[0]) != leads


@pytest.mark.parametrize(
    ("catch_t", "said"),
    [
        (70_000.0, "Catch no more than 70,000 t in 2021. That is 30% less than the last year's catch of 100,000 t."),
        (120_000.0, "Catch no more than 120,000 t in 2021. That is 20% more than the last year's catch of 100,000 t."),
        (100_000.0, "Catch no more than 100,000 t in 2021. That is the same as the last year's catch."),
        (0.0, "Catch nothing in 2021. In the base case, the stock is below the limit"),
    ],
)
def test_the_advice_is_one_number(catch_t, said):
    assert opening(advice={"catch_t": catch_t, "last_catch_t": 1e5, "uncapped_t": 164e3})["advice"].startswith(said)
    assert "--quick" in opening(quick=True, advice=None)["advice"]


def test_the_uncapped_figure_and_the_grades_limit_stand_lower_down(tmp_path):
    tables = changed(TESTED, advice={"uncapped_t": 164e3, "recent_catch_t": 9e4})
    write_stock_pages({name: tables[name] for name in ("stocks", "status", "advice")}, Context("trial"), tmp_path)
    first_screen, _, rest = visible_text(tmp_path / "stocks/cod.html").partition("Where the stock stands")
    assert "65,400 t" in first_screen and not any(figure in first_screen for figure in ("164,000", "41,200"))
    assert all(part in rest for part in ("rule gives 164,000 t", "recent catch of 90,000 t", "41,200 t to 98,800 t"))
    assert "Data-informed · The data" in rest and "not been shown to mean a smaller error" in rest


@pytest.mark.parametrize(
    ("b_bmsy", "f_fmsy", "p_overfished", "p_overfishing", "said"),
    [
        (1.2, 1.5, 0.8, 0.8, "a lower catch may be needed"),
        (0.7, 0.5, 0.8, 0.8, "a lower catch may be needed"),
        (0.7, 0.5, 0.2, 0.2, "stricter than needed"),
        (0.7, 1.5, 0.2, 0.2, "fishing is above Fmsy. Heed that"),
        (0.7, 1.5, 0.8, 0.8, "Checks that raise a doubt: 2 of 3. It did not converge."),
        (1.2, 0.5, 0.2, 0.2, "Checks that raise a doubt"),
        (1.2, 1.5, 0.5, 0.5, "Checks that raise a doubt"),
    ],
)
def test_a_base_case_on_the_unlikely_side_is_the_main_caveat(b_bmsy, f_fmsy, p_overfished, p_overfishing, said):
    status = {"b_bmsy": b_bmsy, "f_fmsy": f_fmsy} | calibrated(p_overfished, p_overfishing)
    assert said in gravest_first(status=status, outside_evidence=None)[0]


def test_outside_evidence_is_the_main_caveat_only_if_it_is_recent_and_disagrees():
    said = "Outside evidence for 2018 (B/Bmsy 0.22) disagrees with the base case (B/Bmsy 0.70). It describes a neighb"
    assert gravest_first()[0].startswith(said) and "3 of 31 years" in gravest_first()[-1]
    old = gravest_first(outside_evidence={"year": 2009, "quantity": "f_z", "value": 0.8})
    assert "Outside" not in old[0] and "(F/Z 0.80, or F/Fmsy 2.3–9.2)" in old[1]
    assert "Outside" not in str(gravest_first(outside_evidence={"agrees": True}))


def test_a_fault_of_the_fit_comes_first_and_once():
    for evidence in ("data_informed", "conflicting", ""):
        found = gravest_first(status={"evidence": evidence, "evidence_note": "It is stuck.", "note": "It is stuck."})
        assert found[0].startswith("It is stuck.") and str(found).count("It is stuck.") == 1
    assert "no grade" in gravest_first(status={"evidence": ""})[1]
    assert "mostly repeats" in gravest_first(status={"evidence": "prior_driven"})[1]
    assert "raising the catch" in gravest_first(status={"evidence": "prior_driven"}, advice={"catch_t": 2e5})[1]


@pytest.mark.parametrize(
    ("tables", "status", "on_stock_page", "on_region_page"),
    [
        (UNTESTED, {"year": 2020}, "Overfished, if the assumptions hold", "How sure are we? Not tested"),
        (TESTED, {"status": "not_assessed", "method": "", "b_bmsy": None}, "No base case", "Likely below Bmsy 1"),
        (TESTED, {"method": "calibrated"}, "Likely below Bmsy", "Likely below Bmsy 1"),
    ],
)
def test_either_status_alone_gives_sound_pages(tmp_path, tables, status, on_stock_page, on_region_page):
    tables = {name: changed(tables, status=status)[name] for name in ("stocks", "status")}
    write_stock_pages(tables, Context("trial"), tmp_path)
    write_region_pages(tables, Context("trial"), tmp_path)
    assert on_stock_page in visible_text(tmp_path / "stocks/cod.html")
    assert on_region_page in visible_text(tmp_path / "index.html")
