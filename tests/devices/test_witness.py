"""The witness floor is tight, and stands up to a search that shares no code with the library."""

import numpy as np
import pytest
import reference as ref
import scipy.optimize
from devices import replay

import rqoc

# Shared, as the search for the CZ is the longest part.
pytestmark = pytest.mark.xdist_group("witness")
# The least ε that any of our searches has found for that CZ, so no floor may be higher.
KNOWN_CZ = 0.019201


@pytest.fixture(scope="module")
def cz(tmp_path_factory):
    result, path = rqoc.optimize(ref.cnot_problem(0.75, target=ref.CZ), seed=1), tmp_path_factory.mktemp("cz")
    rqoc.save_ensemble(result, path / "cz.npz")
    return result, replay.stored(path / "cz.npz")


def passed(witness, unitary):
    return (np.abs(np.tensordot(witness.conj(), unitary, 2)) ** 2).sum()


def gap_and_gradient(amplitudes, file):
    """W(target) − W(U), with the derivative of each step's exponential taken in its eigenbasis."""
    witness, controls, step = file["witness"], file["controls"], file["duration"] / 40
    angles, bases = np.linalg.eigh(
        step * (file["drift"] + np.tensordot(amplitudes.reshape(40, -1), controls, 1))
    )
    adjoints = bases.conj().swapaxes(1, 2)
    before = [np.eye(4)]
    for each in bases * np.exp(-1j * angles)[:, None] @ adjoints:
        before.append(each @ before[-1])
    before, overlaps = np.array(before), np.tensordot(witness.conj(), before[-1], 2)
    slope = np.tensordot(overlaps, witness, 1).conj().T @ before[-1]
    around = adjoints @ before[:-1] @ slope @ before[1:].conj().swapaxes(1, 2) @ bases
    a, b = angles[:, :, None], angles[:, None]
    response = bases @ (around * -1j * np.exp(-0.5j * (a + b)) * np.sinc((a - b) / 2 / np.pi)) @ adjoints
    gradient = -2 * step * np.einsum("jab,nba->nj", controls, response).real
    return passed(witness, file["target"]) - passed(witness, before[-1]), gradient.ravel()


def test_the_cz_is_within_five_per_cent_of_a_floor_far_above_the_plain_one(cz):
    result, file = cz
    error = replay.distance(file, replay.unitaries(file), file["probabilities"])
    assert 3 * result.floor < result.witness_floor <= min(error, KNOWN_CZ)
    assert error <= 1.05 * result.witness_floor
    assert result.branches_needed is None


def test_the_stored_witness_is_one_and_no_branch_beats_it(cz):
    result, file = cz
    assert sum(np.linalg.norm(each, "nuc") ** 2 for each in file["witness"]) <= 1 + 1e-12
    gaps = [gap_and_gradient(pulse.ravel(), file)[0] for pulse in file["amplitudes"]]
    assert min(gaps) >= result.witness_floor * (1 - 1e-9)


def test_fresh_starts_come_near_the_floor_and_lower_it_by_under_three_per_cent(cz):
    result, file = cz
    options = {
        "jac": True,
        "bounds": [(-10, 10)] * 160,
        "options": {"maxiter": 500, "ftol": 1e-12, "gtol": 0},
    }
    starts = np.random.default_rng(7).uniform(-10, 10, (8, 160))
    lowest = min(scipy.optimize.minimize(gap_and_gradient, start, (file,), **options).fun for start in starts)
    assert 0.97 * result.witness_floor < lowest < 1.1 * result.witness_floor


def test_too_few_branches_are_told_how_many_it_takes():
    iswap = np.array([[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]])
    problem = ref.cnot_problem(1.2, steps=16, target=iswap)
    few = rqoc.optimize(problem, 2, starts=16)
    assert few.distance.value > 1.1 * few.witness_floor
    enough = rqoc.optimize(problem, few.branches_needed, starts=16)
    assert few.witness_floor <= enough.distance.upper < 1.15 * few.witness_floor


@pytest.mark.parametrize(("duration", "bound"), [(1.0, 1.0), (2.0, 1.0), (2.5, 0.5)])
def test_for_one_qubit_the_floor_is_the_papers_optimum(duration, bound):
    result = rqoc.optimize(ref.qubit_problem(duration, bounds=bound), 2, starts=8)
    assert result.witness_floor == pytest.approx(ref.qubit_optimum(duration, bound) ** 2, rel=1e-6)
