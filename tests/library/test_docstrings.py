"""The examples in the docstrings run as printed."""

import doctest
import importlib
from pathlib import Path

import numpy as np
import pytest

import rqoc

ROOT = Path(rqoc.__file__).parent
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_of_a_module_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Only these two names are given, so that an example works when it is pasted.
    outcome = doctest.testmod(
        importlib.import_module(name), globs={"np": np, "rqoc": rqoc}, optionflags=doctest.ELLIPSIS
    )
    assert outcome.attempted and not outcome.failed
