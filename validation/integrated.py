"""The integrated and length-structured models, against Stock Synthesis, fishmethods and simulated stocks."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measuring import markdown_table
from support import synthesis as stocks
from support.recovery import by_quantity
from support.synthesis import KNOWN_LIFE, LIVES, by_age, by_length

from donghai.methods.lengths.integrated import integrated
from donghai.methods.lengths.synthesis.fitting import synthesise
from donghai.methods.lengths.synthesis.model import Constants, Fish
from donghai.populations.life import Biology
from donghai.populations.sizes import normal_growth

FIRST_SEED = 1000
HEADER = ["converged", "SSB", "B/Bmsy", "F/Fmsy", "MSY", "span of B/Bmsy"]
# The method, the kind of stock, whether the life history is known, the design, and how many stocks.
DESIGNS = {
    "`integrated`, life history known": ("integrated", by_age, True, {}, 60),
    "`integrated`": ("integrated", by_age, False, {}, 90),
    "with 8 years of ages too": ("integrated", by_age, False, {"aged": 8}, 45),
    "with no index": ("integrated", by_age, False, {"index": False}, 45),
    "where selectivity falls to 0.3 at L∞": ("integrated", by_age, False, {"dome": 0.3}, 45),
    "`length_structured`, life history known": ("length_structured", by_length, True, {}, 45),
    "`length_structured`": ("length_structured", by_length, False, {}, 45),
    "on stocks that grow by age": ("length_structured", by_age, False, {}, 30),
}


def run(data: Path) -> str:
    return "\n\n".join([_references(data), _recovery(), _start(), _plus_group(), _matrix()])


def _references(data):
    with TemporaryDirectory() as scratch:
        given, free = (stocks.fit_small_case(data, Path(scratch), published) for published in (True, False))
    rows = [(name, "relative", gap) for name, gap in stocks.small_gaps(data, given).items()]
    rows += [(f"objective: {name}", "absolute", gap) for name, gap in stocks.small_term_gaps(data, given).items()]
    rows += [("fishmethods's growth matrix", "absolute", stocks.chen_gap(data))]
    ours, theirs = (one["estimates"].query("series == ''").set_index("quantity") for one in (free, given))
    refit = [
        (label, *(_figure(value) for value in (theirs.estimate[name], *ours.loc[name, ["estimate", "lower", "upper"]])))
        for name, label in {"ssb0": "SSB0", "ssb": "SSB", "f": "F", "msy": "MSY", "b_bmsy": "B/Bmsy"}.items()
    ]
    return "\n\n".join(
        [
            "## At the published parameters",
            markdown_table(["what", "difference", "largest"], [(*row, f"{gap:.0e}") for *row, gap in rows]),
            "## From crude starts, without the ages",
            markdown_table(["in the last year", "at the published parameters", "ours", "lower", "upper"], refit),
        ]
    )


def _figure(value):
    return f"{value:,.0f}" if value > 100 else f"{value:.2f}"


def _stocks(simulate, count, dome=1.0, **design):
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        yield simulate(seed, replace(LIVES[seed % len(LIVES)], dome=dome), **design), np.random.default_rng([seed, 1])


def _scores(pairs):
    """Of stocks and their fits."""
    found = [
        [np.divide(fit.estimates[name], true) for name, true in stock.truth.items()]
        for stock, fit in pairs
        if fit and fit.converged
    ]
    _, lower, upper = np.array(found)[:, 1].T  # of B/Bmsy
    return f"{len(found)} of {len(pairs)}", *by_quantity(found), f"×{np.median(upper / lower):.1f}"


def _recovery():
    rows = []
    for label, (method, simulate, is_known, design, count) in DESIGNS.items():
        pairs = [
            (stock, stock.fitting(method, **KNOWN_LIFE if is_known else stock.life.misjudged(rng)).fit(method))
            for stock, rng in _stocks(simulate, count, **design)
        ]
        rows.append((label, *_scores(pairs)))
    return "## Simulated stocks\n\n" + markdown_table(["fit", *HEADER], rows)


def _start():
    rows = []
    for label, on_curve in (("reduced by fishing (default)", True), ("unfished, as in Stock Synthesis", False)):

        def shape(*given, on_curve=on_curve):
            return replace(integrated.by_age(*given), starts_on_curve=on_curve)

        pairs = []
        for stock, rng in _stocks(by_age, 30, years=14, first=1.5, peak=1.5):
            fitting = stock.fitting(**KNOWN_LIFE)
            pairs.append(
                (stock, synthesise(shape, fitting.data, fitting.settings, fitting.settings.integrated, rng)[0])
            )
        rows.append((label, *_scores(pairs)))
    title = (
        "## Recruitment before the first year\n\nThese stocks have 14 years of data, after long fishing at 1.5 Fmsy."
    )
    return f"{title}\n\n" + markdown_table(["that recruitment", *HEADER], rows)


def _plus_group():
    def spawners(stock, plus_age, as_theirs):
        fitting = stock.fitting(**{"integrated.plus_age": plus_age, "integrated.as_stock_synthesis": as_theirs})
        structure = replace(integrated.by_age(stock.data, stock.data.lengths, fitting.settings), spawning_share=1)
        life = stock.life
        values = {"linf": life.linf, "growth_k": life.k, "m": life.m, "length_cv": 0.1, "sl50": 1, "sl_width": 1}
        constants = Constants(structure, Biology.of(fitting.settings.life), np.ones(1))
        return Fish(constants, {name: np.array(value) for name, value in values.items()}).table.spawners(0.0)

    rows = []
    for stock in (by_age(1, life) for life in LIVES):
        age = round(2.3 / stock.life.m)
        errors = (spawners(stock, age, theirs) / spawners(stock, 100, False) - 1 for theirs in (False, True))
        rows.append((stock.life.m, age, *(f"{error:+.1%}" for error in errors)))
    title = "## The length of the plus group\n\nThe error in unfished SSB per recruit, against a model of 100 ages."
    return f"{title}\n\n" + markdown_table(["M", "plus age", "default", "as in Stock Synthesis"], rows)


def _matrix():
    rng, edges, (linf_sd, k_sd) = np.random.default_rng(1), np.arange(40.0, 111), (6, 0.02)
    rows = []
    for correlation in (-0.8, 0.0, 0.8):
        shared = correlation * linf_sd * k_sd
        linf, k = rng.multivariate_normal((100, 0.2), [[linf_sd**2, shared], [shared, k_sd**2]], 50_000).T
        starts = edges[:50, None] + rng.random(len(k))
        grown = starts + np.maximum((linf - starts) * (1 - np.exp(-k)), 0)
        truth = np.array([np.histogram(row, edges)[0] for row in grown]) / len(k)
        matrices = (normal_growth(edges, 100, 0.2, (linf_sd, k_sd, correlation), theirs) for theirs in (False, True))
        rows.append((correlation, *(f"{np.abs(one[:50] - truth).sum(axis=1).mean() / 2:.0%}" for one in matrices)))
    title = (
        "## The matrix of normal increments\n\nThe share of animals put in the wrong class, against simulated ones "
        "with their own L∞ (100 ± 6) and K (0.2 ± 0.02)."
    )
    return f"{title}\n\n" + markdown_table(["correlation of L∞ and K", "default", "as in fishmethods"], rows)
