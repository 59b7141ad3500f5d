"""Each value of a sheet at age, with what it is of, whether the sheet is long or wide."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

import pandas as pd

from donghai.core.text import say
from donghai.data.ages import vocabulary as words
from donghai.data.ages.draft import refusal
from donghai.data.ages.plain_text import kg_in
from donghai.sheets import STOCK, YEAR, Column, Sheet, Table, parse_year
from donghai.sheets.column import UNIT
from donghai.sheets.words import tidy

LABELS = (STOCK, words.FLEET, words.ROLE, words.QUANTITY)
KNOWN = [*LABELS, YEAR, words.AGE, words.LENGTH, words.VALUE, *words.QUANTITY_COLUMNS]


class Cell(NamedTuple):
    stock: str
    fleet: str
    role: str  # as the sheet says it
    meaning: str
    year: int | None
    age: int | None
    length: float | None
    value: float
    unit_words: str  # all that the sheet says near it, in which a unit may be named
    table: Table
    row: int
    position: int

    def fault(self, cause: str, mend: str) -> Exception:
        return refusal(self.table.file, self.table.address(self.row, self.position), cause, mend)


def cells_of(sheet: Sheet, alone: bool) -> Iterator[Cell]:
    """A sheet that is `alone` and does not say what it holds is taken as the catch."""
    name = sheet.name if len(sheet.workbook) > 1 else PurePath(sheet.file).stem
    said = next(filter(None, map(words.meaning_in, (*sheet.title, sheet.name, name))), None)
    table = _table(sheet, said)
    frame = table.frame
    labels = {column.name: frame.get(column.name, pd.Series("", frame.index)) for column in (*LABELS, UNIT)}
    ages = _parsed(table, "age", words.age_of, say("Write an age as a whole number, such as 3 or 6+."))
    meanings = _parsed(table, "quantity", words.meaning_of, say("docs/ages.md shows how to give it."))
    named = {tidy(header): words.meaning_of(ours) for ours, header in sheet.spec.columns.items()}
    for position, header in table.others.items():
        year, age, meaning = parse_year(header), words.age_of(header), named.get(header) or words.meaning_of(header)
        is_value = words.VALUE.rank(header) is not None or year or age is not None
        if not (is_value or meaning):
            sheet.tell_unread(position, warn=sheet.has_figures(position))
            continue
        if meaning in (None, "numbers") and "quantity" not in frame:
            meaning = said if said and (is_value or said in words.ROLES) else meaning or ("numbers" if alone else None)
            if not meaning:
                cause = say("The sheet does not say what it holds.")
                raise refusal(
                    table.file,
                    sheet.header_address(position),
                    cause,
                    say("Name it catch, weight, maturity, M or survey."),
                )
        if meaning == "catch" and kg_in(header) and ("age" in frame or "length" in frame):
            cause = say("This catch is a weight, and numbers of fish are needed.")
            raise refusal(table.file, sheet.header_address(position), cause, say("Divide it by the mean weights."))
        for row, value in table.other(position, Column(meaning or "value", "number")).dropna().items():
            if not (own := meaning or meanings.get(row)):
                raise refusal(
                    table.file,
                    table.address(row, "quantity"),
                    say("A value is missing."),
                    say("docs/ages.md shows how to give it."),
                )
            fleet = labels["fleet"][row] or (name if own == said == "survey" else "")
            when = year or (frame["year"][row] if "year" in frame else math.nan)
            length = frame["length"][row] if "length" in frame else math.nan
            near = " ".join((f"({labels['unit'][row]})", labels["quantity"][row], header, *sheet.title, name))
            yield Cell(
                labels["stock"][row], fleet, labels["role"][row], own, None if pd.isna(when) else int(when),
                ages.get(row) if age is None else age, None if math.isnan(length) else length,
                value, near, table, row, position,
            )  # fmt: skip


def _table(sheet: Sheet, said: str | None) -> Table:
    positions = {}
    first = next((at for at, header in enumerate(sheet.headers) if header or sheet.labels(at)), 0)
    if by_year := any(map(parse_year, sheet.headers)):
        # Beside a column for each year, the first holds the ages or the indices' names, whatever it is headed.
        if all(sheet.find(column) != first for column in (*LABELS, words.AGE, words.LENGTH)):
            names_surveys = said == "survey" and words.meaning_of(sheet.headers[first]) == "survey"
            positions["fleet" if names_surveys or not sheet.has_figures(first) else "age"] = first
    elif any(words.age_of(header) is not None for header in sheet.headers) and not sheet.headers[first]:
        positions["year"] = first
    for at, header in enumerate(sheet.headers):
        if words.meaning_of(header) == "survey" and not sheet.has_figures(at) and sheet.find(words.FLEET) is None:
            positions["fleet"] = at
    columns = [
        replace(STOCK, carried=True),
        *LABELS[1:],
        UNIT,
        words.AGE,
        replace(words.LENGTH, kind="number", unit="length", assumed_unit="cm"),
    ]
    return Table(sheet, [*columns, *([] if by_year else [YEAR])], positions)


def _parsed(table: Table, name: str, parse: Callable[[str], Any], mend: str) -> dict[int, Any]:
    """By row, less the blank cells."""
    labels = table.frame[name] if name in table.frame else pd.Series()
    known = {label: parse(label) for label in set(labels) - {""}}
    for row, label in labels.items():
        if label and known[label] is None:
            raise refusal(
                table.file, table.address(row, name), say("`{value}` cannot be used here.", value=label[:60]), mend
            )
    return {row: known[label] for row, label in labels.items() if label}
