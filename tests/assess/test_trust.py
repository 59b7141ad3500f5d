"""The headline, the grid, the diagnostics and the evidence grade."""

import csv
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from support.projects import simulated

from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.fitting import Fitting
from donghai.assess.headline import choose_headline
from donghai.assess.registry import METHODS
from donghai.assess.rows import tabulate
from donghai.assess.scenarios import scenarios
from donghai.assess.sensitivity import refit
from donghai.assess.series import within
from donghai.assess.trust import examine
from donghai.core.fit import Check, Fit, IndexFit
from donghai.core.settings.base import MethodName
from donghai.core.settings.changes import changed
from donghai.core.settings.stock import StockSettings
from donghai.core.stock import StockData

BASE = {"priors.resilience": "Medium", "priors.start": (0.7, 1), "priors.end": (0.1, 0.5), "methods": ["cmsy", "bsm"]}
NO_GRID = {"sensitivity.default_grid": False, "diagnostics.peels": 0}
DATA, TRUTH = simulated(index_sd=0.1)
CATCH_ONLY = StockData(DATA.catch)


def fitting(data, changes=None):
    return Fitting(data, changed(StockSettings(), BASE | (changes or {})))


def examined(data, changes=None):
    base = fitting(data, changes)
    return examine(base, base.settings)


@pytest.fixture(scope="module")
def catch_only():
    return examined(CATCH_ONLY)


def test_the_settings_and_the_registry_name_the_same_methods():
    assert set(get_args(MethodName)) == METHODS.keys()


def test_auto_lists_each_method_that_is_left_out_with_its_reason():
    rows = {row["method"]: row for row in tabulate(fitting(CATCH_ONLY, {"methods": "auto"}), {})["methods"]}
    assert {name for name, row in rows.items() if row["ran"]} == {"cmsy", "catch_msy", "calibrated"}
    assert [name for name, row in rows.items() if row["headline"]] == ["cmsy"]
    assert all(
        word in rows[name]["note"] for name, word in (("bsm", "index"), ("dcac", "mortality"), ("lbb", "lengths"))
    )


def test_a_fit_that_did_not_converge_is_not_the_headline_without_a_word():
    for asked, method, word in ((None, "cmsy", "bsm did not converge"), ("bsm", "bsm", "Stuck.")):
        base = fitting(DATA, {"headline": asked})
        base.fits["bsm"] = replace(base.fit("bsm"), checks=(Check("convergence", "fail", 2, "Stuck."),))
        headline = choose_headline(base)
        assert headline.method == method
        assert word in headline.note


def test_the_default_grid_has_thirty_scenarios_and_each_has_an_effect(catch_only):
    rows = [row for row in catch_only[0]["sensitivity"] if row.get("quantity") == "msy"]
    assert len(rows) > 30
    assert {
        "end_window",
        "start_window",
        "resilience",
        "catch_factor",
        "catch_trend",
        "first_year",
        "process_error",
    } <= {row["axis"] for row in rows}
    assert len({row["estimate"] for row in rows}) == len(rows)


def test_common_random_numbers_leave_status_and_advice_alone_when_catch_is_scaled(catch_only):
    found = {(row["scenario"], row.get("quantity")): row.get("estimate") for row in catch_only[0]["sensitivity"]}
    for quantity, factor in (("b_bmsy", 1), ("msy", 1.5), ("advice", 1)):
        assert found["catch_factor:×1.5", quantity] == pytest.approx(factor * found["base", quantity], rel=1e-3)


def test_catch_alone_is_prior_driven_and_its_advice_says_so(catch_only):
    tables, status = catch_only
    (advice,) = tables["advice"]
    assert status["evidence"] == advice["evidence"] == "prior_driven"
    assert advice["grid_lower"] < advice["catch_t"] < advice["grid_upper"]


def test_a_good_index_informs_and_one_against_the_window_conflicts():
    assert examined(DATA, NO_GRID)[1]["evidence"] == "data_informed"
    assert TRUTH.b_k[-1] < 0.4
    assert examined(DATA, NO_GRID | {"priors.end": (0.6, 0.9)})[1]["evidence"] == "conflicting"


def test_an_index_of_a_few_early_years_leaves_the_status_to_the_prior():
    early = replace(DATA, indices=(within(DATA.indices[0], 1990, 1993),))
    assert examined(early, NO_GRID)[1]["evidence"] == "prior_driven"


def test_a_factorial_grid_crosses_its_axes():
    axes = {"priors.end": [[0.1, 0.4], [0.4, 0.8]], "series.catch_trend": [-1, 1, 2]}
    for design, count in (("factorial", 6), ("one_at_a_time", 5)):
        base = fitting(CATCH_ONLY, NO_GRID | {"sensitivity.grids": [{"design": design, "axes": axes}]})
        assert len(scenarios(base, base.settings, "cmsy")) == count


@pytest.mark.parametrize("count", [0, 1, 3])
def test_peels_go_by_calendar_year_and_keep_every_setting(count):
    index = DATA.indices[0]
    indices = [index, replace(within(index, 1990, 2005), name="old"), replace(within(index, 2000, 2013), name="late")]
    base = fitting(replace(DATA, indices=tuple(indices[:count])), {"series.effort_creep": 2, "priors.r": (0.3, 0.6)})
    method = choose_headline(base).method
    peels = retrospective.peel(base, method, 2)
    assert list(peels) == [2013, 2012]
    for cut, fit in peels.items():
        assert (fit.priors.r.lower, fit.years[-1]) == (0.3, 2014 if count else cut)
        for peeled, full in zip(fit.index_fits, base.fits[method].index_fits, strict=True):
            np.testing.assert_array_equal(peeled.observed, np.where(fit.years <= cut, full.observed, np.nan))
    assert refit(base, {}).settings == base.settings


def made_up(b_bmsy, observed=(), expected=()):
    years = np.arange(2000, 2000 + len(b_bmsy))
    index = [IndexFit("i", np.array(observed), np.array([expected]), np.ones((1, len(years))))] if observed else []
    return Fit({}, years, {"b_bmsy": np.array([b_bmsy] * 3)}, index_fits=tuple(index))


def test_rho_leaves_out_failed_peels_and_says_how_many():
    peels = {2002: made_up([1, 1, 1.5]), 2001: None, 2000: made_up([1.1])}
    (check,) = retrospective.rho_checks(made_up([1.0] * 4), peels, short_lived=False)
    assert (check.value, check.outcome) == (pytest.approx(0.3), "fail")
    assert "2 of 3" in check.message


def test_mase_is_the_forecast_error_over_the_naive_error():
    observed = list(np.exp([0, 1, 2, 3.0]))
    peel = made_up([1] * 4, observed, np.exp([0, 1.25, 2.25, 3.25]))
    (check,) = retrospective.hindcast_checks(peel, dict.fromkeys([2002, 2001, 2000], peel))
    assert (check.value, check.outcome) == (pytest.approx(0.25), "pass")


def test_runs_test_agrees_with_jabba(shared):
    with (shared / "cmsy/jabba_swordfish/index_fits.csv").open() as file:
        fits = list(csv.DictReader(file))
    with (shared / "cmsy/jabba_swordfish/diagnostics.csv").open() as file:
        for row in csv.DictReader(file):
            own = np.array([float(fit["residual"]) for fit in fits if fit["name"] == row["index"]])
            assert residuals.runs_p(own) == pytest.approx(float(row["runs_p"]), abs=0.001)


def test_the_predictive_check_is_a_chi_square_tail():
    from scipy.stats import chi2

    index = IndexFit("i", np.exp([0.3, -0.3, np.nan, 0.3]), np.ones((20_000, 4)), np.full((20_000, 4), 0.2))
    assert residuals.predictive_p(index, np.random.default_rng(1)) == pytest.approx(chi2.sf(3 * 2.25, 3), abs=0.01)


@pytest.mark.parametrize(("lower", "upper", "moved"), [(0, 1, 0), (0, 0.5, 0.5), (0.5, 1.5, 0.5), (1.1, 2, 1)])
def test_moved_is_one_less_the_overlap(lower, upper, moved):
    assert influence.moved(np.linspace(lower, upper, 10_000)) == pytest.approx(moved, abs=0.001)
