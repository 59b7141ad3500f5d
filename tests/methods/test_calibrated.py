import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.production import make_case
from support.ram import assessed_stocks, cross_validate, examples, interval_scores, learn_from, skill

from donghai.methods.catch.calibrated import calibrated
from donghai.methods.catch.calibrated.learned import CALIBRATION
from donghai.methods.catch.calibrated.ridge import features, learn

NOISE = np.random.default_rng(1).lognormal(0, 0.2, 40)
CATCH = np.interp(np.arange(40), [0, 20, 39], [10, 100, 60]) * NOISE


def status(catch, **settings):
    return make_case(catch, **settings).fit(calibrated).estimates["b_bmsy"]


@pytest.fixture(scope="module")
def stocks(shared):
    return assessed_stocks(shared)


def test_skill_on_species_not_learned_from(stocks):
    truth = np.array([stock.b_bmsy[-1] for stock in stocks])
    ours, constant = (skill(intervals, truth) for intervals in cross_validate(stocks))
    assert 0.90 <= ours["coverage"] <= 0.98
    assert ours["score"] < constant["score"]
    assert ours["error"] < 0.5


def test_the_shipped_coefficients_are_those_that_the_data_give(stocks):
    afresh = learn_from(examples(stocks))
    for stock in stocks:
        found = make_case(stock.tonnes, priors={"resilience": stock.resilience}).fit(calibrated)
        assert found.estimates["b_bmsy"] == pytest.approx(
            afresh.predict(features(stock.tonnes, stock.resilience)), rel=0.002
        )
        assert len(found.issues) == 1


def test_learning_finds_a_known_slope_and_spread():
    rng = np.random.default_rng(1)
    x = rng.normal(0, [2, 1], (5000, 2))
    b_bmsy = rng.lognormal(0.3 * x[:, 0], 0.5)
    found = learn([{"signal": a, "noise": b} for a, b in x], b_bmsy, rng.integers(50, size=5000))
    assert np.log(found.predict({"signal": 1, "noise": 1})) == pytest.approx([0.3, 0.3 - 0.98, 0.3 + 0.98], abs=0.05)


def test_the_interval_score_is_width_plus_forty_times_the_miss():
    assert interval_scores(np.exp([[0, -1, 1]] * 3), np.exp([0, 1.5, -2])) == pytest.approx([2, 22, 42])


@given(
    st.lists(st.just(0.0) | st.floats(1e-3, 1e6), min_size=8, max_size=150).filter(any), st.sampled_from([1e-3, 1e3])
)
def test_any_catch_has_one_status_in_any_unit(catch, unit):
    found = status(catch)
    assert 0 < found.lower < found.estimate < found.upper < np.inf
    assert status(np.multiply(catch, unit)) == pytest.approx(found)


def test_windows_and_calendar_years_do_not_matter():
    assert status(CATCH, first_year=1950, priors={"start": (0.1, 0.2), "end": (0.01, 0.1)}) == status(CATCH)


def test_a_collapse_of_catch_lowers_the_status():
    assert status(CATCH * np.r_[np.ones(25), np.geomspace(1, 0.02, 15)]).estimate < 0.7 * status(CATCH).estimate


def test_an_unknown_resilience_lies_between_the_known():
    low, medium = (status(CATCH, priors={"resilience": name}) for name in ("Low", "Medium"))
    assert low < status(CATCH) < medium
    assert not CALIBRATION.beyond(features(CATCH, None))


def test_warnings():
    (always,) = make_case(CATCH).fit(calibrated).issues
    assert "better managed" in always.message
    assert "beyond any" in make_case(CATCH[:10]).fit(calibrated).issues[1].message
