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
        "トン 톤 тонн т tonn tonnen toneladas tonnellate tlw tonnesliveweight": 1,
        "tonna tonnia tonner tonelada tấn ตัน": 1,
        "shortton shorttons": 0.90718474,
        "longton longtons": 1.0160469088,
        "kg kgs kilogram kilograms kilogramme kilogrammes kilogramm kilogramos kilo kilos": 1e-3,
        "千克 公斤 キログラム キロ 킬로그램 кг": 1e-3,
        "g gram grams 克": 1e-6,
        "kt kton ktons ktonne ktonnes kilotonne kilotonnes kilotons gg": 1e3,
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
    "tens": 10,
    "100 00 102 100s hundred hundreds hundert centaines cientos 百 백": 1e2,
    "1000 000 000s 103 thousand thousands 1000s tausend tusen mil miles milliers тыс 千 천": 1e3,
    "tsd mille milhares migliaia duizend tusind tuhatta þús þúsund þúsundum tys bin ribu nghìn ngàn พัน": 1e3,
    "10000 104 tenthousand tenthousands tensthousands 万 萬 만": 1e4,
    "100000 105 hundredthousand hundredsthousands lakh lakhs 十万": 1e5,
    "1000000 106 million millions millionen mio millones млн juta triệu 百万 百萬 백만": 1e6,
}
_FILLER = re.compile(r"^(?:units?\b|[单單単]位[为為是]?|단위)|\b(?:in|of|de|di|en)\b|^\W*x(?=\W*10)|[^\w%∞]|_")
_UNITS = {
    dimension: {
        _FILLER.sub("", scale + name): times * factor
        for scales, times in [("", 1.0), *_SCALES.items()]
        for scale in scales.split() or [""]
        for names, factor in units.items()
        for name in names.split()
    }
    for dimension, units in _NAMES.items()
}
_BREAK = re.compile(r"[\s_.,，/(（\[【:：×-]+")
_OPEN_BRACKET = re.compile(r"[(（\[【][^)）\]】]*$")
_LIST = r"[、;:]|,(?!0)"
MEGATONNES = re.compile("(?<![A-Za-z])Mt(?![A-Za-z])")  # in SI; but fisheries write mt or MT for metric tonnes
BRACKETS = re.compile(r"[(\[【]([^)\]】]*)[)\]】]")
_MULTIPLE = re.compile(
    r"(?<![^\W_])(?:tens|dozens|hundreds?|thousands?|millions?|billions?|lakhs?|crores?|hundert|tausend|millionen|mio|tsd"
    r"|tusen|milliers|centaines|(?<!\d )miles(?= de|\)|$)|cientos|millones|тыс|млн"
    r"|[x×] ?10+|10\^\d|1,?000s|'0+s?)(?![^\W_])"
    r"|(?<=[_(\[: ])[十百千万萬億亿백천만]+(?=[)\]]|$|[箱袋桶担貫贯石枚吨噸ト톤상])"
    r"|(?<=\bin )\w+s(?= of (?:tonnes|tons|kg|kilo|pounds))"
)
_NO_MEASURE = re.compile(
    r"(?:\W|of|de|s\b)*(?:[$¥€£]|us|eur|nok|cny|rmb|yuan|yen|won|dollars|years|vessels|boats|hooks|days|hours|trips|people)"
)
_IN = r"\b(?:in|i|í|en|em|w|в) "
# Measures of catch that have no one weight.
_NO_WEIGHT = re.compile(
    rf"(?:^|[(\[_]|{_IN})(?:box(?:es)?|baskets|crates|cases|barrels|bushels|bags|sacks|numbers|pieces|individuals"
    r"|cwts?|hundredweights?|quintal(?:s|es)?|qq|dt|mkg|stones|crans|maunds|piculs|hl|hectolit\w+|kisten|cajas|caisses|箱|貫)"
    r"(?: of fish)?(?:$|[)\],.])"
)
_BEFORE_A_UNIT = re.compile(rf"(?:[(\[]|{_IN})((?:[^\W\d]+\.? ){{1,2}})([^\W\d]{{2,}}|t(?=\)))(?=$|[)\],.])")
_FIGURE_BY_A_UNIT = re.compile(
    rf"(?:[(\[]|{_IN}|units of )(?:((?!(?:19|20)\d\d )\d[\d.,e^ ]*?) ?([^\W\d]+)|([^\W\d]+) ?/ ?\d+)(?=$|[)\]])"
)
_NO_MULTIPLE = re.compile(
    rf"(?:(?:{_IN}|live|whole|round|wet|fresh|gutted|green|landed|net|nominal|total|metri\w+|weight|wt|catch"
    r"|landings?|units?|estimated|reported|processed|dry|meat|annual|rund\w*|vif|vivo|peso|poids)\W*)+"
)
_WEIGHT_WORD = re.compile(r"(?:(?<![^\W_])(?<!\d )|(?<=[a-z])(?=[A-Z]))((?i:kgs?|kilos?|lbs|pounds|tonnes))(?![a-z/])")
UNIT_LINE = re.compile(r"(?:^|[\s(])(?:units?|(?:计量)?[单單単]位|단위)\s*:\s*([^\s)].*)")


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
    for clause in re.findall(rf"(?:{_IN}|\bunits?[ :]+|(?:[单單単]位|단위)[为為是]?[ :]*)(?=([^()。]+))", line):
        for words in map(str.split, re.split(_LIST, clause)):
            starts = (" ".join(words[:count]) for count in range(min(len(words), 4), 0, -1))
            phrases.append(next((start for start in starts if unit_factor(start, dimension)), ""))
    label = split_unit(line, dimension)[0]
    if len(line[len(label) :].strip()) > 1 and not re.search(r"(?<!\d)\d{1,3}$", label):  # not "area G" or "over 5 kg"
        phrases.append(line[len(label) :])
    return frozenset(filter(None, (unit_factor(phrase, dimension) for phrase in phrases)))


def weights_within(header: str) -> set[float | None]:
    """The factors of the units anywhere in a header: `kg_landed`, `CatchKg`."""
    return {unit_factor(word, "mass") for word in _WEIGHT_WORD.findall(header[:LONGEST_HEADER])}


@lru_cache(maxsize=4096)
def is_unplaced(text: str, dimension: Dimension, factor: float | None) -> bool:
    """Whether a header or a title says something of the unit that the one we took does not account for."""
    text = plain(text[:LONGEST_HEADER])
    if dimension == "mass" and factor is None and _NO_WEIGHT.search(text):
        return True
    for figure, unit, divided in _FIGURE_BY_A_UNIT.findall(text) if dimension == "mass" else ():
        if unit_factor(unit or divided, dimension) and (divided or not unit_factor(figure + unit, dimension)):
            return True
    return _has_stray_multiple(text, dimension, factor) or any(
        unit_factor(unit, dimension) and not unit_factor(words + unit, dimension) and not _NO_MULTIPLE.fullmatch(words)
        for words, unit in _BEFORE_A_UNIT.findall(text)
        if factor is None or text.endswith((")", "]"))
    )


def _has_stray_multiple(text: str, dimension: Dimension, factor: float | None) -> bool:
    covered = 0
    for found in _MULTIPLE.finditer(text):
        if found.start() < covered or _NO_MEASURE.match(text, found.end()):
            continue
        starts = [found.start(), *(word.start() for word in re.finditer(r"\w+", text[: found.start()]))][-2:]
        phrases = {
            (start, end): text[start:end]
            for start in {found.start(), *starts}
            for end in range(found.end(), found.end() + 30)
        }
        own = [end for (_, end), phrase in phrases.items() if factor and unit_factor(phrase, dimension) == factor]
        if own:
            covered = min(own)
        elif not any(
            unit_factor(phrase, other) for other in _UNITS if other != dimension for phrase in phrases.values()
        ):
            return True
    return False
