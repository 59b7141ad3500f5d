"""CPUE standardisation against R, and against simulated truth."""

from itertools import product
from pathlib import Path

import numpy as np
from measuring import markdown_table
from support import cpue

REPEATS = 40
TERMS = "gear + log(depth)"


def _against_r(data: Path) -> str:
    rows = [
        [case, model, *(f"{100 * error:.1g}%" if error > 1e-6 else "under 0.0001%" for error in errors)]
        for case, model in product(cpue.CASES, cpue.MODELS)
        for errors in [cpue.errors_against_r(data, case, model)]
    ]
    return markdown_table(["data", "model", "index", "standard error"], rows)


def _against_truth() -> str:
    samples = [cpue.simulated_trips(3000, vessels=300, seed=seed, drift=0.7) for seed in range(REPEATS)]
    rows = []
    for model, vessel in product(("delta-lognormal", "tweedie"), ("none", "C(vessel)", "(1 | vessel)")):
        settings = {"terms": TERMS if vessel == "none" else f"{TERMS} + {vessel}", "model": model}
        errors, nominal, se = [], [], []
        for trips, truth in samples:
            index = cpue.run(trips, power=1.4 if model == "tweedie" else None, **settings)[0]
            errors.append(np.log(index["index"] / truth))
            nominal.append(np.log(index.nominal / truth))
            se.append(index.se_log)
        error, raw = (np.array(e) - np.mean(e, axis=1, keepdims=True) for e in (errors, nominal))
        drift, covered = np.expm1(np.mean(error[:, -1] - error[:, 0])), np.mean(np.abs(error) < 1.96 * np.array(se))
        rows.append(
            [
                model,
                vessel.replace("|", "\\|"),
                f"{raw.std():.3f}",
                f"{error.std():.3f}",
                f"{drift:+.0%}",
                f"{covered:.0%}",
            ]
        )
    header = [
        "model",
        "vessel effect",
        "nominal error",
        "index error",
        "bias of last over first year",
        "within 1.96 SE",
    ]
    return markdown_table(header, rows)


def run(data: Path) -> str:
    return f"""## CPUE against R

The largest difference in any year from R's `glm` with emmeans, on real landings and hauls.

{_against_r(data)}

## CPUE of a drifting fleet

{REPEATS} simulated samples of 3,000 trips by 300 vessels over 6 years, with Tweedie catches, in which better vessels
fish in later years. An error is the root mean square of ln(index / truth) about its mean.

{_against_truth()}
"""
