import numpy as np
import pytest
import qutip
from lab.receivers import TWO_PI, drag, transmon
from numpy.testing import assert_allclose
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate
from qiskit.quantum_info import DensityMatrix, SuperOp
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel
from reference import SWAP, X, pauli, propagators, random_unitary, turn

import rqoc

PRECISE = {"atol": 1e-12, "rtol": 1e-10, "nsteps": 100_000}


@pytest.fixture(scope="module")
def cnot():
    """A CNOT whose errors differ between its qubits."""
    generator = np.pi / 4 * (pauli("II") - pauli("ZI")) @ (pauli("II") - pauli("IX"))
    problem = rqoc.Problem(generator, [pauli("YI"), pauli("IZ")], "CNOT", 1.0, 2, dims=[2, 2])
    return rqoc.Ensemble(problem, [[[0.3, 0.0], [0.1, 0.1]], [[-0.1, 0.2], [0.0, 0.0]]], [0.4, 0.6])


def mixed(ensemble, state):
    unitaries = propagators(ensemble)
    return np.einsum("k,kab,bc,kdc->ad", ensemble.probabilities, unitaries, state, unitaries.conj())


def pure_state(size):
    ket = random_unitary(size, np.random.default_rng(1))[0]
    return np.outer(ket, ket.conj())


def test_qutip_applies_the_averaged_channel(cnot):
    channel, state = rqoc.qutip_channel(cnot), pure_state(4)
    assert channel.iscptp
    assert_allclose(channel(qutip.Qobj(state, dims=[[2, 2], [2, 2]])).full(), mixed(cnot, state), atol=1e-12)


def test_qutips_solver_plays_the_branches_into_our_channel():
    uncertainty = {
        "amplitude": {"controls": ["i", "q"], "range": 0.02},
        "detuning": {"operator": TWO_PI * np.diag([0.0, 1, 2]), "range": 0.002},
    }
    device = {"uncertainty": uncertainty, "free_phases": True, "decoherence": {"t1": 300}}
    ensemble = drag(transmon(3, 12.0, sample_time=2.0, **device), phases=[[0.3], [-0.2]])
    state, final, at = qutip.Qobj(pure_state(3)), 0, {"detuning": 0.002}
    for index, probability in enumerate(ensemble.probabilities):
        hamiltonian, times, collapse, rotation = rqoc.qutip_branch(ensemble, index, at=at)
        evolved = qutip.mesolve(hamiltonian, state, times, c_ops=collapse, options=PRECISE).final_state
        final += probability * rotation @ evolved @ rotation.dag()
    assert_allclose(final.full(), rqoc.qutip_channel(ensemble, at=at)(state).full(), atol=1e-7)
    assert (final - rqoc.qutip_channel(ensemble)(state)).norm() > 0.01


@pytest.mark.parametrize("options", [{"bandwidth": 0.5}, {"drift": [pauli("ZZ"), [pauli("XI"), [0.5, -1]]]}])
def test_a_branch_has_the_filter_and_the_varying_drift(cnot, options):
    ensemble = cnot.on(cnot.problem.replace(**options))
    branch = rqoc.qutip_branch(ensemble, 1)
    unitary = qutip.propagator(branch.hamiltonian, branch.times, options=PRECISE)[-1]
    assert unitary.dims == [[2, 2], [2, 2]]
    assert_allclose(unitary.full(), rqoc.propagate(ensemble.problem, ensemble.amplitudes[1]), atol=1e-6)


@pytest.mark.parametrize("as_noise", [True, False])
def test_aer_plays_a_cnot_with_site_1_as_qubit_0(cnot, as_noise):
    state, circuit, noise = pure_state(4), QuantumCircuit(2), NoiseModel()
    circuit.set_density_matrix(SWAP @ state @ SWAP)
    if as_noise:
        noise.add_quantum_error(rqoc.qiskit_channel(cnot, error_only=True), "cx", [0, 1])
        circuit.cx(0, 1)
    else:
        circuit.append(rqoc.qiskit_channel(cnot), [0, 1])
    circuit.save_density_matrix()
    simulator = AerSimulator(method="density_matrix", noise_model=noise, max_parallel_threads=1)
    final = np.asarray(simulator.run(circuit).result().data()["density_matrix"])
    assert_allclose(SWAP @ final @ SWAP, mixed(cnot, state), atol=1e-9)


def test_qiskits_channel_is_as_far_from_its_cx_as_we_say(cnot):
    theirs = rqoc.channel_distance(rqoc.qiskit_channel(cnot), SuperOp(CXGate())).value
    assert theirs == pytest.approx(rqoc.evaluate(cnot).distance.value, abs=1e-5)


def test_what_leaks_comes_back_mixed_and_is_said():
    ensemble, state = drag(transmon(3, 6.0)), pure_state(2)
    with pytest.warns(rqoc.InputNotice, match="leaks, so it comes back fully mixed"):
        channel = rqoc.qiskit_channel(ensemble)
    final = mixed(ensemble, np.pad(state, (0, 1)))
    assert channel.is_cptp() and final[2, 2].real > 1e-3
    expected = final[:2, :2] + final[2, 2] * np.eye(2) / 2
    assert_allclose(DensityMatrix(state).evolve(channel).data, expected, atol=1e-12)


def test_a_state_transfer_has_a_channel_but_no_error():
    problem = rqoc.Problem(None, [X], {"from": [1, 0], "to": [0, 1]}, 1.0, 1)
    ensemble, unitary = rqoc.Ensemble(problem, [[1.4]]), turn(X, 1.4)
    assert_allclose(SuperOp(rqoc.qiskit_channel(ensemble)).data, np.kron(unitary.conj(), unitary), atol=1e-12)
    with pytest.raises(rqoc.InputError, match="error_only: a state transfer"):
        rqoc.qiskit_channel(ensemble, error_only=True)


def test_bad_arguments_are_named(cnot):
    qutrit = rqoc.Ensemble(rqoc.Problem(None, [np.diag([0.0, 1, 3])], np.eye(3), 1.0, 1), [[1.0]])
    for call, words in [
        (lambda: rqoc.qiskit_channel(qutrit), "Aer has qubits only"),
        (lambda: rqoc.qutip_branch(cnot, 2), "branch"),
        (lambda: rqoc.qutip_channel(cnot, at={"amplitude": 0.1}), "states no uncertainty"),
        (lambda: rqoc.qutip_channel(cnot, at=[0.1]), "offsets by name"),
    ]:
        with pytest.raises(rqoc.InputError, match=words):
            call()
