import os

import pytest
from threadpoolctl import threadpool_limits


@pytest.fixture(autouse=True, scope="module")
def one_blas_thread():
    """The matrices here are small, and BLAS threads that wait for a busy core slow them tenfold."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def use_threads(monkeypatch):
    """Make the library use this many threads, however many cores the machine has."""

    def use_threads(count):
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(count)), raising=False)
        monkeypatch.setenv("OMP_NUM_THREADS", str(count))

    return use_threads
