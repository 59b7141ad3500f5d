"""Standardise up to a million simulated trips that are already in memory."""

import tracemalloc
from functools import partial
from pathlib import Path

from measuring import cpu_seconds, markdown_table
from support import cpue

COMMON = "C(year) + C(month) + C(gear) + ns(depth, df=4)"
CASES = (("delta-lognormal", ""), ("delta-lognormal", " + (1 | vessel)"), ("tweedie", " + C(vessel)"))


def run(data: Path) -> str:
    small, large = (cpue.simulated_trips(n, vessels=n // 200, years=15, drift=0.5)[0] for n in (100_000, 1_000_000))
    cpue.run(small[:2000])  # the imports are not measured
    rows = []
    for model, vessel in CASES:
        work = partial(cpue.run, model=model, terms=COMMON + vessel)
        short = cpu_seconds(partial(work, small))
        tracemalloc.start()
        long = cpu_seconds(partial(work, large))
        peak = tracemalloc.get_traced_memory()[1] / 2**30
        tracemalloc.stop()
        rows.append([model, vessel[3:].replace("|", "\\|") or "none", f"{short:.1f}", f"{long:.1f}", f"{peak:.2f}"])
    header = ["model", "vessel effect", "CPU s, 100,000 trips", "CPU s, a million", "peak GB allocated"]
    return f"""### Standardising CPUE

Simulated trips over 15 years, 200 a vessel, with the terms `{COMMON}`. The Tweedie power is estimated.

{markdown_table(header, rows)}
"""
