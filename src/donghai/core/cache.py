"""The user's cache, for what any run can make again and none should have to: compiled kernels and templates."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder(*names: str) -> Path:
    """A writable folder under `DONGHAI_CACHE` or the user's cache; failing those, one that lasts for this process."""
    folder = Path(os.environ.get("DONGHAI_CACHE") or user_cache_path("donghai")).joinpath(*names)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    except OSError:
        pass
    scratch = tempfile.mkdtemp(prefix="donghai-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)
