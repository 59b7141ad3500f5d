"""A scenario changes one thing."""

from dataclasses import replace

import numpy as np
import pytest
from support.stocks import CATCH_ONLY, DATA, fitting, with_last_catch

from donghai.assess.scenarios import OPEN_WINDOW, scenarios
from donghai.assess.sensitivity import refit
from donghai.assess.series import within

DEFAULTS = {"priors.start": None, "priors.end": None, "bsm.draws": 200, "cmsy.pairs": 5000}


def differing(one, other):
    return {name for name in vars(one) if getattr(one, name) != getattr(other, name)}


@pytest.mark.parametrize("method", ["cmsy", "bsm", "pella"])
@pytest.mark.parametrize("end", [None, (0.1, 0.5)])
def test_opening_the_terminal_depletion_moves_no_other_prior(method, end):
    base = fitting(DATA, DEFAULTS | {"priors.end": end, "pella.draws": 200})
    opened = refit(base, {"priors.end": OPEN_WINDOW}).fit(method).priors
    assert differing(opened, base.fit(method).priors) == {"end"}


def test_each_scenario_of_the_default_grid_moves_only_the_priors_that_it_must():
    base = fitting(replace(CATCH_ONLY, indices=DATA.indices), DEFAULTS | {"methods": ["cmsy"]})
    # The default k and q are stated in terms of r and the catch, so they follow those.
    allowed = {"resilience": {"r", "k", "q"}, "first_year": {"start", "mid", "k", "q"}, "effort_creep": {"q"}}
    allowed |= {axis: {"k", "q"} for axis in ("catch_factor", "catch_trend")}
    allowed |= {f"{name}_window": {name} for name in ("start", "mid", "end")}
    grid = scenarios(base, base.settings, "cmsy")
    assert allowed.keys() - {one.axis for one in grid} == {"effort_creep"}
    for one in grid:
        moved = differing(refit(base, one.changes).data.priors, base.data.priors)
        assert moved <= allowed.get(one.axis, set()), one.name
        assert moved or one.axis not in allowed, one.name
    k = base.data.priors.k
    assert [one.priors["k"].upper / k.upper for one in grid if one.axis == "k_range"] == pytest.approx([0.75, 1.33])


def test_a_prior_that_the_rules_for_others_read_still_moves_alone():
    base = fitting(CATCH_ONLY, DEFAULTS)
    assert differing(refit(base, {"priors.start": (0.1, 0.3)}).data.priors, base.data.priors) == {"start"}
    assert differing(refit(base, {"priors.r": (0.05, 0.1)}).data.priors, base.data.priors) == {"r"}


def test_a_window_crossed_with_another_axis_still_leaves_k_and_q():
    base = fitting(DATA, DEFAULTS)
    crossed = refit(base, {"priors.end": (0.6, 0.9), "cmsy.catch_cv": 0.1})
    assert differing(crossed.data.priors, base.data.priors) == {"end"}


@pytest.mark.parametrize(("factor", "suspect"), [(0, True), (0.3, True), (0.7, False), (1.6, False), (3, True)])
def test_a_suspect_last_catch_is_refitted_at_the_mean_of_the_three_before(factor, suspect):
    usual = fitting(with_last_catch(DATA, factor), {"series.catch_factor": 2}).with_usual_catch
    assert bool(usual) == suspect
    if suspect:
        assert usual.data.catch.tonnes[-1] == pytest.approx(2 * DATA.catch.tonnes[-4:-1].mean())
        assert usual.with_usual_catch is None


@pytest.mark.parametrize("method", ["cmsy", "bsm", "catch_msy", "dbsra", "sss"])
def test_a_window_holds_in_its_own_year_and_leaves_later_years_free(method):
    life = {"m": 0.2, "age_maturity": 3, "linf_cm": 60, "growth_k": 0.2}
    settings = {"priors.end": (0.5, 0.6), "priors.end_year": 2004, "life": life, "bsm.draws": 200}
    rested = replace(DATA.catch, tonnes=DATA.catch.tonnes * np.where(DATA.catch.years > 2004, 0.1, 1))
    fit = fitting(replace(DATA, catch=rested, indices=(within(DATA.indices[0], 1990, 1995),)), settings).fit(method)
    b_k = fit.trajectories["ssb_ssb0" if method == "sss" else "b_k"][0]
    assert (0.4 if method == "bsm" else 0.5) < b_k[fit.years == 2004] < 0.6 < b_k[-1]  # BSM's bounds are soft
    if fit.priors:
        assert np.median(fit.terminal_depletion) == pytest.approx(b_k[fit.years == 2004][0])


@pytest.mark.parametrize(("year", "given"), [(2019, True), (1990, False)])
def test_a_window_for_a_year_outside_the_series_is_not_moved_silently(year, given):
    base = fitting(CATCH_ONLY, {"priors.end_year": year})
    assert (base.data.priors.end.year, base.data.priors.end.given) == (2014, given)
    assert [issue for issue in base.log.issues if f"describes {year}" in issue.message]
