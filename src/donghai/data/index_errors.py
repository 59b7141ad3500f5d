"""In a table with a column a series, an error under a header that we do not know must not be fitted as one more."""

import re

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.data.stock_names import Names
from donghai.data.vocabulary import is_known_part
from donghai.sheets import STOCK, Sheet
from donghai.sheets.likeness import are_confidence_limits, is_like_a_standard_error, is_like_an_error
from donghai.sheets.roles import line, settle
from donghai.sheets.words import plain

_OF_A_SERIES = re.compile(
    r"[cl]pue|index|biomass|abundance|survey|series|fleet|acoustic|egg|larva|fall\b|\d|调查|調査|指[数數]|[资資]源"
)


def check_errors(sheet: Sheet, values: dict[int, Floats], names: Names) -> None:
    """Refuse a column that the figures show to be like an error, and warn of one that is only small enough."""
    found = list(values)
    for three in zip(found, found[1:], found[2:], strict=False):
        low, middle, high = sorted(three, key=lambda at: np.nansum(values[at]))
        is_open = not any(sheet.settled(sheet.headers[at]) for at in three)
        if is_open and are_confidence_limits(values[low], values[middle], values[high]):
            raise InputError(*(_may_be_an_error(sheet, at, middle) for at in (low, high)))

    are_series = sheet.find(STOCK) is not None or bool(getattr(sheet.spec, "stock", "") or names.sole)
    for place, at in enumerate(found):
        if sheet.settled(header := sheet.headers[at]):
            continue
        for other in found:
            if _extends(header, sheet.headers[other]) and is_like_an_error(values[at], values[other]):
                raise InputError(_may_be_an_error(sheet, at, other))
        if not place or _names_a_series(header) or names.knows(header) or (names.stocks and not are_series):
            continue
        earlier = [other for other in reversed(found[:place]) if not _are_akin(header, sheet.headers[other])]
        for other in earlier:
            if is_like_a_standard_error(values[at], values[other]):
                raise InputError(_may_be_an_error(sheet, at, other))
        for other in earlier[:1]:
            if are_series and is_like_an_error(values[at], values[other]):
                guess = say("It is read as a series. If it is none, set {line}.", line=line("roles", header, "unused"))
                sheet.warn(at, _may_be_an_error(sheet, at, other).cause, guess)


def _names_a_series(header: str) -> bool:
    return is_known_part(header) or bool(_OF_A_SERIES.search(plain(header)))


def _extends(header: str, other: str) -> bool:
    stem = re.escape(plain(other))
    return bool(re.fullmatch(rf"{stem}(?:[\W_]+\D.*|[^\x00-\x7f]+)|.*[\W_]{stem}", plain(header)))


def _are_akin(header: str, other: str) -> bool:
    """As JPN_LL and TWN_LL are."""
    own, others = (set(re.findall(r"[^\W_]+", plain(text))) for text in (header, other))
    return bool(own & others)


def _may_be_an_error(sheet: Sheet, at: int, of: int) -> Problem:
    header = sheet.headers[at]
    cause = say("“{header}” may be a series, or the error of “{other}”.", header=header, other=sheet.headers[of])
    return sheet.problem(at, cause, settle(header))
