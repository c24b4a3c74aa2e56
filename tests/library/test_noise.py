"""The first-order response to coherent noise, and Lindblad decoherence."""

import numpy as np
import pytest
import qutip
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


def idling(dims, duration=1.0):
    size = int(np.prod(dims))
    problem = rqoc.Problem(
        np.zeros((size, size)), [np.eye(size)], np.eye(2 ** len(dims)), duration, 3, dims=dims
    )
    return rqoc.Ensemble(problem, np.zeros((3, 1)))


@pytest.mark.parametrize("time", [0.1, 10, 1e4, 1e9])
def test_relaxation_and_dephasing_alone_give_their_closed_forms(time):
    for times, truth in [({"t1": time}, -np.expm1(-1 / time)), ({"t2": time}, -np.expm1(-1 / time) / 2)]:
        distance = rqoc.evaluate(idling([2]), **times).distance
        assert distance.lower <= truth <= distance.upper
        assert distance.upper - distance.lower < 1e-6 * truth + 1e-13


def test_t2_includes_the_coherence_lost_to_t1():
    fidelity = (1 + np.exp(-1 / 5) + 2 * np.exp(-1 / 3)) / 4
    assert rqoc.evaluate(idling([2]), t1=5, t2=3).infidelity == pytest.approx(1 - fidelity)


def test_each_site_takes_its_own_time():
    lowering = np.kron(I2, ref.LOWERING)
    by_time = rqoc.evaluate(idling([2, 3]), t1=[np.inf, 4])
    assert by_time.distance.value == pytest.approx(1 - np.exp(-1 / 4))
    assert by_time.infidelity == pytest.approx(
        rqoc.evaluate(idling([2, 3]), collapse=[lowering / 2]).infidelity
    )


def mesolve_kraus(ensemble, jumps):
    problem, channel = ensemble.problem, 0
    options = {"atol": 1e-12, "rtol": 1e-11, "nsteps": 100_000}
    for pulse, probability in zip(ensemble.amplitudes, ensemble.probabilities, strict=True):
        branch = qutip.to_super(qutip.qeye(problem.dimension))
        for hamiltonian in ref.hamiltonians(problem, pulse):
            times = [0, problem.step_duration]
            branch = qutip.mesolve(qutip.Qobj(hamiltonian), branch, times, jumps, options=options).states[-1]
        channel += probability * branch
    return np.array([each.full()[:, problem.subspace] for each in qutip.to_kraus(channel, tol=1e-13)])


@pytest.mark.parametrize("levels", [2, 3])
def test_a_driven_ensemble_decoheres_as_in_qutips_mesolve(levels):
    problem = ref.transmon_problem(steps=3) if levels == 3 else rqoc.Problem(Z / 50, [X / 2, Y / 2], X, 7, 3)
    ensemble = rqoc.Ensemble(
        problem, ref.random_amplitudes(problem, 2, size=0.1) + np.array([0.45, 0]), [0.3, 0.7]
    )
    lowering = qutip.destroy(levels)
    extra = 0.05 * lowering.dag() + 0.03j * lowering
    kraus = mesolve_kraus(ensemble, [lowering / 80**0.5, (2 / 50 - 1 / 80) ** 0.5 * qutip.num(levels), extra])
    evaluation, target = rqoc.evaluate(ensemble, t1=80, t2=50, collapse=[extra]), np.eye(levels, 2) @ X
    assert evaluation.distance.value == pytest.approx(rqoc.channel_distance(kraus, target).value, rel=1e-6)
    assert 1 - evaluation.infidelity == pytest.approx(np.sum(np.abs(np.tensordot(kraus, target, 2) / 2) ** 2))
    assert evaluation.leakage == pytest.approx(np.sum(np.abs(kraus[:, 2:]) ** 2) / 2)


def test_a_zero_collapse_operator_changes_nothing():
    problem = ref.cnot_problem(steps=4)
    ensemble = rqoc.Ensemble(problem, ref.random_amplitudes(problem, 3))
    closed, opened = rqoc.evaluate(ensemble), rqoc.evaluate(ensemble, collapse=[np.zeros((4, 4))])
    assert opened.distance.value == pytest.approx(closed.distance.value, rel=1e-8)
    assert opened.infidelity == pytest.approx(closed.infidelity, rel=1e-12)


@pytest.mark.parametrize(
    ("dims", "options", "words"),
    [
        ([2], {"t1": 10, "t2": 21}, "above 2·T1"),
        ([2], {"t1": 0}, "t1"),
        ([2], {"t2": np.nan}, "t2"),
        ([2], {"t1": [1, 2]}, "each of 1 sites"),
        ([2], {"t1": 1e-12}, "units"),
        ([2], {"collapse": [np.eye(3)]}, "2×2"),
        ([2], {"collapse": qutip.destroy(2)}, "in brackets"),
        ([2], {"collapse": X}, "in brackets"),
        ([2] * 7, {"t1": 10}, "up to dimension 64"),
    ],
)
def test_unphysical_decoherence_is_refused(dims, options, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.evaluate(idling(dims), **options)
