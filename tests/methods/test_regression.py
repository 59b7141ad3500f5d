from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats
from support.index_methods import BIGEYE, bigeye_points, series

from donghai.core.errors import CannotFit
from donghai.core.stock import Stratum
from donghai.core.tables import SPECS
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.regression import regression
from donghai.methods.index.regression.curves import Curve, Series, regress

R, Q, K = 0.6, 0.002, 5000.0
YEARS = np.arange(2000, 2020)
EFFORT = np.linspace(30, 220, 20) + 25 * np.sin(YEARS)
# Each is zero when next year's CPUE, v, is right.
EQUATIONS = {
    "schaefer": lambda v, u, e, f: Q * K - Q**2 * K / R * f - v,
    "fox": lambda v, u, e, f: np.log(Q * K) - Q / R * f - np.log(v),
    "schnute": lambda v, u, e, f: R - R / (Q * K) * (u + v) / 2 - Q * (e + f) / 2 - np.log(v / u),
    "walters_hilborn": lambda v, u, e, f: R - R / (Q * K) * u - Q * e - (v / u - 1),
    "i_fox": lambda v, u, e, f: (2 * R * np.log(Q * K) + (2 - R) * np.log(u) - Q * (e + f)) / (2 + R) - np.log(v),
    "d_fox": lambda v, u, e, f: R * np.log(Q * K) - R * np.log(u) - Q * e - (v / u - 1),
}


def simulated_cpue(model):
    cpue = [Q * K]
    for now, then in zip([EFFORT[0], *EFFORT], EFFORT, strict=False):
        cpue.append(optimize.brentq(EQUATIONS[model], 1e-3, 100, (cpue[-1], now, then)))
    return np.array(cpue[1:])


CPUE = simulated_cpue("schaefer")
NOISY = CPUE * np.exp(0.05 * np.random.default_rng(1).normal(size=20))


def fit(data, **settings):
    return regression.fit(data, FitSettings(regression=settings), np.random.default_rng(1))


@pytest.mark.parametrize("name", BIGEYE)
def test_the_papers_reference_points(name):
    ours, published = bigeye_points(name)
    assert ours == pytest.approx(published, rel=5e-4)  # a is printed to three decimals


@pytest.mark.parametrize("model", EQUATIONS)
def test_each_model_recovers_its_parameters_despite_gaps(model):
    cpue, seen = simulated_cpue(model), ~np.isin(YEARS, [2005, 2011, 2012])
    result = regress(model, Series("simulated", YEARS[seen], cpue[seen], (cpue * EFFORT)[seen]))
    expected = (np.log(Q * K), Q / R) if "fox" in model else (Q * K, Q**2 * K / R)
    assert (result.curve.a, result.curve.b, result.r2) == pytest.approx((*expected, 1))
    assert result.right_signs


def test_r2_and_p_match_scipy():
    ours, theirs = regress("fox", Series("", YEARS, NOISY, NOISY * EFFORT)), stats.linregress(EFFORT, np.log(NOISY))
    assert (ours.r2, ours.p) == pytest.approx((theirs.rvalue**2, theirs.pvalue), rel=1e-6, abs=0)


@pytest.mark.parametrize(("effort", "cpue", "tac"), [(75, 1, 470), (120, 4, 300), (120, 9, 470)])
def test_the_tac_rule(effort, cpue, tac):
    assert Curve(10, 0.05, False).reference_points(effort, cpue)["tac"] == pytest.approx(tac)


def test_strata_are_screened_and_put_in_the_standards_units():
    catch = CPUE * EFFORT
    strata = (
        Stratum("net", YEARS[1:], 0.3 * catch[1:], CPUE[1:] / 4),
        Stratum("trawl", YEARS, 0.6 * catch, CPUE),
        Stratum("line", YEARS, 0.005 * catch, CPUE),
        Stratum("seine", YEARS[:9], 0.1 * catch[:9], CPUE[:9]),
    )
    data = replace(series(catch, NOISY), strata=strata)
    result = fit(data, models="schaefer")
    assert [(row["stratum"], row["kept"]) for row in result.tables["regressions"]] == [("trawl", True), ("net", True)]
    assert any("seine, line" in issue.message for issue in result.issues)
    assert result.estimates["msy"] == pytest.approx([R * K / 4] * 3)
    assert result.estimates["emsy"] == pytest.approx([R / (2 * Q)] * 3)
    assert result.trajectories["b_bmsy"][0] == pytest.approx(CPUE / (Q * K / 2))
    assert result.trajectories["f_fmsy"][0] == pytest.approx(EFFORT * 2 * Q / R)
    assert fit(data, models="schaefer", standard="net").estimates["emsy"].estimate == pytest.approx(2 * R / Q)
    assert all(set(rows[0]) <= set(SPECS[name].types) for name, rows in result.tables.items())
    with pytest.raises(CannotFit, match="trawl, net"):
        fit(data, standard="pots")


@pytest.mark.parametrize(
    ("catch", "cpue", "settings", "reason"),
    [
        (NOISY * EFFORT, NOISY, {"min_r2": 0.999}, "R² is below"),
        ((9 + np.cos(3 * YEARS)) * EFFORT, 9 + np.cos(3 * YEARS), {"min_r2": 0}, "F test"),
        (EFFORT**2, EFFORT, {}, "wrong sign"),
        (np.full(20, 700.0), CPUE, {}, "more than the largest"),
        (CPUE * EFFORT, np.where(YEARS < 2004, CPUE, np.nan), {}, "fewer than 5"),
        (EFFORT, np.ones(20), {}, "do not vary"),
    ],
)
def test_a_dropped_fit_has_its_reason_and_gives_no_estimates(catch, cpue, settings, reason):
    result = fit(series(catch, cpue), models="schaefer", **settings)
    assert reason in result.tables["regressions"][0]["reason"]
    assert not result.estimates and "None of the 1" in result.issues[-1].message


def test_units_do_not_change_the_status():
    tonnes, kg = fit(series(NOISY * EFFORT, NOISY)), fit(series(NOISY * EFFORT * 1e3, NOISY * 1e-6))
    assert kg.estimates["b_bmsy"] == pytest.approx(tonnes.estimates["b_bmsy"])
    assert kg.estimates["tac"].estimate == pytest.approx(1e3 * tonnes.estimates["tac"].estimate)
