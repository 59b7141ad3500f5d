"""Build the checkout's own environment, `.venv`, when it is missing or stale. Needs only the standard library."""

import compileall
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
STAMP = VENV / "installed"
PROGRAMS = VENV / "bin"
PYTHON = str(PROGRAMS / "python")


def prepare(for_tests: bool = False) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything is installed)
        sys.exit("donghai needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    installed = STAMP.read_text() if STAMP.exists() and os.access(PYTHON, os.X_OK) else ""
    if installed != wanted + " test" and (installed != wanted or for_tests):
        _install(wanted, installed, for_tests)
    # Where Python is told to keep no bytecode, every job would compile the package anew.
    compileall.compile_dir(ROOT / "src", quiet=2)


def _install(wanted: str, installed: str, for_tests: bool) -> None:
    print("Installing donghai and its libraries in .venv. This takes a few minutes, once.", file=sys.stderr)
    if not installed.startswith(wanted):
        try:
            venv.create(VENV, clear=True, with_pip=True, symlinks=True)
        except (OSError, subprocess.CalledProcessError, SystemExit):
            sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv and run again.")
    install = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-c", "constraints.txt"]
    log = VENV / "install.log"
    with log.open("w") as file:
        done = subprocess.run([*install, "-e", ".[test]" if for_tests else "."], cwd=ROOT, stdout=file, stderr=file)
    if done.returncode:
        last = "\n".join(log.read_text(errors="replace").splitlines()[-5:])
        sys.exit(f"{last}\nThe install failed; it needs pip's package index, once. The details are in {log}.")
    STAMP.write_text(wanted + " test" * for_tests)


def become(*arguments: str) -> None:
    """Hand this process over to the environment's Python."""
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    os.execv(PYTHON, [PYTHON, *arguments])


def enter(script: str, for_tests: bool = False) -> None:
    """Start this script again inside the environment, unless it is already there."""
    if Path(sys.prefix).resolve() != VENV.resolve():
        prepare(for_tests)
        become(script, *sys.argv[1:])
