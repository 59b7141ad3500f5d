"""An index in space from 100,000 simulated hauls, through the command line."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import command_cost, markdown_table
from support.hauls import drifting_hauls

HAULS, YEARS, VESSELS, SIDE = 100_000, 15, 500, 100
TERMS = "C(year) + ns(depth, df=4)"
CASES = {
    "no vessel effect": ["--terms", TERMS],
    "a random vessel effect, and trees": ["--terms", f"{TERMS} + (1 | vessel)", "--set", "trees=true"],
}


def _measured(folder: Path, options: list[str]) -> list[str]:
    command = ["cpue", folder / "hauls.csv", "--response", "catch/effort", "--model", "tweedie"]
    with (folder / "index.csv").open("w") as output:
        cost = command_cost(*command, "--set", f"space.grid={folder / 'grid.csv'}", *options, stdout=output)
    assert len(pd.read_csv(folder / "index.csv")) == YEARS
    return [f"{cost.cpu_seconds:.0f}", f"{cost.peak_mb / 1024:.2f}"]


def run(data: Path) -> str:
    east, north = (side.ravel() for side in np.meshgrid(*[(np.arange(SIDE) + 0.5) / SIDE] * 2))
    grid = pd.DataFrame({"lon": 122 + 4 * east, "lat": 27 + 4 * north, "depth": 20 + 100 * east})
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        drifting_hauls(HAULS, YEARS, vessels=VESSELS, vessel_sd=0.3)[0].to_csv(folder / "hauls.csv", index=False)
        grid.to_csv(folder / "grid.csv", index=False)
        rows = [[name, *_measured(folder, options)] for name, options in CASES.items()]
    return f"""### CPUE in space

The whole of `donghai cpue`, on a file of {HAULS:,} simulated hauls by {VESSELS} vessels over {YEARS} years, with
`{TERMS}`, 60 knots and a grid of {SIDE**2:,} cells. The penalty and the Tweedie power are estimated.

{markdown_table(["with", "CPU s", "peak memory, GB"], rows)}
"""
