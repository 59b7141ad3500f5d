"""The dates of samples of lengths."""

import numpy as np
import pandas as pd
import pytest

from donghai.core.errors import Log
from donghai.data.lengths import as_dated_lengths
from donghai.data.lengths.sample_dates import sample_dates
from donghai.pipeline import direct
from donghai.pipeline.planning.request import Request

MIDDLES = ["2019-02-15", "2019-05-15", "2019-11-15"]


def read(tmp_path, text):
    (tmp_path / "lengths.csv").write_text(text, encoding="utf-8")
    return direct.fit(Request(None, {"lengths": tmp_path / "lengths.csv"}, {"methods": "catch_curve"}))


def wide(*headers):
    return "\n".join(
        [",".join(["length_lower_cm", *headers]), *(f"{cm},{cm},{2 * cm},{4 * cm}" for cm in range(10, 18))]
    )


def long(header, *labels):
    rows = (f"{label},{cm},{2**i * cm}" for i, label in enumerate(labels) for cm in range(10, 18))
    return "\n".join([f"{header},length_lower_cm,count", *rows])


@pytest.mark.parametrize(
    "text",
    [
        wide(*MIDDLES),
        wide("15/02/2019", "15/05/2019", "15/11/2019"),
        wide("2019-02", "2019-05", "2019-11"),
        wide("2019年2月", "2019年5月", "2019年11月"),
        wide("Feb 2019", "May 2019", "Nov 2019"),
        wide("2019Q1", "2019Q2", "2019Q4"),
        long("date", *MIDDLES),
        long("year,month", "2019,2", "2019,5", "2019,11"),
        long("年份,月份", "2019,2月", "2019,5月", "2019,11月"),
        "date,"
        + ",".join(f"{cm}-{cm + 1} cm" for cm in range(10, 18))
        + "".join(f"\n{day}," + ",".join(str(2**i * cm) for cm in range(10, 18)) for i, day in enumerate(MIDDLES)),
    ],
)
def test_dates_are_kept_however_they_are_written(tmp_path, text):
    tables = read(tmp_path, text)
    by_date = pd.DataFrame(tables["dated_lengths"]).groupby("date")["count"].sum()
    assert by_date.to_dict() == dict(zip(MIDDLES, [108, 216, 432], strict=True))
    assert [row["count"] for row in tables["lengths"]] == [7 * cm for cm in range(10, 18)]


@pytest.mark.parametrize(
    "text",
    [
        wide("2009", "2010", "2011"),
        wide("2009-10", "2010-11", "2011-12"),
        long("date", "2009-12-31", "2010-12-31", "2011-12-31"),
    ],
)
def test_years_and_seasons_are_no_dates(tmp_path, text):
    assert not read(tmp_path, text).get("dated_lengths")


def test_a_date_is_a_share_of_its_own_year():
    rows = [{"date": day, "length_cm": 5, "width_cm": 1, "count": 1} for day in ("2021-01-01", "2020-07-02")]
    assert as_dated_lengths(rows).times.tolist() == [2020 + 183 / 366, 2021]


def test_small_samples_are_pooled_by_month_at_their_mean_date():
    days = pd.to_datetime(["2020-03-01", "2020-03-09", "2020-04-20", None])
    log, frame = Log(), pd.DataFrame({"date": days, "count": [10, 30, 20, 20]})
    assert sample_dates(frame, log).dt.day.tolist() == pytest.approx([7, 7, 20, np.nan], nan_ok=True)
    assert [issue.message[:12] for issue in log.issues] == ["25% of the f", "The dated sa"]
    assert sample_dates(frame.assign(count=100), Log()).equals(frame["date"])
