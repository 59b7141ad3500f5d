"""Simulated stocks that start where the real one may be.

Status and MSY come from the calibrated status, which is far less sure than the base case; productivity comes from the
base case. Each stock must then be able to give the last year's real catch.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from donghai.advice.advice_settings import StockSettings
from donghai.advice.evaluation.closed_loop import Simulated
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.populations import life
from donghai.populations.age_structured import HIGHEST_F, AgeStructured, Schedule, at_msy
from donghai.populations.mortality import natural_mortality
from donghai.populations.production import LEAST_B_K, Production, bmsy_share, fmsy
from donghai.populations.seasons import open_shares

TRIES = 12  # for each replicate, at nearly the same status
NEARLY = 0.02  # in shares of the distribution of status
STEEPNESS = (0.21, 0.99)
YOUNG_AGE, YOUNG_F_M, YOUNG_STEEPNESS = 1.0, (2.0, 4.0), (0.8, 0.95)
F_GRID = np.geomspace(0.005, HIGHEST_F, 300)


class Beliefs(NamedTuple):
    """Draws in order of B/Bmsy. The first three are joint; `fmsy` is the base case's MSY over Bmsy."""

    b_bmsy: Floats
    f_fmsy: Floats
    msy: Floats
    fmsy: Floats


class Start(NamedTuple):
    """After the last year of data."""

    population: Simulated
    last_year: Simulated
    f_fmsy: Floats  # in that year
    unconditioned: float  # the share of first tries that failed


Builder = Callable[[Beliefs], Simulated]


def beliefs_of(fitted: Production, status: dict[str, Floats] | None, last_catch: float) -> Beliefs:
    """Catch is MSY × B/Bmsy × F/Fmsy. Drawn values miss that a little: B/Bmsy stays, and the others share the gap."""
    own = fitted.biomass / fitted.bmsy
    b, f, msy = (
        (status[name] for name in Beliefs._fields[:3]) if status else (own, last_catch / own / fitted.msy, fitted.msy)
    )
    if last_catch:
        gap = np.sqrt(last_catch / (b * f * msy))
        f, msy = f * gap, msy * gap
    order = np.argsort(b)
    return Beliefs(b[order], f[order], msy[order], fmsy(fitted.r, fitted.shape)[np.argsort(own)])


def conditioned(
    build: Builder, beliefs: Beliefs, last_catch: float, part: tuple[float, float], count: int, rng: np.random.Generator
) -> Start | None:
    """Replicates from this part of the distribution of status. One that fails tries again nearby, or is left out."""
    uniform = rng.random((count, 2, TRIES + 1))
    places = part[0] + (part[1] - part[0]) * uniform[:, :1, -1:] + NEARLY * (2 * uniform[..., :-1] - 1)
    places = 1 - np.abs(1 - np.abs(places))  # turned back at either end
    tries = Beliefs(*(_at(values, places[:, 0]) for values in beliefs))._replace(fmsy=_at(beliefs.fmsy, places[:, 1]))
    with np.errstate(invalid="ignore"):
        every = build(Beliefs(*(values.ravel() for values in tries)))
        taken = every.fished(np.zeros(count * TRIES), np.inf, last_catch)[1].catch_t
        works = (np.isfinite(every.msy) & (taken >= last_catch * (1 - 1e-5))).reshape(count, TRIES)
    if works.any(axis=1).mean() < 0.5:
        return None
    kept = np.flatnonzero(works.any(axis=1))
    population = build(Beliefs(*(values[kept, works[kept].argmax(axis=1)] for values in tries)))
    return _after_last_year(population, last_catch, 1 - works[:, 0].mean())


def _at(values: Floats, places: Floats) -> Floats:
    return values.take((places * len(values)).astype(int), mode="clip")


def _after_last_year(population: Simulated, last_catch: float, unconditioned: float) -> Start:
    later, outturn = population.fished(np.zeros(len(population.msy)), np.inf, last_catch)
    return Start(later, population, outturn.f_fmsy, unconditioned)


def production(fitted: Production, least_sd: float) -> Builder:
    """With the base case's curve, but no failure of recruitment at low biomass: the calibrated Fmsy assumes none."""
    shape = float(np.median(fitted.shape))
    sd = least_sd if fitted.noisy_production else max(least_sd, float(np.median(fitted.process_sd)))

    def build(draws: Beliefs) -> Production:
        share, r = bmsy_share(shape), draws.fmsy * shape
        # From further above k, a year's step would overshoot it, and a stock would crash for being too large.
        b_k = np.clip(draws.b_bmsy * share, LEAST_B_K, np.maximum(1, 1 / r))
        return Production(r, draws.msy / draws.fmsy / share, b_k, sd, shape)

    return build


class Fish(NamedTuple):
    """What an age-structured model takes as given."""

    biology: life.Biology
    m: float
    first_capture: float
    settings: StockSettings

    @property
    def schedule(self) -> Schedule:
        season = self.settings.advice.season
        is_open = open_shares(season.start, season.months)
        effort, first_month = is_open / is_open.sum(), season.spawning_month - 1
        return Schedule.monthly(self.biology, self.m, self.first_capture, effort, first_month)


def fish_of(settings: StockSettings, first_capture: float | None, log: Log) -> Fish | None:
    given, mortality = settings.life, natural_mortality(settings)
    if not (given.linf_cm and given.growth_k and mortality):
        return None
    if not (given.l50_cm or given.age_maturity):
        # The length at which an unfished cohort weighs most (Beverton 1992).
        given = given.model_copy(update={"l50_cm": given.linf_cm * 3 / (3 + mortality.median / given.growth_k)})
        log.warn(
            say(
                "No maturity is given, so the simulated fish spawn from {length:.3g} cm. If real ones mature earlier, "
                "the stock may recover faster, and the recommendation may be far too strict. Give `life.l50_cm` or "
                "`life.age_maturity`.",
                length=given.l50_cm,
            )
        )
    try:
        biology = life.Biology.of(given)
    except CannotFit as reason:
        log.warn(reason.reason)
        return None
    log.issues.extend(life.assumed(given, "t0", "weight_b"))
    if not first_capture:
        log.note(say("With no samples of lengths, the simulated fishery takes fish from their length at maturity."))
    return Fish(biology, mortality.median, min(first_capture or biology.l50, 0.9 * biology.linf), settings)


def age_structured(fish: Fish) -> Builder:
    """Steepness makes MSY over exploitable biomass the draw's Fmsy, and the number of recruits gives its MSY."""
    schedule = fish.schedule
    grid, steepness = at_msy(schedule, F_GRID)
    usable = (steepness > STEEPNESS[0]) & (steepness < STEEPNESS[1])

    def build(draws: Beliefs) -> AgeStructured:
        f = _read_off(draws.fmsy, (grid.msy / grid.surveyed)[usable], F_GRID[usable])
        stock, _ = at_msy(schedule, np.nan_to_num(f, nan=fish.m), fish.settings.strategies.recruitment_sd)
        stock = stock.scaled(np.where(np.isnan(f), np.nan, draws.msy / stock.msy))
        return stock.as_if_fished_at(np.minimum(draws.f_fmsy, HIGHEST_F / stock.fmsy), draws.b_bmsy)

    return build


def _read_off(wanted: Floats, known: Floats, f: Floats) -> Floats:
    return np.interp(wanted, known, f, np.nan, np.nan) if len(f) else np.full(len(wanted), np.nan)


def young_fish(fish: Fish, last_catch: float, count: int, rng: np.random.Generator) -> Start | None:
    """A stock that has long borne an F of two to four times M, by spawning young and recruiting well."""
    length = min(fish.biology.l50, float(fish.biology.length(np.array(YOUNG_AGE))))
    biology = replace(fish.biology, l50=length, l95=life.L95_OVER_L50 * length)
    schedule = fish._replace(biology=biology, first_capture=min(fish.first_capture, length)).schedule
    steepness = at_msy(schedule, F_GRID)[1]
    least, most = np.transpose([YOUNG_F_M, YOUNG_STEEPNESS])
    f_m, wanted = rng.uniform(least, most, (count, 2)).T
    f, best_f = f_m * fish.m, _read_off(wanted, steepness[steepness > 0], F_GRID[steepness > 0])

    def settled(kept: np.ndarray) -> AgeStructured:
        stock, _ = at_msy(schedule, best_f[kept], fish.settings.strategies.recruitment_sd)
        return stock.as_if_fished_at(f[kept] / best_f[kept])

    works = np.isfinite(best_f) & (f < HIGHEST_F)
    works[works] = settled(works).biomass > 0
    if works.mean() < 0.5 or not last_catch:
        return None
    stock = settled(works)
    catch = stock.fished(np.zeros(works.sum()), f[works] / best_f[works])[1].catch_t
    return _after_last_year(stock.scaled(last_catch / catch), last_catch, 1 - works.mean())
