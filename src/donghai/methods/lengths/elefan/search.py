"""Search a score that is a step function with many near-equal tops: scatter curves, then breed from the best."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.lengths.elefan.peaks import ANCHOR, LINF, SUMMER, K

SCATTERED, BRED, PARENTS = 1500, 400, 40  # for each parameter that is searched
STEPS = (0.08, 0.05, 0.03, 0.02, 0.01, 0.005)  # of each range, by generation
RIVALS = 1500


@dataclass(frozen=True)
class Space:
    """The range of each parameter. One with equal ends is fixed."""

    lower: Floats
    upper: Floats

    @property
    def free(self) -> np.ndarray:
        return self.lower < self.upper

    def curves(self, shares: Floats) -> Floats:
        """From shares of each range: on the log scale for L∞ and K."""
        curves, logs = self.lower + shares * (self.upper - self.lower), [LINF, K]
        curves[:, logs] = self.lower[logs] * (self.upper[logs] / self.lower[logs]) ** shares[:, logs]
        return curves


def search(score: Callable[[Floats], Floats], space: Space, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The best curve; and its rivals, which are the good curves of every generation, from all over the space."""
    size, is_time = int(space.free.sum()), np.isin(np.arange(len(space.free)), (ANCHOR, SUMMER))
    shares = rng.random((max(SCATTERED * size, 1), len(space.free))) * space.free
    scores = score(space.curves(shares))
    rivals = [shares[np.argsort(-scores)[: RIVALS // 3]]]
    for generation, step in enumerate(STEPS if size else ()):
        parents = shares[np.argsort(-scores, kind="stable")[: PARENTS * size // (generation + 1)]]
        young = parents[rng.integers(len(parents), size=BRED * size)]
        young = young + rng.normal(0, step, young.shape) * space.free
        young = np.where(is_time, young % 1, np.clip(young, 0, 1))
        own = score(space.curves(young))
        rivals.append(young[np.argsort(-own)[: 2 * RIVALS // 3 // len(STEPS)]])
        shares, scores = np.vstack([shares, young]), np.append(scores, own)
    tied = shares[scores >= scores.max() - 1e-12]
    middle = tied[[np.abs(tied - np.median(tied, axis=0)).sum(axis=1).argmin()]]
    return space.curves(middle)[0], space.curves(np.vstack([middle, *rivals]))
