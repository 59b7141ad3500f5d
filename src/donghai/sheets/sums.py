"""Find totals by their figures, whatever they are called."""

from collections.abc import Container, Iterable, Iterator
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints

# The chance that figures agree so well by accident: below these we act on it, ask, and warn.
SURE, DOUBTFUL, SUSPECT = 1e-3, 5e-3, 0.05
MOST_ROWS = 0.8  # must agree; the rest may be slips
ANY_SUBSET, ANY_RUN = 12, 60  # among this many columns or fewer, a subtotal may be of any set, or of any run


class Total(NamedTuple):
    at: int
    parts: list[int]
    verdict: Literal["sure", "doubtful", "suspect"]


def find_totals(values: Floats, hinted: Container[int] = (), settled: Container[int] = ()) -> list[Total]:
    """The columns that are sums of others. `hinted` ones have a label that suggests it, and need less proof."""
    present, filled = ~np.isnan(values), np.nan_to_num(values)
    free = [int(at) for at in np.flatnonzero(filled.any(axis=0))]
    by_size = sorted(free, key=lambda at: (filled[:, at].sum() / present[:, at].sum(), at in hinted))
    step, found = rounding_step(filled), []
    for at in by_size:
        if at in settled or not (at in hinted or (len(free) > 2 and (len(free) <= ANY_RUN or at == by_size[-1]))):
            continue
        rows = filled[filled[:, at] > 0]
        rows = rows[np.count_nonzero(rows[:, free], axis=1) > 1]
        verdicts = (
            Total(at, parts, verdict)
            for parts, tries in _likely_parts(rows.sum(axis=0), at, free)
            if (verdict := _verdict(rows[:, at], rows[:, parts], step, tries, at in hinted))
        )
        if total := min(verdicts, key=lambda total: total.verdict != "sure", default=None):
            found.append(total)
            if total.verdict == "sure":
                free.remove(at)
    return found


def _likely_parts(sums: Floats, at: int, free: list[int]) -> Iterator[tuple[list[int], int]]:
    """All the others; then the sets whose sum is nearest, each with the number of sets that it was the best of."""
    others = [other for other in free if other != at and sums[other]]
    yield others, 1
    smaller = np.array([other for other in others if sums[other] < sums[at]], int)
    if not 2 <= len(smaller) <= ANY_RUN:
        return
    choices = (
        _subsets(len(smaller)) if len(smaller) <= ANY_SUBSET else _runs(len(smaller), int(np.searchsorted(smaller, at)))
    )
    misses = np.abs(choices @ sums[smaller] - sums[at])
    near = np.flatnonzero(misses <= 0.01 * sums[at])
    for best in near[np.argsort(misses[near], kind="stable")][:3]:
        yield smaller[choices[best] > 0].tolist(), len(choices)


@cache
def _subsets(count: int) -> Floats:
    return ((np.arange(1, 2**count)[:, None] >> np.arange(count)) & 1).astype(float)


def _runs(count: int, beside: int) -> Floats:
    """The runs of columns that end or begin at a place."""
    ends, places = np.arange(count + 1)[:, None], np.arange(count)
    return ((places >= np.minimum(ends, beside)) & (places < np.maximum(ends, beside))).astype(float)


def _verdict(
    totals: Floats, parts: Floats, step: float, tries: int, hinted: bool
) -> Literal["sure", "doubtful", "suspect"] | None:
    sums, counts = parts.sum(axis=1), np.count_nonzero(parts, axis=1)
    misses, slack = np.abs(totals - sums), np.minimum(step * np.sqrt(counts + 1) * 0.75, 0.02 * totals)
    agrees = misses <= np.maximum(slack, 1e-9 * totals)
    if not agrees.any():
        return None
    share = agrees.sum() / np.count_nonzero(counts)
    if hinted and share >= MOST_ROWS:
        return "sure"
    # Two equal columns prove nothing, and nor does the same row again.
    telling = np.flatnonzero(agrees & (sums - parts.max(axis=1) > slack))
    telling = telling[np.unique(totals[telling], return_index=True)[1]]
    chance = tries * np.prod(np.minimum((2 * misses[telling] + step) / totals[telling], 1))
    if chance < SURE and share >= 0.5:
        # Where a catch is split by fixed shares, such as 50, 30 and 20%, one accident recurs in every row.
        is_split = (
            len(telling) > 2
            and np.ptp(parts[telling] / totals[telling, None], axis=0).max() < 2 * step / totals[telling].min() + 1e-6
        )
        return "sure" if share >= MOST_ROWS and not is_split else "doubtful"
    if chance < DOUBTFUL and agrees.all():
        return "doubtful"
    return "suspect" if chance * float(len(totals)) ** min(len(telling), 9) < SUSPECT else None


def rounding_step(figures: Floats) -> float:
    """The power of ten to which the figures are rounded."""
    sample = figures[figures > 0][:2000]
    steps = (10.0**power for power in range(6, -7, -1))
    return next(
        (step for step in steps if (np.abs(sample - (sample / step).round() * step) <= 1e-11 * sample).all()), 1e-7
    )


def grouped(keys: Iterable[list[str] | Ints]) -> Ints:
    """A number for each row, the same for rows that agree in every key."""
    groups = np.zeros(1, int)
    for key in keys:
        codes, distinct = pd.factorize(np.asarray(key, object) if isinstance(key, list) else key)
        groups = pd.factorize(groups * len(distinct) + codes)[0]
    return groups


def by_label(labels: Ints, groups: Ints, values: Floats) -> Floats:
    """The sum of each label (a column) in each group (a row); NaN where it has no figure."""
    shape = (groups.max() + 1, labels.max() + 1)
    known = ~np.isnan(values)
    cells = np.ravel_multi_index((groups[known], labels[known]), shape)
    sums, counts = (np.bincount(cells, weights, shape[0] * shape[1]) for weights in (values[known], None))
    return np.where(counts, sums, np.nan).reshape(shape)
