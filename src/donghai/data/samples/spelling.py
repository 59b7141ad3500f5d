"""Gears, ports, vessels and months are labels that people spell in more than one way."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from donghai.core.settings.port_samples import OTHER_GEARS
from donghai.sheets.words import plain

_IGNORED = "[ _]|[.。]$"
_MONTH_NAMES = ("jan feb mar apr may jun jul aug sep oct nov dec", "一 二 三 四 五 六 七 八 九 十 十一 十二")
_MONTHS = {key: n for names in _MONTH_NAMES for n, name in enumerate(names.split(), 1) for key in (name, str(n))}


def label_key(label: str) -> str:
    return re.sub(_IGNORED, "", plain(label))


def of_gear(setting: Any, gear: str, default: Any) -> Any:
    """One gear's value of a setting that is given once, or by gear."""
    given = {label_key(name): value for name, value in setting.items()} if isinstance(setting, dict) else None
    return setting if given is None else given.get(label_key(gear), given.get(OTHER_GEARS, default))


def month_numbers(trips: pd.DataFrame) -> pd.Series:
    """1 to 12, from the date or else from a month such as 3, 3月, 三月 or March. NaN where neither tells."""
    codes, labels = pd.factorize(trips.get("month", pd.Series(None, trips.index)))
    keys = (re.sub(r"^0|\.0$|月份?$", "", label_key(str(label)))[:3] for label in labels)
    months = pd.Series([*map(_MONTHS.get, keys), None], dtype=float).take(codes).set_axis(trips.index)
    return trips.date.dt.month.astype(float).fillna(months) if "date" in trips else months


def one_spelling(labels: pd.Series, renamed: Mapping[str, str] | None = None) -> pd.Series:
    """Sorted categories, where labels that differ only in case, spaces or a full stop are one. A blank is missing."""
    codes, found = pd.factorize(labels)
    spellings = pd.Series(found.astype("str")).str.replace(r"^(\d+)\.0$", r"\1", regex=True).replace("", None)
    if renamed:
        new = {label_key(old): name for old, name in renamed.items()}
        spellings = spellings.map(lambda label: new.get(label_key(label), label), na_action="ignore").astype("str")
    keys = spellings.str.normalize("NFKC").str.lower().str.replace(_IGNORED, "", regex=True)
    chosen = spellings.str.rstrip(".。")
    if not keys.is_unique:
        chosen = chosen.sort_values().groupby(keys).transform("last").sort_index()
    return pd.Series(chosen.astype("category").array.take(codes, allow_fill=True), labels.index)
