"""Check that the fish of a table of lengths are counted, and each of them once."""

import re

import numpy as np
import pandas as pd

from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.data.dividers import ADDED_ACROSS, dividers, is_divider
from donghai.data.lengths.columns import LENGTH_WORD
from donghai.data.lengths.labels import COUNT
from donghai.data.vocabulary import is_other_quantity
from donghai.sheets import Table
from donghai.sheets.overlaps import without_counted_twice
from donghai.sheets.roles import line
from donghai.sheets.units import split_unit
from donghai.sheets.words import plain

FEWEST_CLASSES = 6  # to tell classes from single fish by
_RAISING = re.compile(r"rais|factor|expan|subsampl|抽样比|放大")
_SHARE = re.compile(r"%|percent|proportion|share|numbers? of|an[zt]a[hl]l|nombre|n[úu]mero")
_OF_A_FISH = re.compile(r"(?<![a-z])age|matur|stage|sex|gonad|weight|girth|^(?:lat|lon)|年[龄齡齢]|性|体重")
_OF_A_SAMPLE = re.compile(r"station|haul|^id|id$|编号|站")


def refuse_lost_counts(table: Table, frame: pd.DataFrame) -> None:
    """Fish often share a length. Where no sample has one twice, the rows are classes, and some column counts them."""
    sheet, steps = table.sheet, np.diff(np.unique(frame["value"].dropna()))
    if len(steps) < 3:
        return
    are_even = len(steps) >= FEWEST_CLASSES - 1 and np.isclose(steps, steps.min()).mean() > 0.7
    in_order = np.isclose(np.diff(frame["value"]), steps.min()).mean() > 0.6
    if not (are_even or in_order):
        return
    keys = frame.filter(["stock", "year", "value"]).assign(**table.frame.filter(["date"]))
    unread = [at for at in table.others if at not in sheet.sides or sheet.has_figures(at)]
    labels = {str(at): sheet.cells(at, frame.index.to_numpy()).to_numpy(zero_copy_only=False) for at in unread}
    samples = {at: cells for at, cells in labels.items() if len(set(cells)) * FEWEST_CLASSES <= len(frame)}
    for at in reversed(unread):
        header, others = sheet.headers[at], {name: cells for name, cells in samples.items() if name != str(at)}
        could_count = sheet.has_figures(at) and not sheet.holds_words(at) and not sheet.settled(header)
        is_measure = split_unit(header, "mass")[1] or (is_other_quantity(header) and not _SHARE.search(plain(header)))
        is_known = _OF_A_SAMPLE.search(plain(header)) or is_divider(header) or LENGTH_WORD.search(plain(header))
        are_classes = (in_order and not is_known) or (are_even and not keys.assign(**others).duplicated().any())
        if could_count and not (is_measure or _OF_A_FISH.search(plain(header))) and are_classes:
            cause = say("These look like length classes, but there is no column of counts.")
            raise InputError(
                Problem(
                    sheet.file, sheet.address(frame.index[0], table.positions["length"]), cause, _count_or_not(header)
                )
            )


def check_counts(table: Table, frame: pd.DataFrame) -> None:
    """A column “number” may only number the fish, and a raising factor is not applied."""
    sheet, at = table.sheet, table.positions["count"]
    header = sheet.headers[at]
    is_running = len(frame) > FEWEST_CLASSES and (frame["count"] == np.arange(len(frame)) + 1).all()
    if is_running and not frame["value"].is_monotonic_increasing and "count" not in sheet.spec.columns:
        cause = say("“{header}” runs 1, 2, 3 and so on, and may only number the fish.", header=header)
        raise InputError(sheet.problem(at, cause, _count_or_not(header)))
    for other, header in table.others.items():
        if _RAISING.search(plain(header)) and len(sheet.labels(other)) > 1:
            message = say("The counts are not multiplied by “{header}”.", header=header)
            sheet.warn(other, message)


def _count_or_not(header: str) -> str:
    return say(
        "If “{header}” counts the fish, set {named} for this table. If each row is one fish, set {unused}.",
        header=header,
        named=line("columns", COUNT.name, header),
        unused=line("roles", header, "unused"),
    )


def without_totals(table: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """Counts are added across sexes, gears and any other label, so one of those may be the total of the rest."""
    sheet = table.sheet
    found = dividers(table, [at for at in table.others if sheet.role(at) != "unused"])
    for at, labels in found.items():
        sheet.take(at, "key", ADDED_ACROSS)
        frame = without_counted_twice(sheet, at, labels, frame, ["stock", "year", "value"], "count")
    return frame
