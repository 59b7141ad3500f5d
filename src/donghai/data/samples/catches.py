"""The catch on each line of a table of trips or hauls, in whichever of three layouts it has."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from donghai.core.settings.port_samples import RecordFile
from donghai.core.text import say
from donghai.data.samples.columns import CATCH, COVARIATES, tell_of_assumed_unit
from donghai.data.stock_names import Names
from donghai.data.vocabulary import is_other_quantity
from donghai.sheets import Column, Table, split_unit
from donghai.sheets.overlaps import total_columns
from donghai.sheets.roles import BY_WORD
from donghai.sheets.values import read_values
from donghai.sheets.words import excerpt, fold, is_total

KG_PER_T = 1000
SUSPECT_BLANKS = 0.05  # of the cells, in a table that has no zeros
ROUNDING = 1.02  # by which parts may exceed their total
# With its unit too: such a column is then refused, where as text it would quietly become a factor.
_FIGURE = r"[-+−]?[0-9.,' ]*[0-9]\.?([eE][-+]?[0-9]+)? ?(k?m|米|°C?|℃|%|人)?"
_SUPPLIES = ("ice", "bait", "冰", "饵料")
_ALL_SPECIES = re.compile("total|allspecies|总|總|合计")


def read_catches(table: Table, spec: RecordFile, names: Names, *, raised: bool) -> pd.DataFrame:
    """`label`, `stock` and `kg` (NaN if not recorded), indexed by the file's rows."""
    column = replace(CATCH, stated_unit=spec.unit)
    if sum(map(bool, ("stock" in table.frame, spec.stock, spec.species))) > 1:
        cause = say("Only one of `stock`, `species` and a column of species names can say which stock a catch is of.")
        table.sheet.log.problem(table.file, "", cause, say("Leave out the setting."))
    if "stock" in table.frame:
        return _by_line(table, column, names, raised)
    labels = {} if spec.stock else _species_columns(table, spec, names)
    labels = labels or {_catch_position(table): spec.stock or Path(table.file).stem}
    stocks = {at: names.match(label, table.sheet.log, table.file) for at, label in labels.items()}
    if not (positions := [at for at, stock in stocks.items() if stock]):
        return pd.DataFrame({"label": [], "stock": [], "kg": []})
    tell_of_assumed_unit(table, positions[0], column, "kg", matters=raised)
    kg = pd.DataFrame({at: _kg(table.other(at, column)) for at in positions})
    totals = total_columns(table.sheet, {at: kg[at].to_numpy() for at in positions}, False) if not names.stocks else ()
    positions = [at for at in positions if at not in totals]
    kg = kg[positions]
    _check_blanks(table, kg)
    _check_totals(table, column, kg)
    lines = [pd.DataFrame({"label": labels[at], "stock": stocks[at], "kg": kg[at]}) for at in positions]
    return pd.concat(lines).astype({"label": "category", "stock": "category"})


def _catch_position(table: Table) -> int:
    if (position := table.sheet.find(CATCH)) is None:
        raise table.sheet.missing([CATCH.name])
    return position


def _kg(tonnes: pd.Series) -> pd.Series:
    return (tonnes * KG_PER_T).round(9)


def _by_line(table: Table, column: Column, names: Names, raised: bool) -> pd.DataFrame:
    log, position = table.sheet.log, _catch_position(table)
    tell_of_assumed_unit(table, position, column, "kg", matters=raised)
    labels, kg = table.frame.stock.astype("category"), _kg(table.other(position, column))
    cause = say("This catch has no species.")
    table.refuse(kg.index[(labels == "") & (kg > 0)], "stock", cause, say("Fill in the cell, or delete the row."))
    # Trips land hundreds of species that nobody assesses, so only a name that is close to a stock's is a warning.
    named = [label for label in labels.cat.categories if label]
    others = [label for label in named if not names.resolve(label) and not names.suggest(label)]
    stocks = {label: names.match(label, log, table.file) for label in named if label not in others}
    if others:
        message = say("These species are not stocks, and are left out: {names}.", names=excerpt(", ".join(others), 150))
        log.note(message, file=table.file)
    lines = pd.DataFrame({"label": labels, "stock": labels.map(stocks).astype("category"), "kg": kg})
    left_out = kg[lines.stock.isna()].sum()
    log.reconcile(table.file, "kg", left_out, {say("Names that are not stocks"): -left_out}, 0)
    return lines.dropna(subset="stock")


def _species_columns(table: Table, spec: RecordFile, names: Names) -> dict[int, str]:
    """The name of the species in each column that holds one."""
    sheet = table.sheet
    if spec.species:
        found = {stock: sheet.find(Column(header, unit="mass")) for stock, header in spec.species.items()}
        if absent := [spec.species[stock] for stock, at in found.items() if at is None]:
            raise sheet.missing(absent)
        return {at: stock for stock, at in found.items() if at is not None}
    taken = {sheet.find(column) for column in (CATCH, *COVARIATES)}
    headers = {
        at: split_unit(header, "mass")
        for at, header in table.others.items()
        if at not in taken
        and at not in sheet.sides
        and not _is_all_species(header)
        and (sheet.settled(header) or names.knows(split_unit(header, "mass")[0]) or not _is_no_catch(header))
    }
    labels = {at: label for at, (label, unit) in headers.items() if unit or (names.stocks and names.resolve(label))}
    if not labels and not names.stocks and sheet.find(CATCH) is None:
        labels = {at: label for at, (label, _) in headers.items() if holds_numbers(table, at)}
    for at, (label, _) in headers.items():
        if at not in labels and names.stocks and names.suggest(label):
            names.match(label, sheet.log, table.file, sheet.header_address(at))
    if labels:
        listed = excerpt(", ".join(sheet.headers[at] for at in labels), 150)
        sheet.log.note(say("These columns are taken as species: {names}.", names=listed), file=table.file)
    return labels


def holds_numbers(table: Table, position: int) -> bool:
    """Whether most of a column's filled cells are figures."""
    rows = table.frame.index.to_numpy()
    cells = pd.Series(read_values(table.sheet, position, Column("text"), rows, np.zeros(len(rows), bool)))
    return bool(cells[cells != ""].str.fullmatch(_FIGURE).mean() > 0.5)


def _is_no_catch(header: str) -> bool:
    return is_other_quantity(header) or fold(split_unit(header, "mass")[0]) in _SUPPLIES


def _is_all_species(header: str) -> bool:
    label = split_unit(header, "mass")[0]
    return is_total(label) or bool(_ALL_SPECIES.match(fold(label)))


def _check_blanks(table: Table, kg: pd.DataFrame) -> None:
    """Where blanks stand for zeros, leaving those trips out would inflate every catch rate."""
    blank = kg.isna()
    if blank.to_numpy().mean() > SUSPECT_BLANKS and not (kg == 0).to_numpy().any():
        row, position = blank.stack().idxmax()
        table.refuse(
            [row],
            position,
            say("The catches have many blanks and no zeros, so a blank may mean that none was caught."),
            say("If so, set `blank: zero`. If not, write 0 where none was caught."),
        )


def _check_totals(table: Table, column: Column, kg: pd.DataFrame) -> None:
    """A trip's total may hold species that have no column, so only a total below its parts is wrong."""
    sheet = table.sheet
    for at, header in enumerate(sheet.headers):
        label, unit = split_unit(header, "mass")
        if at not in kg and (is_total(label) or (unit and _is_all_species(header) and not _is_covariate(header))):
            total = _kg(table.other(at, replace(column, summed=False)))
            sheet.take(at, "total", BY_WORD)
            if (wrong := np.flatnonzero(kg.sum(axis="columns") > ROUNDING * total + 1)).size:
                message = say("The species add up to more than this total. Rows like it: {count}.", count=wrong.size)
                sheet.log.warn(message, file=table.file, location=table.address(kg.index[wrong[0]], at))


def _is_covariate(header: str) -> bool:
    return any(column.rank(header) is not None for column in COVARIATES)
