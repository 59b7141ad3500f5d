"""From species' traits to the rates on a grid of weights; and from life history to traits, by mizer's defaults."""

from dataclasses import dataclass

import numpy as np

from donghai.core.arrays import Floats
from donghai.ecosystem.spectrum.dynamics import Community, State

N, P, LAMBDA = 2 / 3, 0.7, 2.05  # the exponents of intake, of metabolism and of the plankton's spectrum
Q = LAMBDA - 2 + N  # of the volume searched
EGG_G, LARGEST_PLANKTON_G = 0.001, 10.0
FISH_SIZES, SMALLER_SIZES = 100, 118
RENEWAL = 10.0
ALPHA = 0.6
FEEDING_LEVEL, CRITICAL_LEVEL = 0.6, 0.2
NEGLIGIBLE = 1e-9  # a preference


@dataclass(frozen=True)
class Traits:
    """By species, in mizer's names."""

    w_max: Floats
    w_mat: Floats
    w_mat25: Floats
    beta: Floats
    sigma: Floats
    h: Floats
    gamma: Floats
    ks: Floats
    z0: Floats
    alpha: Floats
    erepro: Floats
    r_max: Floats
    theta: Floats  # predators by prey


def weights(w_max: Floats) -> Floats:
    ratio = (w_max.max() / EGG_G) ** (1 / (FISH_SIZES - 1))
    return np.concatenate([EGG_G * ratio ** np.arange(-SMALLER_SIZES, 0), np.geomspace(EGG_G, w_max.max(), FISH_SIZES)])


def _preference(times_heavier: Floats, beta: Floats | float, sigma: Floats | float) -> Floats:
    return np.exp(-(np.log(times_heavier / beta) ** 2) / (2 * sigma**2))


def community(traits: Traits, kappa: float) -> Community:
    every = weights(traits.w_max)
    w, w_max, w_mat = every[SMALLER_SIZES:], traits.w_max[:, None], traits.w_mat[:, None]
    steepness = np.log(3) / np.log(w_mat / traits.w_mat25[:, None])
    tastes, guild = np.unique(np.column_stack([traits.beta, traits.sigma, traits.theta]), axis=0, return_inverse=True)
    preference = _preference(every[-1] / every[:-1], tastes[:, :1], tastes[:, 1:2])
    return Community(
        w=every,
        dw=every * (every[1] / every[0] - 1),
        sizes=np.searchsorted(w, traits.w_max) + 1,
        guild=guild,
        preference=preference,
        reach=preference.shape[1] - (preference > NEGLIGIBLE).argmax(axis=1),
        theta=tastes[:, 2:].copy(),
        search=np.outer(traits.gamma, w**Q),
        most_intake=np.outer(traits.h, w**N),
        metabolism=np.outer(traits.ks, w**P),
        psi=np.where(w < w_max, (w / w_max) ** (1 - N) / (1 + (w / w_mat) ** -steepness), 1),
        alpha=traits.alpha,
        erepro=traits.erepro,
        z0=traits.z0,
        r_max=traits.r_max,
        capacity=np.where(every < LARGEST_PLANKTON_G, kappa * every**-LAMBDA, 0),
        renewal=RENEWAL * every ** (N - 1),
    )


def default_traits(w_max: Floats, w_mat: Floats, age_mat: Floats, beta: float, sigma: float, theta: float) -> Traits:
    """For κ = 1. On untouched plankton, a fish has the usual feeding level and matures at its age."""
    same, w = np.ones(len(w_max)), weights(w_max)
    h = (w_mat ** (1 - N) - EGG_G ** (1 - N)) / (age_mat * (1 - N) * ALPHA * (FEEDING_LEVEL - CRITICAL_LEVEL))
    times_heavier = w[1:] / w[0]
    food = _preference(times_heavier, beta, sigma) @ times_heavier ** (LAMBDA - 2) * (times_heavier[0] - 1)
    return Traits(
        w_max=w_max,
        w_mat=w_mat,
        w_mat25=w_mat / 3**0.1,
        beta=beta * same,
        sigma=sigma * same,
        h=h,
        gamma=h * FEEDING_LEVEL / (1 - FEEDING_LEVEL) / food,
        ks=CRITICAL_LEVEL * ALPHA * h * w_mat ** (N - P),
        z0=0.6 * w_max ** (N - 1),
        alpha=ALPHA * same,
        erepro=same,
        r_max=same,
        theta=theta * np.outer(same, same),
    )


def seeded(model: Community) -> State:
    """A rough start, which a spin-up forgets: each species' recruits, thinned along a power law."""
    w = model.fish_w
    at_egg = model.r_max / (ALPHA * (FEEDING_LEVEL - CRITICAL_LEVEL) * model.most_intake[:, 0])
    reached = np.arange(len(w)) < model.sizes[:, None]
    return State(reached * np.outer(at_egg, (w / EGG_G) ** -1.5), model.capacity)


def selectivity(length: Floats, l25: Floats | float, l50: Floats | float) -> Floats:
    return 1 / (1 + 3 ** np.minimum((l50 - length) / (l50 - l25), 500))
