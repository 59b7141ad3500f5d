"""Which columns of a table of indices are series, which name them, and which only stand beside them."""

import re

import numpy as np

from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.data.dividers import is_code
from donghai.data.vocabulary import EFFORT, is_other_measure
from donghai.sheets import Column, Sheet, Table, parse_year
from donghai.sheets.overlaps import total_columns
from donghai.sheets.roles import settle
from donghai.sheets.words import excerpt, fold, plain

INDEX = Column(
    "index",
    "number",
    (
        *("abundance_index", "指数", "指數", "资源量指数", "资源指数", "丰度指数", "资源密度指数", "资源密度", "cpue"),
        *(
            "单位捕捞努力量渔获量",
            "資源量指数",
            "資源量指標値",
            "bt",
            "abundance",
            "biomass",
            "生物量",
            "资源量",
            "value",
        ),
    ),
    minimum=0,
)
CV = Column("cv", "number", ("index_cv", "cpue_cv", "变异系数", "變異係數"), unit="share", minimum=0, maximum=5)
SE_LOG = Column("se_log", "number", ("log_se",), minimum=0, maximum=2)
SERIES = Column(
    "series",
    aliases=(
        *("index_name", "序列", "指数名称", "survey", "fleet", "gear", "调查", "作业方式"),
        *(
            stem + ending
            for stem in ("series", "index", "survey", "fleet", "gear")
            for ending in ("id", "no", "code", "name")
        ),
    ),
)
_NO_INDEX = Column(
    "catch",
    aliases=(
        *("ct", "landings", "产量", "渔获量", "漁獲量", EFFORT.name, *EFFORT.aliases),
        *("n", "no", "序号", "month", "月份", "lower", "upper"),
    ),
    unit="mass",
)
_SAMPLING = re.compile(
    r"(?:n|no|number|num)?(?:of)?(?:hauls|tows|sets|stations|trips|samples|vessels|boats|hooks|days|hours|obs)"
    r"|fitted|predicted|expected|residuals?|samplesize|depth|temperature|sst|timing|站位[数數]|[网網]次|样本[量数]|水[温溫深]"
)
_CV_WORDS = ("cv", "变异系数", "變異係數", "変動係数")
_ABUNDANCE = re.compile(r"[cl]pue|index|biomass|ssb|recruit|value$")


def series_column(sheet: Sheet) -> int | None:
    """A column `survey` or `fleet` with figures in it is an index itself, unless they are codes."""
    at, values = sheet.find(SERIES), sheet.find(INDEX)
    if at is None:  # “index” may head the names, beside “value”
        named = (at for at, header in enumerate(sheet.headers) if at != values and INDEX.rank(header) is not None)
        return next(filter(sheet.holds_words, named), None)
    is_told = fold(sheet.headers[at]) == "series" or "series" in sheet.spec.columns
    return at if is_told or sheet.holds_words(at) or not sheet.has_figures(at) or numbers_blocks(sheet, at) else None


def numbers_blocks(sheet: Sheet, at: int) -> bool:
    """Whether a column is of codes that keep to runs of rows or take turns, as no measurement does."""
    if not is_code(sheet, at) or sheet.settled(sheet.headers[at]) == "value":
        return False
    codes = sheet.cells(at, sheet.rows).dictionary_encode().indices.to_numpy()
    return any(3 * np.count_nonzero(codes[lag:] != codes[:-lag]) <= len(codes) - lag for lag in {1, codes.max() + 1})


def value_columns(table: Table) -> dict[int, int | None]:
    """The positions of the values, each with that of its CV."""
    sheet = table.sheet
    if "year" not in table.frame:
        columns: dict[int, int | None] = {at: None for at, header in table.others.items() if parse_year(header)}
    elif (index := sheet.find(INDEX)) is not None and len(sheet.candidates(INDEX)) == 1:
        columns = {index: next((at for at in map(sheet.find, (CV, SE_LOG)) if at is not None), _cv_of(sheet, index))}
    elif "index" in sheet.spec.columns:
        raise sheet.missing([sheet.spec.columns["index"]])
    else:
        columns = {at: _cv_of(sheet, at) for at in _wide_series(table)}
        if len(columns) == 1:
            columns = {at: sheet.find(CV) if cv is None else cv for at, cv in columns.items()}
        headers = excerpt(", ".join(sheet.headers[at] for at in columns), 150)
        sheet.log.note(say("Each of these columns is read as an index: {names}.", names=headers), file=table.file)
    if not columns:
        raise sheet.missing(["index"])
    for at, cv in columns.items():
        if cv is not None:
            sheet.take(cv, "error", say("It qualifies “{header}”.", header=sheet.headers[at]), CV.name)
    return columns


def _cv_of(sheet: Sheet, position: int) -> int | None:
    return next((at for at, side in sheet.sides.items() if side.of == position and side.word in _CV_WORDS), None)


def _wide_series(table: Table) -> list[int]:
    """Catch, effort, errors and sample sizes often stand beside an index, and must never be fitted as one."""
    sheet, errors = table.sheet, (table.sheet.find(CV), table.sheet.find(SE_LOG))
    found = []
    for at, header in table.others.items():
        settled = sheet.settled(header)
        is_other = _NO_INDEX.rank(header) is not None or bool(_SAMPLING.fullmatch(fold(header)))
        is_other = is_other or (is_other_measure(header) and not _ABUNDANCE.search(fold(header)))
        if settled == "value" or not (
            settled or is_other or at in errors or at in sheet.sides or sheet.holds_words(at)
        ):
            found += [at] * (sheet.has_figures(at) and not numbers_blocks(sheet, at))
    values = {at: table.figures(at, INDEX) for at in found} if len(found) > 1 else {}
    totals = total_columns(sheet, values, added=False)
    for at in found:
        for other in found:
            header = sheet.headers[at]
            extends = at != other and _extends(plain(header), plain(sheet.headers[other]))
            if extends and not sheet.settled(header) and _is_like_an_error(values[at], values[other]):
                cause = say(
                    "“{header}” may be a series, or the error of “{other}”.", header=header, other=sheet.headers[other]
                )
                raise InputError(Problem(sheet.file, sheet.header_address(at), cause, settle(header)))
    return [at for at in found if at not in totals]


def _extends(header: str, other: str) -> bool:
    return bool(re.fullmatch(rf"{re.escape(other)}(?:[\W_]+\D.*|[^\x00-\x7f]+)|.*[\W_]{re.escape(other)}", header))


def _is_like_an_error(own: np.ndarray, other: np.ndarray) -> bool:
    """It has the same years, and is always the smaller, or is under one throughout as a CV is."""
    known = ~np.isnan(other)
    return bool((np.isnan(own) != known).all() and ((own < other)[known].all() or (own[known] < 1).all()))
