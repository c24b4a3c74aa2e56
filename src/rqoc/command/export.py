"""`rqoc export`: an ensemble in a form that a lab's software reads."""

import enum
from pathlib import Path
from typing import Annotated, Any

import typer

import rqoc
from rqoc.command import terminal
from rqoc.command.options import EnsembleFile, Json, naming
from rqoc.model.errors import InputError


class Format(enum.StrEnum):
    csv = "csv"
    openqasm = "openqasm"
    pulser = "pulser"
    laboneq = "laboneq"


_FORMATS_OF_OPTION = {
    "--device": (Format.pulser, Format.laboneq),
    "--full-scale": (Format.openqasm, Format.laboneq),
    "--draws": (Format.laboneq,),
    "--seed": (Format.laboneq,),
}


def export(
    ensemble_file: EnsembleFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DEST", help="A file for OpenQASM, else a folder.")
    ],
    form: Annotated[
        Format | None,
        typer.Option("--format", case_sensitive=False, help="By default csv, or openqasm for a .qasm file."),
    ] = None,
    device: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Pulser: DigitalAnalogDevice (the default) or AnalogDevice. "
            "LabOne Q: SHFSG or HDAWG (by default the one whose clock fits).",
        ),
    ] = None,
    full_scale: Annotated[
        list[float] | None,
        typer.Option(
            metavar="A",
            help="OpenQASM, LabOne Q: the amplitude that an output of 1 gives. Once, or once for each port.",
        ),
    ] = None,
    draws: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="LabOne Q: the gates to play, 1000 by default.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, metavar="S", help="LabOne Q: of the instrument's draws.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the pulses as CSV, OpenQASM 3, Pulser's sequences or a LabOne Q experiment.

    Nothing is resampled: a pulse that the instrument cannot play is refused, with the setting that would fit.
    For Pulser and LabOne Q, the summary gives ε as the instrument plays the pulses.

    \b
    Examples:
      rqoc export gate.npz -o pulses
      rqoc export gate.npz -o gate.qasm
      rqoc export gate.npz -o experiment --format laboneq --full-scale 0.2
    """
    from rqoc.command import inputs

    form = form or (Format.openqasm if output.suffix.lower() == ".qasm" else Format.csv)
    options = _given(form, device=device, full_scale=full_scale or None, draws=draws, seed=seed)
    ensemble = inputs.read_ensemble(ensemble_file)
    if violation := ensemble.violation():
        terminal.notice(f"{ensemble_file}: {violation}; exported as it is")
    branches = terminal.counted(ensemble.branches, "branch", "branches")
    record: dict[str, Any] = {"output": str(output), "format": form.value, "branches": ensemble.branches}
    record["probabilities"] = ensemble.probabilities
    lines = [f"Wrote {branches} and manifest.json to the folder {output}."]
    with naming(ensemble_file, *_FORMATS_OF_OPTION):
        if form is Format.csv:
            rqoc.export_csv(ensemble, output)
        elif form is Format.openqasm:
            inputs.check_output(output, [ensemble_file])
            rqoc.export_openqasm(ensemble, output, **options)
            lines = [f"Wrote {branches} to {output}."]
        else:
            if form is Format.pulser:
                manifest = rqoc.export_pulser(ensemble, output, **options)
                lines += _pulser_lines(manifest)
            else:
                manifest = rqoc.export_laboneq(ensemble, output, **options)
                lines += _laboneq_lines(manifest, is_calibrated="full_scale" in options)
            record |= {key: manifest[key] for key in ("probabilities", "device", "errors")}
    terminal.report(record, lines, as_json)


def _given(form: Format, **options: Any) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    for name in given:
        option = "--" + name.replace("_", "-")
        if form not in _FORMATS_OF_OPTION[option]:
            raise InputError(
                f"{option}: is for --format {' or '.join(_FORMATS_OF_OPTION[option])}, not {form}"
            )
    return given


def _pulser_lines(manifest: dict[str, Any]) -> list[str]:
    sentences = [
        f"Each is a sequence for Pulser's {manifest['device']}, in pulses of {manifest['step_ns']} ns."
    ]
    if manifest["spacing_um"] is not None:
        sentences.append(
            f"The atoms are {manifest['spacing_um']:.4g} µm apart, "
            f"which shifts two excited ones by {manifest['interaction_mhz']:.4g} MHz."
        )
    if bandwidth := manifest["modulation_bandwidth_mhz"]:
        sentences.append(f"The channel's modulation bandwidth is {bandwidth:g} MHz.")
    labels = {"stored": "As stored", "played": "As the device plays it"}
    return [*terminal.wrapped(*sentences), "", *_error_table(manifest["errors"], labels)]


def _laboneq_lines(manifest: dict[str, Any], is_calibrated: bool) -> list[str]:
    rate, idle = manifest["sample_rate"] / 1e9, manifest["idle_samples"]
    sentences = [
        f"The experiment compiles for the {manifest['device']}. It plays "
        f"{terminal.counted(manifest['draws'], 'gate', 'gates')} of {manifest['samples']} samples at "
        f"{rate:g} GS/s, and draws a branch for each."
    ]
    if not is_calibrated:
        scales = [f"{each['full_scale']:g}" for each in manifest["signals"].values() if each["controls"]]
        amplitude = f"{', '.join(scales)} {manifest['units']['amplitude'] or ''}".strip()
        sentences.append(f"An output of 1 is taken to give {amplitude}. State your own with --full-scale.")
    labels = {"stored": "As stored", "rounded": f"With probabilities in steps of 1/{sum(manifest['cases'])}"}
    if idle:
        labels["played"] = f"And with {idle / rate:.4g} ns of idling"
    return [*terminal.wrapped(*sentences), "", *_error_table(manifest["errors"], labels)]


def _error_table(errors: dict[str, Any], labels: dict[str, str]) -> list[str]:
    is_uncertain = "worst" in errors["stored"]
    rows = [["", "nominal ε", "worst ε"] if is_uncertain else ["", "ε"]]
    for key, label in labels.items():
        devices = [errors[key], errors[key]["worst"]] if is_uncertain else [errors[key]]
        rows.append([label, *(f"{device['diamond_distance']:.3g}" for device in devices)])
    return terminal.table(rows)
