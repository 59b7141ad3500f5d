"""BSM and the Pella-Tomlinson model. All indices but the reference programs' are simulated."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from support import production as cases
from support.production import make_case, make_index
from support.state_space import CATCH, INDEX_AT, PRIORS, YEARS, calibration, plain_log_density, simulated_case

from donghai.core.errors import CannotFit
from donghai.methods.index.bsm import bsm
from donghai.methods.index.pella import pella
from donghai.methods.index.state_space.density import log_density
from donghai.populations.production import surplus

both = pytest.mark.parametrize("method", [bsm, pella], ids=["bsm", "pella"])
CATCH_PRIORS = {name: value for name, value in PRIORS.items() if name != "q"}


def converged(fit):
    values = {check.check: check.value for check in fit.checks}
    return fit.checks[0].outcome == "pass" and values["r_hat"] <= 1.01 and values["ess"] >= 400


def true_biomass(catch=CATCH, k=10_000, r=0.4, start=0.75):
    b_k = [start]
    for caught in catch[:-1]:
        b_k.append(b_k[-1] + surplus(b_k[-1], r, taper=0.25) - caught / k)
    return k * np.array(b_k)


def observed(at=INDEX_AT, q=1e-3, sd=0.1, trend=0.0, seed=1, **options):
    errors = np.random.default_rng(seed).normal(trend * np.arange(len(at)), sd)
    return make_index(YEARS[at], q * true_biomass()[at] * np.exp(errors), **options)


def with_indices(*indices, **settings):
    return make_case(CATCH, indices, priors=CATCH_PRIORS, **settings)


def evaluate(model, x):
    gradient = np.empty_like(x)
    return log_density(x, gradient, model.terms()), gradient


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (bsm, {}),
        (bsm, {"bsm": {"catch_sd": 0}}),
        (pella, {}),
        (pella, {"pella": {"bmsy_k": np.exp(-1), "process_from": 2000}}),
        (pella, {"pella": {"bmsy_k": 0.25, "catch_sd": 0}}),
    ],
)
def test_the_gradient_equals_finite_differences(method, settings):
    case = with_indices(observed(), observed(np.arange(8), name="early", cv=np.linspace(0.1, 0.4, 8)), **settings)
    model, rng = method.build_model(case.data, case.data.indices, case.settings), np.random.default_rng(1)
    guess, terms, spare = model.first_guess(), model.terms(), np.empty(len(model.first_guess()))
    for spread in 0.05, 0.5, 2, 2, 2:  # wide enough to cross the taper, the floor and every bound
        x = guess + spread * rng.standard_normal(len(guess))
        x[5] -= 3 * spread  # a large ω
        steps = 1e-5 * np.eye(len(x))
        numeric = [(log_density(x + h, spare, terms) - log_density(x - h, spare, terms)) / 2e-5 for h in steps]
        assert evaluate(model, x)[1] == pytest.approx(numeric, rel=1e-4, abs=1e-3)


def test_the_density_equals_one_written_with_scipy():
    case, rng, gaps = simulated_case(), np.random.default_rng(1), []
    model = bsm.build_model(case.data, case.data.indices, case.settings)
    for spread in 0.02, 0.1, 0.3, 0.3, 0.6:
        x = model.first_guess() + spread * rng.standard_normal(len(model.first_guess()))
        drawn = model.parameters(x)
        jacobian = -2 * np.log(drawn.process_sd) - np.logaddexp(0, -x[4])
        gaps.append(evaluate(model, x)[0] - plain_log_density(drawn, case.data.indices[0].values) - jacobian)
    assert np.ptp(gaps) < 0.01


def test_bsm_is_calibrated_on_stocks_from_its_own_prior():
    ranks, exact, covered = calibration(100)
    for name, values in ranks.items():
        assert stats.kstest(values, "uniform").pvalue > 0.01 / len(ranks), name
        assert abs(np.mean(values) - np.mean(exact[name])) < 0.015, name
    assert 0.90 <= np.mean(list(covered.values())) <= 0.98


def test_bsm_agrees_with_the_original(shared):
    reference = cases.original_results(shared, "BSM")
    assert len(reference) == 10
    for stock, case in cases.original_bsm_cases(shared).items():
        fit = case.fit(bsm)
        assert converged(fit), stock
        assert max(map(abs, cases.differences(fit, reference[stock]).values())) < 0.1, stock
        for name, column in ("r", "r"), ("q:cpue", "q"):
            theirs = [cases.mean_of(reference[stock], column + end) for end in ("", "_lo", "_hi")]
            assert fit.estimates[name] == pytest.approx(theirs, rel=0.1), stock


def test_pella_agrees_with_jabba_on_swordfish(shared):
    fit = cases.swordfish_case(shared).fit(pella)
    assert converged(fit) and len(fit.index_fits) == 7
    for name, theirs in cases.jabba_results(shared).items():
        assert fit.estimates[name] == pytest.approx(theirs, rel=0.1), name


@both
def test_each_of_several_indices_has_its_own_q(method):
    late, early = observed(np.arange(12, 25), 50, name="late"), observed(np.arange(15), 1e-4, seed=2, name="early")
    fit = with_indices(observed(), late, early).fit(method)
    q = {name: fit.estimates[f"q:{name}"].estimate for name in ("cpue", "late", "early")}
    assert converged(fit)
    assert [q["late"] / q["cpue"], q["early"] / q["cpue"]] == pytest.approx([5e4, 0.1], rel=0.15)
    shown = fit.index_fits[1]
    assert np.isnan(shown.observed[:12]).all() and shown.observed[12:] == pytest.approx(late.values)
    assert np.median(shown.expected, axis=0)[12:] == pytest.approx(50 * true_biomass()[12:], rel=0.15)
    assert shown.log_sd.shape == shown.expected.shape == fit.draws.b_bmsy.shape


@both
def test_of_two_indices_that_conflict_the_one_with_the_smaller_cv_wins(method):
    def status(rising_cv, falling_cv):
        rising, falling = observed(trend=0.06, name="rising", cv=rising_cv), observed(trend=-0.06, cv=falling_cv)
        fit = with_indices(rising, falling).fit(method)
        assert converged(fit)
        return fit.estimates["b_bmsy"].estimate

    assert status(0.05, 0.8) > 1.3 * status(0.8, 0.05)


@both
def test_an_absolute_index_fixes_the_scale(method):
    fit = with_indices(observed(q=1, absolute=True)).fit(method)
    assert fit.estimates["q:cpue"] == pytest.approx((1, 0.9, 1.1), abs=0.03)
    assert fit.trajectories["b"][0, INDEX_AT] == pytest.approx(true_biomass()[INDEX_AT], rel=0.15)


@both
def test_short_indices_are_left_out_aloud_and_none_at_all_is_refused(method):
    short = observed(np.arange(2), name="short")
    fit = with_indices(observed(), short).fit(method)
    assert "q:short" not in fit.estimates and "short" in fit.issues[0].message
    for indices in (), (short,):
        with pytest.raises(CannotFit):
            with_indices(*indices).fit(method)


@both
def test_the_unit_of_mass_does_not_change_the_model(method):
    def terms(unit):
        priors = PRIORS | {"k": np.multiply(PRIORS["k"], unit).tolist(), "q": {"cpue": (5e-4 / unit, 2e-3 / unit)}}
        case = make_case(CATCH * unit, [observed()], priors=priors)
        return method.build_model(case.data, case.data.indices, case.settings).terms()

    for unit in 1e-3, 1e3:
        for base, scaled in zip(terms(1), terms(unit), strict=True):
            assert scaled == pytest.approx(base)


@both
def test_kilograms_and_tonnes_give_the_same_numbers(method):
    base, scaled = (
        make_case(CATCH * unit, [observed()], priors={"resilience": "Medium"}).fit(method) for unit in (1, 1000)
    )
    assert scaled.estimates["b_bmsy"] == pytest.approx(base.estimates["b_bmsy"])
    assert scaled.estimates["msy"] == pytest.approx(np.multiply(base.estimates["msy"], 1000))


@both
def test_a_seed_repeats_and_every_setting_has_an_effect(method):
    changes = {"chains": 3, "draws": 700, "process_sd": 0.1, "index_sd": 0.3, "catch_sd": 0.3}
    name = method.__name__.rpartition(".")[2]
    changes |= {"bmsy_k": 0.5, "process_from": 2000, "max_b_k": 1.0} if method is pella else {}
    case = make_case(CATCH, [observed()], priors={"resilience": "Medium"})
    # `r_of` acts only on a given r, and is tested with the base case.
    assert changes.keys() == type(getattr(case.settings, name)).model_fields.keys() - {"r_of"}
    base = case.fit(method).estimates
    assert case.fit(method).estimates == base
    for key, value in changes.items():
        settings = type(case.settings)(priors=case.settings.priors, **{name: {key: value}})
        assert replace(case, settings=settings).fit(method).estimates != base, key


@both
def test_a_long_series_that_collapses_and_is_closed_converges(method):
    b_k = np.interp(range(66), (0, 10, 35, 50, 58, 65), (0.95, 0.9, 0.3, 0.05, 0.03, 0.05))
    catch = 1e5 * np.maximum(surplus(b_k[:-1], 0.45, taper=0.25) - np.diff(b_k), 0)
    index = make_index(range(1990, 2019), b_k[35:64] * np.random.default_rng(1).lognormal(0, 0.2, 29))
    fit = make_case(catch, [index], 1955, priors={"resilience": "Medium"}).fit(method)
    assert converged(fit) and fit.estimates["b_k"].lower < b_k[64] < fit.estimates["b_k"].upper < 0.25


@both
def test_eight_years_and_three_values_are_enough(method):
    index = make_index([1991, 1993, 1996], [3, 2, 2.5])
    fit = make_case([50, 80, 100, 90, 0, 40, 30, 60], [index], priors={"resilience": "Low"}).fit(method)
    assert converged(fit) and np.isfinite(list(fit.estimates.values())).all()


def test_pellas_default_priors_imply_the_rules_fmsy_and_msy_and_no_later_depletion():
    case = make_case(CATCH, [observed()], priors={"resilience": "Medium"})
    model, rule = pella.build_model(case.data, case.data.indices, case.settings), case.data.priors
    own = model.priors
    assert own.r.upper / model.shape == pytest.approx(rule.r.upper / 2)
    assert own.k.upper * surplus(0.4, own.r.upper, model.shape) == pytest.approx(rule.r.upper * rule.k.upper / 4)
    assert len(own.windows(YEARS)) == 1 and not own.q


def test_pella_keeps_to_an_end_window_that_the_user_gives():
    fit = make_case(CATCH, [observed()], priors={"resilience": "Medium", "end": (0.1, 0.2)}).fit(pella)
    assert fit.estimates["b_k"].estimate < 0.25
