import numpy as np
import pytest
from support import production as cases
from support.production import make_case

from donghai.core.errors import CannotFit
from donghai.core.priors import smooth_catch
from donghai.methods.catch.cmsy import CmsySettings, cmsy
from donghai.methods.catch.cmsy.trials import Design, Round
from donghai.populations.production import surplus

DOME = np.interp(range(20), (0, 12, 19), (200, 1000, 600))


def dome(unit=1, priors=None, **settings):
    return make_case(DOME * unit, priors={"resilience": "Medium", **(priors or {})}, cmsy=settings)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_east_china_sea_agrees_with_the_original(shared, seed):
    stocks, reference = cases.east_china_sea_cases(shared), cases.east_china_sea_results(shared)
    assert len(stocks) == 19
    for stock, case in stocks.items():
        assert max(map(abs, cases.differences(case.fit(cmsy, seed), reference[stock]).values())) < 0.05, stock


def test_the_originals_stocks_agree_with_it_in_estimates_limits_and_refinement(shared):
    reference = cases.original_results(shared, "CMSY")
    for stock, case in cases.original_cases(shared).items():
        fit, seeds = case.fit(cmsy), reference[stock]
        many = cases.mean_of(seeds, "n_viable_pairs") > 2000
        # With under 250 pairs the original's own seeds differ by 4 to 9%.
        tolerance = 0.05 if cases.mean_of(seeds, "n_viable_pairs") > 250 else 0.08
        assert max(map(abs, cases.differences(fit, seeds).values())) < tolerance, stock
        assert fit.priors.bandwidth == cases.mean_of(seeds, "bandwidth"), stock
        assert (fit.checks[0].outcome == "pass") == (cases.mean_of(seeds, "extra_rounds") == 0), stock
        if many:
            assert fit.checks[0].value == pytest.approx(cases.mean_of(seeds, "n_viable_pairs"), rel=0.05), stock
            for name, column, unit in ("r", "r", 1), ("k", "k", 1000), ("msy", "MSY", 1000), ("f_fmsy", "FFmsy", 1):
                theirs = [unit * cases.mean_of(seeds, column + end) for end in ("", "_lo", "_hi")]
                assert fit.estimates[name] == pytest.approx(theirs, rel=0.15 if name == "f_fmsy" else 0.05), stock


def test_pooled_errors_give_what_fresh_errors_do():
    data, rng = dome().data, np.random.default_rng(1)
    r, k, last = cases.plain_round(data, rng)
    viable = np.isfinite(last).any(axis=(1, 2))
    ours = Round(data.catch, data.priors, Design(20_000, 0.1, 0.3), rng)
    assert ours.count == pytest.approx(np.isfinite(last).any(axis=2).sum(), rel=0.03)
    for mine, plain in (ours.r[ours.viable], r[viable]), (ours.k[ours.viable], k[viable]):
        assert np.quantile(mine, (0.1, 0.5, 0.9)) == pytest.approx(np.quantile(plain, (0.1, 0.5, 0.9)), rel=0.02)


def test_draws_are_the_viable_trajectories_that_are_reported():
    fit = dome().fit(cmsy)
    b_k = fit.draws.b_bmsy / 2
    assert np.quantile(b_k[:, -1], (0.5, 0.025, 0.975)) == pytest.approx(fit.estimates["b_k"])
    for t, window in fit.priors.windows(fit.years)[1:]:
        assert window.lower - 1e-6 <= b_k[:, t].min() and b_k[:, t].max() <= window.upper + 1e-6
    for estimate, lower, upper in fit.trajectories.values():
        assert (lower <= estimate).all() and (estimate <= upper).all()


def test_with_no_errors_each_draw_follows_its_own_r_and_k():
    draws = dome(process_sd=0, catch_cv=0).fit(cmsy).draws
    b_k, r, k = draws.b_bmsy / 2, draws.values["r"][:, None], draws.values["k"][:, None]
    expected = b_k + surplus(b_k, r, taper=0.25) - smooth_catch(DOME) / k
    assert b_k[:, 1:] == pytest.approx(expected[:, :-1], abs=1e-5)


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_the_unit_of_mass_does_not_matter(unit):
    base, scaled = (dome(u, {"k": (4000 * u, 12_000 * u)}).fit(cmsy).estimates for u in (1, unit))
    assert scaled["b_bmsy"] == pytest.approx(base["b_bmsy"]) and scaled["f_fmsy"] == pytest.approx(base["f_fmsy"])
    assert scaled["msy"] == pytest.approx(np.multiply(base["msy"], unit))


@pytest.mark.parametrize("name", CmsySettings.model_fields)
def test_a_seed_repeats_and_every_setting_has_an_effect(name):
    setting = {name: {"pairs": 5000, "process_sd": 0.3, "catch_cv": 0.1}[name]}
    assert dome().fit(cmsy).estimates == dome().fit(cmsy).estimates != dome(**setting).fit(cmsy).estimates


def test_an_impossible_intermediate_window_is_dropped_and_flagged():
    fit = dome(priors={"start": (0.1, 0.3), "mid": (1.3, 1.5), "mid_year": 1991, "end": (0.2, 0.6)}).fit(cmsy)
    assert (fit.priors.mid.lower, fit.checks[0].outcome, fit.issues[0].severity) == (0, "fail", "warning")


def test_impossible_priors_give_no_answer():
    with pytest.raises(CannotFit, match="No pair"):
        dome(priors={"k": (10, 20)}, pairs=1000).fit(cmsy)


def test_eight_years_with_a_closure_are_enough():
    fit = make_case([50, 80, 100, 90, 0, 0, 30, 0], priors={"resilience": "Low"}).fit(cmsy)
    assert np.isfinite(list(fit.estimates.values())).all() and fit.estimates["f_fmsy"] == (0, 0, 0)
