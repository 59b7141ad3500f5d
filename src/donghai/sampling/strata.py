"""Sort the register and the trips into the same strata, and say where the two disagree."""

from itertools import pairwise

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.settings.port_samples import RaisingSettings
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.samples.spelling import of_gear, one_spelling
from donghai.sampling.seasons import STRATUM

USUAL_BANDS = RaisingSettings.model_fields["bands"].default
STRAY_SHARE = 0.05  # of a year's sampled effort that may lie outside the register before its total is refused
POWER_TOLERANCE = 1.25  # between the mean power of the sampled vessels and of the registered ones


def with_bands(rows: pd.DataFrame, settings: RaisingSettings) -> pd.DataFrame:
    """Add each row's power `band`, which includes its upper limit, and the band's `level` within its gear."""
    level, band = np.zeros(len(rows), int), np.full(len(rows), None)
    for gear, at in rows.groupby("gear", observed=True).indices.items():
        limits = of_gear(settings.bands, gear, USUAL_BANDS)
        level[at] = np.searchsorted(limits, rows.power.to_numpy()[at].round(6))
        labels = [f"{lower:g}–{upper:g} kW" for lower, upper in pairwise((0, *limits))]
        band[at] = np.array([*labels, f">{max(limits, default=0):g} kW"], object)[level[at]]
    return rows.assign(level=level, band=pd.Categorical(band))


def fleet_strata(
    register: pd.DataFrame, trips: pd.DataFrame, settings: RaisingSettings, log: Log, file: str
) -> pd.DataFrame:
    """A row a stratum and sampled year, with `band`, `fleet_vessels`, `total_power` and `kw_days`.

    A year in which much of the sample lies outside the register gains rows of unknown size, so it has no total.
    """
    years = np.unique(trips.year)
    if "year" not in register:
        log.warn(say("The register has no years, so the same fleet is assumed in every year."), file=file)
        register = register.merge(pd.Series(years, name="year"), how="cross")
    if unlisted := set(years) - set(register.year):
        log.warn(say("The register lacks {years}, so those trips are not raised.", years=spans(unlisted)), file=file)
    spellings = {gear: gear for gear in trips.gear.cat.categories}
    rows = register[register.year.isin(years) & (register.days != 0)].astype({"year": int})
    rows = with_bands(rows.assign(gear=one_spelling(rows.gear, spellings)), settings).sort_values(list(register))
    rows = rows.assign(total_power=rows.power * rows.vessels, kw_days=rows.power * rows.vessels * rows.days)
    strata = rows.groupby([*STRATUM, "band"], observed=True)[["vessels", "total_power", "kw_days"]].sum()
    fleet = strata.rename(columns={"vessels": "fleet_vessels"}).reset_index().astype({"gear": "str", "band": "str"})
    fleet = pd.concat([fleet, _unregistered(trips[~trips.year.isin(unlisted)], fleet, log, file)])
    fleet["fleet_vessels"] = fleet.fleet_vessels.round().astype("Int64")
    return fleet.sort_values(STRATUM, ignore_index=True)


def _unregistered(trips: pd.DataFrame, fleet: pd.DataFrame, log: Log, file: str) -> pd.DataFrame:
    groups = trips.assign(kw_days=trips.power * trips.days).groupby([*STRATUM, "band"], observed=True)
    sampled = groups.agg(trips=("power", "size"), power=("power", "mean"), effort=("kw_days", "sum")).reset_index()
    sampled = sampled.astype({"gear": "str", "band": "str"}).merge(fleet, how="left")
    stray = sampled[sampled.total_power.isna()]
    for (gear, band), rows in stray.groupby(["gear", "band"]):
        message = say(
            "The register has no {gear} of {band} in {years}. Sampled trips that are not raised: {count}.",
            gear=gear,
            band=band,
            years=spans(rows.year),
            count=rows.trips.sum(),
        )
        log.warn(message, file=file)
    ratio = np.exp(np.log(sampled.power * sampled.fleet_vessels / sampled.total_power).mean())
    if abs(np.log(ratio)) > np.log(POWER_TOLERANCE):
        message = say("Sampled vessels have {ratio:.2f} times the register's power. Check the units.", ratio=ratio)
        log.warn(message, file=file)
    share = stray.groupby("year").effort.sum() / sampled.groupby("year").effort.sum()
    return stray.loc[stray.year.isin(share.index[share > STRAY_SHARE]), [*STRATUM, "band"]]
