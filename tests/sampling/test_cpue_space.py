"""The smooth of position, the grid, effort by habitat and the trees. All but Pacific cod is simulated."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy import optimize, sparse, stats
from support import cpue
from support.hauls import (
    LAYERS,
    PREFERENCES,
    deepening_sets,
    density,
    drifting_hauls,
    log_errors,
    pacific_cod,
    reference_index,
)

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.tables import conformed
from donghai.data.stock_names import Names
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request
from donghai.report.figures.samples import standardisation
from donghai.report.results import Results
from donghai.sampling.cpue.equations import Equations, Penalties
from donghai.sampling.programme import process_samples
from donghai.sampling.sample_settings import CpueSettings, SampleSettings

HAULS, TRUTH = drifting_hauls()
TWEEDIE = {"model": "tweedie", "power": 1.5}
SEA = pd.DataFrame([(122.1 + 0.2 * i, 27.1 + 0.2 * j) for i in range(20) for j in range(20)], columns=["lon", "lat"])


def in_space(hauls=HAULS, **settings):
    return cpue.run(hauls, **TWEEDIE | {"space": {}} | settings)


def from_files(folder, grid, hauls=HAULS, **settings):
    """As a project reads them, with Chinese headers."""
    headers, log = {"lon": "经度", "lat": "纬度"}, Log()
    hauls.rename(columns=headers).to_csv(folder / "fish.csv", index=False)
    grid.rename(columns=headers).to_csv(folder / "grid.csv", index=False)
    programme = SampleSettings(records="fish.csv", cpue=TWEEDIE | {"space": {"grid": "grid.csv"}} | settings)
    return process_samples("survey", programme, Names(None), Files(folder), log), log


@pytest.mark.parametrize("penalty", [1, 10])
def test_the_spline_index_equals_that_of_r(shared, penalty):
    ours, theirs = (
        pacific_cod(shared, penalty, power=1.5)["cpue"],
        reference_index(shared, f"fixed_spline_lambda{penalty}"),
    )
    assert ours["index"].tolist() == pytest.approx(theirs.index_kg.tolist(), rel=1e-5)
    assert ours.se_log.tolist() == pytest.approx(theirs.se_log.tolist(), rel=1e-5)


def test_a_chosen_penalty_lies_within_sdmtmbs_limits_and_trees_follow_it_more_flatly(shared):
    ours, theirs = pacific_cod(shared, trees=True)["cpue"], pd.read_csv(shared / "ecosystem/cpue/published_sdmtmb.csv")
    assert ours["index"].between(theirs.lower, theirs.upper).all()
    trees, published = np.log(ours.trees), np.log(theirs.index_kg)
    assert trees.corr(published) > 0.95 and trees.std() < 0.9 * published.std()


def test_the_penalty_is_that_of_reml_written_with_the_full_covariance():
    rng = np.random.default_rng(1)
    fixed, random, weights = rng.normal(size=(80, 2)), rng.normal(size=(80, 12)), rng.uniform(0.5, 2, 80)
    z = fixed.sum(axis=1) + random @ rng.normal(0, 0.3, 12) + rng.normal(0, weights**-0.5)
    contrasts = np.linalg.svd(fixed)[0][:, 2:]

    def cost(logs):
        covariance = np.exp(logs[0]) * (np.diag(1 / weights) + random @ random.T / np.exp(logs[1]))
        return -stats.multivariate_normal.logpdf(z @ contrasts, cov=contrasts.T @ covariance @ contrasts)

    equations = Equations(sparse.csr_matrix(np.hstack([fixed, random])), np.zeros(80, int), weights)
    chosen = equations.solve(z, None, Penalties.to_choose(np.inf, np.repeat([0, np.nan], [2, 12])))[2]
    assert chosen.ridge[-1] == pytest.approx(np.exp(optimize.minimize(cost, [0, 0]).x[1]), rel=1e-3)


@pytest.mark.parametrize("terms", ["C(year)", "log(depth) + (1 | vessel)"])
def test_the_smooth_finds_a_decline_that_drifting_hauls_hide_from_the_glm(terms):
    hauls, truth = drifting_hauls(vessel_sd=0.3)
    plain, spatial = cpue.run(hauls, terms=terms, **TWEEDIE)[0], in_space(hauls, terms=terms)[0]
    assert log_errors(spatial["index"], truth).std() < min(0.1, log_errors(plain["index"], truth).std() / 2)
    assert spatial["index"].iloc[-1] < 0.65 * spatial["index"].iloc[0]


def test_the_sum_and_the_map_over_a_grid_are_the_true_ones(tmp_path):
    tables, log = from_files(tmp_path, SEA)
    cells, area = pd.DataFrame(tables["cpue_map"]), 111.2**2 * 4 * 4 * np.cos(np.radians(29))
    assert cells.area_km2.sum() == pytest.approx(area, rel=1e-3) and cells.rows.sum() == len(HAULS)
    assert np.mean([row["index"] for row in tables["cpue"]] / TRUTH) == pytest.approx(area, rel=0.1)
    assert cells.relative.corr(density((cells.x - 122) / 4, (cells.y - 27) / 4)) > 0.95
    assert {entry.label for entry in log.receipt.values() if entry.file == "grid.csv"} == {"经度", "纬度"}
    assert "cpue-map-1" in [picture.name for picture in standardisation(Results(conformed(tables)))]


def test_a_grid_weighs_each_regions_own_trend_by_its_area(tmp_path):
    def with_side(frame):
        return frame.assign(side=np.where(frame.lon < 124, "west", "east"))

    hauls = with_side(drifting_hauls(4000, 2, drift=0)[0])
    hauls.loc[(hauls.side == "west") & (hauls.year == 2011), "catch"] *= 8
    for west_km2, change in (1e-6, 0.5), (1e6, 4):
        grid = with_side(SEA).assign(area_km2=np.where(SEA.lon < 124, west_km2, 1))
        first, last = from_files(tmp_path, grid, hauls, terms="year * side")[0]["cpue"]
        assert last["index"] / first["index"] == pytest.approx(change, rel=0.15)


def test_the_default_grid_lets_depth_vary_but_not_the_vessel():
    assert in_space(terms="log(depth) + C(vessel)")[1]["cpue_space"][0]["varying"] == "log(depth)"


def test_neither_the_unit_of_catch_nor_the_date_line_matters():
    moved = HAULS.assign(catch=1000 * HAULS.catch, lon=(HAULS.lon + 56 + 180) % 360 - 180)
    ratio = in_space(moved)[0]["index"] / in_space()[0]["index"]
    assert ratio.std() < 0.01 and ratio.mean() == pytest.approx(1000, rel=0.01)  # the default cells lie a little apart


def test_a_changed_grid_is_read_again_and_nothing_else_is(tmp_path):
    config = "catch: catch.csv\nsamples: {survey: {records: a.csv, cpue: {model: tweedie, space: {grid: grid.csv}}}}"
    (tmp_path / "project.yaml").write_text(config)
    names = []
    for grid in SEA, SEA[1:]:
        grid.to_csv(tmp_path / "grid.csv")
        plan, sheet = Plan.make(Request(str(tmp_path))), {"handed": {"catch": None, "samples": None}}
        names.append([plan.part_path(part, sheet) for part in ("catch", "samples.survey")])
    assert names[0][0] == names[1][0] and names[0][1] != names[1][1]


def test_misplaced_records_are_set_aside_aloud():
    slips = HAULS[:3].assign(lon=[0, 28, np.nan], lat=[0, 123, 28])
    index, _, told = in_space(pd.concat([HAULS, slips], ignore_index=True))
    assert index.rows.sum() == len(HAULS) and "3 of 2003. Their position" in told


@pytest.mark.parametrize(
    ("hauls", "told"),
    [
        (HAULS.assign(lon=HAULS.lat, lat=HAULS.lon), "east comes before north"),
        (HAULS.assign(lon=HAULS.lon.round(), lat=28), "under 10 places"),
        (HAULS.assign(lat=HAULS.lon - 95), "along one line"),
    ],
)
def test_positions_that_allow_no_smooth_give_no_index(hauls, told):
    index, _, messages = in_space(hauls)
    assert index is None and told in messages


@pytest.mark.parametrize(
    ("grid", "told"),
    [
        (SEA.assign(lon=SEA.lon + 30), "No cell of the grid is near"),
        (SEA, "log(depth) goes with position, but the grid lacks it"),
        (SEA.assign(lon=SEA.lon + 3), "far from every record"),
        (SEA.assign(depth=np.where(SEA.index < 7, 0, 50)), "cannot use their log(depth): 7 of 400"),
    ],
)
def test_a_grid_that_does_not_suit_the_records_is_pointed_out(tmp_path, grid, told):
    assert any(told in issue.message for issue in from_files(tmp_path, grid, terms="log(depth)")[1].issues)


@pytest.mark.parametrize(
    ("grid", "told"),
    [(SEA[["lon"]], "no column “lat”"), (pd.concat([SEA, SEA[:1]]), "given twice"), (SEA.assign(area_km2=0), "C2")],
)
def test_a_faulty_grid_is_refused(tmp_path, grid, told):
    with pytest.raises(InputError, match=told):
        from_files(tmp_path, grid)


@pytest.mark.parametrize("settings", [{"space": {}}, TWEEDIE | {"habitat": ["a"]}, TWEEDIE | {"habitat": ["a", "a"]}])
def test_settings_that_cannot_be_fitted_are_refused(settings):
    with pytest.raises(ValidationError, match="need"):
        CpueSettings(**settings)


def test_the_habitat_model_recovers_its_preferences_and_the_trend():
    sets, truth = deepening_sets(6000)
    (index, tables, _), plain = cpue.run(sets, habitat=LAYERS, **TWEEDIE), cpue.run(sets, **TWEEDIE)[0]
    found = pd.DataFrame(tables["cpue_habitat"])
    assert found.preference.tolist() == pytest.approx(PREFERENCES, abs=0.04) and (found.upper - found.lower).max() < 0.1
    assert log_errors(index["index"], truth).std() < log_errors(plain["index"], truth).std() / 2
    assert "cpue-habitat-1" in [picture.name for picture in standardisation(Results(conformed(tables)))]


def test_the_habitat_model_is_the_least_deviance_found_by_a_general_optimiser():
    sets = deepening_sets(years=2)[0]
    sets = sets.assign(lower=sets.lower + sets.deep)
    rate, shares = sets.catch / sets.effort, sets[list(LAYERS[:3])].to_numpy() / sets.effort.to_numpy()[:, None]

    def deviance(x):
        mu = rate.mean() * np.exp(x[3] * (sets.year - 2010)) * (shares @ np.exp(x[:3]))
        return (np.sqrt(mu) + rate / np.sqrt(mu)).sum()

    best = np.exp(optimize.minimize(deviance, np.zeros(4)).x)
    index, tables, _ = cpue.run(sets, habitat=LAYERS[:3], **TWEEDIE)
    assert [row["preference"] for row in tables["cpue_habitat"]] == pytest.approx(best[:3] / best[:3].sum(), abs=0.002)
    assert index["index"].tolist() == pytest.approx(
        rate.mean() * shares.mean(axis=0) @ best[:3] * np.array([1, best[3]]), rel=0.002
    )


def test_habitats_that_cannot_be_told_apart_get_no_narrow_limits_and_a_total_is_no_rate():
    sets = deepening_sets()[0]
    alike = cpue.run(sets.assign(a=1, b=2), habitat=("a", "b"), **TWEEDIE)[1]["cpue_habitat"]
    assert [(row["lower"], row["upper"]) for row in alike] == [(0, 1), (0, 1)]
    assert "catch / (surface + upper" in cpue.run(sets, response="catch", habitat=LAYERS, **TWEEDIE)[2]
