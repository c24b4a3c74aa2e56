"""An ensemble's pulses: a column for each branch and a row for each control."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from rqoc.model.arrays import Reals
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem
from rqoc.plots.style import COLOURS, COLUMN_WIDTH, PALETTE, journal_style
from rqoc.plots.text import literal

MAX_BRANCHES_SHOWN = 8
MAX_CONTROLS_SHOWN = 12
_LONGEST_LABEL = 14


def plot_ensemble(ensemble: Ensemble) -> Figure:
    """Each branch with its probability, and each control between its bounds, which are dashed.

    Of a large ensemble, the 8 likeliest branches and the first 12 controls are drawn, and the title says so.
    """
    problem = ensemble.problem
    branches = np.sort(np.argsort(-ensemble.probabilities, kind="stable")[:MAX_BRANCHES_SHOWN])
    names = problem.names[:MAX_CONTROLS_SHOWN]
    with journal_style():
        figure = Figure(figsize=(max(COLUMN_WIDTH, 0.6 + 1.6 * len(branches)), 0.7 + 1.05 * len(names)))
        grid = figure.subplots(len(names), len(branches), sharex=True, sharey="row", squeeze=False)
        for control, (name, row) in enumerate(zip(names, grid, strict=True)):
            row[0].set_ylabel(_label(name, problem.amplitude_unit, "\n"))
            for branch, axes in zip(branches, row, strict=True):
                _draw_control(axes, problem, control, ensemble.amplitudes[branch, :, control])
        for branch, top, bottom in zip(branches, grid[0], grid[-1], strict=True):
            top.set_title(f"branch {branch}, $p$ = {ensemble.probabilities[branch]:.3g}")
            bottom.set_xlabel(_label("time", problem.time_unit, " "))
        shown = []
        if len(branches) < ensemble.branches:
            shown.append(f"the {len(branches)} likeliest of {ensemble.branches} branches")
        if len(names) < len(problem.names):
            shown.append(f"the first {len(names)} of {len(problem.names)} controls")
        if shown:
            figure.suptitle("Showing " + " and ".join(shown))
    return figure


def _draw_control(axes: Axes, problem: Problem, control: int, amplitudes: Reals) -> None:
    edges = np.linspace(0, problem.duration, problem.steps + 1)
    colour = PALETTE[control % 6]
    for bound in (edge[control] for edge in problem.constraints.extent()):
        if np.isfinite(bound):
            axes.axhline(bound, color=COLOURS["guide"], linestyle="--", linewidth=0.6)
    # The same picture as Axes.stairs, which takes seconds to find the limits of a long pulse.
    held = np.append(amplitudes, amplitudes[-1])
    axes.fill_between(edges, held, step="post", color=colour, alpha=0.15, linewidth=0)
    axes.step(edges, held, where="post", color=colour, linewidth=1)
    axes.set_xlim(0, problem.duration)


def _label(name: str, unit: str | None, separator: str) -> str:
    def short(text: str) -> str:
        return literal(text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…")

    return f"{short(name)}{separator}({short('µs' if unit == 'us' else unit)})" if unit else short(name)
