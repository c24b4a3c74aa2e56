"""Compiling the kernel once for each machine, however many processes start together."""

import functools
import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from filelock import FileLock
from numba.core import event

Compiled = Callable[..., Any]

# No fast-math: sums keep their order, so a result does not depend on how the work was split.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def array_of(dtype: Any, dimensions: int, *, writable: bool = False) -> Any:
    return numba.types.Array(dtype, dimensions, "C", readonly=not writable)


def inner(function: Callable[..., Any]) -> Compiled:
    """Compile a function that only other compiled functions call."""
    compiled: Compiled = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    return compiled


def entry(*argument_types: Any) -> Callable[[Callable[..., Any]], Compiled]:
    """Compile a function that Python calls, or load it from the cache."""

    def compile_or_load(function: Callable[..., Any]) -> Compiled:
        folder = _cache_folder()
        users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher = numba.njit(cache=True, **_OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = users_setting
        with FileLock(folder / "compile.lock"), event.install_listener("numba:compile", _Announcer()):
            dispatcher.compile(argument_types)
        dispatcher.disable_compile()
        compiled: Compiled = dispatcher
        return compiled

    return compile_or_load


@functools.cache
def _cache_folder() -> Path:
    # numba notices a change in a function's own file only, not in the functions that it calls.
    texts = (path.read_bytes() for path in sorted(Path(__file__).parents[2].rglob("*.py")))
    sources = b"".join(text for text in texts if b"numba" in text or b"kernel.compiling" in text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()
    folder = Path(root, "rqoc", hashlib.sha256(sources).hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        logging.getLogger("rqoc").warning("rqoc: cannot cache the kernel (%s); set NUMBA_CACHE_DIR.", error)
        return Path(tempfile.mkdtemp(prefix="rqoc-"))
    return folder


@functools.cache
def _announce() -> None:
    logging.getLogger("rqoc").warning("rqoc: compiling the kernel. This takes some seconds and happens once.")


class _Announcer(event.Listener):
    def on_start(self, _: Any) -> None:
        _announce()

    def on_end(self, _: Any) -> None:
        pass
