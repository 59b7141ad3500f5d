"""The account of a user's file: what each column and row was taken as, and how its figures add up to ours."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from donghai.core.text import say

READ, USED = say("Read from the file"), say("Used")
Role = Literal["key", "value", "error", "total", "flag", "unused", "sum"]


@dataclass(frozen=True, slots=True)
class Entry:
    """A column, or the rows with one label. With the role `sum`, a step from the file's figures to ours."""

    file: str
    location: str
    label: str
    role: Role
    reason: str
    name: str = ""  # ours for it
    amount: float | None = None
    unit: str = ""


def receipt_rows(entries: Iterable[Entry]) -> list[dict[str, Any]]:
    """The rows of `receipt`. What recurs on several sheets is one row, at its first place."""
    rows: dict[tuple[str, ...], dict[str, Any]] = {}
    for entry in entries:
        key = (entry.file, entry.label, entry.role, entry.name, entry.reason, _unit_of_sum(entry))
        if key not in rows:
            rows[key] = {name: getattr(entry, name) for name in Entry.__slots__}
        elif entry.amount is not None:
            rows[key]["amount"] = (rows[key]["amount"] or 0) + entry.amount
            rows[key]["unit"] = entry.unit
    totals = {key[:2] for key in rows if key[2] == "total"}  # a column may be read, and then prove to be a total
    rows = {key: row for key, row in rows.items() if not (key[:2] in totals and key[2:4] == ("value", ""))}
    files = {file: place for place, file in enumerate(dict.fromkeys(key[0] for key in rows))}
    order = sorted(rows, key=lambda key: (files[key[0]], key[2] == "sum", key[5], key[4] == USED))
    return [rows[key] for key in order]


def _unit_of_sum(entry: Entry) -> str:
    """One workbook may give tonnes, values of an index and fish, which are never added."""
    return entry.unit if entry.role == "sum" else ""
