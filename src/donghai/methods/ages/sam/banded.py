"""Symmetric band matrices. Cell [j, d] holds the entry (j + d, j), which is the transpose of LAPACK's lower form."""

from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.compiled import kernel


class Sandwich(NamedTuple):
    """Where the entries of a sparse X and of a symmetric Q lie, for the product XᵀQX."""

    starts: Ints  # row i of X has the entries from starts[i] up to starts[i + 1]
    columns: Ints
    left: Ints  # each entry of Q joins two rows of X, and is listed in both orders
    right: Ints

    @property
    def width(self) -> int:
        """The diagonals that the product fills, from the main one down."""
        first, last = (end.reduceat(self.columns, self.starts[:-1]) for end in (np.minimum, np.maximum))
        return int((last[self.left] - first[self.right]).max()) + 1

    def add_to(self, band: Floats, x: Floats, q: Floats) -> None:
        _add(*self, x, q, band)

    def slopes(self, band: Floats, x: Floats, q: Floats) -> tuple[Floats, Floats]:
        """The derivatives of ½·trace(band·XᵀQX) by the entries of X, and by those of Q."""
        by_x, by_q = np.zeros_like(x), np.zeros_like(q)
        _slopes(*self, x, q, band, by_x, by_q)
        return by_x, by_q


def inverse_in_band(factor: Floats) -> Floats:
    """The part of a matrix's inverse that lies in its band, from its Cholesky factor (Takahashi et al. 1973)."""
    inverse = np.zeros_like(factor)
    _invert(factor, inverse)
    return inverse


@kernel()
def _add(starts: Ints, columns: Ints, left: Ints, right: Ints, x: Floats, q: Floats, band: Floats) -> None:
    for pair in range(len(q)):
        for a in range(starts[left[pair]], starts[left[pair] + 1]):
            for b in range(starts[right[pair]], starts[right[pair] + 1]):
                if columns[a] >= columns[b]:
                    band[columns[b], columns[a] - columns[b]] += x[a] * q[pair] * x[b]


@kernel()
def _slopes(
    starts: Ints, columns: Ints, left: Ints, right: Ints, x: Floats, q: Floats, band: Floats, by_x: Floats, by_q: Floats
) -> None:
    for pair in range(len(q)):
        for a in range(starts[left[pair]], starts[left[pair] + 1]):
            total = 0.0
            for b in range(starts[right[pair]], starts[right[pair] + 1]):
                gap = columns[a] - columns[b]
                total += x[b] * (band[columns[b], gap] if gap >= 0 else band[columns[a], -gap])
            by_x[a] += q[pair] * total
            by_q[pair] += 0.5 * x[a] * total


@kernel()
def _invert(factor: Floats, inverse: Floats) -> None:
    size, width = factor.shape
    for j in range(size - 1, -1, -1):
        reach = width if j + width <= size else size - j
        for a in range(1, reach):
            total = inverse[j + a, 0] * factor[j, a]
            for b in range(a + 1, reach):
                total += inverse[j + a, b - a] * factor[j, b]
                inverse[j, b] += inverse[j + a, b - a] * factor[j, a]
            inverse[j, a] += total
        diagonal = 1 / factor[j, 0]
        for a in range(1, reach):
            inverse[j, a] /= -factor[j, 0]
            diagonal -= inverse[j, a] * factor[j, a]
        inverse[j, 0] = diagonal / factor[j, 0]
