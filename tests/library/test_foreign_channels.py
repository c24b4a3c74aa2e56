"""QuTiP's and Qiskit's gates and channels are taken for what they are."""

import numpy as np
import pytest
import qiskit
import qutip
import reference as ref
from qiskit import quantum_info
from qiskit_aer.noise import amplitude_damping_error

import rqoc

QISKIT = ["Kraus", "SuperOp", "Choi", "Chi", "PTM", "Stinespring"]
QUTIP = ["to_super", "to_choi", "to_chi", "to_kraus"]


def in_form(form, kraus):
    if form in QISKIT:
        return getattr(quantum_info, form)(quantum_info.Kraus(list(kraus)))
    dims = [[2] * (len(kraus[0]) // 2)] * 2
    return getattr(qutip, form)(qutip.kraus_to_super([qutip.Qobj(each, dims=dims) for each in kraus]))


@pytest.fixture(scope="module")
def noisy_cnot():
    """Kraus operators that change under transposition, conjugation and an exchange of the qubits."""
    damping = [np.diag([1, 0.9**0.5]), [[0, 0.1**0.5], [0, 0]]]
    turn = ref.turn(ref.random_hermitian(4, np.random.default_rng(0)), 0.2)
    kraus = np.array([turn @ np.kron(each, ref.I2) @ ref.CNOT for each in damping])
    return kraus, rqoc.channel_distance(kraus, ref.CNOT).value


@pytest.mark.parametrize("form", QISKIT + QUTIP)
def test_every_form_of_a_channel_equals_its_kraus_operators(form, noisy_cnot):
    kraus, truth = noisy_cnot
    assert rqoc.channel_distance(in_form(form, kraus), kraus).upper < 1e-12
    if form != "to_kraus":
        distance = rqoc.diamond_distance(in_form(form, kraus), None, in_form(form, [ref.CNOT]))
        assert distance.value == pytest.approx(truth, rel=1e-5)


def test_a_superoperator_is_not_mistaken_for_a_larger_gate():
    circuit = qiskit.QuantumCircuit(1)
    circuit.rx(0.2, 0)
    idle = quantum_info.SuperOp(np.eye(4))
    for turn in (
        quantum_info.SuperOp(circuit),
        quantum_info.Operator(circuit),
        circuit,
        circuit[0].operation,
    ):
        assert rqoc.channel_distance(turn, idle).value == pytest.approx(np.sin(0.1))
        assert rqoc.diamond_distance(turn, None, quantum_info.Pauli("I")).value == pytest.approx(np.sin(0.1))


def test_branches_may_be_channels_and_matrices_together():
    branches = [amplitude_damping_error(0.2), qutip.to_super(qutip.qeye(2)), ref.I2]
    assert rqoc.diamond_distance(branches, [0.25, 0.5, 0.25], ref.I2).value == pytest.approx(0.05)


def test_a_channel_between_spaces_of_different_size_keeps_its_direction():
    isometry = ref.random_unitary(4, np.random.default_rng(0))[:, :2]
    for channel in (quantum_info.Choi(quantum_info.Kraus([isometry])), qutip.to_super(qutip.Qobj(isometry))):
        assert rqoc.channel_distance(channel, isometry).upper < 1e-12


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (qutip.to_super(qutip.sigmax()) - qutip.to_super(qutip.qeye(2)), "not completely positive"),
        (0.5 * qutip.to_super(qutip.sigmax()), "not trace-preserving"),
        (quantum_info.DensityMatrix(np.eye(2) / 2), "got a DensityMatrix"),
        (qiskit.QuantumCircuit(30), "past the limit"),
        (qiskit.circuit.Measure(), "no channel"),
    ],
)
def test_what_is_no_channel_is_refused(value, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.channel_distance(value, ref.I2)


def test_a_noisy_channel_is_no_target():
    with pytest.raises(rqoc.InputError, match="use channel_distance"):
        rqoc.diamond_distance(ref.I2, None, amplitude_damping_error(0.2))
