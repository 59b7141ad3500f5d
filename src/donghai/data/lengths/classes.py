"""Put all of a stock's lengths in classes of one width."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Log, Problem
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.lengths.sample_dates import sample_dates

PER_CM = 100_000  # lengths are whole numbers of this unit here, so that no rounding moves a fish across an edge
WIDTHS_CM = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)
CLASSES_FOR_FISH, CLASSES_KEPT, MOST_CLASSES = 50, 250, 1000  # from zero to the longest fish
STRAY_SHARE = 0.02


@dataclass(frozen=True)
class Sample:
    """`frame` has `year`, `date`, `count`, and the `lower` edge and `step` of the interval measured to."""

    file: str
    frame: pd.DataFrame
    single_fish: bool
    width_cm: float | None


def on_one_grid(stock: str, samples: Sequence[Sample], log: Log) -> Tables:
    file = ", ".join(dict.fromkeys(sample.file for sample in samples))
    parts = [sample.frame.assign(sample=i, single_fish=sample.single_fish) for i, sample in enumerate(samples)]
    frame = pd.concat(parts, ignore_index=True)
    if len(shared := frame.groupby("year")["sample"].nunique().loc[lambda count: count > 1]):
        message = say(
            "Lengths of {years} come from several tables, and are added up.", years=spans(shared.index.tolist())
        )
        log.warn(message, stock=stock, file=file)
    frame = _without_strays(frame, stock, [sample.file for sample in samples], log)

    width, counted = _width(frame, samples), ~frame["single_fish"]
    coarsest = frame[frame["step"] == frame["step"].max()]
    origin = int((coarsest["lower"] % coarsest["step"]).mode()[0])
    straddles = counted & ((frame["lower"] - origin) % width + frame["step"] > width)
    uneven = (frame["step"] > width / 4) & (straddles | (width % frame["step"] > 0))
    if uneven.any() or frame["lower"].max() > MOST_CLASSES * width:
        cause = say(
            "The lengths of {stock} cannot be put in classes of {width:g} cm.", stock=stock, width=width / PER_CM
        )
        mend = say("Give all its tables the same classes, or set a `width_cm` that holds whole classes.")
        raise InputError(Problem(file, "", cause, mend))
    if (frame["step"] != width).any() or not counted.all():
        log.note(say("Lengths are grouped in classes of {width:g} cm.", width=width / PER_CM), stock=stock, file=file)

    within = frame["lower"] + np.where(counted, frame["step"] // 2, 0)
    edges = origin + np.maximum((within - origin) // width, 0) * width
    counts = frame.groupby(["year", edges])["count"].sum()
    common = {"stock": stock, "width_cm": width / PER_CM}
    tables = {
        "lengths": [
            common | {"year": int(year), "length_cm": int(edge) / PER_CM, "count": count}
            for (year, edge), count in counts.items()
        ]
    }
    if (dates := sample_dates(frame, log, stock=stock, file=file)) is not None:
        tables["dated_lengths"] = [
            common | {"year": day.year, "date": f"{day:%Y-%m-%d}", "length_cm": int(edge) / PER_CM, "count": count}
            for (day, edge), count in frame.groupby([dates, edges])["count"].sum().items()
        ]
    return tables


def _width(frame: pd.DataFrame, samples: Sequence[Sample]) -> int:
    """As set; else that of the coarsest classes, or a round multiple of it if there would be too many."""
    if given := [sample.width_cm for sample in samples if sample.width_cm]:
        return round(max(given) * PER_CM)
    step, longest = int(frame["step"].max()), frame["lower"].max()
    if longest <= step * (CLASSES_FOR_FISH if all(sample.single_fish for sample in samples) else CLASSES_KEPT):
        return step
    least = longest / CLASSES_FOR_FISH
    round_widths = (round(width * PER_CM) for width in WIDTHS_CM)
    return next(
        (width for width in round_widths if width >= least and width % step == 0), step * int(least // step + 1)
    )


def _without_strays(frame: pd.DataFrame, stock: str, files: list[str], log: Log) -> pd.DataFrame:
    """A few fish more than twice as long as all the others are slips of the pen, and would set L∞."""
    file = ", ".join(dict.fromkeys(files))
    by_length = frame.groupby("lower")["count"].sum()
    lengths, from_here = by_length.index.to_numpy(), by_length[::-1].cumsum()[::-1].to_numpy() / by_length.sum()
    stray = (lengths[1:] > 2 * (lengths[:-1] + frame["step"].max())) & (from_here[1:] <= STRAY_SHARE)
    if stray.any():
        first = lengths[1:][stray][0]
        message = say(
            "Fish of {length:g} cm or more are over twice as long as any other, and are left out.",
            length=first / PER_CM,
        )
        log.warn(message, stock=stock, file=file)
        for sample, fish in frame[frame["lower"] >= first].groupby("sample")["count"].sum().items():
            log.reconcile(files[sample], say("fish"), 0, {say("Stray lengths"): -fish}, -fish)
        frame = frame[frame["lower"] < first]
    longest = frame.groupby("year")["lower"].max()
    if len(odd := longest.index[(longest > 5 * longest.quantile(0.5, "lower")) | (5 * longest < longest.median())]):
        message = say(
            "The lengths of {years} are far from those of other years. Check their unit.", years=spans(odd.tolist())
        )
        log.warn(message, stock=stock, file=file)
    return frame
