"""What the sections on the size spectrum and on MSVPA show."""

from typing import Any

import numpy as np

from donghai.core.tables import Row
from donghai.report.figures import predators_and_prey as figures
from donghai.report.language import Text, _
from donghai.report.numbers import MISSING
from donghai.report.results import Results, grouped, having, where

RATIOS = ("catch_ratio", "biomass_ratio", "spawners_ratio")
RECENT_YEARS = 5


def change(ratio: float | None) -> str:
    return MISSING if ratio is None else f"{ratio - 1:+z.0%}".replace("-", "−")


def food_web_sections(results: Results, name_of: dict[str, Text]) -> dict[str, Any]:
    return {"spectrum": _spectrum(results, name_of), "eaten": _eaten(results, name_of), "change": change}


def _assumptions() -> dict[str | None, Text]:
    return {
        None: _("Base case"),
        "beta": _("Predator's weight over its prey's"),
        "sigma": _("Width of that preference"),
        "theta": _("Fish as food, beside plankton"),
        "predation": _("Predation on small fish, times that of the base case"),
        "erepro": _("Survival of eggs, times that of the base case"),
        "f": _("Today's F"),
        "capture_g": _("Weight at capture (g)"),
        "z0": _("Other mortality from size alone, not from M"),
    }


def _ranges(rows: list[Row]) -> Row:
    """Of one scenario and stock: the base case's ratios, each with the least and the most of all variants."""
    base = where(rows, varied=None)[0]
    found = {name: [row[name] for row in having(rows, name)] for name in RATIOS}
    ends = {f"{name}_{end.__name__}": end(found[name], default=None) for name in RATIOS for end in (min, max)}
    return {name: base[name] for name in ("fishery", "effort", "mesh", "stock", *RATIOS)} | ends


def _spectrum(results: Results, name_of: dict[str, Text]) -> dict[str, Any]:
    if not (stocks := sorted(results.rows("spectrum_stocks"), key=lambda row: -row["w_max_g"])):
        return {}
    outcomes = map(_ranges, grouped(results.rows("spectrum_scenarios"), "fishery", "effort", "mesh", "stock").values())
    changed = [row for row in outcomes if (row["effort"], row["mesh"]) != (1, 1)]
    by_stock = {row["stock"]: row for row in where(changed, fishery="by_stock")}
    catch = results.rows("spectrum_catch")
    return {
        "stocks": [row | {"name": name_of[row["stock"]]} for row in stocks],
        "left_out": [name for stock, name in name_of.items() if stock not in by_stock],
        "years": (catch[0]["year"], catch[-1]["year"]),
        "f": catch[-1]["f"],
        "scenarios": where(changed, stock=None),
        "variants": [row | {"name": _assumptions()[row["varied"]]} for row in results.rows("spectrum_variants")],
        "figures": [
            figures.spectrum_fit(catch),
            figures.winners_and_losers([by_stock[row["stock"]] for row in stocks], name_of),
        ],
    }


def _eaten(results: Results, name_of: dict[str, Text]) -> list[Row]:
    """Each prey's yearly means over its last years."""
    prey: list[Row] = []
    for stock, rows in grouped(results.series("predation", estimated=True), "stock").items():
        recent = [row for row in rows if row["year"] > rows[-1]["year"] - RECENT_YEARS]
        years, youngest = len(grouped(recent, "year")), where(recent, age=rows[0]["age"])
        prey.append(
            {"name": name_of[stock], "first": recent[0]["year"], "last": recent[-1]["year"], "age": rows[0]["age"]}
            | {name: sum(row[name] or 0 for row in recent) / years for name in ("eaten_t", "catch_t")}
            | {name: np.mean([row[name] for row in youngest]) for name in ("m1", "m2")}
            | {"figure": figures.predation_by_age(rows, name_of[stock], len(prey) + 1)}
        )
    return prey
