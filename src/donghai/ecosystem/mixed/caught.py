"""What the mixed fishery needs of a stock, boiled down so that thousands fit in memory."""

from dataclasses import dataclass

import numpy as np

from donghai.advice.projection import project
from donghai.assess.fitting import Fitting
from donghai.core.arrays import Floats
from donghai.core.fit import Draws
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
    tested: bool  # whether they are the calibrated status's or a full assessment's, and not another base case's
    base_case: Fished | None = None  # its medians


def evenly_by_fishing(f_fmsy: Floats, b_bmsy: Floats, msy: Floats) -> Floats:
    picks = np.argsort(f_fmsy)[((np.arange(KEPT_DRAWS) + 0.5) / KEPT_DRAWS * len(f_fmsy)).astype(int)]
    return np.array([f_fmsy[picks], b_bmsy[picks], msy[picks]], np.float32)


def caught(tables: Tables, fitting: Fitting) -> Caught | None:
    """With the status that leads the stock's page. None if it has none, or was not caught in its last year."""
    status, catch, factor = tables["status"][0], fitting.data.catch, fitting.settings.series.catch_factor
    if not (catch and catch.tonnes[-1]):
        return None
    draws, base_case = _base_draws(tables, fitting), None
    if draws:
        own = _as_fished(draws, catch.tonnes[-1])
        f_fmsy, msy, shape = (np.median(values, keepdims=True).ravel() for values in own[:3])
        base_case = Fished(f_fmsy, msy / factor, shape, own.taper)
    if fitting.calibrated and not (status["full_assessment"] and draws):
        f_fmsy, b_bmsy, msy = (fitting.calibrated.samples[name] for name in ("f_fmsy", "b_bmsy", "msy"))
    elif draws:
        f_fmsy, b_bmsy, msy = own.f_fmsy, draws.b_bmsy[:, -1], own.msy
    else:
        return None
    tested = bool(fitting.calibrated or status["full_assessment"])
    kept = evenly_by_fishing(f_fmsy, b_bmsy, msy / factor)
    return Caught(status["stock"], int(catch.years[-1]), catch.tonnes[-1] / factor, kept, tested, base_case)


def _base_draws(tables: Tables, fitting: Fitting) -> Draws | None:
    fit = fitting.fits.get(tables["status"][0]["method"])
    return fit.draws if fit else None


def _as_fished(draws: Draws, last_catch: float) -> Fished:
    """A production model's own Fmsy falls at low biomass, so here F is set against the full one."""
    stock = draws.population
    if isinstance(stock, Production):
        return Fished(last_catch / (stock.msy * stock.biomass / stock.bmsy), stock.msy, stock.shape, stock.taper)
    return Fished(draws.values["f_fmsy"], stock.msy)


def landed(tables: Tables, fitting: Fitting) -> Landed | None:
    """Today's effort takes the last catch, changed as the base case's biomass is in a year."""
    shares, catch = landing_shares(tables["raised"], tables["raised_totals"]), fitting.data.catch
    advice = next((row for row in tables.get("advice", ()) if row["catch_t"] is not None), None)
    if not (shares and advice and catch and advice["last_catch_t"]):
        return None
    growth = 1.0
    if draws := _base_draws(tables, fitting):
        now = draws.population
        later = project(now, catch.tonnes[-1], 1, fitting.settings.seed).b_bmsy[:, 0] * now.bmsy
        growth = float(np.median(later / now.biomass))
    return Landed(advice["stock"], shares, advice["last_catch_t"] * growth, advice["catch_t"])
