"""The delay-difference model, against SAMtool and against stocks simulated age by age."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from support.delay_difference import CASES, Cohorts, cod_gaps
from support.recovery import bias_and_coverage, ratios

STOCKS = 40
QUANTITIES = {"b": "biomass", "b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy", "msy": "MSY"}
DESIGNS = {  # whether growth is linear, whether there are mean weights, and the settings
    "index and mean weights": (True, True, {}),
    "index": (True, False, {}),
    "index, `as_package`": (True, False, {"as_package": True}),
    "index and mean weights; von Bertalanffy growth": (False, True, {}),
}


def run(data: Path) -> str:
    gaps = {case: cod_gaps(data, case) for case in CASES}
    rows = [(case, *(f"{gap:.0e}" for gap in found.values())) for case, found in gaps.items()]
    reference = markdown_table(["Pacific cod", *gaps[CASES[0]]], rows)
    header = ["fitted to", f"converged, of {STOCKS}", "with a warning of weak data", *QUANTITIES.values()]
    simulated = markdown_table(header, [(design, *_recovery(*how)) for design, how in DESIGNS.items()])
    return f"## Against SAMtool\n\n{reference}\n\n## Simulated stocks\n\n{simulated}"


def _recovery(linear, weights, settings):
    fits, truths = [], []
    for rng in map(np.random.default_rng, range(STOCKS)):
        stock = Cohorts.at_random(rng, linear=linear)
        data, truth = stock.observed(
            rng, peak=(peak := rng.uniform(0.4, 2.4)), end=peak * rng.uniform(0.4, 1), weights=weights
        )
        if (fit := stock.fitting(data, **settings).fit("delay_difference")) and fit.converged:
            fits.append(fit)
            truths.append(truth)
    weak = sum(check.check == "prior_influence" and check.outcome != "pass" for fit in fits for check in fit.checks)
    return len(fits), weak, *map(bias_and_coverage, ratios(fits, truths, QUANTITIES).values())
