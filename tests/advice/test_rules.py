"""The rules against DLMtool's answers, ICES's advice for western Channel plaice, and sums done by hand."""

from dataclasses import replace

import numpy as np
import pytest
from support.ages import simulate
from support.production import rows

from donghai.advice.advice_settings import SeasonSettings, StockSettings
from donghai.advice.caps import Caps, Strategy
from donghai.advice.procedure import Records, latest
from donghai.advice.records import by_year, first_capture, followed_index, incomplete_years, mean_lengths, until
from donghai.advice.rules.catalogue import named
from donghai.advice.rules.effort_rules import ClosedSeason, EffortByLength
from donghai.advice.rules.ices_rules import Chr, HarvestRate, Rb, Rfb, TwoOverThree, length_ratio, trend
from donghai.core.stock import Lengths

DLMTOOL = {
    "AvC": {"rule": "average_catch"},
    "CurC": {"rule": "current_catch"},
    "CC1": {"rule": "constant_catch", "parameter": 1},
    "CC4": {"rule": "constant_catch"},
    "Islope1": {"rule": "islope"},
    "Islope2": {"rule": "islope", "parameter": 0.7},
    "Islope3": {"rule": "islope", "parameter": 0.6},
    "Islope4": {"rule": "islope", "parameter": 0.6, "gain": 0.2},
    "Itarget1": {"rule": "itarget"},
    "Itarget2": {"rule": "itarget", "target": 2},
    "Itarget3": {"rule": "itarget", "target": 2.5},
    "Itarget4": {"rule": "itarget", "target": 2.5, "parameter": 0.7},
    "ItargetE1": {"rule": "effort_by_index"},
}
NAN = np.nan


def made(catch, index=NAN, length=NAN, **more):
    catch = np.array(catch, float)
    return Records(2000 + np.arange(catch.shape[-1]), catch, catch * 0 + index, catch * 0 + length, **more)


def yearly(table, name, years):
    return np.array(
        [float(next((row[name] for row in table if int(row["year"]) == year), "") or NAN) for year in years]
    )


@pytest.fixture
def folder(shared):
    return shared / "strategies" / "plaice"


@pytest.fixture
def plaice(folder):
    years = np.arange(2003, 2022)
    catch, index = (
        yearly(rows(folder / "catch.csv"), "catch", years),
        yearly(rows(folder / "index.csv"), "index", years),
    )
    return Records(years, catch, index, catch * NAN)


@pytest.fixture
def measured(folder, plaice):
    table = np.array(
        [[float(row[name]) for name in ("year", "length", "numbers")] for row in rows(folder / "lengths.csv")]
    )
    years, edges = np.unique(table[:, 0]).astype(int), np.arange(table[:, 1].min() - 5, table[:, 1].max() + 10, 10)
    counts = np.histogram2d(*table.T[:2], [np.append(years, 9999), edges], weights=table[:, 2])[0]
    lengths = Lengths(years, edges, counts)
    assert first_capture(lengths) == 260
    means = by_year(plaice.years, years, mean_lengths(lengths, 260))
    return replace(plaice, mean_length=means, last_advice=np.array(1742.0))


def test_dlmtools_52_answers(folder, plaice):
    settings, cases = StockSettings(advice={"procedures": DLMTOOL}), rows(folder / "own_dlmtool_advice.csv")
    assert len(cases) == 52
    for case in cases:
        strategy, records = named(case["procedure"], settings), replace(plaice, memory={})
        strategy.advise(until(records, int(case["last_historical_year"])))
        if case["previous_tac"] and strategy.procedure.limits == "catch":
            records = replace(records, last_advice=np.array(float(case["previous_tac"])))
        advice = strategy.advise(until(records, int(case["last_data_year"])))
        assert advice == pytest.approx(float(case["advice"]), rel=1e-9), case


@pytest.mark.parametrize(
    ("rule", "reference", "before"), [(Rfb(0.95), 344.25, 1134), (Rb(), NAN, 643), (Chr(), 330, 1138)]
)
def test_ices_advice_for_plaice_in_2022(measured, rule, reference, before):
    records = replace(measured, reference_length=reference)
    wanted, b = rule.unconstrained(records)
    assert (round(float(wanted)), b, rule.advise(records)) == pytest.approx((before, 1, 1219.4))
    assert trend(records) == pytest.approx(0.738718, abs=1e-6)
    assert rule.trigger * records.memory["lowest index"] == pytest.approx(0.392472, abs=1e-6)
    assert length_ratio(replace(records, reference_length=344.25)) == pytest.approx(0.927225, abs=1e-6)
    if isinstance(rule, Chr):
        assert records.memory["harvest rate"] == pytest.approx(2212.270, abs=1e-3)


def test_ices_tuned_advice_for_plaice_in_2024(folder):
    table, years = rows(folder / "benchmark_2024.csv"), np.arange(2003, 2024)
    landings, discards, index = (yearly(table, name, years) for name in ("landings", "discards", "index"))
    records = Records(years, landings + discards / 2, index, index * NAN, last_advice=np.array(894 + 325 / 2))
    rule = HarvestRate(0.66, trigger=3.7)
    assert rule.unconstrained(records)[1] == pytest.approx(0.690709, abs=1e-6)
    assert rule.advise(records) / (1 - 0.5 * 0.264317) == pytest.approx(795.623, abs=1e-3)


def test_dcac_adds_the_years_that_the_windfall_stands_for():
    strategy = named("dcac_40", StockSettings(life={"m": 0.25}))  # 0.6 / (0.4 × 0.8 × 0.25) = 7.5 years
    assert strategy.advise(made([35] * 10)) == pytest.approx(350 / 17.5)


def test_the_buffer_of_two_over_three_comes_at_most_once_in_three_years():
    records = made([100] * 10, [1, 1, 1, 1, 1, 1, 1, 1, 9, 9], last_advice=np.array(100.0))
    assert [TwoOverThree().advise(until(records, year)) for year in (2004, 2006, 2007, 2009)] == [80, 100, 80, 120]


def test_the_trigger_does_not_follow_the_stock_down():
    records = made([100] * 7, [2, 2, 2, 2, 2, 0.7, 0.7])
    Rb(1).advise(until(records, 2004))
    assert Rb(1).advise(records) == pytest.approx(100 * 0.35 * 0.25)


def test_small_fish_cut_effort():
    assert EffortByLength(0.5).advise(made([1] * 5, length=18, reference_length=20)) == pytest.approx(0.5 * 0.9**4)


def test_gaps_are_skipped_but_a_short_or_stale_series_gives_nothing():
    series = np.array([[1, 2, NAN, 3, NAN, NAN], [NAN] * 5 + [1], [1, 2, NAN, NAN, NAN, NAN]])
    np.testing.assert_array_equal(latest(series, 2), [[2, 3], [NAN, NAN], [NAN, NAN]])


def test_todays_closure_is_not_taken_off_twice():
    season, records = SeasonSettings(start_month=5, months=4.5, returning=0.5), made([1] * 3)
    assert ClosedSeason(0, season).advise(records) == pytest.approx(1)
    assert ClosedSeason(1.5, season).advise(records) == pytest.approx(0.9)  # a fifth is lost, and half of that returns
    assert ClosedSeason(1.5, season).months == pytest.approx([1 / 6] * 4 + [0] * 6 + [1 / 6] * 2)
    assert ClosedSeason(8, season).advise(records) == 0


@pytest.mark.parametrize("name", [name for name in StockSettings().advice.names if name != "harvest_rule"])
def test_any_rule_takes_a_cap_on_change(name):
    """DLMtool 73."""
    settings = StockSettings(life={"m": 0.2}, advice={"season": {"start_month": 5}})
    procedure = named(name, settings).procedure
    for last in (1e-3, 1e3):
        records = made([100] * 8, np.linspace(1, 4, 8), 22, reference_length=20, last_advice=np.array(last))
        free, capped = (
            Strategy(procedure, caps).advise(replace(records, memory={})) for caps in (Caps(), Caps(0.01, 0.02))
        )
        assert not 0.98 * last <= free <= 1.01 * last
        assert capped == pytest.approx(last * (1.01 if free > last else 0.98))


def test_a_survey_year_that_lacks_weighty_ages_is_not_read_as_a_fall():
    data = simulate(noise=0).data
    (survey,), whole = data.ages.surveys, followed_index(data)
    numbers = survey.numbers.copy()
    numbers[-1, 1:4] = numbers[-2, 6] = np.nan
    with_gaps = replace(data, ages=replace(data.ages, surveys=(replace(survey, numbers=numbers),)))
    gappy = followed_index(with_gaps)
    assert (incomplete_years(data), incomplete_years(with_gaps)) == ([], [whole.years[-1]])
    assert gappy.years.tolist() == whole.years[:-1].tolist()
    assert gappy.values == pytest.approx(whole.values[:-1], rel=0.1)
