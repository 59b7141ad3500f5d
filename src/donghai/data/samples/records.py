"""Read trips or hauls: a row for each, and what each caught."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.port_samples import RecordFile
from donghai.core.text import say
from donghai.data.dividers import species_column
from donghai.data.samples.catches import holds_numbers, read_catches
from donghai.data.samples.columns import CATCH, COVARIATES, OF_A_TRIP, POWER, SPECIES, tell_of_assumed_unit
from donghai.data.samples.identity import (
    join_lines,
    refuse_lost_species,
    without_repeated_lines,
    without_repeated_trips,
    without_totals,
)
from donghai.data.samples.spelling import one_spelling
from donghai.data.stock_names import Names
from donghai.sheets import Column, Table, read_sheet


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
    power = replace(POWER, stated_unit=spec.power_unit)
    columns = [power if column is POWER else column for column in OF_A_TRIP]
    known = [*columns, SPECIES, CATCH]
    covariates = [name for name in spec.columns if SPECIES.rank(name) is None and all(name != c.name for c in known)]
    sheet = read_sheet(spec, files, [*known, *map(Column, covariates)], log)
    lacks_stock = sheet.find(SPECIES) is None and sheet.find(CATCH) is not None and not (spec.stock or spec.species)
    guessed = species_column(sheet, names) if lacks_stock else None
    table = Table(sheet, [*columns, SPECIES], {} if guessed is None else {SPECIES.name: guessed})
    if "year" not in table.frame and "date" not in table.frame:
        raise sheet.missing(["date"])
    if "power" in table.frame:
        tell_of_assumed_unit(table, table.positions["power"], power, "kW", matters=False)
    lines = table.frame.drop(columns="stock", errors="ignore")
    lines = lines.assign(**_covariates(table, ["month", "day", *sheet.spec.columns, *wanted]))
    lines = lines.assign(**{name: one_spelling(lines[name]) for name in lines.select_dtypes("str")})
    catches = read_catches(table, spec, names, raised=raised)
    named = parts = catches.kg.sum()
    if "stock" in table.frame:
        trips, trip_of_line = join_lines(table, lines)
        catches = without_totals(table, catches.assign(trip=trip_of_line), among_species=not names.stocks)
        parts = catches.kg.sum()
        catches = without_repeated_lines(table, catches, spec.repeats)
    else:
        if lacks_stock:
            refuse_lost_species(table, lines)
        trips = without_repeated_trips(table, lines)
        catches = catches.assign(trip=catches.index)
    kept = catches.kg[catches.trip.isin(trips.index)].sum()
    changes = {say("Totals, and parts of other rows"): parts - named, say("Repeated rows"): kept - parts}
    log.reconcile(table.file, "kg", named, changes, kept)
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
            found[name] = covariate(table, at)
    return found


def covariate(table: Table, position: int) -> pd.Series:
    return table.other(position, Column("covariate", "number" if holds_numbers(table, position) else "text"))
