"""The optimisers' parts: costs and their gradients, the projection, and the choice of probabilities."""

import itertools

import numpy as np
import pytest
import reference as ref
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import X, Y, Z

import rqoc
from rqoc.optimization import probabilities
from rqoc.optimization.objectives import diamond_bound, frobenius
from rqoc.optimization.penalty import Penalty
from rqoc.optimization.projection import projected, random_pulses
from rqoc.optimization.robust import RobustCost

WEIGHTS = np.array([0.2, 0.5, 0.3])
PROBLEMS = {
    "cnot": ref.cnot_problem(steps=3, noise=[ref.pauli("ZI"), 3 * ref.pauli("IX")]),
    "transmon": ref.transmon_problem(steps=3, noise=[np.diag([0, 1, 2]), ref.LOWERING + ref.LOWERING.T]),
}


@pytest.fixture(params=PROBLEMS)
def case(request):
    """Three pulses, and a target that they miss by a moderate error, so that no cost is saturated."""
    problem = PROBLEMS[request.param]
    pulses = 0.4 + ref.random_amplitudes(problem, 3, size=0.2)
    block = ref.propagator(problem, pulses.mean(axis=0))[np.ix_(problem.subspace, problem.subspace)]
    return problem.replace(target=scipy.linalg.polar(block)[0]), pulses


def assert_gradients_equal_finite_differences(objective, pulses, step=1e-6, tolerance=1e-7):
    _, by_pulse, by_weight = objective(pulses, WEIGHTS)
    expected = ref.central_differences(lambda moved: objective(moved, WEIGHTS)[0], pulses, step)
    assert np.abs(by_pulse - expected).max() < tolerance * np.abs(expected).max()
    expected = ref.central_differences(lambda moved: objective(pulses, moved)[0], WEIGHTS, step)
    assert np.abs(by_weight - expected).max() < tolerance * np.abs(expected).max()


@pytest.mark.parametrize("stiffness", [1.0, 0.3, 1e-3])
def test_the_frobenius_gradient_equals_finite_differences(case, stiffness):
    problem, pulses = case
    assert_gradients_equal_finite_differences(frobenius(problem, 3, stiffness=stiffness), pulses)


@pytest.mark.parametrize("power", [1, 8, 512])
def test_the_diamond_bound_is_above_the_distance_and_has_the_right_gradient(case, power):
    problem, pulses = case
    objective = diamond_bound(problem, pulses, WEIGHTS, power)
    assert (
        objective(pulses, WEIGHTS)[0] >= rqoc.evaluate(rqoc.Ensemble(problem, pulses, WEIGHTS)).distance.lower
    )
    assert_gradients_equal_finite_differences(objective, pulses)


@pytest.mark.parametrize(
    "pulses", [[[[1.0], [-1.0]]], [[[1.0], [-1.0]], [[-1.0], [1.0]]]], ids=["one", "two"]
)
def test_the_diamond_bound_meets_the_single_qubit_optimum(pulses):
    pulses, weights = np.array(pulses), np.full(len(pulses), 1 / len(pulses))
    bound = diamond_bound(ref.qubit_problem(2.0, steps=2), pulses, weights, 4096)(pulses, weights)[0]
    assert bound == pytest.approx(ref.qubit_optimum(2.0) ** len(pulses), rel=1e-3)


def test_the_robust_gradient_equals_finite_differences(case):
    problem, pulses = case
    # The cost itself holds a difference quotient, good to 1e-10, so the step cannot be shorter.
    assert_gradients_equal_finite_differences(RobustCost(problem).objective(3), pulses, 3e-4, 1e-5)


def test_the_robust_cost_of_exact_pulses_is_their_mean_noise_generator():
    problem = rqoc.Problem(0 * Z, [X], X, duration=2, steps=1, noise=[7 * Z + 2 * ref.I2, ref.I2])
    cost = RobustCost(problem)
    assert cost(rqoc.Ensemble(problem, [[np.pi / 4]])) == pytest.approx(2 * (2 / np.pi) ** 2, rel=1e-5)
    assert cost(rqoc.Ensemble(problem, [[[np.pi / 4]], [[-np.pi / 4]]])) < 1e-11


def test_the_penalty_vanishes_inside_the_limits_and_has_the_right_gradient_outside():
    problem = ref.cnot_problem(steps=4, pair_bounds={(3, 0): 0.6}, slew=[2, None, 3, 1])
    penalty, pulses = Penalty(problem, 2), ref.random_amplitudes(problem, 2)
    penalty.rescale(0.3)
    assert penalty.add_gradient(pulses / 20, np.zeros(pulses.shape)) == 0
    for _ in range(2):
        gradient = np.zeros(pulses.shape)
        assert penalty.add_gradient(pulses, gradient) > 0
        expected = ref.central_differences(lambda f: penalty.add_gradient(f, np.zeros(f.shape)), pulses)
        assert np.abs(gradient - expected).max() < 1e-7 * np.abs(expected).max()
        assert not penalty.update(pulses)


SIZES = st.sampled_from([0.05, 0.3, 1.0, 4.0, np.inf])
FINITE = st.sampled_from([0.1, 0.7, 2.0])
INTERVALS = st.tuples(st.one_of(st.just(0.0), SIZES.map(np.negative)), SIZES)
LIMITS = st.fixed_dictionaries(
    {
        "bounds": st.tuples(*[INTERVALS] * 4),
        "pair_bounds": st.fixed_dictionaries({}, optional={(0, 2): FINITE, (3, 1): FINITE}),
        "slew": st.tuples(*[SIZES] * 4),
        "zero_ends": st.booleans(),
    }
)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(LIMITS, st.integers(3, 14), st.sampled_from([0.1, 1, 10, 1e6]))
def test_a_projected_pulse_is_playable_and_stays_put(limits, steps, size):
    problem = ref.cnot_problem(5.0, steps, **limits)
    pulses = projected(problem, ref.random_amplitudes(problem, 12, size=size))
    pulses = np.concatenate([pulses, random_pulses(problem, 4, np.random.default_rng(0))])
    assert ref.broken_limits(pulses, 5.0, **limits) == []
    assert rqoc.Ensemble(problem, pulses).violation() is None
    assert np.abs(projected(problem, pulses) - pulses).max() <= 1e-13 * np.abs(pulses).max()


def test_with_a_disc_or_a_box_alone_the_projection_is_the_nearest_point():
    problem = ref.cnot_problem(steps=1, bounds=[None, None, (1, 2), 0.1], pair_bounds={(0, 1): 1})
    assert projected(problem, np.array([[[3.0, -4, 0, -5]]])).ravel() == pytest.approx([0.6, -0.8, 1, -0.1])


def simplex_grid(parts):
    cuts = itertools.combinations_with_replacement(range(parts + 1), 2)
    return np.array([(a, b - a, parts - b) for a, b in cuts]) / parts


def three_branches(seed, angle):
    rng = np.random.default_rng(seed)
    errors = [sign * X + 0.3 * rng.normal() * Y + 0.3 * rng.normal() * Z for sign in (1, -2, 0.5)]
    return np.array([np.exp(1j * rng.normal()) * Y @ ref.turn(error, angle) for error in errors])


@pytest.mark.parametrize("angle", [0.5, 1e-2, 1e-8])
@pytest.mark.parametrize("seed", range(3))
def test_least_squares_weights_beat_every_point_of_a_grid(seed, angle):
    errors = probabilities.branch_errors(three_branches(seed, angle), Y)
    weights, cost = probabilities.least_squares_weights(errors)
    costs = np.linalg.norm(np.tensordot([weights, *simplex_grid(100)], errors, 1), axis=(1, 2)) ** 2
    assert weights.min() >= 0
    assert weights.sum() == pytest.approx(1)
    assert cost == pytest.approx(costs[0], rel=1e-9, abs=0)
    assert cost <= costs.min() * (1 + 1e-9)


@pytest.mark.parametrize("angle", [0.5, 1e-2, 1e-4])
@pytest.mark.parametrize("seed", range(2))
def test_diamond_weights_beat_every_point_of_a_grid(seed, angle):
    branches = three_branches(seed, angle)
    weights = probabilities.diamond_weights(branches, Y, np.full(3, 1 / 3))
    best_on_grid = min(ref.qubit_distance(branches, point, Y) for point in simplex_grid(50))
    assert ref.qubit_distance(branches, weights, Y) <= best_on_grid * (1 + 1e-6)


def test_diamond_weights_keep_the_guess_if_the_solver_fails(monkeypatch):
    def fail(*_, **__):
        raise rqoc.SolverError

    monkeypatch.setattr(probabilities, "solve", fail)
    assert np.array_equal(probabilities.diamond_weights(three_branches(0, 0.1), Y, WEIGHTS), WEIGHTS)
