"""Cost and exact gradient: CNOT model, 40 steps"""

import itertools
from collections.abc import Callable

import numpy as np
from jax_baseline import jax_gradient
from measuring import require, seconds, table
from systems import cnot, qtrl_optimizer, random_pulses

import rqoc

Gradient = Callable[[np.ndarray], tuple[float, np.ndarray]]


def run() -> None:
    problem = cnot()
    pulses = random_pulses(problem, 32, 10)
    qtrl, jitted = _qtrl(problem, pulses[-1]), jax_gradient(problem)
    # qutip-qtrl keeps the length of a step in single precision.
    _check(qtrl(pulses[0]), rqoc.cost_and_gradient(problem, pulses[0]), "qutip-qtrl", 1e-6)
    _check(jitted(pulses), rqoc.cost_and_gradient(problem, pulses), "JAX", 1e-11)
    # qutip-qtrl skips the work for amplitudes that it saw last.
    changing = itertools.cycle(pulses)
    peer = seconds(lambda: qtrl(next(changing)))
    rows = []
    for batch in (pulses[:1], pulses):
        weights = np.full(len(batch), 1 / len(batch))
        ours = seconds(lambda b=batch, w=weights: rqoc.cost_and_gradient(problem, b, w)) / len(batch)
        theirs = seconds(lambda b=batch: jitted(b)) / len(batch)
        per_step = [1e6 * time / problem.steps for time in (ours, peer, theirs)]
        rows.append([len(batch), *per_step, peer / ours, theirs / ours])
    table(["Pulses", "rqoc, µs a step", "qutip-qtrl", "JAX", "× qutip-qtrl", "× JAX"], rows)


def _check(
    theirs: tuple[float, np.ndarray], ours: tuple[float, np.ndarray], peer: str, tolerance: float
) -> None:
    require(abs(theirs[0] - ours[0]) < tolerance and np.abs(theirs[1] - ours[1]).max() < tolerance, peer)


def _qtrl(problem: rqoc.Problem, first: np.ndarray) -> Gradient:
    dynamics = qtrl_optimizer(problem, first).dynamics
    # For one pulse, our cost is this many times its fidelity error.
    factor = 2 * problem.dimension

    def gradient(pulse: np.ndarray) -> tuple[float, np.ndarray]:
        dynamics.update_ctrl_amps(pulse)
        fidelity = dynamics.fid_computer
        return factor * fidelity.get_fid_err(), factor * fidelity.get_fid_err_gradient()

    return gradient
