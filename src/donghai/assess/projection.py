"""Carry the joint draws of a production model into the future. F is the share of the year's first biomass caught."""

from dataclasses import dataclass

import numpy as np

from donghai.assess.fitting import stream
from donghai.core.arrays import Floats
from donghai.core.biology.dynamics import bmsy_share, fmsy, production, taper_factor
from donghai.core.fit import Draws

LEAST_B_K = 0.001  # a fished-out stock lingers here


@dataclass(frozen=True)
class Projection:
    """Each is draws by future years. Biomass is that at the start of the year."""

    b_bmsy: Floats
    f_fmsy: Floats
    catch_t: Floats


def project(
    draws: Draws, last_catch: float, years: int, seed: int, *, catch_t: float = 0.0, f_level: float = 0.0
) -> Projection:
    """Take `catch_t` tonnes, or `f_level` times each draw's own Fmsy, in every year after the data end."""
    rng = stream(seed, "projection")  # the same weather for every policy
    full_fmsy = fmsy(draws.r, draws.shape)
    b_k, taken = draws.b_k[:, -1], last_catch / draws.k
    states, rates, catches = [], [], []
    for _ in range(years):
        noise = np.exp(draws.process_sd * rng.standard_normal(len(b_k)))
        grown = production(b_k, draws.r, draws.shape, draws.taper)
        b_k = b_k + grown * noise - taken if draws.noisy_production else (b_k + grown - taken) * noise
        b_k = np.maximum(b_k, LEAST_B_K)
        wanted = catch_t / draws.k + f_level * full_fmsy * b_k
        taken = np.minimum(wanted, np.maximum(b_k + production(b_k, draws.r, draws.shape, draws.taper), 0))
        states.append(b_k / bmsy_share(draws.shape))
        rates.append(wanted / b_k / (full_fmsy * taper_factor(b_k, draws.taper)))
        catches.append(taken * draws.k)
    return Projection(*(np.stack(values, axis=1) for values in (states, rates, catches)))
