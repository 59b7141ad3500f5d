"""Projections and advice for stocks on the move, against arithmetic done by hand."""

from dataclasses import replace

import numpy as np
import pytest
from support.stocks import DATA, UNCAPPED, fitting, with_fits

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.caps import capped
from donghai.advice.catch_advice import advice_tables
from donghai.advice.outlook import outlook
from donghai.advice.procedure import Records
from donghai.advice.projection import project
from donghai.advice.standing import Standing, standing_of
from donghai.core.fit import Fit, Interval
from donghai.core.stock import Catch, StockData
from donghai.populations.production import Production


def stock(b_k, draws=1, **more):
    """r is 0.4 and k is 1,000 t."""
    return Production(np.full(draws, 0.4), np.full(draws, 1000.0), np.full(draws, b_k), **more)


def advised(
    population, tonnes=(50,) * 10, evidence="data_informed", grid=(), depleted=False, settings=UNCAPPED, last="reported"
):
    """The tables of advice for a stock whose fit is this population, with catch from 2011."""
    years = np.arange(2011, 2011 + len(tonnes))
    basis = ("reported",) * (len(years) - 1) + (last,)
    base = fitting(StockData(Catch(years, np.array(tonnes, float), basis)), settings)
    history = np.linspace(0.95, population.b_k, len(years), axis=1)
    base.fits["cmsy"] = Fit({}, years, draws=population.as_draws(history, population.b_k))
    return advice_tables(base, "cmsy", base.settings, list(grid), Standing(evidence, depleted))


@pytest.mark.parametrize("noisy_production", [False, True])
def test_each_year_adds_production_and_takes_the_catch(noisy_production):
    # 700 + 84 - 150 = 634, and 634 + 92.8176 - 40 = 686.8176.
    future = project(stock(0.7, noisy_production=noisy_production), 150, 2, 1, catch_t=40)
    assert future.b_bmsy[0] == pytest.approx([634 / 500, 686.8176 / 500])
    assert future.f_fmsy[0] == pytest.approx([40 / 634 / 0.2, 40 / 686.8176 / 0.2])


def test_process_error_multiplies_biomass_or_production():
    on_biomass = 500 * project(stock(0.7, 20_000, process_sd=0.2), 150, 1, 1).b_bmsy
    on_production = 500 * project(stock(0.7, 20_000, process_sd=0.2, noisy_production=True), 150, 1, 1).b_bmsy
    for logs in np.log(on_biomass / 634), np.log((on_production - 550) / 84):
        assert (logs.mean(), logs.std()) == pytest.approx((0, 0.2), abs=0.005)


@pytest.mark.parametrize("noisy_production", [False, True])
def test_a_stock_that_cannot_give_the_catch_is_fished_out(noisy_production):
    future = project(stock(0.5, 100, process_sd=0.1, noisy_production=noisy_production), 900, 1, 1)
    assert future.b_bmsy == pytest.approx(0.002)


def test_below_the_taper_production_and_fmsy_fall_alike():
    # Production is 36 × 0.4, so 100 + 14.4 - 4.4 = 110; Fmsy there is 0.2 × 0.44.
    future = project(stock(0.1, taper=0.25), 4.4, 1, 1, f_fmsy=0.5)
    assert np.ravel(future) == pytest.approx([0.22, 0.5, 0.5 * 0.088 * 110])


def test_half_of_fmsy_is_never_overfishing():
    catch = Catch(np.array([2020]), np.array([4.4]), ("reported",))
    rows = outlook(stock(0.1, taper=0.25), catch, AdviceSettings(catch_levels=(0,), f_levels=(0.5, 1.25)), 1)[
        "projections"
    ]
    assert {(row["level"], row["p_fishing"]) for row in rows} == {(0, 1), (0.5, 1), (1.25, 0)}


def test_advice_is_for_the_year_after_the_data_and_starts_from_the_last_biomass():
    tables = advised(stock(0.3))  # 300 + 84 - 50 = 334
    (advice,) = tables["advice"]
    assert (advice["year"], advice["last_catch_t"]) == (2021, 50)
    assert (advice["catch_t"], advice["f_fmsy"]) == pytest.approx((0.2 * 334, 1))
    first = tables["projections"][0]
    assert (first["year"], first["b_bmsy"]) == (2021, pytest.approx(334 / 500))


def test_the_ramp_cuts_f_beyond_the_taper():
    # 200 + 64 × 0.8 - 51.2 = 200, which is 0.4 Bmsy: F is 0.8 of an Fmsy of 0.2 × 0.8.
    (advice,) = advised(stock(0.2, taper=0.25), [51.2] * 10)["advice"]
    assert (advice["catch_t"], advice["f_fmsy"]) == pytest.approx((0.8 * 0.16 * 200, 0.8))


@pytest.mark.parametrize(("b_k", "evidence", "depleted", "uncapped", "expected"), [
    (0.7, "prior_driven", False, 146.8, 50), (0.7, "conflicting", False, 146.8, 50),
    (0.7, "data_informed", False, 146.8, 60),
    (0.25, "data_informed", False, 55, 55), (0.2, "prior_driven", False, 36.6368, 36.6368),
    (0.15, "prior_driven", False, 18.2408, 35), (0.15, "prior_driven", True, 18.2408, 18.2408),
    (0.1, "data_informed", False, 0, 35), (0.1, "data_informed", True, 0, 0),
])  # fmt: skip
def test_the_change_from_a_recent_catch_of_50_is_capped(b_k, evidence, depleted, uncapped, expected):
    (advice,) = advised(stock(b_k), evidence=evidence, depleted=depleted, settings={})["advice"]
    assert (advice["catch_t"], advice["uncapped_t"]) == pytest.approx((expected, uncapped))
    assert advice["f_fmsy"] == pytest.approx(expected / 0.2 / (1000 * b_k + 400 * b_k * (1 - b_k) - 50))
    assert bool(advice["note"]) == (expected != uncapped or depleted)
    assert advised(stock(b_k), evidence=evidence)["advice"][0]["catch_t"] == pytest.approx(uncapped)


@pytest.mark.parametrize(("last", "recent"), [(80, 60), (35, 35)])
def test_the_recent_catch_is_the_last_or_the_mean_of_three_years_whichever_is_less(last, recent):
    (advice,) = advised(stock(0.7), [50] * 9 + [last], "prior_driven", settings={})["advice"]
    assert advice["catch_t"] == advice["recent_catch_t"] == recent


def test_no_fishery_is_closed_on_a_default_window():
    # 100 + 36 - 50 = 86 t, which is 0.172 Bmsy; the ramp goes on down to 0.344 Fmsy.
    (advice,) = advised(stock(0.1), evidence="prior_driven", depleted=True, settings={"priors.end": None})["advice"]
    assert (advice["catch_t"], advice["uncapped_t"]) == pytest.approx((0.344 * 0.2 * 86, 0))


def test_the_kobe_matrix_counts_draws():
    population = replace(stock(0.5, 4), b_k=np.array([0.2, 0.3, 0.6, 0.8]))  # then 164, 284, 596 and 764 t
    catch = Catch(np.array([2020]), np.array([100.0]), ("reported",))
    row = outlook(population, catch, AdviceSettings(catch_levels=(1.3,)), 1)["projections"][0]
    assert (row["level"], row["catch_t"], row["b_bmsy"]) == pytest.approx((130, 130, 440 / 500))
    assert (row["p_biomass"], row["p_fishing"], row["p_green"]) == (0.5, 0.25, 0.25)
    assert row["lower"] < 284 / 500 and row["upper"] > 596 / 500


def test_the_range_across_the_grid_is_that_of_its_advice():
    grid = [
        {"quantity": "advice", "estimate": 30},
        {"quantity": "msy", "estimate": 99},
        {"quantity": "advice", "estimate": 70},
    ]
    (advice,) = advised(stock(0.3), grid=grid)["advice"]
    assert (advice["grid_lower"], advice["grid_upper"]) == (30, 70)


@pytest.mark.parametrize("method", ["cmsy", "bsm", "pella", "aspic", "catch_msy"])
def test_a_fit_hands_over_its_last_year_with_its_own_dynamics(method):
    fit = fitting(
        DATA, {"bsm.draws": 200, "pella.draws": 200, "aspic.bootstraps": 100, "catch_msy.process_sd": 0.05}
    ).fit(method)
    population = fit.draws.population
    assert np.median(population.biomass / population.bmsy) == pytest.approx(fit.estimates["b_bmsy"].estimate, rel=0.05)
    assert population.taper == (0.25 if method in ("cmsy", "bsm") else 0)
    assert population.noisy_production == (method == "cmsy")
    assert np.all(population.process_sd > 0) == (method != "aspic")


def test_the_advice_and_its_f_follow_the_last_years_catch_and_no_other():
    tables = advised(stock(0.3), [30, 35, 40, 45, 50, 55, 60, 65, 70, 84])  # 300 + 84 - 84 = 300
    (advice,) = tables["advice"]
    assert [advice[name] for name in ("last_catch_t", "recent_catch_t", "catch_t", "f_fmsy")] == pytest.approx(
        [84, 73, 60, 1]
    )
    assert [row["level"] for row in tables["rebuilding"]] == [0, 21, 42, 63, 84, 105, 126, 0.25, 0.5, 0.75, 1, 1.25]
    assert [row["year"] for row in tables["projections"][:11]] == [*range(2021, 2031), 2021]
    assert tables["projections"][0]["b_bmsy"] == pytest.approx(0.6)


@pytest.mark.parametrize(("catch_t", "recent", "evidence", "expected", "word"), [
    (110, 100, "conflicting", 100, "conflicting"), (110, 100, "prior_driven", 100, "assumptions"),
    (90, 100, "conflicting", 90, None), (119, 100, "data_informed", 119, None), (71, 100, "prior_driven", 71, None),
    (121, 100, "data_informed", 120, "rise is capped at 20%"), (69, 100, "conflicting", 70, "cut is capped at 30%"),
    (50, 0, "data_informed", 50, None), (50, 0, "prior_driven", 0, "only because"),
])  # fmt: skip
def test_a_cap_gives_its_own_reason(catch_t, recent, evidence, expected, word):
    records = Records(np.arange(4), np.full(4, float(recent)), *np.full((2, 4), np.nan))
    given, note = capped(catch_t, records, Standing(evidence, False), AdviceSettings())
    assert given == pytest.approx(expected)
    assert word in note if word else not note


@pytest.mark.parametrize(("probability", "depleted"), [(0.89, False), (0.9, True), (0.99, True)])
def test_very_likely_depleted_is_a_calibrated_probability_of_nine_tenths(probability, depleted):
    calibrated = Fit({"p_overfished": Interval(probability)}, DATA.catch.years)
    assert standing_of(with_fits(DATA, calibrated=calibrated), "prior_driven").very_likely_depleted == depleted


@pytest.mark.parametrize(("b_k", "evidence", "last", "words"), [
    (0.7, "data_informed", "raised", set()), (0.7, "data_informed", "interpolated", {"itself an estimate"}),
    (0.7, "conflicting", "reported", {"resolve"}), (0.7, "prior_driven", "reported", {"do not raise"}),
    (0.2, "prior_driven", "reported", set()), (0.1, "data_informed", "reported", {"closes"}),
])  # fmt: skip
def test_each_caution_is_given_only_where_it_is_true(b_k, evidence, last, words):
    note = advised(stock(b_k), evidence=evidence, last=last)["advice"][0]["note"]
    assert {word for word in ("itself an estimate", "resolve", "do not raise", "closes") if word in note} == words


@pytest.mark.parametrize(("b_k", "end"), [(0.1, (0.1, 0.5)), (0.3, None)])
def test_only_a_closure_on_a_default_window_is_spared(b_k, end):
    assert "would close" not in advised(stock(b_k), settings={"priors.end": end})["advice"][0]["note"]


def test_advice_is_in_recorded_tonnes_when_the_true_catch_is_twice_that():
    (advice,) = advised(stock(0.3), settings=UNCAPPED | {"series.catch_factor": 2})["advice"]  # 300 + 84 - 100 = 284
    assert (advice["last_catch_t"], advice["catch_t"]) == pytest.approx((50, 0.2 * 284 / 2))


def test_a_closed_fishery_is_projected_in_units_of_its_mean_catch():
    catch = Catch(np.array([2019, 2020]), np.array([80.0, 0.0]), ("reported",) * 2)
    rows = outlook(stock(0.5), catch, AdviceSettings(catch_levels=(1,), f_levels=(1,), years=1), 1)["projections"]
    assert [row["catch_t"] for row in rows] == pytest.approx([40, 0.2 * 600])
