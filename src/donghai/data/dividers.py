"""Columns that no reader asked for, but that divide a table's rows: by species, by gear, or by we know not what."""

from collections.abc import Container

import numpy as np
import pandas as pd

from donghai.core.errors import InputError
from donghai.core.text import say
from donghai.data.stock_names import Names
from donghai.data.vocabulary import DIVIDERS, SOURCE, SPECIES_NAME, VERSION, ends_as_a_part, is_other_quantity
from donghai.sheets import STOCK, Column, Sheet, Table
from donghai.sheets.numerals import is_number
from donghai.sheets.roles import line
from donghai.sheets.words import fold, listed

SAMPLE = 50  # labels, by which a column is judged
BY_FILE_NAME = say("The table names no stock.")
ADDED_ACROSS = say("Rows that differ in it are added up.")


def species_column(sheet: Sheet, names: Names, fewest: int = 2) -> int | None:
    """In a table with no stock column, one that names species all the same: by its header, or by names that we know."""
    merits = {}
    for at, header in enumerate(sheet.headers):
        named = SPECIES_NAME.rank(header) is not None
        may_name = header and not sheet.settled(header) and (sheet.holds_words(at) or (named and _is_an_id(header)))
        if may_name and len(labels := sheet.labels(at)) >= fewest:
            known = np.mean([names.knows(label) for label in labels[:SAMPLE]])
            if named or (known > 0.5 and not is_divider(header)):
                merits[at] = (known if names.stocks else 0, sheet.holds_words(at), named)
    return max(merits, key=merits.__getitem__, default=None)


def _is_an_id(header: str) -> bool:
    """A column of figures under “fish” would be its catch."""
    return fold(header).endswith(("code", "id", "tsn"))


def is_divider(header: str) -> bool:
    return any(column.rank(header) is not None for column in DIVIDERS)


def is_code(sheet: Sheet, at: int) -> bool:
    """Whether a column holds a few whole numbers over and over, as those of fleets or gears are."""
    labels = sheet.labels(at)
    return 1 < len(labels) <= min(len(sheet.rows) / 2, SAMPLE) and all(map(str.isdecimal, labels))


def dividers(table: Table, read: Container[int] = ()) -> dict[int, pd.Series]:
    """The labels of each unread column that may divide the rows. Remarks, errors and amounts do not."""
    sheet, found = table.sheet, {}
    for at, header in table.others.items():
        if at in read or at in sheet.sides:
            continue
        if sheet.holds_words(at) or is_divider(header) or (_is_coded(sheet, at) and not is_other_quantity(header)):
            cells = sheet.cells(at, table.frame.index.to_numpy(), spread=True).to_numpy(zero_copy_only=False)
            if len(set(cells)) > 1:
                found[at] = pd.Series(cells, table.frame.index, dtype=object)
    return found


def _is_coded(sheet: Sheet, at: int) -> bool:
    return is_code(sheet, at) or not all(map(is_number, sheet.labels(at)[:SAMPLE]))


def splitting(table: Table, keys: list[str], columns: dict[int, pd.Series]) -> dict[int, pd.Series]:
    """Those of the columns that differ between rows with the same keys."""
    own = table.frame.filter(keys).assign(whole=0)
    groups = own.groupby(list(own), dropna=False).ngroup()
    return {at: labels for at, labels in columns.items() if (labels.groupby(groups).nunique() > 1).any()}


def is_understood(sheet: Sheet, at: int) -> bool:
    """Whether we know that the labels of a column are parts of one catch."""
    header, labels = sheet.headers[at], sheet.labels(at)[:SAMPLE]
    are_grades = fold(header).endswith("category") and all(len(label) == 1 and label.isascii() for label in labels)
    return (
        bool(sheet.settled(header))
        or is_divider(header)
        or are_grades
        or 2 * sum(map(ends_as_a_part, labels)) >= len(labels)
    )


def check_added(sheet: Sheet, at: int, amounts: pd.Series) -> None:
    """Rows are added across a column that is not understood. Two sources of one catch would have like `amounts`."""
    header, labels = sheet.headers[at], sheet.labels(at)
    sizes = np.sort(amounts.to_numpy())
    if VERSION.rank(header) is None or (SOURCE.rank(header) is not None and (sizes[1:] > 3 * sizes[:-1]).all()):
        message = say(
            "Rows that differ in “{header}” ({labels}) are added up. Check that each is a part of the catch.",
            header=header,
            labels=listed(labels, 6),
        )
        sheet.warn(
            at, message, say("If one is not, leave it out, as with {line}.", line=line("roles", labels[-1], "unused"))
        )
        return
    cause = say(
        "Rows that differ in “{header}” ({labels}) may give one catch twice.", header=header, labels=listed(labels, 4)
    )
    mend = say(
        "If so, leave one out, as with {left_out}. If they are its parts, set {together}.",
        left_out=line("roles", labels[-1], "unused"),
        together=line("roles", header, "key"),
    )
    raise InputError(sheet.problem(at, cause, mend))


def check_joined(sheet: Sheet, at: int, column: Column, years: pd.DataFrame, usual: float = 1) -> None:
    """One series runs across a change in a column that is not understood. Refuse it if its level jumps there.

    `years` has its `value` and `part`, in order. A step within a factor of `usual` is no jump.
    """
    years = years[years.value > 0]
    steps, parted = np.abs(np.diff(np.log(years.value))), years.part.to_numpy()[1:] != years.part.to_numpy()[:-1]
    if not parted.any() or years.part.value_counts().min() < 2:  # remarks, rather than names
        return
    header, are_blocks = sheet.headers[at], parted.sum() == years.part.nunique() - 1
    jump = steps[parted].max() if are_blocks else steps[parted].min()
    if jump > steps[~parted].max(initial=np.log(usual if are_blocks else 2)) and VERSION.rank(header) is None:
        raise could_be(sheet, at, column)
    if are_blocks or column is STOCK:
        guess = say("One series runs across a change in “{header}”.", header=header)
        named = line("columns", column.name, header)
        sheet.warn(at, guess, say("If its labels are to be kept apart, set {line}.", line=named))


def could_be(sheet: Sheet, at: int, column: Column) -> InputError:
    """The refusal of a column that is not understood, and may be one that the table lacks."""
    header = sheet.headers[at]
    cause = say(
        "Rows that differ in “{header}” ({labels}) would be taken together, but it may be the column `{name}`.",
        header=header,
        labels=listed(sheet.labels(at), 4),
        name=column.name,
    )
    mend = say(
        "If it is, set {named} for this table. If the rows belong together, set {together}.",
        named=line("columns", column.name, header),
        together=line("roles", header, "key"),
    )
    return InputError(sheet.problem(at, cause, mend))
