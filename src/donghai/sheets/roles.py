"""The reasons for a role, the roles that headers show by their form, and the refusal of what has none."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from json import dumps
from typing import Literal, NamedTuple

from donghai.core.text import say
from donghai.sheets.words import HAN, fold, plain

BY_HEADER = say("Its header says so.")
BY_CONFIG = say("The config says so.")
BY_CONTENT = say("Its cells show it.")
BY_WORD = say("Its label says that it is a total.")
NOT_NEEDED = say("The table does not need it.")
OF_WHICH = "其 *中|of which|wherein|davon|dont |herav|うち|그중"

_FLAG = re.compile(
    r"s|(?:obs|data|quality)?(?:flags?|status|symbols?)\d*|quality|qualifier|footnotes?|remarks?|comments?|notes?"
    r"|bemerkung(?:en)?|merknad|observaciones|remarques?|[备備][注註考]|[标標][记記志誌]|说明|비고"
)
# These words name an error by themselves. The next ones do so only after the header of another column.
_ERROR = re.compile(
    r"(?:log|ln)?(?:se|sd|sem|[pr]se|moe|sigma|cv|std(?:ev|dev|err|error)?|stdev|sterr|(?:standard)?error|standarddeviation|variance"
    r"|[lu]c[il]|ci|lwr|upr|stdabw|standardfehler|[ée]carttype|errorest[áa]ndar"
    r"|standard(?:feil|avvik|fel|fout|abweichung)|erreurtype|erropadr[ãa]o|desv(?:iaci[óo]n|io)\w*|keskivirhe|staðalfrávik"
    r"|(?:信[頼赖賴]|置信)[区區][间間][上下]限"
    r"|[标標][准準][误誤]?差?|標準偏差|方差|[变變][异異][系係][数數]|変動係数|[误誤]差|표준[오편]차|변동계수)(?:log)?"
)
_BESIDE = re.compile(
    r"(?:ci|cl|q|p|lo|low|lower|hi|high|up|upper|limit|bound|min|max|var|err|ee|n|log|ln|[上下]限|样本[量数]|95|2?5|025|975)+"
)
_WORDS = re.compile(rf"[{HAN}]+|[A-Z]?[a-zà-ÿ]+|[^\W\d_]+|\d+")
_COMPASS = {"ne", "nw", "sw"}


class Side(NamedTuple):
    """A column that only qualifies another."""

    role: Literal["error", "flag"]
    word: str  # such as cv
    of: int | None

    def reason(self, headers: Sequence[str]) -> str:
        return BY_HEADER if self.of is None else say("It qualifies “{header}”.", header=headers[self.of])


@lru_cache(maxsize=256)
def side_columns(headers: tuple[str, ...]) -> dict[int, Side]:
    """The errors and flags among these headers, by position."""
    keys = [fold(header) for header in headers]
    words = [list(map(fold, _WORDS.findall(re.sub(r"(?i)\b(s)\.([ed])\b|\.\d$", r"\1\2", h[:200])))) for h in headers]
    numbers = Counter(own[1] for own in words if len(own) == 2)
    # Beside NE, SE is the south-east; beside DK and NO, it is Sweden.
    codes = [header for header in headers if re.fullmatch("[A-Z]{2}", header) and not _ERROR.fullmatch(header.lower())]
    has_places = any(_COMPASS.intersection(own) for own in words) or len(codes) > 1

    def is_error(word: str, rest: str, at: int) -> bool:
        if rest in keys and rest:
            return bool(_ERROR.fullmatch(word) or (_BESIDE.fullmatch(word) and not word.isdecimal()))
        if rest.isdecimal():  # se1 beside I1, but not SD 22
            return numbers[rest] > 1 and bool(_ERROR.fullmatch(word))
        is_place = (word == "se" and has_places) or (
            re.match(r"S[ED] [A-Z]", headers[at]) and not any(rest in key for key in keys if key != keys[at])
        )
        return bool(_ERROR.fullmatch(word)) and not is_place

    sides = {}
    for at, (key, own) in enumerate(zip(keys, words, strict=True)):
        for word, rest in _splits(key, own, keys):
            of = keys.index(rest) if rest and rest in keys else None
            if _FLAG.fullmatch(word) and (not rest or (of is not None and len(word) > 1)):
                sides[at] = Side("flag", word, of)
                break
            if is_error(word, rest, at):
                sides[at] = Side("error", word, of)
                break
    return sides


def _splits(key: str, words: list[str], keys: list[str]) -> Iterator[tuple[str, str]]:
    """A header as a word that may qualify, and the rest of it."""
    yield key, ""
    for cut in range(1, len(words)):
        head, tail = "".join(words[:cut]), "".join(words[cut:])
        yield from ((tail, head), (head, tail))
    if not key.isascii():
        yield from ((key[cut:], key[:cut]) for cut in range(1, min(len(key), 30)))
    for word, rest in (key[-2:], key[:-2]), (key[:2], key[2:]):
        if word in ("se", "sd", "cv") and len(rest) > 2 and rest in keys:
            yield word, rest


def is_part_of_another(label: str) -> bool:
    return bool(re.match(OF_WHICH, plain(label)))


def line(option: str, key: str, value: str) -> str:
    """A line of config, as it is typed."""
    typed = (
        text if re.fullmatch(r"[^\W\d][\w ]{3,}|[^\W\d\x00-\x7f]+", text) else dumps(text, ensure_ascii=False)
        for text in (key, value)
    )
    return "`{}: {{{}: {}}}`".format(option, *typed)


def settle(label: str, otherwise: str = "unused") -> str:
    """The mend for a column or row that may or may not count."""
    return say(
        "If it counts, set {counted} for this table. If not, set {left_out}.",
        counted=line("roles", label, "value"),
        left_out=line("roles", label, otherwise),
    )
