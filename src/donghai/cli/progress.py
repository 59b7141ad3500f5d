"""A run's progress: a bar on a terminal, or a line at each tenth of the way in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from donghai.cli.terminal import Terminal
from donghai.core.text import say

PATIENCE = 5  # seconds before a log gets its first line


@contextmanager
def showing_progress(terminal: Terminal) -> Iterator[Callable[[int, int], None]]:
    started = time.monotonic()
    console = Console(stderr=True)
    columns = (
        "{task.description}",
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeElapsedColumn(),
        terminal.words(say("time left")),
        bars.TimeRemainingColumn(compact=True),
    )
    # Jobs differ much in length, so the speed is taken over the whole run.
    bar = bars.Progress(
        *columns, console=console, transient=True, speed_estimate_period=3600, disable=not console.is_terminal
    )
    task = bar.add_task(terminal.words(say("Reading the data")), total=None)
    tenths: set[int] = set()

    def advance(done: int, total: int) -> None:
        if not tenths:
            bar.reset(task, total=total, completed=done, description=terminal.words(say("Assessing the stocks")))
        bar.update(task, completed=done, total=total)
        is_due = 10 * done // total not in tenths and done < total and time.monotonic() - started > PATIENCE
        if is_due and not console.is_terminal:
            terminal.error(say("Jobs done: {done} of {total}.", done=done, total=total))
        tenths.add(10 * done // total)

    with bar:
        yield advance
