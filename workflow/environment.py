"""Sets up a virtual environment from a lock file if needed, then becomes its Python.

It uses the standard library alone. Killed at any moment, it starts over the next time.
"""

import fcntl
import hashlib
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
UNFINISHED = "unfinished"
NEEDED_BYTES = 2**31


def ready(folder: Path) -> Path:
    """The environment for `folder`/requirements.lock."""
    requirements = ROOT / folder / "requirements.lock"
    environment = ROOT / (f".venv-{folder.name}" if folder.name else ".venv")
    sources = [requirements.read_bytes(), (ROOT / "pyproject.toml").read_bytes(), os.fsencode(ROOT)]
    wanted, stamp = hashlib.sha256(b"\0".join(sources)).hexdigest(), environment / "rqoc-state"

    def state() -> str | None:
        return stamp.read_text() if stamp.exists() else None

    def is_ready() -> bool:
        return state() == wanted and (environment / "bin/python").exists()

    if is_ready():
        return environment
    with (ROOT / ".venv.lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another installation to end.", file=sys.stderr)
            fcntl.flock(lock, fcntl.LOCK_EX)
        except OSError:
            pass  # Some cluster file systems have no locks.
        if not is_ready():
            print(f"Installing into {environment.name}; this takes a minute or two, once.", file=sys.stderr)
            was_interrupted = state() in ("", UNFINISHED)
            environment.mkdir(exist_ok=True)
            stamp.write_text(UNFINISHED)
            install(environment, requirements, lock.fileno(), was_interrupted=was_interrupted)
            stamp.write_text(wanted)
    return environment


def install(environment: Path, requirements: Path, lock: int, *, was_interrupted: bool) -> None:
    """An environment that the user made is added to, never emptied."""

    def run(*command: str | Path, check: bool = True) -> None:
        # The child holds the lock too, in case it outlives us.
        subprocess.run(command, check=check, pass_fds=[lock], stdout=sys.stderr)

    ours = environment / "made-by-rqoc"
    if ours.exists() or not (environment / "pyvenv.cfg").exists():
        ours.touch()
        for name in ("bin", "lib"):
            shutil.rmtree(environment / name, ignore_errors=True)
        run(Path(getattr(sys, "_base_executable", sys.executable)), "-m", "venv", environment)
    else:
        run(environment / "bin/python", "-m", "ensurepip")
    pip = [environment / "bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--no-user", "--no-deps"]
    if was_interrupted:
        pip.append("--ignore-installed")  # pip takes a half-written package for installed
    run(*pip, "--no-compile", "--requirement", requirements)
    # pip would compile on one core. Some packages ship templates that are not valid Python.
    run(
        environment / "bin/python",
        "-Wignore",
        "-m",
        "compileall",
        "-qq",
        "-j0",
        environment / "lib",
        check=False,
    )
    run(*pip, "--no-build-isolation", "--editable", ROOT)


def likely_causes() -> Iterator[str]:
    if shutil.disk_usage(ROOT).free < NEEDED_BYTES:
        yield "The disk is too full: it needs 2 GB."
    if sys.version_info >= (3, 14) and not shutil.which("cc"):
        yield "From Python 3.14 on, the package immutables needs a C compiler. Install one, or Python 3.13."
    if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
        yield "The locked numba has no wheels for an Intel Mac. The pipeline needs Apple silicon, or Linux."


def main() -> None:
    folder, *arguments = sys.argv[1:]
    # Another Python's packages must not shadow the pinned ones, and this checkout's source must win.
    os.environ["PYTHONPATH"] = os.fspath(ROOT / "src")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        environment = Path(os.environ.get("RQOC_VENV") or ready(Path(folder))).absolute()
        os.execv(environment / "bin/python", [os.fspath(environment / "bin/python"), *arguments])
    except KeyboardInterrupt:
        print("Interrupted. The same command starts the installation again.", file=sys.stderr)
        sys.exit(130)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit("\n".join([f"The environment could not be set up: {error}", *likely_causes()]))


if __name__ == "__main__":
    main()
