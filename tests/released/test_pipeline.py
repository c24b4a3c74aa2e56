"""The release's config keys, targets and output paths. Nothing runs."""

import os
import sys

import pytest
from released.observing import FIXTURES, planned_outputs, recorded

from rqoc.files.yaml_file import read_yaml
from rqoc_paper.config.loading import load_settings
from rqoc_paper.project import ROOT

PIPELINE = recorded("pipeline.json")


@pytest.mark.parametrize("name", ["config.yaml", "quick.yaml"])
def test_every_key_of_a_config_is_read(name):
    given = read_yaml(FIXTURES / "config" / name)
    settings = load_settings([(name, given)]).model_dump(mode="json")
    for section, value in given.items():
        read = settings[section]
        assert ({key: read[key] for key in value} if isinstance(value, dict) else read) == value


def test_every_target_is_known_and_every_output_is_made(tmp_path):
    # Publishing and verifying are only planned, and within the temporary folder.
    arguments = [*PIPELINE["targets"], "--configfile", FIXTURES / "config/quick.yaml"]
    planned = planned_outputs(ROOT, tmp_path, os.environ | {"RQOC_VENV": sys.prefix}, *arguments)
    assert sorted(set(PIPELINE["outputs"]) - planned) == []
