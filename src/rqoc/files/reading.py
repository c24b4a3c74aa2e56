"""Opening an input file, and putting its name on whatever goes wrong with it."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from rqoc.model.errors import InputError


@contextlib.contextmanager
def opened(path: str | Path) -> Iterator[BinaryIO]:
    """A file to read bytes from. The system's errors become an `InputError` that names it."""
    if "\0" in str(path):
        raise InputError(f"{str(path)!r}: is not a file name; check the path")
    try:
        with Path(path).open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{path}: is a folder; give the name of a file") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read: {error.strerror or error}; check the path and its permissions"
        ) from None


@contextlib.contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put a file's name, or a key, before the message of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
