"""A fleet whose catch is known by plain arithmetic, sampled in chosen months."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support.samples import process

from donghai.core.errors import InputError
from donghai.sampling.seasons import _relative_rates

YEAR = list(range(1, 13))
PEAK = [10, 11]
CHINA = [1, 2, 3, 4, 9, 10, 11, 12]
RATE = dict.fromkeys(YEAR, 1.0) | dict.fromkeys(PEAK, 5.0)  # kg per kW·d: the peak is 3 times the year's mean


def sample(*years, gear="trawl", skills=(1, 1, 1, 1, 1, 1)):
    """From 2001, a list of months a year. Each vessel makes a trip in each, and the stock grows year by year."""
    rows = [
        (f"{2000 + n}-{month:02d}-{place + 1:02d}", f"{gear}{vessel}", gear, 100, 5, 500 * n * skill * RATE[month])
        for n, months in enumerate(years, 1)
        for place, month in enumerate(months)
        for vessel, skill in enumerate(skills)
    ]
    return pd.DataFrame(rows, columns=["date", "vessel", "gear", "power_kw", "days", "cod_kg"])


def true_t(*years, days=180):
    return [n * 10_000 * days * np.mean([RATE[m] for m in months]) / 1000 for n, months in enumerate(years, 1)]


@pytest.fixture
def raise_(tmp_path):
    def run(trips, fished=180, table="raised_totals", **raising):
        trips.to_csv(tmp_path / "trips.csv", index=False)
        fleet = [f"{year},{gear},100,10000,{fished}" for year in range(2001, 2009) for gear in trips.gear.unique()]
        (tmp_path / "fleet.csv").write_text("\n".join(["year,gear,vessels,total_power_kw,days", *fleet]))
        settings = {"records": "trips.csv", "raising": {"fleet": "fleet.csv"} | raising, "standardise": []}
        tables, log = process(tmp_path, settings)
        issues = [issue for issue in log.issues if "Every trip caught" not in issue.message]
        return tables[table], *(" ".join(i.message for i in issues if i.severity == s) for s in ("warning", "info"))

    return run


@pytest.mark.parametrize("fill", [[], "nearest_year"])
@pytest.mark.parametrize("years", [(YEAR, PEAK, YEAR), (PEAK, CHINA, CHINA), (YEAR, PEAK, PEAK), (PEAK,), (PEAK, PEAK)])
def test_a_year_sampled_only_at_its_peak_has_no_total_and_spoils_no_other(raise_, years, fill):
    totals, warned, _ = raise_(sample(*years), fill=fill)
    expected = [np.nan if months == PEAK else t for months, t in zip(years, true_t(*years), strict=True)]
    assert list(totals.catch_t) == pytest.approx(expected, nan_ok=True)
    assert list(totals.complete) == [months != PEAK for months in years]
    assert "of the fishing season" in warned and "a stratum, such as" not in warned


def test_a_month_is_covered_by_a_sample_in_it_or_next_to_it(raise_):
    years = (YEAR, PEAK, YEAR[:7], YEAR[:8], [2, 5, 8, 11], YEAR)
    totals, warned, _ = raise_(sample(*years))
    assert list(totals.season_coverage * 12) == pytest.approx([12, 4, 9, 10, 12, 12])
    assert list(totals.complete) == [True, False, False, True, True, True]
    assert (
        "2002–2003: the samples cover as little as 33%" in warned
        and "such as 1, 3–4, 6–7, 9–10, 12 for trawl in 2005" in warned
    )


@pytest.mark.parametrize("months", [YEAR + PEAK, YEAR + 8 * PEAK, YEAR + 3 * [3, 4], [*YEAR[:9], 12], [2, 5, 8, 11]])
def test_an_unevenly_sampled_year_is_raised_by_month(raise_, months):
    totals, warned, _ = raise_(sample(YEAR, months, YEAR))
    assert list(totals.catch_t) == pytest.approx(true_t(YEAR, YEAR, YEAR))
    factor = true_t(YEAR)[0] / true_t(months)[0]
    assert f"2002 were sampled unevenly. Raising by month multiplies the catch by as much as {factor:.2f}" in warned


@pytest.mark.parametrize(("table", "upper"), [("raised_totals", "upper"), ("raised", "catch_upper")])
def test_leaning_on_the_usual_season_widens_the_interval(raise_, table, upper):
    rows, _, _ = raise_(sample(YEAR, [*YEAR[:9], 12], YEAR, skills=[0.9, 1.1] * 3), table=table)
    sampling = np.var([0.9, 1.1] * 3, ddof=1) / 6
    cv2 = sampling + 0.5**2 * (np.log(5 / 3) ** 2 + 0.5**2)  # the peak holds half the catch
    df = 5 * (cv2 / sampling) ** 2 if table == "raised_totals" else 5
    spreads = np.exp(stats.t.ppf(0.975, [5, df]) * np.sqrt(np.log1p([sampling, cv2])))
    assert list(rows[upper] / rows.catch_t)[:2] == pytest.approx(spreads)


@pytest.mark.parametrize(
    "years",
    [(CHINA,), (CHINA, CHINA), (YEAR[2:11],) * 2, (YEAR, [*YEAR[:6], *YEAR[8:]], CHINA, CHINA)],
    ids=["one year", "summer", "winter", "lengthened"],
)
def test_a_closed_season_needs_no_setting(raise_, years):
    totals, warned, noted = raise_(sample(*years))
    assert list(totals.catch_t) == pytest.approx(true_t(*years))
    assert (totals.season_coverage == 1).all() and not warned and "taken as a closed season" in noted


def test_each_gear_has_its_own_season(raise_):
    trips = pd.concat([sample(CHINA, CHINA), sample(YEAR, YEAR, gear="line")])
    totals, warned, noted = raise_(trips)
    assert list(totals.catch_t) == pytest.approx(np.add(true_t(CHINA, CHINA), true_t(YEAR, YEAR)))
    assert not warned and "Months 5–8 have no samples of trawl in 2001–2002" in noted
    assert "closed season" not in raise_(trips, closed_months={"Trawl": [5, 6, 7, 8], "other": []})[2]
    with pytest.raises(InputError, match="No file has the gear “trwal”"):
        raise_(trips, closed_months={"trwal": 5})


def test_a_main_gear_sampled_only_at_the_peak_leaves_no_total_but_a_gear_with_few_trips_does(raise_):
    lines = sample(YEAR, YEAR, gear="line")
    assert list(raise_(pd.concat([lines, sample(YEAR, PEAK)]))[0].season_coverage) == pytest.approx([1, 2 / 3])
    totals, _, _ = raise_(pd.concat([lines, sample(YEAR, PEAK).iloc[:-1]]))
    assert list(totals.catch_t) == pytest.approx(2 * np.array(true_t(YEAR, YEAR)))


def test_a_short_season_is_believed_if_it_is_stated_or_can_hold_the_days_fished(raise_):
    trips = sample(PEAK, PEAK)
    totals, warned, _ = raise_(trips, fished=50)
    assert list(totals.catch_t) == pytest.approx(true_t(PEAK, PEAK, days=50)) and "Months 1–9, 12 have no" in warned
    assert not raise_(trips, fished=51)[0].complete.any()
    totals, warned, _ = raise_(trips, fished=55, closed_months=[*YEAR[:10], 12])  # a sampled month counts anyway
    assert list(totals.catch_t) == pytest.approx(true_t(PEAK, PEAK, days=55)) and not warned


def test_a_programme_that_always_skips_months_is_remarked(raise_):
    totals, warned, _ = raise_(sample([2, 5, 8, 11], [2, 5, 8, 11]))
    assert totals.complete.all() and "Some fishing months of 2001–2002 have no samples" in warned
    assert "such as 5–8 for trawl" in raise_(sample(CHINA), closed_months=[])[1]


def test_samples_show_when_the_fleet_fishes_unless_no_month_could_hold_so_many_days(raise_):
    months = YEAR + 3 * PEAK
    totals, warned, _ = raise_(sample(months, months))
    assert list(totals.catch_t) == pytest.approx(true_t(months, months)) and "is 1.67 times the true one" in warned
    assert list(raise_(sample(months, months), fished=220)[0].catch_t) == pytest.approx(true_t(YEAR, YEAR, days=220))


def test_logbooks_are_the_fleets_own_pattern_but_must_cover_the_season(raise_):
    totals, warned, _ = raise_(sample(YEAR, YEAR + PEAK, PEAK, YEAR), days="logbooks")
    assert "sampled more than others" not in warned
    assert list(totals.catch_t) == pytest.approx([1000, 2 * 1500, np.nan, 4 * 1000], nan_ok=True)


@pytest.mark.parametrize("form", ["{:%m}", "{0.month}月", "{:%B}"])
def test_a_column_of_months_serves_as_dates_do(raise_, form):
    trips = sample(YEAR, PEAK, YEAR)
    dates = pd.to_datetime(trips.pop("date"))
    assert list(raise_(trips.assign(year=dates.dt.year, month=dates.map(form.format)))[0].complete) == [1, 0, 1]


def test_years_with_no_dates_are_raised_whole_with_a_note(raise_):
    trips = sample(YEAR, YEAR, PEAK)
    trips["year"] = trips.date.str[:4]
    undated = trips.assign(date=trips.date.mask((trips.year == "2002") & (trips.index != 72)))
    totals, _, noted = raise_(undated)
    assert list(totals.catch_t) == pytest.approx([*true_t(YEAR, YEAR), np.nan], nan_ok=True) and "71, in 2002" in noted
    totals, _, noted = raise_(trips.drop(columns="date"))
    assert totals.complete.all() and totals.season_coverage.isna().all() and "no date or month" in noted


def test_months_are_weighed_by_effort_and_not_by_trips(raise_):
    trips = sample(YEAR, YEAR, YEAR)
    trips.loc[trips.date.str.startswith("2002-10"), ["days", "cod_kg"]] *= 4
    assert list(raise_(trips)[0].catch_t) == pytest.approx(true_t(YEAR, YEAR, YEAR))


def test_one_even_year_corrects_a_majority_of_uneven_ones(raise_):
    assert list(raise_(sample(YEAR, YEAR + 2 * PEAK, YEAR + 2 * PEAK))[0].catch_t) == pytest.approx(true_t(*[YEAR] * 3))


def test_a_last_year_cut_short_or_a_long_new_gap_is_no_closed_season(raise_):
    totals, warned, _ = raise_(sample(YEAR, YEAR, YEAR[:9]))
    assert list(totals.catch_t) == pytest.approx(true_t(YEAR, YEAR, YEAR)) and "such as 10–12" in warned
    assert list(raise_(sample(YEAR, YEAR[5:], YEAR[5:]))[0].complete) == [True, False, False]


def test_a_month_missed_in_a_minor_gear_is_only_noted(raise_):
    trips = pd.concat([sample(YEAR, YEAR), sample(YEAR, YEAR[1:], gear="line", skills=[0.1, 0.1])])
    _, warned, noted = raise_(trips)
    assert not warned and "such as 1 for line in 2002" in noted


def test_one_trip_covers_a_month(raise_):
    trips = pd.concat([sample(YEAR, skills=[1]), sample([1], gear="line", skills=[1])])
    totals, _, noted = raise_(trips)
    assert list(totals.season_coverage) == [1] and "closed season" not in noted


def test_equal_months_take_in_a_years_gap_but_not_the_closed_season(raise_):
    totals, _, _ = raise_(sample(CHINA + 4 * PEAK, CHINA[1:] + 4 * PEAK, CHINA + 4 * PEAK))
    assert list(totals.catch_t) == pytest.approx(true_t(CHINA, CHINA, CHINA))


def test_a_month_of_one_trip_is_padded_with_four_average_ones():
    catch = np.arange(12.0)
    rates = _relative_rates(catch[None], np.ones((1, 12)), np.ones(12))
    assert rates == pytest.approx((catch + 4 * 5.5) / (5 * 5.5))
