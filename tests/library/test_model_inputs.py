"""Ordinary input that must be read as meant, with a notice where that takes a guess."""

import warnings

import numpy as np
import pytest
import qutip
from scipy.linalg import expm

import rqoc
from rqoc.model.cutoff import truncated_ladders
from rqoc.model.ensemble import as_ensemble
from rqoc.model.gates import named_gate

X, Y, Z = map(rqoc.pauli, "XYZ")
CZ = np.diag([1, 1, 1, -1])
pytestmark = pytest.mark.filterwarnings("error::rqoc.InputNotice")


def qubit(**changes):
    return rqoc.Problem(**{"drift": Z, "controls": [X, Y], "target": X, "duration": 1, "steps": 4} | changes)


def lowering(levels):
    return np.diag(np.sqrt(np.arange(1, levels)), 1)


def cavity(levels, **changes):
    a = lowering(levels)
    return qubit(**{"drift": None, "controls": [a + a.T, 1j * (a.T - a)]} | changes)


def charge_basis_transmon():
    charges = np.arange(-7, 8)
    return np.diag(4 * 0.25 * charges**2) - 12 / 2 * (np.eye(15, k=1) + np.eye(15, k=-1)), np.diag(charges)


def cross_kerr(levels):
    n = np.diag(np.arange(levels))
    return {"drift": np.pi * np.kron(n, n), "controls": [np.kron(n, np.eye(levels))], "dims": [levels] * 2}


@pytest.mark.filterwarnings("ignore:target. the qubit")
def test_replace_derives_the_subspace_again():
    problem = qubit(**cross_kerr(3), target=CZ).replace(**cross_kerr(4))
    assert problem.subspace.tolist() == [0, 1, 4, 5]
    assert rqoc.evaluate(rqoc.Ensemble(problem, np.zeros(4))).distance.upper < 1e-9


def test_replace_derives_sites_and_bounds_again():
    problem = qubit(bounds=2).replace(drift=None, controls=[np.eye(4)] * 3, target=CZ)
    assert (problem.dims, problem.constraints.high.tolist()) == ((2, 2), [2, 2, 2])
    a = qutip.destroy(4)
    assert problem.replace(controls=[a + a.dag()], target=X).dims == (4,)


def test_replace_keeps_sites_that_only_the_old_operators_stated():
    problem = cavity(4, drift=qutip.num(4))
    assert problem.replace(drift=2 * problem.drift).dims == (4,)


def test_a_joint_bound_follows_the_names_of_its_controls():
    problem = qubit(controls={"x": X, "y": Y, "z": Z}, pair_bounds={("x", "y"): 1})
    assert problem.replace(controls={"z": Z, "x": X, "y": Y}).constraints.pairs.tolist() == [[1, 2]]
    assert problem.replace(controls=[X, Y, Z]).constraints.pairs.tolist() == [[0, 1]]


def test_given_indices_that_name_other_states_are_pointed_out():
    with pytest.warns(rqoc.InputNotice, match="subspace: keeps its indices"):
        qubit(**cross_kerr(3), subspace=[1, 3]).replace(**cross_kerr(4))


def test_later_changes_to_the_callers_arrays_do_not_reach_a_copy():
    drift, bounds = Z.copy(), [3, 2]
    problem = qubit(drift=drift, bounds=bounds)
    drift *= 5
    bounds[0] = 9
    copy = problem.replace(duration=2)
    assert (copy.drift[0, 0], copy.constraints.high[0]) == (1, 3)


@pytest.mark.parametrize("changes", [{"decoherence": {"t1": 50}}, {"free_phases": True}, {"frame": 1.0}])
def test_guessed_sites_are_said_where_they_matter(changes):
    cavity(8, target=np.eye(8))
    cavity(8, dims=[8], **changes)
    with pytest.warns(rqoc.InputNotice, match=r"8 levels were taken as 3 qubits, dims \[2, 2, 2\]") as said:
        problem = cavity(8, target=np.eye(8), **changes)
    assert said[0].filename == __file__
    problem.replace(duration=2)


def test_evaluate_says_the_guessed_sites_also_from_a_file(tmp_path):
    rqoc.save_ensemble(rqoc.Ensemble(cavity(8, target=np.eye(8)), np.zeros((4, 2))), tmp_path / "gate.npz")
    with pytest.warns(rqoc.InputNotice, match="3 qubits"):
        rqoc.load_ensemble(tmp_path / "gate.npz").problem.jump_operators(t1=50)


@pytest.mark.parametrize("changes", [{}, {"dims": [15]}])
def test_the_charge_basis_is_not_taken_for_levels_in_silence(changes):
    drift, charge = charge_basis_transmon()
    with pytest.warns(rqoc.InputNotice, match="basis states 0 and 1 of site 1.*set dressed"):
        qubit(drift=drift, controls=[charge], steps=400, **changes)


def test_dressed_takes_the_charge_basis_to_levels():
    drift, charge = charge_basis_transmon()
    with pytest.warns(rqoc.InputNotice, match="in order of rising energy"):
        problem = qubit(drift=drift, controls=[charge], steps=400, dims=[15], dressed=True)
    assert np.diagonal(problem.drift).real == pytest.approx(np.linalg.eigvalsh(drift))


def test_the_states_of_a_spin_are_a_guess():
    with pytest.warns(rqoc.InputNotice, match="basis states 0 and 1"):
        qubit(drift=np.diag([1, 0, 1]), controls=[qutip.jmat(1, "x").full()])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("CNOT(1, 2)", "0 1 2 3 6 7 4 5"),
        ("cx 3 1", "0 5 2 7 4 1 6 3"),
        ("CNOT1,3", "0 1 2 3 5 4 7 6"),
        ("SWAP(1, 3) X2", "2 6 0 4 3 7 1 5"),
        ("Toffoli(2, 3, 1)", "0 1 2 7 4 5 6 3"),
    ],
)
def test_a_gate_is_placed_with_the_identity_on_the_other_sites(name, expected):
    assert np.array_equal(named_gate(name, 3), np.eye(8)[:, list(map(int, expected.split()))])


@pytest.mark.parametrize("target", ["CNOT", CZ])
def test_a_gate_on_too_few_sites_is_shown_how_to_be_placed(target):
    with pytest.raises(rqoc.InputError, match=r"as in CNOT\(1, 2\)"):
        qubit(drift=None, controls=[np.eye(8)], target=target)


@pytest.mark.parametrize("name", ["CNOT(1, 1)", "CNOT(1, 4)", "CNOT(1)", "CZ(1, 2) X2"])
def test_a_gate_cannot_be_placed_anywhere(name):
    with pytest.raises(rqoc.InputError, match="cannot place"):
        named_gate(name, 3)


def test_qiskits_operators_are_their_matrices():
    qiskit = pytest.importorskip("qiskit")
    info = pytest.importorskip("qiskit.quantum_info")
    circuit = qiskit.QuantumCircuit(2)
    circuit.cx(1, 0)
    controls = [info.Pauli("XI"), info.Operator(np.kron(Y, Z))]
    problem = qubit(drift=info.SparsePauliOp(["ZX"], [0.5]), controls=controls, target=circuit)
    assert np.array_equal(problem.drift, np.kron(Z, X) / 2)
    assert np.array_equal(problem.controls, [rqoc.pauli("XI"), rqoc.pauli("YZ")])
    assert np.array_equal(problem.target, named_gate("CNOT", 2))
    ends = {"from": info.Statevector.from_label("0"), "to": info.Statevector.from_label("1")}
    assert qubit(drift=info.Operator(Z), target=ends).target.ravel().tolist() == [0, 1]
    uneven = info.Operator(np.eye(6), input_dims=(2, 3), output_dims=(2, 3))
    assert qubit(drift=None, controls=[uneven], target=CZ).dims == (3, 2)
    for channel in (info.SuperOp, info.Choi, info.Kraus, info.PTM):
        with pytest.raises(rqoc.InputError, match=r"target: .*superoperator"):
            problem.replace(target=channel(info.Operator(X)))


class QArray:
    """What dynamiqs' operators offer."""

    vectorized, dtype = False, np.dtype("complex64")

    def __init__(self, matrix, dims):
        self.matrix, self.dims, self.shape = matrix.astype(self.dtype), dims, matrix.shape

    def to_numpy(self):
        return self.matrix


def test_dynamiqs_operators_bring_their_matrices_and_sites():
    a = lowering(4)
    problem = qubit(drift=QArray(a.T @ a, (4,)), controls=[QArray(a + a.T, (4,))])
    assert problem.dims == (4,)
    assert problem.controls[0] == pytest.approx(a + a.T, abs=1e-6)


def test_any_object_may_state_the_sites():
    a = qutip.destroy(4)
    problem = qubit(drift=np.zeros((4, 4)), controls=[a + a.dag()], decoherence={"t1": 4})
    assert problem.jumps == pytest.approx(lowering(4)[np.newaxis] / 2)


@pytest.mark.parametrize("key", ["controls", "noise", "target", "decoherence"])
def test_dims_that_disagree_are_both_named(key):
    flat = qutip.qeye(4)
    value = {"target": flat, "decoherence": {"collapse": [flat]}}.get(key, [flat])
    arguments = {"drift": qutip.qeye([2, 2]), "controls": [np.eye(4)], "target": CZ, key: value}
    with pytest.raises(rqoc.InputError, match=rf"{key}.*dims \[4\], and drift has dims \[2, 2\]"):
        qubit(**arguments)


def test_given_dims_must_agree_with_an_objects_own():
    with pytest.raises(rqoc.InputError, match=r"dims: \[2, 3\] disagrees with drift, .* \[3, 2\]"):
        qubit(drift=qutip.qeye([3, 2]), controls=[np.eye(6)], target=CZ, dims=[2, 3])


def test_restricted_spaces_are_shown_the_cure():
    a, b = qutip.enr_destroy([3, 3], 2)
    arguments = {"drift": a.dag() * a, "controls": [a.dag() * b + b.dag() * a]}
    with pytest.raises(rqoc.InputError, match=r"enr_destroy.*dims=\[6\].*subspace"):
        qubit(**arguments)
    assert qubit(**arguments, dims=[6], subspace=[1, 3]).dimension == 6


def test_draws_without_a_seed_are_independent_and_a_seed_keeps_its_own():
    ensemble = rqoc.Ensemble(qubit(), np.zeros((2, 4, 2)), [0.3, 0.7])
    assert not np.array_equal(ensemble.sample(200), ensemble.sample(200))
    assert np.array_equal(ensemble.sample(50, seed=0), np.random.default_rng(0).choice(2, 50, p=[0.3, 0.7]))
    schedule = ensemble.sample(4000, gates=9, seed=1)
    assert np.abs(np.corrcoef(schedule.T) - np.eye(9)).max() < 0.06


def test_a_result_stands_for_its_ensemble(tmp_path):
    result = rqoc.optimize(qubit(bounds=5), branches=1, starts=1)
    rqoc.save_ensemble(result, tmp_path / "gate.npz")
    assert np.array_equal(rqoc.load_ensemble(tmp_path / "gate.npz").amplitudes, result.ensemble.amplitudes)
    assert rqoc.twirl(result, [np.eye(2)]).branches == 1
    with pytest.raises(rqoc.InputError, match="expected an Ensemble"):
        as_ensemble(qubit())


@pytest.mark.parametrize("pair", [(1, 5), [1, 5], np.array([1.0, 5.0])])
def test_an_ambiguous_pair_keeps_its_reading_and_says_how_to_write_the_other(pair):
    with pytest.warns(rqoc.InputNotice, match=r"±1 for 'f1' and ±5 for 'f2'; write \[\(1, 5\)\] \* 2"):
        problem = qubit(bounds=pair)
    assert problem.replace(duration=2).constraints.low.tolist() == [-1, -5]
    assert qubit(bounds=[(1, 5)] * 2).constraints.low.tolist() == [1, 1]


def test_other_forms_of_a_value():
    problem = qubit(
        controls=[X],
        duration=np.array(1.0),
        steps=1 / 0.02,
        bounds=np.array(2),
        noise=None,
        zero_ends=np.True_,
        dims=np.array([2.0]),
        decoherence={"t1": np.array(50.0), "collapse": None},
    )
    assert (problem.steps, problem.dims, len(problem.noise), len(problem.jumps)) == (50, (2,), 0, 1)
    assert qubit(steps=0.7 / 0.1).steps == 7
    assert rqoc.Ensemble(problem, np.zeros(50)).amplitudes.shape == (1, 50, 1)
    assert rqoc.Ensemble(problem, np.zeros((3, 50))).branches == 3
    assert qubit(controls={"x": X, "y": Y}, bounds={"y": 2}).constraints.high.tolist() == [np.inf, 2]


@pytest.mark.parametrize("nothing", [None, 0, 0.0])
def test_no_drift(nothing):
    assert np.array_equal(qubit(drift=nothing).drift, np.zeros((2, 2)))


def test_single_precision_is_accepted_with_a_notice():
    turn = expm(-0.3j * Y).astype(np.complex64)
    with pytest.warns(rqoc.InputNotice, match="nearest unitary"):
        assert qubit(target=turn).target == pytest.approx(expm(-0.3j * Y), abs=1e-7)
    with pytest.warns(rqoc.InputNotice, match="Hermitian but for a rounding"):
        qubit(controls=[(X + np.array([[0, 1e-7], [0, 0]])).astype(np.complex64)])
    with pytest.warns(rqoc.InputNotice, match="single precision"):
        ensemble = rqoc.Ensemble(qubit(), np.zeros((3, 4, 2)), np.full(3, 1 / 3, dtype=np.float32))
    assert ensemble.probabilities == pytest.approx([1 / 3] * 3, abs=1e-15)


@pytest.mark.parametrize("detuning", [0, 1e3])
def test_a_drift_that_is_hermitian_but_for_rounding(detuning):
    frequency = 2 * np.pi * 5e9
    basis = expm(-1j * (0.3 * X + 0.4 * Y))
    drift = basis.conj().T @ (basis @ (frequency * Z) @ basis.conj().T) @ basis - (frequency - detuning) * Z
    drift[0, 1] += 2e-6
    with pytest.warns(rqoc.InputNotice, match="drift: Hermitian but for a rounding"):
        problem = qubit(drift=drift, duration=2e-8)
    assert np.array_equal(problem.drift, problem.drift.conj().T)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"drift": Z - 0.01j * np.diag([0, 1])}, "drift: not Hermitian.*collapse operator"),
        ({"drift": 30 * Z - 1e-5j * np.diag([0, 1])}, "drift: not Hermitian.*collapse operator"),
        ({"controls": [lowering(2)]}, "I/Q pair"),
        ({"target": qutip.basis(2, 1)}, "target: is a state.*from"),
        ({"target": [0, 1]}, "target: is a state.*from"),
        ({"drift": [qutip.sigmaz(), [qutip.sigmax(), "cos(t)"]]}, "never run; give a function"),
        ({"controls": [qutip.QobjEvo([qutip.sigmax(), lambda t: t])]}, "depends on time"),
        ({"subspace": [[0.6, 0.8], [0.8, -0.6]]}, "subspace: .*set dressed"),
    ],
)
def test_a_refusal_shows_the_way(changes, words):
    with pytest.raises(rqoc.InputError, match=words):
        qubit(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"drift": 3.3e-24 * Z, "duration": 2e-8}, "drift: .*joules"),
        ({"drift": None, "controls": [1.05e-34 * X], "bounds": 1e8, "duration": 2e-8}, "controls: .*joules"),
        ({"drift": np.pi * 5.03 * Z, "bounds": 0.2, "duration": 20, "steps": 20}, "steps: too coarse.*frame"),
        ({"drift": np.pi * 5.03 * Z, "duration": 20, "steps": 10}, "steps: too coarse"),
    ],
)
def test_units_and_steps_that_doom_a_search_are_named(changes, words):
    with pytest.warns(rqoc.InputNotice, match=words):
        qubit(**changes)


def test_a_resolved_or_strongly_driven_drift_is_not_called_too_fast():
    qubit(drift=np.pi * 5 * Z, bounds=0.2, duration=20, steps=1000)
    qubit(drift=np.pi * 5 * Z, bounds=50, duration=20, steps=20)
    qubit(drift=np.pi * 5 * Z, controls=[Z], bounds=0.2, duration=20, steps=20)


def test_a_padded_target_names_its_own_states():
    padded = np.zeros((3, 3))
    padded[1:, 1:] = X.real
    with pytest.warns(rqoc.InputNotice, match=r"zero outside the states \[1, 2\]"):
        problem = cavity(3, target=padded)
    assert np.array_equal(problem.target, X)
    assert problem.replace(target=Y).subspace.tolist() == [1, 2]


def test_the_subspace_may_be_kets():
    assert cavity(3, subspace=[qutip.basis(3, 2), np.array([1, 0, 0])]).subspace.tolist() == [2, 0]


def test_a_slew_of_zero_is_a_constant_control():
    problem = qubit(slew=[0, None])
    assert rqoc.Ensemble(problem, [[1, 0], [1, 5], [1, 0], [1, 5]]).violation() is None
    assert "'f1' slews" in rqoc.Ensemble(problem, [[1, 0], [1, 0], [1, 0], [1.001, 0]]).violation()


@pytest.mark.parametrize("steps", [1, 3, 7, 8, 50])
def test_resampling_keeps_the_area_and_the_range(steps):
    pulse = np.random.default_rng(steps).normal(size=(2, steps, 2))
    with pytest.warns(rqoc.InputNotice, match=f"start: resampled from {steps} steps"):
        resampled = qubit().resampled(pulse, "start")
    assert resampled == pytest.approx(np.repeat(pulse, 4, axis=1).reshape(2, 4, steps, 2).mean(axis=2))


def test_ladders_are_known_by_their_matrix_elements():
    with warnings.catch_warnings(action="ignore"):
        spin = qubit(drift=None, controls=[qutip.jmat(1, "x")])
    assert truncated_ladders(spin) == []
    [ladder] = truncated_ladders(cavity(8, target=np.eye(8)))
    assert (ladder.levels, ladder.top.tolist()) == (8, [7])
    a = lowering(3)
    [ladder] = truncated_ladders(qubit(drift=None, controls=[np.kron(X, a + a.T)], target=CZ, dims=[2, 3]))
    assert (ladder.site, ladder.top.tolist()) == (2, [2, 5])
    assert cavity(6).with_more_levels() is None


def test_two_sizes_for_three_controls_are_not_taken_for_an_interval():
    with pytest.raises(rqoc.InputError, match="one for each of 3"):
        qubit(controls=[X, Y, Z], bounds=[1, 5])
