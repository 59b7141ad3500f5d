"""Checksums of values and code. A step's result is stored under the checksum of all that it depends on."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from donghai import __version__
from donghai.core.bundled import PACKAGE, ROOT
from donghai.core.files import sha256
from donghai.pipeline.storage import as_json

LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "glum", "python-calamine", "pydantic", "matplotlib",
             "jinja2", "snakemake")  # fmt: skip


def digest(*values: object) -> str:
    return hashlib.sha256(as_json(values)).hexdigest()[:16]


@cache
def versions() -> dict[str, str]:
    return {"donghai": __version__, "python": platform.python_version()} | {n: metadata.version(n) for n in LIBRARIES}


@cache
def science_code() -> str:
    """All that can change a number. Snakemake does not see inside an imported package, so this goes into each key."""
    stages = ("core", "data", "simulate", "methods", "assess", "pipeline")
    word_lists = sorted((ROOT / "resources").glob("*.csv"))
    return digest(
        _contents(path for stage in stages for path in _files(PACKAGE / stage)), _contents(word_lists), versions()
    )


@cache
def report_code() -> str:
    return digest(science_code(), _contents([*_files(PACKAGE / "report"), *_files(ROOT / "reports")]))


def _files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)


def _contents(paths: Iterable[Path]) -> list[tuple[str, str | None]]:
    return [(path.name, sha256(path)) for path in paths]
