"""Indicators from catch, against the reference run and cases worked by hand."""

import numpy as np
import pytest
from support.mixed_fishery import by_year, east_china_sea_indicators

from donghai.ecosystem.catch_indicators import Landings, catch_classes, indicator_tables

NONE = np.nan


def steady(name, first, last, level=NONE, local=NONE, temperature=NONE, tonnes=900):
    return Landings(name, dict.fromkeys(range(first, last + 1), tonnes), level, local, temperature)


def test_the_east_china_sea_matches_the_reference(shared):
    ours, theirs = east_china_sea_indicators(shared, base_year=None)
    np.testing.assert_allclose(ours[theirs.columns], theirs, rtol=1e-6, atol=1e-9)
    assert ours.stocks_fixed.dropna().to_dict() == dict.fromkeys(range(1980, 2024), 11)
    assert ours.mtl_fixed[2019] == pytest.approx(3.793, abs=5e-4)
    assert ours.mtl_local[[1980, 2019]].tolist() == pytest.approx([3.154, 3.132], abs=5e-4)
    assert round(ours.ppr_tc[2019] / ours.ppr_tc_local[2019]) == 7


def test_a_stock_that_enters_moves_the_mean_but_not_that_of_the_fixed_set():
    stocks = [steady("predator", 2000, 2020, 4, 3.5, 10), steady("prey", 2010, 2020, 2, temperature=20)]
    found = by_year(indicator_tables(stocks, 2000))
    names = ["mtl", "mtl_fixed", "mtl_local", "mtl_local_fixed", "mti", "fib", "ppr_tc", "mtc", "mtc_fixed"]
    assert found.loc[2000, names].tolist() == pytest.approx([4, 4, 3.5, 3.5, 4, 0, 1e5, 10, 10])
    assert found.loc[2020, names].tolist() == pytest.approx([3, 4, 2.75, 3.5, 4, np.log10(0.2), 101_000, 15, 10])


def test_a_stock_with_no_level_counts_in_no_trophic_indicator():
    found = by_year(indicator_tables([steady("a", 2000, 2020, 3), steady("b", 2010, 2020)], 2000))
    assert found.loc[2020, ["mtl", "fib", "ppr_tc", "catch_t"]].tolist() == pytest.approx([3, 0, 1e4, 1800])
    assert not {"mtc", "mtl_local"} & set(found)


def test_the_base_year_chooses_the_fixed_set_and_one_that_cannot_serve_is_reported():
    stocks = [steady("a", 2000, 2020, 4), steady("b", 2010, 2020, 2), steady("c", 2000, 2015, 3)]
    tables = indicator_tables(stocks, 2005)
    assert by_year(tables).stocks_fixed.dropna().to_dict() == dict.fromkeys(range(2005, 2021), 1)
    assert (by_year(tables).fib[2005], tables["issues"]) == (0, [])
    assert "base year is 2010" in indicator_tables(stocks, 1990)["issues"][0]["message"]


def test_the_classes_of_one_history():
    classes = catch_classes(np.array([NONE, 50, 60, 100, 51, 50, 10, 5, 30, 60]))
    assert " ".join(classes).split(" ") == [
        *("", "developing", "exploited", "exploited", "exploited", "overexploited"),
        *("collapsed", "collapsed", "rebuilding", "exploited"),
    ]
    assert set(catch_classes(np.array([90, 5, 100, NONE]))) == {"developing", ""}


@pytest.mark.parametrize("short", [steady("a", 2012, 2020), steady("a", 2000, 2020, tonnes=40)])
def test_what_lacks_its_input_is_left_out_with_the_reason(short):
    outcomes = indicator_tables([short, short._replace(stock="b")], None)["analyses"]
    assert [row["ran"] for row in outcomes] == [False, False]
    assert "trophic_level" in outcomes[0]["note"]
    assert "ten years" in outcomes[1]["note"]
