"""The size spectrum against mizer, against closed forms, and on an invented sea."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.spectrum import LIFE, NorthSea, invented_stocks

from donghai.core.errors import Log
from donghai.core.tables import conformed
from donghai.ecosystem.spectrum import SpectrumSettings
from donghai.ecosystem.spectrum.calibration import Guesses, calibrate
from donghai.ecosystem.spectrum.community import community, default_traits, seeded
from donghai.ecosystem.spectrum.dynamics import project
from donghai.ecosystem.spectrum.futures import spectrum_tables
from donghai.ecosystem.spectrum.sea import sea_of
from donghai.pipeline.steps.stock_steps import report_context
from donghai.report.pages import write_ecosystem_pages

SETTINGS = SpectrumSettings(f=1, capture_g=8, effort=0.5, mesh=2)
GUESSES = Guesses(1, 8, 100, 1.6, 0.5)


def test_mizers_stored_run(shared):
    sea = NorthSea(shared)
    biomass, caught, end = sea.ours()
    assert biomass == pytest.approx(sea.table("stored_biomass_g").to_numpy(), rel=0.002)
    assert caught == pytest.approx(sea.table("stored_yield_g").to_numpy(), rel=0.002)
    assert end.plankton == pytest.approx(sea.state(2010).plankton, rel=0.002)


def test_a_rare_fish_grows_and_dies_as_the_closed_forms_say():
    """On untouched plankton, growth is A w^(2/3) and the flow of fish through a weight falls by exp(-z0 age)."""
    traits = default_traits(np.array([40.0]), np.array([10.0]), np.array([2.0]), 1000, 1, 1)
    model = community(replace(traits, r_max=np.array([1e-12])), 1)
    run = project(model, seeded(model), np.zeros((30, 1)), np.zeros_like(model.psi), 5)
    w, growth = model.fish_w, run.growth[0]
    young = w < 1
    ages = np.cumsum(model.mass / w / np.maximum(growth, 1e-9))
    assert growth[w < 10][-1] / (1 - model.psi[0][w < 10][-1]) == pytest.approx(
        3 * (10 ** (1 / 3) - 0.1) / 2 * w[w < 10][-1] ** (2 / 3), rel=0.01
    )
    assert (growth * run.end.fish[0])[young] == pytest.approx(1e-12 * np.exp(-traits.z0 * ages[young]), rel=0.01, abs=0)


def test_the_history_of_fishing_is_recovered_from_the_models_own_catch():
    sea = sea_of(invented_stocks(), 40, Log())
    truth = replace(calibrate(sea, GUESSES), curve=np.array([0.15, 0.6, 0.08])).solved()
    gappy = np.where((sea.years[:, None] < 2000) & (np.arange(4) == 1), np.nan, truth.catch)
    found = calibrate(replace(sea, catch=gappy), GUESSES)
    assert found.f == pytest.approx(truth.f, rel=0.05)
    assert found.community.r_max == pytest.approx(truth.community.r_max, rel=0.05)
    assert found.explained.r2_within > 0.99
    assert found.predation(1) == pytest.approx(np.mean(sea.m * sea.w_mat ** (1 / 3)), rel=0.01)
    assert (found.community.z0 + found.predation(sea.w_mat))[:2] == pytest.approx(sea.m[:2], rel=0.01)


@pytest.fixture(scope="module")
def tables():
    stocks = [*invented_stocks(), invented_stocks()[0] | {"stocks": [{"stock": "squid"}], "life_history": []}]
    return conformed(spectrum_tables(SETTINGS, stocks) | {"stocks": [own["stocks"][0] for own in stocks]})


def test_less_fishing_helps_the_predator_and_costs_its_prey(tables):
    rows = pd.DataFrame(tables["spectrum_scenarios"])
    base = rows.query("varied == '' and fishery == 'shared'").set_index(["effort", "mesh", "stock"]).sort_index()
    assert (base.loc[1, 1].filter(like="ratio") == 1).all(axis=None)
    for scenario in ((0.5, 1), (1, 2)):
        assert base.spawners_ratio[(*scenario, "shark")] > 1.1
    assert base.biomass_ratio[0.5, 1, "sprat"] < 1 < base.biomass_ratio[0.5, 1, "bass"]
    assert base.catch_ratio[1, 2, "sprat"] < 0.5  # it never grows to the new weight at capture
    halved = rows.query("effort == 0.5 and mesh == 1 and stock == ''")
    assert halved.catch_ratio.nunique() == sum(row["settled"] for row in tables["spectrum_variants"]) > 10


def test_the_fitted_catch_adds_up_to_the_reported_and_a_stock_without_growth_is_left_out(tables):
    sums = pd.DataFrame(tables["spectrum_catch"]).groupby("stock", sort=False).sum()
    assert list(sums.index) == list(LIFE)
    assert sums.fitted_t.tolist() == pytest.approx([45e4, 180e4, 270e4, 180e4], rel=0.01)
    assert [row["stock"] for row in tables["issues"] if "leaves this stock out" in row["message"]] == ["squid"]


@pytest.mark.parametrize(
    ("stocks", "changes", "said"),
    [
        (invented_stocks()[:2], {}, "three stocks"),
        (invented_stocks(), {"capture_g": 50}, "largest weight of sprat"),
        (invented_stocks(), {"f": 5, "capture_g": 0.1}, "cannot yield"),
    ],
)
def test_a_sea_that_cannot_be_fitted_is_left_out_with_the_reason(stocks, changes, said):
    tables = spectrum_tables(SETTINGS.model_copy(update=changes), stocks)
    assert tables.keys() == {"analyses", "issues"}
    assert said in tables["analyses"][0]["note"]


def test_the_page_gives_each_change_with_its_sign(tables, tmp_path):
    write_ecosystem_pages(tables, report_context({"project": "sea", "report": {}}), tmp_path)
    (row,) = (
        pd.DataFrame(tables["spectrum_scenarios"])
        .query("varied == '' and stock == '' and effort == 0.5 and mesh == 1")
        .itertuples()
    )
    for page in ("ecosystem.html", "zh/ecosystem.html"):
        shown = (tmp_path / page).read_text("utf-8").partition('id="spectrum-scenarios"')[2]
        catch, biomass = re.findall(r'class="n">([+−]\d+)%', shown)[:2]
        assert (catch, biomass) == (f"−{100 - 100 * row.catch_ratio:.0f}", f"+{100 * row.biomass_ratio - 100:.0f}")
