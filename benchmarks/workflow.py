"""Whole runs: their time, the cost of reruns, and how they scale with the number of stocks."""

import csv
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import yaml
from measuring import ROOT, markdown_table

CORES = 2
COPIES = 10


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_mb: float  # of the largest single process


def timed(*arguments: object, cache: Path | None = None, verb: str = "run") -> Cost:
    command = [sys.executable, "-m", "donghai", verb, "--cores", str(CORES), *map(str, arguments)]
    environment = os.environ | ({"DONGHAI_CACHE": str(cache)} if cache else {})
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this failed: {' '.join(command)}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def with_own_corrections(folder: Path) -> tuple[Path, Path]:
    """The East China Sea project, with a corrections file that may be edited."""
    text = (ROOT / "config" / "east-china-sea.yaml").read_text(encoding="utf-8")
    config = yaml.safe_load(text.replace("../resources", str(ROOT / "resources")))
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


def many_stocks(result: Path, folder: Path, copies: int) -> list[object]:
    """A run's catch and stock sheet as plain files, each stock several times under new names."""
    folder.mkdir()
    sources = {"catch": result / "tables" / "catch.csv", "stocks": ROOT / "resources" / "east-china-sea" / "stocks.csv"}
    kept = ("year", "catch_t", "resilience", "habitat", "thermal", "start_lo", "start_hi", "end_lo", "end_hi")
    for name, source in sources.items():
        with source.open(encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, ["stock", *(key for key in kept if key in rows[0])], extrasaction="ignore")
            writer.writeheader()
            writer.writerows(row | {"stock": f"{row['stock']}_{copy}"} for copy in range(copies) for row in rows)
    return ["--catch", folder / "catch.csv", "--stocks", folder / "stocks.csv", "--quick", "--out", folder / "out"]


def run(data: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cache = folder / "cache"
        config, corrections = with_own_corrections(folder)
        region = [config, "--mirror", data / "mirror"]
        first = timed(*region, "--quick", "--out", folder / "first", cache=cache)
        quick = timed(*region, "--quick", "--out", folder / "quick", cache=cache)
        full = timed(*region, "--out", folder / "full", cache=cache)
        unchanged = timed(*region, "--out", folder / "full", cache=cache)
        revise(corrections)
        revised = timed(*region, "--out", folder / "full", cache=cache)
        demo = timed("demo", "--out", folder / "demo", cache=cache)
        few, many = (timed(*many_stocks(folder / "quick", folder / str(n), n), cache=cache) for n in (1, COPIES))

    scaling = f"{many.seconds / few.seconds:.1f} times the time, {many.peak_mb / few.peak_mb:.2f} times the memory"
    lines = [
        ("East China Sea, `--quick`, first run on a machine (it compiles)", first, ""),
        ("East China Sea, `--quick`", quick, ""),
        ("East China Sea, full", full, ""),
        ("rerun with no change", unchanged, f"{unchanged.seconds / full.seconds:.1%} of the full run"),
        ("rerun with one revised cell", revised, f"{revised.seconds / full.seconds:.1%} of the full run"),
        ("demo (simulated data), full", demo, ""),
        ("19 stocks from a plain file, `--quick`", few, ""),
        (f"{19 * COPIES} stocks, `--quick`", many, scaling),
    ]
    header = ["run", "seconds", "CPU seconds", "largest job (MB)", "ratio"]
    rows = [[name, f"{c.seconds:.1f}", f"{c.cpu_seconds:.0f}", f"{c.peak_mb:.0f}", ratio] for name, c, ratio in lines]
    per_stock, in_full = (
        (many.cpu_seconds - few.cpu_seconds) / (19 * (COPIES - 1)),
        (full.cpu_seconds - quick.cpu_seconds) / 19,
    )
    return (
        f"### Whole runs\n\nEach is one `donghai run --cores {CORES}`, timed once from start to end.\n\n"
        f"{markdown_table(header, rows)}\n\n"
        f"One more stock costs {per_stock:.1f} CPU seconds with `--quick`, and its grid, diagnostics and advice "
        f"{in_full:.1f} more. So 5,000 such stocks need about "
        f"{5000 * (per_stock + in_full) / 3600:.0f} core-hours."
    )
