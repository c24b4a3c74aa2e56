"""GRAPE and R-GRAPE with a fixed budget."""

import numpy as np
import pytest
import reference as ref

import rqoc

REACHABLE = ref.cnot_problem(duration=1.5, steps=8)
QUICK = {"rounds": 3, "iterations": 100, "starts": 2}


def distance(ensemble):
    return rqoc.evaluate(ensemble).distance.value


@pytest.mark.parametrize(("cost", "least"), [("aligned", 0), ("printed", 8 - 4 * np.sqrt(2))])
def test_either_cost_reaches_its_minimum_at_the_cnot_channel(cost, least):
    ensemble = rqoc.grape(REACHABLE, iterations=3000, starts=2, cost=cost)
    assert ensemble.metadata["cost"] == pytest.approx(least, abs=1e-10)
    assert ensemble.metadata["converged"]
    assert ref.unitary_distance(ref.propagators(ensemble)[0], ref.CNOT) < 1e-5


def test_the_printed_cost_of_an_ensemble_stops_at_its_own_minimum():
    problem = ref.cnot_problem(duration=2, steps=16)
    ensemble = rqoc.rgrape(problem, rounds=6, iterations=500, starts=2, cost="printed")
    assert ensemble.metadata["cost"] == pytest.approx(6 - 4 * np.sqrt(2), abs=1e-8)
    assert distance(ensemble) < 1e-4


@pytest.mark.parametrize("cost", ["aligned", "printed"])
def test_grape_finds_the_two_bang_pulse(cost):
    ensemble = rqoc.grape(ref.qubit_problem(), iterations=1000, cost=cost)
    assert np.abs(ensemble.amplitudes.ravel() @ np.repeat([1, -1], 4)) == 8
    assert distance(ensemble) == pytest.approx(ref.qubit_optimum(1.8), rel=1e-8)


def test_rgrape_squares_the_single_qubit_error():
    ensemble = rqoc.rgrape(ref.qubit_problem(), branches=2, rounds=10, iterations=100)
    assert distance(ensemble) == pytest.approx(ref.qubit_optimum(1.8) ** 2, rel=1e-6)


@pytest.mark.parametrize("cost", ["aligned", "printed"])
def test_the_recorded_cost_is_that_of_the_returned_ensemble(cost):
    problem = ref.transmon_problem(steps=6)
    ensemble = rqoc.rgrape(problem, cost=cost, **QUICK)
    recomputed = rqoc.cost_and_gradient(problem, ensemble.amplitudes, ensemble.probabilities, cost=cost)[0]
    assert ensemble.metadata["cost"] == pytest.approx(recomputed, rel=1e-12)


def test_a_start_without_overlap_is_left_for_the_optimum():
    ensemble = rqoc.grape(ref.qubit_problem(), iterations=1000, start=np.zeros((8, 1)))
    assert distance(ensemble) == pytest.approx(ref.qubit_optimum(1.8), rel=1e-8)


def test_a_vanishing_gradient_at_zero_overlap_is_not_called_converged():
    ensemble = rqoc.grape(rqoc.Problem(ref.Z, [ref.Z], ref.Y, 1, 4, 1), iterations=50)
    assert ensemble.metadata["cost"] == pytest.approx(4)
    assert not ensemble.metadata["converged"]


def test_too_few_iterations_are_not_called_converged():
    assert not rqoc.grape(REACHABLE, iterations=3, starts=1).metadata["converged"]


def test_every_branch_keeps_every_limit():
    limits = {"bounds": [(-1, 1), (-0.1, 0.1), (0, 1), (-2, 2)], "pair_bounds": {(2, 3): 1.2}}
    limits |= {"slew": [3, 3, 5, 5], "zero_ends": True}
    ensemble = rqoc.rgrape(ref.cnot_problem(1.5, 10, **limits), **QUICK)
    assert ref.broken_limits(ensemble.amplitudes, 1.5, **limits) == []


@pytest.mark.parametrize("unit", [2.0**-30, 2.0**30])
def test_the_unit_of_time_does_not_matter(unit):
    problem = ref.cnot_problem(steps=5)
    scaled = problem.replace(drift=unit * problem.drift, duration=problem.duration / unit, bounds=10 * unit)
    expected = rqoc.rgrape(problem, **QUICK).amplitudes
    assert rqoc.rgrape(scaled, **QUICK).amplitudes / unit == pytest.approx(expected, abs=1e-6)


def test_the_seed_decides_the_result_and_the_threads_do_not(use_threads):
    results = []
    for threads, seed in [(1, 0), (2, 0), (1, 1)]:
        use_threads(threads)
        results.append(rqoc.rgrape(REACHABLE, seed=seed, **QUICK).amplitudes)
    assert np.array_equal(results[0], results[1])
    assert not np.array_equal(results[0], results[2])


@pytest.mark.parametrize(
    "options",
    [{"branches": 0}, {"rounds": 0}, {"learning_rate": -1}, {"seed": -1}, {"start": np.zeros((3, 8, 4))}],
    ids=lambda options: next(iter(options)),
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(rqoc.InputError, match=next(iter(options))):
        rqoc.rgrape(REACHABLE, **options)


@pytest.mark.parametrize("feature", [{"free_phases": True}, {"bandwidth": 5}, {"decoherence": {"t1": 9}}])
def test_what_the_papers_algorithm_has_no_place_for_is_refused(feature):
    with pytest.raises(rqoc.InputError, match=f"no place for {next(iter(feature))}"):
        rqoc.grape(ref.qubit_problem(**feature))
