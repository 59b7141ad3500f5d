"""Whole runs and reruns, each beside the same run of the first release."""

import csv
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

import yaml
from measuring import RELEASE, ROOT, Cost, command_cost, markdown_table, release_source

CORES = 2


def with_own_corrections(checkout: Path, folder: Path) -> tuple[Path, Path]:
    """The East China Sea project, with a corrections file that may be edited."""
    text = (checkout / "config" / "east-china-sea.yaml").read_text(encoding="utf-8")
    config = yaml.safe_load(text.replace("../resources", str(checkout / "resources")))
    corrections = folder / "corrections.csv"
    corrections.write_bytes(Path(config["catch"]["corrections"]).read_bytes())
    config["catch"]["corrections"] = str(corrections)
    (folder / "project.yaml").write_text(yaml.safe_dump(config))
    return folder / "project.yaml", corrections


def revise(corrections: Path) -> None:
    with corrections.open(encoding="utf-8-sig") as file:
        columns = next(csv.reader(file))
    line = {"name": "largehead hairtail", "area": "Zhejiang", "year": 2012, "action": "multiply", "value": 1.1}
    with corrections.open("a", encoding="utf-8", newline="") as file:
        csv.DictWriter(file, columns).writerow(line | {"reason": "A benchmark's made-up revision."})


def runs(checkout: Path, data: Path) -> Iterator[tuple[str, Cost]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        environment = os.environ | {"PYTHONPATH": str(checkout / "src"), "DONGHAI_CACHE": str(folder / "cache")}

        def cost(out: str, *arguments: object) -> Cost:
            return command_cost("run", *arguments, "--cores", CORES, "--out", folder / out, env=environment)

        config, corrections = with_own_corrections(checkout, folder)
        region = [config, "--mirror", data / "mirror"]
        yield "East China Sea, `--quick`, first run on a machine (it compiles)", cost("first", *region, "--quick")
        yield "East China Sea, `--quick`", cost("quick", *region, "--quick")
        yield "East China Sea, full", cost("full", *region)
        yield "rerun with no change", cost("full", *region)
        revise(corrections)
        yield "rerun with one revised cell", cost("full", *region)
        yield "demo (simulated data), full", cost("demo", "demo")


def run(data: Path) -> str:
    pairs = zip(runs(ROOT, data), runs(release_source().parent, data), strict=True)
    rows = [
        [name, *(f"{figure:.0f}" for figure in (*now, then.cpu_seconds)), f"{now.cpu_seconds / then.cpu_seconds:.0%}"]
        for (name, now), (_name, then) in pairs
    ]
    header = ["run", "seconds", "CPU seconds", "largest process (MB)", f"CPU seconds at {RELEASE}", "share"]
    return (
        f"### Whole runs\n\nEach is one `donghai run --cores {CORES}`, timed once. The same run of the first release "
        f"(commit {RELEASE}), which has fewer methods and pages, follows it at once.\n\n{markdown_table(header, rows)}"
    )
