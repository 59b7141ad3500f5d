"""Text in every language at once, so that a page's sentences and figures are made once and written twice."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from string import Formatter

from babel.messages.pofile import read_po

from donghai.core.bundled import ROOT

LANGUAGES = ("en", "zh")
SENTENCE_GAP = re.compile(r"(?<=[.!?])\s+")
COUNTS = ("line", "count")  # fields that hold digits, so that a gear named "line 0-50 kW" is not taken for a place
USERS_WORDS = ("sheet", "file", "folder", "stock", "name", "header", "text", "key")  # fields that are never translated
LONGEST_MESSAGE = 40  # sentences; the search for templates grows with the square of their number


@dataclass(frozen=True)
class Text:
    """Plain text, never markup."""

    en: str
    zh: str

    def __bool__(self) -> bool:
        return bool(self.en)


def written(value: object, language: str) -> str:
    return getattr(value, language) if isinstance(value, Text) else str(value)


def _(template: str, /, **values: object) -> Text:
    """Fill in a template of `pages.po`. The template must be a literal."""
    forms = {"en": template, "zh": catalogue("pages", "zh").get(template, template)}
    return Text(
        **{
            language: form.format(**{name: written(value, language) for name, value in values.items()})
            for language, form in forms.items()
        }
    )


def verbatim(text: str) -> Text:
    return Text(text, text)


def message(text: str | None) -> Text:
    """A cell of a result table that holds `say` sentences."""
    return Text(text or "", translate_message(text or "", "zh"))


def joined(parts: Iterable[object], gap: Text) -> Text:
    kept = [part for part in parts if part]
    return Text(*(written(gap, language).join(written(part, language) for part in kept) for language in LANGUAGES))


def sentences(*parts: object) -> Text:
    return joined(parts, Text(" ", ""))


def listed(parts: Iterable[object]) -> Text:
    return joined(parts, Text(", ", "、"))


def catalogue_path(domain: str, language: str) -> Path:
    return ROOT / "reports" / "translations" / language / f"{domain}.po"


@cache
def catalogue(domain: str, language: str) -> dict[str, str]:
    with catalogue_path(domain, language).open("rb") as file:
        return {str(entry.id): str(entry.string) for entry in read_po(file) if entry.id and entry.string}


def translate_message(text: str, language: str) -> str:
    """Translate finished `say` sentences by finding their templates. What matches no template stays as it is."""
    if language == "en" or len(SENTENCE_GAP.findall(text)) > LONGEST_MESSAGE:
        return text
    return _best_reading(text, language)[1]


@lru_cache(maxsize=20_000)
def _best_reading(text: str, language: str) -> tuple[int, str]:
    """The translation whose templates explain the most characters, with that count."""
    readings = [(0, text)]
    for template, literals in _templates(language):
        if all(literal in text for literal in literals) and (match := _pattern(template).fullmatch(text)):
            fields = {
                name: (0, value) if name in USERS_WORDS else _best_reading(value, language)
                for name, value in match.groupdict().items()
            }
            pieces = Formatter().parse(catalogue("messages", language)[template])
            translation = "".join(literal + (fields[name][1] if name else "") for literal, name, *_rest in pieces)
            readings.append((sum(map(len, literals)) + sum(score for score, _text in fields.values()), translation))
    for gap in SENTENCE_GAP.finditer(text):
        head, tail = _best_reading(text[: gap.start()], language), _best_reading(text[gap.end() :], language)
        space = "" if head[1].endswith("。") else gap[0]
        readings.append((head[0] + tail[0], head[1] + space + tail[1]))
    return max(readings, key=lambda reading: reading[0])


@cache
def _templates(language: str) -> list[tuple[str, list[str]]]:
    """Each template with its fixed parts. One with none would match anything, itself included."""
    parts = {
        template: [piece[0] for piece in Formatter().parse(template) if piece[0]]
        for template in catalogue("messages", language)
    }
    return [(template, literals) for template, literals in parts.items() if literals]


@cache
def _pattern(template: str) -> re.Pattern[str]:
    pattern, seen = "", set()
    for literal, name, *_rest in Formatter().parse(template):
        pattern += re.escape(literal)
        if name:
            value = r"[\d,]+" if name in COUNTS else ".*?"
            pattern += value if name in seen else f"(?P<{name}>{value})"
            seen.add(name)
    return re.compile(pattern, re.DOTALL)
