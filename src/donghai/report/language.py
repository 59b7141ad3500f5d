"""Text in every language at once, so that a page's sentences and figures are made once and written twice."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from babel.messages.pofile import read_po

from donghai.core.bundled import ROOT
from donghai.core.text import Message, filled

LANGUAGES = ("en", "zh")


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
    """A message by its id. Plain text is looked up as it stands, since stored inputs hold ids without fields."""
    if language == "en":
        return text
    known = catalogue("messages", language)
    if not isinstance(text, Message):
        return text if "{" in text else known.get(text, text)
    fields = {
        name: translate_message(value, language) if isinstance(value, Message) else value
        for name, value in text.fields.items()
    }
    return filled(known.get(text.template, text.template), fields).replace("。 ", "。")  # no space follows this stop
