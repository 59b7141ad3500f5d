"""Tell a catch table's layout from its headers, and read it into cells.

A value has a stock, a year and perhaps an area. Each comes from a column, from the headers, or from the sheet itself.
"""

import re
from dataclasses import replace
from pathlib import PurePath
from typing import NamedTuple

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchFile
from donghai.core.text import say
from donghai.data import indices
from donghai.data.catch import fao
from donghai.data.catch.cells import Cell, cells_of, listed, sheets_of
from donghai.data.catch.headers import CATCH, TOTAL_CATCH, Headers
from donghai.data.stock_names import Names, area_key
from donghai.sheets import AREA, MONTH, STOCK, YEAR, Column, Sheet, Table, parse_year
from donghai.sheets.grid import is_filled, letters, place
from donghai.sheets.words import is_blank, is_total, plain

# Beside a catch, “value” is money and “biomass” often a model's output.
INDEX = replace(
    indices.INDEX, aliases=tuple(name for name in indices.INDEX.aliases if name not in ("value", "biomass"))
)
INDEX_CV = replace(indices.CV, name="index_cv", aliases=("cv", *indices.CV.aliases))
EFFORT = Column("effort", aliases=("捕捞努力量", "努力量"))
NO_SPECIES = (
    Column("number", aliases=("no", "id", "序号", "编号", "序號")),
    MONTH,
    Column("quarter", aliases=("季度",)),
)
LABELS = (STOCK, AREA, YEAR)


class IndexValue(NamedTuple):
    beside: Cell  # which gives it its stock and year
    address: str
    value: float
    cv: float | None


def read_cells(
    spec: CatchFile, areas: tuple[str, ...], names: Names, files: Files, log: Log
) -> tuple[list[Cell], list[IndexValue]]:
    """The file's cells of catch, and any index values beside them."""
    if fao.is_archive(files.path(spec.file)):
        return fao.read_archive(spec, files, log), []
    sheets = sheets_of(spec, files, [*LABELS, CATCH, INDEX, INDEX_CV, fao.COUNTRY], log)
    if fao.is_capture_table(sheets[0]):
        return [cell for sheet in sheets for cell in fao.read_table(sheet, spec)], []
    if spec.fao_countries or spec.fao_areas:
        cause = say("This is not FAO's capture file.")
        raise InputError(Problem(sheets[0].file, "", cause, say("Remove `fao_countries` and `fao_areas`.")))

    cells: list[Cell] = []
    index_values: list[IndexValue] = []
    unread = []
    for sheet in sheets:
        reader = _Reader(sheet, spec, areas, names, len(sheets) > 1)
        if lacking := reader.lacking():
            unread.append((sheet, lacking))
            continue
        with log.gathering():
            cells += reader.cells()
            index_values += reader.index_values
    if len(unread) == len(sheets):
        raise unread[0][0].missing(unread[0][1])
    for sheet, lacking in unread:
        message = say("This sheet is not read, as it has no “{name}”.", name=lacking[0])
        log.warn(message, file=sheet.file, location=place(sheet.name))
    return cells, index_values


def year_of(sheet: Sheet) -> int | None:
    """The one year that the sheet's name, or else its title or the file's name, speaks of."""
    return next(filter(None, map(_year_in, (sheet.name, " ".join(sheet.title), PurePath(sheet.file).stem))), None)


def _year_in(text: str) -> int | None:
    found = set(re.findall(r"(?<![\d.])(?:19|20)\d\d(?!\d)", plain(text)))
    return parse_year(text) or (int(found.pop()) if len(found) == 1 else None)


class _Reader:
    def __init__(self, sheet: Sheet, spec: CatchFile, areas: tuple[str, ...], names: Names, one_of_many: bool) -> None:
        self.sheet, self.spec, self.names, self.one_of_many = sheet, spec, names, one_of_many
        self.index_values: list[IndexValue] = []
        self.at = {column.name: at for column in LABELS if (at := sheet.find(column)) is not None}
        self.guessed: dict[str, int] = {}
        more = TOTAL_CATCH if "stock" in self.at or len(sheet.headers) <= len(self.at) + 1 else ()
        self.catch = replace(CATCH, aliases=CATCH.aliases + more, stated_unit=spec.unit)
        self.headers = Headers(sheet, names)
        self.labels = self.headers.labels
        numbering = sheet.find(NO_SPECIES[0])
        self.filled = [at for at in self.labels if at != numbering and is_filled(sheet.cells(at, sheet.rows)).any()]
        self.across = self._across({area_key(area) for area in areas})
        self._place_unknown_column()

    def _across(self, areas: set[str]) -> str | None:
        """What the headers of a wide table are; None for a long one."""
        sheet = self.sheet
        if "year" not in self.at and any(map(parse_year, self.labels.values())):
            return "year"
        if "catch" in self.spec.columns:
            return None
        if "stock" not in self.at and any(self.headers.names_stock(at) and sheet.has_figures(at) for at in self.filled):
            return "stock"
        if set(sheet.candidates(self.catch)) - self.headers.owned.keys():
            return None
        if "area" not in self.at and (self.spec.stock or areas & set(map(area_key, self.labels.values()))):
            return "area"
        is_one_series = not self.headers.owned and any(sheet.find(column) is not None for column in (INDEX, EFFORT))
        return None if "stock" in self.at or is_one_series else "stock"

    def _place_unknown_column(self) -> None:
        """Offices head the first column in many ways, or not at all, so go by what the table still lacks."""
        sheet = self.sheet
        free = [at for at in self.filled if at not in self.at.values()]
        if not free or free[0] == sheet.find(self.catch) or parse_year(self.labels[free[0]]):
            return
        at, has_year = free[0], "year" in self.at
        texts = [
            text for text in sheet.cells(at, sheet.rows).unique().to_pylist() if not (is_blank(text) or is_total(text))
        ]
        is_label = bool(texts) and not sheet.has_figures(at)
        if not has_year and self.across != "year" and texts and all(map(parse_year, texts)):
            self.guessed["year"] = at
        elif is_label and self.across in ("year", "area") and "stock" not in self.at and not self.spec.stock:
            self.guessed["stock"] = at
        elif is_label and self.across in ("year", "stock") and not self.at:
            self.guessed["area"] = at
        self.at |= self.guessed

    def lacking(self) -> list[str]:
        has_year = "year" in self.at or self.across == "year" or year_of(self.sheet)
        has_catch = self.across or "catch" in self.spec.columns or self.sheet.find(self.catch) is not None
        return [name for name, found in (("year", has_year), ("catch", has_catch)) if not found]

    def cells(self) -> list[Cell]:
        summing = self.spec.repeats == "sum"  # where a label carried down by mistake would not show as a repeat
        labels = [replace(column, filled=True, carried=not summing) for column in LABELS]
        table = Table(self.sheet, [*labels, *(() if self.across else (self.catch, INDEX, INDEX_CV))], self.guessed)
        for name, at in self.guessed.items():
            self._tell(say("Column {column} is taken as the {name}.", column=letters(at), name=name))
        fixed = self._fixed_labels()
        positions = self._wide_positions(table) if self.across else []
        if unread := [self.headers.in_full(at) for at in table.others if at not in positions]:
            message = say("These columns are not read: {headers}.", headers=listed(unread))
            lost_year = self.across == "year" and any(map(_year_in, unread))
            lost_area = self.across == "area" and any(map(self.sheet.has_figures, table.others.keys() - positions))
            self._tell(message, warn=lost_year or lost_area)
        if self.across is None:
            self._check_one_series(table)
            cells = list(
                cells_of(table, [(table.positions["catch"], table.frame["catch"].to_numpy(), fixed)], self.spec)
            )
            self._read_index(table, cells)
            return cells
        columns = []
        for at, values in zip(positions, table.wide(self.catch, positions).to_numpy().T, strict=True):
            label = parse_year(self.labels[at]) or 0 if self.across == "year" else self.labels[at]
            columns.append((at, values, fixed | {self.across: label}))
        return list(cells_of(table, columns, self.spec))

    def _check_one_series(self, table: Table) -> None:
        """Beside columns of species that we do not know, “catch” would be their total and not one stock's."""
        if "stock" in self.at or self.spec.stock or "catch" in self.spec.columns:
            return
        if not (unknown := [self.labels[at] for at in self._wide_positions(table) if self.sheet.has_figures(at)]):
            return
        at = table.positions["catch"]
        cause = say(
            "“{header}” may be the catch of one stock, or a total that includes {others}.",
            header=self.sheet.headers[at],
            others=listed(unknown),
        )
        if len(unknown) > 1:
            mend = say("If it is one stock's, set `stock` for this file. If it is a total, head it “Total”.")
            raise InputError(Problem(self.sheet.file, self.sheet.header_address(at), cause, mend))
        self._tell(cause, warn=True)

    def _fixed_labels(self) -> dict[str, str | int]:
        """The year or stock that the whole sheet is about."""
        sheet = self.sheet
        fixed: dict[str, str | int] = {}
        if "year" not in self.at and self.across != "year":
            year, titled = year_of(sheet) or 0, _year_in(" ".join(sheet.title))
            fixed["year"] = year
            if titled and titled != year:
                message = say(
                    "The title says {titled}, but the sheet is taken as that of {year}.", titled=titled, year=year
                )
                self._tell(message, warn=True)
            elif not parse_year(sheet.name):
                self._tell(say("The table has no years, and is taken as that of {year}.", year=year))
        if "stock" not in self.at and self.across != "stock":
            fixed["stock"] = self._only_stock(by_sheet=self.one_of_many and "year" not in fixed)
        elif self.spec.stock:
            cause = say("The table names its own stocks.")
            raise InputError(Problem(sheet.file, place(sheet.name), cause, say("Remove its setting `stock`.")))
        return fixed

    def _wide_positions(self, table: Table) -> list[int]:
        sheet = self.sheet
        headless = [at for at in self.filled[1:] if not sheet.headers[at]]
        if self.across == "year":
            return [at for at in table.others if parse_year(self.labels[at]) and self.headers.may_be_part(at)]
        skipped = {*table.positions.values(), *(sheet.find(column) for column in NO_SPECIES)}
        return [
            at
            for at in [*table.others, *(headless if self.across == "stock" else ())]
            if at not in skipped and self.headers.may_be_part(at) and self._holds_catch(at)
        ]

    def _holds_catch(self, at: int) -> bool:
        """A column of remarks does not, but a species may be blank throughout."""
        if self.sheet.has_figures(at):
            return True
        return bool(self.labels[at]) and all(map(is_blank, self.sheet.cells(at, self.sheet.rows).unique().to_pylist()))

    def _only_stock(self, by_sheet: bool) -> str:
        if self.spec.stock:
            return self.spec.stock
        name = self.sheet.name if by_sheet else PurePath(self.sheet.file).stem
        if not by_sheet and self.names.resolve(name) is None:
            name = self.names.resolve(self.sheet.name) or (
                min(self.names.stocks) if len(self.names.stocks) == 1 else name
            )
        self._tell(say("The table names no stock, and is taken as the catch of “{name}”.", name=name))
        return name

    def _read_index(self, table: Table, cells: list[Cell]) -> None:
        if "index" not in table.frame:
            return
        beside = {cell.cell: cell for cell in cells}
        given = table.frame.reindex(columns=["index", "index_cv"]).dropna(subset="index")
        for row, index, cv in given.itertuples():
            if cell := beside.get(table.cell(row, "catch")):
                self.index_values.append(IndexValue(cell, table.address(row, "index"), index, cv if cv > 0 else None))

    def _tell(self, message: str, warn: bool = False) -> None:
        log = self.sheet.log
        (log.warn if warn else log.note)(message, file=self.sheet.file, location=place(self.sheet.name))
