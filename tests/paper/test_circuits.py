"""Many gates in a row, against closed forms and the library's own `repeat`."""

import numpy as np
import pytest
from scipy.linalg import expm

import rqoc
from rqoc.metrics.evaluation import ensemble_distance
from rqoc_paper.systems.circuits import errors_at_depths
from rqoc_paper.systems.models import two_qubit_problem

X = np.array([[0, 1], [1, 0]])
DEPTHS = np.array([1, 2, 5, 16])
NOMINAL = np.zeros(0)


def errors(problem, pulses, offsets=NOMINAL, probabilities=None):
    ensemble = rqoc.Ensemble(problem, pulses, probabilities)
    return errors_at_depths(ensemble, rqoc.Ensemble(problem, pulses[0]), DEPTHS.tolist(), offsets)


def test_an_overrotation_of_either_sign_has_the_closed_forms():
    uncertainty = {"amplitude": {"controls": ["x"], "range": 0.02}}
    problem = rqoc.Problem(0 * X, {"x": X}, X, 1, 1, uncertainty=uncertainty)
    found, angle = errors(problem, np.pi / 2 * np.array([[[1]], [[-1]]]), np.array([0.02])), 0.01 * np.pi
    flips = (1 - np.cos(2 * angle) ** DEPTHS) / 2
    assert found["single"] == pytest.approx(np.sin(DEPTHS * angle), rel=1e-5)
    assert found["one_draw"] == pytest.approx(np.sin(DEPTHS * angle) ** 2, rel=1e-5)
    assert found["best"] == pytest.approx(flips, rel=1e-5)
    assert found["compiled"] == pytest.approx(flips, rel=1e-5)


def test_one_compiled_cnot_errs_by_the_infidelity_of_its_pulse():
    problem = two_qubit_problem({"coupling": 1, "steps": 1, "bound": 10}, 0.6)
    pulses = np.random.default_rng(0).normal(size=(1, 1, 4))
    unitary = expm(-0.6j * (problem.drift + np.tensordot(pulses[0, 0], problem.controls, 1)))
    infidelity = 1 - abs(np.vdot(problem.target, unitary) / 4) ** 2
    assert errors(problem, pulses)["compiled"][0] == pytest.approx(infidelity, rel=1e-5)


def test_compiling_keeps_leakage_from_adding_up_coherently():
    leak = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    problem = rqoc.Problem(0 * leak, {"leak": leak}, np.eye(2), 1, 1, dims=[3])
    found = errors(problem, np.array([[[0.01]]]))
    assert found["single"] == pytest.approx(0.01 * DEPTHS, rel=0.01)
    assert found["compiled"] == pytest.approx(0.01**2 / 2 * DEPTHS, rel=0.01)


def test_fresh_draws_are_what_the_library_repeats_with_leakage_and_decay():
    drive = {"i": {"a1": 1, "adag1": 1}}
    problem = rqoc.Problem({"adag1 adag1 a1 a1": -20}, drive, "X", 1, 1, dims=[3], decoherence={"t1": 300})
    pulses, probabilities = np.array([[[1.6]], [[-1.5]]]), [0.3, 0.7]
    ensemble = rqoc.Ensemble(problem, pulses, probabilities)
    wanted = [ensemble_distance(ensemble, repeat=int(depth)).value for depth in DEPTHS]
    assert errors(problem, pulses, probabilities=probabilities)["best"] == pytest.approx(wanted, rel=1e-5)
