"""Fcube, against ICES's North Sea and a case worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.mixed_fishery import north_sea

from donghai.ecosystem.mixed.fcube import Fleets, Landed, fcube_tables, landing_shares

STOCKS = [Landed("cod", {"trawl": 1.0}, 100, 50), Landed("sole", {"trawl": 0.25, "net": 0.75}, 200, 240)]


def efforts(tables, scenario):
    rows = [row for row in tables["fleet_efforts"] if row["scenario"] == scenario]
    return {row["fleet"]: (round(row["effort"], 9), row["stopped_by"]) for row in rows}


def excess(tables, scenario):
    return [round(row["excess_t"], 6) for row in tables["fleet_catches"] if row["scenario"] == scenario]


def test_the_north_seas_choke_stocks_and_efforts(shared):
    ours, ratios = north_sea(shared)
    assert ours["min"].stopped_by.count("COD-NS") == 37
    assert np.isclose(ratios["min"], 1, rtol=1e-6).sum() == 40
    assert np.isclose(ratios["cod-ns"], 1, rtol=1e-3).sum() == ratios["cod-ns"].count() == 39
    assert np.isclose(ratios["max"], 1, rtol=1e-3).sum() == 32


def test_each_scenario_by_hand():
    tables = fcube_tables(STOCKS, (), {"cod": 1, "sole": 6})
    assert efforts(tables, "min") == {"trawl": (0.5, "cod"), "net": (1.2, "sole")}
    assert efforts(tables, "stock:cod") == {"trawl": (0.5, "cod"), "net": (1, "")}
    assert efforts(tables, "val")["trawl"] == (0.25 * 0.5 + 0.75 * 1.2, "")
    assert [excess(tables, name) for name in ("sq_E", "min", "max")] == [[50, -40], [0, -35], [70, 0]]


def test_a_stock_that_is_left_out_chokes_no_fleet_and_val_needs_every_price():
    tables = fcube_tables(STOCKS, ("sole",), {"cod": 1})
    assert efforts(tables, "min") == {"trawl": (0.5, "cod"), "net": (1, "")}
    assert efforts(tables, "val") == {}


def test_shares_pool_the_bands_and_the_last_three_whole_years():
    raised = [
        {"year": year, "gear": gear, "catch_t": tonnes}
        for year in range(2015, 2021)
        for gear, tonnes in (("trawl", 10), ("trawl", 20), ("line", 0), ("net", 10 if 2017 <= year <= 2019 else 999))
    ]
    totals = [{"year": year, "complete": year < 2020} for year in range(2015, 2021)]
    assert landing_shares(raised, totals) == pytest.approx({"trawl": 0.75, "net": 0.25})


@given(st.integers(0, 10_000))
def test_min_passes_no_limit_and_max_leaves_none_unused(seed):
    rng = np.random.default_rng(seed)
    catch = rng.lognormal(size=(4, 5)) * (rng.random((4, 5)) < 0.6)
    quota = catch * rng.uniform(0, 2, catch.shape)
    found = Fleets(list("abcde"), catch, quota).scenarios()
    assert (found["min"].effort @ catch <= quota.sum(axis=0) + 1e-9).all()
    assert (found["max"].effort @ catch >= quota.sum(axis=0) - 1e-9).all()
