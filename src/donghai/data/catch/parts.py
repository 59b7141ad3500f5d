"""What is added up to one stock's catch in a year must be its parts, and each of them once."""

from collections.abc import Container, Hashable, Iterable, Sequence

import numpy as np
import pandas as pd

from donghai.core.arrays import Ints
from donghai.core.errors import InputError, Log, Problem
from donghai.core.settings.table_file import TableFile
from donghai.core.text import say
from donghai.data.catch.cells import Cell
from donghai.data.vocabulary import is_known_part
from donghai.sheets import Column, Table
from donghai.sheets.overlaps import counted_twice
from donghai.sheets.roles import settle
from donghai.sheets.sums import find_totals, rounding_step
from donghai.sheets.words import hints_at_total, listed, plain


def settled_labels(specs: Iterable[TableFile], areas: Sequence[str], cells: list[Cell]) -> set[str]:
    """Those that the config counts, under `roles` or by choosing the areas."""
    chosen = {cell.area for cell in cells} if areas else ()
    return {plain(label) for label in (*chosen, *(label for spec in specs for label in spec.roles))}


def leave_overlaps(cells: list[Cell], settled: Container[str], log: Log, among_names: bool = False) -> None:
    """Mark as unused the totals and nested codes under every label that is added across."""
    cells = [cell for cell in cells if cell.used]
    axes = {
        header: [cell.parts.get(header, "") for cell in cells]
        for header in dict.fromkeys(h for cell in cells for h in cell.parts)
    }
    spellings: dict[str, str] = {}
    axes[""] = [spellings.setdefault(cell.area_key, cell.area) for cell in cells]
    axes = {header: labels for header, labels in axes.items() if len(set(labels)) > 1}
    if not (axes or among_names):
        return
    values = np.array([cell.value for cell in cells], float)
    kept, names = np.ones(len(cells), bool), [cell.name for cell in cells]
    years = np.array([cell.year for cell in cells], int)

    def check(labels: list[str], groups: Ints, added: bool) -> None:
        at = np.flatnonzero(kept)
        own = np.array(labels, object)[at]
        kept[at] = ~counted_twice(
            own, groups[at], values[at], lambda i: (cells[at[i]].file, cells[at[i]].address), log, settled, added
        )

    wholes = _groups([names, years])
    for header, labels in axes.items():
        # A gear's code beside its name divides nothing further.
        others = [
            other
            for name, other in axes.items()
            if name != header and len(set(zip(labels, other, strict=True))) > len(set(labels))
        ]
        check(labels, _groups([wholes, *others]), added=True)
    for labels in axes.values() if len(axes) > 1 else ():  # a grand total stands alone under every label
        check(labels, wholes, added=False)
    if among_names:
        check(names, years, added=False)
    for at in np.flatnonzero(~kept):
        cells[at].used = False


def _groups(keys: Iterable[Iterable[Hashable]]) -> Ints:
    groups = np.zeros(1, int)
    for key in keys:
        codes, distinct = pd.factorize(np.asarray(key, object) if isinstance(key, list) else key)
        groups = pd.factorize(groups * len(distinct) + codes)[0]
    return groups


def refuse_strangers(table: Table, parts: pd.DataFrame, column: Column) -> None:
    """Of columns that are to be added, one that we do not know must not stand apart from the rest."""
    sheet, labels = table.sheet, {at: table.sheet.headers[at] for at in parts}
    unknown = [
        at
        for at, label in labels.items()
        if not (sheet.settled(label) or is_known_part(label) or hints_at_total(label))
    ]
    if not unknown or len(labels) < 2:
        return
    stated = table.stated_totals(column)
    positions, values = [*parts, *stated], np.column_stack([parts.to_numpy(float), *stated.values()])
    hinted = [place for place, at in enumerate(positions) if at in stated or hints_at_total(sheet.headers[at])]
    totals = [total for total in find_totals(values, hinted) if total.verdict == "sure"]
    proven = {positions[place] for total in totals for place in (total.at, *total.parts)}
    unknown = [at for at in unknown if at not in proven]
    rest = parts.drop(columns=[positions[total.at] for total in totals], errors="ignore")
    if not (len(unknown) <= len(rest.columns) - len(unknown) >= 2 or any(total.at in hinted for total in totals)):
        if not (odd := [at for at in unknown if _is_like_a_limit(rest, at)]) and unknown:
            message = say(
                "These columns are added up, though we do not know them: {headers}.",
                headers=listed(labels[at] for at in unknown),
            )
            sheet.log.warn(message, file=sheet.file, location=sheet.header_address(unknown[0]))
        unknown = odd
    if unknown:
        raise InputError(
            *(
                Problem(
                    sheet.file,
                    sheet.header_address(at),
                    say("“{header}” is unlike the other columns, and may be no part of the catch.", header=labels[at]),
                    settle(labels[at]),
                )
                for at in unknown
            )
        )


def _is_like_a_limit(parts: pd.DataFrame, at: int) -> bool:
    """A TAC is rounder than the catch, and about as large as all its parts together or larger."""
    own, others = parts[at].to_numpy(float), parts.drop(columns=at).to_numpy(float)
    sums = np.nansum(others, axis=1)
    both = (own > 0) & (sums > 0)
    return bool(both.sum() > 1 and (own >= 0.8 * sums)[both].all() and rounding_step(own) > rounding_step(others))
