"""Read tables of the environment: a row a year, and a column a covariate. With no stock column, they serve all."""

from collections.abc import Sequence
from dataclasses import replace

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.data.stock_names import Names
from donghai.sheets import STOCK, YEAR, Column, Table, read_table
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import fold, plain

COLUMNS = (replace(STOCK, filled=True, carried=True), replace(YEAR, required=True, filled=True))
COVARIATE = Column("covariate", "number")


def covariate_key(header: str) -> str:
    """What the spellings of a covariate share. A unit in brackets is no part of its name."""
    return fold(BRACKETS.sub("", plain(header))) or fold(header)


def read_environment(specs: Sequence[TableFile], names: Names, files: Files, log: Log) -> Tables:
    rows: list[Row] = []
    owners: dict[tuple[str, str], str] = {}
    for spec in specs:
        with log.gathering():
            table = read_table(spec, files, COLUMNS, log)
            table.refuse_duplicates(["stock", "year"])
            for at, series in _columns(table, names).items():
                header, place = table.sheet.headers[at], table.sheet.header_address(at)
                keys = {(row["stock"], covariate_key(header)) for row in series}
                if earlier := sorted(owners[key] for key in keys & owners.keys()):
                    cause = say("The covariate “{name}” is also in {file}.", name=header, file=earlier[0])
                    log.problem(table.file, place, cause, say("Give each series its own name."))
                owners |= dict.fromkeys(keys, table.file)
                rows += series
    return {"environment": sorted(rows, key=lambda row: (row["stock"], row["covariate"], row["year"]))}


def _columns(table: Table, names: Names) -> dict[int, list[Row]]:
    """The rows of each column of figures. Errors, flags and words are left to the receipt as unused."""
    sheet, frame = table.sheet, table.frame
    positions = [at for at in table.others if at not in sheet.sides and not sheet.holds_words(at)]
    positions = [at for at in positions if any(map(str.isdigit, "".join(sheet.labels(at))))]
    if not positions:
        mend = say("Put each covariate in a column of its own, beside the year.")
        raise InputError(Problem(table.file, "", say("The table has no column of figures."), mend))
    keys = frame.assign(stock=names.match_rows(table) if "stock" in frame else "")
    cells = {at: keys.assign(covariate=sheet.headers[at], value=table.other(at, COVARIATE)) for at in positions}
    rows = {at: part.dropna().astype({"year": int}).to_dict("records") for at, part in cells.items()}
    read, used = sum(part["value"].count() for part in cells.values()), sum(map(len, rows.values()))
    sheet.log.reconcile(table.file, say("values"), read, {say("Names that are not stocks"): used - read}, used)
    return rows
