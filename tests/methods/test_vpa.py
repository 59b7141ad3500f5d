from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.ages import VPA_CASES, fit_vpa_case, simulate, true_points, vpa_gaps

from donghai.assess.base_case import choose_base_case
from donghai.core.stock import Catch, Index
from donghai.methods.ages.vpa.back_calculation import Catches


@pytest.mark.parametrize("case", VPA_CASES)
def test_it_gives_the_reference_programs_numbers(shared, case, tmp_path):
    gaps = vpa_gaps(shared, case, fit_vpa_case(shared, case, tmp_path))
    assert max(gaps.values()) < 1e-4


@given(st.integers(0, 10**6), st.booleans(), st.booleans())
def test_the_cohorts_give_back_their_catches_and_age_into_each_other(seed, plus_group, pope):
    rng = np.random.default_rng(seed)
    caught, m = rng.lognormal(5, 1, (8, 5)), rng.uniform(0.1, 0.8, (8, 5))
    numbers, f = Catches(caught, m, plus_group, pope).back(rng.uniform(0.05, 1.5, 5))
    share = (1 - np.exp(-f)) * np.exp(-m / 2) if pope else f / (f + m) * (1 - np.exp(-f - m))
    np.testing.assert_allclose(numbers * share, caught, rtol=1e-8)
    alive = (numbers * np.exp(-f - m))[:-1]
    np.testing.assert_allclose(numbers[1:, 1:-1], alive[:, :-2])
    np.testing.assert_allclose(numbers[1:, -1], alive[:, -2] + plus_group * alive[:, -1])


def with_ages(stock, **changes):
    return replace(stock, data=replace(stock.data, ages=replace(stock.data.ages, **changes)))


def test_exact_data_give_the_true_history_and_status():
    stock, points = simulate(noise=0, recruit_sd=0.02), true_points()
    fit = stock.fitting({"vpa.equation": "exact"}).fit("vpa")
    for name, truth in stock.truth.items():
        np.testing.assert_allclose(fit.trajectories[name][0], truth, rtol=1e-5)
    assert fit.draws.population.basis == ("spawning", "instantaneous", "MSY")
    expected = {"b_bmsy": stock.truth["ssb"][-1] / points["bmsy"], "f_fmsy": stock.truth["fbar"][-1] / points["fmsy"]}
    for name, value in (expected | {"msy": points["msy"]}).items():
        assert fit.estimates[name].estimate == pytest.approx(value, rel=0.04)


def test_a_biomass_index_tunes_it_where_there_is_no_survey_at_age():
    stock = simulate(noise=0)
    ages = stock.data.ages
    biomass = (stock.numbers * np.exp(-(stock.f + ages.m) / 2) * ages.weight).sum(axis=1)
    stock = with_ages(stock, surveys=())
    untuned = stock.fitting({"vpa.equation": "exact"}).fit("vpa")
    stock.data = replace(stock.data, indices=(Index("cpue", ages.years, biomass / 50, np.nan * biomass),))
    tuned = stock.fitting({"vpa.equation": "exact"}).fit("vpa")
    assert tuned.estimates["ssb"].estimate == pytest.approx(stock.truth["ssb"][-1], rel=1e-4)
    assert untuned.estimates["ssb"].estimate < 0.9 * stock.truth["ssb"][-1]  # F has been falling
    assert any("taken as total biomass" in issue.message for issue in tuned.issues)


def test_a_year_without_ages_says_so_and_the_stock_falls_back():
    stock = simulate()
    stock.data.ages.fisheries[0].numbers[10] = np.nan
    base = choose_base_case(stock.fitting({"methods": ["vpa", "cmsy"], "priors.resilience": "Medium"}))
    assert base.method == "cmsy"
    assert "There is no catch at age in 2001" in base.note


def test_an_age_that_is_never_caught_takes_its_numbers_from_the_survey_or_from_recent_years():
    stock = simulate(noise=0.2)
    stock.data.ages.fisheries[0].numbers[:, 0] = 0
    seen = stock.fitting().fit("vpa")
    assert seen.converged
    assert seen.estimates["recruits"].estimate == pytest.approx(stock.truth["recruits"][-1], rel=0.2)
    stock.data.ages.surveys[0].numbers[:, 0] = np.nan
    recruits = stock.fitting().fit("vpa").trajectories["recruits"][0]
    assert recruits[-1] == pytest.approx(recruits[-4:-1].mean(), rel=1e-3)


@pytest.mark.parametrize(("later", "leads"), [(2, "vpa"), (4, "cmsy")])
def test_catch_beyond_the_ages_carries_the_population_on_until_the_ages_are_too_old_to_lead(later, leads):
    stock = simulate()
    catch, before = stock.data.catch, stock.fitting().fit("vpa").draws.population
    years, tonnes = np.arange(1991, 2021 + later), np.append(catch.tonnes, np.full(later, 0.6 * catch.tonnes[-1]))
    stock.data = replace(stock.data, catch=Catch(years, tonnes, ("reported",) * len(years)))
    fitting = stock.fitting({"methods": ["vpa", "cmsy"], "priors.resilience": "Medium"})
    assert choose_base_case(fitting).method == leads
    assert np.median(fitting.fit("vpa").draws.population.biomass) > 1.1 * np.median(before.biomass)


def test_misreported_catch_scales_the_stock_and_leaves_its_status():
    stock = simulate()
    plain, doubled = (stock.fitting({"series.catch_factor": factor}).fit("vpa").estimates for factor in (1, 2))
    for name, ratio in (("ssb", 2), ("msy", 2), ("fbar", 1), ("b_bmsy", 1)):
        assert doubled[name].estimate == pytest.approx(ratio * plain[name].estimate, rel=1e-3)


def test_yield_is_in_the_tonnes_of_the_catch_series():
    stock = simulate()
    plain = stock.fitting().fit("vpa").estimates
    stock.data = replace(stock.data, catch=replace(stock.data.catch, tonnes=0.8 * stock.data.catch.tonnes))
    landed = stock.fitting().fit("vpa").estimates
    assert landed["msy"].estimate == pytest.approx(0.8 * plain["msy"].estimate)
    assert landed["b_bmsy"].estimate == pytest.approx(plain["b_bmsy"].estimate)
