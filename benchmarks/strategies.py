"""The closed loop beside plain NumPy, and the cost of evaluating the East China Sea."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import command_cost, cpu_seconds, markdown_table
from support import published_loop as published

STOCKS = ("her", "pol", "ang3")  # few, the median number, and many ages


def closed_loop(data: Path) -> str:
    rows = []
    for case in published.cases(data):
        if case.stock["name"] in STOCKS and (case.history, case.rule) == ("one-way", "rfb"):
            loops = published.our_loop, partial(published.numpy_loop, bisect=True), published.numpy_loop
            spawners = [loop(case)[0] for loop in loops]
            # A collapsing stock magnifies the last digits of F, so the loops cannot agree in every year.
            agreeing = np.isclose(spawners[1:], spawners[0], rtol=1e-2).all(axis=0).mean()
            ours, *theirs = (cpu_seconds(partial(loop, case), repeats=10) for loop in loops)
            others = (f"{seconds:.3f} ({seconds / ours:.1f})" for seconds in theirs)
            rows.append([case.stock["name"], len(case.length), f"{ours:.3f}", *others, f"{agreeing:.2%}"])
    return (
        "A published case of 500 replicates and 150 years, beside a NumPy loop over the same random numbers that is "
        "vectorised over replicates and ages. CPU seconds, the least of ten runs, and in brackets how many times ours."
        "\n\n"
        + markdown_table(
            ["stock", "ages", "ours", "NumPy, F by bisection", "NumPy, F by Newton's method", "spawners within 1%"],
            rows,
        )
    )


def whole_sea(data: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        region = "east-china-sea", "--cores", 2, "--mirror", data / "mirror", "--out", Path(scratch, "out")
        full, added = (command_cost(verb, *region) for verb in ("run", "evaluate"))
    runs = added.cpu_seconds / full.cpu_seconds
    rows = [
        ["`run`", f"{full.cpu_seconds:.0f}", "1", f"{full.peak_mb:.0f}"],
        ["then `evaluate`", f"{added.cpu_seconds:.0f}", f"{runs:.1f}", f"{added.peak_mb:.0f}"],
    ]
    return (
        "The East China Sea's 19 stocks, with the default 200 replicates, 30 years, models and procedures.\n\n"
        + markdown_table(["command", "CPU seconds", "in full runs", "largest job (MB)"], rows)
    )


def run(data: Path) -> str:
    return f"### Management strategy evaluation\n\n{whole_sea(data)}\n\n{closed_loop(data)}"
