"""The sheets and columns of a catch table that give no catch, stock, area or year. Could they change a number?"""

import re
from collections.abc import Container

import pandas as pd

from donghai.core.errors import InputError
from donghai.core.text import say
from donghai.data import dividers
from donghai.data.catch.headers import CATCH
from donghai.data.catch.rows import NO_CATCH
from donghai.data.catch.shape import LABELS, Shape
from donghai.data.vocabulary import COUNTRY, VERSION, is_known_part, is_other_measure, is_other_quantity
from donghai.sheets import STOCK, YEAR, Sheet, Table, parse_year
from donghai.sheets.dates import year_in
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import listed, plain

_INDEX = re.compile("指[数數]|[资資]源密度")
_RATE = re.compile(r"(?:k?g|t|[吨克]|千克|公斤) ?/ ?(?!y|a$|ann|mo|[年月])\S.*")  # but tonnes a year are catch


def without_other_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """A workbook often has CPUE or effort beside the catch, under the same names of species."""
    kept = [sheet for sheet in sheets if not _says_no_catch(sheet)] or sheets
    message = say("This sheet is not read as catch, since its name or title says that it holds something else.")
    for sheet in sheets:
        if sheet not in kept:
            sheet.leave(message, warn=True)
    return kept


def _says_no_catch(sheet: Sheet) -> bool:
    is_named = is_other_measure(sheet.name) or _INDEX.search(sheet.name)
    is_titled = any(_RATE.fullmatch(unit) for line in sheet.title for unit in BRACKETS.findall(plain(line)))
    return bool(is_named or is_titled) and sheet.find(CATCH) is None


def added_across(table: Table, shape: Shape, read: list[int], guessed: Container[str], summed: bool) -> pd.DataFrame:
    """The labels of the columns that rows are added across: countries always, and others if repeats are `summed`.

    `guessed` has the keys that the table lacks, and that an unknown column may therefore be.
    """
    sheet, country = table.sheet, table.sheet.find(COUNTRY)
    if not summed and country is None:
        return pd.DataFrame()
    found = dividers.splitting(table, [column.name for column in LABELS], dividers.dividers(table, read))
    found = {at: labels for at, labels in found.items() if summed or at == country}
    for at, labels in found.items():
        sheet.take(at, "key", dividers.ADDED_ACROSS)
        if dividers.is_understood(sheet, at):
            continue
        if STOCK.name in guessed:
            raise dividers.could_be(sheet, at, STOCK)
        if YEAR.name in guessed and not parse_year(sheet.name) and not sheet.holds_words(at):
            raise dividers.could_be(sheet, at, YEAR)
        figures = pd.DataFrame({own: table.figures(own, shape.catch) for own in read}, labels.index)
        dividers.check_added(sheet, at, figures.sum(axis=1).groupby(labels).mean())
    return pd.DataFrame({COUNTRY.name if at == country else sheet.headers[at]: found[at] for at in found})


def check_one_stock(table: Table, unknown: list[str]) -> None:
    """A table that names no stock may hold several: in `unknown` columns of figures, or under an unknown header."""
    sheet, frame, catch = table.sheet, table.frame, table.positions["catch"]
    if unknown:
        cause = say(
            "“{header}” may be the catch of one stock, or a total that includes {others}.",
            header=sheet.headers[catch],
            others=listed(unknown),
        )
        if len(unknown) > 1:
            mend = say("If it is one stock's, set `stock` for this file. If it is a total, head it “Total”.")
            raise InputError(sheet.problem(catch, cause, mend))
        sheet.warn(catch, cause)
    found = dividers.dividers(table) if "year" in frame else {}
    repeated = dividers.splitting(table, ["year"], found)  # these show as repeats
    for at, labels in found.items():
        is_known = dividers.is_understood(sheet, at) or VERSION.rank(sheet.headers[at]) is not None
        if at not in repeated and not is_known and labels.all() and sheet.holds_words(at):
            years = frame.assign(part=labels).groupby("year").agg(value=("catch", "sum"), part=("part", "first"))
            dividers.check_joined(sheet, at, STOCK, years, usual=2)


def report_unread(table: Table, shape: Shape) -> None:
    """In a note; or in a warning, if one of them may hold catch."""
    sheet = table.sheet
    unread = [at for at in table.others if sheet.role(at) in ("unused", "error")]
    for at in unread:
        if sheet.role(at) == "unused" and is_other_quantity(shape.headers.in_full(at)):
            sheet.take(at, "unused", NO_CATCH)
    if unread:
        message = say("These columns are not read: {headers}.", headers=listed(map(shape.headers.in_full, unread)))
        sheet.tell(message, warn=any(_may_hold_catch(shape, at) for at in unread))


def _may_hold_catch(shape: Shape, at: int) -> bool:
    header = shape.sheet.headers[at]
    if shape.across == "year" and year_in(shape.headers.in_full(at)):
        return True
    is_area = shape.across == "area" and not is_other_measure(header)
    is_part = is_known_part(header) and not (is_other_quantity(header) or dividers.is_divider(header))  # as discards
    is_name = at in shape.sheet.sides and re.fullmatch("[A-Z][a-z]+se", header)  # “Basse”, and no error of “Bas”
    return shape.sheet.has_figures(at) and bool(is_area or is_part or is_name)
