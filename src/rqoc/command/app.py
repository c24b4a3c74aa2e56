"""The list of subcommands, and what becomes of each kind of failure."""

import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer

import rqoc
from rqoc.command import evaluate, example, export, min_time, optimize, plot, sample, symmetries, terminal
from rqoc.model.errors import InputError, SolverError

# Plain help appears at once, and leaves brackets in it alone.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command()(example.example)
app.command()(optimize.optimize)
app.command()(evaluate.evaluate)
app.command()(symmetries.symmetries)
app.command()(min_time.min_time)
app.command()(plot.plot)
app.command()(sample.sample)
app.command()(export.export)

# Typer exports no name for the base of its usage errors, whose home differs between versions.
_UsageError: Any = typer.BadParameter.__base__


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.write(f"rqoc {rqoc.__version__}\n")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Randomized quantum optimal control.

    Finds a few pulses, and probabilities with which each shot draws one, whose coherent errors cancel on
    average. The error ε is half the diamond norm, with certified bounds.

    \b
    To begin:
      rqoc example transmon -o transmon.yaml
      rqoc optimize transmon.yaml -o gate.npz
      rqoc export gate.npz -o pulses
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command. The status is 0, 1 for a failure, 2 for bad input, or 130 after Ctrl-C."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    terminal.tolerate_any_encoding()
    try:
        with terminal.showing_notices():
            command = typer.main.get_command(app)
            return command.main(words or ["--help"], prog_name="rqoc", standalone_mode=False) or 0
    except _UsageError as error:
        name = error.ctx.command_path if error.ctx else "rqoc"
        return _fail(2, f"{error.format_message()} (see `{name} --help`)")
    except InputError as error:
        return _fail(2, str(error))
    except SolverError as error:
        return _fail(1, str(error))
    except MemoryError:
        return _fail(1, "out of memory; use fewer levels, steps, branches or shots")
    except OSError as error:
        return _fail(1, str(error))
    except (KeyboardInterrupt, typer.Abort):
        return terminal.INTERRUPTED


def _fail(status: int, message: str) -> int:
    terminal.remark("error", message)
    return status
