"""Years and dates as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import lru_cache

from donghai.core import limits
from donghai.sheets.words import plain

_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_MONTH_NUMBERS = {name[:size]: number for number, name in enumerate(_MONTHS, 1) for size in (3, 4, 9)}
_YEAR = re.compile(r"(?:[xy'\[]|fy ?)?([12])[, ]?(\d{3})(?:[.,]0+| ?(?:年[度份]?|년도?|漁期)|-01-01|-12-31|\])?")
_ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_SEASON = re.compile(r"(?:[x\[]|fy ?)?([12]\d{3}) ?(?:[-/–—~_] ?(\d\d|\d{4})|/(\d)) ?(?:年度?|漁期|\])?")
_FOOTNOTE_MARK = re.compile(
    r"(?<=\d)(?: ?[*†‡]+| ?\(?[a-epr]\)?|(?: \(?|\()\d\)| ?\((?:prov|prel|est|速報|概数)[^)]*\))$"
)
_NAMED_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?!\d)|(?:昭和|平成|令和|民[國国]) ?(?:\d+|元)年")
_PART_OF_A_YEAR = re.compile(
    r"x?((?:19|20)\d\d)(?:年?[ _.-]?(?:[qshmtkw]\d\d?|spring|summer|autumn|fall|winter|[春夏秋冬]季?)"
    r"|[ _./-]\d\d?|0[1-9]|1[012])"
    r"|(?:[qsht]\d|0?[1-9]|1[012]"
    r"|(?:jan|ene|gen|f[eé][bv]|m[aä][ryi]|a[pbv]r|ju[nli]|a[ugo][gsoû]|se[pt]|o[ck]t|nov|d[eéi][czs])\w{0,7}\.?)"
    r"[ _./-]((?:19|20)\d\d)|(\D{2}(?:\d+|元)年) ?\d\d?月.*"
)
_ERAS = {"明治 m": 1867, "大正 t": 1911, "昭和 昭 s": 1925, "平成 平 h": 1988, "令和 令 r": 2018, "民國 民国": 1911}
_ERA_BEGINS = {name: year for names, year in _ERAS.items() for name in names.split()}
_ERA = re.compile(rf"({'|'.join(_ERA_BEGINS)})?[. ]?(\d{{1,3}}|元) ?(?:年度?)?")
_IN_BRACKETS = re.compile(r"(.+?) ?\((.+)\) ?年?")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,]\d+(?:e\+0)?)?")  # 1927 to 2119, so that a year is never taken for one
_CENTURY_TURNS = 50
TIME_OF_DAY = r"(?i)[ T]+(上午|下午)? ?\d{1,2}:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(Z|UTC|[-+]\d\d:?\d\d)?$"


@lru_cache(maxsize=8192)
def parse_year(text: str) -> int | None:
    """A year, a season's first year, or a year of an era."""
    text = _FOOTNOTE_MARK.sub("", plain(text))
    if found := _YEAR.fullmatch(text):
        year = float(found[1] + found[2])
    elif re.fullmatch(r"\d[.,]\d+e\+?0*3", text):
        year = float(text.replace(",", "."))
    elif is_season(text):
        year = float(text.lstrip("xfy[ ")[:4])
    elif (found := _ERA.fullmatch(text)) and not (found[1] or "").isascii():  # S1 and H2 may be stations
        year = float(_ERA_BEGINS[found[1]] + int(found[2].replace("元", "1")))
    elif found := _IN_BRACKETS.fullmatch(text):  # the same year in two calendars
        pairs = ((found[1], found[2]), (found[2], found[1]))
        return next((parse_year(one) for one, other in pairs if _YEAR.fullmatch(one) and _ERA.fullmatch(other)), None)
    else:
        return None
    return int(year) if year.is_integer() and limits.FIRST_YEAR <= year <= limits.LAST_YEAR else None


def is_season(text: str) -> bool:
    found = _SEASON.fullmatch(_FOOTNOTE_MARK.sub("", plain(text)))
    return bool(found and str(int(found[1]) + 1).endswith(found[2] or found[3]))


def year_in(text: str) -> int | None:
    """The one year that a title or a name speaks of."""
    found = set(map(parse_year, _NAMED_YEAR.findall(plain(text))))
    return parse_year(text) or (found.pop() if len(found) == 1 else None)


def parse_years(texts: Sequence[str], dated: bool = False) -> list[int]:
    """The cells of a column of years, in order; 0 for any other. An era holds for the bare numbers after it."""
    years, begins = [], None
    for text in texts:
        year = parse_year(text) or (year_of_date(text) if dated else None)
        if found := _ERA.fullmatch(plain(text)):
            begins = _ERA_BEGINS.get(found[1], begins)
            year = year or (begins and begins + int(found[2].replace("元", "1")))
        years.append(year or 0)
    return years


def year_of_date(text: str) -> int | None:
    """The year is known even where the order of day and month is not. A month or a quarter will do."""
    if part := _PART_OF_A_YEAR.fullmatch(plain(text)):
        return parse_year(part[part.lastindex or 0])
    readings = _readings(text) or _readings(f"1 {text}" if text[:3].isalpha() else text.lstrip("Xx"))
    years = {day.year for order, day in readings.items() if order != "ymd" or len(readings) == 1}
    return years.pop() if len(years) == 1 else None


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
    if (iso := _ISO_DATE.fullmatch(text)) and (day := _date(*iso.groups())):  # the quick way for most
        return {"": day}
    text = re.sub(TIME_OF_DAY, "", plain(text))
    if serial := _SERIAL.fullmatch(text):
        return {"": _EXCEL_DAY_ZERO + timedelta(int(serial[1]))}
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        text = "-".join(packed.groups())
    text = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|星期.$", "", text)
    parts = re.findall(r"[^-/._,\s年月日号년월일]+", text)
    if len(parts) == 2 and re.fullmatch(r"\d{4}[-/年_]\d\d?月?", text):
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
