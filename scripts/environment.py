"""Build the checkout's own environment, `.venv`, when it is missing or stale. Needs only the standard library."""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
STAMP = VENV / "installed"
PROGRAMS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = str(PROGRAMS / ("python.exe" if WINDOWS else "python"))
READY_MADE = ("3.13", "3.12", "3.11")  # the Pythons for which no library has to be compiled
CAUSES = {
    r"No space left": "The disk is full.",
    r"Failed (building|to build)|Microsoft Visual C|metadata-generation-failed|subprocess-exited-with-error": (
        "A library has no ready-made build for this Python, and could not be compiled. Install Python "
        f"{READY_MADE[0]} and run again, or install a C compiler and Python's headers."
    ),
    r"Retrying|ProxyError|SSLError|timed out|from versions: none": (
        "pip's package index could not be reached. It is needed once; PIP_INDEX_URL can name a mirror."
    ),
}


def prepare(for_tests: bool = False) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted = hashlib.sha256(recipe + bytes(ROOT)).hexdigest()
    installed = STAMP.read_text() if STAMP.exists() and os.access(PYTHON, os.X_OK) else ""
    if installed != wanted + " test" and (installed != wanted or for_tests):
        _install(wanted, installed, for_tests)
    # Where Python is told to keep no bytecode, every job would compile the package anew.
    if sys.dont_write_bytecode:
        subprocess.run([PYTHON, "-m", "compileall", "-qq", str(ROOT / "src")])


def best_python() -> "list[str]":
    """This one if it needs no compiler; or else such a one that is installed; or else this one, if it is new enough."""
    if "{}.{}".format(*sys.version_info) in READY_MADE:
        return [sys.executable]
    for version in READY_MADE:
        for command in ([f"python{version}"], ["py", f"-{version}"]):
            if shutil.which(command[0]) and not subprocess.run([*command, "-c", ""], capture_output=True).returncode:
                return command
    if sys.version_info < (3, 11):  # noqa: UP036 (this runs before anything is installed)
        sys.exit("donghai needs Python 3.11 or later; this is " + sys.version.split()[0] + ".")
    return [sys.executable]


def cause(log: str) -> str:
    return next((said for pattern, said in CAUSES.items() if re.search(pattern, log)), "")


def _install(wanted: str, installed: str, for_tests: bool) -> None:
    python = best_python()
    print("Installing donghai and its libraries in .venv. This takes a few minutes, once.", file=sys.stderr)
    if not installed.startswith(wanted) and subprocess.call([*python, "-m", "venv", "--clear", str(VENV)]):
        sys.exit("Python could not make .venv. On Debian or Ubuntu, install python3-venv and run again.")
    install = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-c", "constraints.txt"]
    log = VENV / "install.log"
    with log.open("wb") as file:
        done = subprocess.run([*install, "-e", ".[test]" if for_tests else "."], cwd=ROOT, stdout=file, stderr=file)
    if done.returncode:
        said = log.read_text("utf-8", "replace")
        last = "\n".join(said.splitlines()[-5:])
        sys.exit(f"{last}\nThe install failed. {cause(said)}\nThe details are in {log}.")
    STAMP.write_text(wanted + " test" * for_tests)


def become(*arguments: str) -> None:
    """Hand this process over to the environment's Python."""
    os.environ["PATH"] = f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"
    if WINDOWS:  # where exec would give the prompt back at once, and lose the exit status
        signal.signal(signal.SIGINT, lambda *_: None)  # the child hears Ctrl-C too, and answers it
        sys.exit(subprocess.call([PYTHON, *arguments]))
    os.execv(PYTHON, [PYTHON, *arguments])


def enter(script: str, for_tests: bool = False) -> None:
    """Start this script again inside the environment, unless it is already there."""
    if Path(sys.prefix).resolve() != VENV.resolve():
        prepare(for_tests)
        become(script, *sys.argv[1:])
