"""Checksums of values and code. A step's result is stored under the checksum of all that it depends on."""

import hashlib
import platform
import re
import tomllib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from donghai.core.bundled import PACKAGE, ROOT, VERSION
from donghai.core.files import sha256
from donghai.pipeline.storage import as_json

ONLY_SHOW = ("report", "cli", "api.py", "bundled")  # all else in the package may change a number


def digest(*values: object) -> str:
    return hashlib.sha256(as_json(values)).hexdigest()[:16]


@cache
def versions() -> dict[str, str]:
    """Of every installed library that we need, or that one of those needs, at any depth."""
    checkout, found = ROOT / "pyproject.toml", dict[str, str]()
    declared = tomllib.loads(checkout.read_text("utf-8"))["project"]["dependencies"] if checkout.exists() else None
    needed = declared or metadata.requires("donghai") or []
    while needed:
        requirement = needed.pop()
        name = re.sub(r"[_.]", "-", re.split(r"[^\w.-]", requirement)[0].lower())
        if name not in found and not re.search(r"extra\s*==", requirement):
            with suppress(metadata.PackageNotFoundError):  # it is for another system
                library = metadata.distribution(name)
                # Parsing the whole of each description would take several times as long.
                text = library.read_text("METADATA") or library.read_text("PKG-INFO") or ""
                found[name] = "".join(re.findall(r"\nVersion: (.*)", text)[:1])
                needed += re.findall(r"\nRequires-Dist: (.*)", text)
    return {"donghai": VERSION, "python": platform.python_version()} | dict(sorted(found.items()))


@cache
def science_code() -> str:
    """All that can change a number. Snakemake does not see inside an imported package, so this goes into each key."""
    stages = [path for path in PACKAGE.iterdir() if path.name not in ONLY_SHOW]
    return digest(_contents(*stages, ROOT / "workflow" / "scripts", *(ROOT / "resources").glob("*.csv")), versions())


@cache
def report_code() -> str:
    return digest(science_code(), _contents(PACKAGE / "report", ROOT / "reports"))


def _contents(*tops: Path) -> list[tuple[str, str | None]]:
    """Of these files, and of all files in these folders."""
    files = ((top, path) for top in tops for path in (top, *top.rglob("*")) if "__pycache__" not in path.parts)
    return sorted((path.relative_to(top.parent).as_posix(), sha256(path)) for top, path in files if path.is_file())
