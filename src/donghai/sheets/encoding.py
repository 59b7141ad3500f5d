"""Tell the encoding of a text file.

General detectors need more text than a table of numbers with two fish names holds, so the few encodings that offices
use are scored here by how ordinary the characters are that they give.
"""

import codecs
import re
from contextlib import suppress
from itertools import islice

from donghai.core.errors import Issue
from donghai.core.text import say
from donghai.sheets.grid import Unreadable
from donghai.sheets.words import HAN, excerpt

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LEGACY = {
    "cp1252": "Latin-1",
    "gb18030": "GB18030",
    "cp950": "Big5",
    "cp932": "Shift-JIS",
    "euc_jp": "EUC-JP",
    "cp949": "EUC-KR",
}
_SAMPLE_LINES = 300
_RUN = r"[^\x00-\x7f]+"
_TELLING = set("年份种種类類产產量鱼魚虾蝦蟹地区區吨噸单單位计計名省江浙苏蘇建海网網：（）、，—…\u3000")
_TELLING_JAPANESE = set("年度漁獲量魚種類単位計県トン（）：")
_TELLING_KOREAN = set("년연도어종량톤합계단위획류별")
_WESTERN = set("–—‘’“”…°±µ²³×€£©®·\u00a0")


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, Issue | None]:
    """The text in UTF-8, and a remark if its encoding had to be inferred."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding) or _wide(data)
    if encoding:
        return _recode(data, encoding), None
    if data.isascii():
        return data, None
    sample = _sample(data)
    if _is_mostly_utf8(sample):
        return _recode(data, "utf-8"), None
    texts = {}
    for name in _LEGACY:
        with suppress(UnicodeDecodeError):
            texts[name] = sample.decode(name)
    scores = {name: _western(text) if name == "cp1252" else _eastern(text, name) for name, text in texts.items()}
    best = max(scores, key=scores.__getitem__, default="")
    if not best or scores[best] < 0.5:
        raise Unreadable(say("The encoding of the text cannot be told."), _mend())
    remark = say(
        "The text was read as {encoding}, as in “{example}”. If that looks wrong, set `encoding`.",
        encoding=_LEGACY[best],
        example=excerpt(texts[best].split("\n")[0], 20),
    )
    sure = scores[best] > 1  # Cyrillic text also gives common characters, but none that tables are known by
    return _recode(data, best), Issue("info" if sure else "warning", remark)


def _mend() -> str:
    return say("Save the file as “CSV UTF-8” or as a workbook, or set `encoding`.")


def _recode(data: bytes, encoding: str) -> bytes:
    try:
        text = data.decode(encoding)
        return data if encoding == "utf-8" else text.lstrip("\ufeff").encode()
    except UnicodeDecodeError as error:
        line = say("line {line}", line=data.count(b"\n", 0, error.start) + 1)
        cause = say("A character here is not in the encoding {encoding}.", encoding=encoding.removesuffix("-sig"))
        raise Unreadable(cause, _mend(), line) from None
    except (LookupError, ValueError):
        raise Unreadable(say("“{encoding}” is not a known encoding.", encoding=encoding), _mend()) from None


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark has a zero beside each digit and separator, always on the same side."""
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(sample: bytes) -> bool:
    text = sample.decode(errors="replace")
    broken = text.count("\ufffd") - sample.count("\ufffd".encode())
    if not broken:
        # A few Chinese words in GB18030 are by chance valid UTF-8, for a jumble of Latin, Greek and other letters.
        jumble = re.search("[\u0080-\u02ff][\u0370-\u07ff]|[\u0370-\u07ff][\u00c0-\u02ff]", text)
        return not (jumble and max(text) < "\u0800" and _eastern(sample.decode("gb18030", "replace"), "gb18030") >= 1)
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) >= 2 * broken


def _sample(data: bytes) -> bytes:
    """Some lines, each from its first word that is not plain ASCII."""
    lines = islice(re.finditer(rb"[\x80-\xff][^\r\n]*", data), _SAMPLE_LINES)
    return b"\n".join(
        re.split(rb"[^A-Za-z]", data[max(line.start() - 20, 0) : line.start()])[-1] + line[0] for line in lines
    )


def _western(text: str) -> float:
    """Accents come in ones and twos within words, and signs alone; Chinese read as Latin-1 comes in runs."""
    words = [word for word in re.findall(r"[^\W\d_]+", text) if len(re.findall("[A-Za-z]", word)) > 1]
    accents = sum(len(run) for word in words for run in re.findall(_RUN, word) if len(run) <= 2)
    runs = re.findall(_RUN, text)
    share = (accents + sum(run in _WESTERN for run in runs)) / sum(map(len, runs))
    return 1.05 * share  # if all are like that, it beats a chance run of common characters


def _eastern(text: str, encoding: str) -> float:
    signs = re.findall(r"[^\x00-\x7f]", text)
    weigh = {"cp932": _japanese, "euc_jp": _japanese, "cp949": _korean}.get(encoding, _chinese)
    weights = {sign: weigh(sign) for sign in set(signs)}
    return sum(map(weights.__getitem__, signs)) / max(len(signs), 1)


def _japanese(sign: str) -> float:
    """Kana and the kanji of the first level; just under Chinese, so that a tie goes to that."""
    code = sign.encode("euc_jp", "ignore")
    is_common = b"\xa1" <= code < b"\xa6" or b"\xb0" <= code < b"\xd0" or "魚" <= sign <= "鳤"
    return 2 if sign in _TELLING_JAPANESE else 0.89 * is_common


def _korean(sign: str) -> float:
    code = sign.encode("euc_kr", "ignore")
    return 2 if sign in _TELLING_KOREAN else 0.89 * (len(code) == 2 and b"\xb0" <= code < b"\xc9")


def _chinese(sign: str) -> float:
    """Both national standards list their common characters first."""
    if sign in _TELLING:
        return 2
    if not re.match(f"[{HAN}]", sign):
        return float("\uff01" <= sign <= "\uff5e")
    simplified, traditional = sign.encode("gb2312", "ignore"), sign.encode("big5", "ignore")
    if b"\xb0" <= simplified < b"\xd8" or "魚" <= sign <= "鳤":  # the second range is the names of fishes
        return 1
    return 0.9 if b"\xa4" <= traditional < b"\xc7" else 0.6 if simplified else 0.2
