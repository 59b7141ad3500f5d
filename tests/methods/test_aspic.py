from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from support.index_methods import CLASSIC, aspic_errors, classic, fit_aspic, series

from donghai.assess.fitting import Fitting
from donghai.core.errors import CannotFit
from donghai.core.stock import Index
from donghai.methods.fit_settings import FitSettings
from donghai.populations.simulation.truth import observe, simulate_stock

FISHING = np.interp(np.arange(36), [0, 14, 22, 35], [0, 1.9, 0.4, 1.2])


def simulated(index_sd, **stock):
    rng = np.random.default_rng(2)
    truth = simulate_stock(0.5, 1e4, FISHING, rng, **stock)
    return truth, observe(truth, rng, index_sd=index_sd)


@pytest.mark.parametrize("name", CLASSIC)
def test_the_classic_series_match_an_independent_refit(shared, name):
    errors, fit = aspic_errors(shared, name)
    assert max(map(abs, errors.values())) < 0.01
    assert fit.checks[0].outcome == "pass"


def test_the_pipelines_defaults_give_the_same_fit(shared):
    data = classic(shared, "polacheck_albacore")
    ours = Fitting(data, FitSettings()).fit("aspic").estimates["k"].estimate
    assert ours == pytest.approx(fit_aspic(data).estimates["k"].estimate)


@pytest.mark.parametrize(
    ("stock", "settings"),
    [
        ({}, {}),
        ({"shape": 1}, {"model": "fox"}),
        ({"shape": 3, "start": 0.7}, {"model": "pella", "shape": 3, "start": 0.7}),
        ({"shape": 1.5, "start": 0.5}, {"model": "pella", "start": "free"}),
    ],
)
def test_exact_data_give_back_the_truth(stock, settings):
    truth, data = simulated(0, **stock)
    fit = fit_aspic(data, bootstraps=100, **settings)
    found = [fit.estimates[name].estimate for name in ("r", "k", "msy", "q:simulated")]
    assert found == pytest.approx([0.5, 1e4, truth.msy, 0.001], rel=1e-3)
    assert fit.trajectories["b_bmsy"][0] == pytest.approx(truth.b_bmsy, rel=1e-3)
    assert fit.trajectories["f_fmsy"][0] == pytest.approx(truth.f_fmsy, rel=1e-3)
    assert fit.draws.b_bmsy.shape == (100, 36) and fit.estimates["msy"].upper > 1.002 * truth.msy


def test_each_index_has_its_own_q_and_weight():
    truth, data = simulated(0.5)
    b, years, unknown = truth.k * truth.b_k, truth.years, np.full(36, np.nan)
    survey = Index("survey", years[6:30:2], 7 * b[6:30:2], unknown[:12])
    biomass = Index("biomass", years[-1:], b[-1:], unknown[:1], absolute=True)
    short = Index("short", years[:2], b[:2], unknown[:2])
    fit = fit_aspic(replace(data, indices=(*data.indices, survey, biomass, short)))
    assert fit.estimates["q:survey"].estimate == pytest.approx(7, rel=0.02)
    assert fit.estimates["q:biomass"].estimate == 1 and "leaves out short" in fit.issues[0].message
    assert np.isfinite(fit.index_fits[1].observed).sum() == 12


def test_units_do_not_change_the_status():
    data = simulated(0.2)[1]
    tonnes, kg = fit_aspic(data), fit_aspic(series(data.catch.tonnes * 1e3, data.indices[0].values * 1e-5))
    assert kg.estimates["b_bmsy"] == pytest.approx(tonnes.estimates["b_bmsy"], rel=1e-3)
    assert kg.estimates["msy"].estimate == pytest.approx(1e3 * tonnes.estimates["msy"].estimate, rel=1e-3)


def test_a_parameter_on_its_bound_fails_a_check():
    mined = fit_aspic(series(np.full(15, 50.0), 1000 - 50.0 * np.arange(15)))
    assert (mined.checks[1].outcome, mined.checks[1].check) == ("fail", "bounds")


@pytest.mark.parametrize(
    ("cpue", "reason"),
    [(np.arange(1.0, 16), "cannot tell how large"), ([5, 4, 3, 2, *[np.nan] * 11], "too few years")],
)
def test_an_index_that_says_nothing_gives_no_answer(cpue, reason):
    with pytest.raises(CannotFit, match=reason):
        fit_aspic(series(np.arange(1.0, 16), cpue))


def test_a_shape_with_no_effect_is_refused():
    with pytest.raises(ValidationError, match="Only the pella"):
        FitSettings(aspic={"shape": 3})
