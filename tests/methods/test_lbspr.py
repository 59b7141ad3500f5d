import numpy as np
import pytest
from support.length_truths import lbspr_truth
from support.lengths import LBSPR_CASES, lbspr_case, lbspr_forward

from donghai.methods.lengths.lbspr import lbspr


def test_forward_grid_of_the_package(shared):
    np.testing.assert_allclose(*lbspr_forward(shared, as_package=True), rtol=1e-6)


@pytest.mark.parametrize("name", LBSPR_CASES)
def test_fits_of_the_package(shared, name):
    case = lbspr_case(shared, name)
    fit = case.fit(lbspr, lbspr={"as_package": True, "linf_error": 0, "m_k_error": 0})
    np.testing.assert_allclose(fit.trajectories["spr"][0], case.table("results").SPR, atol=0.02)


def test_smoother_of_the_package(shared):
    results = lbspr_case(shared, "blue_deacon_rockfish").table("results")
    np.testing.assert_allclose(lbspr.smoothed(results.SL50.to_numpy()), results.smooth_SL50, atol=0.011)


@pytest.mark.parametrize("f_m", [0.3, 1, 3])
def test_recovers_the_truth(f_m):
    stock = lbspr_truth(f_m, np.random.default_rng(1), fish=10**6)
    fit = stock.fit(lbspr)
    for name in ("spr", "f_m", "sl50"):
        assert fit.estimates[name].estimate == pytest.approx(stock.values[name], rel=0.05)
    assert {check.outcome for check in fit.checks} == {"pass"}


def test_says_what_the_package_would_give(shared):
    case = lbspr_case(shared, "package_example")
    assert any(f"SPR of {case.table('results').SPR.iloc[-1]:.2f} " in issue.message for issue in case.fit(lbspr).issues)


def test_flags_an_f_that_is_hardly_plausible():
    checks = lbspr_truth(9, np.random.default_rng(1), fish=10**5).fit(lbspr).checks
    assert [check.check for check in checks if check.outcome == "fail"] == ["plausible"]
