"""Time to a fidelity error of 1e-4: QFT on a chain, median of five starts shared by both"""

import functools
import statistics
import time

import numpy as np
import scipy.linalg
from measuring import require, table
from systems import QFT_CHAINS, qft_chain, qtrl_optimizer, random_pulses

import rqoc

_GOAL = 1e-4


def run() -> None:
    rqoc.optimize(qft_chain(3), 1, infidelity_goal=0.1)  # loads the kernel
    table(["Qubits", "rqoc, s", "qutip-qtrl, s", "×"], map(_row, QFT_CHAINS))


def _row(qubits: int) -> list[object]:
    problem, times = qft_chain(qubits), {_ours: [], _theirs: []}
    for seed in range(5):
        for solver, taken in times.items():
            began = time.perf_counter()
            pulse = solver(problem, random_pulses(problem, 1, 1, seed)[0])
            taken.append(time.perf_counter() - began)
            require(
                _fidelity_error(problem, pulse) <= _GOAL * (1 + 1e-6), f"{solver.__name__} missed the goal"
            )
    ours, theirs = map(statistics.median, times.values())
    return [qubits, ours, theirs, theirs / ours]


def _ours(problem: rqoc.Problem, start: np.ndarray) -> np.ndarray:
    result = rqoc.optimize(problem, method="grape", start=start, infidelity_goal=1 - (1 - _GOAL) ** 2)
    return result.ensemble.amplitudes[0]


def _theirs(problem: rqoc.Problem, start: np.ndarray) -> np.ndarray:
    return qtrl_optimizer(problem, start).run_optimization().final_amps


def _fidelity_error(problem: rqoc.Problem, pulse: np.ndarray) -> float:
    """1 − |Tr(target†·U)|/d, as qutip-qtrl defines it, by a third method."""
    hamiltonians = problem.drift + np.tensordot(pulse, problem.controls, 1)
    unitary = functools.reduce(np.matmul, scipy.linalg.expm(-1j * problem.step_duration * hamiltonians[::-1]))
    return 1 - abs(np.vdot(problem.target, unitary)) / problem.dimension
