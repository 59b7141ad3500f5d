import warnings

import numba
import numpy as np
import pytest
from scipy import signal, stats

from donghai.core.errors import CannotFit
from donghai.core.numerics.sampler import modes
from donghai.core.numerics.sampler.convergence import Convergence, ess_bulk, ess_tail, r_hat
from donghai.core.numerics.sampler.hmc import sample
from donghai.core.numerics.sampler.leapfrog import _velocity
from donghai.core.numerics.sampler.metric import Links, linked


def autocorrelated(phi, shape=(4, 1000)):
    return signal.lfilter([1], [1, -phi], np.random.default_rng(1).standard_normal(shape))


def outcomes(convergence):
    return {check.check: check.outcome for check in convergence.checks()}


@pytest.mark.parametrize(
    "chains",
    [
        autocorrelated(0),
        autocorrelated(0.9),
        autocorrelated(-0.5),
        autocorrelated(0.5, (3, 501)),
        np.exp(3 * autocorrelated(0.5)),
        np.round(autocorrelated(0.5), 1),
        autocorrelated(0.5) + np.arange(4)[:, None],
        autocorrelated(0.5) * np.arange(1, 5)[:, None],
    ],
    ids=["independent", "slow", "antithetic", "odd", "skewed", "tied", "apart", "unequal spread"],
)
def test_diagnostics_equal_arviz(chains):
    with warnings.catch_warnings(action="ignore"):
        import arviz

    assert r_hat(chains) == pytest.approx(arviz.rhat(chains), rel=1e-6)
    assert ess_bulk(chains) == pytest.approx(arviz.ess(chains, method="bulk"), rel=1e-6)
    assert ess_tail(chains) == pytest.approx(arviz.ess(chains, method="tail"), rel=1e-6)


def test_a_stuck_chain_fails_r_hat_even_at_the_centre():
    chains = autocorrelated(0)
    assert set(outcomes(Convergence.of([chains])).values()) == {"pass"}
    chains[0] = 0
    found = outcomes(Convergence.of([autocorrelated(0), chains]))
    assert found["r_hat"] == found["convergence"] == "fail"


def test_chains_that_never_move_or_that_drift_together_fail():
    for chains in np.ones((4, 1000)), autocorrelated(0) + np.linspace(0, 2, 1000):
        found = outcomes(Convergence.of([chains]))
        assert found["r_hat"] == found["ess"] == "fail"


@pytest.mark.parametrize(("count", "outcome"), [(0, "pass"), (20, "warn"), (100, "fail")])
def test_divergences_enter_the_verdict(count, outcome):
    assert outcomes(Convergence.of([autocorrelated(0)], count))["convergence"] == outcome


@numba.njit
def normal(x, gradient, precision):
    total = 0.0
    for i in range(len(x)):
        gradient[i] = 0.0
        for j in range(len(x)):
            gradient[i] -= precision[i, j] * x[j]
        total += gradient[i] * x[i] / 2
    return total


@numba.njit
def two_peaks(x, gradient, precision):
    """A fifth of the mass is about +1, with half the SD of the rest, which is about -1. No leap crosses between."""
    centre, share, weight = (1.0, 0.2, 4 * precision[0, 0]) if x[0] > 0 else (-1.0, 0.8, precision[0, 0])
    total = np.log(share) + len(x) * np.log(weight) / 2
    for i in range(len(x)):
        miss = x[i] - (centre if i == 0 else 0.0)
        gradient[i] = -weight * miss
        total -= weight * miss**2 / 2
    return total


@numba.njit
def wall(x, gradient, precision):
    gradient[0] = -x[0] * (precision[0, 0] if x[0] > 0 else 1.0)
    return gradient[0] * x[0] / 2


@numba.njit
def funnel(x, gradient, precision):
    """x[0] is normal, and is the log of the SD of the rest."""
    weight, squares = np.exp(-2 * x[0]), 0.0
    for i in range(1, len(x)):
        gradient[i] = -weight * x[i]
        squares += weight * x[i] ** 2
    gradient[0] = squares - (len(x) - 1) - precision[0, 0] * x[0]
    return -(squares + precision[0, 0] * x[0] ** 2) / 2 - (len(x) - 1) * x[0]


def draw(density, precision, start, chains=4, draws=1000, links=None):
    rng = np.random.default_rng(1)
    return sample(density, precision, start, lambda x: np.moveaxis(x, -1, 0), chains, draws, rng, links)


def test_a_stiff_wall_gets_its_true_share_of_the_draws():
    x = draw(wall, np.array([[100.0]]), -np.ones(1), draws=50_000).draws
    assert np.mean(x > 0) == pytest.approx(0.1 / 1.1, rel=0.04)
    assert x[x < 0].mean() == pytest.approx(-np.sqrt(2 / np.pi), rel=0.015)


def test_a_funnel_is_crossed_at_the_first_attempt():
    links = Links(np.arange(1), np.zeros((61, 2), int), 0, np.arange(1, 61))
    result = draw(funnel, np.array([[16.0]]), np.zeros(61), draws=2000, links=links)
    log_sd = result.draws[..., 0]
    assert log_sd.shape == (4, 2000) and ess_bulk(log_sd) > 1000
    assert (log_sd.mean(), log_sd.std()) == pytest.approx((0, 0.25), abs=0.02)


def test_a_covariance_that_follows_the_links_is_kept_whole():
    rng, parents = np.random.default_rng(1), np.array([(0, 0), (0, 0), (1, 0), (2, 0), (1, 2), (2, 3), (0, 0)])
    slopes = np.zeros((7, 7))
    for i in range(1, 6):
        slopes[i, [*parents[i], 0, 6]] = rng.normal(size=4)
    slopes[6, 0] = 0.5
    root = np.linalg.inv(np.eye(7) - slopes) * rng.uniform(0.1, 2, 7)
    metric, own_root = linked(root, Links(np.array([0, 6]), parents, 0, np.arange(0)))
    momentum, velocity = rng.normal(size=7), np.empty(7)
    _velocity(metric, momentum, velocity)
    assert own_root @ own_root.T == pytest.approx(root @ root.T)
    assert velocity == pytest.approx(root @ root.T @ momentum)


def test_a_badly_scaled_normal_is_recovered_from_a_far_start():
    sds = np.geomspace(1e-3, 3, 10)
    correlation = 0.95 ** np.abs(np.subtract.outer(range(10), range(10)))
    result = draw(normal, np.linalg.inv(correlation * np.outer(sds, sds)), 5 * sds)
    standard = result.draws.reshape(-1, 10) / sds
    assert result.convergence.mixed and result.convergence.divergences == 0
    assert np.cov(standard.T) == pytest.approx(correlation, abs=0.1)
    assert stats.kstest(standard[::4, 0], "norm").pvalue > 0.01


def test_too_short_a_run_is_made_longer():
    result = draw(normal, np.eye(3), np.zeros(3), chains=2, draws=100)
    assert result.draws.shape[1] > 100 and result.convergence.mixed


def draw_two_peaks():
    return draw(two_peaks, np.array([[400.0]]), np.full(3, 1e-3), chains=8, draws=500)


def test_separate_peaks_get_their_true_shares_and_widths():
    result = draw_two_peaks()
    x = result.draws.reshape(-1, 3)
    narrow = x[:, 0] > 0
    assert result.convergence.mixed and narrow.mean() == pytest.approx(0.2, abs=0.02)
    assert (x[narrow, 1].std(), x[~narrow, 1].std()) == pytest.approx((0.025, 0.05), rel=0.1)


def test_chains_in_different_peaks_are_flagged_if_the_jumps_miss(monkeypatch):
    fit = modes._normal_fit
    monkeypatch.setattr(modes, "_normal_fit", lambda draws, *rest: fit(draws + draws.mean(axis=0), *rest))
    assert outcomes(draw_two_peaks().convergence)["convergence"] == "fail"


def test_a_density_that_cannot_be_computed_is_refused():
    with pytest.raises(CannotFit):
        draw(normal, np.full((1, 1), np.nan), np.ones(1))
