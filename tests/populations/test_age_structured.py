"""The compiled year of an age-structured stock, against plain equations and a closed season worked out elsewhere."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize_scalar

from donghai.populations import life
from donghai.populations.age_structured import HIGHEST_F, Schedule, at_msy
from donghai.populations.seasons import monthly_effort, open_shares

ALL_YEAR, SUMMER_CLOSED = open_shares(0, 0), open_shares(4, 4.5)
SCHEDULE = Schedule.monthly(life.Biology(30, 0.38, -0.2, 15, 17), 0.43, 14, SUMMER_CLOSED / 7.5, 3)
STOCK = at_msy(SCHEDULE, np.array([0.4]))[0]
CALM = np.zeros(1)


@pytest.mark.parametrize(("effort", "f", "catch", "spawners"), [
    (ALL_YEAR / 12, 1.52, 0.019185, 0.02513),
    (monthly_effort(SUMMER_CLOSED, ALL_YEAR, 0), 0.95, 0.031222, 0.05676),
    (monthly_effort(SUMMER_CLOSED, ALL_YEAR, 0.5), 1.235, 0.024998, 0.03336),
    (monthly_effort(SUMMER_CLOSED, ALL_YEAR, 1), 1.52, 0.020453, 0.02105),
    (ALL_YEAR / 12 * 7.5 / 12, 0.95, 0.030255, 0.06341),
])  # fmt: skip
def test_a_summer_closure(effort, f, catch, spawners):
    """A recruit hatches on 1 April, is fished from 1 July, and lives 20 years."""
    age = np.arange(20) + (np.arange(12)[:, None] + 0.5) / 12
    weight, mature = (1 - np.exp(-0.38 * age)) ** 3, (1 - np.exp(-0.38 * np.arange(1, 21))) ** 3
    mature[-1] = 0  # it dies before that birthday
    schedule = Schedule(age * 0 + 0.43, 1.0 * (age > 0.25), weight, age, ALL_YEAR / 12, mature, 1.0, mature, 0, 3)
    one = np.ones(1)
    cohort = replace(STOCK, schedule=schedule, numbers=np.eye(20, 1), most_recruits=0 * one, fmsy=one)

    def lifetime(stock, f):
        sums = np.zeros(2)
        for _ in range(20):
            stock, outturn = stock.fished(CALM, f)
            sums += outturn.catch_t[0], stock.biomass[0]
        return sums

    fished = lifetime(cohort.in_months(effort / effort.sum()), 1.52 * effort.sum())
    assert 1.52 * effort.sum() == pytest.approx(f)
    assert fished[0] == pytest.approx(catch, abs=5e-7)
    assert fished[1] / lifetime(cohort, 0)[1] == pytest.approx(spawners, abs=5e-6)


def test_a_closure_may_run_into_the_next_year():
    assert open_shares(10.5, 3).tolist() == [0, 0.5, *[1] * 8, 0.5, 0]


@given(st.floats(0.001, HIGHEST_F))
def test_a_year_is_that_of_the_shared_equations_and_a_catch_gives_back_its_f(f):
    later, outturn = STOCK.fished(CALM, f / 0.4)
    z = 0.43 + f * SCHEDULE.effort @ SCHEDULE.selectivity
    assert later.numbers[1:, 0] == pytest.approx(life.next_year(STOCK.numbers[:, 0], z)[1:], rel=1e-8)
    solved = STOCK.fished(CALM, np.inf, outturn.catch_t)[1]
    assert solved.catch_t == pytest.approx(outturn.catch_t, rel=1e-5)
    assert solved.f_fmsy == pytest.approx(f / 0.4, rel=1e-3)


@pytest.mark.parametrize("time", [0.0, 0.3, 1.0])
def test_spawners_are_those_alive_at_the_time_of_spawning(time):
    later, _ = replace(STOCK, schedule=replace(SCHEDULE, spawning_time=time)).fished(CALM, 2.0)
    alive = STOCK.numbers[:, 0] * np.exp(-time * (0.43 + 0.8 * SCHEDULE.effort @ SCHEDULE.selectivity))
    assert later.biomass[0] == pytest.approx(alive @ SCHEDULE.spawning_weight, rel=1e-9)


def test_what_cannot_be_caught_is_not():
    assert STOCK.fished(CALM, 2.0, 1e9)[1] == STOCK.fished(CALM, 2.0)[1]
    assert STOCK.step(np.random.default_rng(1), catch_t=1e9)[1].f_fmsy == pytest.approx(HIGHEST_F / 0.4)


@pytest.mark.parametrize("fmsy", [0.15, 0.4])
def test_the_steepness_that_is_solved_for_gives_that_fmsy(fmsy):
    steepness = at_msy(SCHEDULE, np.array([fmsy]))[1][0]

    def loss(f):
        each = SCHEDULE.per_recruit(f)
        return -each.catch * life.equilibrium_recruits(each.spawners / SCHEDULE.per_recruit(0.0).spawners, steepness)

    assert minimize_scalar(loss, bounds=(0.01, 1.5 * fmsy)).x == pytest.approx(fmsy, rel=1e-3)


def test_no_steepness_puts_fmsy_beyond_the_most_yield_per_recruit():
    assert np.isnan(at_msy(SCHEDULE, np.array([3.0]))[1])


def test_recruitment_errors_have_a_mean_of_one():
    many = at_msy(SCHEDULE, np.full(20_000, 0.4), 0.6)[0]
    recruits = many.step(np.random.default_rng(1), f_fmsy=1)[0].numbers[0]
    assert (recruits.mean(), np.log(recruits).std()) == pytest.approx((1, 0.6), abs=0.015)
