from dataclasses import replace

import numpy as np
import pytest
from support.catch_at_age import ASAP_CASES, at_age, differences, fitting, slopes
from support.catch_at_age_truths import AGES, SELECTIVITY, WEIGHT, exact, separable, settings
from support.lengths import pairs

from donghai.assess.base_case import choose_base_case
from donghai.core.ages import new_fleet
from donghai.core.errors import CannotFit
from donghai.methods.ages.scaa import scaa
from donghai.methods.ages.scaa.assembly import Assembly
from donghai.methods.ages.scaa.likelihood import Likelihood
from donghai.methods.ages.scaa.starts import start

PENALTY = (0.7, 0.4)
PENALISED = {
    "fixed": (),
    "start_steepness": 0.7,
    "start_scale": 4e4,
    "start_f": {"catch": 0.3},
    "start_q": {"spring": 1e-3},
    "selectivity": [{"form": "logistic", "start": (2, 1), "penalty": (1, 2), "cv": (0.3, 0.5)}],
    "blocks": {"catch": {2000: 0}},
    "highest_f": 0.19,
    "constants": True,
    "first_f_penalty": {"catch": PENALTY},
    "f_steps_penalty": {"catch": PENALTY},
    "q_penalty": {"spring": PENALTY},
    "q_steps_penalty": {"spring": PENALTY},
    **dict.fromkeys(("first_numbers_penalty", "steepness_penalty", "scale_penalty"), PENALTY),
}
OPTIONS = {
    "defaults": {},
    "blocks": {"form": "double_logistic", "block_years": 2017, "survey_like": {"autumn": "catch"}},
    "penalised": PENALISED,
    "ssb0": PENALISED | {"scale": "ssb0", "first_numbers_near": "start", "start_numbers": (1e4,) * 7},
}


@pytest.mark.parametrize("case", ASAP_CASES)
def test_it_gives_the_reference_programs_numbers(shared, case):
    folder = shared / "structured/asap" / case
    fit = fitting(folder / "asap3.dat", {"at_age.draws": 50, "at_age.recent_years": 1}).fit("scaa")
    gaps = differences(fit, folder)
    assert fit.converged
    assert gaps.pop("objective") < 0.01
    assert max(gaps.values()) < 1e-3
    ours, theirs = {row["point"]: row["fbar"] for row in fit.tables["reference_points"]}, pairs(folder / "summary.csv")
    for name, their_name in ("F0.1", "F01"), ("Fmax", "Fmax"), ("F30%", "F30"), ("F40%", "F40"):
        assert ours[name] == pytest.approx(theirs[their_name], rel=1e-3)


def test_it_leads_where_the_input_is_its_own_file(shared):
    assert choose_base_case(fitting(shared / "structured/asap/simple/asap3.dat")).method == "scaa"


def with_discards(ages):
    """A fifth of the two youngest ages is thrown back, and half of those die. There is also an index of SSB."""
    (fishery,), shape = ages.fisheries, ages.m.shape
    released = np.broadcast_to(0.2 * (AGES < 3), shape)
    dead = replace(fishery, numbers=fishery.numbers * released / 2, released=released, release_mortality=0.5)
    eggs = new_fleet("eggs", 1, 7, shape, total=np.linspace(5, 9, shape[0]), measure="ssb")
    kept = replace(fishery, numbers=fishery.numbers * (1 - released))
    return replace(ages, fisheries=(kept,), discards=(dead,), surveys=(*ages.surveys, eggs))


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
def test_the_gradient_agrees_with_differences(options, plus_group):
    chosen, ages = settings(scaa=options), replace(with_discards(separable(1, years=8).ages), plus_group=plus_group)
    likelihood = Likelihood(Assembly(ages, chosen.scaa).specification)
    x = start(likelihood, chosen)
    x = x + np.random.default_rng(1).normal(0, 0.02, x.shape)
    np.testing.assert_allclose(likelihood(x)[1], slopes(lambda x: likelihood(x)[0], x, 1e-6), rtol=1e-5, atol=1e-4)


def test_exact_data_from_two_fleets_and_two_blocks_give_the_true_history():
    years = np.arange(20)[:, None]
    trawl = (0.1 + 0.02 * years) * np.where(years < 10, SELECTIVITY, SELECTIVITY**2)
    seine = (0.4 - 0.015 * years) * np.array([0.6, 1, 0.7, 0.4, 0.2, 0.1, 0.1])
    stock = exact(trawl + seine)
    (whole,) = stock.ages.fisheries
    fleets = [
        replace(whole, name=name, numbers=whole.numbers * f / stock.f) for name, f in (("a", trawl), ("b", seine))
    ]
    stock = replace(stock, ages=replace(stock.ages, fisheries=tuple(fleets)))
    fit = stock.fit(scaa, scaa={"block_years": 2011, "recruit_weight": 0})
    np.testing.assert_allclose(at_age(fit, "numbers"), stock.numbers, rtol=2e-3)
    np.testing.assert_allclose(at_age(fit, "f"), stock.f, rtol=2e-3)


def test_fish_that_survive_release_are_not_counted_as_dead():
    chosen = np.outer(np.linspace(0.2, 0.6, 15), SELECTIVITY)
    stock = exact(chosen * np.where(AGES < 3, 0.9, 1))
    (whole,) = stock.ages.fisheries
    met = replace(stock.ages, fisheries=(replace(whole, numbers=whole.numbers * chosen / stock.f),))
    ages = replace(with_discards(met), surveys=met.surveys)
    fit = replace(stock, ages=ages).fit(scaa, scaa={"recruit_weight": 0})
    np.testing.assert_allclose(at_age(fit, "f"), stock.f, rtol=2e-3)
    np.testing.assert_allclose(at_age(fit, "numbers"), stock.numbers, rtol=2e-3)


def test_errors_that_the_data_do_not_state_are_found_from_the_residuals():
    stock = separable(2, years=60, stated=False)
    result = scaa.estimate(stock.ages, settings())
    assert result.likelihood.sample_size.mean(axis=1) == pytest.approx([150, 80, 80], rel=0.5)
    assert result.likelihood.log_sd.mean(axis=1) == pytest.approx([0.1, 0.25, 0.25], rel=0.25)
    assert result.state.numbers @ WEIGHT == pytest.approx(stock.numbers @ WEIGHT, rel=0.3)


def test_errors_that_are_understated_bring_a_warning():
    stock = separable(2)
    assert not any("too narrow" in issue.message for issue in stock.fit(scaa).issues)
    stock.ages.surveys[0].cv[:] = 0.05
    assert any(issue.message.startswith("spring scatters") for issue in stock.fit(scaa).issues)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"survey_like": {"spring": "seine"}}, "`scaa.survey_like` names seine"),
        ({"blocks": {"catch": {2000: 3}}}, "`scaa.blocks` names 3"),
        ({"fixed": "scale"}, "`scaa.start_scale`"),
        ({"recruit_cv": {2020: 0.5}}, "no value for 2013"),
    ],
)
def test_options_that_cannot_hold_are_refused_by_name(options, fault):
    with pytest.raises(CannotFit, match=fault):
        separable(1, years=8).fit(scaa, scaa=options)
