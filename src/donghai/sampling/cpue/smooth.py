"""A thin-plate spline of position.

    f(s) = a x + b y + Σ δ[k] η(|s - knot k|),    η(r) = r² ln r,    Σ δ = Σ δ x = Σ δ y = 0

Its wiggliness is δ'Ωδ, where Ω is η between the knots. Distances are in units of 100 km.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import linalg, special
from scipy.spatial.distance import cdist

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.sampling.cpue.variables import Mask

KM_PER_DEGREE, UNIT_KM = 111.2, 100.0
FEWEST_PLACES = 10
FAR_OUT = 10  # times the distance from the middle within which nine records in ten lie
SAME_PLACE = 1e-3  # of the extent: knots this close would make Ω singular


def from_origin(position: Floats, origin: Floats, unit: str) -> Floats:
    """East and north in the same unit, going the short way round the globe."""
    east, north = (position - origin).T
    return np.column_stack([(east + 180) % 360 - 180 if unit == "degrees" else east, north])


def km_per_unit(latitude: float, unit: str) -> Floats:
    """East and north."""
    return KM_PER_DEGREE * np.array([np.cos(np.radians(latitude)), 1]) if unit == "degrees" else np.ones(2)


def is_impossible(position: Floats, unit: str) -> Mask:
    east, north = np.abs(position).T
    return ~((east <= 360) & (north <= 90) if unit == "degrees" else np.isfinite(east + north))


def is_misplaced(position: Floats, unit: str) -> Mask:
    """One slip, such as 0 for a missing position, would take a knot and stretch the map."""
    wrong = is_impossible(position, unit)
    if wrong.mean() > 0.5:
        raise CannotFit(
            say("Most positions are missing or impossible. Check `space.unit`, and that east comes before north.")
        )
    middle = np.quantile(position[~wrong], 0.5, axis=0, method="lower")
    distance = np.hypot(*from_origin(position, middle, unit).T)
    return wrong | (distance > (FAR_OUT * np.quantile(distance[~wrong], 0.9) or np.inf))


@dataclass(frozen=True)
class Spline:
    knots: Floats  # km
    to_ridge: Floats  # turns η into columns that meet the constraints, and whose squared coefficients add to δ'Ωδ
    reach_km: float  # every record is this near to a knot

    @classmethod
    def over(cls, km: Floats, count: int) -> Self:
        """The first record is a knot, and then always the one that is farthest from those taken."""
        taken, distance = [0], np.hypot(*(km - km[0]).T)
        least = SAME_PLACE * distance.max()
        while len(taken) < count and distance.max() > least:
            taken.append(int(distance.argmax()))
            distance = np.minimum(distance, np.hypot(*(km - km[taken[-1]]).T))
        knots = km[taken]
        if len(knots) < FEWEST_PLACES or np.linalg.matrix_rank(knots - knots.mean(axis=0), tol=least) < 2:
            raise CannotFit(
                say(
                    "The records are from under {count} places, or lie along one line. Use a factor or a spline in "
                    "place of `space`.",
                    count=FEWEST_PLACES,
                )
            )
        free = linalg.null_space(np.vstack([np.ones(len(knots)), knots.T]))
        wiggliness, directions = np.linalg.eigh(free.T @ _eta(knots, knots) @ free)
        return cls(knots, free @ directions / np.sqrt(wiggliness), float(distance.max()))

    def basis(self, km: Floats) -> Floats:
        """The plane's two columns, then the penalised ones."""
        return np.hstack([km / UNIT_KM, _eta(km, self.knots) @ self.to_ridge])

    def ridge(self, penalty: float | None) -> Floats:
        return np.append([0.0, 0.0], np.full(self.to_ridge.shape[1], penalty or np.nan))


def _eta(km: Floats, knots: Floats) -> Floats:
    squares = cdist(km / UNIT_KM, knots / UNIT_KM, "sqeuclidean")
    return special.xlogy(squares, squares) / 2
