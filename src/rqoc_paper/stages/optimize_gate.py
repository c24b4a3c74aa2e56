"""`rqoc.optimize` for a gate in the two-qubit model."""

from pathlib import Path

from rqoc.files.ensemble_file import save_ensemble
from rqoc.optimization.optimize import optimize
from rqoc_paper.models import LOCAL_PAULIS, Values, two_qubit_problem
from rqoc_paper.seeds import seed_for


def run(
    _: list[Path],
    outputs: list[Path],
    *,
    duration: str | float,
    model: Values,
    branches: int,
    seed: int,
    starts: int | None = None,
    target: str = "CNOT",
    drift: str = "ZZ",
    robust: bool = False,
    **_labels: str,
) -> None:
    """With `robust`, against all six one-qubit Paulis; a second output then gets the best single pulse."""
    problem = two_qubit_problem(model, float(duration), target, drift).replace(
        noise=LOCAL_PAULIS if robust else ()
    )
    own_seed = seed_for(seed, "optimize", target, drift, float(duration), branches, robust)
    result = optimize(problem, branches, starts=starts, seed=own_seed)
    for ensemble, path in zip((result.ensemble, result.single), outputs, strict=False):
        save_ensemble(ensemble, path)
