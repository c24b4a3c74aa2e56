"""Handing a job to the run's warm Python (see `warm_server`). Every job imports this, so it stays light."""

import json
import os
import socket
import sys

# The folder of the server's socket, or "off".
VARIABLE = "RQOC_WARM"


def socket_path(folder: str) -> str:
    """Named by the process group, so that only jobs which Ctrl-C ends together with the server find it."""
    return f"{folder}/{os.getpgrp()}"


def run_warm(words: list[str]) -> int | None:
    """The job's exit status, or `None` if no server is ready for it."""
    folder = os.environ.get(VARIABLE, "off")
    # The server's numerical libraries were loaded for one thread.
    if folder == "off" or os.environ.get("OMP_NUM_THREADS") != "1":
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(socket_path(folder))
        except OSError:
            return None
        socket.send_fds(connection, [b"\n"], [sys.stdout.fileno(), sys.stderr.fileno()])
        job = {"words": words, "folder": os.getcwd(), "environment": dict(os.environ)}  # noqa: PTH109
        connection.sendall(json.dumps(job).encode() + b"\n")
        status = connection.recv(1)
    if not status:
        print("The job was killed, perhaps for want of memory.", file=sys.stderr)
    return status[0] if status else 1
