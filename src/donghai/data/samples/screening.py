"""Set aside the trips whose effort cannot be right, and point out catches that look wrong."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.samples.columns import MOST_DAYS
from donghai.data.samples.records import Records

USUAL_EFFORT = (("effort",), ("swept",), ("power", "days"), ("days",), ("hours",))
MOST = {"days": MOST_DAYS, "hours": 24 * MOST_DAYS, "power": 20_000}  # kW: above any factory trawler
NOTABLE_SHARE = 0.01  # of trips set aside, above which a note becomes a warning
OUTLIER_SDS, OUTLIER_TIMES = 4, 20  # an outlier is beyond both, from the median of its gear and year
SD_PER_MAD = 1.4826


def usual_effort(trips: pd.DataFrame) -> tuple[str, ...]:
    return next((names for names in USUAL_EFFORT if all(name in trips for name in names)), ())


def usable(records: Records, effort: Sequence[str], also: Sequence[str], log: Log) -> Records:
    """The trips that have a year and a possible value in each of these columns, with their `effort`."""
    trips = records.trips
    kept = pd.Series(True, trips.index)
    for column, wrong, reason in _faults(trips, dict.fromkeys([*effort, *also])):
        if count := int((wrong := wrong & kept).sum()):
            tell = log.warn if count > NOTABLE_SHARE * len(trips) else log.note
            message = say(
                "Records set aside: {count} of {total}. {reason}", count=count, total=len(trips), reason=reason
            )
            tell(message, **records.place(wrong.idxmax(), column))
            kept &= ~wrong
    trips = trips[kept]
    return replace(records, trips=trips.astype({"year": int}).assign(effort=trips[list(effort)].prod(axis="columns")))


def _faults(trips: pd.DataFrame, columns: Iterable[str]) -> Iterator[tuple[str, pd.Series, str]]:
    yield "date", trips.year.isna(), say("They have no usable value of {term}.", term="year")
    for name in columns:
        yield name, ~(trips[name] > 0), say("Their value of {column} is missing, zero or negative.", column=name)
        if limit := MOST.get(name):
            reason = say("Their value of {column} is above {limit:,}.", column=name, limit=limit)
            yield name, trips[name] > limit, reason
        if name == "hours" and "days" in trips:
            yield name, trips.hours > 24 * np.ceil(trips.days), say("They have more hours than their days hold.")


def flag_catches(records: Records, stock: str, log: Log) -> None:
    """Flags only: a large catch is often real, and an estimate without it would be biased."""
    trips, kg = records.trips, records.catch(stock)
    file = records.table.file
    years = kg.groupby(trips.year).agg(["count", "sum"])
    if blanks := (kg.isna() & trips.year.isin(years.index[years["count"] > 0])).sum():
        message = say("Records with a blank catch are left out, not taken as zero: {count}.", count=blanks)
        log.warn(message, stock=stock, file=file)
    if len(unrecorded := years.index[years["count"] == 0]):
        log.note(say("Its catch was not recorded in {years}.", years=spans(unrecorded)), stock=stock, file=file)
    if len(empty := years.index[(years["count"] > 0) & (years["sum"] == 0)]):
        message = say("No record of {years} has any catch of it. Check that it was recorded then.", years=spans(empty))
        log.warn(message, stock=stock, file=file)

    rate = np.log((kg / trips.effort)[kg > 0])
    peers = [trips.loc[rate.index, name] for name in ("year", "gear") if name in trips]
    excess = rate - rate.groupby(peers, observed=True).transform("median")
    limit = max(OUTLIER_SDS * SD_PER_MAD * excess.abs().median(), np.log(OUTLIER_TIMES))
    if len(outliers := excess[excess > limit]):
        message = say(
            "This catch rate is {times:,.0f} times the usual one. Outliers like it are kept: {count}, with "
            "{share:.1%} of the sampled catch.",
            times=np.exp(outliers.max()),
            count=len(outliers),
            share=kg[outliers.index].sum() / kg.sum(),
        )
        log.warn(message, stock=stock, **records.place(outliers.idxmax()))
