"""The joint normal distribution of all the residuals: their SDs, and the correlations within a year."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints

IMAGINARY_STEP = 1e-30


def sums(places: Ints, values: Floats, size: int = 0) -> Floats:
    """Of the values at each place."""
    return np.bincount(places, values, size).astype(float, copy=False)


class Correlated(NamedTuple):
    """Groups of residuals, one a row, that have the same correlation matrix."""

    terms: Ints
    parameters: Ints
    matrix: Callable[[Floats], Floats]  # of those parameters, which may be complex


def equal_correlation(size: int, parameters: Floats) -> Floats:
    return np.where(np.eye(size, dtype=bool), 1, np.tanh(parameters[0]))


def correlation_by_lag(size: int, parameters: Floats) -> Floats:
    return np.tanh(parameters[0]) ** np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


def correlation_by_distance(steps: Floats, parameters: Floats) -> Floats:
    """`steps` counts, for each pair of ages, the steps of each length that lie between them."""
    return 0.5 ** (steps @ np.exp(parameters))


class Precision(NamedTuple):
    entries: Floats
    half_log_det: float  # of the covariance
    scale: Floats  # of each entry: one over the product of its two SDs
    inverses: list[np.ndarray]  # of each correlation matrix


class Errors:
    def __init__(self, log_sd: Ints, groups: Sequence[Correlated]) -> None:
        self.log_sd, self.groups = log_sd, groups
        self.alone = np.setdiff1d(np.arange(len(log_sd)), [term for group in groups for term in group.terms.flat])
        pairs = [np.broadcast_arrays(group.terms[:, :, None], group.terms[:, None, :]) for group in groups]
        self.left, self.right = (np.concatenate([self.alone, *(pair[i].ravel() for pair in pairs)]) for i in (0, 1))

    def precision(self, theta: Floats) -> Precision:
        entries, inverses, half_log_det = [np.ones(len(self.alone))], [], theta[self.log_sd].sum()
        for group in self.groups:
            matrix = group.matrix(theta[group.parameters])
            half_log_det += len(group.terms) * np.log(np.linalg.cholesky(matrix).diagonal()).sum()
            inverses.append(np.linalg.inv(matrix))
            entries.append(np.tile(inverses[-1].ravel(), len(group.terms)))
        sharpness = np.exp(-theta[self.log_sd])
        scale = sharpness[self.left] * sharpness[self.right]
        return Precision(np.concatenate(entries) * scale, half_log_det, scale, inverses)

    def weighted(self, precision: Precision, residuals: Floats) -> Floats:
        return sums(self.left, precision.entries * residuals[self.right])

    def gradient(self, theta: Floats, precision: Precision, by_entry: Floats) -> Floats:
        """The derivative by θ of `half_log_det` plus a function with these derivatives by the precision's entries."""
        shares = by_entry * precision.entries
        by_log_sd = 1 - sums(self.left, shares) - sums(self.right, shares)
        gradient = sums(self.log_sd, by_log_sd, len(theta))
        by_unscaled, start = by_entry * precision.scale, len(self.alone)
        for group, inverse in zip(self.groups, precision.inverses, strict=True):
            end = start + len(group.terms) * inverse.size
            by_inverse = by_unscaled[start:end].reshape(-1, *inverse.shape).sum(axis=0)
            by_matrix = len(group.terms) / 2 * inverse - inverse @ by_inverse @ inverse
            for parameter in group.parameters:
                nudged = theta[group.parameters] + 1j * IMAGINARY_STEP * (group.parameters == parameter)
                gradient[parameter] += (by_matrix * group.matrix(nudged).imag).sum() / IMAGINARY_STEP
            start = end
        return gradient
