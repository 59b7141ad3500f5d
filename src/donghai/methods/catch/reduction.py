"""What the stock-reduction methods share: draw an assumed depletion, then find the stock that the catch takes there."""

from typing import Any, NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Z_95, Check, Interval, Outcome, band
from donghai.core.priors import Prior, Priors
from donghai.core.stock import Catch, StockData
from donghai.core.text import say
from donghai.methods.catch import DepletionSettings
from donghai.methods.fit_settings import FitSettings
from donghai.populations.mortality import Mortality

DEPLETION_CV = 0.25
DEPLETION_TOLERANCE = 0.01
HIGHEST_M = 0.2  # for DCAC and DB-SRA
FEWEST_DRAWS, FEW_DRAWS = 30, 200


def catch_and_priors(data: StockData) -> tuple[Catch, Priors]:
    if data.catch is None or data.priors is None or not data.catch.tonnes.any():
        raise CannotFit(say("It needs a series of catch."))
    return data.catch, data.priors


def draw_beta(rng: np.random.Generator, size: int, mean: float, sd: float, bounds: tuple[float, float]) -> Floats:
    """A beta distribution stretched over `bounds`, with this mean and SD after the stretch."""
    lower, upper = bounds
    if sd == 0:
        return np.full(size, mean)
    if (concentration := (mean - lower) * (upper - mean) / sd**2 - 1) <= 0:
        raise CannotFit(
            say(
                "No distribution from {lower:g} to {upper:g} has a mean of {mean:g} and an SD as large as {sd:g}.",
                lower=lower,
                upper=upper,
                mean=mean,
                sd=sd,
            )
        )
    share = (mean - lower) / (upper - lower)
    return lower + (upper - lower) * rng.beta(share * concentration, (1 - share) * concentration, size)


def up_to_unfished(window: Prior) -> tuple[float, float]:
    """A window of B/B0, for a model in which the stock never exceeds B0."""
    return min(window.lower, 1.0), min(window.upper, 1.0)


def _moments(window: Prior) -> tuple[float, float]:
    lower, upper = up_to_unfished(window)
    return (lower + upper) / 2, (upper - lower) / (2 * Z_95)


class Depletion(NamedTuple):
    """Draws of B/B0 at the start and at the end."""

    start: Floats
    end: Floats
    issues: tuple[Issue, ...]


def draw_depletion(priors: Priors, chosen: DepletionSettings, rng: np.random.Generator, size: int) -> Depletion:
    """The stock starts unfished, as these methods assume, unless the user or a large first catch says otherwise."""
    if chosen.start_depletion is not None:
        start, start_sd = chosen.start_depletion, 0.0
    elif priors.start.given or priors.start.upper < 1:
        start, start_sd = _moments(priors.start)
    else:
        start, start_sd = 1.0, 0.0

    if chosen.depletion is None:
        end, end_sd = _moments(priors.end)
    else:
        end, end_sd = chosen.depletion, DEPLETION_CV * min(chosen.depletion, 1 - chosen.depletion)
    if chosen.depletion_sd is not None:
        end_sd = chosen.depletion_sd

    message = say(
        "B/B0 is assumed, not estimated: {start:.2f} (SD {start_sd:.2f}) at the start and {end:.2f} (SD {end_sd:.2f}) "
        "at the end.",
        start=start,
        start_sd=start_sd,
        end=end,
        end_sd=end_sd,
    )
    # A beta draw uses a varying count of random numbers, so streams of their own keep scenarios comparable.
    first, last = rng.spawn(2)
    return Depletion(
        draw_beta(first, size, start, start_sd, (0, 1)),
        draw_beta(last, size, end, end_sd, (0, 1)),
        (Issue("info", message),),
    )


def depletion_position(catch: Catch, year: int | None) -> int:
    """The position in the series of the year of the final depletion, which may be the year after it."""
    first, last = int(catch.years[0]), int(catch.years[-1])
    if year is not None and not first < year <= last + 1:
        raise CannotFit(
            say(
                "The depletion year, {year}, must be from {first} to {last}.", year=year, first=first + 1, last=last + 1
            )
        )
    return (year or last) - first


def depletion_axis(method: str, data: StockData, chosen: DepletionSettings) -> dict[str, list[Any]]:
    """The final depletion, one step down and one up: the assumption that these methods are most sensitive to."""
    middle = chosen.depletion or _moments(catch_and_priors(data)[1].end)[0]
    step = min(middle, 1 - middle) / 2
    return {f"{method}.depletion": [round(middle - step, 4), round(middle + step, 4)]} if step > 1e-3 else {}


def mortality_axis(settings: FitSettings, factors: tuple[float, ...] = (0.5, 1.5)) -> dict[str, list[Any]]:
    return {"mortality.factor": [factor for factor in factors if factor != settings.mortality.factor]}


def reaches(depletion: Floats, target: Floats) -> np.ndarray:
    return np.abs(depletion - target) <= np.minimum(DEPLETION_TOLERANCE, target / 10)


def viable_check(kept: int, tried: int, least_share: float = 0.0) -> Check:
    """Refuse a fit that rests on a handful of draws, and flag one that rests on few or has lost most of its prior."""
    if kept < FEWEST_DRAWS:
        raise CannotFit(
            say(
                "Only {kept} of {tried} draws could take the catch and end at the assumed depletion: the priors do "
                "not suit this catch.",
                kept=kept,
                tried=tried,
            )
        )
    outcome: Outcome = "warn" if kept < max(FEW_DRAWS, least_share * tried) else "pass"
    return Check("viable_draws", outcome, kept, say("{kept} of {tried} draws were viable.", kept=kept, tried=tried))


def high_mortality(mortality: Mortality, method: str, highest: float = HIGHEST_M) -> tuple[Issue, ...]:
    message = say(
        "{method} is meant for stocks with M up to {highest:g} a year, and here M is {m:.3g}: set no limit from it.",
        method=method,
        highest=highest,
        m=mortality.median,
    )
    return (Issue("warning", message),) if mortality.median > highest else ()


def summaries(fixed: dict[str, Floats], yearly: dict[str, Floats]) -> tuple[dict[str, Interval], dict[str, Floats]]:
    """A fit's estimates and trajectories, from draws of quantities that are fixed and of those that change by year."""
    last_year = {name: draws[:, -1] for name, draws in yearly.items()}
    estimates = {name: Interval.of(draws) for name, draws in (fixed | last_year).items()}
    return estimates, {name: band(draws) for name, draws in yearly.items()}
