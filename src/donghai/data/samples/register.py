"""Read a fleet register: a row a vessel, or a row for a group of like vessels."""

from dataclasses import replace

import pandas as pd

from donghai.core.errors import InputError, Log, Problem
from donghai.core.files import Files
from donghai.core.settings.port_samples import RaisingSettings
from donghai.core.text import say
from donghai.data.samples import columns as known
from donghai.sheets import AREA, YEAR, Column, Table, read_sheet


def read_register(settings: RaisingSettings, files: Files, log: Log) -> pd.DataFrame:
    """`gear`, `vessels`, their mean `power` and `days` (NaN if from logbooks), and `year` if the file has it."""
    spec = settings.fleet
    powers = [replace(c, stated_unit=spec.power_unit) for c in (known.TOTAL_POWER, known.MEAN_POWER, known.POWER)]
    columns = [
        replace(YEAR, filled=True),
        replace(known.GEAR, required=True, filled=True),
        *(known.VESSEL, known.VESSELS, known.BAND, known.PORT, AREA, *powers),
        *([known.YEARLY_DAYS] if settings.days == "register" else []),
    ]
    sheet = read_sheet(spec, files, columns, log)
    if sheet.find(known.VESSEL) is None:  # a table of groups names each year and gear once
        columns[:2] = (replace(column, carried=True) for column in columns[:2])
    table = Table(sheet, columns)
    frame, power = table.frame, _power_column(table, powers)
    known.tell_of_assumed_unit(table, table.positions[power.name], power, "kW", matters=False)
    if settings.days == "register" and "days" not in frame:
        mend = say("Add a column `days`. If every trip of each sampled vessel was recorded, set `days: logbooks`.")
        raise InputError(Problem(table.file, "", say("The register does not give the days fished in a year."), mend))
    if "vessel" in frame and "vessels" not in frame:
        _refuse_repeated_vessels(table)
    fleet = frame.assign(vessels=frame.get("vessels", 1.0), days=frame.get("days", float("nan")))
    fleet = fleet[fleet.vessels > 0]
    cause = say("Vessels need a {column} above zero.", column="power")
    table.refuse(fleet.index[~(fleet[power.name] > 0)], power.name, cause, say("Fill in the cell, or delete the row."))
    if "days" in frame:
        cause = say("“{header}” has no value here.", header=table.sheet.headers[table.positions["days"]])
        table.refuse(fleet.index[fleet.days.isna()], "days", cause, say("Fill in the cell, or delete the row."))
    fleet["power"] = fleet[power.name] / (fleet.vessels if power.name == "total_power" else 1)
    return fleet.filter(["year", "gear", "vessels", "power", "days"])


def _power_column(table: Table, powers: list[Column]) -> Column:
    column = next((column for column in powers if column.name in table.frame), None)
    if column is None:
        raise table.sheet.missing(["power"])
    if column.name == "power" and "vessels" in table.frame and (table.frame.vessels > 1).any():
        cause = say("In a row of several vessels, power may be their total or their mean.")
        mend = say("Name the column `total_power` or `mean_power`, or say so under `columns`.")
        raise InputError(table.sheet.problem(table.positions["power"], cause, mend))
    if column.name != "power" and "vessels" not in table.frame and "vessel" not in table.frame:
        raise table.sheet.missing(["vessels"])
    return column


def _refuse_repeated_vessels(table: Table) -> None:
    """A vessel may use two gears in a year, and two ports may each have a vessel of one name."""
    keys = table.frame.filter(["year", "gear", "port", "area", "vessel"])
    again = keys.index[keys.duplicated() & (keys.vessel != "")]
    table.refuse(again, "vessel", say("This vessel is registered twice."), say("Keep one of the two rows."))
