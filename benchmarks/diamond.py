"""Diamond distance of four branches from a gate, median of five random ensembles"""

import statistics

import numpy as np
import qiskit.quantum_info as qiskit
import qutip
import scipy.linalg
import scipy.stats
from measuring import require, seconds, table

import rqoc

# QuTiP needs many minutes at three qubits, and neither peer can take more.
_MOST_QUBITS = {"Qiskit": 3, "QuTiP": 2}


def run() -> None:
    table(
        ["Qubits", "rqoc, ms", "Widest relative gap", "Qiskit, ms", "QuTiP, ms", "× the faster"],
        map(_row, (2, 3, 6)),
    )


def _row(qubits: int) -> list[object]:
    gaps, runs = zip(*(_race(qubits, seed) for seed in range(5)), strict=True)
    times = {name: statistics.median(run[name] for run in runs) for name in runs[0]}
    ours = times.pop("rqoc")
    ratio = min(times.values()) / ours if times else ""
    return [qubits, ours, max(gaps), *(times.get(name, "") for name in _MOST_QUBITS), ratio]


def _race(qubits: int, seed: int) -> tuple[float, dict[str, float]]:
    """The gap between our bounds, and everyone's milliseconds."""
    size, generator = 2**qubits, np.random.default_rng(seed)
    target = scipy.stats.unitary_group.rvs(size, random_state=generator)
    errors = generator.standard_normal((4, size, size, 2)) @ [1, 1j] * 0.05 / size**0.5
    unitaries = target @ scipy.linalg.expm(errors - errors.conj().swapaxes(1, 2))
    weights = generator.dirichlet([5] * 4)
    kraus = list(np.sqrt(weights)[:, None, None] * unitaries)
    peers = {
        "Qiskit": lambda: qiskit.diamond_norm(
            qiskit.Choi(qiskit.Kraus(kraus)) - qiskit.Choi(qiskit.Kraus([target]))
        ),
        "QuTiP": lambda: qutip.dnorm(
            qutip.kraus_to_super(list(map(qutip.Qobj, kraus))), qutip.to_super(qutip.Qobj(target))
        ),
    }
    distance = rqoc.diamond_distance(unitaries, weights, target)
    times = {"rqoc": 1e3 * seconds(lambda: rqoc.diamond_distance(unitaries, weights, target))}
    for name, peer in peers.items():
        if qubits <= _MOST_QUBITS[name]:
            require(abs(peer() / 2 - distance.value) < 1e-3 * distance.value, name)
            times[name] = 1e3 * seconds(peer, repeats=2)
    return (distance.upper - distance.lower) / distance.value, times
