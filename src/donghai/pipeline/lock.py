"""One run at a time in a result folder. The system frees the lock when its holder dies, so it never goes stale."""

from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from donghai.core.errors import DonghaiError, InputError, Problem
from donghai.core.text import say
from donghai.pipeline.planning.plan import WORK

OUR_NAMES = ("index.html", "manifest.json", "tables", "stocks", "inputs", "zh", "history", "simulated")


def refuse_foreign(out: Path) -> None:
    is_ours = (out / WORK).is_dir() or ((out / "manifest.json").is_file() and (out / "tables").is_dir())
    if out.is_file() or (not is_ours and any((out / name).exists() for name in OUR_NAMES)):
        cause = say("It holds files that a run would overwrite.")
        raise InputError(Problem(str(out), "", cause, say("Choose another folder with --out.")))


def claim(out: Path) -> BaseFileLock:
    """Lock the folder, until the lock is released or the process ends."""
    refuse_foreign(out)
    (out / WORK).mkdir(parents=True, exist_ok=True)
    lock = FileLock(out / WORK / "lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        message = say(
            "Another run is using {folder}. Wait for it to end, or choose another folder with --out.", folder=out
        )
        raise DonghaiError(message) from None
    return lock
