"""The methods that use lengths, on Korea's chub mackerel, beside Japan's assessment."""

from pathlib import Path

import numpy as np
import pandas as pd
from measuring import markdown_table

import donghai

YEARS = (2005, 2018)  # of which Japan's B/Bmsy is known
F_YEAR = 2016  # and its F/Fmsy
LIFE = {"linf_cm": 40.6, "growth_k": 0.372, "t0": -1.68, "m": 0.47, "l50_cm": 27, "weight_a": 0.00657, "weight_b": 3.17}
SETTINGS = {f"life.{name}": value for name, value in LIFE.items()}
SETTINGS |= {"priors.resilience": "High", "elefan.time_of_year": 0.5, "lengths.labels": "mid"}
# The method, whether it sees the CPUE, and any other settings.
FITS = {
    "`integrated`": ("integrated", False, {}),
    "with the CPUE": ("integrated", True, {}),
    "with M held at 0.4": ("integrated", False, {"at_age.m_factor": 0.4 / LIFE["m"], "mortality.log_sd": 0}),
    "with M held at 0.6": ("integrated", False, {"at_age.m_factor": 0.6 / LIFE["m"], "mortality.log_sd": 0}),
    "against F40%": ("integrated", False, {"at_age.curve": "none"}),
    "`length_structured`": ("length_structured", False, {}),
    "`length_structured`, with the CPUE": ("length_structured", True, {}),
}
FROM_LENGTHS = ("lbb", "lbspr", "lime", "lbra", "catch_curve", "lca", "elefan")
SHOWN = {"b_bmsy": "B/Bmsy", "b_b0": "B/B0", "spr": "SPR", "f_m": "F/M", "f_f01": "F/F0.1", "z": "Z", "f": "F"}
GROWTH = {"linf": "L∞", "growth_k": "K"}


def run(data: Path) -> str:
    folder = data / "evidence" / "east-china-sea"
    korea, lengths = (
        pd.read_csv(folder / f"korea_chub_mackerel{part}.csv").assign(stock="mackerel") for part in ("", "_lengths")
    )
    cpue = korea.dropna().rename(columns={"purse_seine_cpue": "index"})[["stock", "year", "index"]]
    japan = pd.read_csv(folder / "japan_assessments.csv", index_col="year")
    japan = japan.query("stock == 'chub_mackerel' and version == 'ram_4.64'")

    def fit(method, with_cpue=False, more=None):
        catch, indices = korea[["stock", "year", "catch_t"]], cpue if with_cpue else None
        return donghai.fit(catch, indices=indices, lengths=lengths, method=method, settings=SETTINGS | (more or {}))

    published = pd.read_csv(folder / "published_status.csv").query("stock == 'chub_mackerel' and quantity == 'b_bmsy'")
    b_bmsy = published.set_index("last_year").value.astype(float)
    rows = [
        ("Japan's assessment", *(f"{b_bmsy[year]:.2f}" for year in YEARS), f"{japan.f_fmsy[F_YEAR]:.2f}", "", "", "")
    ]
    rows += [_beside_japan(label, fit(*how), japan) for label, how in FITS.items()]
    header = ["fit", *(f"B/Bmsy, {year}" for year in YEARS), f"F/Fmsy, {F_YEAR}", "MSY (1000 t)", "M", "correlation"]
    alone = [_from_lengths(method, fit(method)) for method in FROM_LENGTHS]
    return "\n\n".join(
        [
            "## With catch",
            markdown_table(header, rows),
            "## From the lengths",
            markdown_table(["method", "estimates", "checks that do not pass"], alone),
        ]
    )


def _with_interval(row, scale=1, digits=2):
    estimate, lower, upper = (f"{row[name] / scale:.{digits}f}" for name in ("estimate", "lower", "upper"))
    return f"{estimate} ({lower}–{upper})" if row["lower"] < row["upper"] else estimate


def _beside_japan(label, tables, japan):
    found, series = tables["estimates"].set_index("quantity"), tables["trajectories"].set_index(["quantity", "year"])
    theirs = japan.total_biomass_t.dropna()
    both = pd.concat([series.estimate["b"], theirs], axis=1, join="inner")
    converged = tables["diagnostics"].query("check == 'convergence'").outcome.item() == "pass"
    return (
        label + ("" if converged else " (did not converge)"),
        *(_with_interval(series.loc["b_bmsy", year]) for year in YEARS),
        _with_interval(series.loc["f_fmsy", F_YEAR]),
        _with_interval(found.loc["msy"], 1000, 0),
        f"{found.estimate['m']:.2f}",
        f"{np.corrcoef(np.log(both.to_numpy(float).T))[0, 1]:+.2f}",
    )


def _from_lengths(method, tables):
    found = tables["estimates"].dropna(subset="estimate").set_index("quantity")
    if found.empty:
        return f"`{method}`", tables["methods"].set_index("method").note[method], ""
    shown = SHOWN | (GROWTH if method in ("lbb", "elefan") else {})
    estimates = "; ".join(
        f"{label} {_with_interval(found.loc[name])}" for name, label in shown.items() if name in found.index
    )
    return f"`{method}`", estimates, " ".join(tables["diagnostics"].query("outcome != 'pass'").message)
