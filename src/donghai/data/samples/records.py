"""Read trips or hauls: a row for each, and what each caught."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Log, Problem
from donghai.core.settings.samples import RecordFile
from donghai.core.text import say
from donghai.data.files import Files
from donghai.data.names import Names
from donghai.data.samples.catches import holds_numbers, read_catches
from donghai.data.samples.columns import CATCH, COVARIATES, OF_A_TRIP, POWER, SPECIES, tell_of_assumed_unit
from donghai.data.samples.labels import one_spelling
from donghai.data.tables import Column, Table, read_sheet

IDENTITY = ("trip", "haul", "date", "year", "month", "day", "port", "vessel")


@dataclass(frozen=True)
class Records:
    """A trip is known by the number of its first row in the file."""

    table: Table
    trips: pd.DataFrame  # text is categorical, and missing where blank
    kg: dict[str, pd.Series]  # by stock: the trips that have a line for it; NaN where it was not recorded

    def catch(self, stock: str) -> pd.Series:
        """Every trip's catch in kg. A trip with no line for the stock caught none."""
        return self.kg[stock].reindex(self.trips.index, fill_value=0.0)

    def place(self, row: int, column: str = "") -> dict[str, str]:
        """A trip's file and cell, for the log."""
        positions = self.table.positions
        return {"file": self.table.file, "location": self.table.address(row, positions.get(column, 0))}


def read_records(
    spec: RecordFile, names: Names, files: Files, log: Log, wanted: Sequence[str] = (), *, raised: bool = False
) -> Records:
    """`wanted` names further columns to read, by our names or the file's headers. Those that it lacks are skipped."""
    columns = [replace(POWER, stated_unit=spec.power_unit) if column is POWER else column for column in OF_A_TRIP]
    sheet = read_sheet(spec, files, [*columns, SPECIES, CATCH], log)
    table = sheet.table([*columns, SPECIES])
    if "year" not in table.frame and "date" not in table.frame:
        raise sheet.missing(["date"])
    if "power" in table.frame:
        power = replace(POWER, stated_unit=spec.power_unit)
        tell_of_assumed_unit(table, table.positions["power"], power, "kW", matters=False)
    lines = table.frame.drop(columns="stock", errors="ignore")
    lines = lines.assign(**_covariates(table, ["month", "day", *spec.columns, *wanted]))
    lines = lines.assign(**{name: one_spelling(lines[name]) for name in lines.select_dtypes("str")})
    catches = read_catches(table, spec, names, raised=raised)
    if "stock" in table.frame:
        trips, trip_of_line = _join_lines(table, lines)
        catches = _without_repeated_lines(table, catches.assign(trip=trip_of_line))
    else:
        trips = _without_repeated_trips(table, lines)
        catches = catches.assign(trip=catches.index)
    if "date" in trips:
        parts = {"year": trips.date.dt.year, "month": trips.date.dt.month}
        trips = trips.assign(**{name: part for name, part in parts.items() if name not in trips})
    # Sorted, so that sums do not depend on the order of the rows.
    kg = catches.sort_values("kg").groupby(["stock", "trip"], observed=True).kg.sum(skipna=False)
    return Records(table, trips, {stock: kg[stock] for stock in sorted(kg.index.unique("stock"))})


def _covariates(table: Table, wanted: Sequence[str]) -> dict[str, pd.Series]:
    known, found = {column.name: column for column in COVARIATES}, {}
    own_names = {position: name for name, position in table.positions.items()}
    for name in dict.fromkeys(wanted):
        if name in table.frame or name == CATCH.name:
            continue
        if (at := table.sheet.find(known.get(name, Column(name)))) is None:
            if name in table.sheet.spec.columns:
                raise table.sheet.missing([table.sheet.spec.columns[name]])
        elif at in own_names:
            found[name] = table.frame[own_names[at]]
        else:
            found[name] = table.other(at, Column(name, "number" if holds_numbers(table, at) else "text"))
    return found


def _join_lines(table: Table, lines: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The trips of a table with a line a species, and the trip of each line."""
    if not {"trip", "haul", "vessel"} & set(lines):
        cause = say("Nothing tells which lines belong to one trip.")
        raise InputError(Problem(table.file, "", cause, say("Add a column `trip`, `haul` or `vessel`.")))
    numbers = [name for name in ("trip", "haul") if name in lines]
    keys = [name for name in (*IDENTITY, *(() if numbers else ("gear",))) if name in lines]
    rows = lines.index.to_series()
    # Samplers often write a trip's details on its first line alone.
    continued = lines.drop(columns=numbers).isna().all(axis="columns")
    for name in numbers:
        continued &= lines[name].isna() | (lines[name] == lines[name].ffill().shift())
    continued.iloc[:1] = False
    trip = rows.groupby([lines[key] for key in keys], observed=True, dropna=False).transform("first")
    trip = trip.mask(continued).ffill().astype(int)
    nameless = lines[[name for name in (*numbers, "vessel") if name in lines]].isna().all(axis="columns") & ~continued
    table.refuse(
        rows[nameless],
        numbers[0] if numbers else "vessel",
        say("Nothing tells which lines belong to one trip."),
        say("Fill in the cell, or delete the row."),
    )
    trips = lines.groupby(trip).first()
    for name in lines.columns.difference(keys):
        differs = lines[name].notna() & (lines[name] != trips[name].reindex(trip).set_axis(lines.index))
        table.refuse(
            rows[differs & ~nameless],
            table.positions.get(name, 0),
            lambda row, name=name: say(  # type: ignore[misc]
                "This line and row {row} are of one trip, but differ in {column}.", row=trip[row], column=name
            ),
            say("Correct one of them, or give each trip its own number in a column `trip`."),
        )
    return trips, trip


def _without_repeated_lines(table: Table, catches: pd.DataFrame) -> pd.DataFrame:
    copies = catches.duplicated(["trip", "label", "kg"])
    _flag(table, catches.index[copies], _counted_once)
    catches = catches[~copies]
    _flag(
        table,
        catches.index[catches.duplicated(["trip", "label"])],
        lambda count: say(
            "This species has several lines in one trip, which are added up. Like it: {count}.", count=count
        ),
    )
    return catches


def _without_repeated_trips(table: Table, trips: pd.DataFrame) -> pd.DataFrame:
    """Only a trip's own number shows that two like rows are one trip: small boats land the same catch twice a day."""
    numbers = [name for name in ("trip", "haul") if name in trips]
    keys = [name for name in IDENTITY if name in trips]
    if numbers:
        suspects = trips[trips.duplicated(keys, keep=False) & trips[numbers].notna().any(axis="columns")]
    else:
        suspects = trips[trips.duplicated(keys, keep=False)] if {"vessel", "date"} <= set(trips) else trips
    line_number = table.sheet.find(COVARIATES[-1])
    cells = {
        at: table.sheet.cells(at, suspects.index.to_numpy()).dictionary_encode().indices.to_numpy()
        for at in range(len(table.sheet.headers))
        if at != line_number
    }
    copies = suspects.index[pd.DataFrame(cells).duplicated().to_numpy()]
    if numbers:
        _flag(table, copies, _counted_once)
        trips, suspects = trips.drop(copies), suspects.drop(copies)
        copies = suspects.index[suspects.duplicated(keys)]
    _flag(table, copies, lambda count: say("This trip may be given twice, but is kept. Like it: {count}.", count=count))
    return trips


def _counted_once(count: int) -> str:
    return say("This row repeats an earlier one, and is left out. Like it: {count}.", count=count)


def _flag(table: Table, rows: pd.Index, message: Callable[[int], str]) -> None:
    if len(rows):
        table.sheet.log.warn(message(len(rows)), file=table.file, location=table.address(np.min(rows), 0))
