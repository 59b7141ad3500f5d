"""A covariate on production. All stocks but those of Free et al. (2019) are simulated."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support.warming import YEARS, catch_only, free_series, regress_production, single_fits, warmed, warming_stock

from donghai.advice.catch_advice import advise
from donghai.advice.standing import standing_of
from donghai.assess.diagnostics.covariate_skill import covariate_checks
from donghai.assess.diagnostics.retrospective import peel
from donghai.assess.scenarios import scenarios
from donghai.core.stock import Covariate
from donghai.methods.index.state_space.density import log_density
from donghai.methods.registry import METHODS

both = pytest.mark.parametrize("method", ["bsm", "pella"])
PLAIN = {"productivity.covariate": None}
DATA, TRUE_MSY = warming_stock(-0.4)
SST = DATA.covariates[0].values


@cache
def estimated():
    return warmed(DATA)


def with_sst(years, values):
    return replace(DATA, covariates=(Covariate("sst", years, values),))


@both
@pytest.mark.parametrize("changes", [{}, {"productivity.effect": 0.3}, {"bsm.catch_sd": 0, "pella.catch_sd": 0}])
def test_the_gradient_equals_finite_differences(method, changes):
    fitting = warmed(DATA, changes)
    model = METHODS[method].module.build_model(fitting.data, fitting.data.indices, fitting.settings)
    x, terms = model.first_guess(), model.terms()
    x, gradient = x + np.random.default_rng(1).normal(0, 0.4, len(x)), np.empty(len(x))
    steps = 1e-5 * np.eye(len(x))
    numeric = [(log_density(x + h, gradient, terms) - log_density(x - h, gradient, terms)) / 2e-5 for h in steps]
    log_density(x, gradient, terms)
    assert gradient == pytest.approx(numeric, rel=1e-4, abs=1e-3)


@both
def test_a_simulated_effect_and_its_msy_by_year_are_recovered(method):
    fit = estimated().fit(method)
    (row,), msy = fit.tables["covariate_effects"], [row["msy"] for row in fit.tables["productivity"]]
    assert fit.converged and row["lower"] < -0.4 < row["upper"] < 0 and row["moved"] > 0.5
    assert np.median(np.abs(np.log(msy / TRUE_MSY))) < 0.1


@pytest.mark.parametrize("method", ["bsm", "pella", "cmsy"])
def test_a_zero_effect_gives_the_fit_with_no_covariate(method):
    zero, plain = (warmed(DATA, changes).fit(method) for changes in ({"productivity.effect": 0}, PLAIN))
    assert zero.estimates == plain.estimates and not plain.tables
    assert np.array_equal(zero.draws.b_bmsy, plain.draws.b_bmsy)


@pytest.mark.parametrize("method", ["pella", "cmsy"])
def test_reference_years_move_msy_fmsy_and_advice_and_nothing_else(method):
    recent, early = (
        warmed(DATA, {"productivity.effect": -0.4, "productivity.reference_years": years, "advice.caps": False})
        for years in (None, (1980, 1990))
    )
    factor, now, then = np.exp(-0.4 * (SST[-5:].mean() - SST[:11].mean())), recent.fit(method), early.fit(method)
    assert factor < 0.9
    for name, power in {"msy": 1, "fmsy": 1, "f_fmsy": -1, "b_bmsy": 0, "r": 0}.items():
        assert now.estimates[name] == pytest.approx(np.multiply(then.estimates[name], factor**power)), name
    assert now.draws.population.msy == pytest.approx(factor * then.draws.population.msy)
    assert now.draws.values["r"] == pytest.approx(then.draws.values["r"])
    warm, cool = (advise(one, method, one.settings, standing_of(one, "data_informed")) for one in (recent, early))
    assert warm.catch_t < factor * cool.catch_t


def test_catch_alone_takes_only_a_fixed_effect_and_tries_one_either_way():
    free = warmed(catch_only(DATA), {"methods": "cmsy"})
    assert free.fit("cmsy").estimates == warmed(catch_only(DATA), PLAIN).fit("cmsy").estimates
    tried = [one.changes for one in scenarios(free, free.settings, "cmsy") if one.axis == "productivity.effect"]
    assert tried == [{"productivity.effect": -0.25}, {"productivity.effect": 0.25}]


def test_cmsy_without_errors_follows_the_fixed_effect():
    exact = {"productivity.effect": -0.4, "cmsy.process_sd": 0, "cmsy.catch_cv": 0}
    steady = replace(DATA, indices=(), catch=replace(DATA.catch, tonnes=np.full(len(YEARS), 1000.0)))
    draws = warmed(steady, exact | {"priors.mid": (0.01, 1), "priors.mid_year": 2000}).fit("cmsy").draws
    p, r, k = draws.b_bmsy / 2, draws.values["r"][:, None], draws.values["k"][:, None]
    expected = p + r * np.exp(-0.4 * (SST - SST.mean())) * p * (1 - p) * np.minimum(1, 4 * p) - 1000 / k
    assert p[:, 1:] == pytest.approx(expected[:, :-1], abs=1e-5)


def test_the_hindcast_gains_from_a_true_effect_and_loses_from_a_false_one():
    def check(effect):
        precise = {"pella.draws": 300, "pella.index_sd": 0.05, "pella.catch_sd": 0}
        base = warmed(warming_stock(-0.4, noise=0.1)[0], {"productivity.effect": effect} | precise)
        base.fit("pella")
        return next(covariate_checks(base, "pella", peel(base, "pella", 3)))

    true, false = check(-0.4), check(0.4)
    assert (true.outcome, false.outcome) == ("pass", "warn") and true.value < 1 < false.value


def test_a_lag_moves_the_covariate_later():
    lagged = warmed(with_sst(YEARS - 2, SST), {"productivity.lag": 2})
    assert np.array_equal(lagged.data.productivity.values, SST) and not lagged.data.productivity.filled


def test_missing_years_are_filled_aloud_and_too_many_leave_the_covariate_out():
    short = warmed(with_sst(YEARS[:-6], SST[:-6]))
    assert short.data.productivity.values[-6:] == pytest.approx(SST[-11:-6].mean())
    assert any("2014–2019" in issue.message and issue.severity == "warning" for issue in short.log.issues)
    shorter = warmed(with_sst(YEARS[:19], SST[:19]))
    assert not shorter.data.productivity and any("is left out" in issue.message for issue in shorter.log.issues)


def test_our_curve_reaches_the_single_stock_fits_of_the_east_china_sea(shared):
    series, reference = free_series(shared), single_fits(shared)
    for stock in ("CMACKTSST", "JANCHOTSST", "PILCHTSST", "JMACKTSST", "BMACKECS"):
        effect, nll = regress_production(*series[stock])
        assert nll < reference[stock]["nll"] + 0.001 and effect == pytest.approx(reference[stock]["theta"], abs=0.005)
