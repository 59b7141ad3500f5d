"""From fitted stocks to the tables of the sea as a whole, and to its pages."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from support.mixed_fishery import known_stock
from support.report import region_tables, visible_text
from support.stocks import CATCH_ONLY, fitting, made_up_fit, with_fits, with_last_catch

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.evaluation.recommendation import evaluate
from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.assess.rows import tabulate
from donghai.core.settings.overrides import changed
from donghai.core.tables import combine, conformed, labelled
from donghai.ecosystem.ecosystem_settings import EcosystemSettings
from donghai.ecosystem.mixed.caught import caught, landed
from donghai.ecosystem.mixed.fleet_limits import fleet_limit_tables
from donghai.ecosystem.mixed.shared_effort import JointDraws, shared_effort_tables
from donghai.ecosystem.whole_sea import whole_sea_tables
from donghai.report.context import Context
from donghai.report.pages import write_ecosystem_pages, write_region_pages
from donghai.report.results import Results

LAST_CATCH = CATCH_ONLY.catch.tonnes[-1]


@cache
def assessed(*methods, factor=1):
    base = fitting(CATCH_ONLY, {"methods": methods, "series.catch_factor": factor})
    return tabulate(base, {}), base


def stock(name, rows_and_fitting, limit=None, level=None):
    rows, base = rows_and_fitting
    catch = zip(CATCH_ONLY.catch.years, CATCH_ONLY.catch.tonnes, strict=True)
    inputs = {"stocks": [{"page": name, "trophic_level": level}], "raised": [], "raised_totals": []}
    inputs["catch"] = [{"year": year, "catch_t": tonnes} for year, tonnes in catch]
    if limit:
        inputs |= {"raised": [{"year": 2014, "gear": "otter trawl", "catch_t": 5}]}
        inputs |= {"raised_totals": [{"year": 2014, "complete": True}]}
        inputs |= {"advice": [{"catch_t": limit, "last_catch_t": LAST_CATCH}]}
    return conformed(labelled(combine(inputs, rows), stock=name)), base


def sea(*stocks, **settings):
    return conformed(whole_sea_tables(stocks, EcosystemSettings(**settings), AdviceSettings(), 1))


def reasons(tables):
    return {row["analysis"]: row["note"] for row in tables["analyses"] if not row["ran"]}


def test_the_intervals_come_from_the_calibrated_status_and_not_the_base_case():
    rows, base = assessed("cmsy", "calibrated")
    tables = sea(stock("a", (rows, base)), stock("b", (rows, base)))
    f, ours = base.calibrated.estimates["f_fmsy"], tables["binding_stocks"][0]
    assert [ours[name] for name in ("fmsy_effort", "upper", "lower")] == pytest.approx(1 / np.array(f), rel=0.15)
    today = Results(tables).row("mixed_fishery", effort=1, quantity="stocks_below_bmsy")
    assert today["estimate"] / 2 == pytest.approx(rows["status"][0]["calibrated_p_overfishing"], abs=0.03)


def test_that_holds_even_if_the_run_did_not_ask_for_the_calibrated_status():
    asked, not_asked = (caught(*stock("a", assessed(*names))) for names in (("cmsy", "calibrated"), ("cmsy",)))
    np.testing.assert_array_equal(asked.draws, not_asked.draws)


def test_a_full_assessment_gives_its_own_draws():
    base = with_fits(CATCH_ONLY, cmsy=made_up_fit([0.2, 0.2]))
    found = caught(*stock("a", ({"status": [{"method": "cmsy", "full_assessment": True}]}, base)))
    assert found.draws.mean(axis=1) == pytest.approx([1.5, 0.4, 100])


def test_masses_are_recorded_tonnes():
    plain, doubled = (caught(*stock("a", assessed("cmsy", "calibrated", factor=factor))) for factor in (1, 2))
    assert doubled.catch_t == plain.catch_t == LAST_CATCH
    np.testing.assert_allclose(doubled.draws, plain.draws, rtol=1e-3)
    assert doubled.base_case.msy == pytest.approx(plain.base_case.msy, rel=0.05)


def test_the_base_case_and_next_years_catch_of_a_known_stock():
    """r is 0.4, k 1,000 t and B 200 t, so a catch of 40 t is at Fmsy, and the stock grows by 64 t less that."""
    data = replace(CATCH_ONLY, catch=replace(CATCH_ONLY.catch, tonnes=CATCH_ONLY.catch.tonnes * 40 / LAST_CATCH))
    base = with_fits(data, cmsy=made_up_fit([0.2, 0.2]))
    tables, _ = stock("a", ({"status": [{"method": "cmsy"}]}, base), limit=30)
    assert np.ravel(caught(tables, base).base_case[:2]) == pytest.approx([1, 100])
    assert landed(tables, base).catch_t == pytest.approx(LAST_CATCH * 224 / 200)


def test_what_lacks_its_input_is_left_out_with_the_reason():
    a, b = (stock(name, assessed("cmsy")) for name in "ab")
    closed = stock("closed", (assessed("cmsy")[0], fitting(with_last_catch(CATCH_ONLY, 0))))
    assert "analyses" not in sea(a)
    assert reasons(sea(a, b)).keys() == {"fleets", "indicators"}
    assert "recent catch" in reasons(sea(a, closed))["shared_effort"]
    assert [row["stock"] for row in sea(a, b, closed)["issues"]] == ["closed"]
    off = sea(a, b, mixed_fishery=False)
    assert "turned off" in reasons(off)["shared_effort"] and "mixed_fishery" not in off


@pytest.mark.parametrize(
    ("f_fmsy", "verdict", "change"), [(1.6, "Likely", "−50%"), (0.4, "Very unlikely", "No change")]
)
def test_the_answer_on_the_regional_page(tmp_path, f_fmsy, verdict, change):
    stocks = [known_stock("cod", f_fmsy), known_stock("hake", f_fmsy, 3000)]
    tables = conformed(shared_effort_tables(JointDraws(stocks, 1), HarvestRule().f_fmsy, ()))
    write_region_pages(tables | {"stocks": region_tables()["stocks"]}, Context("trial"), tmp_path)
    cards = re.findall(r'class="big">(.*?)<', (tmp_path / "index.html").read_text("utf-8"))
    assert cards == [verdict, change, *(["2,000 t at first", "2.0 of 2"] if f_fmsy > 1 else [])]
    assert ("today's effort by +" in visible_text(tmp_path / "index.html")) == (f_fmsy > 1)


def test_the_page_has_every_section_in_both_languages(tmp_path):
    fitted = assessed("cmsy", "calibrated")
    stocks = stock("A", fitted, 0.5 * LAST_CATCH, 4.0), stock("B", fitted, 2 * LAST_CATCH, 3.0)
    tables = sea(*stocks) | {"stocks": [rows["stocks"][0] for rows, _ in stocks]}
    write_ecosystem_pages(tables, Context("trial"), tmp_path)
    sections = re.findall(r'<section id="(\w+)"', (tmp_path / "ecosystem.html").read_text("utf-8"))
    assert sections == ["shared_effort", "fleets", "indicators", "catch_status"]
    assert re.search(r"otter trawl A 0\.\d\d .* A [\d,]+ \+[\d,]+ 0 \+", visible_text(tmp_path / "ecosystem.html"))
    assert re.findall(r"[A-Za-z]{2,} [a-z]{2,}(?![a-z_]*\.)", visible_text(tmp_path / "zh/ecosystem.html")) == []


def test_one_limit_for_all_adds_up_and_the_weakest_stock_sets_it():
    def tested(name, size, risk_per_effort):
        for effort in (1, 0.5, 0.2, 0):
            risk = risk_per_effort * effort
            row = dict.fromkeys(("yield_t", "se", "yield_short_t", "yield_long_t"), size * effort)
            row |= {"stock": name, "rule": "effort_limit", "parameter": effort, "effort": effort}
            yield row | {"risk": risk / 2, "worst_risk": risk, "safe": risk <= 0.2}

    def recommended(rows, not_binding=()):
        return Results(fleet_limit_tables(rows, not_binding)).row("fleet_limits", recommended=True)

    rows = [*tested("strong", 100, 0.3), *tested("weak", 10, 0.9)]
    best = recommended(rows)
    assert [best[name] for name in ("effort", "yield_t", "low_stocks")] == pytest.approx([0.2, 22, 0.12])
    assert best["choke_stock"] == "weak"
    assert [recommended(rows, ["weak"])[name] for name in ("effort", "safe_stocks")] == [0.5, 1]
    assert recommended([*rows, *tested("weakest", 1, 2)]) == {}


def test_a_stock_that_was_not_evaluated_is_named_beside_the_limit_for_all():
    row = dict.fromkeys(("parameter", "effort", "yield_t", "se", "yield_short_t", "yield_long_t"), 1)
    row |= {"rule": "effort_limit", "risk": 0, "worst_risk": 0, "safe": True}
    stocks = {name: stock(name, assessed("cmsy")) for name in "abc"}
    for name in "ab":
        stocks[name][0]["common_limits"] = [row | {"stock": name}]
    tables = sea(*stocks.values())
    assert tables["fleet_limits"][0]["stocks"] == 2
    assert [row["stock"] for row in tables["issues"] if "not evaluated" in row["message"]] == ["c"]


def test_in_the_closed_loop_less_effort_and_a_longer_closure_lower_the_risk():
    base = assessed("cmsy", "calibrated")[1]
    small = {"replicates": 60, "years": 15, "procedures": [], "rivals": [], "tune": False}
    season = {"start_month": 5, "months": 4, "returning": 0.2}
    settings = changed(base.settings, {"strategies": small, "advice.season": season})
    rows = labelled(evaluate(base, settings, "prior_driven"), stock="a")["common_limits"]
    found = pd.DataFrame(rows).set_index(["rule", "parameter"])
    assert found.effort["closed_season", 2] == pytest.approx(6 / 8 + 0.2 * 2 / 8)
    assert found.yield_t["closed_season", 2] == pytest.approx(found.yield_t["effort_limit", 0.8])
    risks = found.risk["effort_limit"]
    assert risks.is_monotonic_decreasing and risks[1] > risks[0.2] and found.yield_long_t["effort_limit", 0] == 0
    other_season = [
        row | {"stock": "b", "effort": row["effort"] - 0.01 * (row["rule"] == "closed_season")} for row in rows
    ]
    mixed = fleet_limit_tables(rows + other_season, ())
    assert {row["rule"] for row in mixed["fleet_limits"]} == {"effort_limit"} and mixed["issues"]
