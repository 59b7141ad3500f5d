"""The reference cases of SAM and ASAP, and how far our fits are from their answers."""

import numpy as np
import pandas as pd
from support.lengths import pairs

from donghai.assess.fitting import Fitting
from donghai.pipeline import direct
from donghai.pipeline.planning.request import Request

SAM_CASES = (
    "north_sea_cod",
    "north_sea_cod/constant",
    "north_sea_cod/two_levels",
    "north_sea_cod/beverton_holt",
    "north_sea_herring",
    "north_sea_herring/ricker",
    "north_sea_herring/beverton_holt",
    "greenland_cod",
    "eastern_bluefin",
)
ASAP_CASES = ("simple", "georges_bank_haddock")


def fitting(path, settings=None):
    """The stock as `donghai fit --ages PATH` sees it."""
    _, (entry,), _ = direct._read(Request(None, {"ages": path}, settings or {}))
    return Fitting(entry.case.data, entry.case.settings)


def at_age(fit, column):
    return pd.DataFrame(fit.tables["age_estimates"]).pivot(index="year", columns="age", values=column).to_numpy()


def log_se(fit, name):
    estimate, _, upper = fit.trajectories[name]
    return np.log(upper / estimate) / 1.959964


def worst(ours, theirs):
    """The largest relative difference."""
    theirs = np.nan_to_num(np.asarray(theirs, float))
    return np.max(np.abs(ours - theirs) / np.maximum(theirs, 1e-300))


def differences(fit, folder):
    """From the reference's objective, and the worst relative ones in N, F, SSB, Fbar and the standard errors."""
    results, is_asap = pd.read_csv(folder / "results.csv"), (folder / "summary.csv").exists()
    objective = pairs(folder / "summary.csv")["lk.total"] if is_asap else pairs(folder / "settings.csv")["objective"]
    found = {"objective": abs(fit.estimates["objective"].estimate - objective)}
    for name, file in ("numbers", "numbers_at_age.csv"), ("f", "F_at_age.csv"):
        found[name] = worst(at_age(fit, name), pd.read_csv(folder / file, index_col=0))
    columns = {"ssb": "ssb", "fbar": "F_report" if is_asap else "fbar", "recruits": "recruits"}
    found |= {name: worst(fit.trajectories[name][0], results[columns[name]]) for name in ("ssb", "fbar")}
    if not is_asap:
        columns["b"] = "biomass"
        found["se"] = max(worst(log_se(fit, name), results[f"{column}_se_log"]) for name, column in columns.items())
    elif (folder / "standard_errors.csv").exists():
        ses = pd.read_csv(folder / "standard_errors.csv")
        found["se"] = max(worst(log_se(fit, name), ses[f"{c}_se"] / results[c]) for name, c in columns.items())
    return found


def slopes(function, x, step=1e-5):
    """By central differences, one row for each element of x."""
    return np.array([(function(x + nudge) - function(x - nudge)) / (2 * step) for nudge in step * np.eye(len(x))])
