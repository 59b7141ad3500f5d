"""Every setting of a model of ages changes its result. A new one fails here until it is listed."""

from ast import literal_eval
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support.catch_at_age_truths import separable

from donghai.core.errors import CannotFit
from donghai.methods.registry import METHODS

PENALTY, SHARED, SURVEYED = (0.7, 0.4), (0, 1, 2, 3, 3, 3, 3), (0, 1, 1, 1, 1, 1, -1)
CURVE = {"form": "logistic", "start": (2, 1)}
BLOCKS = {"selectivity": [CURVE], "blocks": {"catch": {2000: 0}}}
RECRUITS = {"start_steepness": 0.7, "start_scale": 4e4, "scale_penalty": PENALTY}
NUMBERS = {"start_numbers": (1e4,) * 7, "first_numbers_penalty": PENALTY, "first_numbers_near": "start"}
FIRST_F = {"start_f": {"catch": 0.3}, "first_f_penalty": {"catch": PENALTY}}
FIRST_Q = {"start_q": {"spring": 1e-3}, "q_penalty": {"spring": PENALTY}}
# By setting: its new value, and the other settings without which it has nothing to act on.
CHANGES = {
    "sam": {
        "recruitment": ("constant", {}),
        "recruitment_breaks": (2015, {"recruitment": "constant"}),
        "f_correlation": ("independent", {}),
        "f_keys": (SHARED, {}),
        "f_sd_keys": ((0, 1, 1, 1, 1, 1, 1), {}),
        "n_sd_keys": ((0,) * 7, {}),
        "q_keys": ({"spring": SURVEYED}, {}),
        "power_keys": ({"autumn": (0, *[-1] * 6)}, {}),
        "sd_keys": ({"catch": (0, 1, 1, 1, 1, 1, 1)}, {}),
        "correlation_keys": ({"catch": (0,) * 6}, {}),
        "catch_scaling": ({2015: (0,) * 7}, {}),
        "two_se_limits": (True, {}),
    },
    "scaa": {
        "form": ("logistic", {}),
        "block_years": (2015, {}),
        "catch_cv": (0.3, {}),
        "selectivity": ([CURVE | {"fixed": (True, True)}], BLOCKS),
        "blocks": ({"catch": {2000: 1}}, BLOCKS | {"selectivity": [CURVE, CURVE | {"fixed": (True, True)}]}),
        "survey_selectivity": ({"spring": CURVE}, {}),
        "survey_like": ({"autumn": "catch"}, {}),
        "fixed": (("q_steps", "steepness", "f_steps"), {}),
        "recruit_cv": (0.3, {}),
        "recruit_weight": (3, {}),
        "catch_weights": ({"catch": 0.2}, {}),
        "discard_weights": ({"catch": 0.2}, {"discard_weights": {"catch": 1}}),
        "survey_weights": ({"spring": 3}, {}),
        "first_f_penalty": ({"catch": (3, 0.1)}, FIRST_F),
        "f_steps_penalty": ({"catch": PENALTY}, {}),
        "q_penalty": ({"spring": (3, 0.1)}, FIRST_Q),
        "q_steps_penalty": ({"spring": (1, 0.05)}, {"fixed": "steepness", "q_steps_penalty": {"spring": PENALTY}}),
        "first_numbers_penalty": ((3, 0.1), NUMBERS),
        "first_numbers_near": ("equilibrium", NUMBERS),
        "steepness_penalty": (PENALTY, RECRUITS | {"fixed": "q_steps"}),
        "scale_penalty": ((3, 0.1), RECRUITS),
        "scale": ("ssb0", RECRUITS),
        "start_scale": (1e4, RECRUITS),
        "start_numbers": ((5e3,) * 7, NUMBERS),
        "start_f": ({"catch": 0.1}, FIRST_F),
        "start_q": ({"spring": 1e-2}, FIRST_Q),
        "start_steepness": (0.7, {}),
        "ignore_starts": (True, BLOCKS | {"selectivity": [CURVE | {"start": (1.3, 0.6)}]}),
        "highest_f": (0.3, {}),
        "constants": (True, {}),
        "expected_recruits_term": (False, {"constants": True}),
    },
    "vpa": {
        "equation": ("exact", {}),
        "terminal_f": ("scaled", {}),
        "recent_years": (1, {"terminal_f": "scaled"}),
        "selectivity_over": ("oldest", {"terminal_f": "scaled"}),
        "weighting": ("likelihood", {}),
        "shared_sd": ([["spring", "autumn"]], {"weighting": "likelihood"}),
        "power": ("autumn", {}),
        "ridge": (0.5, {}),
        "survey_mortality": ("natural", {}),
        "recruits": ({2020: 1e5}, {}),
        "catch_cv": (0.3, {}),
    },
}


@cache
def result(method, options):
    """As text, since NaN differs from itself."""
    stock = separable(1, years=12, stated=False)
    if "discard" in options:
        (fishery,) = stock.ages.fisheries
        dead = replace(fishery, numbers=0.2 * fishery.numbers * np.linspace(0.5, 1.5, 12)[:, None])
        stock = replace(stock, ages=replace(stock.ages, discards=(dead,)))
    try:
        return str(stock.fit(METHODS[method].module, at_age={"draws": 50}, **{method: literal_eval(options)}).estimates)
    except CannotFit as reason:
        pytest.fail(f"{options}: {reason}")


@pytest.mark.parametrize("method", CHANGES)
def test_no_setting_is_left_out(method):
    assert set(CHANGES[method]) == set(METHODS[method].settings.model_fields)


@pytest.mark.parametrize(("method", "name"), [(method, name) for method in CHANGES for name in CHANGES[method]])
def test_every_setting_has_an_effect(method, name):
    value, others = CHANGES[method][name]
    assert result(method, repr(others | {name: value})) != result(method, repr(others))


@pytest.mark.parametrize(
    ("method", "options", "idle"),
    [
        ("sam", {"sd_keys": {"sprng": [0]}, "recruitment_breaks": 2015}, ["sd_keys.sprng", "recruitment_breaks"]),
        (
            "scaa",
            {"survey_weights": {"sprng": 3, "autumn": 2}, "start_f": {"spring": 1, "catch": 1}},
            ["start_f.spring", "survey_weights.sprng"],
        ),
        ("vpa", {"power": "sprng", "shared_sd": [["spring", "fall"]]}, ["power.sprng", "shared_sd.fall"]),
    ],
)
def test_a_setting_for_a_fleet_that_does_not_exist_brings_a_warning(method, options, idle):
    fit = separable(1, years=12).fit(METHODS[method].module, at_age={"draws": 50}, **{method: options})
    named = [issue.message.split("`")[1] for issue in fit.issues if "no effect" in issue.message]
    assert named == [f"{method}.{name}" for name in idle]
