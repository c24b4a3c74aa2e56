"""The ensemble file: a .npz that stands alone, so that anyone can recheck it with numpy."""

import io
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rqoc.files.atomic import write_bytes
from rqoc.files.ensemble_metadata import decode_metadata, encode_metadata
from rqoc.files.npy import Header, check_numbers, read_data, read_header
from rqoc.files.reading import blaming, opened
from rqoc.model import limits
from rqoc.model.ensemble import Ensemble
from rqoc.model.errors import InputError
from rqoc.model.problem import Problem

FORMAT_VERSION = 1
MAX_METADATA_CHARACTERS = 2**24

# The axes of each array. Axes of the same name must agree.
_AXES = {
    "amplitudes": ("branches", "steps", "controls"),
    "probabilities": ("branches",),
    "duration": (),
    "drift": ("levels", "levels"),
    "controls": ("controls", "levels", "levels"),
    "target": ("target levels", "target levels"),
    "subspace": ("target levels",),
    "noise": ("noise operators", "levels", "levels"),
    "single": ("steps", "controls"),
}
_OPTIONAL = ("subspace", "noise", "single")
_LONGEST = {
    "branches": limits.MAX_BRANCHES,
    "steps": limits.MAX_STEPS,
    "controls": limits.MAX_CONTROLS,
    "levels": limits.MAX_DIMENSION,
    "target levels": limits.MAX_DIMENSION,
    "noise operators": limits.MAX_CONTROLS,
}
# What zipfile raises for a damaged, encrypted or strangely compressed archive.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeDecodeError)


def save_ensemble(ensemble: Ensemble, path: str | Path) -> None:
    """Write the ensemble and its problem, whole or not at all. Equal content gives equal bytes."""
    problem = ensemble.problem
    with blaming(path):
        metadata = encode_metadata(ensemble)
    # Adding zero turns −0.0 into 0.0, which is equal but has other bytes.
    arrays = {
        "format_version": np.int64(FORMAT_VERSION),
        "amplitudes": ensemble.amplitudes + 0.0,
        "probabilities": ensemble.probabilities + 0.0,
        "duration": problem.duration,
        "drift": problem.drift + 0j,
        "controls": problem.controls + 0j,
        "target": problem.target + 0j,
        "subspace": problem.subspace,
        "metadata": metadata,
    }
    if len(problem.noise):
        arrays["noise"] = problem.noise + 0j
    if ensemble.single is not None:
        arrays["single"] = ensemble.single + 0.0
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            # A fixed date and system, and no compression, whose output depends on the version of zlib.
            entry = zipfile.ZipInfo(f"{name}.npy", date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o644 << 16
            with archive.open(entry, "w") as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
    write_bytes(path, buffer.getvalue())


def load_ensemble(path: str | Path) -> Ensemble:
    """Read an ensemble file. Sizes are checked against the limits and each other before any array is read."""
    with opened(path) as file, blaming(path):
        try:
            with zipfile.ZipFile(file) as archive:
                _check_version(archive)
                names = [name for name in _AXES if name not in _OPTIONAL or _holds(archive, name)]
                _check_shapes({name: _header(archive, name) for name in names})
                arrays = {name: _array(archive, name) for name in names}
                text = _metadata_text(archive)
        except _DAMAGE:
            raise InputError(
                "is cut short, damaged or not an ensemble file; give a complete .npz, as written by "
                "`rqoc optimize`"
            ) from None
        return _ensemble(arrays, text)


def _ensemble(arrays: dict[str, NDArray[Any]], text: str) -> Ensemble:
    with blaming("metadata"):
        names, arguments, metadata = decode_metadata(text, len(arrays["controls"]))
    problem = Problem(
        drift=arrays["drift"],
        controls=dict(zip(names, arrays["controls"], strict=True)),
        target=arrays["target"],
        duration=arrays["duration"].item(),
        steps=arrays["amplitudes"].shape[1],
        subspace=arrays.get("subspace"),
        noise=arrays.get("noise", ()),
        **arguments,
    )
    return Ensemble(
        problem, arrays["amplitudes"], arrays["probabilities"], metadata, single=arrays.get("single")
    )


def _holds(archive: zipfile.ZipFile, name: str) -> bool:
    return f"{name}.npy" in archive.namelist()


def _header(archive: zipfile.ZipFile, name: str) -> Header:
    if not _holds(archive, name):
        raise InputError(
            f"{name}: this array is missing; give an ensemble file, as written by `rqoc optimize`"
        )
    with archive.open(f"{name}.npy") as member, blaming(name):
        return read_header(member)


def _array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(f"{name}.npy") as member, blaming(name):
        array = read_data(member, read_header(member))
        # The archive's checksum is compared only once the end is reached.
        if member.read(1):
            raise InputError("is longer than its header says; copy or write the file again")
        return array


def _check_version(archive: zipfile.ZipFile) -> None:
    header = _header(archive, "format_version")
    is_number = header.shape == () and header.dtype.kind in "iuf"
    version = _array(archive, "format_version").item() if is_number else 0
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version: {version} is newer than this rqoc reads ({FORMAT_VERSION}); upgrade rqoc"
        )
    if version != FORMAT_VERSION:
        raise InputError(f"format_version: expected the number {FORMAT_VERSION}; write the file again")


def _check_shapes(headers: dict[str, Header]) -> None:
    seen: dict[str, tuple[int, str]] = {}
    for name, header in headers.items():
        with blaming(name):
            if len(header.shape) != len(_AXES[name]):
                raise InputError(f"expected shape ({', '.join(_AXES[name])}), got {header.shape}")
            for axis, length in zip(_AXES[name], header.shape, strict=True):
                if length > _LONGEST[axis]:
                    raise InputError(f"{length:,} {axis} are past the limit of {_LONGEST[axis]:,}; use fewer")
                expected, source = seen.setdefault(axis, (length, name))
                if length != expected:
                    raise InputError(
                        f"shape {header.shape} has {length} {axis} where {source} has {expected}; "
                        "write the file again with matching sizes"
                    )
            check_numbers(header, limits.MAX_STORED_ENTRIES)


def _metadata_text(archive: zipfile.ZipFile) -> str:
    if not _holds(archive, "metadata"):
        return ""
    header = _header(archive, "metadata")
    # numpy stores four bytes a character.
    if header.shape != () or header.dtype.kind not in "US" or header.size > 4 * MAX_METADATA_CHARACTERS:
        raise InputError(
            f"metadata: expected one JSON text, within the limit of {MAX_METADATA_CHARACTERS:,} characters; "
            "write it with json.dumps"
        )
    text = _array(archive, "metadata").item()
    return text.decode(errors="replace") if isinstance(text, bytes) else str(text)
