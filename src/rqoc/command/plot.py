"""`rqoc plot`: a figure of an ensemble's pulses."""

from pathlib import Path
from typing import Annotated

import typer

from rqoc.command import terminal
from rqoc.command.options import EnsembleFile, Json


def plot(
    ensemble_file: EnsembleFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FIGURE", help="The .png, .pdf or .svg to write.")
    ],
    as_json: Json = False,
) -> None:
    """Draw the pulses of an ensemble.

    A column for each branch, with its probability, and a row for each control, with its bounds dashed.
    If the problem has uncertainty, ε over each range follows, for the ensemble and the single pulse.

    \b
    Example:
      rqoc plot gate.npz -o gate.pdf
    """
    from rqoc.command import inputs

    ensemble = inputs.read_ensemble(ensemble_file)
    inputs.check_output(output, [ensemble_file])

    from rqoc.plots.pulses import plot_ensemble
    from rqoc.plots.style import figure_format, save_figure

    record = {"output": str(output), "format": figure_format(output), "branches": ensemble.branches}
    save_figure(plot_ensemble(ensemble), output)
    terminal.report(record, [f"Wrote {output}."], as_json)
