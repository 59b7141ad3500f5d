"""Look things up in the result tables."""

import math
from collections.abc import Iterable
from typing import Any

from donghai.core.tables import SPECS, Row, Tables, run_differences


class Results:
    """The tables, with every declared column present and None for whatever is missing."""

    def __init__(self, tables: Tables) -> None:
        self._given = tables
        self._tidied: Tables = {}

    def rows(self, table: str, **wanted: object) -> list[Row]:
        if table not in self._tidied:
            blank = dict.fromkeys((SPECS | run_differences.SPECS)[table].types)
            self._tidied[table] = [_tidy(blank | row) for row in self._given.get(table) or ()]
        return where(self._tidied[table], **wanted)

    def row(self, table: str, **wanted: object) -> Row:
        """The first row that matches, or an empty one."""
        return next(iter(self.rows(table, **wanted)), {})

    def series(self, table: str, **wanted: object) -> list[Row]:
        return sorted(self.rows(table, **wanted), key=lambda row: row["year"])


def _tidy(row: Row) -> Row:
    for name, value in row.items():
        if value == "" or (isinstance(value, float) and not math.isfinite(value)):
            row[name] = None
    return row


def where(rows: list[Row], **wanted: object) -> list[Row]:
    for name, value in wanted.items():
        rows = [row for row in rows if row[name] == value]
    return rows


def having(rows: Iterable[Row], *names: str) -> list[Row]:
    return [row for row in rows if all(row[name] is not None for name in names)]


def grouped(rows: Iterable[Row], *names: str) -> dict[Any, list[Row]]:
    """Rows by the value of one column, or by the tuple of several, in the order of first sight."""
    groups: dict[Any, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[names[0]] if len(names) == 1 else tuple(row[name] for name in names), []).append(row)
    return groups
