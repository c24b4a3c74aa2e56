"""`rqoc export`: an ensemble in a form that a lab's software reads."""

import enum
from pathlib import Path
from typing import Annotated

import typer

import rqoc
from rqoc.command import terminal
from rqoc.command.options import EnsembleFile, Json


class Format(enum.StrEnum):
    csv = "csv"
    openqasm = "openqasm"


def export(
    ensemble_file: EnsembleFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DEST", help="A folder for CSV, or a file for OpenQASM.")
    ],
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="By default csv, or openqasm for a .qasm file."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the pulses as CSV or OpenQASM 3.

    Every sample keeps its full precision. CSV is a folder with a file for each branch and manifest.json,
    which has the probabilities. OpenQASM is one program with OpenPulse calibrations.

    \b
    Examples:
      rqoc export gate.npz -o pulses
      rqoc export gate.npz -o gate.qasm
    """
    from rqoc.command import inputs

    ensemble = inputs.read_ensemble(ensemble_file)
    form = form or (Format.openqasm if output.suffix.lower() == ".qasm" else Format.csv)
    if violation := ensemble.violation():
        terminal.notice(f"{ensemble_file}: {violation}; exported as it is")
    branches = terminal.counted(ensemble.branches, "branch", "branches")
    if form is Format.openqasm:
        inputs.check_output(output, [ensemble_file])
        rqoc.export_openqasm(ensemble, output)
        line = f"Wrote {branches} to {output}."
    else:
        rqoc.export_csv(ensemble, output)
        line = f"Wrote {branches} and manifest.json to the folder {output}."
    record = {"output": str(output), "format": form.value, "branches": ensemble.branches}
    terminal.report(record | {"probabilities": ensemble.probabilities}, [line], as_json)
