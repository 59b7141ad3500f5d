"""Codes that lie inside other codes, as those of statistical areas do."""

import re
from collections import Counter
from collections.abc import Sequence

_STEP = re.compile(r"\d+|[IVX]+(?=[a-z]?\b)|(?<=\d)[A-Z](?=[a-z]$)|[^\W\d_]+")
_RANK = re.compile(r"(?i)^(?:(?:ices|fao|nafo|(?:sub-?)?(?:area|div(?:ision)?)|zone)\b\.? *)+")
_CODE = r"(?:\d+|[IVX]++(?![a-z]*[l-z]))(?:[._-]?(?:\d++|[A-Za-z]{1,3}+)){0,6}"  # VIIbc, but not Value
_WITH_NAME = re.compile(rf"({_CODE}) \W*[^\W\d]{{3}}.*|\D{{3,}}\(({_CODE})\)")
_REMAINDER = re.compile(r"(?i)not |unknown|unspec|other|\bn[ek]i?\b")
_ENDS_AS_A_CODE = re.compile(r"(\d|\b[IVX]+|\d\W?[A-Za-z]|\b[IVX]+ ?[a-z])$")
_PATH = re.compile(r" ?[>|] ?| / ")


def is_area_code(label: str) -> bool:
    return bool(re.fullmatch(_CODE, _code(label)))


def nested(labels: Sequence[str]) -> dict[int, list[int]]:
    """For each code that holds others, as 27 does 27.4.a, IV does IVa, and 3LNO does 3L: all those inside it."""
    codes = list(map(_code, labels))
    uses = Counter(codes)
    codes = [code if uses[code] == 1 else label for code, label in zip(codes, labels, strict=True)]
    keys, has_paths = list(map(_steps, codes)), any(map(_PATH.search, labels))
    places = {key: at for at, key in enumerate(keys) if has_paths or _ENDS_AS_A_CODE.search(codes[at])}
    joint = {
        (found[1], letter.lower()): at
        for at, code in enumerate(codes)
        if (found := re.fullmatch(r"(\d)([A-Z]{2,})", code)) and found[2] != "NK"
        for letter in found[2]
    }
    inside: dict[int, list[int]] = {}
    for at, key in enumerate(keys):
        outers = [places.get(key[:length]) for length in range(1, len(key))]
        for outer in (*outers, joint.get(key[:2])):  # type: ignore[arg-type]
            if outer is not None:
                inside.setdefault(outer, []).append(at)
    return inside


def run_on(labels: Sequence[str]) -> dict[int, list[int]]:
    """For each code that may hold others, as 27 may 274, and “District 1” may “District 1A”: those others."""
    codes = list(map(_code, labels))
    numbers = [int(code) for code in codes if code.isdecimal() and len(code) < 10]
    if len(numbers) > 3 and 2 * len(numbers) > max(numbers):  # the areas are merely counted
        return {}
    places = {code: at for at, code in enumerate(codes) if code[-1:].isdecimal()}
    inside: dict[int, list[int]] = {}
    for at, code in enumerate(codes):
        for cut in range(1, min(len(code), 40)):
            stem, rest = code[:cut], code[cut:]
            if stem in places and re.fullmatch(r"\d{1,2}[a-z]?" if stem.isdecimal() else "[A-Za-z]", rest):
                inside.setdefault(places[stem], []).append(at)
    return inside


def _code(label: str) -> str:
    """Without the word for its rank, or the name beside it."""
    label = _RANK.sub("", label) or label
    found = None if _REMAINDER.search(label) else _WITH_NAME.fullmatch(label[:80])
    return found[1] or found[2] if found else label


def _steps(code: str) -> tuple[str, ...]:
    return tuple(map(str.lower, _PATH.split(code) if _PATH.search(code) else _STEP.findall(code)))
