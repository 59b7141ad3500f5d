"""How labels are tidied and compared, and the words that any table may hold."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

HAN = "\u3400-\u9fff\U00020000-\U0003134f"
BLANKS = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "nd", "n.d.", "/", "\\", "无", "缺", "缺失", "無"}
    | {mark * times for mark in "-—–−―." for times in (1, 2, 3, 6)}
)
TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "是", "有", "√"), True)
TRUTHS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "否", "无", "無", "×"), False)
# These name the catch only where they cannot be the sum of a row of species.
TOTAL_CATCH = ("totalcatch", "totallandings", "总产量", "总渔获量", "總產量")

_TOTAL = re.compile(
    r"(?:.*(?:[合总總総小共][计計]|[汇匯][总總])|全[国國省市])(?:[a-z]*total|national)?|(?:grand|sub|national)?totals?|sum"
    r"|总和|总量|nationwide|tota(?:al|le|les|lt|ux)|(?:ins)?gesamt|summ[ae]|ialt|итого|всего|計|総数|[합총소]?계"
)
_HINT = re.compile(
    r"\b(?:all(?! other)|alle|tous|toutes|tod[oa]s|tutt[ie]|both|combined|overall|pooled|sum\w?|gesamt\w*|ensemble|все"
    r"|samtals|alls|i ?alt|sammen|yhteensä|razem|ogółem|celkem|összesen|ukupno|toplam|jumlah|σύνολο|tổng|รวม|annual"
    r"|(?:sub)?tot(?:al\w*)?)\b|^(?:全部|全体|全體|所有|全年|[总總総])|[计計]$|전체|전국"
)
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_PADDING = re.compile(f"(?<=[{HAN}]) (?=[{HAN}])")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF10, 0xFF5B) if chr(code).isalnum()}
_remembered = lru_cache(maxsize=8192)  # every sheet of a yearbook has the same labels


@_remembered
def tidy(label: str) -> str:
    """The label as it was spelled, without its padding or full-width digits."""
    spaced = " ".join(_INVISIBLE.sub("", label).split())
    return spaced if spaced.isascii() else _PADDING.sub("", unicodedata.normalize("NFC", spaced.translate(_FULL_WIDTH)))


@_remembered
def plain(text: str) -> str:
    """Lower case, with ordinary forms for full-width and other special characters."""
    return unicodedata.normalize("NFKC", tidy(text)).casefold()


@_remembered
def fold(label: str) -> str:
    """What two spellings of a label share: its letters and digits."""
    return re.sub(r"[\W_]+", "", plain(label).replace("∞", "inf"))


@_remembered
def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(label)) or re.match(r"(?:sub)?totals? [(-]|[合总小]计\(", plain(label)))


def hints_at_total(label: str) -> bool:
    """Whether a label may name a total. Its figures must show if it does."""
    return bool(_HINT.search(plain(label).replace("_", " ")))


def is_blank(text: str) -> bool:
    return plain(text) in BLANKS


def nearest(label: str, known: Iterable[str], likeness: float | None = None) -> str | None:
    """The known label that this one may be a slip for."""
    spellings = {fold(name): name for name in known}
    key = fold(label)
    close = get_close_matches(key, spellings, n=1, cutoff=likeness or (0.7 if key.isascii() else 0.5))
    return spellings[close[0]] if close else None


def excerpt(text: str, length: int = 60) -> str:
    """Enough of a user's text to know it by in a message."""
    text = tidy(text[: 4 * length])
    return text if len(text) <= length else text[: length - 1] + "…"


def listed(items: Iterable[str], most: int = 12) -> str:
    distinct = list(dict.fromkeys(items))
    return ", ".join(distinct[:most] + ["…"] * (len(distinct) > most))
