"""Reading numpy's array format, with the header checked before any memory is taken. Nothing is unpickled."""

import math
import tokenize
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from rqoc.files.reading import blaming, opened
from rqoc.model.errors import InputError

_CUT_SHORT = "is cut short or damaged; copy or write it again"


@dataclass(frozen=True)
class Header:
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]

    @property
    def entries(self) -> int:
        return math.prod(self.shape)

    @property
    def size(self) -> int:
        """Of the data, in bytes."""
        return self.entries * self.dtype.itemsize


def read_header(stream: IO[bytes]) -> Header:
    """The header at the start of a stream, which is left at the first byte of the data."""
    try:
        version = np.lib.format.read_magic(stream)
        read = (
            np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        )
        header = Header(*read(stream))
    except (ValueError, TypeError, SyntaxError, tokenize.TokenError):
        raise InputError("is damaged, or not in .npy format; write it with numpy.save") from None
    if header.dtype.hasobject:
        raise InputError("holds Python objects, which are never loaded; save a plain array of numbers")
    if min(header.shape, default=0) < 0:
        raise InputError(_CUT_SHORT)
    return header


def read_data(stream: IO[bytes], header: Header) -> NDArray[Any]:
    data = stream.read(header.size)
    if len(data) < header.size:
        raise InputError(_CUT_SHORT)
    return np.ndarray(header.shape, header.dtype, data, order="F" if header.fortran_order else "C")


def check_numbers(header: Header, max_entries: int) -> None:
    if header.dtype.kind not in "iufc":
        raise InputError(f"expected numbers, got {header.dtype.name}; save a plain array of numbers")
    if max((header.entries, *header.shape)) > max_entries:
        raise InputError(
            f"shape {header.shape} is past the limit of {max_entries:,} entries; check that it is the "
            "right array"
        )


def read_npy(path: str | Path, max_entries: int) -> NDArray[Any]:
    """The numbers in a .npy file."""
    with opened(path) as file, blaming(path):
        header = read_header(file)
        check_numbers(header, max_entries)
        return read_data(file, header)
