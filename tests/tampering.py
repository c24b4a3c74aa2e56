"""Falsifying a run's files. The untouched files stand for what the audit would recompute."""

import csv
import re

import numpy as np

from rqoc.model.errors import InputError
from rqoc_paper.snapshot.rounding import compared
from rqoc_paper.stages.tables import tabulate_pulses


def resaved(source, target, **changes):
    with np.load(source) as file:
        arrays = {name: changes.get(name, np.array)(file[name]) for name in file}
    np.savez(target, **arrays)


def falsified(cell):
    """A number moves by 1%, and anything else gains a letter."""
    try:
        return repr(1.01 * float(cell)) if 0 < abs(float(cell)) < np.inf else "1e-30"
    except ValueError:
        return cell + "x"


def check_every_cell_is_named(files, scratch):
    """All cells of a file are changed at once, and each must get a fault of its own."""
    texts = {name: path for name, path in files.items() if path.suffix in (".csv", ".md", ".tex")}
    assert {path.suffix for path in texts.values()} == {".csv", ".md", ".tex"}
    for name, path in texts.items():
        forged, lines = scratch / path.name, path.read_text("utf-8").splitlines(keepends=True)
        if path.suffix == ".csv":
            header, *body = csv.reader(lines)
            with forged.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows([header, *(map(falsified, row) for row in body)])
            places = [f"{column} in line {k + 2} " for k in range(len(body)) for column in header]
        else:
            changed = [re.sub(r"\d", lambda digit: str(9 - int(digit[0])), line, count=1) for line in lines]
            forged.write_text("".join(changed), "utf-8")
            places = [f"line {k + 1} " for k, line in enumerate(lines) if line != changed[k]]
        faults = compared({name: forged}, {name: path}).faults
        assert len(faults) == len(places), name
        assert all(str(fault).startswith(f"{name}: {at}") for fault, at in zip(faults, places, strict=True))


def check_every_pulse_is_named(files, scratch):
    """One entry of one array at a time shrinks by 0.1%, in every stored file."""
    with files["results/tables/pulses.csv"].open(encoding="utf-8") as file:
        searched = {row["ensemble"] for row in csv.DictReader(file)}
    ensembles = {name: path for name, path in files.items() if path.suffix == ".npz"}
    assert searched < ensembles.keys()
    for name, path in ensembles.items():
        forged = scratch / "forged.npz"
        resaved(path, forged)
        true = _as_audited(forged, scratch / "true", name in searched)
        with np.load(path) as file:
            arrays = [key for key in ("amplitudes", "probabilities", "single", "witness") if key in file]
        for array in arrays:
            resaved(path, forged, **{array: _with_one_entry_shrunk})
            try:
                false = _as_audited(forged, scratch / "false", name in searched)
            except InputError as error:
                assert forged.name in str(error)
            else:
                assert compared({name: false}, {name: true}).faults, (name, array)


def _as_audited(ensemble, stem, is_searched):
    """A searched file is compared by its rows in the table of pulses, and a derived one as it is."""
    if is_searched:
        tabulate_pulses.run(ensembles=[ensemble], table=stem.with_suffix(".csv"))
        return stem.with_suffix(".csv")
    stem.with_suffix(".npz").write_bytes(ensemble.read_bytes())
    return stem.with_suffix(".npz")


def _with_one_entry_shrunk(array):
    """The smallest that is not zero, as it changes the least."""
    sizes = np.where(np.abs(array) > 1e-300, np.abs(array), np.inf)
    array[np.unravel_index(sizes.argmin(), array.shape)] *= 0.999
    return array
