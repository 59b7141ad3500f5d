"""The metric: the covariance by which the sampler scales and turns its steps.

It is learned as a dense square root, and then cut down to the links that the model has. That drops most of its noise,
and makes a step cheap.
"""

from typing import NamedTuple, Self

import numpy as np

from donghai.core.arrays import Floats, Ints

PRIOR_DRAWS = 20.0  # the weight of the old metric in an update


class Links(NamedTuple):
    """Given the `shared` parameters, each of the others depends on earlier ones only through its two `parents`."""

    shared: Ints
    parents: Ints  # a row for every parameter; a shared one stands for no parent
    log_sd: int  # the parameter that is the log of the SD of those in `spread`, if there are any
    spread: Ints

    @classmethod
    def dense(cls, size: int) -> Self:
        return cls(np.arange(size), np.zeros((size, 2), int), 0, np.arange(0))


class Metric(NamedTuple):
    """The covariance of loadings' e + y, where e is standard normal, and y is a regression on its parents' y."""

    loadings: Floats
    parents: np.ndarray
    slopes: Floats
    variances: Floats  # about the regressions; 0 for the shared parameters


class Funnel(NamedTuple):
    """The parameters that `spread` with the SD, about a centre that is a regression on all the others."""

    log_sd: int
    spread: Ints
    intercepts: Floats
    slopes: Floats

    @classmethod
    def of(cls, root: Floats, mean: Floats, links: Links) -> Self:
        covariance, others = root @ root.T, np.setdiff1d(range(len(root)), [links.log_sd, *links.spread])
        slopes = np.zeros((len(links.spread), len(root)))
        slopes[:, others] = np.linalg.solve(covariance[others][:, others], covariance[others][:, links.spread]).T
        return cls(links.log_sd, links.spread, mean[links.spread] - slopes @ mean, slopes)


def linked(root: Floats, links: Links) -> tuple[Metric, Floats]:
    """The metric that keeps the covariance of `root` along the links, and its own root."""
    shared, parents = links.shared, links.parents
    covariance, rows = root @ root.T, np.arange(len(root))[:, None]
    loadings = np.linalg.solve(np.linalg.cholesky(covariance[np.ix_(shared, shared)]), covariance[shared])
    rest = covariance - loadings.T @ loadings
    rest[shared], rest[:, shared] = 0, 0
    with_parents = rest[rows, parents]
    among_parents = rest[parents[:, :, None], parents[:, None]] + np.isin(parents, shared)[:, None] * np.eye(2)
    slopes = np.linalg.solve(among_parents, with_parents[..., None])[..., 0]
    variances = rest.diagonal() - (slopes * with_parents).sum(axis=1)

    own_root = np.diag(np.sqrt(variances))
    for i, row in enumerate(own_root):
        row += slopes[i] @ own_root[parents[i]]
    own_root[:, shared] = loadings.T
    return Metric(np.ascontiguousarray(loadings), parents.astype(np.uint32), slopes, variances), own_root


def root_from_curvature(hessian: Floats) -> Floats:
    """A first metric, from minus the Hessian anywhere: no direction gets an SD above 1."""
    curvature, directions = np.linalg.eigh(np.nan_to_num(hessian + hessian.T, posinf=0, neginf=0) / 2)
    return directions / np.sqrt(np.maximum(np.abs(curvature), 1))


def updated_root(root: Floats, draws: Floats, gradients: Floats) -> Floats:
    """The geometric mean of the covariance of the draws and the inverse of that of their gradients.

    For a normal density the two are equal, and their errors cancel, so few draws are enough. Elsewhere the mean
    weighs the width of the density against its sharpest bends. The idea is that of the nutpie sampler.
    """
    spread = _shrunk_covariance(np.linalg.solve(root, draws.T).T)
    sharpness = np.linalg.cholesky(_shrunk_covariance(gradients @ root))
    values, vectors = np.linalg.eigh(sharpness.T @ spread @ sharpness)
    return root @ np.linalg.solve(sharpness.T, vectors * values**0.25)


def _shrunk_covariance(rows: np.ndarray) -> Floats:
    centred = rows - rows.mean(axis=0)
    return (centred.T @ centred + PRIOR_DRAWS * np.eye(rows.shape[1])) / (len(rows) + PRIOR_DRAWS)
