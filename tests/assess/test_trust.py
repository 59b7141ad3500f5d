"""The headline, the grid, the diagnostics and the evidence grade."""

import csv
from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from support.stocks import CATCH_ONLY, DATA, NO_GRID, TRUTH, UNCAPPED, examined, fitting

from donghai.advice.examination import examine
from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.rows import tabulate
from donghai.assess.scenarios import scenarios
from donghai.assess.sensitivity import refit
from donghai.assess.series import within
from donghai.core.fit import Check, Fit, IndexFit
from donghai.core.stock import StockData
from donghai.methods.fit_settings import MethodName
from donghai.methods.registry import METHODS


@pytest.fixture(scope="module")
def catch_only():
    return examined(CATCH_ONLY, UNCAPPED)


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
        headline = choose_base_case(base)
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
    assert examined(DATA, NO_GRID | {"diagnostics.peels": 3})[1]["evidence"] == "data_informed"
    assert TRUTH.b_k[-1] < 0.4
    tables, status = examined(DATA, NO_GRID | {"priors.end": (0.6, 0.9)})
    assert status["evidence"] == "conflicting"
    assert [row["severity"] for row in tables["issues"] if status["evidence_note"] in row["message"]] == ["warning"]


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
    method = choose_base_case(base).method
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


@pytest.mark.parametrize("method", ["dbsra", "sss", "catch_msy", "calibrated", "regression"])
def test_a_headline_that_rests_on_assumptions_is_never_called_data_informed(method):
    life = {"m": 0.2, "age_maturity": 3, "linf_cm": 60, "growth_k": 0.2}
    base = fitting(DATA, NO_GRID | {"methods": [method], "life": life})
    (status,) = tabulate(base, {})["status"]
    assert status["method"] == method
    assert (status["p_overfished"] is None) == (method == "regression")
    assert examine(base, base.settings)[1]["evidence"] == "prior_driven"


def test_an_index_that_says_nothing_has_no_weight():
    def with_index(values):
        index = replace(DATA.indices[0], values=values, cv=np.full(len(values), 5.0))
        return examined(replace(DATA, indices=(index,)), NO_GRID)

    assert with_index(np.random.default_rng(1).lognormal(0, 1.8, 25))[1]["evidence"] == "prior_driven"
    checks = with_index(np.ones(25))[0]["diagnostics"]
    assert [row["outcome"] for row in checks if row["check"] == "index_weight"] == ["warn"]


def test_absolute_biomass_in_the_wrong_unit_conflicts_with_the_priors():
    index = replace(DATA.indices[0], values=30 * TRUTH.b_k * TRUTH.k, absolute=True)
    assert examined(replace(DATA, indices=(index,)), NO_GRID)[1]["evidence"] == "conflicting"


def test_unrecorded_catch_raises_msy_but_not_the_advice(catch_only):
    tables, _ = examined(CATCH_ONLY, NO_GRID | UNCAPPED | {"series.catch_factor": 1.5})
    assert tables["advice"][0]["catch_t"] == pytest.approx(catch_only[0]["advice"][0]["catch_t"], rel=1e-3)


def test_a_quick_status_warns_of_a_partial_year_and_of_a_window_against_the_index():
    tonnes = DATA.catch.tonnes.copy()
    tonnes[-1] *= 0.3
    assert "is the year complete?" in choose_base_case(fitting(StockData(replace(DATA.catch, tonnes=tonnes)))).note
    assert "compromise" in choose_base_case(fitting(DATA, {"priors.end": (0.6, 0.9)})).note
    assert choose_base_case(fitting(DATA)).note == ""


def test_a_scenario_that_changes_nothing_does_not_count_as_stable():
    axes = {"bsm.chains": [6], "priors.resilience": ["Low"]}
    tables, _ = examined(CATCH_ONLY, NO_GRID | {"priors.r": (0.3, 0.6), "sensitivity.grids": [{"axes": axes}]})
    assert [row["scenario"] for row in tables["sensitivity"] if "quantity" not in row] == ["bsm.chains:6"]
    assert [row["message"] for row in tables["diagnostics"] if " of 1 scenarios" in row["message"]]


def test_a_window_from_lengths_reaches_every_fit_and_the_lengths_do_not(monkeypatch):
    from support.length_truths import lbspr_truth

    lengths = lbspr_truth(1, np.random.default_rng(1)).data.lengths
    data = replace(DATA, lengths=replace(lengths, years=DATA.catch.years[-1:]))
    base = fitting(data, {"priors.from_lbb": True, "methods": ["cmsy", "pella"]})
    module, seen = METHODS["cmsy"].module, []
    monkeypatch.setattr(
        module, "fit", lambda data, *rest, fit=module.fit: seen.append(data.lengths) or fit(data, *rest)
    )
    (end,) = (row for row in tabulate(base, {"priors.end": "the sheet"})["priors"] if row["quantity"] == "end")
    assert "LBB" in end["origin"]
    assert end["lower"] < base.fits["lbb"].estimates["b_b0"].estimate < end["upper"]
    assert base.fits["pella"].priors.end.upper == base.fits["cmsy"].priors.end.upper == end["upper"]
    assert seen == [None]
