"""Check a result folder against its manifest, and its numbers against a new fit of its stored inputs."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from donghai.core.files import sha256
from donghai.core.tables import SPECS, Row, Tables, base_fits, combine, conformed, examined, labelled
from donghai.core.text import say
from donghai.pipeline.audit import manifest as manifests
from donghai.pipeline.parallel import in_parallel
from donghai.pipeline.planning.fingerprints import science_code
from donghai.pipeline.steps.table_files import read_table

OUR_FOLDERS = ("tables", "inputs", "stocks", "zh")
REFITTED = [name for name, spec in (base_fits.SPECS | examined.SPECS).items() if "stock" in spec.types]
TOLERANCE = 1e-6


def alterations(folder: Path, manifest: manifests.Manifest) -> Iterator[str]:
    if manifests.sealed(manifest) != manifest:
        yield say("{file} was altered.", file=manifests.NAME)
    for name, checksum in manifest["outputs"].items():
        if (found := sha256(folder / name)) != checksum:
            yield say("{file} was altered.", file=name) if found else say("{file} is missing.", file=name)
    for path in sorted(path for name in OUR_FOLDERS for path in (folder / name).rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_file() and name not in manifest["outputs"] and not path.name.startswith((".", "~$", "Thumbs.db")):
            yield say("{file} was added.", file=name)


def remarks(folder: Path, manifest: manifests.Manifest) -> Iterator[str]:
    """What has moved on since the run, which is no fault of its results."""
    for row in manifest["inputs"]:
        if row["path"] and sha256(folder / row["path"]) not in (row["sha256"], None):
            yield say("The input {file} has changed since the run.", file=row["file"])
    if manifest["code"] != science_code():
        yield say("The run was made with other code or libraries than are installed, so refits may differ.")


def differences(folder: Path, manifest: manifests.Manifest) -> Iterator[str]:
    """Repeat each stock's whole assessment, and name the tables that come out otherwise."""
    names = [name for name in REFITTED if f"tables/{name}.parquet" in manifest["outputs"]]  # an older run has fewer
    needed = [*(f"tables/{name}.parquet" for name in names), *(e["input"] for e in manifest["stocks"].values())]
    if any(sha256(folder / name) != manifest["outputs"][name] for name in needed):
        yield say("Nothing was refitted, since the stored inputs or tables are not as the run left them.")
        return
    stored: dict[str, Tables] = defaultdict(lambda: defaultdict(list))
    for name in names:
        for row in read_table(folder, name):
            stored[row["stock"]][name].append(row)
    cases = [folder / entry["input"] for entry in manifest["stocks"].values()]
    results = in_parallel(partial(_repeat, quick=manifest["options"]["quick"]), cases, cores=None)
    for stock, tables in zip(manifest["stocks"], results, strict=True):
        for name in names:
            if detail := _first_difference(name, stored[stock][name], tables.get(name, [])):
                yield say("{stock}: {table} differs from the refit ({detail}).", stock=stock, table=name, detail=detail)


def _repeat(case_file: Path, quick: bool) -> Tables:
    from donghai.advice.examination import examine
    from donghai.assess.fitting import Fitting
    from donghai.assess.rows import tabulate
    from donghai.pipeline.case import CASE

    case = CASE.validate_json(case_file.read_bytes())
    fitting = Fitting(case.data, case.settings)
    tables = tabulate(fitting, case.origins)
    more, status = ({}, {}) if quick else examine(fitting, case.settings)
    tables["status"][0] |= status
    return conformed(labelled(combine(tables, more), stock=case.stock))


def _first_difference(name: str, stored: list[Row], repeated: list[Row]) -> str | None:
    if len(stored) != len(repeated):
        return say("{stored} ≠ {repeated} rows", stored=len(stored), repeated=len(repeated))
    for old, new in zip(stored, repeated, strict=True):
        for column in filter(old.__contains__, SPECS[name].types):
            was, now = old[column], new[column]
            close = isinstance(was, float) and isinstance(now, float) and math.isclose(was, now, rel_tol=TOLERANCE)
            if was != now and not close:
                return " ".join(filter(None, (old.get("method"), old.get("quantity"), f"{column}: {was} ≠ {now}")))
    return None
