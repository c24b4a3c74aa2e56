"""`rqoc evaluate`: the errors of an ensemble or of a lab's pulse, with or without decoherence."""

from pathlib import Path
from typing import Annotated, Any

import typer

import rqoc
from rqoc.command import terminal
from rqoc.command.measures import Record, comparison, distance_record, measure, ratio, times
from rqoc.command.options import Json, naming

_COMPONENTS_SHOWN = 5
_ROUNDING = 1e-12
_RIVALS = {"stored": "the single pulse stored with it", "best branch": "its best branch alone"}


def evaluate(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="An ensemble file, or a problem file with --pulse.")
    ],
    pulse_file: Annotated[
        Path | None,
        typer.Option(
            "--pulse", metavar="PULSE", help="A .csv, .npy or ensemble file to play on the problem."
        ),
    ] = None,
    t1: Annotated[list[str] | None, typer.Option(metavar="TIME", help="The relaxation time.")] = None,
    t2: Annotated[list[str] | None, typer.Option(metavar="TIME", help="The coherence time.")] = None,
    collapse_file: Annotated[
        Path | None, typer.Option("--collapse", metavar="FILE.yaml", help="A list of Lindblad operators.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Certify the error of an ensemble or a pulse.

    Gives ε with its bounds, the infidelity, the leakage, the largest coherent errors and any limit that is
    broken, for the ensemble and for a single pulse.

    A TIME is in the problem's unit or has its own. Give one for all sites, or one for each, with commas.

    \b
    Examples:
      rqoc evaluate gate.npz
      rqoc evaluate gate.npz --t1 50us --t2 30us
      rqoc evaluate transmon.yaml --pulse lab.csv
    """
    from rqoc.command import inputs
    from rqoc.command.times import parse_site_times

    if pulse_file:
        ensemble = inputs.read_pulses(pulse_file, inputs.read_problem(file))
    else:
        ensemble = inputs.read_ensemble(file)
    problem = ensemble.problem
    site_times = {"t1": parse_site_times(t1, "--t1", problem), "t2": parse_site_times(t2, "--t2", problem)}
    decoherence: dict[str, Any] = {name: value for name, value in site_times.items() if value}
    if collapse_file:
        from rqoc.files.problem_file import load_collapse_operators

        decoherence["collapse"] = load_collapse_operators(collapse_file, problem)

    # To the library, T1 and T2 are collapse operators too.
    given = " or ".join(f"--{name}" for name in decoherence)
    with naming(pulse_file or file, "--t1", "--t2", collapse=given):
        record = _measure(ensemble, decoherence)
        source, pulse = _single_pulse(ensemble)
        single = dict(record) if pulse is ensemble else _measure(pulse, decoherence)
    single["source"] = source
    gain = 1.0 if pulse is ensemble else ratio(single["diamond_distance"], record["diamond_distance"])
    record |= {"duration": problem.duration, **site_times, "single": single, "gain": gain}
    terminal.report(record, _lines(record), as_json)


def _measure(ensemble: "rqoc.Ensemble", decoherence: dict[str, Any]) -> Record:
    record = measure(ensemble, **decoherence)
    if decoherence:
        record["without_decoherence"] = distance_record(rqoc.evaluate(ensemble).distance)
    return record


def _single_pulse(ensemble: "rqoc.Ensemble") -> tuple[str, "rqoc.Ensemble"]:
    """What to compare the ensemble with, and where that comes from."""
    from rqoc.metrics.evaluation import ensemble_distance

    if ensemble.branches == 1:
        return "itself", ensemble
    if ensemble.single is not None:
        return "stored", rqoc.Ensemble(ensemble.problem, ensemble.single)
    branches = (rqoc.Ensemble(ensemble.problem, pulse) for pulse in ensemble.amplitudes)
    return "best branch", min(branches, key=lambda branch: ensemble_distance(branch).value)


def _lines(record: Record) -> list[str]:
    single, gain = record["single"], record["gain"]
    sentences = [f"Limit broken: {record['violation']}." if record["violation"] else "Every limit holds."]
    if single["source"] == "itself":
        columns = {"pulse": record}
    else:
        columns = {
            "ensemble": record,
            "single pulse" if single["source"] == "stored" else "best branch": single,
        }
        rival = _RIVALS[single["source"]]
        if record["upper"] < single["lower"]:
            sentences.append(f"The ensemble's ε is {times(gain)} smaller than that of {rival}.")
        else:
            sentences.append(f"The ensemble's ε is no smaller than that of {rival}.")
    components = [[f"  {heading}:", _largest(each["components"])] for heading, each in columns.items()]
    return [
        *comparison(columns),
        "",
        "Largest components of the mean coherent error, in radians:",
        *terminal.table(components),
        "",
        *terminal.wrapped(*sentences),
    ]


def _largest(components: dict[str, float]) -> str:
    shown = [f"{name} {size:+.3g}" for name, size in components.items() if abs(size) > _ROUNDING]
    return ", ".join(shown[:_COMPONENTS_SHOWN]) or f"none above {_ROUNDING:g}"
