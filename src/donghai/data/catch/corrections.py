"""Apply a table of corrections to cells. Each line has its reason, and must match something."""

import re
from collections.abc import Callable
from itertools import compress
from operator import attrgetter
from pathlib import PurePath
from typing import Any

import numpy as np

from donghai.core import limits
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.data.catch.cells import Cell
from donghai.data.stock_names import Names, area_key
from donghai.sheets import REMARKS, Column, Table, parse_year, read_table
from donghai.sheets.values import read_values
from donghai.sheets.words import fold, plain

SELECTORS = (
    Column("file", aliases=("source", "文件")),
    Column("sheet", aliases=("工作表",)),
    Column("name", aliases=("stock", "species", "label", "种类", "名称")),
    Column("area", aliases=("province", "地区")),
    Column("year", aliases=("years", "年份")),
    Column("cell", aliases=("单元格",)),
)
ACTION = Column("action", aliases=("操作",), required=True, filled=True)
VALUE = Column("value", aliases=("值", "新值"))
REASON = Column("reason", aliases=("原因", "理由"), required=True, filled=True)
ACTIONS = {  # with the kind of value that each takes
    "drop": None,
    "flag": None,
    "note": None,
    "set_value": Column("value", "number", minimum=0),
    "multiply": Column("value", "number", positive=True),
    "shift_year": Column("value", "number", minimum=-100, maximum=100),
    "set_name": VALUE,
    "set_area": VALUE,
}
_RANGE = re.compile(r"(\S+?) ?[-–—~至] ?(\S+)")


def correct(cells: list[Cell], spec: TableFile | None, names: Names, files: Files, log: Log) -> list[Row]:
    """Change the cells in place, line by line, and give the rows of the `corrections` table."""
    if spec is None:
        return []
    table = read_table(spec, files, [*SELECTORS, ACTION, VALUE, REASON], log)
    if unknown := [header for header in table.others.values() if REMARKS.rank(header) is None]:
        # A mistyped header would widen every line.
        cause = say("“{header}” is not a column of a corrections table.", header=unknown[0])
        known = ", ".join(column.name for column in (*SELECTORS, ACTION, VALUE, REASON))
        log.problem(table.file, "", cause, say("Choose from: {names}.", names=known))
        return []
    applied = []
    for row, line in table.frame.to_dict("index").items():
        action = re.sub(r"[\s-]+", "_", plain(line["action"]))
        if not (action and line["reason"]) or (value := _value(table, row, action)) is None:
            continue
        selectors = {column.name: line[column.name] for column in SELECTORS if line.get(column.name)}
        matched = _matched(cells, selectors, table, row, names)
        if not (matched and _is_sound(table, row, action, value, matched, names)):
            continue
        for cell in matched:
            _apply(cell, action, value, line["reason"])
        place, target = table.address(row, "action"), "; ".join(map(" ".join, selectors.items()))
        applied.append(
            {"file": table.file, "location": place, "action": f"{action} {line.get('value', '')}".strip()}
            | {"target": target, "reason": line["reason"], "cells": len(matched)}
        )
        if tell := {"flag": log.warn, "note": log.note}.get(action):
            tell(line["reason"], stock=names.resolve(selectors.get("name", "")) or "", file=table.file, location=place)
    return applied


def _matched(cells: list[Cell], selectors: dict[str, str], table: Table, row: int, names: Names) -> list[Cell]:
    for name, text in selectors.items():
        cells = _selected(cells, name, text, names)
        if not cells:
            cause = say(
                "This correction matches nothing: no cell is left with the {name} “{text}”.", name=name, text=text
            )
            table.refuse([row], name, cause, say("Check the line against the table, or remove it."))
            break
    return cells


def _value(table: Table, row: int, action: str) -> Any:
    """The line's value, as its action needs it; None if the line is wrong."""
    if action not in ACTIONS:
        cause = say("“{text}” is not an action.", text=action)
        table.refuse([row], "action", cause, say("Choose from: {names}.", names=", ".join(ACTIONS)))
        return None
    column, text = ACTIONS[action], table.frame.loc[row].get("value", "")
    if bool(column) != bool(text):
        cause = say("`drop`, `flag` and `note` take no value, and every other action needs one.")
        table.refuse([row], "action", cause, say("Change the action or the value."))
        return None
    if column is None or column is VALUE:
        return text
    number = read_values(table.sheet, table.positions["value"], column, np.array([row]), np.array([False]))[0]
    return None if np.isnan(number) else float(number)


def _selected(cells: list[Cell], selector: str, text: str, names: Names) -> list[Cell]:
    def where(test: Callable[[Any], bool], *fields: str) -> list[Cell]:
        """The test is made once for each distinct value."""
        values = list(map(attrgetter(*fields), cells))
        passed = set(filter(test, set(values)))
        return list(compress(cells, map(passed.__contains__, values)))

    key, span = plain(text), _years(text)
    match selector:
        case "file":
            return where(lambda both: key in {plain(n) for f in both for n in (f, PurePath(f).name)}, "source", "file")
        case "sheet":
            return where(lambda sheet: plain(sheet) == key or parse_year(sheet) in span, "sheet")
        case "cell":
            return where(lambda cell: key.upper() in (cell, *re.findall(r"\d+|\D+", cell)), "cell")
        case "name":
            stock = names.resolve(text)
            return where(lambda name: fold(name) == fold(text) or bool(stock and names.resolve(name) == stock), "name")
        case "area":
            return where(lambda area: area_key(area) == area_key(text), "area")
    return where(span.__contains__, "year")


def _years(text: str) -> range:
    ends = _RANGE.fullmatch(plain(text))
    first, last = map(parse_year, ends.groups() if ends else (text, text))
    return range(first, last + 1) if first and last else range(0)


def _is_sound(table: Table, row: int, action: str, value: Any, matched: list[Cell], names: Names) -> bool:
    if action == "set_value" and len(matched) > 1:
        cause = say("`set_value` must match one cell, but matches {count}.", count=len(matched))
        mend = say("Name the cell, or its stock, area and year.")
    elif action == "set_name" and names.resolve(value) is None:
        cause = say("“{name}” is not in the stock sheet.", name=value)
        mend = say("Add it to the stock sheet.")
    elif action == "shift_year" and (
        value % 1 or not all(limits.FIRST_YEAR <= cell.year + value <= limits.LAST_YEAR for cell in matched)
    ):
        cause = say("Years cannot be shifted by {value:g}.", value=value)
        mend = say("Change the action or the value.")
    else:
        return True
    table.refuse([row], "value", cause, mend)
    return False


def _apply(cell: Cell, action: str, value: Any, reason: str) -> None:
    match action:
        case "drop":
            cell.used = False
        case "set_value":
            cell.value, cell.fault = value, None
        case "multiply" if cell.value is not None:
            cell.value *= value
        case "shift_year":
            cell.year += int(value)
        case "set_name":
            cell.name = value
        case "set_area":
            cell.area = value
    cell.correction = f"{cell.correction} {reason}".strip()
