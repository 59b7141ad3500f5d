"""`manifest.json`: what went into a run and what came out, with checksums."""

import hashlib
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from donghai.core.errors import InputError, Problem
from donghai.core.text import say
from donghai.pipeline.planning.fingerprints import versions
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.storage import as_json, in_english, read_json

FORMAT = 1
NAME = "manifest.json"
Manifest = dict[str, Any]


def describe(plan: Plan, roster: dict[str, Any], stocks: dict[str, Any], outputs: dict[str, str | None]) -> Manifest:
    paths = {plan.files.label(name): str(plan.files.path(name)) for name in plan.checksums}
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
            "settings": plan.project.model_dump(mode="json"),
            "stocks": stocks,
            "inputs": [row | {"path": paths.get(row["file"])} for row in roster["tables"]["sources"]],
            "corrections": roster["tables"].get("corrections", []),
            "outputs": outputs,
        }
    )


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
