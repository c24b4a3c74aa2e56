"""`rqoc sample`: the branch to play in each shot."""

from pathlib import Path
from typing import Annotated, Any

import typer

from rqoc.command import terminal
from rqoc.command.options import EnsembleFile, Json, Seed, naming


def sample(
    ensemble_file: EnsembleFile,
    shots: Annotated[int, typer.Option(min=1, metavar="N", help="The number of shots.")],
    seed: Seed = 0,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.csv", help="Write the schedule here, not to the screen."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """Draw the branch to play in each shot.

    The schedule is a CSV of `shot,branch`. Use another seed for each gate of a circuit: errors cancel only
    if the gates draw independently.

    \b
    Example:
      rqoc sample gate.npz --shots 1000 --seed 1 -o schedule.csv
    """
    import numpy as np

    from rqoc.command import inputs
    from rqoc.files.atomic import write_text
    from rqoc.files.schedule import schedule_csv

    ensemble = inputs.read_ensemble(ensemble_file)
    if output:
        inputs.check_output(output, [ensemble_file])
    with naming(ensemble_file, "--shots"):
        schedule = ensemble.sample(shots, seed=seed)
    if not output and not as_json:
        terminal.write(schedule_csv(schedule))
        return
    counts = np.bincount(schedule, minlength=ensemble.branches)
    record: dict[str, Any] = {
        "shots": shots,
        "seed": seed,
        "probabilities": ensemble.probabilities,
        "counts": counts,
    }
    if output:
        write_text(output, schedule_csv(schedule))
    record |= {"output": str(output)} if output else {"schedule": schedule}
    rows = [[str(k), f"{p:.6g}", str(counts[k])] for k, p in enumerate(ensemble.probabilities)]
    lines = [*terminal.table([["branch", "probability", "shots"], *rows]), "", f"Wrote {output}."]
    terminal.report(record, lines, as_json)
