"""Tables of lengths: single fish or frequencies, long or wide, and LBB's own data file.

`frequencies` finds the records in a sheet, `meaning` settles their stock, unit and classes, and `classes` puts all of a
stock's records on one grid.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import LengthFile
from donghai.core.stock import Lengths
from donghai.core.tables import Row, Tables
from donghai.core.text import say

if TYPE_CHECKING:
    from donghai.data.stock_names import Names


def read_lengths(specs: Sequence[LengthFile], names: "Names", files: Files, log: Log) -> Tables:
    """The rows of `lengths`: the classes that hold fish, of one width within a stock."""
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
    rows = []
    for stock in sorted(samples):
        with log.gathering():
            rows += classes.on_one_grid(stock, samples[stock], log)
    return {"lengths": rows}


def as_lengths(rows: Sequence[Row]) -> Lengths:
    """One stock's rows of `lengths`, as years by classes."""
    lower, width = np.array([row["length_cm"] for row in rows], float), rows[0]["width_cm"]
    years, year = np.unique(np.array([row["year"] for row in rows], int), return_inverse=True)
    length_class = np.rint((lower - lower.min()) / width).astype(int)
    counts = np.zeros((len(years), length_class.max() + 1))
    np.add.at(counts, (year, length_class), [row["count"] for row in rows])
    return Lengths(years, lower.min() + width * np.arange(counts.shape[1] + 1), counts)
