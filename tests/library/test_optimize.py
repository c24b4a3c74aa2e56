"""What `optimize` and `minimum_time` reach, on problems whose answer is known and on odd ones."""

import numpy as np
import pytest
import reference as ref
import scipy.optimize
from reference import I2, X, Y, Z

import rqoc

METHODS = ["best", "grape", "symmetry", "rgrape"]

pytestmark = pytest.mark.filterwarnings("ignore:dims.* the highest level")


def assert_honest(result):
    """What is reported is what scipy finds that the pulses deliver."""
    problem = result.ensemble.problem
    for ensemble, reported in [(result.ensemble, result.distance), (result.single, result.single_distance)]:
        delivered = rqoc.diamond_distance(
            ref.propagators(ensemble), ensemble.probabilities, problem.target, subspace=problem.subspace
        )
        assert reported.lower - 1e-13 <= delivered.value <= reported.upper + 1e-13
        assert ensemble.violation() is None
    assert result.single.branches == 1
    assert result.floor <= result.distance.upper
    assert result.distance.value <= result.single_distance.value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("duration", "bound"), [(1.8, 1.0), (2.0, 0.5)])
def test_every_method_reaches_the_single_qubit_optimum(method, duration, bound):
    result = rqoc.optimize(ref.qubit_problem(duration, bounds=bound), method=method, starts=2)
    optimum = ref.qubit_optimum(duration, bound)
    assert result.distance.value == pytest.approx(optimum if method == "grape" else optimum**2, rel=1e-6)
    assert result.single_distance.value == pytest.approx(optimum, rel=1e-6)
    assert result.floor == pytest.approx(optimum**2, rel=1e-6)
    assert result.converged
    assert result.ensemble.metadata["method"] == method
    assert_honest(result)


def test_cnot_comes_within_five_per_cent_of_the_floor():
    result = rqoc.optimize(ref.cnot_problem(0.7), starts=4)
    assert result.floor == pytest.approx(0.02881, rel=0.01)
    assert np.sin(np.pi / 4 - 0.7) ** 2 < result.distance.value < 1.05 * 0.02881
    assert result.ensemble.branches <= 4
    assert_honest(result)


@pytest.mark.parametrize("method", METHODS)
def test_a_reachable_gate_takes_one_branch(method):
    result = rqoc.optimize(ref.cnot_problem(1.5, steps=8), method=method, starts=4)
    assert (result.ensemble.branches, result.stop_reason) == (1, "exact")
    assert ref.unitary_distance(ref.propagators(result.ensemble)[0], ref.CNOT) < 1e-7


@pytest.mark.parametrize("method", METHODS)
def test_every_branch_keeps_every_limit(method):
    limits = {"bounds": [(-0.6, 0.6), (0, 0.1)], "pair_bounds": {(0, 1): 0.605}, "slew": [0.4, 0.05]}
    result = rqoc.optimize(ref.transmon_problem(8, 6, zero_ends=True, **limits), 2, method=method, starts=1)
    for ensemble in (result.ensemble, result.single):
        assert ref.broken_limits(ensemble.amplitudes, 8, zero_ends=True, **limits) == []
    assert_honest(result)


def test_a_saved_ensemble_delivers_the_reported_error_to_plain_numpy(tmp_path):
    result = rqoc.optimize(ref.qubit_problem(steps=5), method="symmetry", starts=1)
    rqoc.save_ensemble(result.ensemble, tmp_path / "saved.npz")
    with np.load(tmp_path / "saved.npz", allow_pickle=False) as saved:
        steps = saved["drift"] + np.tensordot(saved["amplitudes"], saved["controls"], 1)
        unitaries = [np.linalg.multi_dot(ref.turn(each[::-1], saved["duration"] / 5)) for each in steps]
        delivered = ref.qubit_distance(unitaries, saved["probabilities"], saved["target"])
    assert result.distance.lower <= delivered <= result.distance.upper


# Each is a problem, and the least ε that any ensemble has.
ODD = {
    "no drift": (rqoc.Problem(0 * Z, [X], X, 1, 4, 1), np.cos(1) ** 2),
    "one step": (rqoc.Problem(0 * Z, [X], X, 1, 1, 1, slew=1), np.cos(1) ** 2),
    "one-sided": (rqoc.Problem(0 * Z, [X], X, 1, 3, [(0, 1)]), np.cos(1)),
    "never off": (rqoc.Problem(0 * Z, [X], I2, 1, 3, [(0.2, None)], slew=1), 0),
    "unbounded": (rqoc.Problem(Z, [X], Y, 3, 6), 0),
    "held": (rqoc.Problem(0 * Z, [X, Y], ref.turn(X + Y, 0.3), 1, 5, 1, slew=[0, None]), 0),
    "by step": (rqoc.Problem(0 * Z, [X], X, 1, 4, [np.array([0.5, 1, 2, 0.5])]), np.cos(1) ** 2),
    "zero control": (rqoc.Problem(0 * Z, [X, 0 * X], X, 1, 4, [1, None]), np.cos(1) ** 2),
    "idle control": (rqoc.Problem(Z, [I2], I2, 0.3, 2, 1), np.sin(0.3)),
    "nothing at all": (rqoc.Problem(0 * Z, [0 * Z], I2, 1, 2), 0),
    "one state": (rqoc.Problem(X, [Z], [[1]], 0.5, 2, 1e-9, subspace=[0]), np.sin(0.5)),
    "seconds": (rqoc.Problem(1e9 * Z, [X], Y, 1.8e-9, 4, 1e9), ref.qubit_optimum(1.8) ** 2),
    "volts": (rqoc.Problem(1e9 * Z, [1e15 * X], Y, 1.8e-9, 4, 1e-6), ref.qubit_optimum(1.8) ** 2),
    "slow": (rqoc.Problem(1e-9 * Z, [X], Y, 1.8e9, 4, 1e-9), ref.qubit_optimum(1.8) ** 2),
}


@pytest.mark.parametrize("name", ODD)
def test_odd_problems_reach_their_closed_forms(name):
    problem, least = ODD[name]
    result = rqoc.optimize(problem, 2, starts=3)
    assert result.distance.value == pytest.approx(least, rel=1e-6, abs=1e-7)
    assert_honest(result)


def test_a_control_that_does_nothing_is_not_driven_hard():
    assert np.abs(rqoc.optimize(ODD["zero control"][0], starts=1).ensemble.amplitudes).max() < 100


@pytest.mark.parametrize("method", METHODS)
def test_a_gate_orthogonal_to_all_that_is_reachable_is_not_called_converged(method):
    result = rqoc.optimize(rqoc.Problem(Z, [Z], X, 1, 2, 1), 2, method=method, starts=1)
    assert (result.stop_reason, result.converged) == ("no overlap", False)
    assert result.distance.value == pytest.approx(1)


def test_a_start_without_overlap_is_left_for_the_optimum():
    result = rqoc.optimize(ref.qubit_problem(), 1, start=np.zeros((8, 1)), starts=0)
    assert result.distance.value == pytest.approx(ref.qubit_optimum(1.8), rel=1e-6)


def test_a_robust_ensemble_for_a_non_clifford_gate_has_a_quadratic_error():
    target = ref.turn(ref.HADAMARD, 0.4)
    problem = rqoc.Problem(Z, [X, Y], target, 2.5, 8, 4, noise=[X, Y, Z])
    ensemble = rqoc.optimize(problem, 3, starts=1).ensemble
    assert ensemble.violation() is None
    for eta in (1e-3, 1e-2, 1e-1):
        noisy = [
            ref.propagator(problem, pulse, eta * (X - 2 * Y + 2 * Z) / 3) for pulse in ensemble.amplitudes
        ]
        assert ref.qubit_distance(noisy, ensemble.probabilities, target) < (eta * problem.duration) ** 2


@pytest.mark.parametrize("branches", [1, 2])
def test_the_minimum_time_matches_the_single_qubit_closed_form(branches):
    expected = scipy.optimize.brentq(lambda time: ref.qubit_optimum(time) ** branches - 0.2, 0.1, 2.2)
    result = rqoc.minimum_time(ref.qubit_problem(4.0, steps=4), 0.2, branches, starts=2)
    assert result.duration == pytest.approx(expected, rel=3e-5)
    assert result.distance.upper <= 0.2


def test_the_minimum_time_may_be_far_below_the_problems_own():
    result = rqoc.minimum_time(rqoc.Problem(0 * Z, [X], X, 50, 1, 1), 0.01, 1, starts=2)
    assert result.duration == pytest.approx(np.arccos(0.01), rel=3e-5)


@pytest.mark.parametrize(("coupling", "guess", "branches"), [(1, 1.0, 2), (1, 2.9, 1), (3.3, 0.5, 1)])
def test_the_minimum_time_finds_a_narrow_window(coupling, guess, branches):
    fields = [ref.pauli("ZI"), ref.pauli("IZ")]
    problem = rqoc.Problem(coupling * ref.pauli("ZZ"), fields, ref.CZ, guess, 4, 5 * coupling)
    result = rqoc.minimum_time(problem, 1e-4, branches, starts=2)
    assert coupling * result.duration == pytest.approx(np.pi / 4 - 1e-4, abs=2e-5)


def test_a_minimum_time_that_is_only_the_end_of_the_scan_is_called_that():
    with pytest.warns(rqoc.InputNotice, match="only where the scan ended"):
        rqoc.minimum_time(rqoc.Problem(0 * Z, [X], X, 1, 1), 0.01, 1, starts=1)


def test_the_minimum_time_is_a_whole_number_of_samples_and_holds_at_the_worst():
    unsure = {"amplitude": {"controls": [0], "range": 0.01}}
    problem = rqoc.Problem(0 * Z, [X], X, 4, bounds=1, sample_time=0.1, uncertainty=unsure)
    result = rqoc.minimum_time(problem, 0.18, 1, starts=1)
    # 1.4 would do for the nominal device, where cos 1.4 = 0.17.
    assert (result.duration, result.ensemble.problem.steps) == (pytest.approx(1.5), 15)
    assert result.worst.distance.value == pytest.approx(np.cos(0.99 * 1.5))


def test_a_tolerance_out_of_reach_is_an_error():
    with pytest.raises(rqoc.SolverError, match=r"no duration up to 1 "):
        rqoc.minimum_time(ref.qubit_problem(steps=2), 0.01, longest=1, starts=1)


@pytest.mark.parametrize("tolerance", [0, 1, 1e-15, np.nan])
def test_a_meaningless_tolerance_is_refused(tolerance):
    with pytest.raises(rqoc.InputError, match="tolerance"):
        rqoc.minimum_time(ref.qubit_problem(), tolerance)
