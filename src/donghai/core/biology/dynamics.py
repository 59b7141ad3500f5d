"""Surplus production after Pella and Tomlinson (1969), in units of k.

    g(P) = r P (1 - P^(n-1)) / (n - 1),   P = B/k

The shape n = 2 is Schaefer's model, and the limit n = 1 is Fox's, g(P) = -r P ln P. Arguments broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats

SCHAEFER = 2.0
FOX = 1.0
CMSY_TAPER = 0.25  # the B/k below which CMSY and BSM let recruitment fail
_NEAR_FOX = 1e-12  # stands in for n - 1 = 0; `expm1` and `log1p` keep the limit exact


def _bend(shape: ArrayLike) -> Floats:
    bend = np.subtract(shape, FOX)
    return np.where(bend == 0, _NEAR_FOX, bend)


def taper_factor(b_k: ArrayLike, taper: float) -> Floats:
    """What is left of production and of Fmsy: 1 above the B/k `taper`, and in proportion below it."""
    b_k = np.asarray(b_k, np.float64)
    return np.minimum(1.0, b_k / taper) if taper else np.ones_like(b_k)


def production(b_k: ArrayLike, r: ArrayLike, shape: ArrayLike = SCHAEFER, taper: float = 0.0) -> Floats:
    """A year's surplus production as a share of k. A stock at or below zero produces nothing."""
    b_k = np.maximum(b_k, 0.0)
    bend = _bend(shape)
    room = -np.expm1(bend * np.log(np.where(b_k == 0, 1.0, b_k))) / bend
    return np.multiply(r, b_k) * room * taper_factor(b_k, taper)


def bmsy_share(shape: ArrayLike = SCHAEFER) -> Floats:
    """Bmsy/k = n^(-1/(n-1))."""
    bend = _bend(shape)
    return np.exp(-np.log1p(bend) / bend)


def fmsy(r: ArrayLike, shape: ArrayLike = SCHAEFER) -> Floats:
    """The share of Bmsy that is caught in a year at MSY, r/n."""
    return np.divide(r, shape)


def shape_for(bmsy_k: float) -> float:
    """The shape n that gives this Bmsy/k."""
    log_shapes = np.linspace(-6, 6, 12_001)
    return float(np.exp(np.interp(bmsy_k, bmsy_share(np.exp(log_shapes)), log_shapes)))
