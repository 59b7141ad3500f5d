import csv
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import multivariate_normal, norm
from support.ages import simulate
from support.catch_at_age import SAM_CASES, differences, fitting, log_se, slopes
from support.catch_at_age_truths import BEFORE_SPAWNING, MATURITY, WEIGHT, M, settings, state_space

from donghai.assess.base_case import choose_base_case
from donghai.core.ages import new_fleet
from donghai.core.errors import CannotFit
from donghai.methods.ages.sam import sam
from donghai.methods.ages.sam.density import Density
from donghai.methods.ages.sam.equations import Equations
from donghai.methods.ages.sam.laplace import Marginal
from donghai.methods.ages.sam.starts import start

OPTIONS = {
    "defaults": {},
    "ricker": {"recruitment": "ricker", "f_correlation": "compound", "f_keys": (-1, 0, 1, 2, 2, 3, 3)},
    "beverton_holt": {"recruitment": "beverton_holt", "power_keys": {"autumn": (0, 0, *[-1] * 5)}},
    "hockey_stick": {"recruitment": "hockey_stick", "f_correlation": "independent"},
    "levels": {"recruitment": "constant", "recruitment_breaks": 2016, "catch_scaling": {2015: (0, 0, *[1] * 5)}},
    "correlated": {"correlation_keys": {"spring": (0, 0, 1, 1, -1, -1), "catch": (2,) * 6}},
}


@pytest.mark.parametrize("case", SAM_CASES)
def test_it_gives_the_reference_programs_numbers(shared, case):
    folder = shared / "structured/sam" / case
    fit = fitting(folder, {"at_age.draws": 50}).fit("sam")
    gaps = differences(fit, folder)
    assert fit.converged
    assert gaps.pop("objective") < 1e-4
    assert gaps.pop("se") < 0.01
    assert max(gaps.values()) < 1e-3


def with_every_kind_of_survey():
    """Eight years, with a gap, a survey's plus group, and indices of SSB and of biomass."""
    stock = state_space(1, years=8)
    spring, autumn = stock.ages.surveys
    spring.numbers[2, 1] = np.nan
    values, shape = stock.truth["ssb"] * np.linspace(0.9, 1.2, 8), stock.f.shape
    eggs = new_fleet("eggs", 1, 7, shape, total=values, measure="ssb")
    cpue = new_fleet("cpue", 1, 7, shape, total=values[::-1], weight=stock.ages.weight, timing=0.4)
    return replace(stock.ages, surveys=(replace(spring, plus_group=True), autumn, eggs, cpue))


def somewhere(options):
    chosen = settings(sam=options)
    equations = Equations(with_every_kind_of_survey(), chosen.sam)
    theta, u, *_ = start(equations, chosen, 0.3, 0.4)
    rng = np.random.default_rng(2)
    return equations, theta + rng.normal(0, 0.05, theta.shape), u + rng.normal(0, 0.2, u.shape)


def density(equations, theta, u):
    return Density(equations.model, theta, equations.model.errors.precision(theta), u)


@pytest.mark.parametrize("options", OPTIONS.values(), ids=OPTIONS)
def test_each_derivative_agrees_with_differences(options):
    equations, theta, u = somewhere(options)
    here = density(equations, theta, u)
    np.testing.assert_allclose(here.gradient(), slopes(lambda u: density(equations, theta, u).value, u), atol=1e-5)
    whole, band = slopes(lambda u: density(equations, theta, u).gradient(), u), here.hessian()
    for lag in range(len(u)):
        ours = band[: len(u) - lag, lag] if lag < band.shape[1] else 0
        np.testing.assert_allclose(whole.diagonal(lag), ours, atol=1e-5)
    marginal = Marginal(equations.model, theta, u)
    mode = marginal.at(theta)
    np.testing.assert_allclose(mode.gradient(), slopes(lambda x: marginal.at(x).objective, theta, 1e-4), atol=1e-3)
    moved = slopes(lambda x: marginal.at(x).density.u, theta, 1e-4)
    np.testing.assert_allclose(marginal.state_slopes(mode), moved.T, atol=1e-4)


def test_the_options_that_have_no_reference_case_give_the_density_written_out():
    equations, theta, u = somewhere({"recruitment": "hockey_stick", "power_keys": {"autumn": (0,) * 7}})
    ages, named = equations.ages, dict(zip(equations.model.parameters, theta, strict=True))
    n, f = np.exp(u[equations.n]), np.exp(u[equations.f])
    z, (spring, autumn, eggs, cpue) = f + M, ages.surveys
    ssb, alive = (n * np.exp(-BEFORE_SPAWNING * z)) @ (WEIGHT * MATURITY), (n * np.exp(-z))[:-1]
    stick = np.exp(named["log_a", 0]) * (ssb[:-1] ** -20 + np.exp(20 * named["log_b", 0])) ** (-1 / 20)
    seen = n * np.exp(-0.2 * z)

    def q(name, ages):
        return np.exp([named["log_q", (name, age)] for age in ages])

    pairs = {
        ("log_sd_n", 0): (n[1:, 0], stick),
        ("log_sd_n", 1): (n[1:, 1:], np.c_[alive[:, :5], alive[:, 5:].sum(axis=1)]),
        ("log_sd", "catch"): (ages.catch_numbers, n * f / z * (1 - np.exp(-z))),
        ("log_sd", "spring"): (
            spring.numbers[:, :5],
            q("spring", (1, 2, 3, 4, 4)) * np.c_[seen[:, :4], seen[:, 4:].sum(axis=1)],
        ),
        ("log_sd", "autumn"): (
            autumn.numbers[:, :4],
            q("autumn", (1, 2, 3, 3)) * (n * np.exp(-0.8 * z))[:, :4] ** np.exp(named["log_power", 0]),
        ),
        ("log_sd", "eggs"): (eggs.total, q("eggs", [1]) * ssb),
        ("log_sd", "cpue"): (cpue.total, q("cpue", [1]) * ((n * np.exp(-0.4 * z)) @ WEIGHT)),
    }
    total = sum(np.nansum(norm.logpdf(np.log(a / b), 0, np.exp(named[sd]))) for sd, (a, b) in pairs.items())
    correlation = np.tanh(named["atanh_rho", 0]) ** np.abs(np.subtract.outer(range(6), range(6)))
    walk = multivariate_normal(cov=np.exp(2 * named["log_sd_f", 0]) * correlation)
    total += walk.logpdf(np.diff(np.log(f[:, :6]), axis=0)).sum()
    assert density(equations, theta, u).value == pytest.approx(-total, rel=1e-10)


def test_the_defaults_recover_a_simulated_stock_and_the_draws_spread_as_the_limits_say():
    stock = state_space(3)
    fit = stock.fit(sam, at_age={"draws": 2000, "curve": "none"})
    assert fit.converged
    for name, truth in stock.truth.items():
        estimate, lower, upper = fit.trajectories[name]
        assert np.abs(np.log(estimate / truth)).mean() < 0.12
        assert ((lower < truth) & (truth < upper)).mean() > 0.8
    assert np.log(fit.draws.population.biomass).std() == pytest.approx(log_se(fit, "ssb")[-1], rel=0.1)


def test_limits_can_be_sams_own(shared):
    folder = shared / "structured/sam/north_sea_cod"
    fit = fitting(folder, {"sam.two_se_limits": True, "at_age.draws": 50}).fit("sam")
    theirs = pd.read_csv(folder / "results.csv")
    np.testing.assert_allclose(fit.trajectories["ssb"][2], theirs.ssb * np.exp(2 * theirs.ssb_se_log), rtol=1e-4)


def test_the_command_prints_the_last_years_figures(shared):
    folder = shared / "structured/sam/north_sea_cod"
    command = [sys.executable, "-m", "donghai", "fit", "--ages", folder, "--method", "sam"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    printed = {row["quantity"]: float(row["estimate"]) for row in csv.DictReader(lines)}
    theirs = pd.read_csv(folder / "results.csv").iloc[-1]
    assert printed["objective"] == pytest.approx(145.5166781, abs=1e-4)
    for name in ("ssb", "fbar", "recruits"):
        assert printed[name] == pytest.approx(theirs[name], rel=1e-3)


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"f_keys": (0, 1)}, "`sam.f_keys` has 2 values, and the data call for 7"),
        ({"f_keys": (-1,) * 7}, "no age with fishing"),
        ({"n_sd_keys": (0, *[-1] * 6)}, "`sam.n_sd_keys` has -1"),
        ({"correlation_keys": {"spring": (-1,) * 6}}, "`sam.correlation_keys` has -1"),
    ],
)
def test_keys_that_cannot_hold_are_refused_by_name(options, fault):
    with pytest.raises(CannotFit, match=fault):
        state_space(1, years=8).fit(sam, sam=options)


def test_it_leads_and_where_it_fails_the_next_model_does():
    stock, everything = simulate(years=20), {"methods": "auto", "at_age.draws": 50}
    assert choose_base_case(stock.fitting(everything)).method == "sam"
    base = choose_base_case(stock.fitting(everything | {"sam.f_keys": (0, 1)}))
    assert base.method == "scaa"
    assert "sam gave no answer. `sam.f_keys` has 2 values" in base.note


def test_a_stock_without_ages_imports_no_model_of_ages():
    script = """
import sys
import numpy as np
from donghai.assess.fitting import Fitting
from donghai.core.stock import Catch, StockData
from donghai.methods.fit_settings import FitSettings
data = StockData(Catch(np.arange(2000, 2020), np.linspace(50, 90, 20), ("reported",) * 20))
fitting = Fitting(data, FitSettings(methods=("sam", "scaa", "vpa")))
assert not fitting.fit_all()
print(set(fitting.left_out.values()), [name for name in sys.modules if "numba" in name or ".ages.sam." in name])
"""
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert printed.strip() == "{'It needs catch at age.'} []"
