"""The command"""

import os
import subprocess
import sys
import tempfile
import time

from measuring import table


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:

        def timed(*arguments: str) -> float:
            began, command = time.perf_counter(), [sys.executable, "-m", "rqoc", *arguments]
            environment = os.environ | {"NUMBA_CACHE_DIR": folder}
            subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
            return time.perf_counter() - began

        timed("example", "cnot", "-o", "cnot.yaml")
        first, second = (timed("optimize", "cnot.yaml", "-o", "out.npz") for _ in range(2))
        rows = [
            ["`rqoc --help`", min(timed("--help") for _ in range(5))],
            ["`rqoc optimize` on the example `cnot`", second],
            ["Compiling the kernel, the first time only", first - second],
        ]
    table(["Work", "Seconds"], rows)
