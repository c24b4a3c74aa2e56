"""An ensemble as an OpenQASM 3 program with OpenPulse calibrations."""

import json
from pathlib import Path

from rqoc.files.atomic import write_text
from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem

_TIME_LITERALS = ("ns", "us", "ms", "s")


def export_openqasm(ensemble: Ensemble, path: str | Path) -> None:
    """Write a program that plays the branch given as its input `branch`, every sample at full precision.

    Each control has a port, a frame of frequency 0 and a real waveform for each branch.
    """
    problem = ensemble.problem
    qubits = ", ".join(f"${site}" for site in range(len(problem.dims)))
    unit = problem.time_unit
    step = f"duration step = {problem.step_duration!r}{unit}"
    lines = [
        "OPENQASM 3.0;",
        'defcalgrammar "openpulse";',
        "",
        *_legend(problem),
        "input int[32] branch;",
        f"array[float[64], {ensemble.branches}] probabilities = {_array(ensemble.probabilities)};",
        f"const {step if unit in _TIME_LITERALS else f'float[64] step = {problem.step_duration!r}'};",
        "",
        *_calibration(ensemble),
    ]
    for branch in range(ensemble.branches):
        plays = [f"    play(frame_{j}, branch_{branch}_control_{j});" for j in range(len(problem.names))]
        lines += ["", f"defcal branch_{branch} {qubits} {{", *plays, "}"]
    lines += ["", *(f"if (branch == {b}) {{ branch_{b} {qubits}; }}" for b in range(ensemble.branches))]
    write_text(path, "\n".join(lines) + "\n")


def _legend(problem: Problem) -> list[str]:
    # The user's words appear only here, quoted in comments. Inside a cal block, a parser would count the
    # braces even of a comment.
    return [
        "// For each shot, draw `branch` with `probabilities`. Each sample is held for one `step`.",
        "// Samples are amplitudes in the problem's units, and site 1 is qubit $0.",
        f"// time unit: {json.dumps(problem.time_unit)}",
        f"// amplitude unit: {json.dumps(problem.amplitude_unit)}",
        *(f"// control_{index}: {json.dumps(name)}" for index, name in enumerate(problem.names)),
    ]


def _calibration(ensemble: Ensemble) -> list[str]:
    lines = []
    for j in range(len(ensemble.problem.names)):
        lines += [f"port control_{j};", f"frame frame_{j} = newframe(control_{j}, 0.0, 0.0);"]
    for branch, pulse in enumerate(ensemble.amplitudes):
        lines += [f"waveform branch_{branch}_control_{j} = {_array(row)};" for j, row in enumerate(pulse.T)]
    return ["cal {", *(f"    {line}" for line in lines), "}"]


def _array(values: Reals) -> str:
    # repr gives the shortest digits that read back as the same double.
    return "{" + ", ".join(map(repr, values.tolist())) + "}"
