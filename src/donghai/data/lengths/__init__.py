"""Tables of lengths: single fish or frequencies, long or wide, and LBB's own data file.

`frequencies` finds the records in a sheet, `meaning` settles their stock, unit and classes, and `classes` puts all of a
stock's records on one grid.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import LengthFile
from donghai.core.stock import DatedLengths, Lengths
from donghai.core.tables import Row, Tables, combine
from donghai.core.text import say

if TYPE_CHECKING:
    from donghai.data.stock_names import Names


def read_lengths(specs: Sequence[LengthFile], names: "Names", files: Files, log: Log) -> Tables:
    """The rows of `lengths` and `dated_lengths`: the classes that hold fish, of one width within a stock."""
    # These need pandas, which a fit does without.
    from donghai.data.lengths import classes, frequencies, meaning

    samples: dict[str, list[classes.Sample]] = {}
    for spec in specs:
        with log.gathering():
            for records in frequencies.read_records(spec, names, files, log):
                named = 0.0
                for stock, sample in meaning.samples(records, spec, names, log):
                    samples.setdefault(stock, []).append(sample)
                    named += sample.frame["count"].sum()
                kept = records.frame["count"].sum()
                changes = {
                    say("Totals, and parts of other rows"): kept - records.fish_read,
                    say("Names that are not stocks"): named - kept,
                }
                log.reconcile(records.sheet.file, say("fish"), records.fish_read, changes, named)
    parts: list[Tables] = [{"lengths": []}]
    for stock in sorted(samples):
        with log.gathering():
            parts.append(classes.on_one_grid(stock, samples[stock], log))
    return combine(*parts)


def as_lengths(rows: Sequence[Row]) -> Lengths:
    """One stock's rows of `lengths`, as years by classes."""
    return Lengths(*_by_sample(rows, np.array([row["year"] for row in rows], int)))


def as_dated_lengths(rows: Sequence[Row]) -> DatedLengths:
    days, edges, counts = _by_sample(rows, np.array([row["date"] for row in rows], "datetime64[D]"))
    years = days.astype("datetime64[Y]")
    passed = (days - years) / ((years + 1).astype(days.dtype) - years)
    numbers = np.datetime_as_string(years).astype(int)
    return DatedLengths(numbers, edges, counts, numbers + passed)


def _by_sample(rows: Sequence[Row], keys: np.ndarray) -> tuple[np.ndarray, Floats, Floats]:
    """The distinct keys, the edges of the classes, and the counts by both."""
    lower, width = np.array([row["length_cm"] for row in rows], float), rows[0]["width_cm"]
    samples, sample = np.unique(keys, return_inverse=True)
    length_class = np.rint((lower - lower.min()) / width).astype(int)
    counts = np.zeros((len(samples), length_class.max() + 1))
    np.add.at(counts, (sample, length_class), [row["count"] for row in rows])
    return samples, lower.min() + width * np.arange(counts.shape[1] + 1), counts
