import numpy as np
import pytest

from donghai.populations.simulation.truth import observe, simulate_stock


@pytest.mark.parametrize(("shape", "bmsy", "msy"), [(2, 500, 100), (1, 1000 / np.e, 400 / np.e)])
def test_fishing_at_fmsy_settles_at_bmsy(shape, bmsy, msy):
    truth = simulate_stock(0.4, 1000, np.ones(150), np.random.default_rng(0), shape=shape)
    assert (truth.b_k[-1] * 1000, truth.catch_t[-1]) == pytest.approx((bmsy, msy))
    assert (truth.bmsy, truth.msy, truth.b_bmsy[-1]) == pytest.approx((bmsy, msy, 1))


def test_no_history_empties_the_sea_and_the_truth_holds_the_real_f():
    truth = simulate_stock(1.0, 1000, np.full(10, 9.0), np.random.default_rng(0))
    assert (truth.b_k > 0).all()
    np.testing.assert_allclose(truth.f_fmsy, truth.catch_t / (1000 * truth.b_k) / 0.5)


def test_errors_and_the_trend_in_q_have_the_sizes_asked_for():
    rng = np.random.default_rng(1)
    truth = simulate_stock(0.4, 1000, np.ones(2000), rng, process_sd=0.1)
    p = truth.b_k[:-1]
    assert np.log(truth.b_k[1:] / (p + 0.4 * p * (1 - p) - 0.2 * p)).std() == pytest.approx(0.1, rel=0.05)
    data = observe(truth, rng, catch_sd=0.3, index_sd=0, index_years=11, q=0.01, q_trend=2)
    assert np.log(data.catch.tonnes / truth.catch_t).std() == pytest.approx(0.3, rel=0.05)
    np.testing.assert_allclose(data.indices[0].values / (1000 * truth.b_k[-11:]), 0.01 * 1.02 ** np.arange(11))
