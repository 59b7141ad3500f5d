"""Which columns of a table of lengths hold the lengths and the samples."""

import re

import pandas as pd

from donghai.core.errors import InputError
from donghai.core.text import say
from donghai.data.lengths.labels import LENGTH, POINTS, TYPES, meant, parse_label
from donghai.data.vocabulary import is_other_quantity
from donghai.sheets import Sheet, Table, parse_year
from donghai.sheets.dates import is_season, year_in, year_of_date
from donghai.sheets.numerals import EVIDENCE_CELLS, is_number
from donghai.sheets.roles import line
from donghai.sheets.units import split_unit
from donghai.sheets.values import tell_of_seasons
from donghai.sheets.words import plain

LENGTH_WORD = re.compile(r"length|width|l[äe]ng[ed]|longueur|longitud\b|talla|[长長幅宽寬]|[전체]장")
_CLASS_WORD = re.compile(r"class|group|bin|[组組]")


def length_column(sheet: Sheet) -> int | None:
    """Two kinds of length are never chosen between. Beside columns of samples, any column of rising lengths will do."""
    at = sheet.find(LENGTH)
    if at is None:
        first = next((at for at in range(len(sheet.headers)) if sheet.labels(at) and not sheet.holds_words(at)), 0)
        values = [label.value for text in sheet.labels(first) if (label := parse_label(text))]
        rises = len(values) > 2 and values == sorted(values) and not sample_year(sheet.headers[first])
        return first if rises and any(map(sample_year, sheet.headers)) and not _numbers_fish(sheet, first) else None
    if sample_year(sheet.headers[at]):  # as in “length (2018)”
        return None if holds_fish_by_sample(sheet) and len(sheet.candidates(LENGTH)) > 1 else at
    if "length" not in sheet.spec.columns and len(sheet.candidates(LENGTH)) == 1:
        for other in range(len(sheet.headers)):
            if other != at and _is_another_length(sheet, other, at):
                _refuse_choice(sheet, *sorted((at, other)))
    return at


def _is_another_length(sheet: Sheet, at: int, chosen: int) -> bool:
    """By a header that we know; or else by a word or unit of length, and figures of about the same size."""
    header, own = sheet.headers[at], sheet.headers[chosen]
    if (
        (at in sheet.sides and LENGTH.rank(header) is None)
        or not sheet.has_figures(at)
        or sample_year(header)
        or parse_label(header)
    ):
        return False
    if any(meant(POINTS, text) or _CLASS_WORD.search(plain(text)) for text in (header, own)):
        return False
    if LENGTH.rank(header) is not None:
        return meant(TYPES, header) != meant(TYPES, own)
    if not (LENGTH_WORD.search(plain(header)) or split_unit(header, "length")[1] in (0.1, 1)):
        return False
    rows = sheet.rows[:EVIDENCE_CELLS]
    one, other = (pd.to_numeric(sheet.cells(i, rows).to_pandas(), errors="coerce") for i in (at, chosen))
    return bool((one / other).between(0.6, 1.7).mean() > 0.8 and (one != other).any() and one.nunique() > 2)


def _numbers_fish(sheet: Sheet, at: int) -> bool:
    """Whether a column counts the rows from 1. Beside classes from 1 cm, some counts would be zero."""
    labels = sheet.labels(at)
    return labels == [str(row + 1) for row in range(len(sheet.rows))] and not any(
        "0" in sheet.labels(other) for other in range(len(sheet.headers))
    )


def _refuse_choice(sheet: Sheet, *positions: int) -> None:
    first, second = (sheet.headers[at] for at in positions)
    cause = say("Both “{first}” and “{second}” could be the column {name}.", first=first, second=second, name="length")
    mend = say(
        "Choose the one that the life history is in: set {one} or {other} for this table.",
        one=line("columns", "length", first),
        other=line("columns", "length", second),
    )
    raise InputError(sheet.problem(positions[1], cause, mend))


def sample_year(header: str) -> int | None:
    """The year of a column that is headed by a year, a part of one, or a date; or that names a year."""
    text = split_unit(header, "length")[0]
    if is_number(text) or parse_label(text):  # it may be a length, so it takes four digits or more to be a time
        return parse_year(text) or (year_of_date(text) if re.match(r"x?(?:19|20)\d\d|4\d{4}$", plain(text)) else None)
    is_other = is_other_quantity(re.sub(r"(?i)numbers? of", "", text)) or split_unit(text, "mass")[1]
    return None if is_other else parse_year(text) or year_of_date(text) or year_in(text)


def _is_worded(header: str) -> bool:
    text = split_unit(header, "length")[0]
    return bool(year_in(text)) and not (parse_year(text) or year_of_date(text))


def sample_columns(table: Table) -> dict[int, int]:
    sheet = table.sheet
    headings = {at: (header, sheet.layout.groups[at]) for at, header in table.others.items() if at not in sheet.sides}
    years = {
        at: year
        for at, (header, group) in headings.items()
        if (year := sample_year(header) or (not is_other_quantity(header) and parse_year(group)))
    }
    # Beside “2019”, “weight 2019” is something else.
    dated = {at: year for at, year in years.items() if not _is_worded(sheet.headers[at])}
    years = dated or years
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
