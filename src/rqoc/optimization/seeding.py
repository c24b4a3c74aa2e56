"""Choosing, from many pulses, a few whose errors cancel."""

import numpy as np

from rqoc.dynamics.propagation import propagate
from rqoc.model.arrays import Complexes, Reals
from rqoc.model.problem import Problem
from rqoc.optimization.descent import Candidate
from rqoc.optimization.probabilities import branch_errors, least_squares_weights
from rqoc.optimization.projection import control_scales, projected

_JITTER = 0.02


def cancelling_subsets(problem: Problem, pulses: Reals, branches: int, count: int) -> list[Candidate]:
    """Up to `count` ensembles that hold pulse 0, each grown greedily from a different partner; best first."""
    errors = branch_errors(propagate(problem, pulses)[:, :, problem.subspace], problem.target_isometry)
    # Only the errors' inner products matter, and few coordinates hold those.
    errors = np.linalg.qr(errors.reshape(len(errors), -1).T).R.T
    subsets = set()
    for _, chosen in _extensions(errors, (0,))[:count] if branches > 1 else []:
        cost = least_squares_weights(errors[list(chosen)])[1]
        while len(chosen) < min(branches, len(pulses)):
            lower, larger = _extensions(errors, chosen)[0]
            if lower > cost * (1 - 1e-9):
                break
            cost, chosen = lower, larger
        subsets.add(tuple(sorted(chosen)))
    candidates = [
        Candidate(pulses[list(subset)], *least_squares_weights(errors[list(subset)]))
        for subset in sorted(subsets) or [(0,)]
    ]
    return sorted(candidates, key=lambda candidate: candidate.cost)


def widened(
    problem: Problem, candidate: Candidate, branches: int, generator: np.random.Generator
) -> Candidate:
    """With unplayed branches replaced by nudged copies of the likeliest ones, which are then free to part."""
    played = candidate.weights > 1e-3 / branches
    pulses, weights = list(candidate.pulses[played]), list(candidate.weights[played])
    while len(pulses) < branches:
        source = int(np.argmax(weights))
        nudge = _JITTER * control_scales(problem) * generator.standard_normal(pulses[source].shape)
        weights[source] /= 2
        pulses.append(pulses[source] + nudge)
        pulses[source] = pulses[source] - nudge
        weights.append(weights[source])
    return Candidate(projected(problem, np.array(pulses)), np.array(weights) / sum(weights))


def _extensions(errors: Complexes, chosen: tuple[int, ...]) -> list[tuple[float, tuple[int, ...]]]:
    larger = [(*chosen, index) for index in range(len(errors)) if index not in chosen]
    return sorted((least_squares_weights(errors[list(subset)])[1], subset) for subset in larger)
