"""Executes one figure's notebook with papermill."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from rqoc.files.atomic import write_bytes
from rqoc_paper.project import ROOT

# It lives for seconds, so it saves the time of loading the debugger and of collecting garbage.
_KERNEL = """
import gc, sys
gc.disable()
sys.modules["debugpy"] = None
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
"""


class OwnKernel(AsyncKernelManager):
    """This very Python, whatever kernels the user has installed, on sockets for which no job competes."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, transport="ipc", ip=f"{os.environ['JUPYTER_RUNTIME_DIR']}/k")

    @property
    def kernel_spec(self) -> KernelSpec:
        command = [sys.executable, "-c", _KERNEL, "-f", "{connection_file}"]
        return KernelSpec(argv=[*command, "--HistoryManager.enabled=False"], language="python")


def run(
    inputs: list[Path], outputs: list[Path], *, notebook: str, title: str | None = None, **_: str
) -> None:
    """The outputs are the figure's files, then the executed notebook."""
    parameters = {
        "inputs": [path.as_posix() for path in inputs],
        "stem": outputs[0].with_suffix("").as_posix(),
    }
    # papermill writes parameters into code; as JSON in ASCII, any name is safe there.
    parameters |= {} if title is None else {"title_json": json.dumps(title)}
    # Not in TMPDIR, as the path of a socket must be short.
    with tempfile.TemporaryDirectory(dir="/tmp" if os.access("/tmp", os.W_OK) else None) as scratch:
        # The user's start-up files and matplotlibrc stay out of it.
        os.environ |= dict.fromkeys(["IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR"], scratch)
        os.environ |= {"MATPLOTLIBRC": os.devnull, "MPLBACKEND": "agg"}
        os.environ.pop("PYTHONSTARTUP", None)
        executed = papermill.execute_notebook(
            ROOT / "notebooks" / f"{notebook}.ipynb",
            None,
            parameters,
            kernel_name="python3",
            progress_bar=False,
            start_timeout=300,
            shutdown_kernel="immediate",
            kernel_manager_class=OwnKernel,
        )
    write_bytes(outputs[-1], json.dumps(executed, indent=1).encode())
