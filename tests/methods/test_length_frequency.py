"""ELEFAN, the catch curve and length cohort analysis."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.length_frequency import Sea, catch_curve_gaps, elefan_gaps, estimates, fit_hake, fitting, lca_gaps

from donghai.assess.base_case import choose_base_case
from donghai.assess.sensitivity import refit
from donghai.core.stock import Lengths, StockData
from donghai.methods.lengths.elefan.peaks import Peaks
from donghai.methods.registry import METHODS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SEA = Sea(months=12, length_cv=0.04, spawning_sd=0.04, recruitment_sd=0, fish=400)
DATA = SEA.sample(np.random.default_rng(1))
QUICK = {"elefan.bootstraps": 20}
MATURITY = {"life.l50_cm": 16, "life.m": SEA.m}


def test_the_catch_curve_is_tropfishrs_with_the_classes_chosen_or_not(shared):
    for chosen in ({}, {"catch_curve.range_cm": (13.5, 18.5)}):
        assert max(catch_curve_gaps(shared, **chosen).values()) < 1e-6


def test_cohort_analysis_and_its_forecast_are_tropfishrs(shared):
    gaps = lca_gaps(shared)
    assert gaps.pop("exact") < 1e-4
    assert max(gaps.values()) < 1e-6


def test_the_hake_yields_most_at_a_third_of_its_fishing(shared):
    found = estimates(fit_hake(shared)).estimate  # the reference's table has its top between 0.3 and 0.4
    assert 0.3 < 1 / found.f_fmax < 0.4
    assert 20_783 < found.max_yield < 21_000
    assert [found.b, found.b_b0] == pytest.approx([26188.95491, 26188.95491 / 571296.895])


def test_elefan_restructures_and_scores_as_tropfishr_does(shared):
    assert max(elefan_gaps(shared, every=7).values()) < 1e-6


def test_two_hits_that_miss_a_peaks_top_earn_it_only_as_in_the_package():
    scores, hit = np.array([[0.2, 1.0, 0.3, -0.5, 0.4]]), np.array([[[1], [0], [1], [2], [0]]])
    assert [Peaks(scores, as_package).explained(hit)[0] for as_package in (False, True)] == pytest.approx([-0.7, 0])
    assert Peaks(scores, False).available == pytest.approx(1.4)


@pytest.mark.parametrize(
    ("method", "names"), [("catch_curve", ("z", "f", "f_z")), ("lca", ("f", "f_z", "f_f01", "spr", "b"))]
)
def test_mortality_is_recovered_from_a_stock_simulated_fish_by_fish(method, names):
    found, truth = fitting(DATA, SEA.life).fit(method).estimates, SEA.truth
    for name in names:
        assert found[name].estimate == pytest.approx(truth[name], rel=0.15), name
        assert found[name].lower < truth[name] < found[name].upper


@pytest.fixture(scope="module")
def without_growth():
    return fitting(DATA, MATURITY | QUICK)


def test_elefan_recovers_growth(without_growth):
    found = without_growth.fit("elefan").estimates
    assert found["linf"].estimate == pytest.approx(SEA.linf, rel=0.1)
    assert found["growth_k"].estimate == pytest.approx(SEA.k, rel=0.2)
    assert found["t_anchor"].estimate == pytest.approx(SEA.anchor, abs=0.15)


def test_elefan_recovers_a_season_of_growth():
    data = replace(SEA, amplitude=0.8).sample(np.random.default_rng(2))
    known = {"elefan.linf_cm": SEA.linf, "elefan.growth_k": SEA.k, "elefan.amplitude": "free"}
    found = fitting(data, known | QUICK).fit("elefan").estimates
    assert [found["amplitude"].estimate, found["summer_point"].estimate] == pytest.approx([0.8, 0.5], abs=0.2)


def borrows(fit):
    return any("Growth is ELEFAN's" in issue.message for issue in fit.issues)


def test_methods_that_lack_growth_borrow_it_with_its_origin_and_its_doubt(without_growth):
    assert all(borrows(without_growth.fit(name)) for name in ("catch_curve", "lca", "lbra"))
    growth = without_growth.fit("elefan").estimates
    as_given = {"life.linf_cm": growth["linf"].estimate, "life.growth_k": growth["growth_k"].estimate}
    typed, lent = (one.fit("catch_curve") for one in (fitting(DATA, MATURITY | as_given), without_growth))
    assert not borrows(typed)
    assert lent.estimates["z"].estimate == typed.estimates["z"].estimate
    assert lent.estimates["z"].upper > typed.estimates["z"].upper


def test_a_scenario_keeps_its_bases_growth(without_growth):
    scenario = refit(without_growth, {"mortality.factor": 1.25})
    assert borrows(scenario.fit("lca"))
    assert "elefan" not in scenario.fits


def test_dates_change_no_base_case():
    dated, undated = (
        fitting(replace(DATA, catch=None, dated_lengths=dates), {"methods": ["lbb", "elefan"]})
        for dates in (DATA.dated_lengths, None)
    )
    assert choose_base_case(dated) == choose_base_case(undated)
    assert dated.fits["lbb"].estimates == undated.fits["lbb"].estimates
    assert "elefan" not in dated.fits
    assert undated.fit("elefan") is None
    assert "three dates" in undated.left_out["elefan"]


def test_growth_is_lent_always_or_never_on_request():
    fixed = {"elefan.linf_cm": 33, "elefan.growth_k": 0.4} | QUICK
    assert borrows(fitting(DATA, SEA.life | fixed | {"elefan.feeds": "always"}).fit("lca"))
    never = fitting(DATA, fixed | {"elefan.feeds": "never"})
    assert never.fit("catch_curve") is None
    assert "linf_cm" in never.left_out["catch_curve"]


def test_growth_that_fails_a_check_is_not_lent():
    stock = fitting(DATA, {"elefan.linf_cm": 30, "elefan.growth_k": (0.47, 0.475)} | QUICK)
    assert stock.fit("catch_curve") is None
    assert "too doubtful" in stock.left_out["catch_curve"]


@pytest.mark.parametrize(
    ("method", "changes", "reason"),
    [
        ("catch_curve", {"catch_curve.range_cm": (14, 15)}, "Fewer than 3"),
        ("catch_curve", {"catch_curve.range_cm": (3, 9)}, "do not fall"),
        ("catch_curve", {"life.linf_cm": 3}, "Check the unit"),
        ("lca", {"lca.plus_cm": 2}, "4 classes"),
        ("elefan", {"elefan.linf_cm": 300}, "Check the unit"),
    ],
)
def test_a_fit_that_fails_says_why(method, changes, reason):
    stock = fitting(DATA, SEA.life | changes)
    assert stock.fit(method) is None
    assert reason in stock.left_out[method]


def test_without_catch_there_are_no_tonnes_and_the_rates_are_the_same():
    raised, relative = (fitting(data, SEA.life).fit("lca").estimates for data in (DATA, replace(DATA, catch=None)))
    assert raised.keys() - relative.keys() == {"b", "entering", "max_yield"}
    assert relative["f"] == pytest.approx(raised["f"])


@pytest.mark.parametrize("method", ["catch_curve", "lca"])
@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_any_lengths_give_ordered_limits_or_a_reason(method, seed):
    rng, edges = np.random.default_rng(seed), np.arange(0.0, 36)
    shares = np.exp(-(((edges[:-1, None] - rng.uniform(3, 30, (2, 1, 2))) / rng.uniform(1, 8, 2)) ** 2)).sum(axis=2)
    counts = rng.poisson(shares * 10 ** rng.uniform(0.5, 5)).astype(float)
    life = SEA.life | {"life.m": rng.uniform(0.1, 3), "lca.equation": str(rng.choice(["jones", "exact"]))}
    stock = fitting(StockData(lengths=Lengths(np.array([2015, 2020]), edges, counts)), life)
    if not (fit := stock.fit(method)):
        assert "broke down" not in stock.left_out[method]
        return
    for name, (estimate, lower, upper) in fit.estimates.items():
        assert np.isfinite(estimate), name
        assert not (lower > estimate or upper < estimate)


ERRORS = {"linf_error": 0.1, "k_error": 0.4, "years": 1}
CHANGES = {
    "catch_curve": ERRORS | {"range_cm": (14, 22)},
    "lca": ERRORS | {"equation": "exact", "terminal_f_z": 0.3, "plus_cm": 20, "raise_by": 10, "prices": {0: 2}},
    "elefan": {"linf_cm": 31, "growth_k": 0.6, "t_anchor": 0.9, "amplitude": 0.9, "summer_point": 0.1, "window": 7}
    | {"time_of_year": 0.7, "bootstraps": 30, "as_package": True},  # `feeds` is tested above
}


@pytest.mark.parametrize("method", CHANGES)
def test_every_setting_has_an_effect(method):
    data = replace(SEA, months=24).sample(np.random.default_rng(1))
    curve = {"linf_cm": 30, "growth_k": 0.5, "t_anchor": 0.3, "amplitude": 0.2, "summer_point": 0.5}
    base = SEA.life | QUICK | {f"elefan.{name}": value for name, value in (curve | {"time_of_year": 0.5}).items()}

    def result(changes):
        fit = fitting(replace(data, dated_lengths=None), base | changes).fit(method)
        return str([fit.estimates, fit.tables])

    unchanged = result({})
    assert result({}) == unchanged
    assert [name for name, value in CHANGES[method].items() if result({f"{method}.{name}": value}) == unchanged] == []
    assert METHODS[method].settings.model_fields.keys() - CHANGES[method].keys() <= {"feeds"}


def test_elefan_names_a_year_without_dates_that_it_leaves_out():
    lengths = replace(SEA, months=36).sample(np.random.default_rng(1)).lengths
    lengths.counts[0] = lengths.counts[0] == lengths.counts[0].max()
    fixed = {"elefan.linf_cm": 30, "elefan.growth_k": 0.5, "elefan.t_anchor": 0.3, "elefan.time_of_year": 0.5}
    fit = fitting(StockData(lengths=lengths), QUICK | fixed).fit("elefan")
    assert lengths.years[0] not in fit.years
    assert any(issue.message.endswith(f"left out: {lengths.years[0]}.") for issue in fit.issues)
