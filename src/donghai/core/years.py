"""Runs of years, as people write them."""

from collections.abc import Iterable
from itertools import groupby


def spans(years: Iterable[int]) -> str:
    """Such as `1989, 1993–1995`."""
    runs = [[year for _, year in run] for _, run in groupby(enumerate(sorted(set(years))), lambda p: p[1] - p[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)


def from_spans(text: str) -> set[int]:
    ends = [part.split("–") for part in text.split(", ") if part]
    return {year for run in ends for year in range(int(run[0]), int(run[-1]) + 1)}
