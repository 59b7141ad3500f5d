"""CPU time of Catch-MSY, DCAC, DB-SRA and SSS, beside what the reference programs took."""

import tracemalloc
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from measuring import cpu_seconds, markdown_table
from support import catch_only as cases
from support.production import east_china_sea_cases, make_case, rows

from donghai.core.errors import CannotFit
from donghai.methods.catch.calibrated import calibrated


def _row(method, stock, case, theirs, note):
    fit = partial(case.fit, cases.METHODS[method])
    ours = cpu_seconds(fit, repeats=3)
    tracemalloc.start()
    fit()
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    return [f"`{method}`", stock, note, f"{theirs:g}", f"{ours:.3f}", f"{theirs / ours:.0f}", f"{peak:.0f}"]


def _against_references(data):
    table = []
    for method, stock in cases.RUNS:
        run = cases.run_settings(cases.folder_of(data, method, stock))
        theirs = int(run.get("nsims") or run["reps"])
        case = cases.reference_case(
            data, method, stock, **({} if method == "catch_msy" else {method: {"draws": theirs}})
        )
        note = f"{getattr(case.settings, method).draws:,}, against {theirs:,}"
        table.append(_row(method, stock, case, run["cpu_seconds"], note))
    run = rows(cases.folder_of(data, "sss") / "results.csv")[1]
    table.append(
        _row("sss", "its example", cases.sss_case(data, run, draws=100), float(run["cpu_seconds"]), "100, against 1")
    )
    return markdown_table(["Method", "Stock", "Draws", "Reference, s", "Ours, s", "Times less", "Peak MB"], table)


def _attempt(case, module):
    with suppress(CannotFit):
        case.fit(module)


def _at_defaults(data):
    stocks = [
        make_case(case.data.catch.tonnes, priors=case.settings.priors, life=cases.LIFE)
        for case in east_china_sea_cases(data).values()
    ]
    table = []
    for method, module in (cases.METHODS | {"calibrated": calibrated}).items():
        times = [cpu_seconds(partial(_attempt, case, module)) for case in stocks]
        table.append([f"`{method}`", f"{np.median(times):.3f}", f"{max(times):.3f}"])
    return markdown_table(["Method", "Median, s", "Slowest, s"], table)


def run(data: Path) -> str:
    return f"""### Catch-MSY, DCAC, DB-SRA and SSS

CPU time of a whole fit, beside the time recorded for the reference program. Our Catch-MSY draws are weighted, and
count for more viable draws than the reference's blind ones.

{_against_references(data)}

These and the calibrated status at default settings, on the 19 East China Sea catch series, each with the same
simulated life history of 32 ages:

{_at_defaults(data)}
"""
