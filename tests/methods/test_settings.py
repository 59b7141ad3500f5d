"""Every setting of a method changes its result, or is refused. A new one fails here until it is listed."""

from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError
from support.length_truths import Truth, lbb_truth, lbra_truth, lbspr_truth, lime_truth
from support.lengths import changed

from donghai.core.stock import Catch, Index, StockData
from donghai.methods.fit_settings import FitSettings, MethodName
from donghai.methods.registry import METHODS
from donghai.populations.simulation.truth import simulate_stock

# These have their settings tested beside their other tests.
ELSEWHERE = {"cmsy", "bsm", "pella", "catch_msy", "dcac", "dbsra", "sss"}
ELSEWHERE |= {"elefan", "catch_curve", "lca", "delay_difference"}
ELSEWHERE |= {"integrated", "length_structured", "sam", "scaa", "vpa", "calibrated"}
GROWTH = {"linf_error": 0.1, "m_k_error": 0.4, "length_cv": 0.15}
CHANGES = {
    "aspic": {"model": "fox", "shape": 3, "start": 0.8, "bootstraps": 150},
    "regression": {"models": "fox", "standard": "second", "min_r2": 0.999},
    "lbspr": GROWTH | {"m_k": 2, "fecundity_b": 4, "smooth": True, "as_package": True},
    "lbb": {"years": 2020, "use_life": False, "m_k": 2.2, "lc_cm": 17, "cut_cm": 18, "start_cm": 33}
    | {"selectivity": "gaussian", "merge_years": True, "pile_up": False, "model_error": 0.1},
    "lime": GROWTH
    | {"steepness": 0.7, "f_sd": 0.3, "use_catch": True, "use_indices": True, "catch_sd": 0.05, "index_sd": 0.05},
    "lbra": {"linf_error": 0.1, "lc_cm": 26, "oldest_cm": 45, "steps_per_year": 1, "spr_limit": 0.3, "draws": 300},
}
NEEDS = {"shape": {"model": "pella"}, "catch_sd": {"use_catch": True}, "index_sd": {"use_indices": True}}


def with_indices(rng):
    truth = simulate_stock(0.5, 1e4, np.interp(np.arange(36), [0, 14, 22, 35], [0.2, 1.9, 0.4, 1.2]), rng)
    years, unknown = truth.years, np.full(36, np.nan)
    indices = tuple(
        Index(name, years, q * truth.b_k * rng.lognormal(0, 0.03, 36), unknown)
        for name, q in (("first", 1), ("second", 3))
    )
    data = StockData(Catch(years, truth.catch_t, ("reported",) * 36), indices)
    return Truth(data, FitSettings(aspic={"bootstraps": 100}), {})


def of_two_years(truth, rng):
    first, second = truth(1, rng), truth(1.3, rng)
    counts = np.vstack([first.data.lengths.counts, second.data.lengths.counts])
    return replace(first, data=StockData(lengths=replace(first.data.lengths, years=np.r_[2020, 2021], counts=counts)))


def with_everything(rng):
    stock = lime_truth(1, rng, years=4, linf_error=0, m_k_error=0)
    index = Index("survey", np.array([2011, 2012, 2014]), np.array([3.0, 2, 1]), np.full(3, np.nan))
    return replace(stock, data=replace(stock.data, indices=(index,)))


STOCKS = {
    "aspic": with_indices,
    "regression": with_indices,
    "lbspr": lambda rng: of_two_years(lbspr_truth, rng),
    "lbb": lambda rng: of_two_years(lbb_truth, rng),
    "lime": with_everything,
    "lbra": lambda rng: lbra_truth(1, rng),
}


@cache
def result(method, **options):
    """As text, since NaN differs from itself."""
    stock = STOCKS[method](np.random.default_rng(1))
    stock = replace(stock, settings=changed(stock.settings, **{method: options}))
    return str(stock.fit(METHODS[method].module).estimates)


def test_no_method_or_setting_is_left_out():
    sections = {
        name: set(values) for name, values in FitSettings().model_dump().items() if name in get_args(MethodName)
    }
    assert {name: set(changes) for name, changes in CHANGES.items()} == {
        name: fields for name, fields in sections.items() if name not in ELSEWHERE
    }


@pytest.mark.parametrize("method", CHANGES)
def test_a_fit_repeats(method):
    assert result(method) == result.__wrapped__(method)


@pytest.mark.parametrize(("method", "name"), [(method, name) for method in CHANGES for name in CHANGES[method]])
def test_every_setting_has_an_effect(method, name):
    needed = NEEDS.get(name, {})
    assert result(method, **needed, **{name: CHANGES[method][name]}) != result(method, **needed)


@pytest.mark.parametrize("name", ["catch_sd", "index_sd"])
def test_the_error_of_data_that_lime_does_not_fit_is_refused(name):
    with pytest.raises(ValidationError, match="no effect without"):
        FitSettings(lime={name: 0.1})
