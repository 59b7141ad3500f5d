"""The base case follows from the inputs, and a prior means the same in every model."""

from dataclasses import replace

import numpy as np
import pytest
from support.stocks import CATCH_ONLY, DATA, NO_GRID, fitting, made_up_fit, with_fits, with_last_catch

from donghai.assess.base_case import choose_base_case
from donghai.assess.rows import tabulate
from donghai.assess.scenarios import scenarios
from donghai.core.fit import Check, Fit, Interval
from donghai.core.stock import StockData
from donghai.methods.index.pella import pella
from donghai.populations.simulation.truth import observe, simulate_stock

QUICKLY = {"bsm.draws": 300, "pella.draws": 300}


@pytest.mark.parametrize("b_bmsy", [0.1, 0.7, 1.8])
@pytest.mark.parametrize(("window", "leader", "other"), [(None, "pella", "bsm"), ((0.1, 0.5), "bsm", "pella")])
def test_bsm_leads_only_with_a_given_window_and_the_other_model_is_a_scenario(window, leader, other, b_bmsy):
    base = fitting(DATA, {"methods": ["bsm", "pella", "cmsy"], "priors.end": window})
    base.fits |= dict.fromkeys(base.settings.methods, Fit({"b_bmsy": Interval(b_bmsy)}, DATA.catch.years))
    assert choose_base_case(base) == (leader, "")
    assert [one.method for one in scenarios(base, base.settings, leader) if one.axis == "model"] == [other]


def test_a_recovery_that_the_default_window_forbids_is_found():
    rng = np.random.default_rng(1)
    truth = simulate_stock(0.45, 1e5, np.repeat([1.6, 0.15], 20), rng, start=0.9, process_sd=0.03)
    base = fitting(observe(truth, rng, index_sd=0.1), {"methods": ["bsm", "pella"], "priors.end": None})
    tables = tabulate(base, {})
    assert [(row["method"], row["status"]) for row in tables["status"]] == [("pella", "healthy")]
    assert base.fits["bsm"].estimates["b_bmsy"].upper < truth.b_bmsy[-1]
    assert "that you give" in next(row["note"] for row in tables["methods"] if row["method"] == "bsm")


@pytest.mark.parametrize("method", ["bsm", "pella", "cmsy", "aspic", "catch_msy"])
@pytest.mark.parametrize("factor", [0, 1.3])
def test_the_last_f_is_the_recorded_catch_over_the_catch_at_fmsy(method, factor):
    data = with_last_catch(DATA, factor)
    fit = fitting(data, QUICKLY | {"aspic.bootstraps": 100, "cmsy.pairs": 5000}).fit(method)
    expected = np.median(data.catch.tonnes[-1] / fit.draws.population.biomass / fit.draws.population.fmsy)
    assert np.median(fit.draws.values["f_fmsy"]) == pytest.approx(expected, rel=0.02)
    assert fit.estimates["f_fmsy"].estimate == pytest.approx(expected, rel=0.2 if method == "cmsy" else 0.05)
    if method == "bsm" and not factor:
        assert fit.estimates["f_fmsy_smoothed"].estimate > 0.3


def fmsy_prior(changes):
    base = fitting(DATA, {"methods": "auto"} | changes)
    model = pella.build_model(base.data, base.data.indices, base.settings)
    return model.priors.r.lower / model.shape, model.priors.r.upper / model.shape


def test_a_given_r_means_one_fmsy_unless_pella_was_asked_for():
    given = {"priors.r": (0.2, 0.8)}  # Medium's own range
    for changes in (
        {},
        given,
        given | {"methods": ["bsm", "pella"]},
        given | {"headline": "pella", "pella.r_of": "schaefer"},
    ):
        assert fmsy_prior(changes) == pytest.approx((0.1, 0.4))
    for asked in ({"methods": ["pella"]}, {"headline": "pella"}, {"pella.r_of": "jabba"}):
        assert fmsy_prior(given | asked) == pytest.approx((0.2 / 1.188, 0.8 / 1.188), rel=1e-3)


def test_a_fit_says_what_a_given_r_means():
    (note,) = fitting(DATA, QUICKLY | {"priors.r": (0.2, 0.8)}).fit("pella").issues[:1]
    assert "Schaefer's" in note.message and "0.1–0.4" in note.message


def test_the_probability_of_being_overfished_is_that_of_the_draws_below_bmsy():
    for window, overfished in (((0.1, 0.55), True), ((0.45, 0.9), False)):
        base = fitting(replace(DATA, indices=()), NO_GRID | {"priors.end": window})
        (status,) = tabulate(base, {})["status"]
        assert status["p_overfished"] == pytest.approx(np.mean(base.fits["cmsy"].draws.population.b_k < 0.5), abs=1e-5)
        assert (status["p_overfished"] > 0.5) == overfished == (status["b_bmsy"] < 1)


def test_a_preferred_method_that_broke_down_is_named_but_one_that_lacks_data_is_not():
    fit = made_up_fit([0.3], index=False)
    assert choose_base_case(with_fits(DATA, bsm=None, cmsy=fit)) == ("cmsy", "bsm gave no answer. No bsm.")
    assert choose_base_case(with_fits(CATCH_ONLY, bsm=None, cmsy=fit)) == ("cmsy", "")
    chosen = choose_base_case(with_fits(CATCH_ONLY, {"headline": "bsm"}, bsm=None, cmsy=fit))
    assert chosen == ("cmsy", "bsm was asked for as the base case, but gave no status.")


def test_if_no_fit_converges_the_most_preferred_leads_and_says_so():
    stuck = replace(made_up_fit([0.3]), checks=(Check("convergence", "fail", 2, "Stuck."),))
    assert choose_base_case(with_fits(DATA, bsm=stuck, pella=stuck)) == ("bsm", "Stuck.")


def test_a_stock_with_no_base_case_is_given_the_true_reason():
    short = StockData(replace(DATA.catch, years=DATA.catch.years[:5], tonnes=np.ones(5), basis=DATA.catch.basis[:5]))
    for base, words in (
        (fitting(short), "too short"),
        (fitting(StockData(None)), "no series of catch"),
        (fitting(CATCH_ONLY, {"methods": ["bsm"]}), "needs an abundance index"),
        (with_fits(DATA, bsm=None, pella=None, cmsy=None), "No cmsy."),
        (with_fits(DATA, cmsy=Fit({"b_bmsy": Interval(np.nan)}, DATA.catch.years)), "None of the methods"),
    ):
        method, note = choose_base_case(base)
        assert method is None and words in note


@pytest.mark.parametrize(("last", "words"), [(45, "under half"), (210, "over twice")])
@pytest.mark.parametrize("first", [10, 500])
def test_a_suspect_catch_is_described_with_only_the_results_that_it_moves(first, last, words):
    tonnes = np.array([first] * 5 + [100] * 19 + [last], float)
    base = with_fits(StockData(replace(DATA.catch, tonnes=tonnes)), cmsy=made_up_fit([0.2, 0.3, 0.4], index=False))
    usual = made_up_fit([0.3, 0.4, 0.5], index=False)
    base.with_usual_catch.fits["cmsy"] = usual
    note = choose_base_case(base).note
    assert words in note and "B/Bmsy 0.60 → 0.80" in note and "F/Fmsy" not in note
