"""The first-order response to coherent noise."""

import numpy as np
import pytest
import reference as ref
from reference import I2, X, Y, Z

import rqoc


def quadrature(problem, pulse, operator):
    nodes, weights = np.polynomial.legendre.leggauss(24)
    total, unitary, dt = 0, np.eye(problem.dimension), problem.step_duration
    for hamiltonian in ref.hamiltonians(problem, pulse):
        for node, weight in zip(nodes, weights, strict=True):
            so_far = ref.turn(hamiltonian, dt * (node + 1) / 2) @ unitary
            total += weight * dt / 2 * so_far.conj().T @ operator @ so_far
        unitary = ref.turn(hamiltonian, dt) @ unitary
    return total


@pytest.mark.parametrize("strength", [0, 1e-9, 1, 1e9])
@pytest.mark.parametrize("problem", [ref.cnot_problem(steps=9), ref.transmon_problem(steps=3)], ids=repr)
def test_the_noise_generator_equals_its_integral(problem, strength):
    pulses = ref.random_amplitudes(problem, 2, size=2)
    operator = strength * ref.random_hermitian(problem.dimension, np.random.default_rng(0))
    expected = [quadrature(problem, pulse, operator) for pulse in pulses]
    assert np.abs(rqoc.noise_generator(problem, pulses, operator) - expected).max() <= 1e-12 * strength


def test_perturbed_adds_to_the_drift_and_keeps_the_rest():
    problem = ref.transmon_problem(steps=3)
    ensemble = rqoc.Ensemble(problem, ref.random_amplitudes(problem, 2), [0.1, 0.9])
    noisy = rqoc.perturbed(ensemble, np.diag([0, 0.1, 0.2]))
    expected = ref.propagator(problem, ensemble.amplitudes[1], np.diag([0, 0.1, 0.2]))
    assert np.abs(rqoc.propagate(noisy.problem, noisy.amplitudes[1]) - expected).max() < 1e-13
    assert noisy.probabilities.tolist() == [0.1, 0.9]


def test_opposite_pi_pulses_cancel_the_noise_across_their_axis_only():
    problem = rqoc.Problem(0 * Z, [X], X, duration=2, steps=1, noise=[X, Y, Z + 5 * I2, I2])
    pair = rqoc.Ensemble(problem, [[[np.pi / 4]], [[-np.pi / 4]]])
    single = rqoc.Ensemble(problem, pair.amplitudes[0])
    assert rqoc.noise_sensitivity(single) == pytest.approx([2, 4 / np.pi, 4 / np.pi, 0])
    assert rqoc.noise_sensitivity(pair) == pytest.approx([2, 0, 0, 0])


def test_the_sensitivity_is_the_slope_of_the_distance_where_noise_leaks():
    leak = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    problem = rqoc.Problem(0 * leak, [np.diag([0, 0, 1])], I2, duration=1, steps=1, noise=[leak])
    ensemble = rqoc.Ensemble(problem, [[[1.0]], [[4.0]]], [0.3, 0.7])
    slope = rqoc.evaluate(rqoc.perturbed(ensemble, 1e-7 * leak)).distance.value / 1e-7
    assert rqoc.noise_sensitivity(ensemble) == pytest.approx([slope], rel=1e-5)


def slope(ensemble, operator):
    return rqoc.evaluate(rqoc.perturbed(ensemble, 1e-7 * operator)).distance.value / 1e-7


def test_the_sensitivity_of_idle_qubits_is_half_the_spread_of_the_noise():
    problem = rqoc.Problem(None, [ref.pauli("XI")], np.eye(4), 1, 1, noise=[np.diag([0, 0, 0, 1])])
    assert rqoc.noise_sensitivity(rqoc.Ensemble(problem, [[0]])) == pytest.approx([0.5])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("size", [3, 4, 5])
def test_the_sensitivity_is_the_slope_for_any_noise_with_or_without_leakage(size, seed):
    operator = ref.random_hermitian(5, np.random.default_rng(seed))
    # Whole turns leave the levels as they were, but each branch takes its own way.
    turns = np.diag([0, 1, 0, 2, 0])
    problem = rqoc.Problem(None, [turns], np.eye(size), 1, 2, noise=[operator], subspace=range(size))
    ensemble = rqoc.Ensemble(problem, [[[2 * np.pi], [2 * np.pi]], [[1], [-1]]], [0.3, 0.7])
    assert rqoc.noise_sensitivity(ensemble) == pytest.approx([slope(ensemble, operator)], rel=1e-5)


@pytest.mark.parametrize("transfers_state", [False, True])
def test_the_sensitivity_is_the_slope_on_a_real_device(transfers_state):
    rng = np.random.default_rng(0)
    operator, pulse = ref.random_hermitian(4, rng), rng.normal(size=(3, 1))
    drift = [ref.pauli("ZZ"), [ref.pauli("XI"), [0.3, -1, 0.5]]]
    problem = rqoc.Problem(
        drift, [ref.pauli("YX")], np.eye(4), 1, 3, dims=[2, 2], bandwidth=2, noise=[operator]
    )
    gate = ref.turn(ref.pauli("ZI"), 0.7) @ rqoc.propagate(problem, pulse)
    start = ref.random_unitary(4, rng)[0]
    target = {"from": start, "to": gate @ start} if transfers_state else gate
    ensemble = rqoc.Ensemble(problem.replace(target=target, free_phases=True), pulse)
    assert rqoc.noise_sensitivity(ensemble) == pytest.approx([slope(ensemble, operator)], rel=1e-5)


def test_a_perturbed_device_keeps_the_virtual_z_of_the_nominal_one():
    ensemble = rqoc.Ensemble(rqoc.Problem(0.3 * Z, [X], I2, 1, 1, free_phases=True), [[0]])
    assert rqoc.evaluate(rqoc.perturbed(ensemble, 0.01 * Z)).distance.value == pytest.approx(np.sin(0.01))
