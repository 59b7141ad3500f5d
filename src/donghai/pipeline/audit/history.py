"""Snapshots of finished runs: `history/001` and so on, each a small result folder of tables, inputs and manifest."""

import shutil
from pathlib import Path

from donghai.core.errors import InputError
from donghai.pipeline.audit import manifest as manifests
from donghai.pipeline.storage import atomic, write_json


def _snapshots(out: Path) -> list[tuple[Path, str]]:
    """Each readable one with the key of its run, oldest first."""
    found = []
    for folder in _numbered(out):
        try:
            found.append((folder, manifests.read_manifest(folder)["run"]))
        except InputError:
            continue
    return found


def _numbered(out: Path) -> list[Path]:
    return sorted((path for path in (out / "history").glob("*") if path.name.isdecimal()), key=lambda p: int(p.name))


def previous(out: Path, run: str) -> Path | None:
    """The last snapshot of any other run than this one."""
    return next((folder for folder, key in reversed(_snapshots(out)) if key != run), None)


def keep(out: Path, manifest: manifests.Manifest) -> None:
    """Add the run that `out` holds, unless it is the last one there."""
    if (snapshots := _snapshots(out)) and snapshots[-1][1] == manifest["run"]:
        return
    kept = {name: sha for name, sha in manifest["outputs"].items() if name.endswith((".parquet", ".json"))}
    number = max((int(folder.name) for folder in _numbered(out)), default=0) + 1
    with atomic(out / "history" / f"{number:03}") as scratch:
        for name in kept:
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(out / name, scratch / name)
        write_json(scratch / manifests.NAME, manifests.sealed(manifest | {"outputs": kept}), indent=1)
