import numpy as np
import pytest

from donghai.assess.probabilities import class_probabilities
from donghai.core.fit import Fit, Interval
from donghai.ecosystem.region import Member, Variant, member, region_tables, summarise


def stock(b_bmsy, p, catch, years=(2000, 2001), habitat="a", variants=None):
    by_year = [dict.fromkeys(years, value) for value in (b_bmsy, p, catch)]
    return Member(("all", f"habitat:{habitat}"), *by_year, Interval(100, 50, 200), variants or {})


def rows(members, group="all", year=2000):
    return {row["quantity"]: row for row in summarise(members, 1) if (row["group"], row["year"]) == (group, year)}


def test_shares_by_number_and_catch_count_only_the_stocks_of_that_year():
    members = [stock(1.2, 0.9, 300), stock(0.6, 0.1, 100, years=[2000], habitat="b")]
    first = rows(members)
    assert [
        first[name]["estimate"]
        for name in ("share_overfished", "healthy_by_number", "healthy_by_catch", "catch", "msy")
    ] == pytest.approx([0.5, 0.5, 0.7, 400, 200])
    assert {row["stocks"] for row in first.values()} == {2}
    assert {row["stocks"] for row in rows(members, year=2001).values()} == {1}
    assert rows(members, "habitat:b")["share_healthy"]["estimate"] == 0


def test_the_interval_is_binomial_for_like_stocks():
    from scipy.stats import binom

    row = rows([stock(1.0, 0.3, 1)] * 100)["healthy_by_number"]
    assert [row["lower"], row["upper"]] == pytest.approx(binom.ppf([0.025, 0.975], 100, 0.3) / 100, abs=0.015)


def test_a_scenario_moves_all_stocks_at_once_and_keeps_the_base_where_it_is_silent():
    up, down, late = (
        Variant(range(2000, 2002), frozenset({2000})),
        Variant(range(2000, 2002), frozenset()),
        Variant(range(2001, 2002), frozenset()),
    )
    members = [stock(0.9, 0.4, 1, variants={"up": up, "down": down}), stock(1.1, 0.6, 1, variants={"down": late})]
    row = rows(members)["healthy_by_number"]
    assert (row["grid_lower"], row["grid_upper"]) == (0.5, 1)


def test_regional_msy_is_in_recorded_tonnes_like_the_catch_beside_it():
    msy = {"method": "m", "quantity": "msy", "estimate": 300, "lower": 150, "upper": 600}
    tables = {
        "stocks": [{"habitat": "a"}],
        "status": [{"method": "m", "year": 2000, "b_bmsy": 0.9, "catch_factor": 1.5}],
        "estimates": [msy | {"method": "other", "estimate": 1}, msy],
        "catch": [{"year": 2000, "catch_t": 120}],
        "status_chances": [
            {"year": 2000, "status": name, "chance": p} for name, p in (("healthy", 0.3), ("overfished", 0.7))
        ],
    }
    found = rows([member(tables)])
    assert [found[name]["estimate"] for name in ("msy", "catch", "healthy_by_number")] == [200, 120, 0.3]
    assert (found["msy"]["lower"], found["msy"]["upper"]) == pytest.approx((100, 400), rel=0.1)


def test_probabilities_from_an_interval_meet_its_limits():
    chances = class_probabilities(Fit({"b_bmsy": Interval(0.8, 0.2, 1.0)}, np.array([2020])))[2020]
    assert [chances["collapsed"], chances["healthy"], chances["slightly_overfished"]] == pytest.approx(
        [0.025, 0.025, 0.475], abs=0.002
    )
    assert class_probabilities(Fit({"b_bmsy": Interval(0.8)}, np.array([2020]))) == {}


def test_calibrated_verdicts_are_counted_even_without_a_base_case():
    verdicts = [
        ("a", "likely_below", "increasing"),
        ("a", "likely_below", ""),
        ("b", "likely_above", ""),
        ("b", "", ""),
    ]
    stocks = (
        {"stocks": [{"habitat": habitat}], "status": [{"calibrated_status": side, "trend": trend}]}
        for habitat, side, trend in verdicts
    )
    counts = region_tables(stocks, 1)["calibrated_counts"]
    assert {(row["group"], row["verdict"]): row["stocks"] for row in counts if row["stocks"]} == {
        ("all", "likely_below"): 2,
        ("all", "likely_above"): 1,
        ("all", "increasing"): 1,
        ("habitat:a", "likely_below"): 2,
        ("habitat:a", "increasing"): 1,
        ("habitat:b", "likely_above"): 1,
    }
