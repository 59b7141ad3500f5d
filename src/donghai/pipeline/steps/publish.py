"""Put a finished run's files in the result folder, and clear away what it no longer needs.

Every new file is first copied beside the results, and only then renamed into place. Renaming takes an instant and no
space, so a failure or a full disk leaves the last report whole.
"""

import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from donghai.core.errors import DonghaiError, InputError
from donghai.core.files import sha256
from donghai.core.text import say
from donghai.pipeline.audit import history
from donghai.pipeline.audit import manifest as manifests
from donghai.pipeline.planning.plan import MSVPA, QUICK, SHEET, SIMULATED, STRATEGIES, Plan
from donghai.pipeline.storage import PARTIAL, read_json, remove, write_json


def site_parts(plan: Plan) -> tuple[str, ...]:
    return ("tables", "pages", STRATEGIES) if plan.evaluate else ("tables", "pages")


def publish(plan: Plan, roster_file: Path) -> None:
    roster = read_json(roster_file)
    files, stocks = _gather(plan, roster)
    outputs = {name: sha256(path) for name, path in sorted(files.items())}
    try:
        old = manifests.read_manifest(plan.out)
    except InputError:
        old = {}
    intact = old.get("run") == roster["site"] and old["outputs"] == outputs and manifests.sealed(old) == old
    manifest = old if intact else manifests.describe(plan, roster, stocks, outputs)

    staging = Path("staging")
    remove(staging)
    changed = [name for name, checksum in outputs.items() if sha256(plan.out / name) != checksum]
    for name in changed:
        _refuse_if_open(plan.out / name)
        (staging / name).parent.mkdir(parents=True, exist_ok=True)
        (plan.out / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(files[name], staging / name)
    if not intact:
        write_json(staging / manifests.NAME, manifest, indent=1)
        changed.append(manifests.NAME)

    # Noted before anything moves, so that after a kill the next run still knows every file that is ours to remove.
    ledger = Path("published.json")
    ours = {*old.get("outputs", ()), *(read_json(ledger) if ledger.exists() else ())}
    write_json(ledger, sorted(ours | outputs.keys()))
    for name in changed:
        (staging / name).replace(plan.out / name)
    for name in ours - outputs.keys():
        if (plan.out / name).resolve().is_relative_to(plan.out.resolve()):
            (plan.out / name).unlink(missing_ok=True)
    write_json(ledger, sorted(outputs))
    history.keep(plan.out, manifest)
    _tidy(plan, roster_file, roster)


def _gather(plan: Plan, roster: dict[str, Any]) -> tuple[dict[str, Path], dict[str, Any]]:
    """Where each result file now lies, by its name in the result folder; and the manifest's entry for each stock."""
    files, stocks = dict[str, Path](), {}
    for folder in map(Path, roster["stocks"]):
        given = read_json(folder / "given.json")
        stock = given["tables"]["stocks"][0]
        stored = f"inputs/{stock['page']}.json"
        files |= dict(_files_under(folder / "pages")) | {stored: folder.parent / "case.json"}
        stocks[stock["stock"]] = {"input": stored, "seed": int(given["context"]["provenance"]["seed"])}
    for part in site_parts(plan):
        files |= dict(_files_under(Path(roster["site"], part)))
    if plan.project.simulation:
        files |= {SIMULATED + name: path for name, path in _files_under(Path(plan.simulation))}
    return files, stocks


def _files_under(folder: Path) -> Iterator[tuple[str, Path]]:
    for path in folder.rglob("*"):
        if path.is_file() and not path.name.startswith("."):
            yield path.relative_to(folder).as_posix(), path


def _refuse_if_open(path: Path) -> None:
    """Windows cannot replace a file that Excel has open; better to stop now than half-way."""
    try:
        if path.exists():
            path.open("ab").close()
    except PermissionError:
        raise DonghaiError(say("{file} cannot be replaced. Close it, and run again.", file=path)) from None


def _tidy(plan: Plan, roster_file: Path, roster: dict[str, Any]) -> None:
    """Drop what no later run of this project could use. Keep the work that this one merely skipped."""
    sheet = plan.part_path(SHEET)
    read = read_json(Path(sheet))
    pages = [Path(folder) for folder in roster["stocks"]]
    used = {Path(name) for name in (plan.path, sheet, roster["site"], plan.simulation, roster_file)}
    used |= {Path(file) for file in (*roster["joint"].values(), *plan.predation)}
    used |= {Path(plan.part_path(part, read)) for part in plan.parts() if part != SHEET}
    used |= {path for page in pages for path in (page, page.parent, page.parents[1], page.parent / STRATEGIES)}
    used |= set(map(Path, roster.get("evaluations", ())))

    kinds = ("plans", "sheets", "parts", "rosters", "sites", "simulated", "joint", MSVPA)
    found = [path for kind in kinds for path in Path(kind).glob("*")]
    found += [path for page in pages for path in page.parent.iterdir() if path.is_dir()]
    if plan.evaluate:
        found += [path for page in pages for path in (page.parent / STRATEGIES).iterdir()]
    if not plan.quick:
        found += [path for page in pages for path in page.parents[1].iterdir() if path.is_dir() and path.name != QUICK]
    if not plan.only:
        found += Path("stocks").iterdir()
    for path in (*found, *(plan.out / "history").glob(f"{PARTIAL}*"), Path("staging")):
        if path not in used:
            remove(path)
