"""The delay-difference model, and the mean weights that it fits."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.delay_difference import CASES, Cohorts, cod_gaps

import donghai
from donghai.advice.advice_settings import StockSettings
from donghai.advice.examination import examine
from donghai.advice.projection import project
from donghai.assess.base_case import choose_base_case
from donghai.assess.fitting import Fitting
from donghai.core.errors import InputError, Log
from donghai.core.settings.overrides import changed
from donghai.methods.index.delay_difference.inputs import growth_of, problem_of, series_of
from donghai.populations.delay_difference import DelayDifference, Dynamics, Growth

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

NAME, STOCK = "delay_difference", Cohorts()
DATA, TRUTH = STOCK.observed(np.random.default_rng(3), end=1.8, index_sd=0.1)
DYNAMICS = Dynamics(Growth(2, 0.5, 0.8, 0.8), np.array([STOCK.m]), np.array([STOCK.steepness]))


@pytest.mark.parametrize("case", CASES)
def test_the_pacific_cod_is_samtools(shared, case):
    gaps = cod_gaps(shared, case)
    assert gaps.pop("objective") < 1e-4
    assert max(gaps.values()) < 1e-3


def test_the_population_is_the_sum_of_its_cohorts():
    steady, rng = replace(STOCK, recruitment_sd=0), np.random.default_rng(1)
    f = rng.uniform(0, 1.5, 30)
    biomass, fish = steady.fished(f, rng)
    stock = DelayDifference(DYNAMICS, np.array([steady.r0]), (DYNAMICS.unfished,) * 2, fish[:1] / steady.r0, 0)
    assert np.ravel([stock.fmsy, stock.bmsy, stock.msy]) == pytest.approx(steady.at_msy, rel=0.005)
    for rate, expected in zip(f, biomass, strict=True):
        assert stock.biomass == pytest.approx(expected)
        stock, outturn = stock.step(rng, catch_t=expected * steady.caught(rate))
        assert outturn.f_fmsy * stock.fmsy == pytest.approx(rate)
    assert stock.step(rng, catch_t=1e9)[1].catch_t < stock.biomass


def test_a_depleted_start_is_an_equilibrium():
    f = np.array([0.4])
    biomass = DYNAMICS.equilibrium(f)[0]
    stock = DelayDifference(DYNAMICS, np.ones(1), (biomass,) * 2, DYNAMICS.numbers_at(biomass), 0)
    assert stock.step(np.random.default_rng(1), f_fmsy=f / stock.fmsy)[0].biomass == pytest.approx(biomass)


def test_the_derivatives_are_those_of_the_residuals():
    settings = changed(STOCK.fitting(DATA).settings, {"priors.start": (0.5, 0.7)})
    problem = problem_of(DATA, series_of(DATA, settings, Log()), settings, Log())
    theta = np.append(np.log(3 * STOCK.r0), np.random.default_rng(1).normal(0, 0.5, problem.centre.size))
    nudges, many = 1e-6 * np.eye(len(theta)), problem.rows(np.zeros(len(theta), int))
    differences = (many.residuals(theta + nudges)[0] - many.residuals(theta - nudges)[0]) / 2e-6
    assert problem.residuals(theta[None])[1][0] == pytest.approx(differences.T, abs=1e-6)


def test_the_line_of_growth_runs_through_the_curve():
    stock = Cohorts(linear=False)
    k, w, alpha, rho = growth_of(stock.fitting(DATA).settings, Log())
    assert (k, w, alpha + rho * stock.kg[1], alpha / (1 - rho)) == pytest.approx((2, *stock.kg[[0, 2, -1]]))


@pytest.fixture(scope="module")
def leading():
    chosen = {"methods": [NAME], f"{NAME}.draws": 100, "sensitivity.default_grid": False, "diagnostics.peels": 1}
    return Fitting(DATA, changed(StockSettings(), STOCK.settings | chosen | {"priors.resilience": "Medium"}))


def test_an_overfished_stock_is_seen_as_one(leading):
    found = leading.fit(NAME).estimates
    assert TRUTH["b_bmsy"] < 1 < TRUTH["f_fmsy"]
    assert found["b_bmsy"].upper < 1 < found["f_fmsy"].estimate


def test_precise_data_and_a_known_m_give_back_the_truth():
    stock = Cohorts(recruitment_sd=0.02)
    data, truth = stock.observed(np.random.default_rng(3), index_sd=0.01)
    settings = stock.fitting(data, recruitment_sd=0.02, steepness_error=0, mean_weight_sd=0.01).settings
    found = Fitting(data, changed(settings, {"mortality.log_sd": 0})).fit(NAME).estimates
    assert {name: found[name].estimate for name in truth} == pytest.approx(truth, rel=0.05)


def test_a_stock_with_no_fmsy_fails_a_check(leading):
    def outcome(fit):
        return next(check.outcome for check in fit.checks if check.check == "fmsy_found")

    endless = STOCK.fitting(DATA, steepness=1, alpha_kg=0.1, mean_weights=False)  # its fish do not grow
    assert (outcome(leading.fit(NAME)), outcome(endless.fit(NAME))) == ("pass", "fail")


def test_it_gives_status_projections_and_advice(leading):
    assert choose_base_case(leading).method == NAME
    fit, (tables, _) = leading.fit(NAME), examine(leading, leading.settings)
    assert {"mohn_rho_b", "runs_test", "interval_width"} <= {row["check"] for row in tables["diagnostics"]}
    assert 0 <= tables["advice"][0]["uncapped_t"] < DATA.catch.tonnes[-1]
    assert tables["projections"]
    stock = fit.draws.population
    assert stock.biomass / stock.bmsy == pytest.approx(fit.draws.b_bmsy[:, -1])
    assert project(stock, DATA.catch.tonnes[-1], 60, 1, f_fmsy=1).b_bmsy[:, 40:].mean() == pytest.approx(1, abs=0.1)


def test_it_leads_only_when_asked(leading):
    stock = Fitting(DATA, changed(leading.settings, {"methods": [NAME, "cmsy"]}))
    stock.fits[NAME] = stock.fits["cmsy"] = leading.fit(NAME)
    assert choose_base_case(stock).method == "cmsy"


def test_an_index_that_ignores_the_catch_gives_a_reason():
    flat = replace(DATA.indices[0], values=np.ones(26))
    stock = STOCK.fitting(replace(DATA, indices=(flat,), mean_weights=None), recruitment_sd=0, as_package=True)
    assert stock.fit(NAME) is None
    assert "cannot tell how large" in stock.left_out[NAME]


def test_half_a_line_of_growth_is_refused():
    with pytest.raises(InputError, match="together"):
        changed(StockSettings(), {f"{NAME}.rho": 0.8})


def read(header, weights):
    table = pd.DataFrame(
        {"stock": "cod", "year": 2000, "area": ["north", "south"], "catch_t": [10, 30], header: weights}
    )
    return donghai.fit(table, method=NAME)


@pytest.mark.parametrize(("header", "weights"), [("mean_weight_kg", [0.1, 0.3]), ("平均体重(g)", [100, 300])])
def test_the_mean_weight_of_a_year_is_its_catch_over_its_fish(header, weights):
    assert read(header, weights)["mean_weights"].mean_weight_kg.tolist() == pytest.approx([0.2])


@pytest.mark.parametrize(("header", "weights"), [("mean_weight", [1, 2]), ("mean_weight_kg", ["big", 0])])
def test_mean_weights_that_cannot_be_read_are_left_out_with_a_warning(header, weights):
    tables = read(header, weights)
    assert "mean_weights" not in tables
    assert tables["issues"].message.str.contains("mean weights are not read").any()
    assert tables["catch"].catch_t.tolist() == [40]


def test_every_setting_has_an_effect():
    changes = {"recruit_age": 3, "recruit_kg": 0.6, "alpha_kg": 0.7, "rho": 0.7, "steepness": 0.9, "steepness_error": 0}
    changes |= {"recruitment_sd": 0.1, "index_sd": 1, "mean_weights": False, "mean_weight_sd": 1}
    changes |= {"as_package": True, "draws": 300}
    data = replace(DATA, indices=(replace(DATA.indices[0], cv=np.full(26, np.nan)),))

    def result(**own):
        return STOCK.fitting(data, **{"recruitment_sd": 0} | own).fit(NAME).estimates["msy"]

    unchanged = result()
    assert result() == unchanged
    assert [name for name, value in changes.items() if result(**{name: value}) == unchanged] == []
    assert changes.keys() == type(StockSettings().delay_difference).model_fields.keys()


@pytest.mark.parametrize(("age", "k"), [(0.4, 1), (1.5, 2), (2.4, 2), (2.5, 3), (4.5, 5)])
def test_half_a_year_of_age_at_maturity_is_always_rounded_up(age, k):
    assert growth_of(StockSettings(life={"linf_cm": 50, "growth_k": 0.3, "age_maturity": age}), Log()).k == k
