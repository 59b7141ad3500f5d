"""What the benchmark and validation modules share."""

import csv
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def cpu_seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The least CPU time that `work` took."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def reference(path: Path) -> list[dict[str, str]]:
    """The rows of a reference program's CSV file."""
    with path.open(encoding="latin-1", newline="") as file:
        return list(csv.DictReader(file))
