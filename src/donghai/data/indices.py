"""Read tables of abundance indices, long or wide."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

import pandas as pd

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import IndexFile
from donghai.core.tables import Tables
from donghai.core.text import joined, say
from donghai.core.years import spans
from donghai.data.stock_names import Names
from donghai.sheets import STOCK, YEAR, Column, Table, parse_year, read_sheet, split_unit
from donghai.sheets.words import excerpt, fold

INDEX = Column(
    "index",
    "number",
    (
        *("abundance_index", "指数", "指數", "资源量指数", "资源指数", "丰度指数", "资源密度指数", "资源密度", "cpue"),
        *("单位捕捞努力量渔获量", "bt", "abundance", "biomass", "生物量", "资源量", "value"),
    ),
    minimum=0,
)
CV = Column("cv", "number", ("index_cv", "cpue_cv", "变异系数", "變異係數"), unit="share", minimum=0, maximum=5)
_SE_LOG = Column("se_log", "number", ("log_se",), minimum=0, maximum=2)
_SERIES = Column("series", aliases=("index_name", "序列", "指数名称", "survey", "fleet", "gear", "调查", "作业方式"))
_NO_INDEX = Column(
    "catch",
    aliases=(
        "ct",
        "landings",
        "产量",
        "渔获量",
        "effort",
        "努力量",
        "n",
        "no",
        "序号",
        "month",
        "月份",
        "se",
        "sd",
        "lower",
        "upper",
    ),
    unit="mass",
)
_STOCK, _YEAR = replace(STOCK, filled=True, carried=True), replace(YEAR, filled=True)
_CV_OF = re.compile(r"(?i)(.+?)[ _.(（-]+(?:cv|变异系数)[)）]?|cv[ _.-]+(.+)")


class _Value(NamedTuple):
    label: str
    series: str
    year: int
    value: float
    cv: float
    row: int
    position: int


def read_indices(specs: Sequence[IndexFile], names: Names, files: Files, log: Log) -> Tables:
    """Rows of the `indices` table. A zero is left out with a warning, since indices are fitted as logarithms."""
    rows = {}
    places: dict[tuple[str, str, int], str] = {}
    for spec in specs:
        with log.gathering():
            table = _table(spec, files, log)
            zeros: dict[tuple[str, str], list[_Value]] = {}
            values = list(_values(table, spec, names))
            for given in values:
                where = table.address(given.row, given.position)
                if (stock := names.match(given.label, log, table.file, where)) is None:
                    continue
                key = (stock, given.series, given.year)
                if key in places:
                    cause = say(
                        "The index {series} of {stock} has a second value for {year}; the first is in {place}.",
                        series=given.series, stock=stock, year=given.year, place=places[key],
                    )  # fmt: skip
                    table.refuse(
                        [given.row], given.position, cause, say("Keep one, or name them in a `series` column.")
                    )
                elif given.value == 0:
                    zeros.setdefault(key[:2], []).append(given)
                else:
                    places[key] = joined(", ", (table.file, where))
                    rows[key] = dict(zip(("stock", "series", "year"), key, strict=True)) | {
                        "index": given.value,
                        "cv": given.cv,
                        "role": "scenario" if spec.scenario else "base",
                        "absolute": spec.absolute,
                        "note": "",
                    }
            names.warn_if_unused((given.label for given in values), log, table.file)
            for (stock, series), left in zeros.items():
                message = say(
                    "The index {series} is zero in {years}. These years are left out, which may hide a decline.",
                    series=series,
                    years=spans([given.year for given in left]),
                )
                log.warn(message, stock=stock, file=table.file, location=table.address(left[0].row, left[0].position))
    return {"indices": [rows[key] for key in sorted(rows)]}


def _table(spec: IndexFile, files: Files, log: Log) -> Table:
    sheet = read_sheet(spec, files, [_STOCK, _SERIES, _YEAR, INDEX, CV, _SE_LOG], log)
    at = sheet.find(_SERIES)
    # A column `survey` or `fleet` with figures in it is an index, not the name of one.
    named = at is not None and (
        fold(sheet.headers[at]) == "series" or "series" in spec.columns or not sheet.has_figures(at)
    )
    by_year = sheet.find(YEAR) is None and any(map(parse_year, sheet.headers))
    return Table(
        sheet,
        [
            _STOCK,
            *([replace(_SERIES, carried=True)] if named else []),
            *([] if by_year else [replace(_YEAR, required=True)]),
        ],
    )


def _values(table: Table, spec: IndexFile, names: Names) -> Iterator[_Value]:
    """A column of values is one year, or the index, or else it is named for a series or a stock."""
    frame, sheet = table.frame, table.sheet
    sole = spec.stock or (next(iter(names.stocks)) if len(names.stocks) == 1 else "")
    stem = spec.sheet or PurePath(table.file).stem
    columns = _value_columns(table)
    for position, errors in columns.items():
        header = split_unit(sheet.headers[position], "mass")[0]
        in_rows = "stock" in frame or spec.stock
        heading = "year" not in frame or (position == sheet.find(INDEX) and len(columns) == 1)
        is_stock = not heading and not in_rows and (not sole or names.resolve(header))
        if not (in_rows or is_stock or sole):
            cause = say("The table does not say which stock it is for.")
            raise InputError(Problem(table.file, "", cause, say("Add a `stock` column, or set `stock`.")))
        cells = pd.DataFrame(
            {
                "label": frame.get("stock", header if is_stock else sole),
                "series": frame["series"].replace("", stem) if "series" in frame else stem,
                "year": frame.get("year", parse_year(header)),
                "value": table.other(position, _index_column(table, position, spec)),
                "cv": _cvs(table, errors),
            }
        ).dropna(subset=["year", "value"])
        if not heading and not is_stock:
            cells["series"] = cells["series"] + " " + header if "series" in frame else header
        for row, label, series, year, value, cv in cells.itertuples():
            yield _Value(label, series, int(year), value, cv, row, position)


def _value_columns(table: Table) -> dict[int, int | None]:
    """The positions of the values, each with that of its CV. Every other column is reported."""
    sheet = table.sheet
    figures = {at: header for at, header in table.others.items() if sheet.has_figures(at)}
    if "year" not in table.frame:
        columns: dict[int, int | None] = {at: None for at, header in table.others.items() if parse_year(header)}
    elif (index := sheet.find(INDEX)) is not None and len(sheet.candidates(INDEX)) == 1:
        columns = {index: next((at for at in map(sheet.find, (CV, _SE_LOG)) if at is not None), None)}
    elif "index" in sheet.spec.columns:
        raise sheet.missing([sheet.spec.columns["index"]])
    else:
        cvs = {
            fold(found[1] or found[2]): at for at, header in table.others.items() if (found := _CV_OF.fullmatch(header))
        }
        errors = {*cvs.values(), sheet.find(CV), sheet.find(_SE_LOG)}
        columns = {
            at: cvs.get(fold(header)) for at, header in figures.items() if at not in errors and _is_series(header)
        }
        if len(columns) == 1:
            columns = {at: sheet.find(CV) if cv is None else cv for at, cv in columns.items()}
        headers = excerpt(", ".join(figures[at] for at in columns), 150)
        sheet.log.note(say("Each of these columns is read as an index: {names}.", names=headers), file=table.file)
    if not columns:
        raise sheet.missing(["index"])
    for at, header in table.others.items():
        if at not in columns and at not in columns.values():
            message = say("The column “{header}” is not read.", header=header)
            tell = sheet.log.warn if at in figures else sheet.log.note
            tell(message, file=table.file, location=sheet.header_address(at))
    return columns


def _is_series(header: str) -> bool:
    """Catch, effort and sample sizes often stand beside an index, and must never be fitted as one."""
    return _NO_INDEX.rank(header) is None


def _index_column(table: Table, position: int, spec: IndexFile) -> Column:
    """Biomass is put in tonnes. A relative index keeps its own unit."""
    is_mass = spec.absolute or split_unit(table.sheet.headers[position], "mass")[1]
    return replace(INDEX, unit="mass") if is_mass else INDEX


def _cvs(table: Table, position: int | None) -> pd.Series | float:
    if position is None:
        return math.nan
    if position == table.sheet.find(_SE_LOG):
        return table.other(position, _SE_LOG).map(lambda se: math.sqrt(math.expm1(se**2)))
    return table.other(position, CV)
