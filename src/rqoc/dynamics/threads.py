"""Sharing work between cores. The kernel releases the GIL, and no result depends on the number of threads."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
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
    threads = min(thread_count(), len(items))
    if threads <= 1:
        return [function(item) for item in items]
    pool = ThreadPoolExecutor(threads, initializer=lambda: setattr(_state, "is_worker", True))
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(cancel_futures=True)
