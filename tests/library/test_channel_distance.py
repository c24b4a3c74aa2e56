"""The standard semidefinite program, for any two channels."""

import os
import signal
import threading

import cvxpy
import numpy as np
import pytest
import qutip
import reference as ref
import scs

import rqoc


def reset(probability):
    root = np.sqrt(probability)
    return [np.sqrt(1 - probability) * ref.I2, [[0, root], [0, 0]], [[root, 0], [0, 0]]]


def pauli_channel(weights):
    return [np.sqrt(weight) * ref.pauli(letter) for weight, letter in zip(weights, "IXYZ", strict=True)]


def random_channel(size, rng):
    return ref.random_unitary(3 * size, rng)[:, :size].reshape(3, size, size)


def assert_certifies(distance, truth):
    assert distance.lower <= truth <= distance.upper
    assert distance.value == pytest.approx(truth, rel=1e-6, abs=1e-15)


@pytest.mark.parametrize(("first", "second"), [(0.4, 0.5), (0, 1), (0.3, 0.300001)])
def test_two_resets_differ_by_their_probabilities(first, second):
    assert_certifies(rqoc.channel_distance(reset(first), reset(second)), second - first)


def test_pauli_channels_differ_by_the_total_variation_of_their_weights():
    channels = pauli_channel([0.2, 0.3, 0.2, 0.3]), pauli_channel([0.5, 0.4, 0.05, 0.05])
    assert_certifies(rqoc.channel_distance(*channels), 0.4)


@pytest.mark.parametrize("angle", [1e-1, 1e-3, 1e-5])
def test_small_distances_are_not_lost_in_the_solvers_tolerance(angle):
    kraus = [ref.turn(ref.Y, sign * angle) / np.sqrt(2) for sign in (1, -1)]
    assert_certifies(rqoc.channel_distance(kraus, ref.I2), np.sin(angle) ** 2)


def test_equal_channels_in_different_kraus_forms_are_at_distance_zero():
    projectors = [np.diag([1, 0]), np.diag([0, 1])]
    distance = rqoc.channel_distance(projectors, pauli_channel([0.5, 0, 0, 0.5]))
    assert distance.lower == 0
    assert distance.upper < 1e-13


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate:UserWarning:qutip")
@pytest.mark.parametrize("size", [2, 3])
def test_random_channels_give_half_of_qutips_dnorm(size):
    rng = np.random.default_rng(size)
    channels = random_channel(size, rng), random_channel(size, rng)
    first, second = (qutip.kraus_to_super([qutip.Qobj(each) for each in kraus]) for kraus in channels)
    distance = rqoc.channel_distance(*channels)
    assert distance.value == pytest.approx(qutip.dnorm(first - second, solver="CLARABEL") / 2, rel=1e-5)
    assert distance.upper - distance.lower < 1e-6


@pytest.mark.parametrize(("size", "iterations"), [(2, 1), (2, 3), (6, 5), (6, 30)])
def test_a_solver_stopped_early_gives_wide_but_true_bounds(size, iterations):
    unitary = ref.turn(ref.random_hermitian(size, np.random.default_rng(0)), 0.3)
    distance = rqoc.channel_distance(unitary, np.eye(size), max_iterations=iterations)
    assert distance.lower <= ref.unitary_distance(unitary, np.eye(size)) <= distance.upper
    assert distance.upper - distance.lower > 1e-6


def crash(*_, **__):
    raise cvxpy.SolverError("out of luck")


@pytest.mark.parametrize("solve", [crash, lambda *_, **__: None], ids=["crash", "no answer"])
def test_a_solver_without_an_answer_is_an_error(monkeypatch, solve):
    monkeypatch.setattr(cvxpy.Problem, "solve", solve)
    with pytest.raises(rqoc.SolverError):
        rqoc.channel_distance(reset(0.4), reset(0.5))


@pytest.mark.parametrize(
    ("second", "words"),
    [([ref.X, ref.Y], "trace-preserving"), (ref.CNOT, "2×2"), (np.eye(16), "limit"), ([1, 0], "Kraus")],
)
def test_what_is_no_matching_channel_is_refused(second, words):
    with pytest.raises(rqoc.InputError, match=words):
        rqoc.channel_distance(ref.I2, second)


def test_single_precision_gets_a_notice_and_bounds_that_hold():
    kraus = np.array([ref.turn(ref.Y, sign * 1e-3) / np.sqrt(2) for sign in (1, -1)], dtype=np.complex64)
    with pytest.warns(rqoc.InputNotice, match="first: keeps the trace only to"):
        distance = rqoc.channel_distance(kraus, ref.I2)
    assert distance.lower <= np.sin(1e-3) ** 2 <= distance.upper < 2e-6


def test_ctrl_c_inside_scs_is_a_keyboard_interrupt(monkeypatch, capsys):
    # SCS holds the signal's handler while it works, so the signal is sent until it has given up.
    solve, finished = scs.SCS.solve, threading.Event()

    def press():
        while not finished.wait(0.01):
            os.kill(os.getpid(), signal.SIGINT)

    def solve_under_ctrl_c(*arguments, **options):
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        presser = threading.Thread(target=press)
        presser.start()
        try:
            return solve(*arguments, **options)
        finally:
            finished.set()
            presser.join()
            signal.signal(signal.SIGINT, signal.default_int_handler)

    monkeypatch.setattr(scs.SCS, "solve", solve_under_ctrl_c)
    rng, handler = np.random.default_rng(0), signal.getsignal(signal.SIGINT)
    try:
        with pytest.raises(KeyboardInterrupt):
            rqoc.channel_distance(random_channel(6, rng), random_channel(6, rng))
    finally:
        signal.signal(signal.SIGINT, handler)
    assert capsys.readouterr().out == ""
