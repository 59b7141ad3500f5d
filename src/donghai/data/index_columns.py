"""Which columns of a table of indices are series, which name them, and which only stand beside them."""

import re

import numpy as np

from donghai.core.text import say
from donghai.data.dividers import is_code
from donghai.data.index_errors import check_errors
from donghai.data.stock_names import Names
from donghai.data.vocabulary import EFFORT, effort_column, is_other_measure
from donghai.sheets import MONTH, Column, Sheet, Table, parse_year
from donghai.sheets.overlaps import total_columns
from donghai.sheets.words import excerpt, fold

INDEX = Column(
    "index",
    "number",
    (
        *("abundance_index", "指数", "指數", "资源量指数", "资源指数", "丰度指数", "资源密度指数", "资源密度", "cpue"),
        *("单位捕捞努力量渔获量", "資源量指数", "資源量指標値"),
        *("bt", "abundance", "biomass", "生物量", "资源量", "value"),
    ),
    minimum=0,
)
CV = Column("cv", "number", ("index_cv", "cpue_cv", "变异系数", "變異係數"), unit="share", minimum=0, maximum=5)
SE_LOG = Column("se_log", "number", ("log_se",), minimum=0, maximum=2)
SERIES = Column(
    "series",
    aliases=(
        *("index_name", "序列", "指数名称", "survey", "fleet", "gear", "fishery", "flt", "调查", "作业方式"),
        *("flota", "flotte", "flottille", "flåte", "campaña", "campagne", "serie", "série", "tokt"),
        *("調査", "船队", "조사"),
        *(
            stem + ending
            for stem in ("series", "index", "survey", "fleet", "gear")
            for ending in ("id", "no", "num", "number", "code", "name")
        ),
    ),
)
CATCH = Column("catch", "number", ("ct", "landings", "产量", "渔获量", "漁獲量"), unit="mass", minimum=0)
_NO_INDEX = (CATCH, EFFORT, MONTH, Column("n", aliases=("no", "序号", "seas")))
# Beside one of these, a column “index” of small whole numbers names the series.
_VALUE = Column("value", aliases=("obs", "observed", "estimate", "est", "cpue"))
_LIMITS = re.compile(
    r"(?:lower|upper|low|high|lo|hi|min|max|[上下]限)(?:95|90|ci|cl|limit|bound)*|[qp]?(?:0?25|0?5|95|975)"
)
_SAMPLING = re.compile(
    r"(?:n|no|number|num)?(?:of)?(?:hauls|tows|sets|stations|trips|samples|vessels|boats|hooks|days|hours|pos(?:itive)?)"
    r"|nobs|prop(?:ortion)?pos\w*"
    r"|fitted|predicted|expected|residuals?|samplesize|depth|temperature|sst|timing|站位[数數]|[网網]次|样本[量数]|水[温溫深]"
)
_CV_WORDS = ("cv", "变异系数", "變異係數", "変動係数")
_ABUNDANCE = re.compile(r"[cl]pue|index|biomass|ssb|recruit|value$")


def series_column(sheet: Sheet) -> int | None:
    """A column `survey` or `fleet` with figures in it is an index itself, unless they are codes."""
    at, values = sheet.find(SERIES), sheet.find(INDEX)
    if at is None:  # “index” may head the names, beside “value”
        if values is not None and sheet.find(_VALUE) not in (None, values) and _are_numbers_of_series(sheet, values):
            return None if "index" in sheet.spec.columns else values
        named = (at for at, header in enumerate(sheet.headers) if at != values and INDEX.rank(header) is not None)
        return next(filter(sheet.holds_words, named), None)
    is_told = fold(sheet.headers[at]) == "series" or "series" in sheet.spec.columns
    is_coded = numbers_blocks(sheet, at) or (values is not None and _are_numbers_of_series(sheet, at))
    return at if is_told or is_coded or sheet.holds_words(at) or not sheet.has_figures(at) else None


def _are_numbers_of_series(sheet: Sheet, at: int) -> bool:
    labels = sheet.labels(at)
    return 3 * len(labels) <= 2 * len(sheet.rows) and all(re.fullmatch(r"\d\d?(\.0)?", label) for label in labels)


def index_column(table: Table) -> int | None:
    """The column of values of a long table."""
    found = table.sheet.candidates(INDEX)
    if found == [table.positions.get("series")]:
        found = table.sheet.candidates(_VALUE)
    return found[0] if len(found) == 1 else None


def numbers_blocks(sheet: Sheet, at: int) -> bool:
    """Whether a column is of codes that keep to runs of rows or take turns, as no measurement does."""
    if not is_code(sheet, at) or sheet.settled(sheet.headers[at]) == "value":
        return False
    codes = sheet.cells(at, sheet.rows).dictionary_encode().indices.to_numpy()
    return any(3 * np.count_nonzero(codes[lag:] != codes[:-lag]) <= len(codes) - lag for lag in {1, codes.max() + 1})


def value_columns(table: Table, names: Names) -> dict[int, int | None]:
    """The positions of the values, each with that of its CV."""
    sheet = table.sheet
    if "year" not in table.frame:
        columns: dict[int, int | None] = {at: None for at, header in table.others.items() if parse_year(header)}
    elif (index := index_column(table)) is not None:
        columns = {index: next((at for at in map(sheet.find, (CV, SE_LOG)) if at is not None), _cv_of(sheet, index))}
    elif "index" in sheet.spec.columns:
        raise sheet.missing([sheet.spec.columns["index"]])
    elif not (series := _wide_series(table, names)):
        columns = {at: None for at in sheet.candidates(CATCH)[:1] if effort_column(sheet) is not None}
    else:
        columns = {at: _cv_of(sheet, at) for at in series}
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
    """By its header, or under the same heading."""
    groups = sheet.layout.groups
    own = (
        at
        for at, side in sheet.sides.items()
        if side.word in _CV_WORDS and (side.of == position if not groups[at] else groups[at] == groups[position])
    )
    return next(own, None)


def is_no_index(header: str) -> bool:
    """Catch, effort and sample sizes often stand beside an index, and must never be fitted as one."""
    is_measure = is_other_measure(header) and not _ABUNDANCE.search(fold(header))
    is_listed = any(column.rank(header) is not None for column in _NO_INDEX)
    return is_measure or is_listed or bool(_SAMPLING.fullmatch(fold(header)))


def _wide_series(table: Table, names: Names) -> list[int]:
    sheet = table.sheet
    beside = {sheet.find(CV), sheet.find(SE_LOG), effort_column(sheet), *sheet.sides, *_limits(table)}

    def is_series(at: int, header: str) -> bool:
        if role := sheet.settled(header):
            return role == "value"
        return not (at in beside or is_no_index(header) or sheet.holds_words(at) or numbers_blocks(sheet, at))

    found = [at for at, header in table.others.items() if sheet.has_figures(at) and is_series(at, header)]
    values = {at: table.figures(at, INDEX) for at in found} if len(found) > 1 else {}
    totals = total_columns(sheet, values, added=False)
    check_errors(sheet, {at: own for at, own in values.items() if at not in totals}, names)
    return [at for at in found if at not in totals]


def _limits(table: Table) -> list[int]:
    """Columns headed as confidence limits. Where “low” is above “high”, they are something else."""
    keys = {at: key for at, header in table.others.items() if _LIMITS.fullmatch(key := fold(header))}
    keys = {at: key for at, key in keys.items() if not table.others[at].isdecimal()}
    sums = {key: np.nansum(table.figures(at, INDEX)) for at, key in keys.items()}
    if sums.get("low", 0) > sums.get("high", np.inf):
        return []
    return [at for at, key in keys.items() if len(keys) > 1 or key in ("lower", "upper")]
