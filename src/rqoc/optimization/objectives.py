"""Smooth costs of an ensemble. Each maps pulses and probabilities to a value and its two gradients."""

from collections.abc import Callable

import numpy as np
import scipy.optimize

from rqoc.dynamics.mixture import Mixture
from rqoc.model.arrays import Complexes, Reals, dagger
from rqoc.model.problem import Problem

Objective = Callable[[Reals, Reals], tuple[float, Reals, Reals]]


def frobenius(problem: Problem, branches: int, *, stiffness: float = 1.0) -> Objective:
    """The phase-aligned ‖R‖², for R = Σ p_i·e^{iφ_i}·U_i − target.

    R is first order in the branches' mean error and second order in their spread, which makes a narrow,
    curved valley. A `stiffness` below 1 widens it, by weighting the first-order part less.
    """
    mixture, target = Mixture(problem, branches), problem.target_isometry
    adjoint = dagger(target)

    def objective(pulses: Reals, weights: Reals) -> tuple[float, Reals, Reals]:
        value, slope = mixture.average(pulses, weights), mixture.residual
        if stiffness != 1:
            inside = adjoint @ slope
            slope = stiffness * slope + (1 - stiffness) / 2 * (target @ (inside + dagger(inside)))
            value = float(np.vdot(slope, mixture.residual).real)
        return value, *mixture.gradients(pulses, weights, slope)

    return objective


def diamond_bound(problem: Problem, pulses: Reals, weights: Reals, power: int) -> Objective:
    """‖z·Ū − target‖²/(1 − |z|²), which for any |z| < 1 is an upper bound on ε, and for the best is close.

    The operator norm is smoothed to the Schatten norm of order 2·`power`. z is the best for these pulses.
    """
    mixture, target = Mixture(problem, len(pulses)), problem.target_isometry
    size = (mixture.average(pulses, weights) / target.shape[1]) ** 0.5

    def bound(shortfall: complex) -> tuple[float, Complexes]:
        room = 2 * shortfall.real - abs(shortfall) ** 2
        if room <= 0:
            return np.inf, mixture.residual
        residual = (1 - shortfall) * mixture.residual - shortfall * target
        values, vectors = np.linalg.eigh(dagger(residual) @ residual)
        relative = values.clip(min=0) / max(values[-1], 1e-300)
        total = max((relative**power).sum(), 1.0)
        shares = relative ** (power - 1) * total ** (1 / power - 1) / room
        slope = (1 - shortfall).conjugate() * (residual @ (vectors * shares) @ dagger(vectors))
        return float(values[-1] * total ** (1 / power) / room), slope

    unit = min(max(size, 1e-30), 0.5)
    fit = scipy.optimize.minimize(
        lambda x: bound(unit * complex(*x))[0] / unit,
        [1.0, 0.0],
        method="Nelder-Mead",
        options={"initial_simplex": [[1, 0], [1.3, 0], [1, 0.2]], "xatol": 1e-3, "fatol": 1e-6},
    )
    best = unit * complex(*fit.x)

    def objective(pulses: Reals, weights: Reals) -> tuple[float, Reals, Reals]:
        mixture.average(pulses, weights)
        value, slope = bound(best)
        return value, *mixture.gradients(pulses, weights, slope)

    return objective
