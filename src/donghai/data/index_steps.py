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


def flag_steps(rows: list[Row], places: Mapping[tuple[str, str, int], tuple[str, str]], log: Log) -> None:
    """`rows` are sorted by stock, series and year. A series gets one warning, at its first such step."""
    for (stock, series), own in groupby(rows, itemgetter("stock", "series")):
        pairs = list(pairwise(own))
        steps = [abs(math.log10(after["index"]) - math.log10(before["index"])) for before, after in pairs]
        usual = median([step for step in steps if step < LEAST_STEP] or [0])
        limit = min(max(LEAST_STEP, STANDS_OUT * usual), LEAST_STEP + 1.5)
        for (before, after), step in zip(pairs, steps, strict=True):
            if step >= limit:
                message = say(
                    "The series “{series}” goes from {before:.6g} to {after:.6g} in {year}, a factor of about "
                    "{factor:,}. Check it for a slipped digit or another unit.",
                    series=series,
                    before=before["index"],
                    after=after["index"],
                    year=after["year"],
                    factor=10 ** round(step),
                )
                file, location = places[stock, series, after["year"]]
                log.warn(message, stock=stock, file=file, location=location)
                break
