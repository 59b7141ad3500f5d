"""The models against R, statsmodels and simulated truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from patsy import build_design_matrices, dmatrix
from support.cpue import CASES, MODELS, errors_against_r, run, simulated_trips

from donghai.core.tables import SPECS
from donghai.sampling.cpue import design

TRIPS, TRUTH = simulated_trips()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("case", CASES)
def test_index_and_standard_error_match_r(shared, case, model):
    assert max(errors_against_r(shared, case, model)) < 0.001


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("year * gear + bs(depth, df=5)", "C(year) * C(gear) + bs(depth, df=5)"),
        ("gear * poly(depth, 2)", "C(year) + C(gear) * (depth + I(depth ** 2))"),
        ("gear:depth + month", "C(year) + C(gear):depth + C(month)"),
        ("ns(depth, df=3) + month:gear", "C(year) + cr(depth, df=3, constraints='center') + C(month):C(gear)"),
    ],
)
def test_splines_and_interactions_match_statsmodels(ours, theirs):
    trips = TRIPS.assign(rate=TRIPS.catch / TRIPS.effort)
    family = sm.families.Tweedie(var_power=1.3)
    x = dmatrix(theirs, trips)
    fit = sm.GLM(trips.rate, np.asarray(x), family).fit(tol=1e-12)
    levels = [np.unique(trips[name]) for name in ("year", "gear", "month")]
    grid = pd.MultiIndex.from_product(levels, names=["year", "gear", "month"]).to_frame(index=False)
    rows = pd.DataFrame(build_design_matrices([x.design_info], grid.assign(depth=trips.depth.mean()))[0])
    means = fit.t_test(rows.groupby(grid.year).mean().to_numpy())
    index = run(trips, terms=ours, model="tweedie", power=1.3)[0]
    np.testing.assert_allclose(index["index"], np.exp(means.effect), rtol=1e-5)
    np.testing.assert_allclose(index.se_log, means.sd, rtol=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_an_absorbed_factor_gives_what_its_columns_would(monkeypatch, model):
    trips = TRIPS.assign(
        catch=np.select([TRIPS.vessel == 0, TRIPS.vessel == 1], [0, TRIPS.catch + 0.1], TRIPS.catch),
        port=TRIPS.vessel % 2,
    )
    settings = {"terms": "gear + log(depth) + C(vessel)", "model": model}
    columns = run(trips, **settings)[0]
    monkeypatch.setattr(design, "MANY_LEVELS", 20)
    pd.testing.assert_frame_equal(run(trips, **settings)[0], columns, rtol=1e-4)
    nested = run(trips, **settings | {"terms": "port + " + settings["terms"]})[0]
    pd.testing.assert_frame_equal(nested, columns, rtol=1e-4)


def test_a_random_vessel_effect_matches_reml():
    trips = simulated_trips(1000, vessels=100, drift=1)[0].query("catch > 0")
    trips = trips.assign(cohort=trips.groupby("vessel").year.transform("mean") - trips.year.mean())
    fit = smf.mixedlm("np.log(catch / effort) ~ 0 + C(year) + cohort", trips, groups="vessel").fit(method="powell")
    x, same_vessel = fit.model.exog, np.equal.outer(*[trips.vessel.to_numpy()] * 2)
    covariance = fit.scale * np.eye(len(x)) + fit.cov_re.iloc[0, 0] * same_vessel
    se = np.sqrt(np.diag(np.linalg.inv(x.T @ np.linalg.solve(covariance, x))))
    index = run(trips, terms="(1 | vessel)", model="lognormal")[0]
    np.testing.assert_allclose(index["index"], np.exp(fit.fe_params[:-1] + fit.scale / 2), rtol=1e-3)
    np.testing.assert_allclose(index.se_log, se[:-1], rtol=1e-3)


@pytest.mark.parametrize("model", ["delta-lognormal", "tweedie"])
@pytest.mark.parametrize("vessel", ["C(vessel)", "(1 | vessel)"])
def test_a_vessel_effect_removes_a_drift_in_the_fleet(model, vessel):
    trips, truth = simulated_trips(30_000, vessels=1000, drift=0.7)
    index, tables, _ = run(trips, terms=f"gear + log(depth) + {vessel}", model=model)
    assert np.log(index["index"] / truth).std() < 0.25 * np.log(index.nominal / truth).std()
    influence = [row["influence"] for row in tables["cpue_influence"] if "vessel" in row["term"]]
    assert influence[0] < 0.8 and influence[-1] > 1.25


def test_vessels_seen_in_one_year_each_give_an_index_and_a_warning():
    index, _, issues = run(TRIPS.assign(vessel=TRIPS.vessel + 100 * TRIPS.year), terms="(1 | vessel)")
    assert np.log(index["index"] / TRUTH).std() < 0.1 and "stays in the index" in issues


def test_influences_make_up_the_whole_gap_between_nominal_and_standardised():
    trips = simulated_trips(drift=1)[0].query("catch > 0")
    index, tables, _ = run(trips, terms="year * gear + log(depth) + C(vessel)", model="lognormal")
    influence = pd.DataFrame(tables["cpue_influence"]).groupby("year").influence.prod()
    geometric_mean = np.exp(np.log(trips.catch / trips.effort).groupby(trips.year).mean())
    assert np.ptp(np.log(index["index"] * influence / geometric_mean)) < 1e-8


@pytest.mark.parametrize("power", [1.2, 1.7])
def test_the_tweedie_power_is_recovered_and_its_residuals_are_normal(power):
    tables = run(simulated_trips(vessel_sd=0, power=power)[0], terms="gear + log(depth)", model="tweedie")[1]
    assert tables["cpue_models"][0]["power"] == pytest.approx(power, abs=0.03)
    residuals = pd.DataFrame(tables["cpue_residuals"])
    assert (residuals.residual - residuals.normal_quantile).abs().mean() < 0.05


def test_cross_validation_prefers_the_true_terms_and_a_model_of_the_zeros():
    true = "gear + log(depth) + (1 | vessel)"
    index, tables, _ = run(TRIPS, terms=["month", true], model=["lognormal", "tweedie"], power=1.4)
    (chosen,) = (row for row in tables["cpue_models"] if row["chosen"])
    assert (chosen["model"], chosen["terms"], len(tables["cpue_models"])) == ("tweedie", true, 4)
    pd.testing.assert_frame_equal(index, run(TRIPS, terms=true, model="tweedie", power=1.4)[0])


@pytest.mark.parametrize("model", MODELS)
def test_units_and_the_order_of_records_do_not_matter(model):
    settings = {"terms": "gear + depth", "model": model}
    index = run(TRIPS, **settings)[0]
    other = run(TRIPS[::-1].assign(catch=TRIPS.catch * 1e6, depth=TRIPS.depth * 1e-5 + 50), **settings)[0]
    np.testing.assert_allclose(other["index"], index["index"] * 1e6, rtol=1e-4)
    np.testing.assert_allclose(other.se_log, index.se_log, rtol=1e-4)


def test_tables_have_their_declared_columns_and_creep_lowers_later_years():
    index, tables, _ = run(TRIPS)
    assert tables["cpue_models"][0]["terms"] == "C(year) + C(month) + C(gear)"
    assert all(set(rows[0]) <= set(SPECS[name].types) for name, rows in tables.items())
    assert [row["cv"] for row in tables["indices"]] == pytest.approx(np.sqrt(np.exp(index.se_log**2) - 1))
    np.testing.assert_allclose(run(TRIPS, effort_creep=2)[0]["index"] / index["index"], 0.98 ** np.arange(6))
