"""Read and check one sampling programme, then raise and standardise it stock by stock."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.port_samples import OTHER_GEARS, RaisingSettings
from donghai.core.tables import Tables, combine, labelled
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.samples import screening
from donghai.data.samples.records import Records, read_records
from donghai.data.samples.register import read_register
from donghai.data.samples.spelling import label_key, month_numbers, one_spelling
from donghai.data.stock_names import Names
from donghai.sampling import cautions, raising, strata
from donghai.sampling.cpue import standardise
from donghai.sampling.cpue.file import read_grid
from donghai.sampling.sample_settings import DEFAULT_FACTORS, SampleSettings

MANY_TRIPS = 100


@dataclass(frozen=True)
class Programme:
    records: Records
    indexed: list[str]  # the stocks to standardise
    fleet: pd.DataFrame | None = None
    grid: pd.DataFrame | None = None

    def frame(self, stock: str, columns: list[str]) -> pd.DataFrame:
        """Trips with their `catch` in the years that recorded it, in an order that their values alone decide."""
        frame = self.records.trips.filter(dict.fromkeys(columns)).assign(catch=self.records.catch(stock))
        frame = frame[frame.year.isin(frame.year[frame.catch.notna()].unique())]
        return frame.sort_values(list(frame), ignore_index=True)

    def raised(self, stock: str, settings: RaisingSettings, log: Log) -> Tables:
        assert self.fleet is not None
        trips = self.frame(stock, [*raising.STRATUM, "vessel", "calendar_month", "power", "days"])
        known = trips.vessel.cat.codes.to_numpy(int) if "vessel" in trips else np.full(len(trips), -1)
        trips["vessel"] = np.where(known < 0, -1 - trips.index, known)
        fleet = self.fleet[self.fleet.year.isin(trips.year.unique())]
        if fleet.empty:
            return {}
        if len(trips) >= MANY_TRIPS and (trips.catch > 0).all():
            message = say("Every trip caught it. If trips without it were left out, its raised catch is too high.")
            log.warn(message, stock=stock, file=self.records.table.file)
        rows = raising.raise_strata(trips, fleet, settings)
        for issue in (*cautions.of_the_fleet(rows), *cautions.of_the_season(rows, settings)):
            log.issues.append(replace(issue, stock=stock, file=self.records.table.file))
        tables = {"raised": raising.stratum_table(rows), "raised_totals": raising.total_table(rows)}
        return labelled({name: table.to_dict("records") for name, table in tables.items()}, stock=stock)


def read_programme(name: str, settings: SampleSettings, names: Names, files: Files, log: Log) -> Programme:
    """Raises `InputError` with every problem of the records, the register and the settings."""
    own = Log(log.issues, receipt=log.receipt)
    register = None
    if settings.raising:
        with own.gathering():
            register = read_register(settings.raising, files, own)
    with own.gathering():
        grid = read_grid(settings.cpue, files, own)
    with own.gathering():
        wanted = [*(settings.effort or ()), *settings.cpue.columns]
        records = read_records(settings.records, names, files, own, wanted, raised=bool(settings.raising))
        effort = screening.usual_effort(records.trips) if settings.effort is None else settings.effort
        _check_columns(records, effort, settings, own)
        _check_gears(name, records, register, settings, own)
        indexed = _stocks_to_index(name, records, settings, names, own)
    own.raise_problems()

    file = records.table.file
    if indexed and "effort" in settings.cpue.columns:
        log.note(say("A record's effort is {effort}.", effort=" × ".join(effort) or "1"), file=file)
    records = screening.usable(records, effort, ("power", "days") if settings.raising else (), log)
    trips = records.trips
    if "gear" in trips:
        headers = [column for column in trips if trips[column].equals(trips.gear)]  # a formula may use the file's own
        trips = trips.assign(**dict.fromkeys(headers, one_spelling(trips.gear, settings.gears)))
    fleet = None
    if settings.raising and register is not None:
        register = register.assign(gear=one_spelling(register.gear, settings.gears))
        trips = strata.with_bands(trips, settings.raising).assign(calendar_month=month_numbers(trips))
        fleet = strata.fleet_strata(register, trips, settings.raising, log, files.label(settings.raising.fleet.file))
        _tell_of_blanks(trips, log, file)
    return Programme(replace(records, trips=trips), indexed, fleet, grid)


def _check_columns(records: Records, effort: tuple[str, ...], settings: SampleSettings, log: Log) -> None:
    table, trips = records.table, records.trips
    needed, made = [*effort], {"catch", "effort"}
    if settings.standardise != ():
        needed += settings.cpue.columns
    if settings.raising:
        needed += ["gear", "power", "days", *(["vessel"] if settings.raising.days == "logbooks" else [])]
        made.add("band")
    if absent := [name for name in dict.fromkeys(needed) if name not in trips and (name in effort or name not in made)]:
        raise table.sheet.missing(absent)
    for name in effort:
        if not pd.api.types.is_numeric_dtype(trips[name]):
            cause = say("Effort needs numbers in the column {column}, which holds text.", column=name)
            log.problem(table.file, name, cause, say("Name another column under `effort`."))
    if settings.raising and settings.raising.days == "logbooks":
        cause = say("With `days: logbooks`, every trip needs its vessel.")
        table.refuse(trips.index[trips.vessel.isna()], "vessel", cause, say("Fill in the cell, or delete the row."))


def _check_gears(
    name: str, records: Records, register: pd.DataFrame | None, settings: SampleSettings, log: Log
) -> None:
    """A gear in the settings that no file has is a slip, and would leave the real one in the wrong strata."""
    if settings.raising and register is None:
        return
    found = {*records.trips.get("gear", pd.Series()).dropna().unique(), *settings.gears.values()}
    if register is not None:
        found |= set(register.gear.dropna())
    by_gear = {f"raising.{key}": value for key, value in settings.raising or () if isinstance(value, dict)}
    for key, gears in {"gears": settings.gears, **by_gear}.items():
        for gear in gears:
            if gear != OTHER_GEARS and label_key(gear) not in map(label_key, found):
                mend = say("Choose from: {names}.", names=", ".join(sorted(found)))
                log.problem("", f"samples.{name}.{key}", say("No file has the gear “{gear}”.", gear=gear), mend)


def _stocks_to_index(name: str, records: Records, settings: SampleSettings, names: Names, log: Log) -> list[str]:
    file = records.table.file
    if not records.kg:
        mend = say("Name the stock under `stock` or `species`, or add its name to the `names` table.")
        log.problem(file, "", say("The records hold no catch of any stock."), mend)
        return []
    asked = records.kg if settings.standardise is None else settings.standardise
    stocks = sorted({names.resolve(label) or label for label in asked})
    for stock in stocks:
        if stock not in records.kg:
            mend = say("Choose from: {names}.", names=", ".join(records.kg))
            log.problem(file, f"samples.{name}.standardise", say("The records do not have “{name}”.", name=stock), mend)
    if len(stocks) > 1 and "catch" not in settings.cpue.columns:
        cause = say("The response does not use `catch`, so every stock would get the same index.")
        log.problem(file, f"samples.{name}.cpue.response", cause, say("Write it as in `catch / effort`."))
    return stocks


def _tell_of_blanks(trips: pd.DataFrame, log: Log, file: str) -> None:
    if count := trips.gear.isna().sum():
        log.warn(say("Trips with no gear are not raised: {count}.", count=count), file=file)
    if len(years := trips.year[trips.calendar_month.isna()]):
        message = say(
            "Trips with no date or month are taken to be spread over the year as fishing is: {count}, in {years}.",
            count=len(years),
            years=spans(years.unique()),
        )
        log.note(message, file=file)
    if count := trips.vessel.isna().sum() if "vessel" in trips else len(trips):
        message = say(
            "Trips with no vessel are resampled singly, so intervals may be too narrow: {count}.", count=count
        )
        log.warn(message, file=file)


def process_samples(
    name: str, settings: SampleSettings, names: Names, files: Files, log: Log, fit: bool = True
) -> Tables:
    """`raised` and `raised_totals` if there is a register; `cpue*` and `indices` of the series `name`.

    With `fit` false, the files are only read and checked. Bad input raises `InputError`.
    """
    programme = read_programme(name, settings, names, files, log)
    records, parts = programme.records, []
    columns = [*settings.cpue.columns, *(() if settings.cpue.terms else DEFAULT_FACTORS)]
    for stock in records.kg:
        if settings.raising or stock in programme.indexed:
            screening.flag_catches(records, stock, log)
        if settings.raising and fit:
            parts.append(programme.raised(stock, settings.raising, log))
        if stock in programme.indexed and fit:
            frame = programme.frame(stock, columns).dropna(subset="catch")
            labels = {"stock": stock, "series": name, "file": records.table.file}
            parts.append(standardise(frame, settings.cpue, log, grid=programme.grid, **labels))
    return combine(*parts)
