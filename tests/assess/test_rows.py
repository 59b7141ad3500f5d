"""A made-up fit reaches the result tables unchanged."""

from dataclasses import replace

import numpy as np
import pytest
from support.stocks import DATA, made_up_fit, with_fits

from donghai.assess.probabilities import class_probabilities, from_interval
from donghai.assess.rows import tabulate
from donghai.core.fit import Fit, Interval

FIT = made_up_fit([0.05, 0.2, 0.3, 0.45, 0.7])  # one draw in each class of status


def picked(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_the_status_is_that_of_the_base_case_in_its_last_year():
    tables = tabulate(with_fits(DATA, bsm=FIT, cmsy=made_up_fit([0.9], index=False), pella=None), {})
    (status,) = tables["status"]
    assert picked([status], "method", "year", "status", "p_overfished") == [("bsm", 2014, "overfished", 0.8)]
    assert [status[name] for name in ("b_bmsy", "b_lower", "b_upper", "f_fmsy")] == pytest.approx(
        [0.6, 0.13, 1.35, 1.5]
    )
    assert "evidence" not in status
    methods = {row["method"]: (row["ran"], row["headline"], row["note"]) for row in tables["methods"]}
    assert [methods[name] for name in ("bsm", "cmsy", "pella", "aspic")] == [
        (True, True, ""),
        (True, False, ""),
        (False, False, "No pella."),
        (False, False, "It was not asked for."),
    ]


def test_each_class_has_its_share_of_the_draws():
    shares = class_probabilities(FIT)
    assert list(shares[2014].values()) == pytest.approx([0.2] * 5)
    assert list(shares[2013].values()) == pytest.approx([0.2, 0.6, 0.2, 0, 0])


def test_an_interval_stands_for_a_lognormal_on_either_side():
    scores = 1.959964 * np.array([-1, -0.25, 0, 0.5, 1])
    assert from_interval(np.array(2), np.array(0.125), np.array(18), scores) == pytest.approx([0.125, 1, 2, 6, 18])
    shares = class_probabilities(Fit({"b_bmsy": Interval(1, 0.5, 3)}, np.array([2019, 2020])))
    assert list(shares) == [2020]
    assert (shares[2020]["healthy"], shares[2020]["grossly_overfished"]) == pytest.approx((0.5, 0.025))


@pytest.mark.parametrize("limits", [(), (0.7, 0.7)])
def test_an_estimate_with_no_interval_is_not_called_certain(limits):
    assert class_probabilities(Fit({"b_bmsy": Interval(0.7, *limits)}, np.array([2020]))) == {}


def test_years_with_no_estimate_do_not_date_the_status():
    fit = replace(FIT, draws=None, trajectories={"b_bmsy": np.array([[0.6, np.nan], [0.3, np.nan], [0.9, np.nan]])})
    tables = tabulate(with_fits(DATA, bsm=fit), {})
    assert [row["year"] for name in ("status", "trajectories") for row in tables[name]] == [2013, 2013]


def test_the_tables_of_a_fit_hold_its_own_numbers():
    tables = tabulate(with_fits(DATA, bsm=FIT), {})
    assert picked(tables["trajectories"], "year", "estimate") == [(2013, 0.3), (2014, 0.6)]
    assert picked(tables["index_fits"], "year", "observed", "expected", "residual") == [(2014, 6, 3, np.log(2))]
    assert picked(tables["draws"], "b_bmsy", "msy") == [(b_bmsy, 100) for b_bmsy in (0.1, 0.4, 0.6, 0.9, 1.4)]
    assert picked(tables["priors"], "quantity", "lower", "upper")[-1] == ("end", 0.2, 0.6)
    assert ("k", 1000, "t") in picked(tables["estimates"], "quantity", "estimate", "unit")


def test_a_given_prior_is_credited_to_where_it_was_set():
    fit = replace(FIT, priors=replace(FIT.priors, end=replace(FIT.priors.end, given=True)))
    rows = tabulate(with_fits(DATA, bsm=fit), {"priors.end": "the sheet", "priors.r": "elsewhere"})["priors"]
    assert {row["quantity"]: row["origin"] for row in rows if row["origin"]} == {"end": "the sheet"}


def test_a_stock_with_no_fit_is_not_assessed_and_says_why():
    tables = tabulate(with_fits(DATA, bsm=None, cmsy=None), {})
    assert picked(tables["status"], "status", "note") == [("not_assessed", "No cmsy.")]
    assert ("error", "No cmsy.") in picked(tables["issues"], "severity", "message")


def test_the_draws_are_of_the_last_year():
    longer = replace(FIT.draws, b_bmsy=np.tile([0.1, 0.2, 0.3], (5, 1)))
    fit = replace(FIT, years=np.arange(2012, 2015), draws=longer, trajectories={}, index_fits=())
    assert {row["b_bmsy"] for row in tabulate(with_fits(DATA, bsm=fit), {})["draws"]} == {0.3}
