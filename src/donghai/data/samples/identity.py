"""Which lines are one trip, and which are given twice."""

import pandas as pd

from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.data.dividers import could_be, dividers, is_understood, splitting
from donghai.data.samples.columns import LINE
from donghai.sheets import Column, Table
from donghai.sheets.overlaps import without_counted_twice

NUMBERS = ("trip", "haul")
IDENTITY = (*NUMBERS, "date", "year", "month", "day", "port", "vessel")


def join_lines(table: Table, lines: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The trips of a table with a line a species, and the trip of each line."""
    rows, cause = lines.index.to_series(), say("Nothing tells which lines belong to one trip.")
    if not {*NUMBERS, "vessel"} & set(lines):
        if table.frame.stock[table.frame.stock != ""].nunique() == 1:
            return without_repeated_trips(table, lines), rows
        raise InputError(Problem(table.file, "", cause, say("Add a column `trip`, `haul` or `vessel`.")))
    numbers = [name for name in NUMBERS if name in lines]
    keys = [name for name in (*IDENTITY, *(() if numbers else ("gear",))) if name in lines]
    # Samplers often write a trip's details on its first line alone.
    continued = lines.drop(columns=numbers).isna().all(axis="columns")
    for name in numbers:
        continued &= lines[name].isna() | (lines[name] == lines[name].ffill().shift())
    continued.iloc[:1] = False
    trip = rows.groupby([lines[key] for key in keys], observed=True, dropna=False).transform("first")
    trip = trip.mask(continued).ffill().astype(int)
    nameless = lines[[name for name in (*numbers, "vessel") if name in lines]].isna().all(axis="columns") & ~continued
    table.refuse(rows[nameless], [*numbers, "vessel"][0], cause, say("Fill in the cell, or delete the row."))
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
    _flag_split_trips(table, trips, ("date", "port", "vessel") if numbers else ("port",))
    return trips, trip


def _flag_split_trips(table: Table, trips: pd.DataFrame, keys: tuple[str, ...]) -> None:
    """A slip on one line makes two trips of one, each with false zeros."""
    if "date" in trips:
        trips = trips.assign(period=trips.date.dt.to_period("M"))
    for key in (key for key in keys if key in trips):
        if len(rows := trips.index[trips.drop(columns=key).duplicated()]):
            message = say(
                "This trip differs from an earlier one only in {column}, and is taken as another. Like it: {count}.",
                column=key,
                count=len(rows),
            )
            table.sheet.log.warn(message, file=table.file, location=table.address(rows[0], key))


def refuse_lost_species(table: Table, lines: pd.DataFrame) -> None:
    """Lines of one trip that differ in a column of words may be those of its species."""
    if {*NUMBERS, "vessel"} & set(lines):
        words = {at: labels for at, labels in dividers(table).items() if table.sheet.holds_words(at)}
        for at in splitting(table, [*IDENTITY, "gear"], words):
            if table.sheet.role(at) == "unused" and not is_understood(table.sheet, at):
                raise could_be(table.sheet, at, Column("species"))


def without_totals(table: Table, catches: pd.DataFrame, among_species: bool) -> pd.DataFrame:
    """A line may be the total of a species' grades in its trip, or of the trip's species."""
    if catches.duplicated(["trip", "label"]).any():
        for at, labels in dividers(table).items():
            catches = without_counted_twice(table.sheet, at, labels, catches, ["trip", "label"], "kg")
    if among_species and catches.label.nunique() > 2:
        at = table.positions["stock"]
        catches = without_counted_twice(table.sheet, at, catches.label, catches, ["trip"], "kg", added=False)
    return catches


def without_repeated_lines(table: Table, catches: pd.DataFrame, repeats: str) -> pd.DataFrame:
    """Lines that differ in any cell are added. Their running numbers count only where a species has several lines."""
    sheet, keys = table.sheet, ["trip", "label", "kg"]
    alike = catches[catches.duplicated(keys, keep=False) & (repeats != "sum")]
    by_fish = catches.drop_duplicates(keys).duplicated(keys[:2]).any() if len(alike) else False
    cells = {
        str(at): sheet.cells(at, alike.index.to_numpy()).to_numpy(zero_copy_only=False)
        for at in table.others
        if by_fish or at != sheet.find(LINE)
    }
    copies = catches.index.isin(alike.index[alike[keys].assign(**cells).duplicated()])
    _flag_repeats(table, catches.index[copies])
    catches = catches[~copies]
    rows = catches.index[catches.duplicated(["trip", "label"])]
    message = say("This species has several lines in one trip, which are added up. Like it: {count}.", count=len(rows))
    _flag(table, rows, message)
    return catches


def without_repeated_trips(table: Table, trips: pd.DataFrame) -> pd.DataFrame:
    """Only a trip's own number shows that two like rows are one trip: small boats land the same catch twice a day."""
    numbers = [name for name in NUMBERS if name in trips]
    keys = [name for name in IDENTITY if name in trips]
    if numbers:
        suspects = trips[trips.duplicated(keys, keep=False) & trips[numbers].notna().any(axis="columns")]
    else:
        suspects = trips[trips.duplicated(keys, keep=False)] if {"vessel", "date"} <= set(trips) else trips
    line_number = table.sheet.find(LINE)
    cells = {
        at: table.sheet.cells(at, suspects.index.to_numpy()).dictionary_encode().indices.to_numpy()
        for at in range(len(table.sheet.headers))
        if at != line_number
    }
    copies = suspects.index[pd.DataFrame(cells).duplicated().to_numpy()]
    if numbers:
        _flag_repeats(table, copies)
        trips, suspects = trips.drop(copies), suspects.drop(copies)
        copies = suspects.index[suspects.duplicated(keys)]
    _flag(table, copies, say("This trip may be given twice, but is kept. Like it: {count}.", count=len(copies)))
    return trips


def _flag_repeats(table: Table, rows: pd.Index) -> None:
    _flag(table, rows, say("This row repeats an earlier one, and is left out. Like it: {count}.", count=len(rows)))


def _flag(table: Table, rows: pd.Index, message: str) -> None:
    if len(rows):
        table.sheet.log.warn(message, file=table.file, location=table.address(rows.min(), 0))
