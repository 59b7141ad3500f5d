"""The account of a user's file: what each column and row was taken as, and how its figures add up to ours."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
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
    merged: dict[tuple[str, ...], Entry] = {}
    for entry in entries:
        key = (entry.file, entry.label, entry.role, entry.name, entry.reason, _unit_of_sum(entry))
        if key not in merged:
            merged[key] = entry
        elif entry.amount is not None:
            merged[key] = replace(merged[key], amount=(merged[key].amount or 0) + entry.amount, unit=entry.unit)
    # A column may be read, and then prove to be a total.
    totals = {(one.file, one.label) for one in merged.values() if one.role == "total"}
    kept = [one for one in merged.values() if one.role != "value" or one.name or (one.file, one.label) not in totals]
    files = {file: place for place, file in enumerate(dict.fromkeys(one.file for one in kept))}
    kept.sort(key=lambda one: (files[one.file], one.role == "sum", _unit_of_sum(one), one.reason == USED))
    return [{name: getattr(one, name) for name in Entry.__slots__} for one in kept]


def _unit_of_sum(entry: Entry) -> str:
    """One workbook may give tonnes, values of an index and fish, which are never added."""
    return entry.unit if entry.role == "sum" else ""
