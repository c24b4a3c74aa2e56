"""The arithmetic behind the tables, against what the searches and the library say themselves."""

import numpy as np
import pytest
from tampering import resaved

import rqoc
from rqoc.model.errors import InputError
from rqoc_paper.stages.searches._saving import save_with_floor
from rqoc_paper.stages.tables.sample_observables import estimates
from rqoc_paper.systems.measures import floors_of
from rqoc_paper.systems.models import two_qubit_problem


def test_both_floors_follow_from_the_stored_pulses(tmp_path):
    problem = two_qubit_problem({"coupling": 1, "bound": 10, "steps": 10}, 0.7, "CZ")
    result = rqoc.optimize(problem, 4, starts=4)
    paths = tmp_path / "ensemble.npz", tmp_path / "floor.npz"
    save_with_floor(result, *paths)
    found = {
        "single": result.single_distance.value,
        "floor": result.floor,
        "witness_floor": result.witness_floor,
    }
    assert floors_of(*paths) == pytest.approx(found, rel=1e-6)
    assert result.witness_floor > 1.5 * result.floor

    resaved(paths[0], paths[0], witness=lambda witness: 1.001 * witness)
    with pytest.raises(InputError, match="witness is too large"):
        floors_of(*paths)


def test_counting_shots_gives_the_mean_and_spread_of_drawing_them_one_by_one():
    weights, means, shots = np.array([0.25, 0.75]), np.array([0.9, -0.5]), 50
    drawn = estimates(weights, means, shots, 40_000, np.random.default_rng(0))
    mean = weights @ means
    assert drawn.mean() == pytest.approx(mean, abs=3e-3)
    assert drawn.var() == pytest.approx((1 - mean**2) / shots, rel=0.03)
