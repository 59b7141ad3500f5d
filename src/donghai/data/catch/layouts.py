"""Read a catch table of any layout into cells, and account for each of its columns."""

from dataclasses import replace
from pathlib import PurePath

from donghai.core.arrays import Floats
from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.receipt import Entry
from donghai.core.settings.catch_tables import CatchFile
from donghai.core.text import say
from donghai.data import dividers
from donghai.data.catch import fao, rows, status
from donghai.data.catch.abundance import IndexValue, index_beside
from donghai.data.catch.cells import Cell, Labels, cells_of, sheets_of
from donghai.data.catch.headers import CATCH
from donghai.data.catch.mean_weight import MEAN_WEIGHT, add_mean_weights
from donghai.data.catch.shape import INDEX, INDEX_CV, LABELS, Shape, year_of
from donghai.data.catch.strangers import check_parts, check_stocks
from donghai.data.catch.unread import added_across, check_one_stock, report_unread, without_other_sheets
from donghai.data.stock_names import Names
from donghai.data.vocabulary import EFFORT, NUMBER, QUARTER
from donghai.sheets import MONTH, STOCK, Table, parse_year
from donghai.sheets.dates import is_season, year_in
from donghai.sheets.grid import letters, place
from donghai.sheets.values import tell_of_seasons


def read_cells(
    spec: CatchFile, areas: tuple[str, ...], names: Names, files: Files, log: Log
) -> tuple[list[Cell], list[IndexValue]]:
    """The file's cells of catch, and any index values or effort beside them."""
    if fao.is_archive(files.path(spec.file)):
        return fao.read_archive(spec, files, log), []
    sheets = sheets_of(spec, files, [*LABELS, CATCH, INDEX, INDEX_CV, EFFORT, fao.COUNTRY], log)
    if fao.is_capture_table(sheets[0]):
        return [cell for sheet in sheets for cell in fao.read_table(sheet, spec)], []
    if spec.fao_countries or spec.fao_areas:
        cause = say("This is not FAO's capture file.")
        raise InputError(Problem(sheets[0].file, "", cause, say("Remove `fao_countries` and `fao_areas`.")))

    sheets = without_other_sheets(sheets)
    cells: list[Cell] = []
    index_values: list[IndexValue] = []
    unread = []
    for sheet in sheets:
        rows.leave_other_rows(sheet, names)
        shape = Shape(sheet, spec.model_copy(update={"columns": sheet.spec.columns}), areas, names)
        if lacking := shape.lacking():
            unread.append((sheet, lacking))
            continue
        with log.gathering():
            reader = _Reader(shape, names, chosen=bool(areas))
            cells += reader.cells(one_of_many=len(sheets) > 1)
            index_values += reader.index_values
    if len(unread) == len(sheets):
        raise unread[0][0].missing(unread[0][1])
    for sheet, lacking in unread:
        sheet.leave(say("This sheet is not read, as it has no “{name}”.", name=lacking[0]), warn=True)
    return cells, index_values


class _Reader:
    def __init__(self, shape: Shape, names: Names, chosen: bool) -> None:
        """With `chosen`, the config lists the areas to add."""
        self.shape, self.sheet, self.names, self.chosen = shape, shape.sheet, names, chosen
        self.spec, self.index_values = shape.spec, list[IndexValue]()
        if shape.dated or shape.is_reconstruction or "key" in self.spec.roles.values():
            self.spec = self.spec.model_copy(update={"repeats": "sum"})
        carried = self.spec.repeats != "sum"  # or a label carried down by mistake would not show as a repeat
        labels = [
            replace(one, filled=True, carried=carried, dated=shape.dated)
            for one in LABELS
            if one.name in shape.at or one.name in self.spec.columns
        ]
        values = () if shape.across else (shape.catch, INDEX, INDEX_CV)
        self.table = Table(self.sheet, [*labels, *values], shape.guessed)

    def cells(self, one_of_many: bool) -> list[Cell]:
        shape, table = self.shape, self.table
        for name, at in shape.guessed.items():
            self.sheet.tell(say("Column {column} is taken as the {name}.", column=letters(at), name=name))
        fixed = self._fixed_labels(one_of_many)
        guessed = fixed.keys() - ({"stock"} if self.spec.stock else set())
        columns = self._wide_columns(fixed) if shape.across else self._long_column(fixed, "stock" in guessed)
        positions = [at for at, _, _ in columns]
        flags = status.flag_columns(table, positions)
        parts = added_across(table, shape, [*positions, *flags.values()], guessed, self.spec.repeats == "sum")
        cells = list(cells_of(table, columns, self.spec, parts))
        status.apply_flags(table, flags, cells)
        if shape.lists_facts:
            self.index_values += rows.index_row(self.sheet, cells, INDEX) or rows.index_row(self.sheet, cells, EFFORT)
        elif len(positions) == 1 and shape.across in (None, "stock"):
            self.index_values += index_beside(table, positions[0], cells)
        add_mean_weights(table, cells)
        report_unread(table, shape)
        return cells

    def _long_column(self, fixed: dict[str, str | int], names_no_stock: bool) -> list[tuple[int, Floats, Labels]]:
        table = self.table
        if names_no_stock:
            beside = [] if "catch" in self.spec.columns else filter(self.sheet.has_figures, self._wide_positions())
            check_one_stock(table, [self.shape.labels[at] for at in beside])
        return [(table.positions["catch"], table.frame["catch"].to_numpy(), fixed)]

    def _wide_columns(self, fixed: dict[str, str | int]) -> list[tuple[int, Floats, Labels]]:
        shape = self.shape
        parts = self.table.wide(shape.catch, self._wide_positions())
        if shape.across == "area" and not self.chosen:
            check_parts(self.table, parts, shape.catch)
        elif shape.across == "stock" and not self.names.stocks:
            check_stocks(self.sheet, parts, list(filter(shape.headers.names_stock, parts)))
        return [(at, values, fixed | self._heading(at)) for at, values in zip(parts, parts.to_numpy().T, strict=True)]

    def _heading(self, at: int) -> dict[str, str | int]:
        label, across = self.shape.labels[at], self.shape.across or ""
        reasons = {
            "year": say("It is the catch of one year."),
            "stock": say("It is the catch of one species or stock."),
            "area": say("It is added to the others."),
        }
        self.sheet.take(at, "value", reasons[across])
        if across == "year" and is_season(label):
            tell_of_seasons(self.sheet, label)
        return {across: self.shape.years[at] if across == "year" else label}

    def _fixed_labels(self, one_of_many: bool) -> dict[str, str | int]:
        """The year or stock that the whole sheet is about."""
        shape, sheet = self.shape, self.sheet
        fixed: dict[str, str | int] = {}
        if "year" not in shape.at and shape.across != "year":
            year, titled = year_of(sheet) or 0, year_in(" ".join(sheet.title))
            fixed["year"] = year
            if titled and titled != year:
                message = say(
                    "The title says {titled}, but the sheet is taken as that of {year}.", titled=titled, year=year
                )
                sheet.tell(message, warn=True)
            elif not parse_year(sheet.name):
                sheet.tell(say("The table has no years, and is taken as that of {year}.", year=year))
        if "stock" not in shape.at and shape.across != "stock":
            fixed["stock"] = self._only_stock(by_sheet=one_of_many and "year" not in fixed)
        elif self.spec.stock:
            cause = say("The table names its own stocks.")
            raise InputError(Problem(sheet.file, place(sheet.name), cause, say("Remove its setting `stock`.")))
        return fixed

    def _wide_positions(self) -> list[int]:
        shape, sheet, table = self.shape, self.sheet, self.table
        headless = [at for at in shape.filled[1:] if not sheet.headers[at]]
        if shape.across == "year":
            return [at for at in table.others if at in shape.years and shape.headers.may_be_part(at)]
        skipped = {*table.positions.values(), *(sheet.find(column) for column in (NUMBER, MONTH, QUARTER, MEAN_WEIGHT))}
        return [
            at
            for at in [*table.others, *(headless if shape.across == "stock" else ())]
            if at not in skipped and shape.headers.may_be_part(at) and self._holds_catch(at)
        ]

    def _holds_catch(self, at: int) -> bool:
        """A column of remarks does not, but a species may be blank throughout."""
        return self.sheet.has_figures(at) or (bool(self.shape.labels[at]) and not self.sheet.labels(at))

    def _only_stock(self, by_sheet: bool) -> str:
        sheet, names = self.sheet, self.names
        if name := self.spec.stock or (self.shape.lists_facts and rows.fact(sheet, "name")):
            return name
        name = sheet.name if by_sheet else PurePath(sheet.file).stem
        if not by_sheet and names.resolve(name) is None:
            name = names.resolve(sheet.name) or names.sole or name
        sheet.tell(say("The table names no stock, and is taken as the catch of “{name}”.", name=name))
        sheet.log.account(Entry(sheet.file, place(sheet.name), name, "key", dividers.BY_FILE_NAME, STOCK.name))
        return name
