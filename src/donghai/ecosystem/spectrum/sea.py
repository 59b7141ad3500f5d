"""The stocks that a size spectrum can hold, from their rows of catch and life history."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.settings.common import CommonSettings
from donghai.core.settings.life_history import LifeHistory
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.populations.life import Biology, needed
from donghai.populations.mortality import required_mortality

FEWEST_STOCKS, FEWEST_YEARS = 3, 10
L50_OVER_LINF = 2 / 3
LIGHTEST_G, HEAVIEST_G = 1, 1e6
GRAMS_A_TONNE = 1e6


@dataclass(frozen=True)
class Sea:
    """The stocks' life history, and their catch in grams by year and stock, which is NaN where not known."""

    stocks: tuple[str, ...]
    w_max: Floats
    w_mat: Floats
    age_mat: Floats
    m: Floats
    years: Ints
    catch: Floats


def _traits(life: LifeHistory) -> tuple[float, float, float, float]:
    """The largest weight, the weight and age at maturity, and M."""
    if life.l50_cm is None and life.age_maturity is None:
        life = life.model_copy(update={"l50_cm": L50_OVER_LINF * needed(life, "linf_cm")})
    biology = Biology.of(life)
    w_max, w_mat = biology.weight(np.array([biology.linf, biology.l50]))
    age = life.age_maturity or biology.t0 - np.log1p(-biology.l50 / biology.linf) / biology.k
    if age <= 0 or w_mat < LIGHTEST_G / 10 or not LIGHTEST_G < w_max < HEAVIEST_G:
        message = say(
            "Its life history gives a largest weight of {weight:.3g} g and maturity at {age:.2g} years. Check the "
            "units.",
            weight=w_max,
            age=age,
        )
        raise CannotFit(message)
    return w_max, w_mat, age, required_mortality(CommonSettings(life=life)).median


def _note_defaults(stock: str, life: LifeHistory, log: Log) -> None:
    known = {
        "l50_cm": life.l50_cm or life.age_maturity,
        "weight_a": life.weight_a,
        "weight_b": life.weight_b,
        "m": life.m,
    }
    if lacking := [name for name, value in known.items() if not value]:
        log.note(say("The size spectrum takes defaults for {names}.", names=", ".join(lacking)), stock=stock)


def sea_of(stocks: Iterable[Tables], fitted_years: int, log: Log) -> Sea:
    """Over the region's last years of catch. A stock that cannot be held is left out, with the reason."""
    given = {tables["stocks"][0]["stock"]: tables for tables in stocks}
    reported = [row["year"] for tables in given.values() for row in tables["catch"]] or [0]
    years = np.arange(max(min(reported), max(reported) - fitted_years + 1), max(reported) + 1)
    traits, catch = {}, []
    for stock, tables in given.items():
        life = LifeHistory(**{row["quantity"]: row["value"] for row in tables["life_history"]})
        by_year = {row["year"]: row["catch_t"] for row in tables["catch"]}
        tonnes = np.array([by_year.get(year) for year in years.tolist()], float)
        try:
            if not np.nansum(tonnes):
                raise CannotFit(say("It has no catch in the fitted years."))
            traits[stock] = _traits(life)
        except CannotFit as error:
            log.warn(say("The size spectrum leaves this stock out. {reason}", reason=error.reason), stock=stock)
        else:
            catch.append(tonnes * GRAMS_A_TONNE)
            _note_defaults(stock, life, log)
    if len(traits) < FEWEST_STOCKS or np.isfinite(catch).any(axis=0).sum() < FEWEST_YEARS:
        raise CannotFit(say("It needs ten years of catch, and three stocks with `linf_cm` and `growth_k`."))
    w_max, w_mat, age_mat, m = np.transpose(list(traits.values()))
    return Sea(tuple(traits), w_max, w_mat, age_mat, m, years, np.transpose(catch))
