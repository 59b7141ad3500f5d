"""ELEFAN, the catch curve and cohort analysis, against TropFishR and against stocks simulated fish by fish."""

from pathlib import Path

import numpy as np
from measuring import markdown_table
from support.length_frequency import Sea, catch_curve_gaps, elefan_gaps, fitting, lca_gaps
from support.recovery import bias_and_coverage, ratios

STOCKS = 60
GROWTH = {"linf": "L∞", "growth_k": "K", "phi_prime": "φ′"}
RATES = {"z": "Z", "f": "F", "f_z": "E", "f_f01": "F/F0.1", "spr": "SPR", "b": "biomass"}


def run(data: Path) -> str:
    stocks = [_stock(seed) for seed in range(STOCKS)]
    borrowing = [fitting(samples, {k: v for k, v in life.items() if k not in ("life.linf_cm", "life.growth_k")})
                 for samples, _, life, _ in stocks]  # fmt: skip
    return "\n\n".join([_reference(data), _growth(stocks, borrowing), _mortality(stocks, borrowing)])


def _reference(data):
    cases = {"`elefan`, Abra alba": elefan_gaps, "`catch_curve`, goatfish": catch_curve_gaps, "`lca`, hake": lca_gaps}
    rows = [(case, what, f"{gap:.0e}") for case, gaps in cases.items() for what, gap in gaps(data).items()]
    return "## Against TropFishR\n\n" + markdown_table(["case", "what", "largest relative difference"], rows)


def _stock(seed):
    """Its samples and truth, its life history with errors, and the same without."""
    rng = np.random.default_rng(seed)
    blur = {"length_cv": rng.uniform(0.04, 0.1), "spawning_sd": rng.uniform(0.04, 0.15)}
    sea = Sea.at_random(rng, months=12, fish=int(rng.choice([60, 200])), **blur)
    errors = {"life.linf_cm": 0.05, "life.growth_k": 0.15, "life.m": 0.4}
    life = {name: value * rng.lognormal(0, errors.get(name, 0)) for name, value in sea.life.items()}
    return sea.sample(rng), sea.truth, life, sea.life


def _growth(stocks, borrowing):
    as_package = [fitting(samples, {"elefan.as_package": True}) for samples, *_ in stocks]
    rows = []
    for label, fittings in ("default", borrowing), ("`as_package`", as_package):
        found = ratios([one.fit("elefan") for one in fittings], [truth for _, truth, *_ in stocks], GROWTH)
        halved = np.mean(np.abs(np.log(found["growth_k"][:, 0])) > np.log(2))
        rows.append((label, *map(bias_and_coverage, found.values()), f"{halved:.0%}"))
    return "## Growth\n\n" + markdown_table(["`elefan`", *GROWTH.values(), "K off by over twofold"], rows)


def _mortality(stocks, borrowing):
    designs = {
        "exact": [fitting(samples, exact) for samples, _, _, exact in stocks],
        "with errors": [fitting(samples, life) for samples, _, life, _ in stocks],
        "growth from `elefan`": borrowing,
    }
    rows = []
    for method in ("catch_curve", "lca"):
        for design, fittings in designs.items():
            fits = [one.fit(method) for one in fittings]
            found = ratios(fits, [truth for _, truth, *_ in stocks], RATES)
            rows.append((f"`{method}`", design, sum(map(bool, fits)), *map(bias_and_coverage, found.values())))
    return "## Mortality\n\n" + markdown_table(["method", "life history", f"fits, of {STOCKS}", *RATES.values()], rows)
