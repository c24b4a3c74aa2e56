"""Executes one figure's notebook, in this process: starting a kernel would take longer than the figure."""

import json
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from rqoc.files.atomic import write_text
from rqoc_paper.project import ROOT

Cell = dict[str, Any]


def run(*, source: str, inputs: dict[str, Any], data: Path, executed: Path, title: str = "") -> None:
    """`inputs`, `stem` and `title` are set after the notebook's cell of parameters. `data` is `stem`.csv."""
    notebook = json.loads((ROOT / source).read_bytes())
    cells = notebook["cells"]
    defaults = [k for k, cell in enumerate(cells) if "parameters" in cell["metadata"].get("tags", ())]
    injected = _parameters(inputs=inputs, stem=data.with_suffix("").as_posix(), title=title)
    cells.insert(defaults[0] + 1 if defaults else 0, injected)
    # The user's matplotlibrc and IPython profile stay out of it.
    matplotlib.rcdefaults()
    matplotlib.use("agg")
    with tempfile.TemporaryDirectory() as scratch:
        config = Config({"HistoryManager": {"enabled": False}})
        shell = InteractiveShell.instance(config=config, ipython_dir=scratch)
        for count, cell in enumerate((cell for cell in cells if cell["cell_type"] == "code"), 1):
            cell |= {"execution_count": count, "outputs": _outputs(shell, "".join(cell["source"]))}
    write_text(executed, json.dumps(notebook, indent=1))


def _parameters(**values: Any) -> Cell:
    return {
        "cell_type": "code",
        "id": "injected-parameters",
        "metadata": {"tags": ["injected-parameters"]},
        "source": "\n".join(f"{name} = {value!r}" for name, value in values.items()),
    }


def _outputs(shell: InteractiveShell, source: str) -> list[dict[str, Any]]:
    with capture_output() as captured:
        shell.display_trap.hook = sys.displayhook  # or a cell's value would be printed as plain text
        result = shell.run_cell(source)
    result.raise_error()
    streams = {"stdout": captured.stdout, "stderr": captured.stderr}
    return [
        {"output_type": "stream", "name": name, "text": text} for name, text in streams.items() if text
    ] + [
        {"output_type": "display_data", "data": shown.data, "metadata": shown.metadata}
        for shown in captured.outputs
    ]
