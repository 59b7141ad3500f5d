"""Which columns of a table of lengths hold the lengths, the samples and the counts."""

import re

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.data.dividers import ADDED_ACROSS, dividers
from donghai.data.lengths.labels import COUNT, LENGTH, TYPES, meant, parse_label
from donghai.data.vocabulary import is_other_quantity
from donghai.sheets import Sheet, Table, parse_year
from donghai.sheets.dates import is_season, year_of_date
from donghai.sheets.numerals import is_number
from donghai.sheets.overlaps import counted_twice
from donghai.sheets.roles import line
from donghai.sheets.units import split_unit
from donghai.sheets.values import tell_of_seasons
from donghai.sheets.words import plain

FEWEST_CLASSES = 6  # to tell classes from single fish by
_PART_OF_A_YEAR = re.compile(
    r"x?((?:19|20)\d\d)年?[ _.-]?(?:[qsh]\d|\d\d?|spring|summer|autumn|fall|winter|[春夏秋冬]季?)"
)


def length_column(sheet: Sheet) -> int | None:
    """Two kinds of length are never chosen between. Beside columns of samples, any column of rising lengths will do."""
    at = sheet.find(LENGTH)
    if at is None:
        first = next((at for at in range(len(sheet.headers)) if sheet.labels(at)), 0)
        values = [label.value for text in sheet.labels(first) if (label := parse_label(text))]
        rises = len(values) > 2 and values == sorted(values) and not sample_year(sheet.headers[first])
        return first if rises and any(map(sample_year, sheet.headers)) else None
    if "length" not in sheet.spec.columns and len(sheet.candidates(LENGTH)) == 1:
        for other, header in enumerate(sheet.headers):
            if (
                LENGTH.rank(header) is not None
                and _kind(header) != _kind(sheet.headers[at])
                and sheet.has_figures(other)
            ):
                _refuse_choice(sheet, *sorted((at, other)))
    return at


def _kind(header: str) -> str | None:
    return meant(TYPES, header)


def _refuse_choice(sheet: Sheet, *positions: int) -> None:
    first, second = (sheet.headers[at] for at in positions)
    cause = say("Both “{first}” and “{second}” could be the column {name}.", first=first, second=second, name="length")
    mend = say(
        "Choose the one that the life history is in: set {one} or {other} for this table.",
        one=line("columns", "length", first),
        other=line("columns", "length", second),
    )
    raise InputError(Problem(sheet.file, sheet.header_address(positions[1]), cause, mend))


def sample_year(header: str) -> int | None:
    """The year of a column that is headed by a year, a part of one, or a date."""
    text = split_unit(header, "length")[0]
    if part := _PART_OF_A_YEAR.fullmatch(plain(text)):
        return parse_year(part[1])
    if is_number(text) or parse_label(text):  # it may be a length, so only a year or a date in full will do
        return parse_year(text) or (year_of_date(text) if re.fullmatch(r"\d{8}|4\d{4}", text) else None)
    return parse_year(text) or year_of_date(text)


def sample_columns(table: Table) -> dict[int, int]:
    years = {at: year for at, header in table.others.items() if (year := sample_year(header))}
    if len(set(years.values())) < len(years):
        table.sheet.tell_once(say("The samples of a year are added up."))
    elif season := next(filter(is_season, map(table.others.__getitem__, years)), None):
        tell_of_seasons(table.sheet, season)
    return years


def holds_fish_by_sample(sheet: Sheet) -> bool:
    """Whether all the figures stand under years or dates. With a zero among them, they would be counts."""
    columns = [at for at in range(len(sheet.headers)) if sheet.has_figures(at)]
    samples = [at for at in columns if sample_year(sheet.headers[at])]
    numbering = [at for at in columns[:1] if sheet.labels(at)[:3] == ["1", "2", "3"] and at not in samples]
    return bool(samples) and columns == numbering + samples


def refuse_lost_counts(table: Table, frame: pd.DataFrame) -> None:
    """Fish often share a length. Where no sample has one twice, the rows are classes, and some column counts them."""
    sheet, steps = table.sheet, np.diff(np.unique(frame["value"].dropna()))
    if len(steps) < FEWEST_CLASSES - 1 or np.isclose(steps, steps.min()).mean() <= 0.7:
        return
    keys = frame.filter(["stock", "year", "value"]).assign(**table.frame.filter(["date"]))
    unread = [at for at in table.others if at not in sheet.sides or sheet.has_figures(at)]
    labels = {str(at): sheet.cells(at, frame.index.to_numpy()).to_numpy(zero_copy_only=False) for at in unread}
    samples = {at: cells for at, cells in labels.items() if len(set(cells)) * FEWEST_CLASSES <= len(frame)}
    for at in reversed(unread):
        header, others = sheet.headers[at], {name: cells for name, cells in samples.items() if name != str(at)}
        could_count = sheet.has_figures(at) and not sheet.holds_words(at) and not sheet.settled(header)
        is_measure = split_unit(header, "mass")[1] or (is_other_quantity(header) and "%" not in header)
        if could_count and not is_measure and not keys.assign(**others).duplicated().any():
            cause = say("These look like length classes, but there is no column of counts.")
            mend = say(
                "If “{header}” counts the fish, set {named} for this table. If each row is one fish, set {unused}.",
                header=header,
                named=line("columns", COUNT.name, header),
                unused=line("roles", header, "unused"),
            )
            raise InputError(Problem(sheet.file, sheet.address(frame.index[0], table.positions["length"]), cause, mend))


def without_totals(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Counts are added across sexes, gears and any other label, so one of those may be the total of the rest."""
    sheet = table.sheet
    found = dividers(table, [at for at in table.others if sheet.role(at) != "unused"])
    for at, labels in found.items():
        sheet.take(at, "key", ADDED_ACROSS)
        keys = frame.filter(["stock", "year", "value"])
        rows, groups = frame.index.to_numpy(), keys.groupby(list(keys)).ngroup().to_numpy()
        frame = frame[
            ~counted_twice(
                labels.loc[rows].to_numpy(),
                groups,
                frame["count"].to_numpy(float),
                lambda place, at=at, rows=rows: (sheet.file, sheet.address(rows[place], at)),  # type: ignore[misc]
                sheet.log,
                set(map(plain, sheet.spec.roles)),
            )
        ]
    return frame
