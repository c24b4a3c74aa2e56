"""The programs that the release's pages print, and others that it answered rightly."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import qutip
from qiskit.circuit.library import XGate
from released.observing import recorded, run

import rqoc

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore::rqoc.InputNotice")]
PROGRAMS = recorded("programs.json")
CNOT = np.eye(4)[[0, 1, 3, 2]]


def follow(page):
    """Runs its Python and its rqoc commands in order, and gives the variables. Searches get two starts."""
    variables = {}
    for language, lines in PROGRAMS[page]:
        if language == "python":
            Path("program.py").write_text("\n".join(lines), encoding="utf-8")
            variables = runpy.run_path("program.py", variables)
        for line in (line.partition("#")[0] for line in lines if line.startswith("rqoc ")):
            is_long = line.startswith("rqoc optimize") and "--start" not in line
            assert run(line.removeprefix("rqoc ") + (" --starts 2" if is_long else ""))[0] == 0, line
    return variables


def test_the_readme():
    result = follow("README.md")["result"]
    assert result.single_distance.value < 0.074 and result.distance.upper < 0.0055
    assert Path("pulses/manifest.json").exists()


def test_the_python_reference():
    assert follow("docs/python.md")["result"].distance.value == pytest.approx(0.048, abs=0.001)


def test_the_tutorial():
    follow("docs/tutorial.md")
    for name in ("gate.png", "mixed.npz", "refined.npz", "pulses/branch_0.csv", "gate.qasm"):
        assert Path(name).stat().st_size
    assert Path("schedule.csv").read_text().startswith("shot,branch\n0,")


def test_the_recheck_of_an_ensemble_file():
    ensemble = rqoc.load_ensemble("device.npz")
    rqoc.save_ensemble(ensemble, "out.npz")
    unitaries = follow("docs/ensemble-file.md")["unitaries"]
    assert np.allclose(unitaries, rqoc.propagate(ensemble.problem, ensemble.amplitudes))


def test_a_gate_of_qiskits_is_a_target():
    problem = rqoc.Problem(rqoc.pauli("Z"), [rqoc.pauli("X")], XGate(), 1, 2)
    assert np.array_equal(problem.target, rqoc.pauli("X"))


def test_a_target_wrapped_in_a_qobj_does_not_make_two_qubits_one_site():
    assert rqoc.Problem(rqoc.pauli("ZZ"), [rqoc.pauli("XI")], qutip.Qobj(CNOT), 1, 2).dims == (2, 2)


def test_a_matrix_wrapped_in_a_qobj_is_added_to_a_problem_on_two_sites():
    drift = qutip.tensor(qutip.sigmaz(), qutip.sigmaz())
    problem, z = rqoc.Problem(drift, [rqoc.pauli("XI")], CNOT, 1, 2), 0.1 * rqoc.pauli("ZI")
    assert problem.replace(noise=[qutip.Qobj(z)]).dims == (2, 2)
    ensemble = rqoc.Ensemble(problem, np.ones((2, 1)))
    assert rqoc.evaluate(ensemble, collapse=[qutip.Qobj(z)]) == rqoc.evaluate(ensemble, collapse=[z])


def test_dims_may_split_a_site_of_qutips():
    drift = qutip.tensor(qutip.num(4), qutip.sigmaz())
    assert rqoc.Problem(drift, [drift], np.eye(8), 1, 2, dims=[2, 2, 2]).dims == (2, 2, 2)


@pytest.mark.parametrize(
    ("name", "dims", "expected"), [("two_transmons", [9], (9,)), ("cnot", [4], (4,)), ("cnot", None, (2, 2))]
)
def test_replace_counts_the_same_states_as_other_sites(name, dims, expected):
    problem = rqoc.load_problem(f"examples/{name}.yaml")
    changed = problem.replace(dims=dims)
    assert changed.dims == expected
    for attribute in ("drift", "controls", "subspace", "target_isometry"):
        assert np.array_equal(getattr(changed, attribute), getattr(problem, attribute))


@pytest.mark.parametrize("times", [(0, 0.33, 0.66, 1), (0, 0.3343, 0.6661, 1.0004)], ids=["cut", "jitter"])
def test_times_that_are_a_little_off_are_read(times):
    problem = rqoc.Problem(rqoc.pauli("Z"), {"x": rqoc.pauli("X")}, rqoc.pauli("X"), 4 / 3, 4)
    np.savetxt("lab.csv", np.column_stack([times, range(4)]), "%g", ",", header="time,x")
    assert rqoc.load_pulse("lab.csv", problem).ravel().tolist() == [0, 1, 2, 3]
