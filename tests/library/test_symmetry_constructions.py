"""One transformation at a time: the twirl, the time-reversal pairing, and what they refuse."""

import numpy as np
import pytest
import reference as ref
from reference import I2, X, Y, Z, pauli

import rqoc

CNOT_PROBLEM = ref.cnot_problem(steps=5)
PULSE = ref.random_amplitudes(CNOT_PROBLEM, size=10)


def four_branches(ensemble):
    return rqoc.pair_with_time_reversal(rqoc.twirl(ensemble, [pauli("II"), pauli("ZI")]), [pauli("IX")])


def test_the_twirl_flips_the_controls_of_the_first_qubit():
    twirled = rqoc.twirl(rqoc.Ensemble(CNOT_PROBLEM, PULSE), [pauli("II"), pauli("ZI")])
    assert np.array_equal(twirled.amplitudes, [PULSE, PULSE * [-1, -1, 1, 1]])
    assert twirled.probabilities.tolist() == [0.5, 0.5]


def test_the_pairing_reverses_time_with_the_papers_signs():
    paired = rqoc.pair_with_time_reversal(rqoc.Ensemble(CNOT_PROBLEM, PULSE), [pauli("IX")])
    assert np.array_equal(paired.amplitudes, [PULSE, PULSE[::-1] * [-1, -1, -1, 1]])
    assert paired.probabilities.tolist() == [0.5, 0.5]


def test_concatenation_gives_the_papers_four_unitaries():
    ensemble = four_branches(rqoc.Ensemble(CNOT_PROBLEM, PULSE))
    forward = ref.propagator(CNOT_PROBLEM, PULSE)
    backward, z1, x2 = forward.conj().T, pauli("ZI"), pauli("IX")
    expected = [forward, z1 @ forward @ z1, x2 @ backward @ x2, x2 @ z1 @ backward @ z1 @ x2]
    assert np.abs(ref.propagators(ensemble) - expected).max() < 1e-13
    assert ensemble.probabilities.tolist() == [0.25] * 4


def test_the_pairing_keeps_half_of_the_weight_on_the_original_branches():
    ensemble = rqoc.Ensemble(CNOT_PROBLEM, [PULSE, PULSE / 2], [0.2, 0.8])
    paired = rqoc.pair_with_time_reversal(ensemble, [pauli("IX"), pauli("ZX")])
    assert paired.probabilities == pytest.approx([0.1, 0.4, 0.05, 0.2, 0.05, 0.2])


def test_repeated_branches_are_merged():
    ensemble = four_branches(rqoc.Ensemble(CNOT_PROBLEM, PULSE))
    again = four_branches(ensemble)
    assert np.array_equal(again.amplitudes, ensemble.amplitudes)
    assert again.probabilities == pytest.approx([0.25] * 4)


@pytest.mark.parametrize("duration", [0.5, 1.5, 2.2])
def test_the_twirl_squares_the_single_qubit_error(duration):
    single = rqoc.Ensemble(ref.qubit_problem(duration, steps=2), [[1], [-1]])
    errors = [rqoc.evaluate(each).distance.value for each in (single, rqoc.twirl(single, [I2, Z]))]
    assert errors == pytest.approx([ref.qubit_optimum(duration), ref.qubit_optimum(duration) ** 2], rel=1e-8)


def test_a_set_that_is_no_group_leaves_part_of_the_error():
    problem = rqoc.Problem(0 * Z, [X, Y], I2, duration=1, steps=1)
    twirled = rqoc.twirl(rqoc.Ensemble(problem, [[0.01, 0]]), [I2, ref.turn(Z, np.pi / 4)])
    assert rqoc.evaluate(twirled).components == pytest.approx({"X1": 0.005, "Y1": -0.005, "Z1": 0})


def test_controls_of_unequal_strength_are_rescaled():
    problem = rqoc.Problem(0 * Z, {"x": X, "z": 4 * Z}, I2, 1, 2, bounds=[4, 1])
    symmetry = rqoc.derive_symmetry(problem, ref.HADAMARD)
    assert symmetry.apply(np.array([[2.0, 1.0]])) == pytest.approx(np.array([[4, 0.5]]))
    assert symmetry.describe(problem.names) == "x → 4 z, z → 0.25 x"


def test_a_control_can_make_up_for_a_changed_drift():
    problem = rqoc.Problem(Z - X / 2, {"f": X}, Y, 1, 2, bounds=[(0, 1)])
    assert rqoc.derive_symmetry(problem, Z).describe(problem.names) == "f → -f + 1"


@pytest.mark.parametrize("offset", [0.3, 1e3, 1e9])
def test_multiples_of_the_identity_only_turn_the_phase(offset):
    problem = rqoc.Problem(offset * I2, {"x": X, "z": Z, "phase": offset * I2}, I2, 1e-3, 2, bounds=1)
    rotation = ref.turn(ref.HADAMARD, np.pi / 2)
    assert rqoc.derive_symmetry(problem, rotation).describe(problem.names) == "x → z, z → x"


def test_a_rotation_of_the_quadratures_needs_a_disc():
    rotation, options = ref.turn(Z, 0.3), {"drift": Z, "controls": [X, Y], "target": Z, "duration": 1}
    symmetry = rqoc.derive_symmetry(rqoc.Problem(steps=2, pair_bounds={(0, 1): 1}, **options), rotation)
    assert symmetry.matrix == pytest.approx(ref.turn(Y, -0.6).real)
    with pytest.raises(rqoc.SymmetryError, match="outside its bounds"):
        rqoc.derive_symmetry(rqoc.Problem(steps=2, bounds=1, **options), rotation)


def two_qubits(**limits):
    return ref.cnot_problem(steps=4, target=ref.CZ, **limits)


@pytest.mark.parametrize(
    ("problem", "operator", "kind", "reason"),
    [
        (CNOT_PROBLEM, pauli("XI"), "conjugation", "changes the target"),
        (CNOT_PROBLEM, pauli("IX"), "conjugation", "changes the drift"),
        (CNOT_PROBLEM, pauli("II"), "inversion", "changes the drift"),
        (rqoc.Problem(0 * Z, [X, Y], np.diag([1, 1j]), 1, 2), I2, "inversion", "changes the target"),
        (rqoc.Problem(Z, [X], Z, 1, 2), np.diag([1, 1j]), "conjugation", "controls cannot make"),
        (ref.qubit_problem(bounds=[(0, 1)]), Z, "conjugation", r"outside its bounds \[0, 1\]"),
        (ref.qubit_problem(bounds=[(0, None)]), Z, "conjugation", "outside its bounds"),
        (two_qubits(bounds=[1, 1, 0.1, 0.1]), ref.SWAP, "conjugation", "'x2'.*outside its bounds"),
        (two_qubits(slew=[1, 1, 2, 2]), ref.SWAP, "conjugation", "slew limit of control 'x1'"),
        (two_qubits(slew=[1, 1, None, None]), ref.SWAP, "conjugation", "slew limit"),
        (two_qubits(bounds=1, pair_bounds={(0, 1): 1.2}), ref.SWAP, "conjugation", "joint bound"),
        (rqoc.Problem(Z - X / 2, [X], Y, 1, 4, zero_ends=True), Z, "conjugation", "at the ends"),
        (ref.transmon_problem(), np.eye(3)[::-1], "conjugation", "subspace"),
    ],
)
def test_a_refusal_gives_its_reason(problem, operator, kind, reason):
    with pytest.raises(rqoc.SymmetryError, match=reason):
        rqoc.derive_symmetry(problem, operator, kind)


def test_the_twirl_names_the_operator_that_it_refuses():
    with pytest.raises(rqoc.SymmetryError, match=r"operators\[1\]"):
        rqoc.twirl(rqoc.Ensemble(CNOT_PROBLEM, PULSE), [pauli("II"), pauli("XI")])


@pytest.mark.parametrize(
    ("operators", "words"), [([], "at least one"), ([Z], "4×4"), ([2 * ref.CZ], "unitary")]
)
def test_the_twirl_needs_unitaries_of_the_right_size(operators, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.twirl(rqoc.Ensemble(CNOT_PROBLEM, PULSE), operators)


def test_a_misspelt_kind_is_corrected():
    with pytest.raises(rqoc.InputError, match="did you mean 'transposition'"):
        rqoc.derive_symmetry(CNOT_PROBLEM, pauli("II"), "transpose")
