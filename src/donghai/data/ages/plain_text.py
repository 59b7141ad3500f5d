"""What the plain-text formats of other programs share: lines, numbers and the units that a title names."""

import math
import re
from pathlib import Path

from donghai.core.errors import InputError
from donghai.core.text import say
from donghai.data.ages.draft import refusal

MOST_BYTES = 20 * 2**20
THOUSANDS = {"fish": 1e-3, "thousands": 1.0, "万": 10.0, "millions": 1e3}
KG = {"g": 1e-3, "kg": 1.0, "t": 1e3}
_NUMBERS_UNITS = {
    r"millions?|10\^6|百万|百萬": 1e3,
    r"ten.?thousands?|10\^4|万|萬": 10.0,
    r"thousands?|'000s?|[(x×] ?1000s?|000s|10\^3|千(?!克)": 1.0,
    r"individuals|[(（_] ?(?:fish|ind|尾)": 1e-3,
}
_WEIGHT_UNITS = {
    r"kg|kilograms?|kilos?|千克|公斤": 1.0,
    r"[(（_:] ?g|grams?|克": 1e-3,
    r"[(（] ?t(?= ?[)）])|tonnes|吨": 1e3,
}


def thousands_in(title: str) -> float | None:
    return _unit_in(title, _NUMBERS_UNITS)


def kg_in(title: str) -> float | None:
    return _unit_in(title, _WEIGHT_UNITS)


def _unit_in(title: str, units: dict[str, float]) -> float | None:
    return next((size for words, size in units.items() if re.search(f"(?i)(?:{words})(?![a-z0-9])", title)), None)


def lines_of(path: Path, file: str) -> list[str]:
    try:
        if path.stat().st_size > MOST_BYTES:
            raise refusal(
                file, "", say("The file is too large for data at age."), say("Check that it is the right file.")
            )
        data = path.read_bytes()
    except OSError as error:
        cause = say("The file cannot be read: {reason}.", reason=error.strerror)
        raise refusal(file, "", cause, say("Check the name and the folder.")) from None
    for encoding in ("utf-16",) if data[:2] in (b"\xff\xfe", b"\xfe\xff") else ("utf-8-sig", "gb18030"):
        try:
            return data.decode(encoding).replace("\x1a", "").splitlines()
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1").splitlines()


def at_line(file: str, line: int, cause: str, mend: str) -> InputError:
    return refusal(file, say("line {line}", line=line), cause, mend)


def words_of(line: str) -> list[str]:
    return re.split("[#!]", line)[0].replace(",", " ").split()


def number(word: str, file: str, line: int) -> float:
    """NA is NaN."""
    try:
        if not math.isinf(value := math.nan if word.upper() == "NA" else float(word)):
            return value
    except ValueError:
        pass
    raise at_line(file, line, say("“{word}” is not a number.", word=word[:30]), say("Write a number, or NA."))
