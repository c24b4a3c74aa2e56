"""A Python that forks for each job of a run, and keeps the numerical libraries imported for later jobs.

Importing them takes longer than most jobs. A fork shares nothing with other jobs, and gives the same bytes
as a fresh Python. A job that finds no server, as on a cluster's node, simply imports them itself.
"""

import atexit
import contextlib
import importlib
import json
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from typing import Any, NoReturn

from rqoc_paper.running.calling import call_stage
from rqoc_paper.running.startup import importing
from rqoc_paper.running.warm_client import VARIABLE, socket_path

# What a stage imports only as it runs.
_IMPORTED_LATER = {"summaries.draw_figure": ("rqoc_paper.figures", "matplotlib.backends.backend_pdf")}
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def start_server() -> None:
    """It ends with this process. On macOS the system's libraries do not survive a fork."""
    if sys.platform != "linux" or VARIABLE in os.environ:
        return
    # Not in TMPDIR, as the path of a socket must be short.
    os.environ[VARIABLE] = tempfile.mkdtemp(
        prefix="rqoc-", dir="/tmp" if os.access("/tmp", os.W_OK) else None
    )
    server = subprocess.Popen(
        ["python", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | _ONE_THREAD,
    )
    atexit.register(shutil.rmtree, os.environ[VARIABLE], ignore_errors=True)
    atexit.register(server.kill)


def _serve(folder: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    stages: dict[int, str] = {}  # of the running forks
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(socket_path(folder))
        listener.listen()
        # Our input closes when Snakemake ends, however it does.
        while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
            _import_finished(stages)
            # A job that is killed at once may have sent only a part.
            with listener.accept()[0] as connection, contextlib.suppress(ValueError, ConnectionError):
                outputs = socket.recv_fds(connection, 1, 2)[1]
                with connection.makefile("rb") as stream:
                    job = json.loads(stream.readline())
                if (process := os.fork()) == 0:
                    listener.close()
                    _run_job(job, outputs, connection)
                stages[process] = "".join(job["words"][:1])
                for descriptor in outputs:
                    os.close(descriptor)
    shutil.rmtree(folder, ignore_errors=True)


def _import_finished(stages: dict[int, str]) -> None:
    """Only once a stage has succeeded, as other jobs would otherwise wait while its import compiles."""
    for process in list(stages):
        ended, status = os.waitpid(process, os.WNOHANG)
        if ended and (stage := stages.pop(process)) and status == 0:
            # A file may have been edited since. The next job that needs it will say what is wrong.
            with importing(), contextlib.suppress(Exception):
                for module in (f"rqoc_paper.stages.{stage}", *_IMPORTED_LATER.get(stage, ())):
                    importlib.import_module(module)


def _run_job(job: dict[str, Any], outputs: list[int], connection: socket.socket) -> NoReturn:
    status = 1
    try:
        for number, descriptor in enumerate([os.open(os.devnull, os.O_RDONLY), *outputs]):
            os.dup2(descriptor, number)
        os.chdir(job["folder"])
        os.environ.clear()
        os.environ.update(job["environment"])
        threading.Thread(target=_end_with_client, args=[connection], daemon=True).start()
        status = _status_of(job["words"])
        sys.stdout.flush()
        sys.stderr.flush()
        connection.sendall(bytes([status]))
    finally:
        os._exit(status)


def _end_with_client(connection: socket.socket) -> None:
    connection.recv(1)
    os._exit(0)


def _status_of(words: list[str]) -> int:
    try:
        return call_stage(words)
    except SystemExit as ending:
        if isinstance(ending.code, str):
            print(ending.code, file=sys.stderr)
        return int(bool(ending.code))
    except Exception:
        traceback.print_exc()
        return 1


if __name__ == "__main__":
    _serve(os.environ[VARIABLE])
