"""How good an ensemble is."""

from dataclasses import dataclass

import numpy as np

from rqoc.dynamics.mixture import system_of
from rqoc.dynamics.propagation import propagate
from rqoc.metrics.distance import Distance, loosened
from rqoc.metrics.generator import error_components, generator_of
from rqoc.metrics.kraus_form import kraus_form
from rqoc.metrics.reduced import reduced_distance
from rqoc.model.arrays import Complexes, Reals, dagger
from rqoc.model.ensemble import Ensemble
from rqoc.model.problem import Problem


@dataclass(frozen=True)
class Evaluation:
    """The error of an averaged channel.

    Attributes:
        distance: ε, half the diamond norm of its difference from the target, leakage included.
        infidelity: the process infidelity, 1 − Σ p_i·|Tr(target†·U_i)/d|². It is at most ε.
        leakage: the population that leaves the subspace, averaged over its basis states.
        components: the coefficients of the mean error generator Σ p_i·E_i, largest first.
    """

    distance: Distance
    infidelity: float
    leakage: float
    components: dict[str, float]


def gate_columns(ensemble: Ensemble) -> Complexes:
    """(M, D, d): what each branch does to the states of the subspace."""
    return propagate(ensemble.problem, ensemble.amplitudes)[:, :, ensemble.problem.subspace]


def ensemble_distance(ensemble: Ensemble) -> Distance:
    form = kraus_form(gate_columns(ensemble), ensemble.probabilities, ensemble.problem.target_isometry)
    return _with_propagation_error(reduced_distance(form), ensemble)


def branch_infidelities(problem: Problem, columns: Complexes) -> Reals:
    """1 − |Tr(target†·U_i)/d|², summed from squares so that small values keep their digits."""
    target = problem.target_isometry
    overlaps = np.tensordot(columns, target.conj(), 2) / len(problem.subspace)
    errors = columns - overlaps[:, np.newaxis, np.newaxis] * target
    infidelities: Reals = (np.abs(errors) ** 2).sum(axis=(1, 2)) / len(problem.subspace)
    return infidelities


def branch_generators(problem: Problem, columns: Complexes) -> Complexes:
    """(M, d, d): each branch's error generator within the subspace."""
    return np.array([generator_of(dagger(problem.target_isometry) @ branch) for branch in columns])


def evaluate_channel(ensemble: Ensemble, kraus: Complexes | None = None) -> Evaluation:
    """Of the ensemble itself, or of the channel with (k, D, d) operators `kraus` that noise makes of it."""
    problem, columns = ensemble.problem, gate_columns(ensemble)
    operators, weights = (columns, ensemble.probabilities) if kraus is None else (kraus, np.ones(len(kraus)))
    form = kraus_form(operators, weights, problem.target_isometry)
    outside = np.delete(operators, problem.subspace, axis=1)
    leakage = weights @ (np.abs(outside) ** 2).sum(axis=(1, 2)) / len(problem.subspace)
    mean = error_components(np.tensordot(ensemble.probabilities, branch_generators(problem, columns), 1))
    largest_first = dict(sorted(mean.items(), key=lambda item: -abs(item[1])))
    distance = _with_propagation_error(reduced_distance(form), ensemble)
    return Evaluation(distance, form.infidelity, float(leakage), largest_first)


def _with_propagation_error(distance: Distance, ensemble: Ensemble) -> Distance:
    """Widen the bounds by the rounding that stepping through the pulse gathers."""
    norms = system_of(ensemble.problem).norms
    radians = (norms[0] + np.abs(ensemble.amplitudes) @ norms[1:]).sum(axis=1).max()
    return loosened(distance, 2 * np.finfo(float).eps * (ensemble.problem.steps + radians))
