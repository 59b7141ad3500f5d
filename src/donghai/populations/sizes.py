"""A population in length classes, which grow by a matrix. Its rows are the class grown from."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.populations.per_recruit import LifeTable


@dataclass(frozen=True)
class SizeTable(LifeTable):
    """In place of ages it has stages: the year's young, and then the length classes. Fish die, then grow."""

    growth: Floats = field(kw_only=True)  # stages by stages; no fish shrinks

    def aged(self, numbers: Floats, f: ArrayLike) -> Floats:
        alive = numbers * np.exp(-self.m - self.fishing(f))
        return alive @ self.growth if self.growth.ndim == 2 else (alive[..., None, :] @ self.growth)[..., 0, :]

    def survivors(self, f: ArrayLike) -> Floats:
        """Each stage holds what grows into it from smaller ones, and what stays."""
        left = np.exp(-self.m - self.fishing(f))
        numbers, alive = np.ones_like(left), left.copy()
        for stage in range(1, left.shape[-1]):
            arriving = np.einsum("...s,...s", alive[..., :stage], self.growth[..., :stage, stage])
            numbers[..., stage] = arriving / (1 - left[..., stage] * self.growth[..., stage, stage])
            alive[..., stage] *= numbers[..., stage]
        return numbers


def gamma_shares(mean: Floats, scale: Floats, edges: Floats) -> Floats:
    """The share of a gamma distribution in each class, on the last axis. Both end classes are open."""
    from scipy.special import gammainc

    below = gammainc(mean / scale, np.maximum(edges[..., 1:-1], 0) / scale)
    return np.diff(below, prepend=0, append=1)


def gamma_growth(edges: Floats, linf: Floats, k: Floats, scale: Floats) -> Floats:
    """Sullivan, Lai & Gallucci (1990): a gamma increment about von Bertalanffy's, with variance `scale` times that."""
    start = ((edges[:-1] + edges[1:]) / 2)[:, None]
    linf, k, scale = (np.asarray(value)[..., None, None] for value in (linf, k, scale))
    return gamma_shares(np.maximum((linf - start) * -np.expm1(-k), 1e-12), scale, edges - start)


def normal_growth(
    edges: Floats, linf: Floats, k: Floats, spread: tuple[float, float, float], as_fishmethods: bool = False
) -> Floats:
    """Chen et al. (2003): a normal increment. `spread` is the SD of L∞, that of K, and their correlation.

    fishmethods grows a class from its lower edge, takes the variance of the class grown into, and drops the sign of
    the correlation.
    """
    from scipy.special import ndtr

    linf, left = np.asarray(linf)[..., None, None], np.exp(-np.asarray(k))[..., None, None]
    linf_sd, k_sd, correlation = spread
    start = (edges[:-1] if as_fishmethods else (edges[:-1] + edges[1:]) / 2)[:, None]
    mean = start + (linf - start) * (1 - left)
    by_linf, by_k = linf_sd * (1 - left), k_sd * left * (linf - (start.T if as_fishmethods else start))
    sd = np.sqrt(by_linf**2 + by_k**2 + 2 * (abs(correlation) if as_fishmethods else correlation) * by_linf * by_k)
    above = [ndtr((mean - edge) / (sd + 1e-9)) for edge in (edges[:-1], edges[1:])]
    if as_fishmethods:
        shares = np.triu(above[0] - above[1]) + 1e-300 * np.eye(len(start))
        return shares / shares.sum(axis=-1, keepdims=True)
    # A fish that would shrink stays put. To leave it out would make the others grow too fast.
    reaching = np.where(edges[:-1] <= start, 1.0, above[0])
    return -np.diff(reaching, append=0)
