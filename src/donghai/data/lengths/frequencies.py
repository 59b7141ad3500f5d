"""Find the records of lengths in a sheet: a row each, a column a sample, or a column a length class."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.core.settings.table_file import LengthFile
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.dividers import species_column
from donghai.data.lengths.columns import holds_fish_by_sample, length_column, sample_columns, sample_year
from donghai.data.lengths.counts import check_counts, refuse_lost_counts, without_totals
from donghai.data.lengths.labels import COUNT, KEYS, LENGTH, Label, parse_label
from donghai.data.lengths.sample_dates import dates_of_columns, dates_of_rows
from donghai.data.stock_names import Names
from donghai.sheets import STOCK, Column, Sheet, Table, parse_year, read_sheet, read_sheets
from donghai.sheets.grid import is_filled
from donghai.sheets.overlaps import total_columns
from donghai.sheets.roles import BY_CONTENT, BY_HEADER
from donghai.sheets.scale import unit_factors
from donghai.sheets.units import unit_factor
from donghai.sheets.words import fold, is_blank

COLUMNS = (*KEYS, LENGTH, COUNT)
FEWEST_CLASS_COLUMNS = 3
_CLASS_LABEL = r"\d ?[-–—~～至到+以tcm毫厘]|^[<>≤≥＜＞\[]|^\(.*,"
_FIGURES = Column("length", "number", minimum=0, totals=True)


@dataclass(frozen=True)
class Records:
    """`frame` has the fields of a `Label`, with `year`, `date`, `count`, and its cell's `row` and `position`.

    It has `stock` and `length_type` if the file has. `to_cm` is NaN where the file gives no unit.
    """

    sheet: Sheet
    frame: pd.DataFrame
    header: str  # of the lengths
    single_fish: bool
    is_lbb: bool
    has_other_columns: bool
    fish_read: float  # before any total was left out


def read_records(spec: LengthFile, names: Names, files: Files, log: Log) -> Iterator[Records]:
    try:
        sheets = [read_sheet(spec, files, COLUMNS, log)]
    except InputError:
        sheets = read_sheets(spec, files, COLUMNS, log)
        if not all(parse_year(sheet.name) for sheet in sheets):
            raise
    for sheet in sheets:
        _note_carried(sheet)
        at = length_column(sheet)
        stock = species_column(sheet, names) if sheet.find(STOCK) is None and not spec.stock else None
        keys = {} if stock is None else {STOCK.name: stock}
        classes = {
            i: label for i, text in enumerate(sheet.headers) if not sample_year(text) and (label := parse_label(text))
        }
        if at is not None:
            yield _lengths_in_rows(sheet, keys | {"length": at}, spec)
        elif len(classes) >= FEWEST_CLASS_COLUMNS:
            yield _lengths_in_columns(Table(sheet, KEYS, keys), classes, spec)
        elif holds_fish_by_sample(sheet):
            yield _fish_in_columns(Table(sheet, []), spec)
        else:
            raise sheet.missing([spec.columns.get("length", "length")])


def _lengths_in_rows(sheet: Sheet, positions: dict[str, int], spec: LengthFile) -> Records:
    at = positions["length"]
    as_text = sheet.cells(at, sheet.rows).unique().to_pandas().str.contains(_CLASS_LABEL).any()
    table = Table(sheet, [*KEYS, replace(_FIGURES, kind="text") if as_text else _FIGURES, COUNT], positions)
    sheet.take(at, "key", BY_CONTENT if LENGTH.rank(sheet.headers[at]) is None else BY_HEADER, LENGTH.name)
    frame = _labels(table) if as_text else _plain_labels(table.frame["length"])
    frame = frame.assign(row=frame.index, position=at, to_cm=frame["to_cm"].fillna(_stated_unit(table, at, spec)))
    frame = frame.join(table.frame.filter(["stock", "length_type"]))
    years = sample_columns(table)
    wide = bool(years) and "count" not in table.frame and not _has_own_years(table, years)
    if wide:
        refuse_unused(sheet, spec, "year")
        counts = _wide_counts(table, list(years))
        totals = total_columns(sheet, {i: counts[i].to_numpy() for i in years}, True, np.array([*years.values()]))
        dates = dates_of_columns(table, list(years))
        frame = pd.concat(frame.assign(year=years[i], date=dates[i], count=counts[i]) for i in years if i not in totals)
    else:
        frame = frame.assign(year=_years(table, spec), date=dates_of_rows(table), count=table.frame.get("count", 1.0))
    single_fish = not wide and "count" not in table.frame
    if single_fish:
        refuse_lost_counts(table, frame)
        sheet.tell_once(say("There is no column of counts, so each row is one fish."))
    elif not wide:
        check_counts(table, frame)
    blank = frame["value"].isna() & (single_fish | (frame["count"] > 0))
    _note_blanks(table, frame.index[blank | (frame["count"].isna() & frame["value"].notna() & (not wide))].unique(), at)
    is_lbb = "count" in table.frame and fold(sheet.headers[table.positions["count"]]) == "catchno"
    others = len(table.others) > len(set(years.values())) or "date" in table.frame
    return _records(table, frame, sheet.headers[at], single_fish, is_lbb, others)


def _has_own_years(table: Table, samples: dict[int, int]) -> bool:
    """Beside a column of years, one header that merely names a year is no sample."""
    return "year" in table.frame and not any(parse_year(table.sheet.headers[at]) for at in samples) and len(samples) < 2


def _fish_in_columns(table: Table, spec: LengthFile) -> Records:
    """A column for each year or sample, with the length of one fish in each cell."""
    refuse_unused(table.sheet, spec, "year")
    years = sample_columns(table)
    dates = dates_of_columns(table, list(years))
    frame = pd.concat(
        _plain_labels(table.other(at, _FIGURES)).assign(
            row=table.frame.index,
            position=at,
            to_cm=_stated_unit(table, at, spec),
            year=year,
            date=dates[at],
            count=1.0,
        )
        for at, year in years.items()
    )
    table.sheet.tell_once(say("There is no column of lengths, so each cell is the length of one fish."))
    return _records(table, frame, "", single_fish=True, is_lbb=False, others=False)


def _lengths_in_columns(table: Table, classes: dict[int, Label], spec: LengthFile) -> Records:
    sheet, first = table.sheet, min(classes)
    counts = _wide_counts(table, list(classes))
    keys = table.frame.filter(["stock", "length_type"]).assign(
        year=_years(table, spec), date=dates_of_rows(table), row=sheet.layout.header_row + 1
    )
    to_cm = _stated_unit(table, first, spec)
    frame = pd.concat(
        keys.assign(**label._asdict() | {"to_cm": label.to_cm or to_cm}, count=counts[at], position=at)
        for at, label in classes.items()
    )
    others = len(table.others) > len(classes) or "date" in table.frame
    return _records(table, frame, sheet.layout.groups[first], single_fish=False, is_lbb=False, others=others)


def _records(table: Table, frame: pd.DataFrame, header: str, single_fish: bool, is_lbb: bool, others: bool) -> Records:
    years = set(frame["year"].dropna())
    frame = frame.dropna(subset=["value", "year", "count"])
    if empty := sorted(map(int, years - set(frame["year"]))):
        message = say("No fish were measured in {years}, so the lengths leave it out.", years=spans(empty))
        table.sheet.log.warn(message, file=table.file)
    frame = frame.astype({"year": int, "span": float, "open_end": int, "is_edge": bool})
    read = frame["count"].sum()
    frame = frame if single_fish else without_totals(table, frame)
    return Records(table.sheet, frame.reset_index(drop=True), header, single_fish, is_lbb, others, read)


def _wide_counts(table: Table, positions: list[int]) -> pd.DataFrame:
    if unread := [header for at, header in table.others.items() if at not in positions and at not in table.sheet.sides]:
        message = say("These columns are not read: {headers}.", headers=", ".join(unread[:20]))
        table.sheet.log.warn(message, file=table.file)
    counts = table.wide(COUNT, positions)
    if counts.isna().any(axis=None):
        table.sheet.tell_once(say("A blank count is taken as no fish."))
    return counts.fillna(0)


def _plain_labels(values: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"value": values, "span": np.nan, "to_cm": np.nan, "open_end": 0, "is_edge": False})


def _labels(table: Table) -> pd.DataFrame:
    texts = table.frame["length"]
    labels = {text: parse_label(text) for text in texts.unique()}
    table.refuse(
        texts.index[texts.isin([text for text, label in labels.items() if not label and not is_blank(text)])],
        "length",
        lambda row: say(
            "“{text}” is neither a length nor a class.", text=table.sheet.text(row, table.positions["length"])
        ),
        say("Write a number, or a range such as 10-12."),
    )
    known = {text: label for text, label in labels.items() if label}
    parsed = pd.DataFrame(list(known.values()), list(known), Label._fields, dtype=float)
    return parsed.reindex(texts).set_axis(texts.index)


def _stated_unit(table: Table, at: int, spec: LengthFile) -> pd.Series:
    """Centimetres in a unit, by row. Where the file gives none, the answer changes with what is assumed."""
    rows, header = table.frame.index.to_numpy(), table.sheet.headers[at]
    column = replace(LENGTH, stated_unit=spec.unit or (header if unit_factor(header, "length") else None))
    if_cm = unit_factors(table.sheet, at, replace(column, assumed_unit="cm"), rows)
    if_mm = unit_factors(replace(table.sheet, log=Log()), at, replace(column, assumed_unit="mm"), rows)
    return pd.Series(np.where(if_cm == if_mm, if_cm, np.nan) * np.ones(len(rows)), rows)


def _years(table: Table, spec: LengthFile) -> pd.Series | int:
    if name := next((name for name in ("year", "date") if name in table.frame), None):
        refuse_unused(table.sheet, spec, "year")
        years = table.frame[name] if name == "year" else table.frame[name].dt.year
        at = table.positions[name]
        blank = [row for row in years.index[years.isna()] if is_blank(table.sheet.text(row, at))]
        table.refuse(blank, name, say("These lengths have no year."), say("Fill in the cell, or delete the row."))
        return years
    if year := spec.year or parse_year(table.sheet.name):
        return year
    mend = say("Add a column `year` or `date`, or set `year` for this file.")
    raise InputError(table.sheet.problem(0, say("These lengths have no year."), mend))


def refuse_unused(sheet: Sheet, spec: LengthFile, name: str) -> None:
    if getattr(spec, name) is not None:
        cause = say("`{name}` is set for a file that gives it already.", name=name)
        sheet.log.problem(sheet.file, "", cause, say("Leave out the setting."))


def _note_carried(sheet: Sheet) -> None:
    for at in (sheet.find(column) for column in KEYS if column.carried):
        if at is not None and not is_filled(sheet.cells(at, sheet.rows, spread=True)).all():
            sheet.tell_once(say("A blank under “{header}” repeats the cell above it.", header=sheet.headers[at]))


def _note_blanks(table: Table, rows: pd.Index, at: int) -> None:
    if len(rows) and not table.sheet.log.problems:
        message = say("Rows with no length or no count are left out: {count}.", count=len(rows))
        table.sheet.log.warn(message, file=table.file, location=table.address(rows[0], at))
