import numpy as np
import pytest

from donghai.assess.series import prepare
from donghai.core.errors import Log
from donghai.core.settings.common import SeriesSettings
from donghai.core.stock import Catch, Index, StockData
from donghai.data.assemble import with_raised_catch

YEARS = np.arange(2000, 2014)
BASIS = ("scaled",) * 2 + ("reported",) * 4 + ("interpolated",) + ("reported",) * 5 + ("scaled",) * 2
CATCH = Catch(YEARS, np.where(YEARS == 2006, 999.0, YEARS - 1990.0), BASIS)
INDEX = Index("survey", np.array([1998, 2003, 2005, 2015]), np.ones(4), np.full(4, 0.2))


def prepared(log=None, catch=CATCH, **settings):
    return prepare(StockData(catch, (INDEX,)), SeriesSettings(**settings), log or Log())


def test_catch_is_not_cut_to_the_index_and_what_is_left_out_is_noted():
    log = Log()
    data, _ = prepared(log)
    assert (data.catch.years.tolist(), data.indices[0].years.tolist()) == (YEARS.tolist(), [2003, 2005])
    assert "1998, 2015" in log.issues[0].message


def test_effort_creep_counts_calendar_years_and_spares_absolute_biomass():
    assert prepared(effort_creep=10)[0].indices[0].values == pytest.approx([1, 0.81])
    assert prepared(effort_creep=10, absolute_index=True)[0].indices[0].values == pytest.approx([1, 1])


def test_misreporting_is_anchored_on_the_last_year():
    tonnes = prepared(catch_factor=2, catch_trend=10)[0].catch.tonnes
    assert tonnes[-2:] == pytest.approx([22 * 2 / 1.1, 23 * 2])


def test_reported_only_drops_the_ends_and_redraws_the_gaps():
    assert prepared(reported_only=True)[0].catch.tonnes.tolist() == list(range(12, 22))


def test_zero_is_a_catch_and_a_missing_year_is_not():
    assert prepared(catch=Catch(YEARS, np.where(YEARS == 2006, 0, 5.0), BASIS))[1] is None
    kept = YEARS != 2006
    gap = Catch(YEARS[kept], CATCH.tonnes[kept], BASIS[1:])
    assert "no catch for 2006" in prepared(catch=gap)[1]
    assert "too short" in prepared(catch=gap, first_year=2007)[1]


@pytest.mark.parametrize(
    ("choice", "tonnes"), [("gaps", [10, 10, 22, 23]), ("all", [10, 21, 22, 23]), ((2001, 2002), [10, 21, 22])]
)
def test_catch_comes_from_reports_or_from_raising_by_year(choice, tonnes):
    reported = [
        {"stock": "a", "year": 2000 + n, "catch_t": 10, "basis": basis}
        for n, basis in enumerate(["reported", "reported", "scaled"])
    ]
    raised = [
        {"stock": "a", "year": 2000 + n, "catch_t": 20 + n, "lower": 1, "upper": 99, "complete": n < 4}
        for n in range(1, 5)
    ]
    log = Log()
    tables = with_raised_catch({"catch": reported, "raised_totals": raised}, SeriesSettings(raised_years=choice), log)
    assert [row["catch_t"] for row in tables["catch"]] == tonnes
    assert [(row["year"], row["reported_t"], row["raised_t"]) for row in tables["catch_comparison"]] == [(2001, 10, 21)]
    assert "2.10 times" in log.issues[-1].message
