"""From tables of catch to a series a stock: read, correct, name, add up, check and fill."""

from functools import cache

from donghai.core.errors import Log
from donghai.core.settings.catch import CatchSettings, FillSettings
from donghai.core.stock import Stock
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.catch.areas import add_up, in_areas
from donghai.data.catch.cells import Cell, listed
from donghai.data.catch.corrections import correct
from donghai.data.catch.fill import Value, filled
from donghai.data.catch.flags import flag_oddities
from donghai.data.catch.layouts import read_cells
from donghai.data.files import Files
from donghai.data.names import Names

__all__ = ["read_catch"]


def read_catch(settings: CatchSettings, stocks: list[Stock] | None, names: Names, files: Files, log: Log) -> Tables:
    """Rows of `catch`, `catch_cells`, `corrections` and `indices`. Faults of the input go to `log.problems`.

    A stock's series starts at its `series.first_year`. A year that no rule fills has no row.
    """
    cells: list[Cell] = []
    beside: list[tuple[Cell, Row]] = []
    corrections: list[Row] = []
    unread = len(settings.tables)
    for spec in settings.tables:
        with log.gathering():
            found, indices = read_cells(spec, settings.areas, names, files, log)
            cells, beside, unread = cells + found, beside + indices, unread - 1
    if unread:  # what follows would blame corrections and areas for the missing file
        log.problems += [cell.fault for cell in cells if cell.fault]
        return {"catch": [], "catch_cells": [], "corrections": [], "indices": []}

    with log.gathering():
        corrections = correct(cells, settings.corrections, names, files, log)
    cells = _named(in_areas(cells, settings.areas, log), names, log)
    totals, flagged = add_up(cells, log)
    if not totals and not log.problems:
        mend = say("Check the table, and that its names are those of the stock sheet or of the `names` table.")
        log.problem(files.label(settings.tables[0].file), "", say("No catch was found for any stock."), mend)
    flag_oddities(totals, [cell for cell in cells if cell.used and not cell.fault], flagged, log)

    first_years = {stock.id: stock.settings.get("series.first_year") for stock in stocks or ()}
    series = _series(
        {stock: totals[stock] for stock in first_years | totals if stock in totals},
        first_years,
        settings.fill,
        names,
        files,
        log,
    )
    return {
        "catch": [
            {"stock": stock, "year": year, "catch_t": value.tonnes, "basis": value.basis, "note": value.note}
            for stock, values in series.items()
            for year, value in values.items()
        ],
        "catch_cells": [
            {"stock": cell.stock, "year": cell.year, "area": cell.area, "catch_t": cell.value, "file": cell.file}
            | {"sheet": cell.sheet, "cell": cell.cell, "label": cell.label, "correction": cell.correction}
            | {"used": cell.used and cell.year in series.get(cell.stock, ())}
            for cell in sorted(cells, key=lambda cell: (cell.stock, cell.year))
        ],
        "corrections": corrections,
        "indices": _indices(beside, log),
    }


def _named(cells: list[Cell], names: Names, log: Log) -> list[Cell]:
    """The cells that belong to a stock. A yearbook lists many other species, so those share one message."""
    resolve, firsts = cache(names.resolve), {}
    for cell in cells:
        cell.stock = resolve(cell.name) or ""
        if cell.used and cell.value is not None and (cell.name or not cell.correction):
            firsts.setdefault(cell.name or (cell.file, cell.sheet), cell)
    others = []
    for cell in firsts.values():
        if not cell.name:
            log.warn(say("This figure has no header, and is left out."), file=cell.file, location=cell.address)
        elif cell.stock or names.suggest(cell.name):
            names.match(cell.name, log, cell.file, cell.address)
        else:
            others.append(cell.name)
    if others:
        all_have_catch = names.stocks.keys() <= {cell.stock for cell in firsts.values()}
        message = say("These names are not in the stock sheet, and are left out: {names}.", names=listed(others, 40))
        (log.note if all_have_catch else log.warn)(message)
    return [cell for cell in cells if cell.stock]


def _series(
    totals: dict[str, dict[int, float]],
    first_years: dict[str, int | None],
    rules: FillSettings,
    names: Names,
    files: Files,
    log: Log,
) -> dict[str, dict[int, Value]]:
    wholes, file = {}, ""
    if rules.scale_to:
        file = files.label(rules.scale_to.file)
        with log.gathering():
            cells, resolve = read_cells(rules.scale_to, (), names, files, log)[0], cache(names.resolve)
            for cell in cells:
                cell.stock = resolve(cell.name) or ""
            wholes = add_up([cell for cell in in_areas(cells, (), log) if cell.stock in totals], log)[0]
    series = {}
    for stock, reported in totals.items():
        whole = wholes.get(stock, {})
        series[stock] = filled(reported, whole, first_years.get(stock), rules, file)
        if rules.scale_to and not any(whole.get(year) for year in reported):
            log.note(
                say("This file has none of the stock's reported years, so no year is scaled."), stock=stock, file=file
            )
        _describe(stock, reported, series[stock], log)
    return series


def _describe(stock: str, reported: dict[int, float], series: dict[int, Value], log: Log) -> None:
    if early := reported.keys() - series.keys():
        log.note(
            say("Catch in {years} lies before the stock's first year, and is left out.", years=spans(early)),
            stock=stock,
        )
    if scaled := [year for year, value in series.items() if value.basis == "scaled"]:
        message = say("Catch in {years} is not reported, but scaled from a wider region's.", years=spans(scaled))
        log.note(message, stock=stock)
    if joined := [year for year, value in series.items() if value.basis == "interpolated"]:
        log.note(say("Catch in {years} is not reported, but interpolated.", years=spans(joined)), stock=stock)
    if series and (gaps := set(range(min(series), max(series))) - series.keys()):
        message = say(
            "There is no catch for {years}. Supply it, or declare a rule under `catch.fill`.", years=spans(gaps)
        )
        log.warn(message, stock=stock)


def _indices(beside: list[tuple[Cell, Row]], log: Log) -> list[Row]:
    rows: dict[tuple[str, int], Row] = {}
    for cell, given in beside:
        if not cell.stock:
            continue
        if given["index"] == 0:
            message = say("An index of zero cannot be fitted, so that of {year} is left out.", year=cell.year)
            log.warn(message, stock=cell.stock, file=cell.file, location=given["address"])
            continue
        row = {"stock": cell.stock, "series": "index", "year": cell.year, "index": given["index"], "cv": given["cv"]}
        row |= {"role": "base", "absolute": False, "note": ""}
        if rows.setdefault((cell.stock, cell.year), row) != row:
            cause = say("{stock} has two values of its index for {year}.", stock=cell.stock, year=cell.year)
            log.problem(cell.file, given["address"], cause, say("Keep one, or put the series in a table of `indices`."))
    return [rows[key] for key in sorted(rows)]
