from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support.assessed import assessed_stocks, fit_with, held_out, learn_from
from support.production import east_china_sea_cases, make_case, make_index
from support.skill import forecast, interval_scores, skill

from donghai.core.stock import Finding
from donghai.methods.catch.calibrated import calibrated
from donghai.methods.catch.calibrated.abundance import smooth_abundance
from donghai.methods.catch.calibrated.features import features
from donghai.methods.catch.calibrated.learning import ALLOWANCE, Example, learn
from donghai.methods.catch.calibrated.model import LEVELS, from_score, shipped, to_score
from donghai.methods.catch.calibrated.statements import BLUR, Statement, likelihood

YEARS, LAST = np.arange(1990, 2030), 2029
NOISE = np.random.default_rng(1).lognormal(0, 0.2, (2, 40))
CATCH = np.interp(np.arange(40), [0, 20, 39], [10, 100, 60]) * NOISE[0]
FALLING, RISING = (make_index(YEARS, np.exp(rate * np.arange(40)) * NOISE[1]) for rate in (-0.07, 0.07))
LOW_WINDOW = {"end": (0.05, 0.2)}


def fitted(catch=CATCH, indices=(), findings=(), window=None, **given):
    case = make_case(catch, indices, **given)
    priors = replace(case.data.priors, end=replace(case.data.priors.end, **window or {}))
    return replace(case, data=replace(case.data, priors=priors, findings=tuple(findings))).fit(calibrated)


def estimate(quantity="p_overfished", **given):
    return fitted(**given).estimates[quantity].estimate


@pytest.fixture(scope="module")
def stocks(shared):
    return [stock for stock in assessed_stocks(shared) if not stock.over_btrigger]


def test_skill_on_species_not_learned_from(stocks):
    """A quick stand-in, in five folds, for validation/status.py."""
    species = sorted({stock.species for stock in stocks})
    tested = [stock for stock in stocks if stock.indices]
    learned = held_out(stocks, lambda stock: species.index(stock.species) % 5, tested)
    fits = [fit_with(one, stock.case()) for stock, one in zip(tested, learned, strict=True)]
    for quantity, fewest in ("b_bmsy", 0.92), ("f_fmsy", 0.9), ("msy", 0.9), ("b_change", 0.9):
        truth = np.array([stock.truth()[quantity] for stock in tested])
        ours = skill([forecast(fit.samples[quantity]) for fit in fits], truth)
        assert fewest <= ours.holds_95 < 1, quantity
        if quantity in ("b_bmsy", "b_change"):  # no skill is claimed for the side of Fmsy
            constant = skill([forecast(truth[np.isfinite(truth)])] * len(truth), truth)
            assert ours.brier < constant.brier, quantity


def test_the_shipped_coefficients_are_those_that_the_data_give(stocks):
    afresh = learn_from(stocks)
    for stock in stocks[::25]:
        for own in {}, {"management": stock.management, "priors": LOW_WINDOW}:
            found, expected = (fit_with(learned, stock.case(**own)) for learned in (None, afresh))
            for quantity, interval in expected.estimates.items():
                assert found.estimates[quantity] == pytest.approx(interval, rel=0.01, nan_ok=True)


def test_no_stock_learned_from_is_called_unfamiliar(stocks):
    for stock in stocks:
        seen = features(stock.catch, stock.seen(0, 9999)[1], stock.resilience, stock.management)
        assert not shipped().with_management.beyond(seen)


def test_truths_over_btrigger_teach_nothing(shared, stocks):
    every = assessed_stocks(shared)
    assert "HERRRIGA" in {stock.name for stock in every if stock.over_btrigger}
    with_them, without = (learn_from(some).with_management.regressions["b_bmsy"] for some in (every, stocks))
    assert with_them.centre == without.centre


def test_large_yellow_croaker_is_very_likely_depleted(shared):
    croaker = east_china_sea_cases(shared)["large_yellow_croaker"]
    assert croaker.fit(calibrated).estimates["p_overfished"].estimate >= 0.9
    assert estimate(catch=croaker.data.catch.tonnes, calibrated={"management": 0.41}) >= 0.9


def test_learning_finds_a_known_slope_spread_correlation_and_memory():
    rng, size = np.random.default_rng(1), 6000
    names = list(features(make_case(CATCH).data.catch, (), None, None))
    seen = dict(zip(names, rng.uniform(-1, 1, (len(names), size)), strict=True)) | {"resilience": np.arange(size) % 4}
    errors = 0.5 * rng.multivariate_normal([0, 0], [[1, -0.6], [-0.6, 1]], size).T
    logs = np.array([0.6 * seen["last_level"], np.zeros(size)]) + errors
    before = 0.9**5 * logs + np.sqrt(1 - 0.9**10) * logs.std(axis=1, keepdims=True) * rng.normal(size=logs.shape)

    def named(values):
        return dict(zip(("b_bmsy", "f_fmsy"), np.exp(values), strict=True))

    rows = [{name: values[i] for name, values in seen.items()} for i in range(size)]
    found = learn([Example(str(i % 50), rows[i], named(logs[:, i]), named(before[:, i])) for i in range(size)])
    draws = found.without_management.draw(dict.fromkeys(names, np.nan) | {"last_level": 0.7}, 20_000, rng)
    b, f = np.log(draws["b_bmsy"]), np.log(draws["f_fmsy"])
    assert (np.median(b), b.std(), np.corrcoef(b, f)[0, 1]) == pytest.approx((0.42, 0.5 * ALLOWANCE, -0.6), abs=0.05)
    assert found.persistence["b_bmsy"]["unknown"] == pytest.approx(0.9, abs=0.01)


def test_scores_of_a_normal_distribution_are_exact_even_beyond_its_quantiles():
    quantiles, scores = stats.norm(3, 2).ppf(LEVELS), np.linspace(-5, 5, 21)
    assert from_score(scores, quantiles) == pytest.approx(3 + 2 * scores)
    assert to_score(3 + 2 * scores, quantiles) == pytest.approx(scores)


def test_the_interval_score_is_width_plus_forty_times_the_miss():
    assert interval_scores(np.exp(-1), np.exp(1), np.exp([0, 1.5, -2])) == pytest.approx([2, 22, 42])


@settings(max_examples=30)
@given(
    st.lists(st.just(0.0) | st.floats(1e-3, 1e6), min_size=8, max_size=150).filter(any),
    st.lists(st.floats(1e-3, 1e6), min_size=1, max_size=8),
    st.sampled_from([1e-3, 1e3]),
)
def test_any_stock_has_one_status_in_any_unit(catch, values, unit):
    found, scaled = (
        fitted(np.multiply(catch, one), [make_index(YEARS[: len(values)], np.divide(values, one))]).estimates
        for one in (1, unit)
    )
    for quantity in {"b_bmsy", "f_fmsy", "msy", "b_change"} & found.keys():
        assert 0 < found[quantity].lower < found[quantity].estimate < found[quantity].upper < np.inf
        assert scaled[quantity] == pytest.approx(np.multiply(found[quantity], unit if quantity == "msy" else 1))


def test_the_samples_are_joint_and_agree_with_the_estimates():
    fit = fitted(indices=[FALLING], priors=LOW_WINDOW)
    assert {name: len(values) for name, values in fit.samples.items()} == dict.fromkeys(
        ("b_bmsy", "f_fmsy", "msy", "b_change"), 2000
    )
    assert np.mean(fit.samples["b_bmsy"] < 1) == pytest.approx(fit.estimates["p_overfished"].estimate, abs=0.001)
    assert np.mean(fit.samples["b_change"] > 1) == pytest.approx(fit.estimates["p_increase"].estimate, abs=0.02)
    assert stats.spearmanr(fit.samples["b_bmsy"], fit.samples["f_fmsy"]).statistic < -0.3


def test_other_priors_and_the_calendar_do_not_matter():
    other = fitted(first_year=1950, priors={"start": (0.1, 0.2), "r": (0.1, 0.2)})
    assert other.estimates["b_bmsy"] == fitted().estimates["b_bmsy"]


def test_a_collapse_of_catch_lowers_the_status():
    assert estimate(catch=CATCH * np.r_[np.ones(25), np.geomspace(1, 0.02, 15)]) > estimate() + 0.15


@pytest.mark.parametrize("last_share", [1, 0.3, 0.02])
def test_looser_management_lowers_the_status_and_raises_fishing(last_share):
    catch = CATCH * np.r_[np.ones(25), np.geomspace(1, last_share, 15)]
    fits = [fitted(catch, calibrated={"management": level}).estimates for level in (0.4, 0.7, 0.8, 0.9)]
    assert all(np.diff([fit["b_bmsy"].estimate for fit in fits]) > 0)
    assert all(np.diff([fit["f_fmsy"].estimate for fit in fits]) < 0)


def test_an_index_gives_the_trend_and_moves_the_status():
    assert not {"b_change", "p_increase"} & fitted().estimates.keys()
    assert estimate("p_increase", indices=[FALLING]) < 0.2 < 0.8 < estimate("p_increase", indices=[RISING])
    assert estimate("b_change", indices=[FALLING]) == pytest.approx(np.exp(-0.7), rel=0.3)
    assert estimate(indices=[FALLING]) > estimate() > estimate(indices=[RISING])


def test_an_old_index_says_less_of_the_trend():
    old = make_index(YEARS[:25], FALLING.values[:25])
    assert 0.3 < estimate("p_increase", indices=[old]) < 0.8


def test_indices_of_different_catchability_join_into_one_course():
    truth = 0.8 * np.sin(np.arange(40) / 6)
    early, late = make_index(YEARS[:25], np.exp(truth[:25])), make_index(YEARS[15:], 1e3 * np.exp(truth[15:]))
    found = smooth_abundance((early, late), YEARS).log
    assert found - found.mean() == pytest.approx(truth - truth.mean(), abs=0.08)


def test_a_value_with_a_large_cv_counts_for_less():
    spike = np.r_[np.ones(39), 4]
    sure, unsure = (make_index(YEARS, spike, cv=np.r_[np.full(39, 0.1), cv]) for cv in (0.1, 3))
    assert estimate("b_change", indices=[sure]) > 1.2 * estimate("b_change", indices=[unsure])


def test_a_statement_has_the_likelihood_that_a_simulation_of_it_gives():
    rng, size, learned = np.random.default_rng(1), 400_000, shipped()
    quantiles, memory = learned.without_management.regressions["b_bmsy"].quantiles, 0.9
    learned = replace(learned, persistence={"b_bmsy": {"unknown": memory}})
    now, other, drift, blur = rng.normal(size=(4, size))
    then = memory**3 * now + np.sqrt(1 - memory**6) * drift
    said = np.exp(from_score(np.where(rng.random(size) < 0.6, then, other) + BLUR * blur, quantiles))
    b_bmsy = np.exp(from_score(now, quantiles))
    weights = likelihood([Statement("b_bmsy", 0.2, 0.6, 2017, 0.6)], {"b_bmsy": b_bmsy}, 2020, None, learned)
    simulated = np.mean(b_bmsy[(said > 0.2) & (said < 0.6)] < 1)
    assert np.average(b_bmsy < 1, weights=weights) == pytest.approx(simulated, abs=0.01)


def test_a_window_counts_by_its_reliability():
    none, some, full = (fitted(priors=LOW_WINDOW, calibrated={"window_reliability": p}) for p in (0, 0.5, 1))
    assert none.estimates["b_bmsy"] == fitted().estimates["b_bmsy"]
    assert 0.1 < full.estimates["b_bmsy"].estimate < 0.4 < some.estimates["b_bmsy"].estimate
    assert some.estimates["b_bmsy"].estimate < none.estimates["b_bmsy"].estimate
    assert some.estimates["b_bmsy"].upper > 1
    assert some.estimates["f_fmsy"].estimate > none.estimates["f_fmsy"].estimate


def test_a_window_from_lengths_has_its_own_reliability():
    given = {"priors": LOW_WINDOW, "window": {"estimated": True}}
    assert estimate(**given, calibrated={"lengths_reliability": 0}) == estimate() < estimate(**given)


def test_a_window_fades_with_age_and_sooner_for_a_resilient_stock():
    def shift(resilience, age):
        priors = {"resilience": resilience}
        return estimate(priors=priors | LOW_WINDOW, window={"year": LAST - age}) - estimate(priors=priors)

    assert shift("Low", 0) > shift("Low", 10) > shift("High", 10) > 0


@pytest.mark.parametrize(
    ("quantity", "bad", "good"),
    [("b_bmsy", 0.2, 2), ("b_k", 0.1, 0.9), ("f_fmsy", 3, 0.2), ("f_m", 4, 0.2), ("f_z", 0.8, 0.15)],
)
def test_a_finding_pulls_its_way(quantity, bad, good):
    worse, better = (estimate(findings=[Finding(LAST, quantity, value)]) for value in (bad, good))
    assert worse - 0.05 > estimate() > better + 0.05


def test_a_grade_in_words_pulls_its_way():
    collapsed, low, high = (
        estimate("b_bmsy", findings=[Finding(LAST, "status", None, grade)]) for grade in ("collapsed", "low", "high")
    )
    assert collapsed < low < estimate("b_bmsy") < high


def test_which_findings_count_and_how_much():
    direct = Finding(LAST, "b_bmsy", 0.2)
    assert estimate(findings=[direct]) > estimate(findings=[replace(direct, relation="neighbour")]) > estimate()
    assert estimate(findings=[direct] * 10) == pytest.approx(estimate(findings=[direct]), abs=0.001)
    idle = replace(direct, independent=False), Finding(LAST, "linf", 30.0), Finding(LAST, "f_z", 1.0)
    assert estimate(findings=idle) == estimate()
    assert estimate(findings=[direct], calibrated={"finding_reliability": 0}) == estimate()
    neighbour = replace(direct, relation="neighbour")
    assert estimate(findings=[neighbour], calibrated={"indirect_reliability": 0}) == estimate()


@pytest.mark.parametrize("value", [0, 1e-9, 1e12])
def test_an_absurd_statement_taken_as_certain_still_gives_an_answer(value):
    fit = fitted(findings=[Finding(LAST, "b_bmsy", value)], calibrated={"finding_reliability": 1})
    assert 0 < fit.estimates["b_bmsy"].lower < fit.estimates["b_bmsy"].upper < np.inf
    assert (fit.estimates["b_bmsy"].estimate < 1) == (value < 1)


def test_only_an_unfamiliar_stock_is_warned_of():
    def warnings(*given):
        return [issue.message for issue in fitted(*given).issues if issue.severity == "warning"]

    assert not warnings(CATCH, [FALLING])
    assert "catch series is unlike" in warnings(np.tile([0, 100], 20))[0]
    assert "index changes more" in warnings(CATCH, [make_index(YEARS, 1.5 ** np.arange(40))])[0]
    assert not fitted(calibrated={"management": 0.8}).issues
    assert "as loosely" in fitted(calibrated={"management": 0.4}).issues[0].message
