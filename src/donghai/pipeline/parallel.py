"""Spread the work on many stocks over the cores, outside a workflow."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
START_SECONDS = 3  # about what a new process spends on loading libraries and kernels


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item], cores: int | None) -> Iterator[Result]:
    """The results in order. It starts in this process, which compiles the kernels once and shows what an item costs."""
    spent = 0.0
    for done, item in enumerate(items):
        left = len(items) - done
        workers = min(cores or all_cores(), left)
        if done > 1 and spent / (done - 1) * (left - left / workers) > START_SECONDS:
            pool = ProcessPoolExecutor(workers, get_context("spawn"))
            try:
                yield from pool.map(work, items[done:])
            finally:
                pool.shutdown(cancel_futures=True)
            return
        started = time.monotonic()
        result = work(item)
        spent += time.monotonic() - started if done else 0  # the first pays for the loading
        yield result
