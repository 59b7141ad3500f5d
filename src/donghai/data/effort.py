"""A crude index of abundance: a stock's catch for each kW of the whole fleet."""

from bisect import bisect
from dataclasses import replace
from itertools import groupby

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.catch_tables import EffortIndex
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.data.catch.areas import add_up, in_areas
from donghai.data.catch.cells import Cell, Labels, Series, cells_of, sheets_of
from donghai.data.catch.corrections import correct
from donghai.data.catch.parts import leave_overlaps, settled_labels
from donghai.data.catch.shape import year_of
from donghai.data.stock_names import Names
from donghai.sheets import AREA, YEAR, Column, Table

POWER = Column(
    "power",
    "number",
    aliases=(
        *("engine_power", "total_power", "kilowatts", "kw", "horsepower", "hp"),
        *("功率", "总功率", "主机功率", "千瓦", "马力"),
    ),
    required=True,
    unit="power",
    minimum=0,
    summed=True,
)


def effort_index(name: str, settings: EffortIndex, catch_rows: list[Row], files: Files, log: Log) -> Tables:
    """Rows of `indices` in tonnes per kW, and of `corrections`. Filled catch is no observation, and is not used.

    With `breaks`, each period is a series `name:first-last`. Together they are one scenario.
    """
    power, corrections = fleet_power(settings, files, log)
    periods = [list(years) for _, years in groupby(sorted(power), lambda year: bisect(sorted(settings.breaks), year))]
    series = {
        year: f"{name}:{years[0]}-{years[-1]}" if len(periods) > 1 else name for years in periods for year in years
    }
    note = say("Crude: catch over the engine power of the whole fleet, whatever its gear, target and days at sea.")
    rows = [
        {"stock": row["stock"], "series": series[row["year"]], "year": row["year"]}
        | {"index": row["catch_t"] / power[row["year"]], "cv": None}
        | {"role": "scenario", "absolute": False, "note": note}
        for row in catch_rows
        if row["basis"] == "reported" and row["catch_t"] > 0 and power.get(row["year"])
    ]
    file = files.label(settings.power.file)
    if power and len(periods) <= len(settings.breaks):
        log.problem(
            file, "", say("A year in `breaks` does not divide the fleet's years."), say("Correct it, or remove it.")
        )
    if not rows:
        log.warn(
            say("No year has both fleet power and reported catch, so there is no index {name}.", name=name), file=file
        )
    return {"indices": rows, "corrections": corrections}


def fleet_power(settings: EffortIndex, files: Files, log: Log) -> tuple[Series, list[Row]]:
    """kW by year, and the corrections that were applied."""
    cells: list[Cell] = []
    columns = [replace(YEAR, filled=True, carried=True), replace(AREA, filled=True), POWER]
    for sheet in sheets_of(settings.power, files, columns, log):
        year = year_of(sheet)
        if year is None and sheet.find(YEAR) is None:
            raise sheet.missing(["year"])
        table = Table(sheet, columns)
        labels: Labels = {"stock": "power", "year": year or 0}
        cells += cells_of(table, [(table.positions["power"], table.frame["power"].to_numpy(), labels)], settings.power)
    corrections = correct(cells, settings.corrections, Names(None), files, log)
    cells = in_areas(cells, settings.areas, log)
    leave_overlaps(cells, settled_labels([settings.power], settings.areas, cells), log)
    totals, _ = add_up(cells, log)
    return totals.get("", {}), corrections  # the fleet is no stock's
