"""The closed loop against a published evaluation, and against the faults that users of other tools have met."""

from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from support import published_loop as published

from donghai.advice.caps import Strategy
from donghai.advice.evaluation.closed_loop import Future, OperatingModel
from donghai.advice.evaluation.measures import mean_and_se, measures
from donghai.advice.procedure import Procedure, Records
from donghai.advice.rules.catch_rules import CurrentCatch
from donghai.advice.rules.effort_rules import CurrentEffort, TrueF
from donghai.advice.rules.python_function import PythonFunction
from donghai.populations import life
from donghai.populations.age_structured import Schedule, at_msy
from donghai.populations.production import Production

SCHEDULE = Schedule.monthly(life.Biology(30, 0.38, 0, 15, 17), 0.43, 14, np.full(12, 1 / 12), 3)
SAME = np.ones(3)
STOCKS = {
    "production": Production(0.4 * SAME, 1000 * SAME, np.array([0.1, 0.5, 0.9])),
    "ages": at_msy(SCHEDULE, 0.4 * SAME)[0].scaled(10.0).as_if_fished_at(SAME, np.array([0.2, 1, 2])),
}


def exact(kind="production", years=12, **changes):
    """With no errors. The past is 2001 to 2005, with a catch of 50."""
    past, ones = Records(np.arange(2001, 2006), np.full(5, 50.0), np.ones(5), np.ones(5)), np.ones((years, 3))
    return replace(OperatingModel(STOCKS[kind], past, SAME, 3 * SAME, 0 * ones, *[ones] * 5), **changes)


@dataclass(frozen=True)
class Scripted(Procedure):
    """Gives these limits in turn, and keeps what it was shown."""

    script: tuple = (40,) * 20
    shown: list = field(default_factory=list)
    description = ""

    def advise(self, records):
        self.shown.append(records)
        return SAME * self.script[len(self.shown) - 1]


def run(model, procedure, decisions=range(300), lag=1):
    return Future(model, Strategy(procedure), decisions, lag).run()


def test_the_100_published_cases(shared):
    pairs, growth, rule = published.compared(shared)
    gaps = {name: values[:, 0] - values[:, 1] for name, values in pairs.items()}
    risk = gaps.pop("risk_Blim")
    assert len(risk) == 100
    assert np.abs(risk).max() <= published.TOLERANCES["risk_Blim"]
    assert abs(risk.mean()) <= published.MEAN_RISK_GAP
    assert [name for name in gaps if np.median(np.abs(gaps[name])) > published.TOLERANCES[name]] == []
    groups = [(rule == name) & ((growth < 0.32) == slow) for slow in (True, False) for name in ("2over3", "rfb")]
    medians = [np.median(pairs["risk_Blim"][group, 0]) for group in groups]
    assert medians == pytest.approx([0.33, 0.22, 0.61, 0.55], abs=0.04)


def test_the_published_stocks_give_their_msy_at_their_fmsy(shared):
    for case in published.cases(shared):
        stock = published.unfished(replace(case, replicates=1), 0.0).as_if_fished_at(np.ones(1))
        later, outturn = stock.fished(np.full(1, published.RECRUITMENT_SD / 2), 1.0)
        assert (*outturn.catch_t, *later.biomass) == pytest.approx((*stock.msy, *stock.bmsy), rel=1e-5)


def test_a_plain_numpy_loop_gives_the_same_futures(shared):
    chosen = [replace(case, replicates=40) for case in published.cases(shared) if case.stock["name"] == "pol"]
    assert len(chosen) == 4
    for case in chosen:
        np.testing.assert_allclose(published.our_loop(case), published.numpy_loop(case), rtol=1e-3, atol=1e-6)


@pytest.mark.parametrize("lag", [1, 3])
def test_a_rule_cannot_see_later_years(lag):
    """DLMtool 47 and MSEtool 19."""
    future = run(exact(), rule := Scripted(), [2, 6], lag)
    assert [records.years[-1] for records in rule.shown] == [2008 - lag, 2012 - lag]
    np.testing.assert_allclose(rule.shown[1].catch[:, 5:], future.catch_t[: 7 - lag].T)
    np.testing.assert_allclose(rule.shown[1].index[:, 5:], 500 * future.b_bmsy[: 7 - lag].T)


def test_advice_holds_until_the_next_listed_decision_and_todays_effort_until_the_first():
    """Rceattle 121."""
    future = run(exact(years=7), Scripted(script=(10, 20, 30)), [1, 2, 5])
    assert future.catch_t[:, 1] == pytest.approx([100, 10, 20, 20, 20, 30, 30])


def test_with_no_number_the_last_advice_stays_and_is_counted():
    """DLMtool 71."""
    future = run(exact(years=5), Scripted(script=(np.nan, 20, np.inf, -1, 30)))
    assert future.catch_t[:, 1] == pytest.approx([50, 20, 20, 20, 30])
    assert measures(future, 0.5, 50)["no_advice"] == pytest.approx(0.6)


@pytest.mark.parametrize("kind", STOCKS)
def test_true_fmsy_with_no_noise_ends_at_bmsy(kind):
    """DLMtool 81."""
    future = run(exact(kind, 200), TrueF())
    assert future.b_bmsy[-1] == pytest.approx(1, abs=1e-6)
    assert future.catch_t[-1] == pytest.approx(STOCKS[kind].msy, rel=1e-6)


@pytest.mark.parametrize("kind", STOCKS)
def test_a_replicate_does_not_depend_on_the_others(kind):
    """DLMtool 334: even a rule that averages all that it is given."""
    rule = PythonFunction(function=lambda seen: 0.5 * seen.catch.mean() * (1 + np.tanh(np.log(seen.index).mean())))
    overrun = np.ones((12, 3)) * [1, 5, 0.1]
    usual, changed = run(exact(kind), rule), run(exact(kind, overrun=overrun), rule)
    assert (usual.catch_t == changed.catch_t).all(axis=0).tolist() == [True, False, False]


def test_recorded_and_unrecorded_catch_are_taken_with_one_z():
    """MSEtool 109: to solve for each alone gives too low an F, and too little catch."""
    limit, twice = CurrentCatch(STOCKS["ages"].msy[0] / 100), np.full((1, 3), 2.0)
    alone, both = run(exact("ages", 1), limit), run(exact("ages", 1, overrun=twice), limit)
    assert both.catch_t[0, 1:] == pytest.approx(2 * alone.catch_t[0, 1:], rel=1e-6)
    assert (both.f_fmsy[0, 1:] > 2.05 * alone.f_fmsy[0, 1:]).all()


@pytest.mark.parametrize("is_cpue", [True, False])
def test_a_closed_fishery_gives_no_cpue_and_no_lengths(is_cpue):
    """SSMSE 77."""
    run(exact("ages", 3, index_is_cpue=is_cpue), rule := Scripted(script=(0, 5, 5)))
    assert np.isnan(rule.shown[2].mean_length[0, -2:]).tolist() == [True, False]
    assert np.isnan(rule.shown[2].index[0, -2:]).tolist() == [is_cpue, False]


def test_each_error_acts_where_it_should():
    times = {name: np.full((2, 3), value) for name, value in (("overrun", 1.5), ("recording", 0.5), ("index_error", 3))}
    future = run(exact(years=2, index_power=0.5, **times), rule := Scripted())
    seen = rule.shown[1]
    assert (future.catch_t[0, 1], seen.catch[1, -1], seen.index[1, -1]) == pytest.approx((60, 30, 3 * 500**0.5))
    assert future.f_fmsy[0, 0] == pytest.approx(3)  # 60 of 100 t is all that the fleet can take
    creeping = run(exact(years=1, f_today=2 * SAME, catchability=1.1 * SAME[None]), CurrentEffort(0.5))
    assert creeping.f_fmsy == pytest.approx(1.1)


def test_the_measures_by_hand():
    future = run(exact(years=6), TrueF())
    future.b_bmsy[:, 0], future.f_fmsy[:, 0] = [0.1, 0.6, 0.4, 0.6, 0.6, 0.6, 0.3], [2, 2, 1, 1, 0, 0]
    future.catch_t[:, 0] = [10, 20, 0, 30, 40, 20]
    assert {name: values[0] for name, values in measures(future, 0.5, 30).items()} == pytest.approx(
        {"risk_low_biomass": 0.25, "risk_low_biomass_early": 0.5, "risk_overfishing": 1 / 3, "yield_t": 20}
        | {"yield_short_t": 15, "yield_long_t": 30, "catch_variation": 110 / 150, "final_b_bmsy": 0.3, "no_advice": 0}
    )
    assert mean_and_se(np.array([0.0, 1.0])) == (0.5, 0.5)
