import contextlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from support.samples import TRUE_CATCH_T, coverage, process, repeated_surveys

from donghai.core.errors import InputError
from donghai.core.tables import SPECS

TRIPS = """year,vessel,gear,power_kw,days,cod_kg
2019,A,trawl,150,10,3000
2019,A,trawl,150,10,0
2019,B,Trawl,200,5,4000
2019,C,trawl,120,25,3500
2019,D,trawl,300,10,6000
2019,E,trawl,250,8,9000
2020,A,trawl,150,10,1500
2020,B,trawl,200,10,5500
"""
FLEET = """year,gear,vessels,total_power_kw,days
2019,trawl,100,16000,150
2019,trawl,40,10000,200
2020,trawl,100,16000,100
2020,trawl,40,10000,100
"""


def raise_(folder, trips=TRIPS, fleet=FLEET, gears=None, **raising):
    (folder / "trips.csv").write_text(trips, encoding="utf-8")
    (folder / "fleet.csv").write_text(fleet, encoding="utf-8")
    raising = {"fleet": "fleet.csv", "bands": [200]} | raising
    tables, log = process(folder, {"records": "trips.csv", "raising": raising, "standardise": [], "gears": gears or {}})
    return tables.get("raised"), tables.get("raised_totals"), " ".join(issue.message for issue in log.issues)


def test_raising_equals_a_calculation_by_hand(tmp_path):
    strata, totals, _ = raise_(tmp_path)
    first = strata.iloc[0]
    assert set(strata) == set(SPECS["raised"].types) and set(totals) == set(SPECS["raised_totals"].types)
    assert (first.band, first.trips, first.vessels, first.fleet_vessels) == ("0–200 kW", 4, 3, 100)
    assert (first.cpue, first.effort_gwd, first.catch_t) == pytest.approx((1500, 2.4, 3600))
    assert first.coverage == pytest.approx(7000 / 2.4e6)
    assert totals.catch_t[0] == pytest.approx(3600 + 3000 * 2)

    left_out = np.array([7500 / 4000, 6500 / 6000, 7000 / 4000]) * 1000
    cv2 = 2 / 3 * ((left_out - left_out.mean()) ** 2).sum() / 1500**2
    spread = np.exp(stats.t.ppf(0.975, 2) * np.sqrt(np.log(1 + cv2)))
    assert (first.catch_lower, first.catch_upper) == pytest.approx((3600 / spread, 3600 * spread))


def test_an_unsampled_stratum_is_missing_and_never_zero(tmp_path):
    strata, totals, said = raise_(tmp_path)
    assert list(strata.basis) == ["sampled"] * 3 + ["missing"]
    assert list(totals.complete) == [True, False]
    assert np.isnan([strata.catch_t[3], totals.catch_t[1], totals.upper[1]]).all()
    assert "no raised total for 2020" in said


@pytest.mark.parametrize(
    ("fill", "donor", "cpue"), [("nearest_band", 2, 2000), (["nearest_year", "nearest_band"], 1, 3000)]
)
def test_a_filled_stratum_borrows_by_its_rule_and_is_less_sure(tmp_path, fill, donor, cpue):
    strata, totals, said = raise_(tmp_path, fill=fill)
    assert (strata.basis[3], strata.trips[3], strata.cpue[3]) == ("filled", 0, pytest.approx(cpue))
    assert strata.cpue_upper[3] > strata.cpue_upper[donor]
    assert totals.catch_t[1] == pytest.approx(2000 * 1.6 + cpue)
    assert "up to 38%" in said


def test_logbooks_give_days_weighted_by_power(tmp_path):
    strata, _, _ = raise_(tmp_path, days="logbooks")
    assert strata.effort_gwd[0] == pytest.approx(16000 * 7000 / 470 / 1e6)
    assert strata.effort_lower[0] < strata.effort_gwd[0] < strata.effort_upper[0]


def test_a_register_of_vessels_in_horsepower_equals_one_of_groups(tmp_path):
    groups = pd.read_csv(pd.io.common.StringIO(FLEET))
    rows = groups.loc[groups.index.repeat(groups.vessels)].reset_index(drop=True)
    hp = rows.total_power_kw / rows.vessels / 0.7355
    vessels = pd.DataFrame(
        {"年份": rows.year, "船名": rows.index, "作业方式": "拖网", "功率(马力)": hp, "作业天数": rows.days}
    )
    strata, _, _ = raise_(tmp_path, fleet=vessels.to_csv(index=False), gears={"拖网": "trawl"})
    pd.testing.assert_frame_equal(strata, raise_(tmp_path)[0])


def test_one_vessel_or_no_catch_gives_no_false_certainty(tmp_path):
    trips = TRIPS.replace("1500\n", "0\n").replace("5500", "0") + "2020,D,trawl,300,10,600\n"
    strata, totals, _ = raise_(tmp_path, trips)
    assert strata.catch_t[2] == strata.catch_lower[2] == 0 and np.isnan(strata.catch_upper[2])
    assert totals.catch_t[1] == pytest.approx(200) and totals.upper[1] > 2 * 200


def test_a_blank_catch_leaves_its_effort_out_too(tmp_path):
    strata, _, _ = raise_(tmp_path, TRIPS + "2019,C,trawl,120,25,\n")
    pd.testing.assert_frame_equal(strata, raise_(tmp_path)[0])


def test_a_sampled_gear_that_the_register_lacks_leaves_no_total(tmp_path):
    _, totals, said = raise_(tmp_path, TRIPS + "2019,F,seine,200,10,9000\n")
    assert not totals.complete[0]
    assert "no seine of 0–200 kW in 2019" in said


def test_power_in_the_wrong_unit_is_noticed(tmp_path):
    fleet = {"file": "fleet.csv", "power_unit": "hp"}
    (tmp_path / "fleet.csv").write_text("year,gear,vessels,mean_power,days\n2019,trawl,100,200,150\n")
    (tmp_path / "trips.csv").write_text(TRIPS)
    _, log = process(tmp_path, {"records": "trips.csv", "raising": {"fleet": fleet, "bands": []}}, fit=False)
    assert any("1.33 times the register's power" in issue.message for issue in log.issues)
    assert any("lacks 2020" in issue.message for issue in log.issues)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fleet": FLEET.replace("total_power_kw", "power")}, "total or their mean"),
        ({"fleet": FLEET.replace(",days", ",remark")}, "days fished in a year"),
        ({"fleet": FLEET.replace(",150\n", ",15000\n")}, "at most 366"),
        ({"fleet": "gear,vessel,power,days\ntrawl,A,90,9\ntrawl,A,90,9\n"}, "registered twice"),
        ({"fleet": "gear,vessel,power,days\ntrawl,A,90,9\n,B,90,9\n"}, "“gear” has no value"),
        ({"trips": TRIPS.replace("power_kw", "length")}, "no column “power”"),
        ({"bands": {"trwal": [200]}}, "No file has the gear “trwal”"),
        ({"gears": {"trwal": "trawl"}}, "No file has the gear “trwal”"),
    ],
)
def test_what_cannot_be_raised_is_refused(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        raise_(tmp_path, **change)


@settings(max_examples=25)
@given(st.data(), st.sampled_from(["register", "logbooks"]))
def test_damage_gives_sound_totals_or_our_own_error(tmp_path, data, days):
    tables = [[line.split(",") for line in text.splitlines()] for text in (TRIPS, FLEET)]
    for _ in range(data.draw(st.integers(1, 3))):
        row = data.draw(st.sampled_from(tables[0] + tables[1]))
        row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(["", "x", "0", "2021", "合计"]))
    with contextlib.suppress(InputError):
        texts = ["\n".join(map(",".join, rows)) for rows in tables]
        totals = raise_(tmp_path, *texts, days=days, fill="nearest_band")[1].query("complete and catch_t > 0")
        assert ((totals.lower <= totals.catch_t) & (totals.catch_t <= totals.upper)).all()


def test_repeated_surveys_are_unbiased_and_their_intervals_cover():
    totals = repeated_surveys(150, share=0.01, seed=11)["raised_totals"]
    error = totals.catch_t / TRUE_CATCH_T - 1
    assert abs(error.mean()) < 0.015
    assert 0.90 <= coverage(totals) <= 0.98


def _jackknife_cv2(vessels, estimate):
    left_out = np.array([estimate(vessels[:at] + vessels[at + 1 :]) for at in range(len(vessels))])
    return (len(vessels) - 1) * left_out.var() / estimate(vessels) ** 2


def _cpue(vessels):
    return sum(kg for kg, _, _ in vessels) / sum(kw * days for _, kw, days in vessels)


def _days(vessels):
    return sum(kw * days for _, kw, days in vessels) / sum(kw for _, kw, _ in vessels)


def _by_hand(estimate, cv2, df):
    spread = np.exp(stats.t.ppf(0.975, df) * np.sqrt(np.log(1 + cv2)))
    return pytest.approx((estimate / spread, estimate * spread))


# kg, kW and days of each vessel in TRIPS
SMALL_2019 = [(3000, 150, 20), (4000, 200, 5), (3500, 120, 25)]
LARGE_2019 = [(6000, 300, 10), (9000, 250, 8)]
SMALL_2020 = [(1500, 150, 10), (5500, 200, 10)]


def test_a_total_adds_the_variances_of_its_strata(tmp_path):
    total = raise_(tmp_path)[1].iloc[0]
    small, large = 3600**2 * _jackknife_cv2(SMALL_2019, _cpue), 6000**2 * _jackknife_cv2(LARGE_2019, _cpue)
    df = (small + large) ** 2 / (small**2 / 2 + large**2 / 1)
    assert (total.lower, total.upper) == _by_hand(9600, (small + large) / 9600**2, df)
    assert (total.effort_gwd, total.coverage) == pytest.approx((4.4, 12_000 / 4.4e6))


def test_a_filled_stratum_shares_its_donors_error_and_adds_that_of_borrowing(tmp_path):
    strata, totals, _ = raise_(tmp_path, fill="nearest_band")
    cv2 = _jackknife_cv2(SMALL_2020, _cpue)
    sampling, borrowing = (3200 + 2000) ** 2 * cv2, (0.5 * 2000) ** 2
    df = (sampling + borrowing) ** 2 / sampling**2
    assert (totals.lower[1], totals.upper[1]) == _by_hand(5200, (sampling + borrowing) / 5200**2, df)
    assert (strata.catch_lower[3], strata.catch_upper[3]) == _by_hand(2000, cv2 + 0.25, 1)
    assert (strata.effort_lower[3], strata.effort_upper[3]) == pytest.approx((1, 1))


def test_logbooks_put_the_error_of_days_into_effort_and_catch(tmp_path):
    strata, _, _ = raise_(tmp_path, days="logbooks", fill="nearest_year")
    first, filled = strata.iloc[0], strata.iloc[3]
    cv2 = _jackknife_cv2(SMALL_2019, lambda vessels: _cpue(vessels) * _days(vessels))
    assert (first.catch_lower, first.catch_upper) == _by_hand(16 * 10_500 / 470, cv2, 2)
    cv2 = _jackknife_cv2(LARGE_2019, _days) + 0.25
    assert (filled.effort_lower, filled.effort_upper) == _by_hand(0.01 * 5000 / 550, cv2, 1)


def test_a_lone_vessel_takes_the_pooled_variance_between_vessels(tmp_path):
    lone = "2020,D,trawl,300,10,600\n"
    strata, _, said = raise_(tmp_path, TRIPS + lone)
    between = [len(each) * _jackknife_cv2(each, _cpue) for each in (SMALL_2019, LARGE_2019, SMALL_2020)]
    assert (strata.cpue_lower[3], strata.cpue_upper[3]) == _by_hand(200, np.average(between, weights=[2, 1, 1]), 1)
    assert "take their variance from the others: 1." in said
    strata, _, _ = raise_(tmp_path, TRIPS.splitlines(keepends=True)[0] + lone)
    assert (strata.cpue_lower[1], strata.cpue_upper[1]) == _by_hand(200, 1, 1)


def test_the_nearest_year_lends_and_the_earlier_wins_a_tie(tmp_path):
    sampled = {2012: 150, 2016: 300, 2018: 450}
    trips = [f"{year},A,trawl,150,1,{kg}" for year, kg in sampled.items()]
    trips += [f"{year},B,trawl,250,1,250" for year in (2011, 2012, 2015, 2016, 2017, 2018)]
    fleet = "gear,vessels,total_power_kw,days\ntrawl,100,15000,100\ntrawl,40,10000,100\n"
    strata, _, _ = raise_(tmp_path, "\n".join([TRIPS.split()[0], *trips]), fleet, fill="nearest_year")
    filled = strata.query("basis == 'filled'")
    assert filled.set_index("year").cpue.to_dict() == pytest.approx({2011: 1000, 2015: 2000, 2017: 2000})
    assert not filled[["vessels", "coverage"]].any(axis=None)


def test_the_first_rule_that_finds_a_lender_decides(tmp_path):
    trips = "\n".join(line for line in TRIPS.splitlines() if ",D," not in line and ",E," not in line)
    trips += "\n2020,D,trawl,300,10,600\n"
    assert raise_(tmp_path, trips, fill=["nearest_band", "nearest_year"])[0].cpue[1] == pytest.approx(1500)
