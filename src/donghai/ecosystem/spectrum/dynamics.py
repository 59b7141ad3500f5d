"""The multispecies size spectrum of mizer (Delius, Scott, Blanchard and Andersen), in grams and years.

Fish eat plankton and smaller fish, and what they eat sets their growth g, their eggs and their prey's mortality:

    ∂N/∂t + ∂(gN)/∂w = -(z0 + predation + F) N

Weights are evenly spaced in log, so a preference depends only on how many classes lie between predator and prey.
Species with the same preferences form a guild, whose food and predation are summed once.
"""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.compiled import kernel


class Community(NamedTuple):
    """Arrays of fish run over species and the last of the weights; those of plankton over all weights."""

    w: Floats
    dw: Floats
    sizes: Ints  # the classes that each species reaches
    guild: Ints
    preference: Floats  # φ by guild, for prey ever nearer in size: the last is one class below the predator
    reach: Ints  # by guild: how many of those are not negligible
    theta: Floats  # by guild and prey species
    search: Floats  # γ w^q
    most_intake: Floats  # h w^n
    metabolism: Floats  # ks w^p
    psi: Floats  # the share of spare energy that goes to eggs
    alpha: Floats
    erepro: Floats
    z0: Floats
    r_max: Floats
    capacity: Floats  # of the plankton
    renewal: Floats

    @property
    def fish_w(self) -> Floats:
        return self.w[-self.psi.shape[1] :]

    @property
    def mass(self) -> Floats:
        """What turns a density of fish into the biomass of its class."""
        return self.fish_w * self.dw[-self.psi.shape[1] :]


class State(NamedTuple):
    fish: Floats
    plankton: Floats


class Projection(NamedTuple):
    fish: Floats  # at the start of each year, and at the end of the last
    caught: Floats  # in each year, by species
    end: State
    predation: Floats  # mortality in the last step, by species and size
    growth: Floats


def project(community: Community, start: State, f: Floats, selectivity: Floats, steps: int) -> Projection:
    """`f` is the fishing mortality of fully selected fish, by year and species; a year has `steps` steps."""
    fish, plankton = start.fish.copy(), start.plankton.copy()
    yearly, caught = np.empty((len(f) + 1, *fish.shape)), np.zeros(f.shape)
    predation, growth = np.zeros(fish.shape), np.zeros(fish.shape)
    for year, rates in enumerate(f):
        yearly[year] = fish
        _year(community, fish, plankton, rates[:, None] * selectivity, steps, predation, growth, caught[year])
    yearly[-1] = fish
    return Projection(yearly, caught, State(fish, plankton), predation, growth)


@kernel()
def _year(
    c: Community,
    fish: Floats,
    plankton: Floats,
    f: Floats,
    steps: int,
    predation: Floats,
    growth: Floats,
    caught: Floats,
) -> None:
    """Each step takes all its rates from the state at its start."""
    recruits, grazing = np.empty(len(fish)), np.empty(len(plankton))
    for _ in range(steps):
        hunting = _feed(c, fish, _food(c, fish, plankton), growth, recruits)
        _prey_on(c, hunting, predation, grazing)
        _grow(c, fish, f, predation, growth, recruits, 1 / steps, caught)
        for v in range(len(plankton)):
            z = c.renewal[v] + grazing[v]
            level = c.renewal[v] * c.capacity[v] / z
            plankton[v] = level + (plankton[v] - level) * np.exp(-z / steps)


@kernel(inline="always")
def _add(total: Floats, factor: float, values: Floats) -> None:
    for k in range(len(values)):
        total[k] += factor * values[k]


@kernel(inline="always")
def _menu(c: Community, guild: int, size: int) -> tuple[int, Floats]:
    """The smallest class that a predator of this class eats, and its preferences from there upward."""
    count = min(c.reach[guild], size)
    return size - count, c.preference[guild, c.preference.shape[1] - count :]


@kernel(fastmath={"reassoc", "contract"})
def _food(c: Community, fish: Floats, plankton: Floats) -> Floats:
    """The preferred biomass that each guild meets at each size."""
    egg = len(plankton) - fish.shape[1]
    food, prey = np.zeros((len(c.theta), fish.shape[1])), np.empty(len(plankton))
    for guild in range(len(food)):
        largest = 0
        for v in range(len(prey)):
            prey[v] = plankton[v]
        for i in range(len(fish)):
            _add(prey[egg:], c.theta[guild, i], fish[i, : c.sizes[i]])
            largest = max(largest, c.sizes[i] * (c.guild[i] == guild))
        for v in range(len(prey)):
            prey[v] *= c.w[v] * c.dw[v]
        for k in range(largest):
            smallest, phi = _menu(c, guild, egg + k)
            edible, met = prey[smallest:], 0.0
            for v in range(len(phi)):
                met += phi[v] * edible[v]
            food[guild, k] = met
    return food


@kernel()
def _feed(c: Community, fish: Floats, food: Floats, growth: Floats, recruits: Floats) -> Floats:
    """Sets growth and recruits. Gives the volume that each guild's hungry fish search, by size."""
    dw, egg_w = c.dw[-fish.shape[1] :], c.w[-fish.shape[1]]
    hunting = np.zeros(food.shape)
    for i in range(len(fish)):
        guild, spawn = c.guild[i], 0.0
        for k in range(c.sizes[i]):
            met = c.search[i, k] * food[guild, k]
            hunger = c.most_intake[i, k] / (met + c.most_intake[i, k])
            spare = max(c.alpha[i] * hunger * met - c.metabolism[i, k], 0.0)
            growth[i, k] = (1 - c.psi[i, k]) * spare
            spawn += c.psi[i, k] * spare * fish[i, k] * dw[k]
            hunting[guild, k] += hunger * c.search[i, k] * fish[i, k] * dw[k]
        eggs = c.erepro[i] * spawn / (2 * egg_w)
        recruits[i] = eggs / (1 + eggs / c.r_max[i])
    return hunting


@kernel()
def _prey_on(c: Community, hunting: Floats, predation: Floats, grazing: Floats) -> None:
    egg = len(grazing) - predation.shape[1]
    predation.fill(0.0)
    grazing.fill(0.0)
    for guild in range(len(hunting)):
        risk = np.zeros(len(grazing))
        for k in range(hunting.shape[1]):
            if hunting[guild, k] > 0:
                smallest, phi = _menu(c, guild, egg + k)
                _add(risk[smallest:], hunting[guild, k], phi)
        _add(grazing, 1.0, risk)
        for i in range(len(predation)):
            _add(predation[i], c.theta[guild, i], risk[egg:])


@kernel()
def _grow(
    c: Community,
    fish: Floats,
    f: Floats,
    predation: Floats,
    growth: Floats,
    recruits: Floats,
    dt: float,
    caught: Floats,
) -> None:
    """Upwind and implicit in N, from the eggs upward."""
    w, dw = c.w[-fish.shape[1] :], c.dw[-fish.shape[1] :]
    for i in range(len(fish)):
        inflow, landed = recruits[i], 0.0
        for k in range(c.sizes[i]):
            staying = 1 / (dw[k] + dt * (growth[i, k] + dw[k] * (c.z0[i] + predation[i, k] + f[i, k])))
            fish[i, k] = (fish[i, k] * dw[k] + inflow * dt) * staying
            inflow = growth[i, k] * fish[i, k]
            landed += f[i, k] * fish[i, k] * w[k] * dw[k]
        caught[i] += landed * dt
