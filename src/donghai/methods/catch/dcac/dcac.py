"""Depletion-corrected average catch (MacCall 2009), with the fall in biomass from an index as in Geng et al. (2017).

    DCAC = ΣC / (n + Δ / (β c M))

n is the number of years, Δ the fall in biomass over them as a share of B0, β = Bmsy/B0 and c = Fmsy/M. The result is a
catch that was sustainable on average over those years. It is not MSY, and a depleted stock may not bear it now.
"""

from typing import Any

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import QUANTILES, Fit, Interval
from donghai.core.stock import Index, StockData
from donghai.core.text import say
from donghai.methods.catch import BMSY_K_BOUNDS
from donghai.methods.catch.dcac import DcacSettings
from donghai.methods.catch.reduction import (
    Depletion,
    catch_and_priors,
    depletion_axis,
    draw_beta,
    draw_depletion,
    high_mortality,
    mortality_axis,
)
from donghai.methods.fit_settings import FitSettings
from donghai.populations.mortality import required_mortality

FEWEST_INDEX_YEARS = 5
DEPLETED = 0.5  # B/Bmsy
M_FACTORS = (0.5, 1.5, 2.0)  # the levels of Geng et al., table 2
FMSY_M_LEVELS = (0.4, 0.6, 0.8, 1.0)


def _change_of_index(index: Index, rng: np.random.Generator, size: int) -> Floats:
    """The last value over the first. Each is as uncertain as its CV, or the series' scatter if that is more."""
    log_index = np.log(index.values)
    # Each value's distance from the line through its neighbours has a known multiple of the variance of a value.
    weight = np.diff(index.years)[1:] / (index.years[2:] - index.years[:-2])
    off_line = log_index[1:-1] - weight * log_index[:-2] - (1 - weight) * log_index[2:]
    scatter = np.mean(off_line**2 / (1 + weight**2 + (1 - weight) ** 2))
    variance = np.fmax(np.log1p(index.cv[[0, -1]] ** 2), scatter).sum()
    return rng.lognormal(log_index[-1] - log_index[0], np.sqrt(variance), size)


def _fall(data: StockData, chosen: DcacSettings, rng: np.random.Generator) -> tuple[Depletion, np.ndarray]:
    """Draws of B/B0 before and after the fall, and which years of the catch lie between."""
    catch, priors = catch_and_priors(data)
    all_years = np.full(len(catch.years), True)
    start = np.full(chosen.draws, chosen.start_depletion or 1.0)
    if chosen.delta is not None:
        return Depletion(start, start - rng.normal(chosen.delta, chosen.delta_sd, chosen.draws), ()), all_years
    if chosen.index is None:
        return draw_depletion(priors, chosen, rng, chosen.draws), catch.years <= (priors.end.year or catch.years[-1])

    index = next((index for index in _usable(data) if index.name == chosen.index), None)
    if index is None:
        raise CannotFit(
            say(
                "The fit has no index `{name}` with {fewest} years or more.",
                name=chosen.index,
                fewest=FEWEST_INDEX_YEARS,
            )
        )
    first, last = int(index.years[0]), int(index.years[-1])
    end = start * _change_of_index(index, rng, chosen.draws)
    note = say(
        "By the index `{name}`, biomass fell by {delta:.2f} of B0 from {first} to {last}, if B/B0 was {start:g} at "
        "first. DCAC uses the catch of those years.",
        name=index.name,
        delta=np.median(start - end),
        first=first,
        last=last,
        start=start[0],
    )
    return Depletion(start, end, (Issue("info", note),)), (first <= catch.years) & (catch.years <= last)


def _usable(data: StockData) -> list[Index]:
    return [index for index in data.indices if len(index.years) >= FEWEST_INDEX_YEARS]


def _fmsy_m(chosen: DcacSettings, rng: np.random.Generator) -> Floats:
    if chosen.fmsy_m_distribution == "lognormal":
        variance = np.log1p((chosen.fmsy_m_sd / chosen.fmsy_m) ** 2)
        return rng.lognormal(np.log(chosen.fmsy_m) - variance / 2, np.sqrt(variance), chosen.draws)
    c = rng.normal(chosen.fmsy_m, chosen.fmsy_m_sd, chosen.draws)
    while (impossible := c <= 0).any():
        c[impossible] = rng.normal(chosen.fmsy_m, chosen.fmsy_m_sd, impossible.sum())
    return c


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    catch, _ = catch_and_priors(data)
    chosen, mortality = settings.dcac, required_mortality(settings)
    m, c = mortality.draw(rng, chosen.draws), _fmsy_m(chosen, rng)
    fall, used = _fall(data, chosen, rng)
    delta, issues = fall.start - fall.end, list(fall.issues)
    beta = draw_beta(rng, chosen.draws, chosen.bmsy_k, chosen.bmsy_k_sd, BMSY_K_BOUNDS)

    # A rise in biomass takes the denominator towards zero and past it. The mean of DCAC is then meaningless, so the
    # estimate is the median, over the draws that have an answer.
    denominator = used.sum() + delta / (beta * c * m)
    answered = denominator > 0
    lost = 1 - answered.mean()
    unbounded = say(
        "In {share:.0%} of draws biomass rose faster than DCAC allows, so it has no upper limit.", share=lost
    )
    if lost >= 0.5:
        raise CannotFit(unbounded)
    dcac = Interval.of(catch.tonnes[used].sum() / denominator[answered])
    if lost > QUANTILES[1]:
        dcac = dcac._replace(upper=np.nan)
        issues.append(Issue("warning", unbounded))
    if np.median(delta) < 0:
        issues.append(Issue("warning", say("Biomass is taken to have risen, which puts DCAC above the mean catch.")))
    if np.median(fall.end / beta) < DEPLETED:
        issues.append(
            Issue("warning", say("The stock is taken to be far below Bmsy, so DCAC is too much to take now."))
        )
    return Fit(
        {"dcac": dcac, "m": mortality.interval},
        catch.years[used],
        issues=(*mortality.issues, *issues, *high_mortality(mortality, "DCAC")),
    )


def axes(data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    """The design of the blue shark paper: M, Fmsy/M and the source of the fall in biomass."""
    chosen = settings.dcac
    found = mortality_axis(settings, M_FACTORS) | {"dcac.fmsy_m": [c for c in FMSY_M_LEVELS if c != chosen.fmsy_m]}
    others = [index.name for index in _usable(data) if index.name != chosen.index]
    if others and chosen.delta is chosen.depletion is chosen.depletion_sd is None:
        found["dcac.index"] = others
    if chosen.delta is chosen.index is None:
        found |= depletion_axis("dcac", data, chosen)
    return found
