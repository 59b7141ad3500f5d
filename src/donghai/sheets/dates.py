"""Years and dates as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from donghai.core import limits
from donghai.sheets.words import plain

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTH_NUMBERS = {name[:size]: number for number, name in enumerate(_MONTHS, 1) for size in (3, 4, 9)}
_YEAR = re.compile(r"[xy']?([12])[, ]?(\d{3})(?:[.,]0+| ?年[度份]?|-01-01|-12-31)?")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d+(?:e\+0)?)?")  # 1927 to 2119, so that a year is never taken for one
_CENTURY_TURNS = 50
TIME_OF_DAY = r"(?i)[ T]+(上午|下午)? ?\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?$"


def parse_year(text: str) -> int | None:
    text = plain(text)
    if found := _YEAR.fullmatch(text):
        year = float(found[1] + found[2])
    elif re.fullmatch(r"\d[.,]\d+e\+?0*3", text):
        year = float(text.replace(",", "."))
    else:
        return None
    return int(year) if year.is_integer() and limits.FIRST_YEAR <= year <= limits.LAST_YEAR else None


def parse_dates(texts: Sequence[str], order: str | None) -> tuple[list[date | None], list[bool]]:
    """Each date, and whether it is left out because the order of day and month is in doubt.

    Without `order`, a column is read in the one order that suits all its dates.
    """
    readings = [_readings(text) for text in texts]
    orders = {order} if order else {"dmy", "mdy", "ymd"}
    if not order:
        orders = orders.intersection(*(reading for reading in readings if reading and "" not in reading)) or orders
    choices = [{day for name, day in reading.items() if name in orders or not name} for reading in readings]
    return [min(days) if len(days) == 1 else None for days in choices], [len(days) > 1 for days in choices]


def _readings(text: str) -> dict[str, date]:
    """The dates that a text may mean, by the order of its parts; "" where the text itself shows the order."""
    text = re.sub(TIME_OF_DAY, "", plain(text))
    if serial := _SERIAL.fullmatch(text):
        return {"": _EXCEL_DAY_ZERO + timedelta(int(serial[1]))}
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        text = "-".join(packed.groups())
    text = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|星期.$", "", text)
    parts = re.findall(r"[^-/.,\s年月日号]+", text)
    if len(parts) == 2 and re.fullmatch(r"\d{4}[-/年]\d\d?月?", text):
        parts.append("1")
    if len(parts) != 3:
        return {}
    if (len(parts[0]) == 4 and parts[0].isdecimal()) or "年" in text:
        orders = {"": "ymd"}
    elif parts[0] in _MONTH_NUMBERS or parts[1] in _MONTH_NUMBERS:
        orders = {"": "mdy" if parts[0] in _MONTH_NUMBERS else "dmy"}
    else:
        orders = {name: name for name in ("dmy", "mdy", "ymd")}
    days = {name: _date(**dict(zip(order, parts, strict=True))) for name, order in orders.items()}
    return {name: day for name, day in days.items() if day}


def _date(y: str, m: str, d: str) -> date | None:
    try:
        year = int(y) + {2: 2000 if int(y) < _CENTURY_TURNS else 1900, 4: 0}[len(y)]
        day = date(year, _MONTH_NUMBERS.get(m) or int(m), int(d))
    except (ValueError, KeyError, OverflowError):
        return None
    return day if limits.FIRST_YEAR <= year <= limits.LAST_YEAR else None
