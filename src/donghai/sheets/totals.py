"""Find the rows that are labelled as totals, and check totals against their parts."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.text import say
from donghai.sheets.grid import Mask, matches
from donghai.sheets.sheet import Sheet
from donghai.sheets.sums import grouped, rounding_step
from donghai.sheets.words import is_total


def total_marks(sheet: Sheet, positions: Iterable[int]) -> dict[int, Mask]:
    """The rows that say "total", by column."""
    marks = {}
    for at in sorted(positions):
        labels = sheet.cells(at, sheet.rows, spread=True).dictionary_encode()
        found = matches(labels.dictionary, "(?i)tota|sum|nation|gesamt|alt$|[^ -~]")
        texts = labels.dictionary.filter(found).to_pylist()
        pivoted = (text for text in texts if text.endswith(" Total") and text[:-6] in sheet.labels(at))
        totals = {*filter(is_total, texts), *pivoted}
        found[found] = [text in totals and not sheet.settled(text) for text in texts]
        if found.any() and not found.all():  # a table of nothing but national totals is data
            marks[at] = found[labels.indices.to_numpy()]
    return marks


class TotalRows:
    """Which rows each total row may stand for. `keys` has a code for each kind of label and row: -1 for none."""

    def __init__(self, is_total: Mask, keys: Ints) -> None:
        self.is_total = is_total
        labelled = keys.T[is_total] >= 0
        self.groupings = [
            ((labelled == pattern).all(axis=1), grouped(keys[pattern]))
            for pattern in (np.unique(labelled, axis=0) if labelled.any() else ())
            if pattern.any()
        ]

    def sums(self, values: Floats) -> list[Floats]:
        """The sums of the rows with a total's labels (NaN if none), of the blocks above and below it, and of all."""
        parts = np.where(self.is_total, 0, np.nan_to_num(values))
        at = np.flatnonzero(self.is_total)
        alike = np.full(at.size, parts.sum())
        for chosen, groups in self.groupings:
            sums = np.where(np.bincount(groups, ~self.is_total), np.bincount(groups, parts), np.nan)
            alike[chosen] = sums[groups[at[chosen]]]
        blocks = np.diff(np.concatenate([[0], np.cumsum(parts)[at], [parts.sum()]]))
        return [alike, blocks[:-1], blocks[1:], np.full(at.size, parts.sum())]


def disagreements(totals: Floats, sums: Sequence[Floats], parts: Floats) -> Mask:
    """The totals that match none of their possible sums, beyond what rounding of the parts explains."""
    if ((totals == sums[0]) | np.isnan(totals)).all():
        return np.zeros(totals.size, bool)
    figures = np.append(parts[np.isfinite(parts)][:1000], totals[np.isfinite(totals)])
    step = min(rounding_step(figures), 1)
    slack = np.maximum(np.minimum(3 * step, 0.02 * np.abs(totals)), 1e-3 * np.abs(totals))
    return np.isfinite(totals) & ~np.any([np.abs(totals - each) <= slack for each in sums], axis=0)


def warn_of(sheet: Sheet, wrong: Mask, totals: Floats, sums: Floats, address: Callable[[int], str]) -> None:
    """One warning for the totals that differ, and one for those that have no parts."""
    for chosen in (wrong & np.isfinite(sums), wrong & np.isnan(sums)):
        if not chosen.any():
            continue
        first, count = int(chosen.argmax()), int(chosen.sum())
        if np.isnan(sums[first]):
            message = say(
                "This total has no parts in the table, and is left out. Totals like it: {count}.", count=count
            )
        else:
            message = say(
                "The total is {total:.10g}, but its parts add up to {parts:.10g}. The parts are used. "
                "Totals that differ like this: {count}.",
                total=totals[first],
                parts=sums[first],
                count=count,
            )
        sheet.log.warn(message, file=sheet.file, location=address(first))
