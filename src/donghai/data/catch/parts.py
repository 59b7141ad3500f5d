"""What is added up to one stock's catch in a year must be its parts, and each of them once."""

from collections.abc import Container, Iterable, Sequence

import numpy as np

from donghai.core.arrays import Ints
from donghai.core.errors import Log
from donghai.core.settings.table_file import TableFile
from donghai.data.catch.cells import Cell
from donghai.sheets.overlaps import counted_twice
from donghai.sheets.sums import grouped
from donghai.sheets.words import plain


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

    wholes = grouped([names, years])
    for header, labels in axes.items():
        # A gear's code beside its name divides nothing further.
        others = [
            other
            for name, other in axes.items()
            if name != header and len(set(zip(labels, other, strict=True))) > len(set(labels))
        ]
        check(labels, grouped([wholes, *others]), added=True)
    for labels in axes.values() if len(axes) > 1 else ():  # a grand total stands alone under every label
        check(labels, wholes, added=False)
    if among_names:
        check(names, years, added=False)
    for at in np.flatnonzero(~kept):
        cells[at].used = False
