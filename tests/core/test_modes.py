import numpy as np
import pytest

from donghai.core.numerics import modes

COVARIANCE = np.array([[0.04, 0.03], [0.03, 0.09]])
CENTRE, WIDE = np.array([1.0, -2.0]), modes.Bounds(np.full(2, -9.0), np.full(2, 9.0))


def quadratic(x):
    return ((x - CENTRE) @ np.linalg.inv(COVARIANCE) * (x - CENTRE)).sum(axis=1) / 2


def test_mode_and_covariance_of_a_normal():
    x = modes.find_mode(quadratic, [np.zeros(2)], WIDE)
    np.testing.assert_allclose(x, CENTRE, atol=1e-4)
    np.testing.assert_allclose(modes.inverse(modes.hessian(quadratic, x)), COVARIANCE, rtol=1e-4)


def test_a_slope_or_a_saddle_is_no_minimum_unless_a_bound_holds_it():
    slope, bowl = np.array([1.0, 0]), np.eye(2)
    assert not modes.is_minimum(CENTRE, slope, bowl, WIDE)
    assert not modes.is_minimum(CENTRE, 0 * slope, np.diag([1.0, -1]), WIDE)
    assert modes.is_minimum(CENTRE, slope, bowl, WIDE._replace(lower=np.array([1.0, -9])))


def test_limits_of_a_lognormal_are_exact():
    limits = modes.normal_limits(lambda x: np.exp(x.sum(axis=1, keepdims=True)), CENTRE, COVARIANCE, WIDE)
    assert limits[:, 0] == pytest.approx(modes.log_range(np.exp(-1), np.sqrt(COVARIANCE.sum())))


def test_lognormal_errors_add_in_quadrature_whichever_way_they_point():
    combined = modes.combined_limits(np.float64(2), modes.log_range(2, 0.3), modes.log_range(2, 0.4)[::-1])
    assert combined == pytest.approx([2, *modes.log_range(2, 0.5)])


def test_an_estimate_of_zero_has_finite_limits():
    assert modes.combined_limits(np.float64(0), np.array([0, 0.1]), np.array([0, 0.2])) == pytest.approx([0, 0, 0.3])


def test_a_search_turns_back_from_where_there_is_no_value_and_ends_exactly_on_a_bound():
    def objective(x):
        return (
            (np.inf, np.full(2, np.nan)) if x[0] <= 0 else (x[0] - np.log(x[0]) / 10 + x[1], np.r_[1 - 0.1 / x[0], 1])
        )

    x, _ = modes.descend(
        objective, np.array([3.0, 0.7]), modes.Bounds(np.array([-9, 0.1]), WIDE.upper), np.full(2, 7.0)
    )
    assert x[0] == pytest.approx(0.1, rel=1e-3)
    assert x[1] == 0.1
