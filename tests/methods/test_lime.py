from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.length_truths import lime_truth
from support.lengths import LIME_CASES, changed, lime_at_reference, lime_case

import donghai
from donghai.core.errors import CannotFit
from donghai.core.numerics import modes
from donghai.core.stock import Index
from donghai.methods.lengths.lime import lime
from donghai.methods.lengths.lime.laplace import Marginal

EXACT_LIFE = {"linf_error": 0, "m_k_error": 0}


@pytest.mark.parametrize("name", LIME_CASES)
def test_likelihood_at_the_reference_estimates(shared, name):
    case = lime_case(shared, name)
    (model, theta, rho), theirs = lime_at_reference(case), case.values("parameters")
    assert model.joint(model.cohorts(theta[None]), rho[None]).lengths[0] == pytest.approx(
        theirs["nll_lengths"], abs=0.01
    )
    assert Marginal(model)(theta)[0] == pytest.approx(theirs["marginal_nll"], abs=0.3)


@pytest.mark.parametrize("name", LIME_CASES)
def test_fits_of_the_reference(shared, name):
    case = lime_case(shared, name)
    fit, theirs = case.fit(lime, lime=EXACT_LIFE), case.table("results")
    np.testing.assert_allclose(fit.trajectories["spr"][0], theirs.SPR, atol=0.03)
    _, lower, upper = fit.trajectories["spr"][:, 0]
    assert (upper - lower) / 3.92 == pytest.approx(theirs.se_SPR[0], rel=0.15)
    f40 = fit.estimates["f"].estimate / fit.estimates["f_f40"].estimate
    assert f40 == pytest.approx(case.values("parameters")["F40"], rel=0.01)
    assert fit.checks[0].outcome == "pass"


def test_intervals_do_not_hang_on_rounding(shared):
    """These large samples leave one direction nearly flat."""
    lengths = pd.read_csv(shared / "evidence/east-china-sea/korea_chub_mackerel_lengths.csv").assign(stock="mackerel")
    life = {"linf_cm": 40.6, "growth_k": 0.372, "t0": -1.68, "l50_cm": 27, "weight_a": 0.00657, "weight_b": 3.17}
    settings = {"life": life, "lime": EXACT_LIFE, "lengths.labels": "mid"}
    ends = []
    for m in (0.47, 0.470001, 0.470002):
        estimates = donghai.fit(lengths=lengths, method="lime", settings=settings | {"life.m": m})["estimates"]
        ends.append(estimates.set_index("quantity").loc["f", ["lower", "upper"]].to_numpy(float))
    np.testing.assert_allclose(ends, [ends[0]] * 3, rtol=0.02)


def with_index(stock):
    index = Index("survey", np.array([2012, 2015, 2020]), np.array([3.0, 2, 1]), np.array([np.nan, 0.5, 0.1]))
    return replace(stock, data=replace(stock.data, indices=(index,)))


def test_derivatives_agree_with_differences():
    rng = np.random.default_rng(1)
    stock = with_index(lime_truth(1, rng, steepness=0.6, use_catch=True, use_indices=True))
    model = lime.build(stock.data, stock.settings)[0]
    theta, rho = np.r_[rng.uniform(0.2, 0.5, 10), np.log([0.6, 22, 5, 0.5, 1e6, 0.01])], rng.normal(0, 0.5, 10)

    def joint(points):
        return model.joint(model.cohorts(np.tile(theta, (len(points), 1))), points)

    exact = joint(rho[None])
    np.testing.assert_allclose(exact.gradient[0], modes.jacobian(lambda x: joint(x).value, rho)[1], atol=1e-4)
    np.testing.assert_allclose(exact.hessian[0], modes.jacobian(lambda x: joint(x).gradient, rho)[1], atol=1e-3)
    marginal = Marginal(model)
    slopes = modes.jacobian(lambda points: np.array([marginal(x)[0] for x in points]), theta, 1e-4)[1]
    np.testing.assert_allclose(marginal(theta)[1], slopes, atol=0.02)


@pytest.mark.parametrize("f_m", [1, 2.5])
def test_recovers_the_truth_with_catch(f_m):
    stock = lime_truth(f_m, np.random.default_rng(1), fish=20_000, use_catch=True, catch_sd=0.05, **EXACT_LIFE)
    estimates = stock.fit(lime).estimates
    assert estimates["spr"].estimate == pytest.approx(stock.values["spr"], abs=0.04)
    assert estimates["sl50"].estimate == pytest.approx(stock.values["sl50"], rel=0.03)
    assert estimates["ssb0"].lower < stock.values["ssb0"] < estimates["ssb0"].upper


def test_a_falling_index_lowers_the_stock():
    stock = with_index(lime_truth(1, np.random.default_rng(1), **EXACT_LIFE))
    used = replace(stock, settings=changed(stock.settings, lime={"use_indices": True, "index_sd": 0.05}))
    without, with_it = (one.fit(lime).trajectories["ssb_ssb0"][0] for one in (stock, used))
    assert with_it[-1] / with_it[1] < without[-1] / without[1]


def test_years_without_a_sample_are_bridged():
    stock = lime_truth(1, np.random.default_rng(1), **EXACT_LIFE)
    stock.data.lengths.counts[3:6] = 0
    fit = stock.fit(lime)
    assert len(fit.years) == 10
    assert len({row["year"] for row in fit.tables["length_fits"]}) == 7


def test_a_setting_for_data_that_are_not_there_is_refused():
    with pytest.raises(CannotFit, match="use_indices"):
        lime_truth(1, np.random.default_rng(1), use_indices=True).fit(lime)
