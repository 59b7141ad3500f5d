"""CPU time of the size spectrum on mizer's stored run, beside plain NumPy."""

from pathlib import Path

import numpy as np
from measuring import cpu_seconds, markdown_table
from support.spectrum import NorthSea

REPEATS = 15


def run(data: Path) -> str:
    sea = NorthSea(data)
    assert np.allclose(sea.ours()[0], sea.plain(), rtol=1e-6)
    plain, ours = np.min([(cpu_seconds(sea.plain), cpu_seconds(sea.ours)) for _ in range(REPEATS)], axis=0)
    return (
        "### The size spectrum\n\n"
        "mizer's North Sea run of 12 species and 43 years, with its set-up, in CPU seconds after compilation. "
        "NumPy feeds by matrix products, and loops only over time and over the sizes of the growth step.\n\n"
        + markdown_table(
            ["NumPy", "ours", "times faster"],
            [(f"{plain:.3f}", f"{ours:.4f}", f"{plain / ours:.1f}")],
        )
    )
