from dataclasses import replace

import numpy as np
import pytest
from support import ages as truth
from support.reference_points import JackMackerel

from donghai.core.settings.at_age import AtAgeSettings
from donghai.methods.ages.reference_points import Reference, Yardstick
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve

SELECTIVITY = truth.SELECTIVITY / truth.SELECTIVITY[truth.FBAR].mean()
TABLE = LifeTable(np.full(8, truth.M), SELECTIVITY, truth.WEIGHT, truth.WEIGHT, truth.WEIGHT * truth.MATURITY)
SLOPE = truth.recruits_of(1e-6) / 1e-6
CURVE = Curve("beverton_holt", SLOPE, (SLOPE / truth.R0 - 1 / truth.SSB0))


@pytest.mark.parametrize(
    ("what", "tolerance"), [("per_recruit", 1e-3), ("msy", 1e-3), ("forecast", 1e-3), ("stochastic", 0.03)]
)
def test_they_are_the_reference_programs(shared, what, tolerance):
    assert np.abs(getattr(JackMackerel(shared), f"{what}_gaps")()).max() < tolerance


def test_the_curves_are_the_reference_programs_or_fit_better(shared):
    gaps = JackMackerel(shared).curve_gaps()
    assert gaps.loglik.min() > -1e-6
    alike = gaps.query("not (curve == 'HS' and autocorrelation == 'joint')")  # theirs is a local optimum
    assert alike[["b", "rho", "AICc"]].abs().max(axis=None) < 1e-3
    # Under least absolute values, a hockey stick fits equally well anywhere between the two middle residuals.
    assert alike.query("not (curve == 'HS' and errors == 'laplace')").a.abs().max() < 1e-3


def test_msy_and_f40_are_those_of_a_cohort_followed_by_hand():
    points = truth.true_points()
    assert CURVE.at_msy(TABLE) == pytest.approx([points[name] for name in ("fmsy", "bmsy", "msy")], rel=1e-3)
    assert TABLE.f_spr(40) == pytest.approx(points["f40"], rel=1e-3)
    assert CURVE.steepness(TABLE) == pytest.approx(truth.STEEPNESS)
    assert np.isnan(replace(TABLE, catch_weight=np.ones(8)).f_max())  # numbers caught never stop rising


def at_msy(first_age, curve=CURVE, table=TABLE, count=3):
    f, ssb, catch = (np.full(count, value) for value in curve.at_msy(table))
    numbers = table.survivors(f) * curve.recruits(ssb)[:, None]
    return AssessedAges(table, curve, numbers, f, (ssb,) * (first_age - 1), first_age, 0.0, f, ssb, catch)


@pytest.mark.parametrize("plus_group", [True, False])
@pytest.mark.parametrize("curve", [CURVE, Curve("ricker", SLOPE, 1e-5)])
def test_a_stock_at_msy_stays_there_under_its_f_or_its_catch(curve, plus_group):
    table = replace(TABLE, f_before_spawning=0.4, m_before_spawning=0.3, plus_group=plus_group)
    stock = at_msy(2, curve, table).scaled(3.0)
    for fishing in ({"f_fmsy": 1}, {"catch_t": stock.msy}) * 3:
        stock, outturn = stock.step(np.random.default_rng(), **fishing)
        np.testing.assert_allclose(
            [stock.biomass / stock.bmsy, outturn.catch_t / stock.msy, outturn.f_fmsy], 1, rtol=1e-6
        )


@pytest.mark.parametrize("first_age", [1, 2, 3])
def test_lost_spawners_show_in_the_recruits_after_as_many_years_as_the_first_age(first_age):
    stock = at_msy(first_age)
    usual, recruits = stock.numbers[0, 0], []
    stock = replace(stock, numbers=stock.numbers / 10)
    for _ in range(3):
        stock, _ = stock.step(np.random.default_rng())
        recruits.append(stock.numbers[0, 0])
    assert (np.array(recruits) < 0.9 * usual).argmax() == first_age - 1


def test_a_catch_that_the_stock_cannot_give_is_not_taken():
    stock = at_msy(1)
    _, outturn = stock.step(np.random.default_rng(), catch_t=stock.msy * [0, 2, 1000])
    assert outturn.catch_t[:2] == pytest.approx([0, 2 * stock.msy[1]])
    assert outturn.catch_t[2] < stock.numbers[2] @ truth.WEIGHT


def test_recruitment_varies_around_the_curves_mean_with_its_memory():
    rng, stock = np.random.default_rng(1), at_msy(9, replace(CURVE, sd=0.6, rho=0.5), count=20_000)
    recruits = [stock.numbers[:, 0]]
    for _ in range(7):
        stock, _ = stock.step(rng, f_fmsy=1)
        recruits.append(stock.numbers[:, 0])
    assert recruits[-1].mean() == pytest.approx(recruits[0][0], rel=0.02)
    assert np.corrcoef(np.log(recruits[-2:]))[0, 1] == pytest.approx(0.5, abs=0.03)


def reference(ssb, recruits, **settings):
    rng = np.random.default_rng(1)
    recruits = recruits * rng.lognormal(0, 0.1, len(ssb))
    yardstick = Yardstick(TABLE, ssb, recruits, AtAgeSettings(**settings))
    best, drawn = yardstick.references(TABLE, np.tile(ssb, (100, 1)), np.tile(recruits, (100, 1)), None, 1, rng)
    return yardstick, best.point, drawn.point, recruits


def test_a_curve_that_the_data_determine_gives_msy():
    ssb = np.geomspace(0.03, 1, 40) * truth.SSB0
    yardstick, point, points, _ = reference(ssb, truth.recruits_of(ssb))
    assert yardstick.target == "MSY"
    assert point.catch == pytest.approx(truth.true_points()["msy"], rel=0.05)
    assert np.quantile(points.catch, 0.02) < truth.true_points()["msy"] < np.quantile(points.catch, 0.98)


def test_level_recruitment_gives_the_proxy_at_its_mean():
    yardstick, point, _, recruits = reference(np.linspace(0.3, 0.6, 40) * truth.SSB0, truth.R0, proxy_spr=30)
    assert yardstick.target == "F30%"
    assert point.ssb == pytest.approx(0.3 * truth.per_recruit(0.0)[0] * recruits.mean())


def test_a_curve_that_never_bends_gives_no_msy_even_if_it_is_asked_for():
    ssb = np.linspace(0.1, 0.3, 40) * truth.SSB0
    yardstick, point, _, _ = reference(ssb, ssb**1.3 / ssb[0] ** 0.3, curve="beverton_holt")
    assert yardstick.target == "F40%"
    curves = yardstick.tables(Reference(yardstick.fit.curve, point), 0.3)["recruit_curves"]
    assert [row["msy"] is None for row in curves] == [True, True, False]


def test_the_proxy_is_never_an_f_under_which_the_stock_dies_out():
    ssb = np.linspace(0.1, 0.3, 40) * truth.SSB0
    yardstick, point, _, _ = reference(ssb, ssb / (0.6 * truth.per_recruit(0.0)[0]))
    assert yardstick.target == "F40%"
    assert point.f == pytest.approx(TABLE.f_spr(60), rel=0.1)
