"""Read the columns that a formula names from any table: of records, or of the cells of a grid."""

import ast
from dataclasses import replace

import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.data.samples.columns import COVARIATES, OF_A_TRIP
from donghai.sampling import formula
from donghai.sampling.sample_settings import DEFAULT_FACTORS, CpueSettings
from donghai.sheets import DATE, MONTH, YEAR, Column, Sheet, Table, read_sheet
from donghai.sheets.grid import FIGURE, matches
from donghai.sheets.words import is_blank

CELL_AREA = Column("area_km2", "number", ("cell_area", "cell_km2", "面积", "网格面积"), filled=True, positive=True)


def read_frame(spec: TableFile, settings: CpueSettings, files: Files, log: Log) -> pd.DataFrame:
    """`year` and `month` come from a date if the table does not have them."""
    optional = [] if settings.terms else [name for name in DEFAULT_FACTORS if name not in settings.columns]
    wanted = {name: _known(name) for name in (*settings.columns, *optional)}
    sought = [replace(column, summed=name in _catch_columns(settings)) for name, column in wanted.items()]
    sheet = read_sheet(spec, files, [*sought, DATE], log)
    found = {name: _find(sheet, name, column) for name, column in wanted.items()}
    dated = [name for name, at in found.items() if at is None and wanted[name] in (YEAR, MONTH)]
    dated = dated if sheet.find(DATE) is not None else []
    if absent := [name for name in settings.columns if found[name] is None and name not in dated]:
        raise sheet.missing(absent)

    positions = {name: at for name, at in found.items() if at is not None}
    columns = [_typed(name, wanted[name], sheet, at, settings) for name, at in positions.items()]
    frame = Table(sheet, columns + [replace(DATE, totals=True)] * bool(dated), positions).frame
    log.raise_problems()
    if dated:
        log.note(say("Taken from the date: {names}.", names=", ".join(dated)), file=sheet.file)
    return frame.assign(**{name: getattr(frame["date"].dt, wanted[name].name) for name in dated})


def read_grid(settings: CpueSettings, files: Files, log: Log) -> pd.DataFrame | None:
    """A row a cell: its position, and whichever of its area and the formula's variables the file has."""
    if not (settings.space and (spec := settings.space.grid)):
        return None
    position, usual = settings.space.position, {column.name: column for column in (*OF_A_TRIP, *COVARIATES)}
    names = [*position, *(settings.term_columns if settings.terms else DEFAULT_FACTORS)]
    wanted = {name: usual.get(name, Column(name)) for name in names if _known(name) != YEAR}
    sheet = read_sheet(spec, files, [*wanted.values(), CELL_AREA], log)
    found = {name: at for name, column in wanted.items() if (at := _find(sheet, name, column)) is not None}
    if absent := [name for name in position if name not in found]:
        raise sheet.missing(absent)
    columns = [
        Column(name, "number") if name in position else _typed(name, Column(name), sheet, at, settings)
        for name, at in found.items()
    ]
    table = Table(sheet, [*(replace(column, filled=True) for column in columns), CELL_AREA], found)
    table.refuse_duplicates(position)
    return table.frame


def _known(name: str) -> Column:
    return next((column for column in (YEAR, MONTH) if column.rank(name) is not None), Column(name))


def _find(sheet: Sheet, name: str, column: Column) -> int | None:
    exact = sheet.headers.count(name) == 1 and name not in sheet.spec.columns
    found = [sheet.headers.index(name)] if exact else sheet.candidates(column)
    if len(found) > 1:
        Table(sheet, [column])  # which reports them
    return next(iter(found), None)


def _typed(name: str, column: Column, sheet: Sheet, position: int, settings: CpueSettings) -> Column:
    if column == YEAR:
        return replace(YEAR, name=name)
    # A column that is mostly figures is read as numbers, so that a slip in it is reported and makes no new level.
    cells = sheet.cells(position, sheet.rows).value_counts()
    texts, counts = cells.field("values"), cells.field("counts").to_numpy()
    figures = matches(texts, FIGURE)
    words = [not is_blank(text) for text in texts.filter(~figures).to_pylist()]
    numeric = counts[figures].sum() > counts[~figures][words].sum()
    if name in formula.columns(formula.parse_value(settings.response)) or (numeric and name not in _labels(settings)):
        return Column(name, "number", summed=name in _catch_columns(settings))
    return Column(name)


def _catch_columns(settings: CpueSettings) -> list[str]:
    response = formula.parse_value(settings.response)
    return formula.columns(response.left if isinstance(response, ast.BinOp) else response)


def _labels(settings: CpueSettings) -> set[str]:
    """The columns whose values are the levels of a factor, such as the numbers of vessels."""
    variables = (variable for text in settings.terms for term in formula.parse_terms(text) for variable in term)
    names = {v.value.id for v in variables if v.kind in ("factor", "random") and isinstance(v.value, ast.Name)}
    return (names if settings.terms else set(DEFAULT_FACTORS)) - {MONTH.name}
