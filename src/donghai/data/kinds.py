"""Tell what kind of table a file holds, from its headers."""

import re
from pathlib import PurePath
from typing import Literal

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.data.catch.headers import CATCH
from donghai.data.catch.rows import lists_facts
from donghai.data.catch.shape import INDEX
from donghai.data.index_columns import SERIES
from donghai.data.lengths.columns import holds_fish_by_sample, sample_year
from donghai.data.lengths.labels import LENGTH, parse_label
from donghai.data.samples.columns import DAYS, HAUL, HOURS, SWEPT, TRIP, VESSEL
from donghai.data.stock_columns import LABELS, RANGES, SINGLES
from donghai.sheets import DATE, STOCK, YEAR, Column, read_sheets

Kind = Literal["stocks", "catch", "indices", "lengths", "samples", "ages"]
_AGE = Column("age", aliases=("年龄", "年齢"))
_OF_STOCKS = (*LABELS[:3], *SINGLES.values(), *(column for ends in RANGES.values() for column in ends))
_INDEX_FILE = re.compile(r"(?i)ind(?:ex|ices)|[cl]pue|survey|abundance|指[数數]|调查")


def kind_of(file: str, files: Files) -> Kind:
    columns = [STOCK, YEAR, DATE, CATCH, INDEX, LENGTH, TRIP]
    sheet = read_sheets(TableFile(file=file), files, columns, Log())[0]

    def has(*wanted: Column) -> bool:
        return any(sheet.find(column) is not None for column in wanted)

    samples = [header for header in sheet.headers if sample_year(header)]
    classes = [header for header in sheet.headers if header not in samples and parse_label(header)]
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
    if has(_AGE) and has(YEAR):
        return "ages"
    if has(TRIP, HAUL, SWEPT) or (has(DATE) and has(VESSEL, DAYS, HOURS)):
        return "samples"
    if has(*_OF_STOCKS) and not (samples or has(YEAR, DATE, CATCH)):
        return "stocks"
    has_errors = any(side.role == "error" for side in sheet.sides.values())
    is_index = (
        has(INDEX) or has_errors or (has(SERIES) and has(Column("value"))) or _INDEX_FILE.search(PurePath(file).stem)
    )
    return "indices" if is_index and not has(CATCH) else "catch"
