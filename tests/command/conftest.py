import contextlib
import io
import json
from pathlib import Path
from typing import NamedTuple

import pytest

from rqoc.command import main

# H = Z + fX is solved exactly: at this duration, the best ensemble's ε is the square of the best pulse's.
QUBIT = """\
drift: {Z1: 1.0}
controls:
  f: {operator: X1, bound: 1}
target: Y
duration: 2.0
steps: 8
"""


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def prose(self):
        """The output without its line breaks."""
        assert self.status == 0, self.err
        return " ".join(self.out.split())

    def is_refusal(self, *words):
        assert (self.status, self.out) == (2, ""), self
        assert self.err.startswith("rqoc: error: ") and self.err.count("\n") == 1, self.err
        assert all(word in self.err for word in words), self.err
        return True


@pytest.fixture(scope="session")
def run():
    """Run the command in this process. The first argument is split at spaces."""

    def run(line, *more):
        out, err = io.StringIO(), io.StringIO()
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            status = main([*line.split(), *map(str, more)])
        return Outcome(status, out.getvalue(), err.getvalue())

    return run


@pytest.fixture(scope="session")
def solved(run, tmp_path_factory):
    """The qubit's ensemble file, and what `optimize` reported."""
    with contextlib.chdir(tmp_path_factory.mktemp("solved")):
        Path("qubit.yaml").write_text(QUBIT)
        record = run("optimize qubit.yaml -o gate.npz --branches 2 --starts 2 --json").json
        return Path("gate.npz").read_bytes(), record


@pytest.fixture(autouse=True)
def folder(solved, tmp_path, monkeypatch):
    """Each test works in a folder of its own, which holds qubit.yaml and its gate.npz."""
    monkeypatch.chdir(tmp_path)
    Path("qubit.yaml").write_text(QUBIT)
    Path("gate.npz").write_bytes(solved[0])
    return tmp_path


@pytest.fixture
def edit():
    """Change some text of qubit.yaml."""

    def edit(old, new):
        text = Path("qubit.yaml").read_text(encoding="utf-8")
        assert old in text
        Path("qubit.yaml").write_text(text.replace(old, new), encoding="utf-8")

    return edit
