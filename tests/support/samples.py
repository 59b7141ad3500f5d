"""Simulated port surveys of the demo's fleet, run through the same readers as real files."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from donghai.core.bundled import ROOT
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.data.stock_names import Names
from donghai.populations.simulation.fleet import Fleet
from donghai.sampling.programme import process_samples
from donghai.sampling.sample_settings import SampleSettings

STRATA = pd.read_csv(ROOT / "resources" / "demo" / "fleet.csv")
STOCKS = ("hairtail", "chub_mackerel", "pomfret")
BANDS = {"gill net": [50, 100, 200], "other": [100, 200, 300, 400]}
TRUE_CATCH_T = 300_000.0
MODEL = {"terms": "C(year) + C(month) + C(gear) + (1 | vessel)", "model": "tweedie", "power": 1.5}


def process(folder, settings, names=None, fit=True):
    """The result tables as frames, and the log."""
    log = Log()
    tables = process_samples("ports", SampleSettings(**settings), names or Names(None), Files(folder), log, fit)
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}, log


def _through_files(trips, register, settings):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        trips.rename(columns={stock: f"{stock}_kg" for stock in STOCKS}).to_parquet(folder / "trips.parquet")
        register.to_csv(folder / "fleet.csv", index=False)
        return process(folder, {"records": "trips.parquet"} | settings)[0]


def repeated_surveys(surveys, share, seed, unsampled=None, **raising):
    """Independent surveys of one fleet in one year, each raised as if it were a year of its own."""
    fleet = Fleet.launch(STRATA, np.array([2005]), seed)
    catch_t = dict.fromkeys(STOCKS, pd.Series({2005: TRUE_CATCH_T}))
    years = range(1700, 1700 + surveys)
    trips = pd.concat(fleet.sample(catch_t, share, 10_000 * seed + year).assign(year=year) for year in years)
    trips = trips.assign(month=trips.date.dt.month, day=trips.date.dt.day).drop(columns="date")
    register = pd.concat(fleet.register().assign(year=year) for year in years)
    settings = {"raising": {"fleet": "fleet.csv", "bands": BANDS} | raising, "standardise": []}
    return _through_files(trips.query(f"not ({unsampled})") if unsampled else trips, register, settings)


def coverage(totals):
    return ((totals.lower <= TRUE_CATCH_T) & (totals.upper >= TRUE_CATCH_T)).mean()


def tracking_errors(seed, years=15, share=0.02, stocks=STOCKS):
    """By stock, the SD over years of ln(index / true biomass), for the standardised and the nominal index."""
    rng = np.random.default_rng(seed)
    calendar = np.arange(2005, 2005 + years)
    fleet = Fleet.launch(STRATA, calendar, seed)
    biomass = pd.Series(np.exp(rng.normal(-0.03, 0.15, years).cumsum()), calendar)
    catch_t = {stock: 1e-3 * biomass * fleet.pressure(stock) for stock in stocks}
    cpue = _through_files(fleet.sample(catch_t, share, seed), fleet.register(), {"cpue": MODEL})["cpue"]
    return np.log(cpue[["index", "nominal"]].div(cpue.year.map(biomass), axis="index")).groupby(cpue.stock).std()
