"""The mixed fishery and the indicators beside their reference answers, and small seas of known truth."""

import numpy as np
import pandas as pd

from donghai.core.quantities import CATCH_CLASSES
from donghai.ecosystem.catch_indicators import Landings, indicator_tables
from donghai.ecosystem.mixed.caught import KEPT_DRAWS, Caught, evenly_by_fishing
from donghai.ecosystem.mixed.equilibrium import Fished, multispecies_msy, settled_biomass, totals
from donghai.ecosystem.mixed.fcube import Fleets

RENAMED = {"mti_325": "mti", "fib_log10": "fib"} | {name: f"stocks_{name}" for name in CATCH_CLASSES}


def published_stocks(data, taper=0.0):
    """The East China Sea's in 2019, in thousands of tonnes."""
    fits = pd.read_csv(data / "ecosystem/mixed/ecs_inputs.csv").itertuples()
    return {one.stock: Fished(np.array([2 * one.f / one.r]), one.r * one.k_kt / 4, taper=taper) for one in fits}


def curves(data):
    """Ours and the reference's."""
    theirs, ours = pd.read_csv(data / "ecosystem/mixed/ecs_own_curve.csv", index_col="multiplier"), {}
    efforts = theirs.index.to_numpy()
    for taper, suffix in ((0.0, ""), (0.25, "_taper")):
        stocks = published_stocks(data, taper).values()
        ours[f"yield{suffix}_kt"], ours["below_bmsy"] = (values[:, 0] for values in totals(stocks, efforts))
        ours[f"lost{suffix}"] = sum(settled_biomass(one, efforts)[:, 0] == 0 for one in stocks)
    return pd.DataFrame(ours, theirs.index)[theirs.columns], theirs


def landmarks(data):
    """The effort and the yield at the first stock's Fmsy, the multispecies MSY, today, and the last stock's Fmsy."""
    stocks = published_stocks(data).values()
    at_fmsy = [1 / one.f_fmsy[0] for one in stocks]
    efforts = np.array([min(at_fmsy), multispecies_msy(stocks)[0][0], 1, max(at_fmsy)])
    return efforts, totals(stocks, efforts).yield_t[:, 0]


def north_sea(data):
    """Our scenarios, and each one's effort over ICES's, by fleet. ICES's rules for Nephrops are not Fcube's."""
    rows = pd.read_csv(data / "ecosystem/mixed/north_sea_catch.csv").query("not stock.str.startswith('NEP')")
    theirs = pd.read_csv(data / "ecosystem/mixed/north_sea_effort.csv", index_col="fleet")
    catch, quota = (
        rows.pivot(index="fleet", columns="stock", values=name).reindex(theirs.index).fillna(0)
        for name in ("catch_sq_E", "quota")
    )
    ours = Fleets(list(catch), catch.to_numpy(), quota.to_numpy()).scenarios()
    names = {"min": "min", "max": "max", "cod-ns": "stock:COD-NS"}
    ratios = pd.DataFrame({name: ours[own].effort * theirs.sq_E / theirs[name] for name, own in names.items()})
    return ours, ratios.assign(**{"cod-ns": ratios["cod-ns"].where(catch["COD-NS"] > 0)})


def by_year(tables):
    return pd.DataFrame(tables["indicators"]).pivot(index="year", columns="indicator", values="value")


def east_china_sea_indicators(data, base_year=1980):
    """Ours, and the reference's under our names."""
    catch = pd.read_csv(data / "east-china-sea/expected_series.csv", index_col="year").groupby("stock").catch_t
    traits = pd.read_csv(data / "ecosystem/indicators/traits.csv", index_col="stock")
    traits = traits[["trophic_level", "trophic_level_ecopath", "temperature_c"]]
    stocks = [Landings(name, catch.get_group(name).to_dict(), *values) for name, *values in traits.itertuples()]
    theirs = pd.read_csv(data / "ecosystem/indicators/own_ecs.csv", index_col="year").rename(columns=RENAMED)
    return by_year(indicator_tables(stocks, base_year)), theirs


def known_stock(name, f_fmsy, msy=1000.0, b_bmsy=1.0, log_sd=0.0):
    """With lognormal draws of F/Fmsy about this median."""
    errors = np.random.default_rng(list(name.encode())).lognormal(0, log_sd, 40 * KEPT_DRAWS)
    draws = evenly_by_fishing(f_fmsy * errors, np.full_like(errors, b_bmsy), np.full_like(errors, msy))
    return Caught(name, 2020, msy, draws)
