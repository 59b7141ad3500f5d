"""Jumps between the modes of a density, learned from chains that pass between them too seldom.

A plane parts the draws where they change most slowly, and a linear map takes the draws on each side onto those on the
other. The jump is a Metropolis move, so a poor map costs time but cannot bias the draws.
"""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics.sampler.metric import Links, linked, updated_root

LAG, SLOW = 10, 0.3  # a direction is slow if its autocorrelation after so many moves is above this
FEWEST_DRAWS = 20  # on each side
REFINEMENTS = 4  # of a side's metric, until it has forgotten the one that both share


class Jumps(NamedTuple):
    """By jump. A point is on side 1 if `normals` @ x > `levels`, and goes from a side to `maps` @ x + `shifts`."""

    normals: Floats
    levels: Floats
    maps: Floats  # by jump and side
    shifts: Floats
    log_volumes: Floats  # of the map from side 0

    @classmethod
    def none(cls, size: int) -> "Jumps":
        return cls(np.empty((0, size)), np.empty(0), np.empty((0, 2, size, size)), np.empty((0, 2, size)), np.empty(0))

    def with_learned(self, draws: Floats, gradients: Floats, root: Floats, links: Links) -> "Jumps | None":
        """These and one more, if the draws (by chain, move and parameter) have a slow direction."""
        normal, autocorrelation = _slowest_direction(draws, root)
        if not autocorrelation > SLOW:
            return None
        level = _widest_gap((draws @ normal).ravel())
        sides = draws @ normal <= level, draws @ normal > level
        if min(side.sum() for side in sides) < FEWEST_DRAWS:
            return None
        (mean_0, root_0), (mean_1, root_1) = (_normal_fit(draws[side], gradients[side], root, links) for side in sides)
        there, back = root_1 @ np.linalg.inv(root_0), root_0 @ np.linalg.inv(root_1)
        shifts = mean_1 - there @ mean_0, mean_0 - back @ mean_1
        jump = normal, level, (there, back), shifts, np.linalg.slogdet(there).logabsdet
        return Jumps._make(np.concatenate((old, np.array([new]))) for old, new in zip(self, jump, strict=True))


def _slowest_direction(draws: Floats, root: Floats) -> tuple[Floats, float]:
    """The linear combination of the parameters with the highest autocorrelation, and that."""
    inverse_root = np.linalg.inv(root)
    scaled = (draws - draws.mean(axis=(0, 1))) @ inverse_root.T
    early, late = (part.reshape(-1, len(root)) for part in (scaled[:, :-LAG], scaled[:, LAG:]))
    whiten = np.linalg.inv(np.linalg.cholesky(early.T @ early + late.T @ late + np.eye(len(root))))
    lagged = whiten @ (early.T @ late) @ whiten.T
    values, vectors = np.linalg.eigh(lagged + lagged.T)
    return vectors[:, -1] @ whiten @ inverse_root, float(values[-1])


def _widest_gap(values: Floats) -> float:
    """The cut that leaves the most variance between the two groups."""
    ordered, below = np.sort(values), np.arange(1, len(values))
    between = np.cumsum(ordered - ordered.mean())[:-1] ** 2 / (below * (len(values) - below))
    return float(ordered[between.argmax() :][:2].mean())


def _normal_fit(draws: Floats, gradients: Floats, root: Floats, links: Links) -> tuple[Floats, Floats]:
    """The mean, and a root of the covariance. It is triangular, so a map between two such roots does not rotate."""
    for _ in range(REFINEMENTS):
        _, root = linked(updated_root(root, draws, gradients), links)
    return draws.mean(axis=0), root
