"""Time to a fidelity error of 1e-4: QFT on a chain, median over starts shared by all"""

import functools
import statistics
import time

import numpy as np
import scipy.linalg
import scipy.optimize
from jax_baseline import jax_gradient
from measuring import require, table
from systems import qft_chain, qtrl_optimizer, random_pulses

import rqoc

_GOAL = 1e-4
# By the number of qubits. At five, one start takes the peers minutes.
_STARTS = {2: 3, 3: 3, 4: 3, 5: 1}


def run() -> None:
    rqoc.optimize(qft_chain(3), 1, infidelity_goal=0.1)  # loads the kernel
    table(["Qubits", "rqoc, s", "qutip-qtrl, s", "JAX, s", "× qutip-qtrl", "× JAX"], map(_row, _STARTS))


def _row(qubits: int) -> list[object]:
    problem = qft_chain(qubits)
    gradient = jax_gradient(problem)
    gradient(random_pulses(problem, 1, 1))  # compiles it

    def _jax(problem: rqoc.Problem, start: np.ndarray) -> np.ndarray:
        def cost(flat: np.ndarray) -> tuple[float, np.ndarray]:
            value, slope = gradient(flat.reshape(1, *start.shape))
            return float(value), np.ravel(slope)

        def stop_at_goal(intermediate_result: scipy.optimize.OptimizeResult) -> None:
            if intermediate_result.fun <= 2 * problem.dimension * _GOAL:
                raise StopIteration

        options = {"maxiter": 100_000, "maxfun": 100_000, "ftol": 0, "gtol": 0}
        settings = {"jac": True, "method": "L-BFGS-B", "callback": stop_at_goal, "options": options}
        return scipy.optimize.minimize(cost, start.ravel(), **settings).x.reshape(start.shape)

    times = {_ours: [], _qtrl: [], _jax: []}
    for seed in range(_STARTS[qubits]):
        for solver, taken in times.items():
            began = time.perf_counter()
            pulse = solver(problem, random_pulses(problem, 1, 1, seed)[0])
            taken.append(time.perf_counter() - began)
            require(
                _fidelity_error(problem, pulse) <= _GOAL * (1 + 1e-6), f"{solver.__name__} missed the goal"
            )
    ours, qtrl, jax = map(statistics.median, times.values())
    return [qubits, ours, qtrl, jax, qtrl / ours, jax / ours]


def _ours(problem: rqoc.Problem, start: np.ndarray) -> np.ndarray:
    result = rqoc.optimize(problem, method="grape", start=start, infidelity_goal=1 - (1 - _GOAL) ** 2)
    return result.ensemble.amplitudes[0]


def _qtrl(problem: rqoc.Problem, start: np.ndarray) -> np.ndarray:
    return qtrl_optimizer(problem, start).run_optimization().final_amps


def _fidelity_error(problem: rqoc.Problem, pulse: np.ndarray) -> float:
    """1 − |Tr(target†·U)|/d, as qutip-qtrl defines it, by a third method."""
    hamiltonians = problem.drift + np.tensordot(pulse, problem.controls, 1)
    unitary = functools.reduce(np.matmul, scipy.linalg.expm(-1j * problem.step_duration * hamiltonians[::-1]))
    return 1 - abs(np.vdot(problem.target, unitary)) / problem.dimension
