"""Units, as headers and title lines write them. We work in tonnes, kW and cm."""

import re
from functools import lru_cache
from typing import Literal

from donghai.sheets.words import plain, tidy

Dimension = Literal["mass", "power", "length", "share"]

METRIC_HORSEPOWER_KW = 0.7355
LONGEST_HEADER = 500
_NAMES: dict[Dimension, dict[str, float]] = {
    "mass": {
        "t mt tonne tonnes ton tons metricton metrictons metrictonnes 吨 噸 公吨 公噸": 1,
        "kg kgs kilogram kilograms kilos 千克 公斤": 1e-3,
        "g gram grams 克": 1e-6,
        "kt kilotonnes kilotons": 1e3,
        "斤 市斤": 5e-4,
        "担": 0.05,
        "lb lbs pounds 磅": 4.5359237e-4,
    },
    "power": {"kw kilowatt kilowatts 千瓦 瓩": 1, "hp ps horsepower 马力 馬力 匹": METRIC_HORSEPOWER_KW},
    "length": {
        "cm centimetres centimeters 厘米 公分": 1,
        "mm millimetres millimeters 毫米": 0.1,
        "m metres meters 米": 100,
        "inch inches": 2.54,
    },
    "share": {"% percent pct": 0.01},
}
_SCALES = {
    "100 百": 1e2,
    "1000 000 000s 103 thousand thousands 千": 1e3,
    "10000 104 tenthousand 万 萬": 1e4,
    "1000000 106 million millions 百万 百萬": 1e6,
}
_UNITS = {
    dimension: {
        scale + name: times * factor
        for scales, times in [("", 1.0), *_SCALES.items()]
        for scale in scales.split() or [""]
        for names, factor in units.items()
        for name in names.split()
    }
    for dimension, units in _NAMES.items()
}
_FILLER = re.compile(r"^(?:units?\b|[单單]位[为為是]?)|\b(?:in|of)\b|^\W*x(?=\W*10)|[^\w%∞]|_")
_BREAK = re.compile(r"[\s_.,，/(（\[【:：×-]+")
_OPEN_BRACKET = re.compile(r"[(（\[【][^)）\]】]*$")
_LIST = r"[、;:]|,(?!0)"
MEGATONNES = re.compile("(?<![A-Za-z])Mt(?![A-Za-z])")  # in SI; but fisheries write mt or MT for metric tonnes
BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
BARE_MULTIPLE = re.compile(r"\((?:in )?(?:thousands?|millions?|[x×] ?10+|'000s?|[万萬千]\w?)\)")
UNIT_LINE = re.compile(r"(?:^|[\s(])(?:units?|(?:计量)?[单單]位)\s*:\s*([^\s)].*)")


@lru_cache(maxsize=4096)
def unit_factor(text: str, dimension: Dimension) -> float | None:
    """How many of our units make one of these, if the text is a unit and nothing else."""
    return _UNITS[dimension].get(_FILLER.sub("", plain(text)))


def is_unit(text: str) -> bool:
    return any(unit_factor(text, dimension) for dimension in _UNITS)


@lru_cache(maxsize=4096)
def split_unit(header: str, dimension: Dimension) -> tuple[str, float | None]:
    """A header's label, and the factor of the unit that ends it: `catch_kg`, `产量(万吨)`, `产量万吨`."""
    header = tidy(header)
    if len(header) > LONGEST_HEADER:
        return header, None
    cuts = {gap.start() for gap in _BREAK.finditer(header)}
    cuts |= {at for at in range(1, len(header)) if not header[at - 1 : at + 1].isascii() or header[at] == "%"}
    for cut in sorted(cuts):
        label, unit = header[:cut], header[cut:]
        subscript = unit[1:] in ("m", "M", "G")  # L_m is not in metres, nor stock_G in grams
        if label and not subscript and not _OPEN_BRACKET.search(label) and (factor := unit_factor(unit, dimension)):
            shorter, again = split_unit(label, dimension)
            return shorter if again == factor else label.strip(), factor
    return header, None


def cell_unit(text: str, dimension: Dimension) -> tuple[str, float | None]:
    """The figure and the unit's factor in a cell such as `12 kg` or `20%`."""
    found = re.fullmatch(r"(.*\d)\s*(\D+)", text)
    factor = found and unit_factor(found[2], dimension)
    return (found[1], factor) if found and factor else (text, None)


@lru_cache(maxsize=256)
def units_in(line: str, dimension: Dimension) -> frozenset[float]:
    """The factors of the units that a title or footnote declares: `单位：吨、千瓦`, `(kg)`, `in thousand tonnes`."""
    line = plain(line[:LONGEST_HEADER])
    phrases = [line, *(part for text in BRACKETS.findall(line) for part in re.split(_LIST, text))]
    for clause in re.findall(r"(?:\bin |\bunits?[ :]+|[单單]位[为為是]?[ :]*)(?=([^()。]+))", line):
        for words in map(str.split, re.split(_LIST, clause)):
            starts = (" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1))
            phrases.append(next((start for start in starts if unit_factor(start, dimension)), ""))
    label = split_unit(line, dimension)[0]
    if len(line[len(label) :].strip()) > 1 and not re.search(r"(?<!\d)\d{1,3}$", label):  # not "area G" or "over 5 kg"
        phrases.append(line[len(label) :])
    return frozenset(filter(None, (unit_factor(phrase, dimension) for phrase in phrases)))
