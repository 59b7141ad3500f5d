import numpy as np
import pytest
from support.length_truths import fish_at

from donghai.core.settings.life_history import LifeHistory
from donghai.populations.life import Biology
from donghai.populations.simulation.age_model import AgeModel, fish_down_to
from donghai.populations.simulation.lengths import simulated_lengths

LIFE = LifeHistory(linf_cm=40, growth_k=0.3, l50_cm=22, m=0.45)
MODEL = AgeModel(Biology.of(LIFE), LIFE.m, 18, 23)


def test_a_constant_f_leads_to_its_equilibrium():
    stock = fish_at(MODEL, np.full(150, 0.4), np.random.default_rng(1))
    assert MODEL.depletion(stock.numbers[0]) == pytest.approx(1)
    np.testing.assert_allclose(stock.numbers[-1], MODEL.equilibrium(0.4), rtol=1e-6)


def test_a_history_of_depletion_is_followed_by_the_rates_that_it_reports():
    wanted, rng = np.linspace(0.9, 0.25, 30), np.random.default_rng(1)
    stock = fish_down_to(MODEL, wanted, rng)
    np.testing.assert_allclose(MODEL.depletion(stock.numbers), wanted, atol=1e-4)
    np.testing.assert_allclose(MODEL.step(stock.numbers[9], stock.f[9], 0), stock.numbers[10])


def test_a_depleted_stock_has_smaller_fish():
    def mean_length(b_k):
        rows = simulated_lengths(LIFE, range(2000, 2020), np.full(20, b_k), np.random.default_rng(1), sampled_years=3)
        assert {row["year"] for row in rows} == {2017, 2018, 2019}
        return np.average([row["length_cm"] for row in rows], weights=[row["count"] for row in rows])

    assert mean_length(0.2) < mean_length(0.8) - 2
