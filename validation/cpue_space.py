"""The index in space, the trees and the habitat model, against R, sdmTMB and simulated truth."""

from pathlib import Path

import numpy as np
import pandas as pd
from measuring import markdown_table
from support import cpue
from support.hauls import LAYERS, PREFERENCES, deepening_sets, drifting_hauls, log_errors, pacific_cod, reference_index

from donghai.core.fit import Z_95

REPEATS, WITH_TREES = 20, 5
TWEEDIE = {"model": "tweedie", "power": 1.5}
ERROR_HEADER = ["error", "bias of last over first year", "within 1.96 SE"]


def _against_r(data: Path) -> str:
    rows = []
    for penalty in 1, 10:
        ours = pacific_cod(data, penalty, power=1.5)["cpue"]
        theirs = reference_index(data, f"fixed_spline_lambda{penalty}")
        ratios = ours["index"] / theirs.index_kg, ours.se_log / theirs.se_log
        rows.append([penalty, *(f"{abs(ratio - 1).max():.0e}" for ratio in ratios)])
    return markdown_table(["penalty", "index", "standard error"], rows)


def _against_sdmtmb(data: Path) -> str:
    ours, theirs = pacific_cod(data, trees=True)["cpue"], pd.read_csv(data / "ecosystem/cpue/published_sdmtmb.csv")
    rows, published = [], np.log(theirs.index_kg)
    for name, index in ("smooth, penalty by REML", ours["index"]), ("boosted trees", ours.trees):
        gap = abs(index / index.mean() / theirs.index_kg * theirs.index_kg.mean() - 1).max()
        logs, inside = np.log(index), index.between(theirs.lower, theirs.upper).sum()
        rows.append([name, f"{logs.corr(published):.3f}", f"{gap:.0%}", f"{logs.std() / published.std():.2f}", inside])
    header = ["correlation of logs", "largest gap, at mean 1", "SD of logs over sdmTMB's", "years of 9 in its interval"]
    return markdown_table(["index", *header], rows)


def _scores(results: list[tuple[pd.DataFrame, np.ndarray]], name: str = "index") -> list[str]:
    errors = np.array([log_errors(index[name], truth) for index, truth in results])
    covered = np.mean(np.abs(errors) < Z_95 * np.array([index.se_log for index, _ in results]))
    bias = np.expm1(np.mean(errors[:, -1] - errors[:, 0]))
    return [f"{errors.std():.3f}", f"{bias:+.0%}", f"{covered:.0%}" if name == "index" else ""]


def _hauls() -> str:
    seas = {"even": {"drift": 0}, "drifts": {}, "drifts, and the stock moves": {"shift": 0.2}}
    models = {
        "GLM with depth": {"terms": "ns(depth, df=4)"},
        "GLM with 16 areas": {"terms": "C(floor(lon)):C(floor(lat))"},
        "smooth": {"space": {}},
    }
    rows = []
    for sea, options in seas.items():
        samples = [drifting_hauls(seed=100 + seed, **options) for seed in range(REPEATS)]
        samples = [
            (hauls.assign(lon=hauls.lon.clip(0, 125.99), lat=hauls.lat.clip(0, 30.99)), t) for hauls, t in samples
        ]
        for model, settings in models.items():
            results = [(cpue.run(hauls, **TWEEDIE | settings)[0], truth) for hauls, truth in samples]
            rows.append([sea, model, *_scores(results)])
        if sea == "drifts":
            results = [(cpue.run(hauls, space={}, trees=True, **TWEEDIE)[0], t) for hauls, t in samples[:WITH_TREES]]
            rows.append([sea, f"boosted trees ({WITH_TREES} samples)", *_scores(results, "trees")])
    return markdown_table(["sampling", "model", *ERROR_HEADER], rows)


def _sets() -> str:
    samples = [deepening_sets(seed=100 + seed) for seed in range(REPEATS)]
    fits = [cpue.run(sets, habitat=LAYERS, **TWEEDIE) for sets, _ in samples]
    found = pd.DataFrame([row for _, tables, _ in fits for row in tables["cpue_habitat"]])
    classes = [
        [name, true, f"{own.preference.mean():.3f}", f"{own.preference.std():.3f}", covered.sum()]
        for name, true in zip(LAYERS, PREFERENCES, strict=True)
        for own in [found[found.habitat == name]]
        for covered in [(own.lower <= true) & (true <= own.upper)]
    ]
    indices = {"GLM": [cpue.run(sets, **TWEEDIE)[0] for sets, _ in samples], "habitat": [fit[0] for fit in fits]}
    scores = [[name, *_scores([(index, samples[0][1]) for index in own])] for name, own in indices.items()]
    header = ["class", "true preference", "mean estimate", "SD", "intervals that hold the truth"]
    return f"{markdown_table(header, classes)}\n\n{markdown_table(['model', *ERROR_HEADER], scores)}"


def run(data: Path) -> str:
    return f"""## Pacific cod

A trawl survey of 2,143 hauls, summed over 7,314 cells. First, the largest relative difference from the same spline in
R, with a fixed penalty and a power of 1.5.

{_against_r(data)}

Then against sdmTMB's published index, whose model also has a field for each year. This survey is well designed, so
even its plain mean agrees closely: the comparison shows no gain.

{_against_sdmtmb(data)}

## Simulated hauls

{REPEATS} samples of 2,000 hauls over 8 years, from a stock that halves. It lies on two grounds, which no spline made.
Where sampling drifts, 70% of the hauls come to gather on the better ground. Where the stock moves, its grounds shift
by a fifth of the sea, which the model assumes they do not. An error is the root mean square of ln(index / truth) about
its mean.

{_hauls()}

## Simulated longline sets

{REPEATS} samples of 2,000 sets over 8 years. The stock halves while the hooks move down towards it. The catches come
from the model's own equation, so this tests the code; we have no real data with a known answer.

{_sets()}
"""
