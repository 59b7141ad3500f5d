"""Turn length frequencies into peaks and troughs, and score growth curves by those that they pass through."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats, Ints

LINF, K, ANCHOR, AMPLITUDE, SUMMER = range(5)  # the columns of an array of curves


def restructure(counts: Floats, window: int, as_package: bool) -> Floats:
    """Samples by classes: above zero where a class stands over its neighbours, and below zero in the troughs."""
    filled = counts > 0
    span = np.maximum.accumulate(filled, axis=1) & np.maximum.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    classes = np.arange(counts.shape[1])
    near = (np.abs(classes[:, None] - classes) <= window // 2).astype(float)
    ratio = counts * window / np.where(filled, counts @ near, 1)
    mean = ratio.sum(axis=1, keepdims=True) / np.maximum(span.sum(axis=1, keepdims=True), 1)
    score = np.where(span, ratio / np.where(mean > 0, mean, 1) - 1, 0)

    # A lone fish among empty classes is no cohort, and the largest fish are too few to show a trough.
    score = np.where(score > 0, score * 0.5 ** (window - filled @ near), score)
    from_end = span[:, ::-1].cumsum(axis=1)[:, ::-1]
    score = np.where(score < 0, score * np.select([from_end == 1, from_end == 2], [0, 0.5], 1), score)

    # Troughs are scaled to balance the peaks. The package counts the empty classes in that, and then drops them.
    kept = np.where(score == -1, 0, score)
    peaks = np.maximum(score, 0).sum(axis=1, keepdims=True)
    troughs = -np.minimum(score if as_package else kept, 0).sum(axis=1, keepdims=True)
    return np.where(kept < 0, kept * peaks / np.where(troughs > 0, troughs, 1), kept)


def length_at(curves: Floats, time: Floats, age: Floats) -> Floats:
    """Somers' seasonal von Bertalanffy curve, for fish of this age at this time. Curves run along the last axis."""
    linf, k, anchor, amplitude, summer = curves.T
    season = np.sin(2 * np.pi * (time - summer)) - np.sin(2 * np.pi * (anchor - summer))
    return linf * -np.expm1(-k * (age + amplitude / (2 * np.pi) * season))


def oldest_age(k: Floats) -> Floats:
    """The whole years that it takes to reach 95% of L∞."""
    return np.ceil(np.log(20) / k)


def hits(curves: Floats, times: Floats, edges: Floats) -> Ints:
    """Samples by classes by curves: how many of a curve's cohorts are in the class on the sample's date."""
    classes, linf, k = len(edges) - 1, curves[:, LINF], curves[:, K]
    youngest = 1 - (curves[:, ANCHOR] - times[:, None]) % 1
    to_grow = linf - length_at(curves, times[:, None], youngest)
    found = np.zeros((len(times), classes + 2, len(curves)), np.int16)  # with a class for the misses at either end
    samples = np.arange(len(times))[:, None]
    for older in range(int(oldest_age(k).max())):
        alive = np.flatnonzero(older < oldest_age(k))
        length = linf[alive] - to_grow[:, alive] * np.exp(-k[alive] * older)
        place = np.clip((length - edges[0]) / (edges[1] - edges[0]) + 1, 0, classes + 1).astype(int)
        found[samples, place, alive] += 1
    return found[:, 1:-1]  # type: ignore[return-value]


@dataclass(frozen=True)
class Peaks:
    """A peak is a run of classes above zero."""

    scores: Floats  # samples by classes
    as_package: bool

    @classmethod
    def of(cls, counts: Floats, window: int, as_package: bool) -> "Peaks":
        return cls(restructure(counts, window, as_package), as_package)

    @cached_property
    def _members(self) -> tuple[Ints, Floats]:
        """Each peak's cells down a column, and their scores. Those of a short peak are made up with zeros."""
        steps = np.diff(np.pad(self.scores > 0, ((0, 0), (1, 1))).astype(int))
        (sample, first), (_, beyond) = np.nonzero(steps > 0), np.nonzero(steps < 0)
        classes = first + np.arange((beyond - first).max(initial=1))[:, None]
        cells = sample * self.scores.shape[1] + np.minimum(classes, beyond - 1)
        return cells, np.where(classes < beyond, self.scores.ravel()[cells], 0)

    @property
    def available(self) -> float:
        """ASP: the sum of the peaks' tops."""
        return float(self._members[1].max(axis=0).sum())

    def explained(self, hit: Ints) -> Floats:
        """ESP, for each curve. Every hit of a trough counts, but a peak counts only once."""
        hit, (cells, scores) = hit.reshape(self.scores.size, -1), self._members
        in_peak = hit[cells] * (scores > 0)[..., None]
        gained = ((in_peak > 0) * scores[..., None]).max(axis=0)
        if self.as_package:  # a second hit earns the top, even if both miss it
            gained = np.where(in_peak.sum(axis=0) > 1, scores.max(axis=0)[:, None], gained)
        troughs = np.flatnonzero(self.scores < 0)
        return gained.sum(axis=0) + self.scores.ravel()[troughs] @ hit[troughs]
