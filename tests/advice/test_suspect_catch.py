"""A suspect last catch, or a method that did not run, must never make the advice more hopeful."""

from functools import cache

import numpy as np
import pytest
from support.ages import simulate
from support.stocks import CATCH_ONLY, DATA, NO_GRID, UNCAPPED, fitting, with_fits, with_last_catch

from donghai.advice.catch_advice import advice_tables, advise
from donghai.advice.evaluation.recommendation import evaluate
from donghai.advice.examination import examine
from donghai.advice.standing import Standing, standing_of
from donghai.assess.base_case import choose_base_case
from donghai.core.fit import Fit, Interval
from donghai.core.settings.overrides import changed

USUAL = DATA.catch.tonnes[-4:-1].mean() / DATA.catch.tonnes[-1]
METHODS = ("cmsy", "bsm")
STANDINGS = [Standing(evidence, low) for evidence in ("prior_driven", "data_informed") for low in (False, True)]


@cache
def fitted(method, factor):
    base = fitting(with_last_catch(DATA if method == "bsm" else CATCH_ONLY, factor), {"bsm.draws": 200})
    base.fit(method)
    return base


@cache
def tables(method, factor):
    return advice_tables(base := fitted(method, factor), method, base.settings, [], STANDINGS[0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("standing", STANDINGS, ids=str)
@pytest.mark.parametrize("changes", [{}, UNCAPPED, {"advice.procedure": "constant_catch"}], ids=str)
def test_it_does_not_raise_the_advice_and_no_catch_gives_no_more_than_a_low_one(method, standing, changes):
    settings = changed(fitted(method, USUAL).settings, changes)
    none, low, usual, high = (advise(fitted(method, x), method, settings, standing) for x in (0, 0.3, USUAL, 3))
    assert none.catch_t <= low.catch_t * (1 + 1e-9)
    for advice in (none, low, high):
        assert np.all(np.divide((advice.catch_t, advice.uncapped[0]), 1 + 1e-9) <= (usual.catch_t, usual.uncapped[0]))
        assert "suspect" in advice.note
    assert "suspect" not in usual.note


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [0, 0.3])
def test_a_low_one_does_not_brighten_the_projections(method, factor):
    low, usual = tables(method, factor), tables(method, USUAL)
    for ours, theirs in zip(low["projections"], usual["projections"], strict=True):
        assert ours["level"] == pytest.approx(theirs["level"])
        assert all(ours[name] <= theirs[name] + 1e-9 for name in ("b_bmsy", "p_biomass", "p_fishing", "p_green"))
    for ours, theirs in zip(low["rebuilding"], usual["rebuilding"], strict=True):
        assert ours.get("year", np.inf) >= theirs.get("year", np.inf)


def test_the_notes_say_which_way_it_errs():
    base = fitted("cmsy", 0.3)
    ours, usual = (one.fit("cmsy").estimates["f_fmsy"].estimate for one in (base, base.with_usual_catch))
    assert usual > 2 * ours
    assert f"F/Fmsy {ours:.2f} → {usual:.2f}" in choose_base_case(base).note
    assert "would raise the advice" in advise(base, "cmsy", changed(base.settings, UNCAPPED), STANDINGS[0]).note
    assert "only because the last catch was" in tables("cmsy", 0)["advice"][0]["note"]


def test_the_evaluation_warns_of_it_and_gives_the_advice_that_a_run_would():
    base, few = fitted("cmsy", 3), {"replicates": 10, "years": 6, "procedures": [], "rivals": []}
    done = evaluate(base, changed(base.settings, {"strategies": few}), "data_informed")
    (kept,) = (row for row in done["procedures"] if row["procedure"] == "current_catch")
    assert kept["advice_t"] == pytest.approx(USUAL * DATA.catch.tonnes[-1])
    assert "suspect" in done["recommendations"][0]["note"]


def test_a_failed_refit_is_reported_and_a_spike_still_does_not_raise_the_advice():
    base = fitting(with_last_catch(CATCH_ONLY, 3), NO_GRID | {"advice.max_decrease": 0})
    base.with_usual_catch.left_out["cmsy"] = "It broke."
    done, _ = examine(base, base.settings)
    assert [row["severity"] for row in done["issues"] if "It broke." in row["message"]] == ["warning"]
    assert done["advice"][0]["catch_t"] == pytest.approx(USUAL * DATA.catch.tonnes[-1])


def test_a_depleted_stock_is_known_even_if_the_calibrated_status_was_not_asked_for():
    sure = {"calibrated.window_reliability": 1, "methods": ["cmsy"]}
    for end, depleted in (((0.01, 0.1), True), ((0.6, 0.9), False)):
        assert standing_of(fitting(CATCH_ONLY, sure | {"priors.end": end}), "").very_likely_depleted is depleted


def test_a_spike_does_not_hide_a_depleted_stock():
    base = with_fits(with_last_catch(DATA, 3), calibrated=Fit({"p_overfished": Interval(0.5)}, DATA.catch.years))
    base.with_usual_catch.fits["calibrated"] = Fit({"p_overfished": Interval(0.95)}, DATA.catch.years)
    assert standing_of(base, "").very_likely_depleted


def test_with_no_calibrated_status_the_note_says_why_the_cut_is_capped():
    standing, base = standing_of(with_fits(DATA, calibrated=None), "prior_driven"), fitted("cmsy", USUAL)
    advice = advise(base, "cmsy", changed(base.settings, {"advice.f_target": 0.1}), standing)
    assert "cut is capped" in advice.note and "no calibrated status" in advice.note


@pytest.mark.parametrize(("last_f", "depleted"), [(1.2, True), (0.02, False)])
def test_a_full_assessment_judges_its_own_depletion(last_f, depleted):
    base = simulate(last_f=last_f, years=50, noise=0.3).fitting()
    base.fits["calibrated"] = Fit({"p_overfished": Interval(float(not depleted))}, DATA.catch.years)
    assert standing_of(base, "").very_likely_depleted is depleted
