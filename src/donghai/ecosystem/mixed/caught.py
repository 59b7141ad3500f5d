"""What the mixed fishery needs of a stock, boiled down so that thousands fit in memory."""

from dataclasses import dataclass

import numpy as np

from donghai.advice.projection import biomass_change
from donghai.advice.standing import calibrated_status
from donghai.assess.fitting import Fitting
from donghai.core.arrays import Floats
from donghai.core.fit import Draws
from donghai.core.numerics.thinning import evenly_along
from donghai.core.tables import Tables
from donghai.ecosystem.mixed.equilibrium import Fished
from donghai.ecosystem.mixed.fcube import Landed, landing_shares
from donghai.populations.production import Production

KEPT_DRAWS = 500


@dataclass(frozen=True)
class Caught:
    """A stock in its last year. Masses are recorded tonnes."""

    stock: str
    year: int
    catch_t: float
    draws: Floats  # rows of F/Fmsy, B/Bmsy and MSY, in order of the first
    base_case: Fished | None = None  # its medians


def evenly_by_fishing(f_fmsy: Floats, b_bmsy: Floats, msy: Floats) -> Floats:
    picks = evenly_along(f_fmsy, KEPT_DRAWS)
    return np.array([f_fmsy[picks], b_bmsy[picks], msy[picks]], np.float32)


def caught(tables: Tables, fitting: Fitting) -> Caught | None:
    """With the draws of its full assessment, or else of its calibrated status: other base cases are overconfident."""
    status, catch, factor = tables["status"][0], fitting.data.catch, fitting.settings.series.catch_factor
    if not (catch and catch.tonnes[-1]):
        return None
    draws = _base_draws(tables, fitting)
    if draws and status["full_assessment"]:
        f_fmsy, b_bmsy, msy = draws.values["f_fmsy"], draws.b_bmsy[:, -1], draws.population.msy
    elif fit := calibrated_status(fitting):
        f_fmsy, b_bmsy, msy = (fit.samples[name] for name in ("f_fmsy", "b_bmsy", "msy"))
    else:
        return None
    base_case = _medians(draws, catch.tonnes[-1], factor) if draws else None
    kept = evenly_by_fishing(f_fmsy, b_bmsy, msy / factor)
    return Caught(status["stock"], int(catch.years[-1]), catch.tonnes[-1] / factor, kept, base_case)


def _base_draws(tables: Tables, fitting: Fitting) -> Draws | None:
    fit = fitting.fits.get(tables["status"][0]["method"])
    return fit.draws if fit else None


def _medians(draws: Draws, last_catch: float, factor: float) -> Fished:
    stock = draws.population
    msy = np.median(stock.msy, keepdims=True) / factor
    if not isinstance(stock, Production):
        return Fished(np.median(draws.values["f_fmsy"], keepdims=True), msy)
    f_fmsy = last_catch / (stock.msy * stock.biomass / stock.bmsy)  # the fit's own is against a tapered Fmsy
    return Fished(np.median(f_fmsy, keepdims=True), msy, float(np.median(stock.shape)), stock.taper)


def landed(tables: Tables, fitting: Fitting) -> Landed | None:
    """Today's effort takes the last catch, changed as the base case's biomass is in a year."""
    shares, catch = landing_shares(tables["raised"], tables["raised_totals"]), fitting.data.catch
    advice = next((row for row in tables.get("advice", ()) if row["catch_t"] is not None), None)
    if not (shares and advice and catch and advice["last_catch_t"]):
        return None
    draws = _base_draws(tables, fitting)
    change = biomass_change(draws.population, catch.tonnes[-1], fitting.settings.seed) if draws else 1.0
    return Landed(advice["stock"], shares, advice["last_catch_t"] * change, advice["catch_t"])
