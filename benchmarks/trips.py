"""Read, raise and standardise up to a million simulated trips, each size in a fresh process."""

import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import markdown_table
from support.samples import BANDS, MODEL, STRATA, TRUE_CATCH_T, process

from donghai.populations.simulation.fleet import Fleet

SIZES = (100_000, 1_000_000)
YEARS = np.arange(2005, 2020)


def _write(folder: Path, size: int) -> None:
    fleet = Fleet.launch(STRATA, YEARS, seed=1)
    share = size / (fleet.vessels.days / fleet.vessels.trip_days).sum()
    trips = fleet.sample({"hairtail": pd.Series(TRUE_CATCH_T, YEARS)}, share, seed=1)
    trips = trips.assign(species="hairtail", catch_kg=trips.hairtail.round(1)).drop(columns="hairtail")
    trips.rename_axis("trip").to_csv(folder / "trips.csv")
    fleet.register().to_csv(folder / "fleet.csv", index=False)


def _measure(folder: Path) -> dict[str, float]:
    start = time.process_time()
    settings = {"records": "trips.csv", "raising": {"fleet": "fleet.csv", "bands": BANDS}, "cpue": MODEL}
    tables, _ = process(folder, settings)
    assert tables["raised_totals"].complete.sum() == len(tables["indices"]) == len(YEARS)
    return {
        "trips": int(tables["cpue"].rows.sum()),
        "vessels": int(tables["raised"].groupby("year").vessels.sum().max()),
        "seconds": time.process_time() - start,
        "gb": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20,
    }


def _apart(work, *arguments):
    """In a process of its own, so that its memory counts in no other's peak."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(work, *arguments).result()


def run(data: Path) -> str:
    results = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            _apart(_write, Path(folder), size)
            results.append(_apart(_measure, Path(folder)))
    rows = [[f"{r['trips']:,}", f"{r['vessels']:,}", f"{r['seconds']:.1f}", f"{r['gb']:.2f}"] for r in results]
    small, large = results
    return f"""### A million trips

Simulated trips of one species are read from CSV, checked, raised with intervals and standardised by a Tweedie model,
`{MODEL["terms"]}`.

{markdown_table(["trips", "vessels in a year", "CPU seconds", "peak GB"], rows)}

Ten times the rows cost {large["seconds"] / small["seconds"]:.1f} times the time.
"""
