"""Text for users."""

import re
from collections.abc import Iterable
from typing import Any, Self

FORMULA = re.compile(r"(?![-+][\d.]+%?$)\s*[=+\-@]|[\t\r]")


class Message(str):
    """An id with arguments. The id is its English template, and as a string it is that template filled in."""

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, values: dict[str, Any]) -> Self:
        self = super().__new__(cls, template.format(**values))
        self.template, self.values = template, values
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.template, self.values)


def say(template: str, /, **values: object) -> str:
    """A sentence for users. The template must be a literal with named fields; a field may hold another message."""
    return Message(template, values)


def sentences(*parts: str | None) -> str:
    """Messages one after another, less the empty ones and repeats. Joining them as strings would lose their ids."""
    return _joined(dict.fromkeys(filter(None, parts)), " ")


def _joined(parts: Iterable[str], gap: str) -> str:
    values = {f"part{place}": part for place, part in enumerate(parts)}
    return Message(gap.join(f"{{{name}}}" for name in values), values) if len(values) > 1 else values.get("part0", "")


def as_text(value: Any) -> Any:
    """A cell that a spreadsheet shows and does not run."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell[1:]) else cell
