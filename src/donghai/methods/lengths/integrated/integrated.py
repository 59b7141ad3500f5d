"""An integrated model, after Stock Synthesis, with one season, one fishery and like sexes.

Fish of age a have a normal length about L∞(1 - exp(-K(a - t0))). Weight, maturity and selectivity are curves in
length, averaged over each age. The rest is in `synthesis`.
"""

from functools import partial

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit
from donghai.core.fit import Fit
from donghai.core.stock import Lengths, StockData
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths.integrated import METHOD
from donghai.methods.lengths.synthesis import fitting
from donghai.methods.lengths.synthesis.structure import Guess, Stages, Structure, Values, class_edges
from donghai.populations import life
from donghai.populations.mortality import required_mortality

LONGEST = 1.4  # of L∞
OLDEST, YOUNGEST = 50, 3  # default plus groups
SEASONS = (np.arange(4) + 0.5) / 4
LENGTH_CV = Guess(0.1, 0.3)
axes = partial(fitting.axes, METHOD)


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    return fitting.synthesise(by_age, data, settings, settings.integrated, rng)[0]


def by_age(data: StockData, lengths: Lengths, settings: FitSettings) -> Structure:
    own, biology = settings.integrated, life.Biology.of(settings.life)
    oldest_read = data.ages.ages[-1] if data.ages else 0
    usual = np.clip(life.plus_age(required_mortality(settings).median), YOUNGEST, OLDEST)
    ages = np.arange((own.plus_age or max(usual, oldest_read)) + 1)
    edges = class_edges(lengths, biology.linf, LONGEST, own.classes_cm)
    if ages[-1] < oldest_read:
        raise CannotFit(say("The ages set for {name} are not among those of the stock.", name="integrated.plus_age"))
    stages = partial(_stages, ages, edges, biology.t0, own.as_stock_synthesis)
    share = 0.5 if own.as_stock_synthesis else 1.0
    return Structure(edges, stages, {"length_cv": LENGTH_CV}, ages, share, not own.as_stock_synthesis)


def _stages(ages: Ints, edges: Floats, t0: float, as_stock_synthesis: bool, values: Values) -> Stages:
    """Lengths are sampled all year, so the key is the mean of four seasons', each as strong as M leaves it."""
    linf, k, m, cv = (values[name][..., None] for name in ("linf", "growth_k", "m", "length_cv"))
    to_grow = np.exp(-k * (ages - t0))  # the share of L∞
    to_grow[..., -1:] *= _plus_group(ages[-1], k, m, as_stock_synthesis)

    def key(time: float) -> Floats:
        return life.length_key(linf * np.maximum(1 - to_grow * np.exp(-k * time), life.SMALLEST_LENGTH), cv, edges)

    if as_stock_synthesis:
        return Stages(key(0), key(0.5))
    alive = [np.exp(-m * time)[..., None] for time in SEASONS]
    return Stages(
        key(0), sum(share * key(time) for share, time in zip(alive, SEASONS, strict=True)) / np.sum(alive, axis=0)
    )


def _plus_group(age: int, k: Floats, m: Floats, as_stock_synthesis: bool) -> Floats | float:
    """The growth that is left to its fish, over that left to the youngest of them.

    They follow the curve and die at M. Stock Synthesis has them reach L∞ in a straight line, and die at 0.2.
    """
    if as_stock_synthesis:
        older = np.arange(age + 1)
        return 1 - float(np.average(older, weights=np.exp(-0.2 * older))) / age
    return np.expm1(-m) / np.expm1(-m - k)
