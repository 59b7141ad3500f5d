"""The long-term effect of other effort and mesh sizes, under each of the guesses, as rows of the result tables."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from itertools import product

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.tables import Row, Tables, rows_of
from donghai.core.text import say
from donghai.ecosystem.spectrum import SpectrumSettings
from donghai.ecosystem.spectrum.calibration import SPIN_UP, Calibration, Guesses, calibrate
from donghai.ecosystem.spectrum.dynamics import project
from donghai.ecosystem.spectrum.sea import GRAMS_A_TONNE, Sea, sea_of

ANALYSIS = "size_spectrum"
YEARS_AHEAD, YEARS_AVERAGED = 40, 10
RATIOS = ("catch_ratio", "biomass_ratio", "spawners_ratio")
POOR_FIT = 0.25  # of the changes within stocks
# Each guess is multiplied by these, one at a time.
FACTORS = {
    "beta": (0.3, 3),
    "sigma": (0.75, 1.25),
    "theta": (0.5, 2),
    "predation": (0.5, 1.5),
    "erepro": (0.1,),
    "f": (1 / 3, 1.5),
    "capture_g": (0.5, 3),
}


def spectrum_tables(settings: SpectrumSettings, stocks: Iterable[Tables]) -> Tables:
    log = Log()
    try:
        with np.errstate(all="ignore"):  # a trial may kill off a stock, which then shows as a calibration that fails
            tables = _tables(sea_of(stocks, settings.fitted_years, log), settings, log)
        outcome = {"ran": True, "note": ""}
    except CannotFit as error:
        tables, outcome = {}, {"ran": False, "note": error.reason}
    return tables | {"analyses": [{"analysis": ANALYSIS} | outcome], "issues": list(map(asdict, log.issues))}


def _tables(sea: Sea, settings: SpectrumSettings, log: Log) -> Tables:
    if small := [stock for stock, w_max in zip(sea.stocks, sea.w_max, strict=True) if w_max <= settings.capture_g]:
        message = say("`size_spectrum.capture_g` is above the largest weight of {names}.", names=", ".join(small))
        raise CannotFit(message)
    base = calibrate(sea, Guesses(settings.f, settings.capture_g, settings.beta, settings.sigma, settings.theta))
    if not base.settled:
        raise CannotFit(
            say(
                "The model cannot yield the reported catch. Check `size_spectrum.f`, `size_spectrum.capture_g` and "
                "the stocks' life history."
            )
        )
    if not base.explained.r2_within >= POOR_FIT:
        log.warn(say("The size spectrum explains little of the changes in catch, so its scenarios are untested."))
    tables: Tables = {"spectrum_stocks": _stock_rows(base), "spectrum_catch": _catch_rows(base)}
    variants, scenarios = tables.setdefault("spectrum_variants", []), tables.setdefault("spectrum_scenarios", [])
    for label, calibration in _variants(base):
        variants.append(label | {"settled": calibration.settled})
        if calibration.settled:
            variants[-1] |= calibration.explained._asdict() | {"kappa": np.exp(calibration.levels[0])}
            scenarios += [label | row for row in scenario_rows(calibration, settings)]
    return tables


def _variants(base: Calibration) -> Iterator[tuple[Row, Calibration]]:
    """Each is calibrated anew, with the base case's shape of F over time."""
    yield {"varied": ""}, base
    for name, factors in FACTORS.items():
        for value in np.multiply(getattr(base.guesses, name), factors):
            guesses = replace(base.guesses, **{name: value})
            yield {"varied": name, "value": value}, replace(base, guesses=guesses).solved()
    yield {"varied": "z0"}, replace(base, guesses=replace(base.guesses, matches_m=False)).solved()


def long_term(calibration: Calibration, f: Floats | float, capture_g: Floats | float) -> Floats:
    """Catch, biomass and spawning biomass by stock, after decades of this fishing."""
    model, sea = calibration.community, calibration.sea
    rates, selected = np.ones((YEARS_AHEAD, len(sea.stocks))) * f, calibration.selectivity(capture_g)
    run = project(model, calibration.history.end, rates, selected, calibration.steps)
    biomass = run.fish[-YEARS_AVERAGED:].mean(axis=0) * model.mass
    spawners = biomass * (model.fish_w >= sea.w_mat[:, None])
    return np.array([run.caught[-YEARS_AVERAGED:].mean(axis=0), biomass.sum(axis=1), spawners.sum(axis=1)])


def scenario_rows(calibration: Calibration, settings: SpectrumSettings) -> list[Row]:
    """Each is set against today's fishing, kept up for as long. The rows with no stock are of all stocks together."""
    sea, f, capture_g = calibration.sea, calibration.guesses.f, calibration.guesses.capture_g
    choices = product(sorted({1.0, *settings.effort}), sorted({1.0, *settings.mesh}))
    found: dict[tuple[str, float | None, float | None], Floats] = {
        ("shared", effort, mesh): long_term(calibration, f * effort, capture_g * mesh**3) for effort, mesh in choices
    }
    found["by_stock", None, None] = long_term(calibration, sea.m, sea.w_mat)
    today = found["shared", 1.0, 1.0]
    return [
        {"fishery": fishery, "effort": effort, "mesh": mesh, "stock": stock} | dict(zip(RATIOS, ratios, strict=True))
        for (fishery, effort, mesh), outcome in found.items()
        for stock, ratios in zip(("", *sea.stocks), _with_sum(outcome) / _with_sum(today), strict=True)
    ]


def _with_sum(outcome: Floats) -> Floats:
    return np.vstack([outcome.sum(axis=1), outcome.T])


def _stock_rows(base: Calibration) -> list[Row]:
    sea, model = base.sea, base.community
    years_in_class = model.mass / model.fish_w / base.history.growth
    misfit, spread = (np.nansum((sea.catch - mean) ** 2, axis=0) for mean in (base.catch, np.nanmean(sea.catch, 0)))
    columns = {
        "stock": sea.stocks,
        "w_max_g": sea.w_max,
        "w_mat_g": sea.w_mat,
        "age_maturity": sea.age_mat,
        "model_age_maturity": np.sum(years_in_class, axis=1, where=model.fish_w < sea.w_mat[:, None]),
        "m": sea.m,
        "predation": base.predation(sea.w_mat),
        "z0": model.z0,
        "r_max": model.r_max,
        "r2": 1 - misfit / spread,
    }
    return rows_of(**columns)


def _catch_rows(base: Calibration) -> list[Row]:
    sea, f = base.sea, base.f[SPIN_UP:]
    reported, fitted = sea.catch / GRAMS_A_TONNE, base.catch / GRAMS_A_TONNE
    return [
        {"stock": stock, "year": year, "catch_t": reported[y, i], "fitted_t": fitted[y, i], "f": f[y]}
        for i, stock in enumerate(sea.stocks)
        for y, year in enumerate(sea.years)
    ]
