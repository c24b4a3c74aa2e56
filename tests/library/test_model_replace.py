"""What `Problem.replace` derives again, and what it keeps."""

import numpy as np
import pytest
import qutip
from library.small_problems import cavity, qubit
from reference import CZ, X, Y, Z

import rqoc

pytestmark = pytest.mark.filterwarnings("error::rqoc.InputNotice")


def cross_kerr(levels):
    n = np.diag(np.arange(levels))
    return {"drift": np.pi * np.kron(n, n), "controls": [np.kron(n, np.eye(levels))], "dims": [levels] * 2}


@pytest.mark.filterwarnings("ignore:target. the qubit")
def test_replace_derives_the_subspace_again():
    problem = qubit(**cross_kerr(3), target=np.diag([1, 1, 1, -1])).replace(**cross_kerr(4))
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
