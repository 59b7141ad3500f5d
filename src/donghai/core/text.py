"""Text for users."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from string import Formatter
from typing import Any, Self

FORMULA = re.compile(r"(?![-+][\d.]+%?$)\s*[=+\-@]|[\t\r]")


class Message(str):
    """An id with arguments. The id is its English template, and as a string it is that template filled in."""

    template: str
    fields: dict[str, str]  # each as it is shown; one that is no message is never translated

    def __new__(cls, template: str, fields: dict[str, str]) -> Self:
        self = super().__new__(cls, filled(template, fields))
        self.template, self.fields = template, fields
        return self

    def __str__(self) -> Self:
        """So `str` keeps the id, also of an exception that holds a message."""
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.fields)


def say(template: str, /, **values: object) -> str:
    """A sentence for users. The template must be a literal with named fields; a field may hold another message."""
    shown = {
        name: format(values[name], spec) if spec else str(values[name]) for _, name, spec in _pieces(template) if name
    }
    return Message(template, shown)


def recalled(text: str) -> str:
    """Stored text, such as a resilience, as the id that it may be."""
    return text if isinstance(text, Message) else Message(text.replace("{", "{{").replace("}", "}}"), {})


def joined(gap: str, parts: Iterable[str | None]) -> str:
    """As `gap.join`, which would lose the ids, and less the empty parts."""
    fields = {f"part{place}": part for place, part in enumerate(filter(None, parts))}
    if any(isinstance(part, Message) for part in fields.values()):
        return Message(gap.join(f"{{{name}}}" for name in fields), fields)
    return gap.join(fields.values())


def sentences(*parts: str | None) -> str:
    """Messages one after another, less the empty ones and repeats."""
    return joined(" ", dict.fromkeys(parts))


def filled(template: str, fields: Mapping[str, str]) -> str:
    return "".join(words + fields[name] if name else words for words, name, _ in _pieces(template))


@lru_cache(maxsize=4096)
def _pieces(template: str) -> list[tuple[str, str | None, str | None]]:
    return [piece[:3] for piece in Formatter().parse(template)]


def as_text(value: Any) -> Any:
    """A cell that a spreadsheet shows and does not run."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell[1:]) else cell
