"""Propagators and gradients against scipy's expm and expm_frechet."""

import copy
import os
import subprocess
import sys

import numpy as np
import pytest
import reference as ref
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st

import rqoc
from rqoc.dynamics.threads import parallel_map, thread_count


def random_case(dimension, steps, turn, *, density=1.0, size=None, branches=2, seed=0):
    """A problem, pulses and probabilities. ‖H‖·dt is near `turn`, and near the kernel's bound on it."""
    rng = np.random.default_rng([seed, dimension, steps])
    drift, *controls = (ref.random_hermitian(dimension, rng, density) for _ in range(3))
    size = size or dimension
    subspace = rng.permutation(dimension)[:size]
    target = ref.random_unitary(size, rng)
    problem = rqoc.Problem(drift, controls, target, turn * steps, steps, subspace=subspace)
    return problem, rng.uniform(-0.2, 0.2, (branches, steps, 2)), rng.dirichlet(np.ones(branches))


def frechet_derivatives(problem, pulse):
    """(N, m, D, D): dU/d(amplitude)."""
    exponents = -1j * problem.step_duration * ref.hamiltonians(problem, pulse)
    products = [np.eye(problem.dimension)]
    for exponent in exponents:
        products.append(scipy.linalg.expm(exponent) @ products[-1])
    directions = -1j * problem.step_duration * problem.controls
    return np.array(
        [
            [
                products[-1] @ after.conj().T @ scipy.linalg.expm_frechet(exponent, direction)[1] @ before
                for direction in directions
            ]
            for exponent, before, after in zip(exponents, products, products[1:], strict=False)
        ]
    )


def expected_cost_and_gradient(problem, pulses, weights, cost):
    target = np.eye(problem.dimension)[:, problem.subspace] @ problem.target
    columns = np.array([ref.propagator(problem, pulse) for pulse in pulses])[..., problem.subspace]
    changes = np.array([frechet_derivatives(problem, pulse) for pulse in pulses])[..., problem.subspace]
    if cost == "aligned":
        overlaps = np.einsum("ij,bij->b", target.conj(), columns)
        turning = np.einsum("ij,bkcij,b->bkc", target.conj(), changes, 1 / overlaps).imag
        changes = changes - 1j * np.einsum("bkc,bij->bkcij", turning, columns)
        weights = weights * np.abs(overlaps) / overlaps
    residual = np.tensordot(weights, columns, 1) - target
    gradient = 2 * np.einsum("ij,b,bkcij->bkc", residual.conj(), weights, changes).real
    return np.linalg.norm(residual) ** 2, gradient


def assert_matches_scipy(problem, pulses, weights, cost="aligned"):
    expected = [ref.propagator(problem, pulse) for pulse in pulses]
    assert np.abs(rqoc.propagate(problem, pulses) - expected).max() < 1e-12
    value, gradient = rqoc.cost_and_gradient(problem, pulses, weights, cost=cost)
    expected_value, expected_gradient = expected_cost_and_gradient(problem, pulses, weights, cost)
    assert value == pytest.approx(expected_value, rel=1e-11)
    assert np.abs(gradient - expected_gradient).max() <= 1e-9 * np.abs(expected_gradient).max()


@pytest.mark.parametrize("density", [0.1, 1.0])
@pytest.mark.parametrize("dimension", [2, 3, 4, 5, 6, 7, 8, 9, 13, 16, 27, 32])
def test_every_dimension_matches_scipy(dimension, density):
    assert_matches_scipy(*random_case(dimension, 10, 0.7, density=density))


@pytest.mark.parametrize("steps", [1, 2, 7, 8, 9, 15, 16, 17, 57, 65, 200])
def test_every_step_count_matches_scipy(steps):
    assert_matches_scipy(*random_case(3, steps, 0.3))


@pytest.mark.parametrize("cost", ["aligned", "printed"])
@pytest.mark.parametrize("turn", [1e-12, 1e-7, 1e-4, 1e-3, 0.02, 0.1, 0.5, 1.4, 1.6, 3, 7, 20, 50])
def test_every_step_size_matches_scipy(turn, cost):
    assert_matches_scipy(*random_case(4, 9, turn), cost)


@settings(derandomize=True, database=None, deadline=None, max_examples=40)
@given(st.data())
def test_any_mix_of_sizes_and_subspaces_matches_scipy(data):
    dimension = data.draw(st.integers(2, 10))
    case = random_case(
        dimension,
        steps=data.draw(st.integers(1, 20)),
        turn=10 ** data.draw(st.floats(-3, 1.7)),
        density=data.draw(st.sampled_from([0.0, 0.2, 1.0])),
        size=data.draw(st.integers(2, dimension)),
        branches=data.draw(st.integers(1, 3)),
    )
    assert_matches_scipy(*case, data.draw(st.sampled_from(["aligned", "printed"])))


def test_one_huge_step_among_tiny_ones_matches_scipy():
    problem, pulses, weights = random_case(4, 12, 1e-3)
    pulses[0, 5, 1] = 5e4
    assert_matches_scipy(problem, pulses, weights)


def test_step_zero_acts_first_with_a_negative_exponent():
    problem = rqoc.Problem(0 * ref.Z, [ref.X, ref.Z], ref.X, duration=2, steps=2)
    unitary = rqoc.propagate(problem, [[np.pi / 4, 0], [0, np.pi / 4]])
    assert np.abs(unitary - (ref.I2 - 1j * ref.Z) @ (ref.I2 - 1j * ref.X) / 2).max() < 1e-15


@pytest.mark.parametrize("drift", ["ZZ", "II", "ZI"])
@pytest.mark.parametrize("cost", ["aligned", "printed"])
def test_gradient_at_a_degenerate_spectrum_equals_finite_differences(drift, cost):
    problem, zero = ref.cnot_problem(steps=5).replace(drift=ref.pauli(drift)), np.zeros((5, 4))
    expected = ref.central_differences(lambda f: rqoc.cost_and_gradient(problem, f, cost=cost)[0], zero)
    assert np.abs(rqoc.cost_and_gradient(problem, zero, cost=cost)[1] - expected).max() < 1e-8


def test_zero_overlap_gives_the_largest_cost_and_no_nan():
    value, gradient = rqoc.cost_and_gradient(ref.qubit_problem(), np.zeros((8, 1)))
    assert value == pytest.approx(4)
    assert np.isfinite(gradient).all()


def test_cost_keeps_its_digits_near_the_target():
    problem = rqoc.Problem(0 * ref.Z, [ref.X], np.exp(0.3j) * ref.I2, duration=1, steps=3)
    assert rqoc.cost_and_gradient(problem, np.full((3, 1), 1e-10))[0] == pytest.approx(2e-20, rel=1e-6, abs=0)


def test_only_the_printed_cost_sees_the_targets_phase():
    problems = [ref.cnot_problem(steps=5, target=phase * ref.CNOT) for phase in (1, np.exp(2j))]
    pulses = ref.random_amplitudes(problems[0], 3)
    aligned, printed = (
        [rqoc.cost_and_gradient(problem, pulses, cost=cost)[0] for problem in problems]
        for cost in ("aligned", "printed")
    )
    assert aligned[0] == pytest.approx(aligned[1], rel=1e-13)
    assert abs(printed[0] - printed[1]) > 1


def test_a_batch_equals_single_pulses_bit_for_bit():
    problem, pulses, _ = random_case(5, 19, 0.5, branches=6)
    pulses *= np.logspace(-3, 3, 6)[:, None, None]
    batch = rqoc.propagate(problem, pulses.reshape(2, 3, 19, 2))
    assert batch.shape == (2, 3, 5, 5)
    assert np.array_equal(batch.reshape(6, 5, 5), [rqoc.propagate(problem, pulse) for pulse in pulses])


def test_an_empty_batch_gives_no_unitaries():
    assert rqoc.propagate(ref.qubit_problem(), np.zeros((0, 8, 1))).shape == (0, 2, 2)


@pytest.mark.parametrize(
    "convert",
    [np.asfortranarray, np.ndarray.tolist, np.int32, np.float32, np.complex128, lambda f: f.astype(">f8")],
)
def test_the_layout_and_type_of_amplitudes_do_not_matter(convert):
    problem = ref.cnot_problem(steps=5)
    pulses = ref.random_amplitudes(problem, 2, size=5).round()
    value, gradient = rqoc.cost_and_gradient(problem, convert(pulses))
    assert value == rqoc.cost_and_gradient(problem, pulses)[0]
    assert np.array_equal(gradient, rqoc.cost_and_gradient(problem, pulses)[1])
    assert np.array_equal(rqoc.propagate(problem, convert(pulses)), rqoc.propagate(problem, pulses))


def test_a_deep_copy_of_a_problem_gives_the_same_gradient():
    problem, pulses, _ = random_case(3, 4, 0.5)
    copied = rqoc.cost_and_gradient(copy.deepcopy(problem), pulses)[1]
    assert np.array_equal(copied, rqoc.cost_and_gradient(problem, pulses)[1])


def test_one_thread_and_two_give_the_same_bits(use_threads):
    case, results = random_case(16, 120, 0.5, branches=5), []
    for threads in (1, 2):
        use_threads(threads)
        results.append(rqoc.cost_and_gradient(*case))
    assert results[0][0] == results[1][0]
    assert np.array_equal(results[0][1], results[1][1])


def test_workers_start_no_threads_of_their_own(use_threads):
    use_threads(2)
    assert thread_count() == 2
    assert parallel_map(lambda item: (item, thread_count()), range(3)) == [(0, 1), (1, 1), (2, 1)]


@pytest.mark.parametrize(
    ("amplitudes", "options", "words"),
    [
        (np.zeros((8, 2)), {}, "steps by controls"),
        (np.zeros((2, 2, 8, 1)), {}, "branches by steps"),
        (np.full((8, 1), np.nan), {}, "NaN"),
        (np.full((8, 1), 1j), {}, "real"),
        (np.full((8, 1), 1e12), {}, "units"),
        (np.zeros((2, 8, 1)), {"probabilities": [1.0]}, "one for each branch"),
        (np.zeros((8, 1)), {"cost": "fidelity"}, "aligned"),
    ],
)
def test_bad_arguments_never_reach_the_kernel(amplitudes, options, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.cost_and_gradient(ref.qubit_problem(), amplitudes, **options)


def test_processes_that_start_together_compile_each_function_once(tmp_path):
    script = (
        "import rqoc; X = rqoc.pauli('X');"
        "print('cost', rqoc.cost_and_gradient(rqoc.Problem(0 * X, [X], X, 1, 1), [[0.5]])[0])"
    )
    command = [sys.executable, "-c", script]
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DEBUG_CACHE": "1"}
    options = {"env": settings, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, **options) as first, subprocess.Popen(command, **options) as second:
        output = first.communicate()[0] + second.communicate()[0]
    costs = [float(line.split()[1]) for line in output.splitlines() if line.startswith("cost")]
    assert costs == pytest.approx([4 - 4 * np.sin(0.5)] * 2), output
    compiled = len(list(tmp_path.rglob("*.nbc")))
    assert output.count("data saved") == output.count("data loaded") == compiled > 0
    assert "compiling the kernel" in output
