"""Fits to an index on fully assessed stocks, where the model is only an approximation."""

from collections import defaultdict
from pathlib import Path

import numpy as np
from measuring import markdown_table, reference

from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.checklist import diagnose
from donghai.assess.evidence import grade
from donghai.assess.fitting import Fitting
from donghai.core.stock import Catch, Index, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import METHODS

EVERY = 2  # half the stocks, to keep the time down
FEWEST_VALUES = 20
COMPARED = ("cmsy", "bsm", "pella")


def cases(data: Path):
    series = defaultdict(list)
    for row in reference(data / "ram" / "series.csv"):
        series[row["stock"]].append(row)
    for stock in reference(data / "ram" / "stocks.csv")[::EVERY]:
        rows = series[stock["stock"]]
        years, catch, biomass = (
            np.array([float(row[key] or 0) for row in rows]) for key in ("year", "catch_t", "biomass_t")
        )
        years, known = years.astype(int), biomass > 0
        if known.sum() >= FEWEST_VALUES and known[-1] and rows[-1]["b_bmsy"]:
            index = Index("biomass", years[known], biomass[known], np.full(known.sum(), np.nan))
            settings = FitSettings(methods=COMPARED, priors={"resilience": stock["resilience"].capitalize() or None})
            yield (
                Fitting(StockData(Catch(years, catch, ("reported",) * len(years)), (index,)), settings),
                float(rows[-1]["b_bmsy"]),
            )


def run(data: Path) -> str:
    scores = defaultdict(list)
    for fitting, assessed in cases(data):
        if not (headline := choose_base_case(fitting).method):
            continue
        checks = [*fitting.fits[headline].checks, *diagnose(fitting, headline, 5)[0]]
        evidence = grade(METHODS[headline], fitting.fits[headline], checks)["evidence"]
        labels = {f"`{name}`": name for name in COMPARED} | dict.fromkeys(
            ("headline", f"headline, `{evidence}`"), headline
        )
        for label, method in labels.items():
            if fit := fitting.fit(method):
                estimate, lower, upper = fit.estimates["b_bmsy"]
                scores[label].append(
                    (estimate / assessed - 1, lower <= assessed <= upper, (estimate < 1) == (assessed < 1))
                )
    rows = []
    for name in sorted(scores):
        errors, covered, side = np.array(scores[name]).T
        figures = (
            f"{np.median(errors):+.0%}",
            f"{np.median(abs(errors)):.0%}",
            f"{side.mean():.0%}",
            f"{covered.mean():.0%}",
        )
        rows.append([name, len(errors), *figures])
    header = ["fit", "stocks", "median bias", "median error", "right side of Bmsy", "95% interval holds it"]
    return (
        "### Fits to an index on assessed stocks\n\n"
        "Every second RAM stock that has a biomass series, with default priors, against its own assessment's last "
        "B/Bmsy. The index is that assessment's biomass, which flatters the fits; but its Bmsy is defined in other "
        "ways, mostly on spawners, which counts against them. An interval covers the error of a model that is right, "
        f"not that of the model itself. We chose the rule by which BSM gives way to `pella` after seeing these "
        "stocks, so the headline's figures are no independent test of it."
        f"\n\n{markdown_table(header, rows)}"
    )
