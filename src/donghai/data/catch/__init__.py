"""From tables of catch to a series a stock: read, correct, name, add up, check and fill."""

from collections.abc import Container, Sequence
from functools import cache

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import CatchFile, CatchSettings
from donghai.core.stock import Stock
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.data.catch.abundance import index_rows
from donghai.data.catch.areas import add_up, in_areas
from donghai.data.catch.cells import Cell, Series
from donghai.data.catch.corrections import correct
from donghai.data.catch.fill import catch_rows
from donghai.data.catch.flags import flag_oddities
from donghai.data.catch.layouts import read_cells
from donghai.data.catch.mean_weight import mean_weight_rows
from donghai.data.catch.parts import leave_overlaps, settled_labels
from donghai.data.catch.status import note_estimates
from donghai.data.catch.tally import Tally
from donghai.data.stock_names import Names
from donghai.sheets.words import listed

__all__ = ["read_catch"]


def read_catch(settings: CatchSettings, stocks: list[Stock] | None, names: Names, files: Files, log: Log) -> Tables:
    """Rows of `catch`, `catch_cells`, `corrections` and `indices`. Faults of the input go to `log.problems`.

    A stock's series starts at its `series.first_year`. A year that no rule fills has no row.
    """
    read = []
    for spec in settings.tables:
        with log.gathering():
            read.append(read_cells(spec, settings.areas, names, files, log))
    cells = [cell for found, _ in read for cell in found]
    tables: Tables = {"catch": [], "catch_cells": [], "corrections": [], "indices": []}
    if len(read) < len(settings.tables):  # to go on would blame corrections and areas for what the lost file holds
        log.problems += [cell.fault for cell in cells if cell.fault]
        return tables

    tally = Tally(cells, log)
    with log.gathering():
        tables["corrections"] = correct(cells, settings.corrections, names, files, log)
    tally.step(say("Corrections"), cells)
    cells, named = _chosen(cells, settings.tables, settings.areas, names, tally, among_names=stocks is None)
    _report_names(cells, names, log)
    totals, flagged = _added(named, tally)
    if not totals and not log.problems:
        mend = say("Check the table, and that its names are those of the stock sheet or of the `names` table.")
        cause = say("No catch was found for any stock.")
        if found := listed(cell.name for cell in cells if cell.name):
            cause = say("No catch was found for any stock. The names found are: {names}.", names=found)
        log.problem(files.label(settings.tables[0].file), "", cause, mend)
    flag_oddities(totals, [cell for cell in named if cell.used], flagged, log)

    wider = settings.fill.scale_to
    wholes = _wider_catch(wider, totals, names, files, log) if wider else {}
    first_years = {stock.id: stock.settings.get("series.first_year") for stock in stocks or ()}
    for stock in [stock for stock in first_years | totals if stock in totals]:
        file = files.label(wider.file) if wider else ""
        tables["catch"] += catch_rows(
            stock, totals[stock], first_years.get(stock), settings.fill, wholes.get(stock, {}), file, log
        )
    kept = {(row["stock"], row["year"]) for row in tables["catch"]}
    tally.step(say("Years before a stock's first year"), [cell for cell in named if (cell.stock, cell.year) in kept])
    tally.close()
    tables["catch_cells"] = [
        {"stock": cell.stock, "year": cell.year, "area": cell.area, "catch_t": cell.value, "file": cell.file}
        | {"sheet": cell.sheet, "cell": cell.cell, "label": cell.label, "correction": cell.correction}
        | {"used": cell.used and (cell.stock, cell.year) in kept}
        for cell in sorted(named, key=lambda cell: (cell.stock, cell.year))
    ]
    tables["indices"] = index_rows([value for _, values in read for value in values], log)
    if weights := mean_weight_rows(named):
        tables["mean_weights"] = weights
    return tables


def _chosen(
    cells: list[Cell], specs: Sequence[CatchFile], areas: tuple[str, ...], names: Names, tally: Tally, among_names: bool
) -> tuple[list[Cell], list[Cell]]:
    """The cells of the chosen areas, and those of them that are a stock's."""
    cells = tally.step(say("Areas that are not added"), in_areas(cells, areas, tally.log), label="area")
    named = tally.step(say("Names that are not stocks"), _named(cells, names), label="name")
    leave_overlaps(named, settled_labels(specs, areas, named), tally.log, among_names)
    return cells, tally.step(say("Totals, and parts of other rows"), named)


def _added(cells: list[Cell], tally: Tally) -> tuple[dict[str, Series], set[tuple[str, int]]]:
    added = add_up(cells, tally.log)
    note_estimates(tally.step(say("Years whose total is not known"), cells), tally.log)
    return added


def _named(cells: list[Cell], names: Names) -> list[Cell]:
    """Give each cell its stock, and return those that have one."""
    resolve = cache(names.resolve)
    for cell in cells:
        cell.stock = resolve(cell.name) or ""
    return [cell for cell in cells if cell.stock]


def _report_names(cells: list[Cell], names: Names, log: Log) -> None:
    """A yearbook lists many other species. A name is worth its own warning only if it could fill a stock's gap."""
    figures = [cell for cell in cells if cell.used and cell.value is not None]
    held = {(cell.stock, cell.year, cell.area_key) for cell in figures}
    by_name: dict[str, list[Cell]] = {}
    for cell in figures:
        by_name.setdefault(cell.name, []).append(cell)
    headless = {(cell.file, cell.sheet): cell for cell in reversed(by_name.pop("", [])) if not cell.correction}
    for cell in headless.values():
        log.warn(say("This figure has no name, and is left out."), file=cell.file, location=cell.address)
    others = []
    for name, (first, *rest) in by_name.items():
        close = None if first.stock else names.suggest(name)
        if first.stock or (close and all((close, cell.year, cell.area_key) not in held for cell in (first, *rest))):
            names.match(name, log, first.file, first.address)
        else:
            others.append(name)
    if others:
        tell = log.note if names.stocks.keys() <= {stock for stock, _, _ in held} else log.warn
        tell(say("These names are not in the stock sheet, and are left out: {names}.", names=listed(others, 40)))


def _wider_catch(spec: CatchFile, stocks: Container[str], names: Names, files: Files, log: Log) -> dict[str, Series]:
    with log.gathering():
        cells = read_cells(spec, (), names, files, log)[0]
        tally = Tally(cells, log)
        named = _chosen(cells, [spec], (), names, tally, among_names=False)[1]
        wanted = tally.step(say("Stocks with no reported catch"), [cell for cell in named if cell.stock in stocks])
        wholes = _added(wanted, tally)[0]
        tally.close()
        return wholes
    return {}
