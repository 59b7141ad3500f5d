"""`manifest.json`: what went into a run and what came out, with checksums."""

import hashlib
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from donghai.core.errors import InputError, Problem
from donghai.core.files import Files
from donghai.core.text import say
from donghai.pipeline.planning.fingerprints import versions
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.storage import as_json, in_english, read_json

FORMAT = 1
NAME = "manifest.json"
Manifest = dict[str, Any]


def describe(plan: Plan, roster: dict[str, Any], stocks: dict[str, Any], outputs: dict[str, str | None]) -> Manifest:
    paths = {plan.files.label(name): _seen_from(plan.out, plan.files.path(name)) for name in plan.checksums}
    return sealed(
        {
            "format": FORMAT,
            "project": plan.project.name,
            "simulated": plan.project.simulated,
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "run": roster["site"],
            "options": {"quick": plan.quick, "until_year": plan.until_year, "only": plan.only, "set": plan.overrides},
            "versions": versions(),
            "code": plan.science_code,
            "seed": plan.project.seed,
            "settings": without_folders(plan.project.model_dump(mode="json")),
            "stocks": stocks,
            "inputs": [row | {"path": paths.get(row["file"])} for row in roster["tables"]["sources"]],
            "corrections": roster["tables"].get("corrections", []),
            "outputs": outputs,
        }
    )


def _seen_from(out: Path, path: Path) -> str:
    """Relative, so that a project and its results can move together."""
    try:
        return Path(os.path.relpath(path.resolve(), out.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(path)


def without_folders(settings: Any, key: str = "") -> Any:
    """A file that was given by its absolute path goes by its name, as in the tables."""
    if isinstance(settings, dict):
        return {name: without_folders(value, name) for name, value in settings.items()}
    if isinstance(settings, list):
        return list(map(without_folders, settings))
    return Files().label(settings) if key == "file" and isinstance(settings, str) else settings


def sealed(manifest: Manifest) -> Manifest:
    """With a checksum of its own, which shows an edit or damage. It is no signature."""
    content = in_english({key: value for key, value in manifest.items() if key != "sha256"})
    return content | {"sha256": hashlib.sha256(as_json(content)).hexdigest()}


def read_manifest(folder: Path) -> Manifest:
    try:
        manifest = read_json(folder / NAME)
        version = int(manifest["format"])
        if version <= FORMAT:
            _ = manifest["run"], dict(manifest["stocks"]), dict(manifest["outputs"]), list(manifest["inputs"])
    except (OSError, ValueError, KeyError, TypeError):
        mend = say("Give the folder of a finished run, or one under its `history`.")
        raise InputError(Problem(str(folder), NAME, say("It is missing or damaged."), mend)) from None
    if version > FORMAT:
        raise InputError(Problem(str(folder), NAME, say("A newer donghai wrote it."), say("Upgrade donghai.")))
    return manifest
