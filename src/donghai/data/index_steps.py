"""Warn where an index steps by a power of ten, as it does when its unit changes."""

import math
from collections.abc import Mapping
from itertools import groupby, pairwise
from operator import itemgetter
from statistics import median

from donghai.core.errors import Log
from donghai.core.tables import Row
from donghai.core.text import say

LEAST_STEP = math.log10(6)  # a tenfold change, less a fall of the stock in the same year
STANDS_OUT = 5  # times the series' usual step, since some surveys do change tenfold
LASTS = 3  # years on each side


def flag_steps(rows: list[Row], places: Mapping[tuple[str, str, int], tuple[str, str]], log: Log) -> None:
    """`rows` are sorted by stock, series and year. A series gets one warning, at its first such step."""
    for (stock, series), own in groupby(rows, itemgetter("stock", "series")):
        series_rows = list(own)
        pairs, values = list(pairwise(series_rows)), [row["index"] for row in series_rows]
        steps = [abs(math.log10(after["index"]) - math.log10(before["index"])) for before, after in pairs]
        usual = median([step for step in steps if step < LEAST_STEP] or [0])
        limit = min(max(LEAST_STEP, STANDS_OUT * usual), LEAST_STEP + 1.5)
        for at, ((before, after), step) in enumerate(zip(pairs, steps, strict=True), 1):
            if step >= limit or (step >= LEAST_STEP and _lasts(values[:at][-LASTS:], values[at:][:LASTS])):
                message = say(
                    "The series “{series}” goes from {before:.6g} to {after:.6g} in {year}, a factor of about "
                    "{factor:,}. Check it for a misplaced decimal point or another unit.",
                    series=series,
                    before=before["index"],
                    after=after["index"],
                    year=after["year"],
                    factor=10 ** round(step),
                )
                file, location = places[stock, series, after["year"]]
                log.warn(message, stock=stock, file=file, location=location)
                break


def _lasts(before: list[float], after: list[float]) -> bool:
    """In a noisy series, the years on one side of such a step are all far above those on the other."""
    return len(before) == len(after) == LASTS and max(min(after) / max(before), min(before) / max(after)) > 4
