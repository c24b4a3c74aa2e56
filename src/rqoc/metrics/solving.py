"""Calling cvxpy so that a failure is a `SolverError`, and Ctrl-C is not one."""

import contextlib
import io
import signal
import warnings
from typing import Any

import numpy as np

from rqoc.model.errors import SolverError


def solve(program: Any, solver: str, **options: Any) -> None:
    """Solve a cvxpy problem whose answer the caller checks, so that "may be inaccurate" needs no warning."""
    import cvxpy as cp  # takes a second to import

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Solution may be inaccurate")
            program.solve(solver=_interruptible_scs() if solver == "SCS" else solver, **options)
    except cp.SolverError as error:
        raise SolverError(f"the semidefinite program failed: {error}") from error
    if any(each.value is None or not np.isfinite(each.value).all() for each in program.variables()):
        raise SolverError(f"the semidefinite program stopped as {program.status!r} with no solution")


def _interruptible_scs() -> Any:
    """SCS takes Ctrl-C for itself, and cvxpy reports that as a failure. Clarabel leaves it to Python."""
    from cvxpy.reductions.solvers.conic_solvers.scs_conif import SCS

    class InterruptibleSCS(SCS):
        def name(self) -> str:
            return "interruptible SCS"

        def solve_via_data(self, *arguments: Any, **options: Any) -> Any:
            # It prints "Failure:interrupted", which would land in the command's JSON.
            with contextlib.redirect_stdout(io.StringIO()):
                solution = super().solve_via_data(*arguments, **options)
            if solution["info"]["status"] == "interrupted":
                signal.raise_signal(signal.SIGINT)
            return solution

    return InterruptibleSCS()
