"""Standard models, and slow but plain computations that share no code with the library."""

import functools

import numpy as np
import scipy.linalg
import scipy.stats

import rqoc

I2 = np.eye(2, dtype=complex)
X = np.array([[0, 1], [1, 0]], dtype=complex)
Y = np.array([[0, -1j], [1j, 0]])
Z = np.diag([1.0 + 0j, -1.0])
HADAMARD = (X + Z) / np.sqrt(2)
CNOT = np.eye(4, dtype=complex)[[0, 1, 3, 2]]
SWAP = np.eye(4, dtype=complex)[[0, 2, 1, 3]]
CZ = np.diag([1.0 + 0j, 1, 1, -1])
LOWERING = np.diag([1.0 + 0j, np.sqrt(2)], 1)


def pauli(letters):
    return functools.reduce(np.kron, [{"I": I2, "X": X, "Y": Y, "Z": Z}[letter] for letter in letters])


def on_site(letter, site, qubits):
    return pauli("I" * site + letter + "I" * (qubits - site - 1))


def lowering(levels):
    return np.diag(np.sqrt(np.arange(1.0, levels)), 1)


def turn(generator, angle=1.0):
    return scipy.linalg.expm(-1j * angle * generator)


def random_unitary(size, rng):
    return scipy.stats.unitary_group.rvs(size, random_state=rng)


def random_hermitian(size, rng, density=1.0):
    """Of norm one."""
    present = rng.random((size, size)) < density
    present[0, -1] = True
    matrix = present * (rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size)))
    matrix += matrix.conj().T
    return matrix / np.linalg.norm(matrix, 2)


def qubit_problem(duration=1.8, steps=8, bounds=1.0, **options):
    """The paper's solvable model: H = Z + fX, with target exp(−iπY/2)."""
    return rqoc.Problem(Z, [X], -1j * Y, duration, steps, bounds, **options)


def qubit_optimum(duration, bound=1.0):
    """The paper's least ε of one pulse in that model. The least of an ensemble is its square."""
    frequency = np.hypot(1, bound)
    return np.sqrt(1 - (2 * bound / frequency**2 * np.sin(frequency * duration / 2) ** 2) ** 2)


def cnot_problem(duration=0.8, steps=40, bounds=10.0, target=CNOT, **options):
    controls = {"x1": pauli("XI"), "y1": pauli("YI"), "x2": pauli("IX"), "y2": pauli("IY")}
    return rqoc.Problem(pauli("ZZ"), controls, target, duration, steps, bounds, **options)


def transmon_problem(duration=7.0, steps=32, bounds=2 * np.pi * 0.07, **options):
    """An X gate on three levels, in radians per nanosecond."""
    controls = {"i": (LOWERING + LOWERING.T) / 2, "q": 1j * (LOWERING.T - LOWERING) / 2}
    return rqoc.Problem(np.diag([0, 0, -2 * np.pi * 0.2]), controls, X, duration, steps, bounds, **options)


def random_amplitudes(problem, branches=None, seed=0, size=1.0):
    shape = (problem.steps, len(problem.controls))
    return np.random.default_rng(seed).uniform(-size, size, shape if branches is None else (branches, *shape))


def hamiltonians(problem, pulse):
    return problem.drift + np.tensordot(pulse, problem.controls, 1)


def propagator(problem, pulse, perturbation=0.0):
    unitary = np.eye(problem.dimension)
    for hamiltonian in hamiltonians(problem, pulse):
        unitary = turn(hamiltonian + perturbation, problem.duration / problem.steps) @ unitary
    return unitary


def propagators(ensemble):
    return np.array([propagator(ensemble.problem, pulse) for pulse in ensemble.amplitudes])


def central_differences(function, point, step=1e-6):
    gradient = np.zeros(point.shape)
    for index in np.ndindex(point.shape):
        move = np.zeros(point.shape)
        move[index] = step
        gradient[index] = (function(point + move) - function(point - move)) / (2 * step)
    return gradient


def difference_up_to_phase(first, second):
    overlap = np.vdot(second, first)
    return np.abs(first - np.exp(1j * np.angle(overlap)) * second).max()


def unitary_distance(unitary, target):
    """ε between two gates: the sine of half the arc that holds the eigenvalues of target†·U."""
    angles = np.sort(np.angle(np.linalg.eigvals(target.conj().T @ unitary)))
    arc = 2 * np.pi - np.diff(angles, append=angles[0] + 2 * np.pi).max()
    return np.sin(min(arc, np.pi) / 2)


def qubit_distance(unitaries, probabilities, target):
    """ε of a mixture on one qubit, where the maximally entangled input is the best one."""
    vectors = np.array([*unitaries, target]).reshape(-1, 4)
    choi = (vectors.T * [*probabilities, -1]) @ vectors.conj() / 2
    return np.abs(np.linalg.eigvalsh(choi)).sum() / 2


def broken_limits(amplitudes, duration, bounds, pair_bounds=None, slew=None, zero_ends=False):
    """The kinds of limit that (M, N, m) amplitudes break. Arguments have one entry for each control."""
    slack = 1e-12 * np.abs(amplitudes).max()
    low, high = np.array(bounds).T
    largest_jumps = np.array(np.inf if slew is None else slew) * duration / amplitudes.shape[1]
    holds = {
        "bounds": ((low - slack <= amplitudes) & (amplitudes <= high + slack)).all(),
        "pair_bounds": all(
            np.hypot(amplitudes[..., i], amplitudes[..., q]).max() <= radius + slack
            for (i, q), radius in (pair_bounds or {}).items()
        ),
        "slew": (np.abs(np.diff(amplitudes, axis=1)) <= largest_jumps + slack).all(),
        "zero_ends": not (zero_ends and amplitudes[:, [0, -1]].any()),
    }
    return [kind for kind, held in holds.items() if not held]
