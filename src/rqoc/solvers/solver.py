"""What every solver takes and gives."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from rqoc.model.arrays import Integers, Reals

# From (S, n) points, and the starts that they come from, to (S,) values and (S, n) gradients.
Function = Callable[[Reals, Integers], tuple[Reals, Reals]]
# "converged": a test on the value, the progress or the gradient was passed. "stalled": no step lowered the
# value, although the gradient was not small.
Status = Literal["iteration limit", "converged", "stalled"]


class Solution(NamedTuple):
    points: Reals
    statuses: list[Status]


class Solver(Protocol):
    @property
    def iterations(self) -> int:
        """The most gradients that a start may take."""

    def limited_to(self, iterations: int) -> "Solver": ...

    def minimize(
        self, function: Function, starts: Reals, low: Reals, high: Reals, stopped: Callable[[], bool]
    ) -> Solution:
        """One call of `function` serves all the starts, so that they share Python's overhead."""
