"""Text for users."""

import re
from typing import Any

FORMULA = re.compile(r"(?![-+][\d.]+%?$)\s*[=+\-@]|[\t\r]")


def say(template: str, /, **values: object) -> str:
    """Fill in an English sentence, and mark its template for the translation catalogues.

    The template must be a literal with named fields. Results hold plain English; a translator finds the template again
    by matching the finished sentence, so a field may hold another `say` sentence but sentences are never glued by hand.
    """
    return template.format(**values)


def as_text(value: Any) -> Any:
    """A cell that a spreadsheet shows and does not run."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell[1:]) else cell
