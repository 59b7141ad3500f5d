"""One effort for all stocks: against the reference curve, closed forms, and a population that is stepped."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from support.mixed_fishery import curves, known_stock, landmarks

from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.ecosystem.mixed.equilibrium import Fished, multispecies_msy, settled_biomass, totals
from donghai.ecosystem.mixed.shared_effort import JointDraws, shared_effort_tables
from donghai.populations.production import Production


def analysed(*stocks, not_binding=()):
    tables = shared_effort_tables(JointDraws(stocks, 1), HarvestRule().f_fmsy, not_binding)
    keys = {"mixed_fishery": ["quantity", "effort"], "mixed_points": "quantity", "binding_stocks": "stock"}
    return (pd.DataFrame(tables[name]).set_index(key) for name, key in keys.items())


def test_the_curve_of_the_published_fits_is_the_references(shared):
    np.testing.assert_allclose(*curves(shared), atol=1e-3)
    efforts, yields = landmarks(shared)
    assert efforts == pytest.approx([0.5464, 0.9701, 1, 1.7651], abs=5e-5)
    assert yields == pytest.approx([2045.6, 2527.7, 2525.3, 1681.6], abs=0.05)


@pytest.mark.parametrize(("shape", "taper"), [(2.0, 0.0), (2.0, 0.25), (1.0, 0.0), (1.4, 0.0), (0.7, 0.0), (3.0, 0.0)])
def test_a_population_that_is_stepped_settles_there(shape, taper):
    pressure, ones = np.array([0.3, 1, 1.4, 1.7, 2.4]), np.ones(5)
    stock = Production(0.3 * ones, 1000 * ones, ones, shape=shape, taper=taper)
    for _ in range(1500):
        stock, outturn = stock.step(np.random.default_rng(0), catch_t=pressure * 0.3 / shape * stock.biomass)
    fished = Fished(pressure, stock.msy, shape, taper)
    assert settled_biomass(fished, ones[:1])[0] == pytest.approx(stock.biomass / stock.bmsy, abs=0.005)
    assert totals([fished], ones[:1]).yield_t[0] == pytest.approx(outturn.catch_t, abs=0.5)


def test_the_highest_of_two_peaks_is_found():
    """The weak stock peaks at 0.2 and is lost at 0.4, long before the other peaks at 2."""
    weak = Fished(np.array([5.0, 5.0]), np.array([50.0, 500.0]))
    effort, msy = multispecies_msy([weak, Fished(np.array([0.5]), np.array([100.0]))])
    assert effort == pytest.approx([2, (500 * 5 + 50) / (500 * 25 + 25)])
    assert msy == pytest.approx([100, (500 * 5 + 50) ** 2 / (500 * 25 + 25)])


def test_a_peak_beyond_the_search_is_put_at_its_end():
    assert multispecies_msy([Fished(np.array([1e-3, 1e3]), np.ones(2), 1.0)])[0] == pytest.approx([30, 0.01])


def test_a_cut_gains_in_a_sea_fished_too_hard():
    curve, points, _ = analysed(known_stock("a", 1.6), known_stock("b", 1.6, 3000))
    assert points.estimate[["msy_effort", "msy_t", "summed_msy_t"]].tolist() == pytest.approx([0.625, 4000, 4000], 1e-3)
    assert points.estimate["p_effort_too_high"] == 1
    assert points.estimate["pretty_good_effort"] == 0.5  # 0.8 Fmsy gives 96% to 98% of MSY, and 0.72 Fmsy 92% to 95%
    today = curve.loc["yield_t", 1.0]
    assert [today.lower, today.upper] == pytest.approx([4000 * 1.6 * 0.4, 4000 * 1.6 * np.exp(-0.6)], rel=0.02)
    halved = curve.xs(0.5, level="effort")
    assert halved.estimate[["first_year_catch_t", "p_more_yield", "stocks_saved"]].tolist() == [2000, 1, 2]
    assert halved.lower["yield_change_t"] > 0


def test_a_cut_loses_in_a_sea_fished_lightly():
    curve, points, _ = analysed(known_stock("a", 0.4), known_stock("b", 0.5))
    assert points.estimate["p_effort_too_high"] == 0
    assert points.estimate["pretty_good_effort"] > 1
    assert curve.upper["yield_change_t", 0.5] < 0 == curve.estimate["stocks_saved", 0.5]


def test_each_stock_keeps_its_own_uncertainty_and_many_do_not_average_it_away():
    stocks = [known_stock(f"s{i}", 1.2, log_sd=0.6) for i in range(40)]
    curve, points, binding = analysed(*stocks)
    below = curve.loc["stocks_below_bmsy", 1.0]
    assert below.estimate / 40 == pytest.approx(norm.cdf(np.log(1.2) / 0.6), abs=0.015)
    assert [binding.lower.mean(), binding.upper.mean()] == pytest.approx(np.exp([-1.176, 1.176]) / 1.2, rel=0.02)
    assert below.upper - below.lower > 24  # independent errors would give 12
    assert points.lower["msy_effort"] < 0.5 < 1.3 < points.upper["msy_effort"]


def test_the_probability_of_binding_first_is_that_of_the_higher_pressure():
    *_, binding = analysed(known_stock("a", 1.5, log_sd=0.5), known_stock("b", 1.0, log_sd=0.5))
    p = norm.cdf(np.log(1.5) / (0.5 * np.sqrt(2 * 0.7)))
    assert binding.p_first.tolist() == pytest.approx([p, 1 - p], abs=0.025)


def test_a_collapsed_stock_binds_first_though_lightly_fished_unless_it_is_left_out():
    stocks = known_stock("hard", 2), known_stock("low", 0.5, b_bmsy=0.2), known_stock("lowest", 0.5, b_bmsy=0.1)
    _, points, binding = analysed(*stocks)
    assert binding.p_first.tolist() == [0, 0, 1]
    assert points.estimate[["rule_effort", "p_any_closed", "first_stock_effort"]].tolist() == [0, 1, 0.5]
    _, points, binding = analysed(*stocks, not_binding=("low", "lowest"))
    assert binding.p_first.dropna().to_dict() == {"hard": 1}
    assert points.estimate[["rule_effort", "p_any_closed", "last_stock_effort"]].tolist() == [0.5, 0, 0.5]
    assert "rule_effort" not in list(analysed(*stocks, not_binding=("hard", "low", "lowest")))[1].index


def test_the_order_of_the_stocks_changes_nothing():
    stocks = [known_stock(name, f, log_sd=0.5) for name, f in (("a", 0.7), ("b", 1.2), ("c", 2))]
    for one, other in zip(analysed(*stocks), analysed(*stocks[::-1]), strict=True):
        pd.testing.assert_frame_equal(one, other, check_like=True)
