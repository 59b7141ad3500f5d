"""Tell what kind of table each sheet of a file holds, from its headers."""

import re
from pathlib import PurePath
from typing import Literal

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.data.ages.vocabulary import age_of
from donghai.data.catch.headers import CATCH
from donghai.data.catch.rows import lists_facts
from donghai.data.catch.shape import INDEX
from donghai.data.index_columns import SERIES
from donghai.data.lengths.columns import holds_fish_by_sample, sample_year
from donghai.data.lengths.labels import LENGTH, parse_label
from donghai.data.samples.columns import DAYS, HAUL, HOURS, SWEPT, TRIP, VESSEL
from donghai.data.stock_columns import LABELS, RANGES, SINGLES
from donghai.data.vocabulary import is_of_the_sea
from donghai.sheets import DATE, STOCK, YEAR, Column, Sheet, read_sheets

Kind = Literal["stocks", "catch", "indices", "lengths", "samples", "ages", "environment"]
_AGE = Column("age", aliases=("年龄", "年齢"))
_OF_STOCKS = (*LABELS[:3], *SINGLES.values(), *(column for ends in RANGES.values() for column in ends))
_SAYS_INDEX = re.compile(r"(?i)ind(?:ex|ices)|[cl]pue|survey|abundance|指[数數]|调查")
_SAYS_ENVIRONMENT = re.compile(r"(?i)environment|covariate|climate|[环環]境|[气氣]候")
_TITLES_AN_INDEX = re.compile(r"(?i)[cl]pue|abundance|指[数數]|[资資]源密度")


def kinds_in(file: str, files: Files) -> dict[str | None, Kind]:
    """By the sheet's name; or under None, if the whole file is of one kind."""
    with_figures = read_sheets(TableFile(file=file), files, [STOCK, YEAR, DATE, CATCH, INDEX, LENGTH, TRIP], Log())
    kinds: dict[str | None, Kind] = {sheet.name: _kind_of(sheet) for sheet in with_figures}
    first, *others = kinds.values()
    if first == "ages" or others.count("ages") > 1:  # only their reader can tell the sheets of maturity and M
        return {None: "ages"}
    in_words = (sheet for sheet in with_figures[0].workbook if sheet not in with_figures)
    kinds |= {sheet.name: "stocks" for sheet in in_words if _kind_of(sheet) == "stocks"}
    return kinds if len(set(kinds.values())) > 1 else {None: first}


def _kind_of(sheet: Sheet) -> Kind:
    def has(*wanted: Column) -> bool:
        return any(sheet.find(column) is not None for column in wanted)

    samples = [header for header in sheet.headers if sample_year(header)]
    classes = [header for header in sheet.headers if header not in samples and parse_label(header)]
    ages = [header for header in sheet.headers if age_of(header) is not None and re.search("(?i)age|[龄岁]", header)]
    if lists_facts(sheet):
        return "catch"
    if has(CATCH) and has(YEAR, DATE) and has(TRIP, HAUL):
        return "samples"
    if (
        has(LENGTH)
        or len(classes) > 2
        or (holds_fish_by_sample(sheet) and not any(map(sheet.holds_words, range(len(sheet.headers)))))
    ):
        return "lengths"
    if has(YEAR) and (has(_AGE) or len(ages) > 1):
        return "ages"
    if has(TRIP, HAUL, SWEPT) or (has(DATE) and has(VESSEL, DAYS, HOURS)):
        return "samples"
    if has(*_OF_STOCKS) and not (samples or has(YEAR, DATE, CATCH)):
        return "stocks"
    if has(CATCH):
        return "catch"
    name = _name_of(sheet)
    if has(YEAR) and not has(INDEX) and (_SAYS_ENVIRONMENT.search(name) or _is_mostly_of_the_sea(sheet)):
        return "environment"
    has_errors = any(side.role == "error" for side in sheet.sides.values())
    is_said = _SAYS_INDEX.search(name) or any(map(_TITLES_AN_INDEX.search, sheet.title))
    return "indices" if has(INDEX) or has_errors or is_said or (has(SERIES) and has(Column("value"))) else "catch"


def _name_of(sheet: Sheet) -> str:
    """A file's name, such as “catch and CPUE”, may speak of all its sheets. It counts unless those say more."""
    told_apart = any(_SAYS_INDEX.search(one.name) or _SAYS_ENVIRONMENT.search(one.name) for one in sheet.workbook)
    return sheet.name if told_apart else PurePath(sheet.file).stem


def _is_mostly_of_the_sea(sheet: Sheet) -> bool:
    columns = [at for at in range(len(sheet.headers)) if sheet.has_figures(at) and at not in sheet.sides]
    headers = [sheet.headers[at] for at in columns if at != sheet.find(YEAR)]
    return 2 * sum(map(is_of_the_sea, headers)) > len(headers)
