"""Projections and advice against closed forms."""

import numpy as np
import pytest

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.catch_advice import _catch_at
from donghai.advice.outlook import outlook
from donghai.advice.procedure import Records
from donghai.advice.projection import project
from donghai.advice.rules.harvest_rule import HarvestRule
from donghai.core.fit import Interval
from donghai.core.stock import Catch
from donghai.populations.production import Production

R = 0.4


def at_rest(b_k, k=(1000.0,), shape=2.0):
    """Draws with no process error, and the catch that keeps the first of them where it is."""
    k = np.array(k)
    same = np.ones(len(k))
    draws = Production(R * same, k, b_k * same, shape=shape)
    surplus = R * b_k * (1 - b_k ** (shape - 1)) / (shape - 1) * k[0]
    return draws, Catch(np.array([2020]), np.array([surplus]), ("reported",))


def advise(population, catch, settings, seed):
    rule, nothing = HarvestRule(settings.f_target, settings, seed), catch.tonnes * np.nan
    records = Records(catch.years, catch.tonnes, nothing, nothing, assess=lambda: population)
    return Interval(rule.advise(records), *np.percentile(rule.catches(records), [2.5, 97.5]))


@pytest.mark.parametrize("shape", [1.2, 2.0, 3.0])
def test_fishing_at_fmsy_leads_to_bmsy_and_msy(shape):
    draws, catch = at_rest(0.2, shape=shape)
    future = project(draws, catch.tonnes[-1], 200, 1, f_fmsy=1)
    msy = R / shape * 1000 * shape ** (-1 / (shape - 1))
    assert (future.b_bmsy[0, -1], future.f_fmsy[0, -1], future.catch_t[0, -1]) == pytest.approx((1, 1, msy))


@pytest.mark.parametrize(("last_catch", "next_biomass"), [(50.0, 550), (150.0, 450)])
def test_the_catch_of_an_effort_limit_follows_the_biomass(last_catch, next_biomass):
    draws, catch = at_rest(0.5)  # 500 t, which produce 100 t
    nothing = np.array([np.nan])
    records = Records(catch.years, np.array([last_catch]), nothing, nothing, assess=lambda: draws)
    assert _catch_at(0.8, records, 1) == pytest.approx(0.8 * last_catch * next_biomass / 500)


def test_a_catch_above_msy_ends_in_collapse_and_never_exceeds_the_stock():
    draws, catch = at_rest(0.5)
    future = project(draws, catch.tonnes[-1], 60, 1, catch_t=130)
    assert future.b_bmsy[0, -1] < 0.01
    assert future.catch_t[0, 0] == pytest.approx(130)
    assert future.catch_t[0, -1] < 2


@pytest.mark.parametrize(("b_bmsy", "f"), [(1.5, 1), (0.5, 1), (0.4, 0.8), (0.3, 0.6), (0.29, 0)])
def test_the_ices_rule(b_bmsy, f):
    assert HarvestRule().f_fmsy(b_bmsy) == pytest.approx(f)


@pytest.mark.parametrize(("b_k", "tonnes"), [(0.6, 120), (0.2, 0.8 * 0.2 * 200), (0.1, 0)])
def test_advice_is_the_rules_f_times_next_years_biomass(b_k, tonnes):
    assert advise(*at_rest(b_k), AdviceSettings(), 1).estimate == pytest.approx(tonnes)


def test_advice_is_a_low_percentile_and_follows_its_settings():
    draws, _ = at_rest(1.0, k=np.linspace(1000, 2000, 101))
    unfished = Catch(np.array([2020]), np.zeros(1), ("reported",))
    assert advise(draws, unfished, AdviceSettings(), 1) == pytest.approx((270, 205, 395))
    assert advise(draws, unfished, AdviceSettings(percentile=50, f_target=0.5), 1).estimate == pytest.approx(150)


def test_kobe_matrix_and_time_to_rebuild():
    tables = outlook(*at_rest(0.2), AdviceSettings(catch_levels=(0, 1), f_levels=(1,), years=6), 1)
    b_k, years = 0.2, 0
    while b_k < 0.5:
        b_k, years = b_k + R * b_k * (1 - b_k), years + 1
    closed, unchanged, _ = tables["rebuilding"]
    assert (closed["years"], closed["year"], unchanged.get("year")) == (years, 2021 + years, None)
    rows = tables["projections"]
    assert [row["p_green"] for row in rows[:6]] == [0] * years + [1] * (6 - years)
    assert [row["p_fishing"] for row in rows] == [1] * 6 + [0] * 6 + [1] * 6


def test_a_stock_on_its_way_down_is_not_rebuilt():
    tables = outlook(*at_rest(0.6), AdviceSettings(catch_levels=(1, 1.5)), 1)
    assert [row.get("years") for row in tables["rebuilding"][:2]] == [0, None]
