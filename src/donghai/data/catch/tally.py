"""Follow each file's tonnes from its cells to the catch that is used, for the receipt."""

from collections import defaultdict

from donghai.core.errors import Log
from donghai.core.receipt import Entry
from donghai.data.catch.cells import Cell


class Tally:
    def __init__(self, cells: list[Cell], log: Log) -> None:
        self.log, self._cells = log, cells
        self._read = self._left = _tonnes(cells)
        self._changes: dict[str, dict[str, float]] = defaultdict(dict)

    def step(self, reason: str, cells: list[Cell], label: str = "") -> list[Cell]:
        """`cells` are those that a step leaves. With `label`, the rest are listed by that field of theirs."""
        if label and len(cells) < len(self._cells):
            kept = set(map(id, cells))
            firsts = {(c.file, getattr(c, label)): c for c in reversed(self._cells) if c.used and id(c) not in kept}
            for (file, text), cell in reversed(firsts.items()):
                self.log.account(Entry(file, cell.address, text, "unused", reason))
        left = _tonnes(cells)
        for file, tonnes in self._left.items():
            self._changes[file][reason] = left.get(file, 0) - tonnes
        self._cells, self._left = cells, left
        return cells

    def close(self) -> None:
        for file, tonnes in self._read.items():
            self.log.reconcile(file, "t", tonnes, self._changes[file], self._left.get(file, 0))


def _tonnes(cells: list[Cell]) -> dict[str, float]:
    sums: dict[str, float] = defaultdict(float)
    for cell in cells:
        if cell.used and cell.value is not None:
            sums[cell.file] += cell.value
    return sums
