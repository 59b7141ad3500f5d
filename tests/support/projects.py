"""Small simulated projects, and the `donghai` command as a user runs it."""

import csv
import re
import subprocess
import sys
from collections import Counter

import numpy as np

from donghai.populations.simulation.truth import observe, simulate_stock

YEARS = 25
STOCKS = ("cod", "带鱼", "a b/c")


def simulated(seed=0, years=YEARS, peak=1.6, **observation):
    """A stock fished ever harder, as data and truth."""
    rng = np.random.default_rng(seed)
    fishing = np.minimum(np.linspace(0.2, 1.5 * peak, years), peak)
    truth = simulate_stock(0.45, 100_000, fishing, rng, start=0.9, process_sd=0.04, first_year=1990)
    return observe(truth, rng, catch_sd=0.05, **observation), truth


def write_rows(path, header, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def write_catch(path, stocks=STOCKS, scale=1.0, index=False):
    rows = []
    for seed, stock in enumerate(stocks):
        data, _ = simulated(seed)
        for year, tonnes, value in zip(data.catch.years, data.catch.tonnes, data.indices[0].values, strict=True):
            rows.append([stock, year, round(tonnes) * scale, *([round(value, 2)] if index else [])])
    return write_rows(path, ["stock", "year", "catch_t", *(["index"] if index else [])], rows)


def write_project(folder, stocks=STOCKS, config="methods: [cmsy]\n", index=False):
    folder.mkdir(parents=True, exist_ok=True)
    write_catch(folder / "catch.csv", stocks, index=index)
    rows = [[stock, "Medium", 0.1, 0.5] for stock in stocks]
    write_rows(folder / "stocks.csv", ["stock", "resilience", "end_lo", "end_hi"], rows)
    (folder / "project.yaml").write_text(f"simulated: true\ncatch: catch.csv\nstocks: stocks.csv\n{config}")
    return folder


def edit(path, pattern, replacement):
    text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"), flags=re.MULTILINE)
    assert count
    path.write_text(text, encoding="utf-8")


def command(*arguments):
    return [sys.executable, "-m", "donghai", *map(str, arguments)]


def donghai(*arguments, status=0, **options):
    done = subprocess.run(command(*arguments), capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stdout + done.stderr
    return done


def run(project, *arguments, **options):
    """A quick run into the project's own `out`."""
    return donghai("run", project, "--out", project / "out", "--quick", *arguments, **options)


def jobs(out):
    """How many jobs of each rule the last run did."""
    return Counter(re.findall(r"Finished jobid: \d+ \(Rule: (\w+)\)", (out / "logs" / "snakemake.log").read_text()))


def table(out, name):
    with (out / "tables" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder, pattern="tables/*"):
    found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.glob(pattern) if path.is_file()}
    assert found
    return found
