"""Error generators, the figures of `evaluate`, and observables."""

import numpy as np
import pytest
import qutip
import reference as ref

import rqoc


@pytest.mark.parametrize("phase", [0, np.pi / 4, np.pi, -3.1])
@pytest.mark.parametrize("norm", [1e-9, 0.3, 1.2])
@pytest.mark.parametrize("size", [2, 3, 8])
def test_the_error_generator_is_recovered_under_any_global_phase(size, norm, phase):
    rng = np.random.default_rng(size)
    target, error = ref.random_unitary(size, rng), norm * ref.random_hermitian(size, rng)
    error -= np.trace(error) / size * np.eye(size)
    found = rqoc.error_generator(np.exp(1j * phase) * target @ ref.turn(error), target)
    assert np.abs(found - error).max() < 1e-14


def test_a_degenerate_error_has_just_its_own_components():
    error = 0.2 * ref.pauli("ZX") - 0.05 * ref.pauli("IY")
    components = rqoc.error_components(rqoc.error_generator(1j * ref.CNOT @ ref.turn(error), ref.CNOT))
    assert len(components) == 15
    large = {name: value for name, value in components.items() if abs(value) > 1e-14}
    assert large == pytest.approx({"Z1 X2": 0.2, "Y2": -0.05})


@pytest.mark.parametrize("size", [2, 3, 4, 6, 8])
def test_components_add_up_to_the_norm_of_the_traceless_part(size):
    error = ref.random_hermitian(size, np.random.default_rng(size))
    components = np.array(list(rqoc.error_components(error).values()))
    assert len(components) == size**2 - 1
    assert components @ components == pytest.approx(np.var(np.linalg.eigvalsh(error)))


def test_qutrit_components_are_named_by_their_levels():
    components = rqoc.error_components([[0, 0, -1j], [0, 0, 0], [1j, 0, 0]])
    assert {name: value for name, value in components.items() if value} == pytest.approx(
        {"Y(0,2)": np.sqrt(2 / 3)}
    )


def test_evaluate_reports_the_infidelity_and_leakage_of_scipys_propagators():
    problem = ref.transmon_problem(steps=6)
    ensemble = rqoc.Ensemble(problem, 0.4 + ref.random_amplitudes(problem, 3, size=0.3), [0.2, 0.3, 0.5])
    unitaries, evaluation = ref.propagators(ensemble), rqoc.evaluate(ensemble)
    fidelities = np.abs(np.trace(ref.X @ unitaries[:, :2, :2], axis1=1, axis2=2) / 2) ** 2
    leakages = (np.abs(unitaries[:, 2, :2]) ** 2).mean(axis=1)
    distance = rqoc.diamond_distance(unitaries, ensemble.probabilities, ref.X, subspace=[0, 1])
    assert evaluation.infidelity == pytest.approx(1 - ensemble.probabilities @ fidelities, rel=1e-12)
    assert evaluation.leakage == pytest.approx(ensemble.probabilities @ leakages, rel=1e-12)
    assert evaluation.distance.value == pytest.approx(distance.value, rel=1e-8)


def test_evaluate_lists_the_mean_error_largest_first():
    problem = rqoc.Problem(0 * ref.Z, [ref.X, ref.Y, ref.Z], ref.I2, duration=1, steps=1)
    ensemble = rqoc.Ensemble(problem, [[[0.3, 0.1, -0.2]], [[-0.1, 0.1, -0.2]]], [0.25, 0.75])
    components = rqoc.evaluate(ensemble).components
    assert list(components) == ["Z1", "Y1", "X1"]
    assert list(components.values()) == pytest.approx([-0.2, 0.1, 0], abs=1e-14)


@pytest.mark.parametrize(("steps", "turns"), [(1, 0), (1, 1000), (5000, 0), (300, 1000)])
def test_bounds_allow_for_the_rounding_of_a_long_pulse(steps, turns):
    problem = rqoc.Problem(0 * ref.Z, [ref.HADAMARD], ref.HADAMARD, duration=1, steps=steps)
    distance = rqoc.evaluate(rqoc.Ensemble(problem, np.full((steps, 1), np.pi * (turns + 0.5)))).distance
    assert distance.lower == 0
    assert distance.upper < 1e-11


@pytest.fixture
def flips():
    """Turns about X by 0.3 or by 1.2, so that |0⟩ ends with ⟨Z⟩ = cos 2θ and ⟨Y⟩ = −sin 2θ."""
    problem = rqoc.Problem(0 * ref.Z, [ref.X], ref.X, duration=1, steps=1)
    return rqoc.Ensemble(problem, [[[0.3]], [[1.2]]], [0.2, 0.8])


@pytest.mark.parametrize("state", [[1, 0], [[1], [0]], np.diag([1, 0]), qutip.basis(2, 0)])
def test_an_expectation_value_is_the_weighted_mean_over_branches(flips, state):
    assert rqoc.expectation(flips, state, ref.Y) == pytest.approx(-0.2 * np.sin(0.6) - 0.8 * np.sin(2.4))


def test_complex_states_and_observables_follow_the_born_rule():
    problem, rng = ref.transmon_problem(steps=3), np.random.default_rng(0)
    ensemble = rqoc.Ensemble(problem, ref.random_amplitudes(problem, 2), [0.3, 0.7])
    state, observable = ref.random_unitary(3, rng)[0], ref.random_hermitian(3, rng)
    values = [np.vdot(final, observable @ final).real for final in ref.propagators(ensemble) @ state]
    assert rqoc.expectation(ensemble, state, observable) == pytest.approx(ensemble.probabilities @ values)


def test_shots_are_eigenvalues_with_the_right_mean_and_no_correlation(flips):
    shots = rqoc.sample_observable(flips, [1, 0], ref.Z, 40_000, seed=1)
    assert set(shots) == {-1, 1}
    assert shots.mean() == pytest.approx(0.2 * np.cos(0.6) + 0.8 * np.cos(2.4), abs=0.02)
    assert abs(np.corrcoef(shots[1:], shots[:-1])[0, 1]) < 0.02


def test_the_seed_decides_the_shots(flips):
    first, again, other = (rqoc.sample_observable(flips, [1, 0], ref.Z, 99, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("state", [[1, 1], [1, 0, 0], [[0.5, 0.5], [0, 0.5]]])
def test_what_is_no_state_is_refused(flips, state):
    with pytest.raises(rqoc.InputError, match="state"):
        rqoc.expectation(flips, state, ref.Z)


def test_without_a_seed_each_call_draws_afresh(flips):
    first, second = (rqoc.sample_observable(flips, [1, 0], ref.Z, 999) for _ in range(2))
    assert not np.array_equal(first, second)


@pytest.mark.filterwarnings("error")
def test_a_traceless_operator_is_a_state_for_the_mean_but_not_for_shots(flips):
    assert rqoc.expectation(flips, 1e-9 * ref.Z, ref.Z) == pytest.approx(
        2e-9 * rqoc.expectation(flips, [1, 0], ref.Z)
    )
    with pytest.raises(rqoc.InputError, match="state: shots need"):
        rqoc.sample_observable(flips, ref.Z, ref.Z, 1)


def test_any_other_operator_is_taken_with_a_notice(flips):
    with pytest.warns(rqoc.InputNotice, match="state: is neither"):
        assert rqoc.expectation(flips, np.diag([3, -1]), ref.I2) == pytest.approx(2)


@pytest.mark.parametrize("coherence", [np.inf, 4])
def test_observables_see_the_decoherence_and_the_virtual_z(coherence):
    problem = rqoc.Problem(None, [ref.X], ref.I2, 1, 1, free_phases=True, decoherence={"t2": coherence})
    ensemble = rqoc.Ensemble(problem, [[0]], phases=[[0.3]])
    assert rqoc.expectation(ensemble, 5 * ref.X, ref.Y) == pytest.approx(
        10 * np.sin(0.3) * np.exp(-1 / coherence)
    )


@pytest.mark.parametrize("decoherence", [None, {"t1": 40}])
def test_the_error_of_a_state_transfer_is_the_trace_distance(decoherence):
    start, end = ref.random_unitary(3, np.random.default_rng(0))[:2]
    problem = ref.transmon_problem(steps=3, decoherence=decoherence).replace(
        target={"from": start, "to": end}
    )
    ensemble = rqoc.Ensemble(problem, ref.random_amplitudes(problem, 2), [0.3, 0.7])
    mean, jumps = 0, list(map(qutip.Qobj, problem.jumps))
    for pulse, probability in zip(ensemble.amplitudes, ensemble.probabilities, strict=True):
        state = qutip.Qobj(start).proj()
        for hamiltonian in ref.hamiltonians(problem, pulse):
            generator = qutip.liouvillian(qutip.Qobj(hamiltonian), jumps)
            state = (problem.step_duration * generator).expm()(state)
        mean += probability * state
    evaluation, wanted = rqoc.evaluate(ensemble), qutip.Qobj(end).proj()
    assert evaluation.distance.value == pytest.approx(qutip.tracedist(mean, wanted))
    assert evaluation.infidelity == pytest.approx(1 - qutip.expect(wanted, mean).real)
    assert (evaluation.leakage, evaluation.components) == (0, {})


def test_free_phases_leave_only_what_is_no_local_z():
    drift = 0.4 * ref.pauli("ZI") - 0.9 * ref.pauli("IZ") + 0.01 * ref.pauli("ZZ")
    problem = rqoc.Problem(drift, [ref.pauli("XI")], np.eye(4), 1, 1, dims=[2, 2], free_phases=True)
    evaluation = rqoc.evaluate(rqoc.Ensemble(problem, [[0]]))
    assert evaluation.distance.value == pytest.approx(np.sin(0.01))
    assert {name for name, size in evaluation.components.items() if abs(size) > 1e-9} == {"Z1 Z2"}


def test_a_result_serves_as_its_ensemble():
    result = rqoc.optimize(rqoc.Problem(None, [ref.X], ref.X, 1, 1, bounds=1), 1, starts=1)
    uses = [
        rqoc.evaluate,
        rqoc.worst_case,
        rqoc.check_cutoff,
        lambda each: rqoc.expectation(each, [1, 0], ref.Z),
        lambda each: rqoc.sample_observable(each, [1, 0], ref.Z, 9, seed=0).tolist(),
        lambda each: rqoc.noise_sensitivity(each).tolist(),
        lambda each: rqoc.evaluate(rqoc.perturbed(each, ref.Z)),
        lambda each: rqoc.boundary_twirl(each, ref.Z, "instantaneous"),
    ]
    for use in uses:
        assert use(result) == use(result.ensemble)
        with pytest.raises(rqoc.InputError, match="expected an Ensemble"):
            use(result.ensemble.amplitudes)
