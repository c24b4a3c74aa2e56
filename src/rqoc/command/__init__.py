"""The `rqoc` command, with a module for each subcommand.

No module here imports numpy at its top unless it is itself imported late, so that `rqoc --help` is quick.
A subcommand checks its input before it first uses the numerics, which may have to be compiled.
"""

from rqoc.command.app import main

__all__ = ["main"]
