"""The headers of a table of lengths, and the labels of its classes."""

import re
from dataclasses import replace
from typing import NamedTuple

from donghai.sheets import DATE, STOCK, YEAR, Column
from donghai.sheets.units import unit_factor
from donghai.sheets.words import plain

_TYPES = {
    "total": ("total_length", "tl", "全长", "全長"),
    "fork": ("fork_length", "fl", "叉长", "叉長", "尾叉長"),
    "standard": ("standard_length", "std_length", "sl", "标准体长", "標準體長"),
    "carapace": ("carapace_length", "cl", "头胸甲长", "甲长", "頭胸甲長"),
    "mantle": ("mantle_length", "ml", "dml", "胴长", "胴長"),
    "anal": ("anal_length", "preanal_length", "肛长", "肛長"),
}
_POINTS = {
    "mid": (
        *("length_mid", "mid_length", "midpoint", "length_midpoint", "mid", "lmids"),
        *("组中值", "体长组中值", "組中值"),
    ),
    "lower": ("length_lower", "lower_length", "length_from", "lower_edge", "lower", "下限", "体长下限", "组下限"),
    "upper": ("length_upper", "upper_length", "length_to", "upper_edge", "upper", "上限", "体长上限", "组上限"),
}
_PLAIN = ("len", "lengths", "length_class", "length_group", "length_bin", "size", "size_class", "bin", "class")
_CHINESE = ("体长", "體長", "长度", "長度", "体长组", "體長組", "长度组", "叉长组", "肛长组", "全长组")

TYPES = {kind: Column(kind, aliases=names, unit="length") for kind, names in _TYPES.items()}
POINTS = {point: Column(point, aliases=names, unit="length") for point, names in _POINTS.items()}
LENGTH = Column(
    "length",
    "number",
    tuple(name for names in (*_POINTS.values(), _CHINESE, *_TYPES.values(), _PLAIN) for name in names),
    unit="length",
)
COUNT = Column(
    "count",
    "number",
    (
        *("CatchNo", "counts", "frequency", "freq", "number", "numbers", "number_of_fish", "n_fish", "n"),
        *("no_fish", "no_of_fish", "num_fish", "no_at_length", "n_at_length", "number_at_length", "HLNoAtLngt"),
        *("anzahl", "antall", "frecuencia", "fréquence", "effectif", "個体数", "마리수", "개체수"),
        *("catch_numbers", "catch_thousands", "渔获尾数"),
        *("尾数", "尾數", "频数", "頻數", "数量", "數量", "个体数", "频率", "頻率", "proportion", "percent"),
    ),
    minimum=0,
    summed=True,
)
LENGTH_TYPE = Column("length_type", aliases=("长度类型", "体长类型"))
KEYS = (replace(STOCK, carried=True), replace(YEAR, carried=True), DATE, LENGTH_TYPE)

_NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?"
_LABEL = re.compile(
    rf"(?:[xl]_?|[\[(])?(?P<sign>[<>≤≥]=?)? ?(?P<first>{_NUMBER}) ?(?P<early>mm|cm)? ?"
    rf"(?:(?:[-–—~至到]+|to|, |;|,(?=.*[\])])) ?<? ?(?P<second>{_NUMBER}))? ?(?P<unit>mm|cm|毫米|厘米)? ?"
    rf"(?P<after>\+|以上|以下|[-–—~])?[\])]? ?(?:\((?P<late>mm|cm|毫米|厘米)\))?"
)
_INTERVAL = re.compile(r"([\[(]\d+),(\d+[\])])")


class Label(NamedTuple):
    value: float  # the first figure
    span: float | None  # of a range
    to_cm: float | None
    open_end: int  # 1 for "60+", -1 for "<10", else 0
    is_edge: bool


def parse_label(text: str) -> Label | None:
    """A length or a class: `12`, `12.5 cm`, `10-12`, `[10, 12)`, `60+`, `<10`."""
    found = _LABEL.fullmatch(_INTERVAL.sub(r"\1, \2", plain(text[:50])))
    if not found:
        return None
    first, second = (float(part.replace(",", ".")) if part else None for part in found.group("first", "second"))
    assert first is not None
    if second is not None and second <= first:
        return None
    marks = (found["sign"] or "") + (found["after"] or "")
    open_end = -1 if re.search("[<≤]|以下", marks) else int(bool(re.search("[>≥+]|以上", marks)))
    to_cm = unit_factor(found["unit"] or found["early"] or found["late"] or "", "length")
    return Label(first, second and second - first, to_cm, open_end, bool(second or marks))


def meant(columns: dict[str, Column], text: str) -> str | None:
    """The type of length, or point of a class, that a header or a cell names, also in brackets."""
    parts = [text, *re.findall(r"[(\[]([^)\],]*)", plain(text))]
    return next((key for key, column in columns.items() if any(column.rank(part) is not None for part in parts)), None)
