"""From a fitted stock to its operating models, its recommendation, and the real advice of any procedure."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support.ages import simulate
from support.stocks import CATCH_ONLY, DATA, fitting

from donghai.advice.advice_settings import StockSettings
from donghai.advice.catch_advice import advice_tables, advise
from donghai.advice.evaluation import conditioning
from donghai.advice.evaluation.assessed_draws import assessed
from donghai.advice.evaluation.closed_loop import Future
from donghai.advice.evaluation.operating_models import World
from donghai.advice.evaluation.recommendation import evaluate
from donghai.advice.evaluation.refit import Refit
from donghai.advice.evaluation.tuning import tuned
from donghai.advice.records import records_of
from donghai.advice.rules.catalogue import named
from donghai.advice.standing import Standing
from donghai.core.errors import InputError, Log
from donghai.core.settings.overrides import changed
from donghai.core.stock import Lengths
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.production import Production
from donghai.populations.recruitment import Curve
from donghai.populations.sizes import SizeTable
from donghai.report.results import Results
from donghai.report.strategies_page import Entry

LIFE = {"life.linf_cm": 40, "life.growth_k": 0.3, "life.m": 0.35, "life.l50_cm": 20, "advice.season.start_month": 5}
COUNTS = np.array([[1.0, 50, 100, 80, 60, 40]] * 3)
MEASURED = replace(DATA, lengths=Lengths(DATA.catch.years[-3:], np.arange(10.0, 41, 5), COUNTS))
SMALL = {"strategies.replicates": 40, "strategies.years": 15}
INFORMED, ASSUMED = Standing("data_informed", False), Standing("prior_driven", False)


@cache
def fitted(method):
    base = fitting(MEASURED if method == "bsm" else CATCH_ONLY, LIFE | {"bsm.draws": 300})
    base.fit(method)
    return base


def settings(**changes):
    return changed(fitted("cmsy").settings, {key.replace("__", "."): value for key, value in changes.items()})


def world(method="cmsy", **changes):
    return World(fitted(method), method, records_of(fitted(method), method), settings(**changes), Log())


def where(table, **wanted):
    return [row for row in table if wanted.items() <= row.items()]


@pytest.fixture(scope="module")
def tables():
    return evaluate(fitted("cmsy"), settings(**SMALL), "prior_driven")


def test_the_simulated_stocks_span_the_calibrated_status_and_give_the_real_catch():
    models = world(strategies__replicates=1000, strategies__years=6).models("scoring")
    status = {name: start.last_year.biomass / start.last_year.bmsy for name, (_, start) in models.items()}
    calibrated = fitted("cmsy").fit("calibrated").samples["b_bmsy"]
    for name in ("reference", "production"):
        assert np.quantile(status[name], [0.1, 0.5, 0.9]) == pytest.approx(
            np.quantile(calibrated, [0.1, 0.5, 0.9]), rel=0.12
        )
    thirds = [np.median(status[f"{level}_biomass"]) for level in ("low", "middle", "high")]
    assert thirds == pytest.approx(np.quantile(calibrated, [1 / 6, 1 / 2, 5 / 6]), rel=0.05)
    for _, start in models.values():
        taken = start.last_year.fished(0 * start.f_fmsy, start.f_fmsy)[1].catch_t
        assert taken == pytest.approx(DATA.catch.tonnes[-1], rel=1e-4)
    young = models["young_fish"][1]
    assert np.quantile(young.f_fmsy * young.population.fmsy / 0.35, [0, 1]) == pytest.approx([2, 4], abs=0.05)


def test_draws_that_cannot_be_conditioned_are_counted_and_not_clipped():
    """DLMtool 236. Bmsy is 500 t, so a catch of 90 t needs more than 0.2 Bmsy."""
    b_bmsy, same = np.linspace(0.01, 1, 1000), np.ones(1000)
    build = conditioning.production(Production(0.4 * same, 1000 * same, same / 2), 0.1)
    beliefs, rng = conditioning.Beliefs(b_bmsy, same, 100 * same, 0.2 * same), np.random.default_rng(1)
    start = conditioning.conditioned(build, beliefs, 90, (0, 1), 2000, rng)
    assert start.unconditioned == pytest.approx(0.19, abs=0.025)
    assert start.last_year.biomass.min() >= 100 - 1e-2 and 1600 < len(start.f_fmsy) < 1720
    assert conditioning.conditioned(build, beliefs, 90, (0, 0.25), 100, rng) is None


@pytest.mark.parametrize("life", [{}, {"life__growth_k": None}], ids=["ages", "production"])
def test_each_rival_is_worse_in_its_own_way(life):
    stock = world("bsm", strategies__years=12, **life)
    models = {name: stock.observing(pair[0], stock.has) for name, pair in stock.models("scoring").items()}

    def ratio(rival, procedure, quantity):
        strategy = named(procedure, stock.settings).at(0.3)
        one, other = (getattr(Future(models[name], strategy, [0], 1).run(), quantity) for name in (rival, "reference"))
        return np.median(one[9] / other[9])

    assert ratio("misreporting", "current_catch", "catch_t") == pytest.approx(1.02**10)
    assert ratio("effort_creep", "current_effort", "f_fmsy") == pytest.approx(1.02**10)
    assert 0.5 < ratio("poor_recruitment", "current_effort", "b_bmsy") < 0.8
    assert (models["misreporting"].overrun * models["misreporting"].recording).mean() == pytest.approx(1, abs=0.01)
    assert models["hyperstable_index"].index_power == 0.5
    first_index = models["reference"].population.surveyed * models["reference"].index_error[0]
    assert np.median(first_index) == pytest.approx(DATA.indices[0].values[-3:].mean(), rel=0.15)


def test_more_replicates_leave_the_first_as_they_were_and_tuning_has_its_own():
    def catches(count, batch):
        stock = world(strategies__replicates=count, strategies__years=8, strategies__rivals=())
        model = stock.observing(stock.models(batch)["reference"][0], {"index"})
        return Future(model, named("harvest_rule", stock.settings), range(8), 1).run().catch_t[:, :10]

    np.testing.assert_allclose(catches(10, "scoring"), catches(23, "scoring"), rtol=1e-9)
    assert not np.isclose(catches(10, "scoring"), catches(10, "tuning")).any()


@pytest.mark.parametrize(("limit", "expected"), [(0.5, 0.25), (0.01, 0.05), (5, 0.6)])
def test_tuning_finds_the_most_yield_that_the_worst_model_allows(limit, expected):
    def trial(model, level):
        return np.full(4, level * (2 if model == "rival" else 1)), np.full(4, level * (1.2 - level))

    assert tuned(np.arange(1, 21) / 20, ["reference", "rival"], trial, limit) == expected


def test_the_recommendation_has_the_most_yield_of_those_that_are_safe_everywhere(tables):
    measures, needs_data = tables["strategies"], {row["procedure"] for row in tables["procedures"] if row["new_data"]}
    yields = {
        row["procedure"]: row["estimate"] for row in where(measures, operating_model="reference", measure="yield_t")
    }
    risky = {row["procedure"] for row in where(measures, measure="risk_low_biomass") if row["estimate"] > 0.2}
    allowed = yields.keys() - risky - needs_data - {"no_fishing", "perfect_knowledge"}
    (verdict,) = tables["recommendations"]
    assert (verdict["outcome"], verdict["procedure"]) == ("recommended", max(allowed, key=yields.get))
    assert "current_catch" in risky and {"rfb_tuned", "harvest_rule_with_survey_tuned"} <= needs_data
    for row in tables["data_gains"]:
        without = verdict["procedure" if row["limits"] == "any" else "catch_procedure"]
        assert row["gain_t"] == pytest.approx(yields[row["procedure"]] - yields[without]) and row["gain_t"] >= 0


def test_the_page_says_which_model_sets_the_effort_and_what_the_reference_would_allow(tables):
    allowed = {row["operating_model"]: row["safe_effort"] for row in tables["operating_models"]}
    (limit,) = where(tables["procedures"], procedure="effort_limit_tuned")
    assert limit["parameter"] == min(allowed.values()) < allowed["reference"] < allowed["high_biomass"]
    entry = Entry({}, {"procedure": "chosen"}, {"chosen": limit}, Results(tables))
    assert (entry.strictest["safe_effort"], entry.reference["safe_effort"]) == (
        limit["parameter"],
        allowed["reference"],
    )


def test_an_assumed_maturity_is_a_warning_since_it_moves_the_recommendation():
    given, assumed = Log(), Log()
    conditioning.fish_of(settings(), None, given)
    conditioning.fish_of(settings(life__l50_cm=None), None, assumed)
    (warning,) = [one.message for one in (*given.issues, *assumed.issues) if one.severity == "warning"]
    assert "28.8 cm" in warning  # 40 × 3 / (3 + 0.35 / 0.3)


def test_a_survey_lets_a_catch_limit_take_more_at_the_same_risk():
    chosen = settings(strategies__replicates=100, strategies__procedures=["constant_catch", "harvest_rate"])
    (gain,) = where(evaluate(fitted("cmsy"), chosen, "")["data_gains"], limits="catch")
    assert gain["procedure"] == "harvest_rate_tuned" and gain["gain_t"] > 3 * gain["se"] > 0


def test_it_says_when_none_is_safe_or_none_can_be_tested():
    few = SMALL | {"strategies.procedures": "constant_catch", "strategies.rivals": ()}
    assert (
        evaluate(fitted("cmsy"), settings(**few, strategies__low_biomass=2), "")["recommendations"][0]["outcome"]
        == "none_safe"
    )
    late = evaluate(fitted("cmsy"), settings(**few, strategies__decision_years=2100), "")
    assert (
        late["recommendations"][0]["outcome"] == "not_evaluated" and "No decision year" in late["issues"][-1]["message"]
    )


def test_a_stock_far_above_k_does_not_crash_for_being_large():
    same = np.ones(3)
    build = conditioning.production(Production(same, same, same), 0.1)
    stock = build(conditioning.Beliefs(np.array([2.5, 4, 6]), same, 100 * same, 0.3 * same))
    assert stock.b_k[0] == 1.25 and (stock.fished(0 * same, 0)[0].b_k >= 1 - 1e-9).all()


@pytest.mark.parametrize("method", ["vpa", "sam", "scaa"])
def test_a_fit_to_ages_is_its_own_operating_model(method):
    few = {"methods": [method], "strategies.procedures": ["harvest_rate", "rfb"], "strategies.tune": False}
    base = simulate(years=20).fitting(SMALL | few | {"strategies.rivals": ["poor_recruitment", "production"]})
    tables, fit = evaluate(base, base.settings, "data_informed"), base.fit(method)
    reference, _, rival = tables["operating_models"]
    assert (reference["structure"], rival["structure"]) == ("assessment", "production")
    assert (reference["b_bmsy"], rival["b_bmsy"]) == pytest.approx([fit.estimates["b_bmsy"].estimate] * 2, rel=0.15)

    def score(procedure, measure, model="reference"):
        return where(tables["strategies"], procedure=procedure, measure=measure, operating_model=model)[0]["estimate"]

    assert score("perfect_knowledge", "yield_long_t") == pytest.approx(fit.estimates["msy"].estimate, rel=0.25)
    poor, usual = (score("perfect_knowledge", "yield_t", model) for model in ("poor_recruitment", "reference"))
    assert 0.5 < poor / usual < 0.85
    assert score("harvest_rate", "no_advice") == 0 and not tables["data_gains"]  # its survey is the index


@pytest.mark.parametrize("draws_of_growth", [(), (3,)])
def test_a_replicate_steps_as_the_draw_that_it_is(draws_of_growth):
    rng, same = np.random.default_rng(1), np.ones(3)
    growth = np.triu(rng.random((*draws_of_growth, 3, 3)))
    table = SizeTable(0.3 * same, rng.random((3, 3)), same, same, same, growth=growth)
    curve, numbers = Curve("beverton_holt", rng.random(3), 0.1, 0.3), np.outer([3, 1, 2], same)
    stock = AssessedAges(table, curve, numbers, same, (), 1, 0.0, 0.2 * same, same, same)
    chosen = assessed(stock, 0.1)(conditioning.Beliefs(stock.biomass[[2, 0]], *[same] * 3))
    assert chosen.fished(0, 1)[0].numbers == pytest.approx(stock.fished(0, 1)[0].numbers[[2, 0]])


def test_the_refit_learns_a_stock_that_it_first_had_wrong():
    rng, same = np.random.default_rng(1), np.ones(1000)
    prior = Production(rng.lognormal(np.log(0.4), 0.2, 1000), rng.lognormal(np.log(1500), 0.3, 1000), 0.6 * same, 0.03)
    truth, catch, index = Production(0.4 * same[:1], 1000 * same[:1], 0.6 * same[:1]), [130.0] * 10 + [30.0] * 10, []
    for tonnes in catch:
        index.append(truth.biomass[0])
        truth, _ = truth.step(rng, catch_t=tonnes)
    seen, blind = (
        Refit(prior, None, 0.05, 1, 1)(np.array([catch]), np.array([index]) * factor) for factor in (7, np.nan)
    )
    assert (np.median(seen.msy), np.median(seen.biomass)) == pytest.approx((100, index[-1]), rel=0.15)
    assert np.median(blind.msy) > 140


def test_a_stock_that_gave_the_catch_is_not_thought_to_be_gone():
    prior = Production(np.full(100, 0.4), np.linspace(100, 400, 100), np.full(100, 0.5))
    later = Refit(prior, None, 0.2, 1, 1)(np.array([[150.0, 0], [900, 0]]), np.full((2, 2), np.nan))
    assert later.k[0].min() > 250 and later.biomass[1].min() > 900


@pytest.mark.parametrize("survivors", [20, 37, 74])
def test_lost_draws_are_replaced_evenly_from_those_that_could_give_the_catch(survivors):
    k = np.arange(1.0, 101)
    catch = 0.6 * (100.5 - survivors)  # a year leaves 0.6 k before fishing
    refit = Refit(Production(np.full(100, 0.4), k, np.full(100, 0.5)), None, 0.2, 1, 1)
    later = refit(np.array([[catch, 0]]), np.full((1, 2), np.nan))
    assert later.k.mean() == pytest.approx(k[-survivors:].mean(), rel=0.01)


@pytest.mark.parametrize("name", StockSettings().advice.names)
def test_each_procedure_gives_the_real_stocks_advice(name):
    chosen = settings(advice__procedure=name)
    (row,) = advice_tables(fitted("bsm"), "bsm", chosen, [], INFORMED)["advice"]
    strategy, records = named(name, chosen), records_of(fitted("bsm"), "bsm")
    assert (row["procedure"], row["rule"]) == (name, strategy.description)
    assert row["catch_t" if strategy.procedure.limits == "catch" else "effort"] == strategy.advise(records) > 0
    assert advise(fitted("bsm"), "bsm", chosen, ASSUMED).catch_t == min(row["catch_t"], records.recent_catch)


def test_a_procedure_keeps_the_references_of_the_year_it_was_adopted():
    def advice(name, **more):
        return advise(fitted("cmsy"), "cmsy", settings(advice__procedure=name, advice__parameter=0.5, **more), INFORMED)

    assert advice("current_catch", advice__since=2000).catch_t == DATA.catch.tonnes[10] / 2
    assert advice("effort_limit", advice__since=2010).catch_t == pytest.approx(2 * advice("effort_limit").catch_t)
    assert advice("effort_limit").catch_t == pytest.approx(DATA.catch.tonnes[-1] / 2, rel=0.1)
    assert (advice("islope").procedure, "abundance index" in advice("islope").note) == ("harvest_rule", True)


@pytest.mark.parametrize("method", ["cmsy", "bsm"])
def test_the_default_takes_half_the_rules_f_from_an_index_and_the_loop_tests_that_same_advice(method):
    free = advise(fitted(method), method, settings(advice__max_increase=10, advice__max_decrease=1), INFORMED)
    assert free.catch_t == pytest.approx(free.uncapped.estimate * (0.5 if method == "bsm" else 1))
    assert advise(fitted(method), method, settings(advice__caps=False), ASSUMED).catch_t == free.uncapped.estimate
    for advice in (free, advise(fitted(method), method, settings(), ASSUMED)):
        stock = world(method, strategies__replicates=10, strategies__rivals=(), strategies__implementation_sd=0)
        model = stock.observing(stock.models("scoring")["reference"][0], stock.has)
        assert Future(model, advice.strategy, [0], 1).run().catch_t[0].max() == pytest.approx(advice.catch_t, rel=0.05)


@pytest.mark.parametrize(("change", "word"), [
    ({"strategies.replicates": 2001}, "2000"), ({"strategies.years": 101}, "100"),
    ({"strategies.rivals": "x"}, "young_fish"),
    ({"advice.procedure": "islop"}, "`islope`"), ({"strategies.procedures": ["rbf"]}, "no procedure"),
    ({"advice.procedures.rb.rule": "rb"}, "taken"), ({"advice.parameter": 1}, "no effect"),
    ({"advice.season.months": 3}, "start_month"),
])  # fmt: skip
def test_bad_settings_are_refused(change, word):
    with pytest.raises(InputError, match=word):
        changed(StockSettings(), change)
