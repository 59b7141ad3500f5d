"""`aspic` and `regression` against published or independent answers, and `aspic` against simulated truth."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from support.index_methods import BIGEYE, CLASSIC, aspic_errors, bigeye_points, fit_aspic

from donghai.core.errors import CannotFit
from donghai.populations.simulation.truth import observe, simulate_stock

STOCKS = 100


def _classic(data: Path) -> str:
    rows = [[name, *(f"{error:+.3%}" for error in aspic_errors(data, name)[0].values())] for name in CLASSIC]
    return markdown_table(["series", "r", "k", "q", "MSY", "last B/k"], rows)


def _coverage(process_sd: float) -> list[object]:
    rng, covered = np.random.default_rng(1), []
    for _ in range(STOCKS):
        fishing = np.interp(np.arange(35), [0, 20, 34], [0.2, rng.uniform(1.2, 2), rng.uniform(0.5, 1.5)])
        truth = simulate_stock(rng.uniform(0.2, 0.8), 1e4, fishing, rng, process_sd=process_sd)
        try:
            estimates = fit_aspic(observe(truth, rng)).estimates
        except CannotFit:
            continue
        true = {"msy": truth.msy, "b_bmsy": truth.b_bmsy[-1], "f_fmsy": truth.f_fmsy[-1]}
        covered.append([estimates[name].lower <= value <= estimates[name].upper for name, value in true.items()])
    shares = (f"{share:.0%}" for share in np.mean(covered, axis=0))
    return [process_sd, len(covered), *shares]


def _bigeye() -> str:
    rows = [
        [name, *(f"{ours:,.0f} ({theirs:,.0f})" for ours, theirs in zip(*bigeye_points(name), strict=True))]
        for name in BIGEYE
    ]
    return markdown_table(["fit", "MSY", "E_opt", "Y_opt"], rows)


def run(data: Path) -> str:
    header = ["process SD", "fitted", "MSY", "B/Bmsy", "F/Fmsy"]
    return f"""## `aspic` on the classic series

Differences from an independent maximum-likelihood fit of the Schaefer model.

{_classic(data)}

## Coverage of `aspic`

How often the 95% interval holds the truth, for {STOCKS} simulated Schaefer stocks with 35 years and an index of SD 0.2.
The model assumes no process error; the second row shows the cost when there is some.

{markdown_table(header, [_coverage(0.0), _coverage(0.1)])}

## Reference points of the regressions

From the bigeye study's eight curves, with its published values in brackets. Its raw data are not public, so the fits
themselves cannot be repeated. Its `a` has three decimals, which limits the agreement to 0.05%.

{_bigeye()}
"""
