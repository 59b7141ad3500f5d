"""The bands of the checks, and the grade that follows from them."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.stocks import NO_GRID, examined

from donghai.assess.diagnostics import influence, residuals, retrospective
from donghai.assess.diagnostics.checklist import stability
from donghai.assess.evidence import grade
from donghai.core.fit import Check, Fit, IndexFit, Interval
from donghai.core.priors import Prior, Priors
from donghai.methods.registry import METHODS
from donghai.populations.simulation.truth import observe, simulate_stock

STRENGTH = ["index_weight", "index_age", "prior_influence", "prior_conflict", "interval_width"]
MISFIT = ["runs_test", "predictive_check", "hindcast_mase", "mohn_rho_b"]


def with_index(log_observed, log_expected=0.0, log_sd=1.0):
    size = len(log_observed)
    index = IndexFit(
        "i", np.exp(log_observed), np.exp(np.zeros((2000, size)) + log_expected), np.full((2000, size), log_sd)
    )
    return Fit({}, np.arange(2000, 2000 + size), index_fits=(index,))


def graded(**outcomes):
    checks = dict.fromkeys(STRENGTH + MISFIT, "pass") | outcomes
    made = [Check(name, outcome, 1.0, name) for name, outcome in checks.items() if outcome]
    return grade(METHODS["bsm"], with_index([0.0]), made)["evidence"]


def test_it_takes_two_misfits_to_conflict():
    assert graded() == "data_informed"
    for first in MISFIT:
        assert graded(**{first: "fail"}) == "data_informed"
        assert {graded(**{first: "fail", second: "fail"}) for second in MISFIT if second != first} == {"conflicting"}


@pytest.mark.parametrize("name", ["convergence", "prior_conflict", "range_conflict"])
def test_one_decisive_failure_conflicts(name):
    assert graded(**{name: "fail"}) == "conflicting"


def test_a_methods_own_failed_check_conflicts():
    failed = Check("bounds", "fail", 1, "At a bound.")
    fit = replace(with_index([0.0]), checks=(failed,))
    assert grade(METHODS["aspic"], fit, [failed]) == {"evidence": "conflicting", "evidence_note": "At a bound."}
    assert (
        grade(METHODS["cmsy"], Fit({}, fit.years), [replace(failed, check="viable_pairs")])["evidence"] == "conflicting"
    )


def test_a_check_that_is_weak_or_never_ran_has_not_passed():
    assert {graded(**{name: "warn"}) for name in STRENGTH} == {"prior_driven"}
    assert {graded(**{name: None}) for name in STRENGTH + MISFIT} == {"prior_driven"}


def test_an_index_too_short_to_judge_has_not_passed_the_runs_test():
    fit = with_index([1.0, -1.0] * 3)
    others = [Check(name, "pass", 1.0, "") for name in STRENGTH + MISFIT[2:]]
    checks = [*others, *residuals.residual_checks(fit, np.random.default_rng(1))]
    assert grade(METHODS["bsm"], fit, checks)["evidence"] == "prior_driven"


def test_a_method_whose_priors_cannot_be_checked_is_not_data_informed():
    rng = np.random.default_rng(1)
    truth = simulate_stock(0.45, 1e5, np.repeat([0.6, 1.6, 0.4], 10), rng, start=1.0, process_sd=0.0)
    data = observe(truth, rng, index_sd=0.05)
    settings = {"methods": ["aspic"], "aspic.bootstraps": 100, "diagnostics.peels": 3}
    tables, status = examined(data, NO_GRID | settings)
    assert status["evidence"] == "prior_driven"
    not_run = {row["check"] for row in tables["diagnostics"] if math.isnan(row["value"])}
    assert not_run == {"prior_influence", "index_weight", "prior_conflict"}


@pytest.mark.parametrize(("short_lived", "lowest", "highest"), [(False, -0.15, 0.20), (True, -0.22, 0.30)])
@pytest.mark.parametrize("quantity", ["b_bmsy", "f_fmsy"])
def test_the_bands_of_rho_are_those_of_hurtado_ferro(short_lived, lowest, highest, quantity):
    def outcome(rho):
        full, peel = (Fit({}, np.array([2000]), {quantity: np.full((3, 1), 2 * level)}) for level in (1, 1 + rho))
        (check,) = retrospective.rho_checks(full, {2000: peel}, short_lived)
        assert (check.check, check.value) == (f"mohn_rho_{quantity[0]}", pytest.approx(rho))
        return check.outcome

    edges = lowest - 0.005, lowest + 0.005, highest - 0.005, highest + 0.005
    assert list(map(outcome, edges)) == ["fail", "pass", "pass", "fail"]


@pytest.mark.parametrize(("step", "error", "peels", "mase", "outcome"), [
    (1, 0.95, 3, 0.95, "pass"), (1, 1.05, 3, 1.05, "warn"), (1, 1.45, 3, 1.45, "warn"), (1, 1.55, 3, 1.55, "fail"),
    (1, 0.5, 2, math.nan, "warn"), (0.01, 0.05, 3, 0.5, "pass"),
])  # fmt: skip
def test_the_bands_of_the_hindcast(step, error, peels, mase, outcome):
    fit = with_index(step * np.arange(4), step * np.arange(4) - error)
    (check,) = retrospective.hindcast_checks(fit, dict.fromkeys([2002, 2001, 2000][:peels], fit))
    assert (check.value, check.outcome) == (pytest.approx(mase, nan_ok=True), outcome)


@pytest.mark.parametrize(("logs", "outcomes"), [
    ([1, -1] * 4, ["pass", "pass"]), ([1] * 5 + [-1] * 5, ["fail", "pass"]), ([1, -1] * 3 + [1], ["warn", "pass"]),
    ([1.5, -1.5] * 4, ["pass", "fail"]), ([0.5, -0.5] * 4, ["pass", "warn"]), ([1] * 8, ["fail", "pass"]),
])  # fmt: skip
def test_the_bands_of_the_residual_checks(logs, outcomes):
    checks = residuals.residual_checks(with_index(np.add(logs, 2.0), 2.0), np.random.default_rng(1))
    assert [check.outcome for check in checks] == outcomes


@pytest.mark.parametrize(("upper", "outcome"), [(1.95, "pass"), (2.05, "warn"), (4.95, "warn"), (5.05, "fail")])
def test_the_bands_of_the_intervals_width(upper, outcome):
    (check,) = influence.width_check(METHODS["bsm"], Fit({"b_bmsy": Interval(1, 0.5, upper)}, np.array([2000])))
    assert (check.outcome, check.value) == (outcome, pytest.approx(2 * upper))


@pytest.mark.parametrize(("gap", "outcome"), [(3, "pass"), (4, "warn")])
def test_an_index_is_old_after_three_years(gap, outcome):
    (check,) = influence.index_checks(with_index([0, 0] + [np.nan] * gap))
    assert (check.outcome, check.value) == (outcome, gap)


@pytest.mark.parametrize(("lower", "upper", "conflicts"), [(0.2, 0.9, 1), (0.5, 1.1, 0), (1.9, 3, 0), (2.1, 3, 1)])
def test_an_estimate_conflicts_only_when_wholly_outside_its_prior(lower, upper, conflicts):
    estimates = {"r": Interval(1.5, 1, 2), "k": Interval(lower, lower, upper)}
    fit = replace(with_index([0.0]), estimates=estimates, priors=Priors(*[Prior(1, 2, "")] * 5))
    assert [check.outcome for check in influence.index_checks(fit)] == ["pass"] + ["fail"] * conflicts


@pytest.mark.parametrize(("kept", "axis", "outcome"), [
    (15, "r", "pass"), (14, "r", "warn"), (19, "end_window", "warn"), (10, "r", "warn"), (9, "r", "fail"),
])  # fmt: skip
def test_the_bands_of_stability(kept, axis, outcome):
    row = {"headline": True, "scenario": "s", "quantity": "b_bmsy", "axis": axis, "same_status": False}
    ignored = [row | {"headline": False}, row | {"scenario": "base"}, row | {"quantity": "msy"}]
    (check,) = stability([*ignored, *(row | {"same_status": place < kept} for place in range(20))])
    assert (check.outcome, check.value) == (outcome, kept / 20)


def test_stability_passes_when_no_end_window_changes_the_class():
    row = {"headline": True, "scenario": "s", "quantity": "b_bmsy", "axis": "end_window", "same_status": True}
    assert [check.outcome for check in stability([row] * 4)] == ["pass"]


def test_an_interval_too_wide_to_use_is_not_data_informed():
    assert graded(interval_width="fail") == "prior_driven"


def test_a_mere_range_is_no_interval():
    (check,) = influence.width_check(METHODS["regression"], Fit({"b_bmsy": Interval(1, 0.9, 1.1)}, np.array([2000])))
    assert check.outcome == "warn"


def test_the_runs_test_by_hand():
    # Six above and four below: 5.8 runs are expected, with a variance of 48 × 38 / 900. Three are 1.967 SDs too few.
    assert residuals.runs_p(np.array([1, 1, 1, -1, -1, -1, -1, 1, 1, 1])) == pytest.approx(0.0246, abs=1e-4)
    assert [residuals.runs_p(np.full(4, sign)) for sign in (-1, 1)] == [1 / 8, 1 / 8]


def test_the_hindcast_skips_failed_peels_and_years_with_no_index(monkeypatch):
    monkeypatch.setattr(retrospective, "FEWEST_FORECASTS", 2)
    fit = with_index(np.array([0, 1, np.nan, 3, 4]), np.array([0, 1.6, 9, 3.6, 9]))
    (check,) = retrospective.hindcast_checks(fit, {2003: None, 2002: fit, 2001: fit, 2000: fit})
    assert check.value == pytest.approx((0.6 + 0.6) / (2 + 1))


def test_each_index_is_hindcast_by_its_own_forecast():
    first, second = (with_index(np.arange(4), np.arange(4) + error) for error in (0.2, 2))
    ended = replace(with_index([0] + [np.nan] * 3).index_fits[0], name="ended")
    fit = replace(first, index_fits=(ended, *first.index_fits, replace(second.index_fits[0], name="j")))
    checks = retrospective.hindcast_checks(fit, dict.fromkeys([2002, 2001, 2000], fit))
    assert [(check.series, check.outcome) for check in checks] == [("i", "pass"), ("j", "fail")]


def test_the_best_grade_names_the_data_that_it_rests_on():
    for name, fit, word in (("bsm", with_index([0.0]), "index"), ("lbb", Fit({}, np.array([2000])), "samples")):
        passed = [Check(check, "pass", 1.0, "") for check in METHODS[name].required_checks]
        assert word in grade(METHODS[name], fit, passed)["evidence_note"]
