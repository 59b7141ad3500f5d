"""The classic catch and CPUE series, and the bigeye study's published fits."""

import csv

import numpy as np

from donghai.core.stock import Catch, Index, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.aspic import aspic
from donghai.methods.index.regression.curves import Curve

CLASSIC = ("polacheck_albacore", "polacheck_hake", "polacheck_lobster", "schaefer1957_yellowfin", "pella1969_yellowfin")

# Published for Priacanthus macracanthus in the northern South China Sea (tables 4 and 5 of the study cited in
# docs/methods/regression.md): whether Gompertz, a, E_MSY, MSY, E_opt, Y_opt.
BIGEYE = {
    "M1": (False, 25.904, 2492.51, 32283.07, 1869.38, 30346.09),
    "M3": (False, 68.728, 804.96, 27661.70, 603.72, 26002.00),
    "M4": (False, 31.209, 2033.28, 31727.96, 1524.96, 29824.29),
    "M6": (False, 26.256, 2408.44, 31617.61, 1806.33, 29720.56),
    "M8": (False, 11.340, 4839.33, 27439.20, 3629.50, 25792.85),
    "M9": (False, 7.760, 6841.02, 26544.26, 5130.76, 24951.61),
    "M10": (True, 4.106, 1132.46, 25295.58, 883.32, 24536.71),
    "M13": (True, 4.480, 960.72, 31174.65, 749.36, 30239.41),
}


def bigeye_points(name):
    """Our MSY, E_opt and Y_opt from a published curve, and the published ones. The paper's b has one digit, so it is
    taken from E_MSY."""
    gompertz, a, emsy, *published = BIGEYE[name]
    points = Curve(a, 1 / emsy if gompertz else a / (2 * emsy), gompertz).reference_points(0, 0)
    return [points[quantity] for quantity in ("msy", "e_opt", "y_opt")], published


def series(catch, cpue, first_year=2000):
    """Catch with one index, which is NaN in its gaps."""
    years, seen = first_year + np.arange(len(catch)), np.isfinite(cpue)
    index = Index("cpue", years[seen], np.asarray(cpue, float)[seen], np.full(seen.sum(), np.nan))
    return StockData(Catch(years, np.asarray(catch, float), ("reported",) * len(years)), (index,))


def classic(data, name):
    table = np.genfromtxt(data / "classic" / f"{name}.csv", delimiter=",", names=True)
    return series(table["catch"], table["cpue"], int(table["year"][0]))


def fit_aspic(stock, **settings):
    return aspic.fit(stock, FitSettings(aspic=settings), np.random.default_rng(1))


def aspic_errors(data, name):
    """The relative errors against an independent refit, by quantity, and the fit."""
    with (data / "classic" / "own_refit_schaefer_obs_error.csv").open() as file:
        theirs = next(row for row in csv.DictReader(file) if row["file"] == f"{name}.csv")
    fit = fit_aspic(classic(data, name), **({"start": "free"} if theirs["B1"] == "free" else {}))
    names = {"r": "r", "k": "K", "q:cpue": "q", "msy": "MSY", "b_k": "Blast_K"}
    return {ours: fit.estimates[ours].estimate / float(theirs[column]) - 1 for ours, column in names.items()}, fit
