"""When each sample of lengths was taken, for the methods that follow cohorts through the year."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.stock import FEWEST_DATES
from donghai.core.text import say
from donghai.sheets import MONTH, Table
from donghai.sheets.dates import is_season, parse_dates
from donghai.sheets.units import split_unit
from donghai.sheets.words import plain

MID_MONTH = 15
FEWEST_MONTHS = 2
MOST_DATES_A_YEAR, SMALL_SAMPLE = 27, 50
_MONTH = re.compile(r"x?(\d{4})(?:年 ?|[ _./-])(0?[1-9]|1[0-2])月?份?")
_QUARTER = re.compile(r"x?(\d{4})年?[ _.-]?q([1-4])")


def dates_of_columns(table: Table, positions: Sequence[int]) -> dict[int, pd.Timestamp]:
    """By position. A header that gives only a year or a season has no date."""
    texts = [plain(split_unit(table.sheet.headers[at], "length")[0]) for at in positions]
    if all(map(is_season, texts)):  # beside 2011-11, 2011-12 is a month
        texts = [""] * len(texts)
    days = parse_dates([text.lstrip("x") for text in texts], table.sheet.spec.date_order)[0]
    return {at: pd.Timestamp(_middle(text) or day) for at, text, day in zip(positions, texts, days, strict=True)}


def dates_of_rows(table: Table) -> pd.Series:
    """From a column of dates, or else from columns of years and months."""
    if "date" in table.frame:
        return table.frame["date"]
    rows, at = table.frame.index, table.sheet.find(MONTH)
    if at is None or "year" not in table.frame or table.sheet.settled(table.sheet.headers[at]) == "unused":
        return pd.Series(pd.NaT, rows)
    months = table.sheet.cells(at, rows.to_numpy(), spread=True).to_pylist()
    texts = pd.Series([f"{year:.0f}-{month}" for year, month in zip(table.frame["year"], months, strict=True)], rows)
    return pd.to_datetime(texts.map({text: _middle(plain(text)) for text in texts.unique()}))


def _middle(text: str) -> date | None:
    """Of a month or a quarter."""
    if found := _MONTH.fullmatch(text):
        return date(int(found[1]), int(found[2]), MID_MONTH)
    if found := _QUARTER.fullmatch(text):
        return date(int(found[1]), 3 * int(found[2]) - 1, MID_MONTH)
    month_and_year = re.fullmatch(r"[a-z]{3,9}[ _./-]+\d{4}", text)
    return parse_dates([f"{MID_MONTH} {text}"], None)[0][0] if month_and_year else None


def sample_dates(frame: pd.DataFrame, log: Log, **place: str) -> pd.Series | None:
    """The date of each record's sample; None if the dates are too few to show growth within a year."""
    dates = pd.to_datetime(frame["date"]).dt.normalize()
    fish = frame["count"].groupby(dates).sum()
    days = pd.DatetimeIndex(fish.index)
    if len(days) < FEWEST_DATES or days.month.nunique() < FEWEST_MONTHS:
        return None
    if undated := frame["count"][dates.isna()].sum():
        share = undated / frame["count"].sum()
        log.note(say("{share:.0%} of the fish have no date, so they count only by year.", share=share), **place)
    crowded = days.year.value_counts().max() > MOST_DATES_A_YEAR or fish.median() < SMALL_SAMPLE
    months = days.to_period("M")
    if not (crowded and months.has_duplicates):
        return dates
    log.note(say("The dated samples are many or small, so those of a month are pooled at their mean date."), **place)
    mean_day = (fish * (days.day - 1)).groupby(months).transform("sum") / fish.groupby(months).transform("sum")
    return dates.map(pd.Series(months.to_timestamp() + pd.to_timedelta(np.rint(mean_day.to_numpy()), "D"), days))
