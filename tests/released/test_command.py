"""The release's subcommands, flags, exit statuses and JSON."""

import contextlib
import json
import shutil

import pytest
from released.observing import FIXTURES, flags, recorded, run

COMMAND = recorded("command.json")
# With a fixed default, every gate of a circuit got the same draws.
CORRECTED_FLAGS = {"sample": {"--seed": "default=None"}}
# These search nothing, so their values are held too, and not only their keys.
ARITHMETIC = ("evaluate", "symmetries", "sample", "export", "plot")
# It was a bound on dε/dη, and is now the slope itself.
CORRECTED_VALUES = {"noise_sensitivity"}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """Later lines read what earlier ones wrote."""
    with contextlib.chdir(shutil.copytree(FIXTURES, tmp_path_factory.mktemp("command") / "released")):
        return {line: run(line) for line in COMMAND["answers"]}


def assert_kept(old, new, with_values, place="json"):
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key}"
            assert_kept(value, new[key], with_values and key not in CORRECTED_VALUES, f"{place}.{key}")
    elif isinstance(old, list):
        assert isinstance(new, list) and (len(new) == len(old) if with_values else new or not old), place
        for index, pair in enumerate(zip(old, new, strict=False)):
            assert_kept(*pair, with_values, f"{place}[{index}]")
    elif with_values:
        assert new == (pytest.approx(old, rel=1e-5, abs=1e-12) if isinstance(old, float) else old), place
    elif old is not None:
        assert type(new) is type(old), place


@pytest.mark.parametrize("name", COMMAND["flags"])
def test_every_flag_is_kept_and_no_new_one_is_required(name):
    old, new = COMMAND["flags"][name] | CORRECTED_FLAGS.get(name, {}), flags()[name]
    assert {word: new.get(word) for word in old} == old
    assert [word for word in new.keys() - old.keys() if "required" in new[word]] == []


@pytest.mark.parametrize("line", COMMAND["answers"])
def test_every_line_ends_as_it_did(answers, line):
    old, (status, printed) = COMMAND["answers"][line], answers[line]
    assert status == old["status"]
    if old["json"] is not None:
        assert_kept(old["json"], json.loads(printed), with_values=line.startswith(ARITHMETIC))
