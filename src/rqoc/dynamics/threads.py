"""Sharing work between cores. The kernel releases the GIL, and no result depends on the number of threads."""

import functools
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_state = threading.local()


def thread_count() -> int:
    """The cores that this thread may use: OMP_NUM_THREADS if set, as Snakemake does, else all."""
    if getattr(_state, "is_worker", False):
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    setting = os.environ.get("OMP_NUM_THREADS", "")
    return min(cores, int(setting)) if setting.isdecimal() and int(setting) else cores


def parallel_map(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    if len(items) <= 1 or (threads := thread_count()) == 1:
        return [function(item) for item in items]
    futures = [_pool(threads, os.getpid()).submit(function, item) for item in items]
    try:
        return [future.result() for future in futures]
    finally:
        wait([future for future in futures if not future.cancel()])


def in_shares(work: Callable[[slice], None], count: int, *, threaded: bool) -> None:
    """Call `work` on slices that cover range(count), one for each thread."""
    if not threaded:
        return work(slice(None))
    shares = min(thread_count(), count)
    parallel_map(work, [slice(k * count // shares, (k + 1) * count // shares) for k in range(shares)])


@functools.cache
def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    """Kept, since starting threads takes longer than a gradient. A forked process gets its own."""
    return ThreadPoolExecutor(threads, initializer=lambda: setattr(_state, "is_worker", True))
