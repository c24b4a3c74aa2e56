"""What the library raises and warns."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the cure."""


class ArgumentError(InputError):
    """Bad input that one argument is to blame for, so that a file reader can name its own key instead."""

    def __init__(self, argument: str, reason: str) -> None:
        super().__init__(argument, reason)
        self.argument = argument
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.argument}: {self.reason}"


class SymmetryError(InputError):
    """The target, drift, controls or bounds do not admit a transformation."""


class SolverError(RuntimeError):
    """A numerical solver stopped without an answer that can be trusted."""


class InputNotice(UserWarning):
    """Input was accepted after a small, stated correction."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for a misspelt word: the closest known one, or else all of them."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    if close:
        return f"did you mean {by_lower_case[close[0]]!r}?"
    return f"use one of {', '.join(by_lower_case.values())}"
