"""The dense metric: the covariance by which the sampler scales and turns its steps. It is held as a square root."""

import numpy as np

from donghai.core.arrays import Floats

PRIOR_DRAWS = 20.0  # the weight of the old metric in an update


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
