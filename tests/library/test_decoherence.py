"""Lindblad decoherence, against closed forms and QuTiP."""

import itertools

import numpy as np
import pytest
import qutip
import reference as ref
from reference import I2, X, Y, Z

import rqoc
from rqoc.metrics import diamond, lindblad, superoperators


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


@pytest.fixture(params=["exponentials", "series"])
def each_method(request, monkeypatch):
    monkeypatch.setattr(lindblad, "_TYPICAL_TERMS", 0 if request.param == "series" else 1e6)


@pytest.mark.parametrize("levels", [2, 3])
def test_a_driven_ensemble_decoheres_as_in_qutips_mesolve(levels, each_method):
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


@pytest.mark.parametrize("time", [np.array(50.0), np.float32(50), [50], np.array([50]), (50.0,)])
def test_a_time_may_have_any_form(time):
    assert rqoc.evaluate(idling([2]), t1=time, collapse=None).distance.value == pytest.approx(
        -np.expm1(-1 / 50)
    )


def test_given_times_replace_the_problems_and_collapse_operators_add_to_its_own():
    ensemble = idling([2])
    noisy = ensemble.on(ensemble.problem.replace(decoherence={"t1": 10, "t2": 8, "collapse": [0.1 * X]}))

    def same(options, plain_options):
        return rqoc.evaluate(noisy, **options).infidelity == pytest.approx(
            rqoc.evaluate(ensemble, **plain_options).infidelity
        )

    assert same({}, {"t1": 10, "t2": 8, "collapse": [0.1 * X]})
    assert same({"t1": 20, "collapse": [0.2 * Y]}, {"t1": 20, "t2": 8, "collapse": [0.1 * X, 0.2 * Y]})
    assert same({"t1": np.inf, "t2": np.inf}, {"collapse": [0.1 * X]})


@pytest.mark.parametrize("rate", [1, 1e4, 1e7])
def test_bounds_hold_beside_a_large_collapse_operator_that_does_nothing(rate):
    distance = rqoc.evaluate(idling([2]), collapse=[rate**0.5 * I2, 5e-10**0.5 * Z]).distance
    assert distance.lower <= 5e-10 <= distance.upper
    assert distance.value == pytest.approx(5e-10, rel=1e-5)


@pytest.mark.parametrize("rate", [1e2, 1e5, 1e7])
def test_bounds_hold_where_fast_decay_spares_the_qubit(rate):
    # Level 2 decays, but in a basis that hides from the arithmetic that it is never reached.
    basis = ref.random_unitary(3, np.random.default_rng(0))
    start = (basis[:, 0] + basis[:, 1]) / 2**0.5
    problem = rqoc.Problem(None, [np.eye(3)], {"from": start, "to": start}, 1, 3)
    jumps = [rate**0.5 * np.eye(3, k=2), 5e-10**0.5 * np.diag([1, -1, 0])]
    collapse = [basis @ jump @ basis.conj().T for jump in jumps]
    distance = rqoc.evaluate(rqoc.Ensemble(problem, np.zeros((3, 1))), collapse=collapse).distance
    assert distance.lower <= 5e-10 <= distance.upper < 1e-9 + 1e-13 * rate


def test_two_ions_and_a_mode_decohere_as_in_qutips_mesolve():
    force = {"X1 a3": 1, "X1 adag3": 1, "X2 a3": 1, "X2 adag3": 1}
    problem = rqoc.Problem(
        {"n3": 2 * np.pi}, [force], np.eye(4), 1, 2, dims=[2, 2, 10], subspace=[0, 10, 20, 30]
    )
    ensemble = rqoc.Ensemble(problem, [[0.7], [0.9]])
    noisy = ensemble.on(problem.replace(decoherence={"t2": 30}))
    jumps, options = (
        list(map(qutip.Qobj, noisy.problem.jumps)),
        {"atol": 1e-12, "rtol": 1e-10, "normalize_output": False},
    )
    fidelity = 0
    for row, column in itertools.product(problem.subspace, repeat=2):
        state = qutip.projection(40, row, column)
        for hamiltonian in ref.hamiltonians(problem, ensemble.amplitudes[0]):
            state = qutip.mesolve(
                qutip.Qobj(hamiltonian).to("csr"),
                state,
                [0, 0.5],
                [each.to("csr") for each in jumps],
                options=options,
            ).states[-1]
        fidelity += state[row, column].real / 16
    assert rqoc.evaluate(ensemble, t2=30).infidelity == pytest.approx(1 - fidelity, rel=1e-7)


def test_the_shortcuts_for_a_large_channel_keep_the_truth_within_the_bounds(monkeypatch):
    problem = ref.cnot_problem(steps=2, dims=[2, 2])
    pulse = ref.random_amplitudes(problem)
    ensemble = rqoc.Ensemble(problem.replace(target=ref.propagator(problem, pulse)), pulse)
    truth = rqoc.evaluate(ensemble, t1=100, t2=100)
    monkeypatch.setattr(superoperators, "_LARGEST_DIAGONALISED", 0)
    monkeypatch.setattr(diamond, "_MAX_KRAUS_ENTRIES", 10 * 16)
    found = rqoc.evaluate(ensemble, t1=100, t2=100)
    assert found.distance.lower < truth.distance.lower < truth.distance.upper < found.distance.upper
    assert found.distance.upper < 1.1 * found.distance.lower
    assert found.infidelity == pytest.approx(truth.infidelity)


def test_work_that_would_not_end_is_refused_at_once():
    problem = rqoc.Problem({"n1": 1e5}, ["n1"], I2, 1, 100, dims=[200])
    with pytest.raises(rqoc.InputError, match="rotating frame"):
        rqoc.evaluate(rqoc.Ensemble(problem, np.zeros((100, 1))), t2=10)
