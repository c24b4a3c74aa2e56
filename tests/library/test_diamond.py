"""The reduced diamond distance against closed forms, extended precision and two SDPs."""

import mpmath
import numpy as np
import pytest
import qutip
import reference as ref
from hypothesis import given, settings
from hypothesis import strategies as st

import rqoc

ANGLES = [1.2, 0.7, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6]


def assert_certifies(distance, truth, rounding=0.0):
    """`rounding` is how far the rounding of the inputs can move the truth."""
    assert distance.lower - rounding <= truth <= distance.upper + rounding
    assert_tight(distance)


def assert_tight(distance):
    assert 0 <= distance.lower <= distance.value <= distance.upper <= 1
    assert distance.upper - distance.lower <= 1e-6 * distance.value


def noisy_copies(target, count, angle, rng, cancelling=False):
    size = len(target)
    weights = rng.dirichlet(np.ones(count))
    errors = np.array([ref.random_hermitian(size, rng) for _ in range(count)])
    errors -= cancelling * np.tensordot(weights, errors, 1)
    phases = np.exp(2j * np.pi * rng.random(count))
    return phases[:, None, None] * target @ np.array([ref.turn(error, angle) for error in errors]), weights


def exact_qubit_distance(unitaries, weights, target):
    """`reference.qubit_distance` to 50 digits, for the nearest exact unitaries."""
    with mpmath.workdps(50):
        total, choi = mpmath.fsum(weights), mpmath.zeros(4)
        for unitary, weight in zip([*unitaries, target], [*(w / total for w in weights), -1], strict=True):
            nearest = mpmath.matrix(unitary.tolist())
            for _ in range(2):
                nearest = (nearest + nearest.H**-1) / 2
            vector = mpmath.matrix(list(nearest))
            choi += weight / 2 * vector * vector.H
        return float(sum(abs(value) for value in mpmath.eigh(choi, eigvals_only=True)) / 2)


@pytest.mark.parametrize("angle", ANGLES)
@pytest.mark.parametrize("letters", ["Y", "ZX", "XYZ"])
def test_opposite_rotations_give_the_sine_squared(letters, angle):
    axis = ref.pauli(letters)
    distance = rqoc.diamond_distance([ref.turn(axis, angle), ref.turn(axis, -angle)], None, axis @ axis)
    assert_certifies(distance, np.sin(angle) ** 2, rounding=1e-15 * angle**2)


@pytest.mark.parametrize("angle", ANGLES[1:])
@pytest.mark.parametrize("size", [3, 5, 16])
def test_only_the_extreme_eigenvalues_of_opposite_errors_count(size, angle):
    basis = ref.random_unitary(size, np.random.default_rng(size))
    unitary = basis * np.exp(1j * angle * np.linspace(-1, 1, size)) @ basis.conj().T
    distance = rqoc.diamond_distance([unitary, unitary.conj().T], None, np.eye(size))
    assert_certifies(distance, np.sin(angle) ** 2, rounding=1e-15 * angle)


@pytest.mark.parametrize("angle", [1.5, 1e-3, 1e-6, 1e-9, 1e-12])
def test_one_small_rotation_is_not_lost_to_cancellation(angle):
    assert_certifies(rqoc.diamond_distance(ref.turn(ref.Z, angle), None, ref.I2), np.sin(angle))


@pytest.mark.parametrize("size", [2, 3, 4, 7, 8])
@pytest.mark.parametrize("angle", [2.0, 1.0, 1e-2, 1e-6])
def test_one_unitary_gives_the_arc_of_its_eigenvalues(size, angle):
    rng = np.random.default_rng(size)
    target = ref.random_unitary(size, rng)
    unitary = noisy_copies(target, 1, angle, rng)[0][0]
    assert_certifies(
        rqoc.diamond_distance(unitary, None, target), ref.unitary_distance(unitary, target), rounding=3e-15
    )


@pytest.mark.parametrize("error", [1.0, 0.999, 0.5, 1e-3, 1e-8, 1e-12])
def test_a_pauli_channel_gives_its_error_probability(error):
    unitaries = [ref.CNOT @ ref.pauli(letters) for letters in ("II", "XZ", "YY", "IZ")]
    weights = [1 - error, 0.5 * error, 0.3 * error, 0.2 * error]
    assert_certifies(rqoc.diamond_distance(unitaries, weights, ref.CNOT), error)


@pytest.mark.parametrize("cancelling", [False, True])
@pytest.mark.parametrize("angle", ANGLES)
def test_bounds_hold_the_truth_computed_to_fifty_digits(angle, cancelling):
    rng = np.random.default_rng(1)
    for count in (2, 3, 6):
        target = ref.random_unitary(2, rng)
        unitaries, weights = noisy_copies(
            target, count, 3 * angle if cancelling else angle**2, rng, cancelling
        )
        distance = rqoc.diamond_distance(unitaries, weights, target)
        truth = exact_qubit_distance(unitaries, weights, target)
        assert distance.lower <= truth <= distance.upper
        assert distance.upper - distance.lower <= 1e-6 * max(truth, 1e-12)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.integers(2, 8), st.integers(1, 8), st.floats(-5.3, 0.6), st.booleans(), st.booleans())
def test_bounds_are_tight_and_above_the_infidelity(dimension, count, exponent, cancelling, leaky):
    rng = np.random.default_rng([dimension, count])
    size = max(2, dimension // 2) if leaky else dimension
    unitaries, weights = noisy_copies(np.eye(dimension), count + cancelling, 10**exponent, rng, cancelling)
    distance = rqoc.diamond_distance(unitaries, weights, np.eye(size), subspace=range(size))
    fidelities = np.abs(np.trace(unitaries[:, :size, :size], axis1=1, axis2=2) / size) ** 2
    assert distance.upper - distance.lower <= 1e-6 * max(distance.value, 1e-12)
    assert distance.upper >= 1 - weights @ fidelities - 2e-15


@pytest.mark.parametrize(
    "phases", [[1, 1j, -1, -1j], [1, -1], [1, 1, 1, -1], np.exp(2j * np.pi * np.array([0, 0.3, 0.55]))]
)
def test_eigenphases_around_the_origin_saturate(phases):
    assert_certifies(rqoc.diamond_distance(np.diag(phases), None, np.eye(len(phases))), 1.0)


@pytest.mark.parametrize("shortfall", [1e-1, 1e-2, 1e-3, 1e-5, 1e-8])
@pytest.mark.parametrize("middle", [[], [0.2], [0.5, 0.5, 0.9]])
def test_distances_just_short_of_saturation(middle, shortfall):
    phases = np.exp(1j * (np.pi - shortfall) * np.array([0, 1, *middle]))
    distance = rqoc.diamond_distance(np.diag(phases), None, np.eye(len(phases)))
    assert_certifies(distance, np.cos(shortfall / 2))


@pytest.mark.parametrize("phase", [1, -1, 1j, np.exp(1j * np.pi / 4)])
def test_a_global_phase_is_no_error(phase):
    distance = rqoc.diamond_distance([phase * ref.CNOT, -1j * ref.CNOT], [0.3, 0.7], ref.CNOT)
    assert distance.lower == 0
    assert distance.upper < 1e-15


def test_cnot_with_its_qubits_exchanged_is_as_far_as_can_be():
    reverse = ref.SWAP @ ref.CNOT @ ref.SWAP
    generator = np.pi / 2 * (np.eye(4) - reverse)
    problem = rqoc.Problem(generator, [ref.pauli("XI")], ref.CNOT, duration=1, steps=1)
    evaluation = rqoc.evaluate(rqoc.Ensemble(problem, [[0.0]]))
    assert_certifies(evaluation.distance, 1.0)
    assert 1 - evaluation.infidelity == pytest.approx(1 / 16)


@pytest.mark.parametrize("angle", [np.pi / 2, *ANGLES])
def test_leakage_counts_as_error(angle):
    leak = np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]])
    unitaries = [ref.turn(leak, angle), ref.turn(leak, -angle)]
    options = {"target": ref.I2, "subspace": [1, 2]}
    assert_certifies(rqoc.diamond_distance(unitaries[0], None, **options), np.sin(angle), 1e-15 * angle)
    assert_certifies(rqoc.diamond_distance(unitaries, None, **options), np.sin(angle) ** 2, 1e-15 * angle**2)


def test_the_order_of_the_subspace_is_the_order_of_the_targets_rows():
    unitary, target = np.diag([1j, -1, 1]), np.diag([1, 1j])
    assert rqoc.diamond_distance(unitary, None, target, subspace=[2, 0]).upper < 1e-15
    assert rqoc.diamond_distance(unitary, None, target, subspace=[0, 2]).lower > 0.999999


def test_unplayed_and_repeated_branches_change_nothing():
    (a, b), _ = noisy_copies(ref.CNOT, 2, 1e-3, np.random.default_rng(0))
    plain = rqoc.diamond_distance([a, b], [0.4, 0.6], ref.CNOT)
    padded = rqoc.diamond_distance([ref.SWAP, a, b, b, np.eye(4)], [0, 0.4, 0.5, 0.1, 0], ref.CNOT)
    assert_certifies(padded, plain.value, rounding=plain.upper - plain.lower)


@pytest.mark.parametrize(("dimension", "size", "angle"), [(3, 3, 0.8), (3, 2, 0.3), (4, 2, 2), (4, 4, 0.01)])
def test_agrees_with_the_standard_semidefinite_program(dimension, size, angle):
    unitaries, weights = noisy_copies(np.eye(dimension), 3, angle, np.random.default_rng(0), cancelling=True)
    isometries, target = unitaries[:, :, :size], np.eye(dimension, size)
    reduced = rqoc.diamond_distance(isometries, weights, target)
    standard = rqoc.channel_distance(np.sqrt(weights)[:, None, None] * isometries, target)
    assert max(reduced.lower, standard.lower) <= min(reduced.upper, standard.upper)
    assert standard.value == pytest.approx(reduced.value, rel=1e-5)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate:UserWarning:qutip")
def test_is_half_of_qutips_dnorm():
    rng = np.random.default_rng(2)
    target = ref.random_unitary(3, rng)
    unitaries, weights = noisy_copies(target, 3, 0.6, rng)
    gates, goal = [qutip.Qobj(unitary) for unitary in unitaries], qutip.Qobj(target)
    channel = sum(weight * qutip.to_super(gate) for weight, gate in zip(weights, gates, strict=True))
    expected = qutip.dnorm(channel - qutip.to_super(goal), solver="CLARABEL") / 2
    assert float(rqoc.diamond_distance(gates, weights, goal)) == pytest.approx(expected, rel=1e-5)


def test_a_gate_typed_to_four_digits_is_taken_as_the_nearest_unitary():
    with pytest.warns(rqoc.InputNotice, match="nearest unitary"):
        assert rqoc.diamond_distance(ref.HADAMARD, None, ref.HADAMARD.round(4)).upper < 1e-15


@pytest.mark.parametrize(
    ("unitaries", "weights", "options", "words"),
    [
        ([0.9 * ref.X], None, {}, "not unitary"),
        ([1e200 * ref.X], None, {}, "not unitary"),
        ([np.nan * ref.X], None, {}, "NaN"),
        ([], None, {}, "one or more"),
        ([ref.X, ref.Y], [0.5, 0.6], {}, "sum to 1"),
        ([ref.X, ref.Y], [1.5, -0.5], {}, "non-negative"),
        ([ref.CNOT], None, {}, "subspace"),
        ([ref.CNOT], None, {"subspace": [1, 1]}, "different states"),
        ([ref.CNOT], None, {"subspace": [0, 4]}, "subspace"),
    ],
)
def test_what_is_no_ensemble_is_refused(unitaries, weights, options, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.diamond_distance(unitaries, weights, ref.I2, **options)


@pytest.mark.parametrize("seed", range(5))
def test_single_precision_gets_a_notice_and_bounds_that_hold(seed):
    rng = np.random.default_rng(seed)
    target = ref.random_unitary(4, rng)
    unitary = target @ ref.turn(ref.random_hermitian(4, rng), 1e-5)
    with pytest.warns(rqoc.InputNotice, match="nearest unitary"):
        distance = rqoc.diamond_distance(unitary.astype(np.complex64), None, target.astype(np.complex64))
    assert distance.lower <= ref.unitary_distance(unitary, target) <= distance.upper < distance.lower + 3e-6
