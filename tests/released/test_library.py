"""The release's names, where they lay, and how they were called."""

import copy
import importlib
import pickle

import numpy as np
import pytest
from released.observing import FIXTURES, instances, recorded, signature

import rqoc

LIBRARY = recorded("library.json")
# With a fixed default, every gate of a circuit got the same draws. A given seed keeps its draws.
CORRECTED = {"Ensemble.sample": "seed", "sample_observable": "seed"}


def find(name):
    owner, _, method = name.partition(".")
    value = getattr(importlib.import_module(LIBRARY["homes"][owner]), owner)
    return getattr(value, method) if method else value


@pytest.fixture(scope="module")
def objects():
    return instances(rqoc.load_ensemble(FIXTURES / "device.npz"))


def test_every_name_is_still_at_its_home_and_public():
    for name in LIBRARY["homes"]:
        assert find(name) is not None
    for name in LIBRARY["public"]:
        assert name in rqoc.__all__ and getattr(rqoc, name) is find(name)
    assert isinstance(rqoc.__version__, str)


@pytest.mark.parametrize("name", LIBRARY["signatures"])
def test_every_call_still_binds_as_it_did(name):
    old, new = (
        [parameter.split(" ", 2) for parameter in parameters]
        for parameters in (LIBRARY["signatures"][name], signature(find(name)))
    )
    added = {parameter[0]: parameter for parameter in new}
    for position, (key, kind, *default) in enumerate(old):
        _, new_kind, *new_default = added.pop(key)
        assert new_kind == kind, key
        assert not kind.startswith("POSITIONAL") or new[position][0] == key
        assert not default or new_default == (["None"] if CORRECTED.get(name) == key else default), key
    assert [key for key, _, *default in added.values() if not default] == []


def test_errors_are_caught_as_they_were():
    for name, ancestors in LIBRARY["ancestors"].items():
        assert set(ancestors) <= {base.__name__ for base in find(name).__mro__}


@pytest.mark.parametrize("name", LIBRARY["attributes"])
def test_objects_keep_their_attributes_and_travel_between_processes(objects, name):
    travelled = pickle.loads(pickle.dumps(objects[name]))  # noqa: S301  (as multiprocessing does)
    for each in (objects[name], copy.deepcopy(objects[name]), travelled):
        assert [key for key in LIBRARY["attributes"][name] if not hasattr(each, key)] == []


def test_a_given_seed_keeps_its_draws():
    ensemble = rqoc.load_ensemble(FIXTURES / "device.npz")
    assert ensemble.sample(20, seed=5).tolist() == LIBRARY["draws"]["branches"]
    shots = rqoc.sample_observable(ensemble, np.full(6, 6**-0.5), np.diag(np.arange(6)), 20, seed=5)
    assert shots.tolist() == pytest.approx(LIBRARY["draws"]["outcomes"])
