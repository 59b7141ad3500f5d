"""Raise sampled trips to the whole fleet: a stratified ratio estimator (Cochran 1977, chapters 6 and 11).

In a stratum (a gear and power band) and year, CPUE = Σ catch / Σ kW·d of its trips, effort is its registered kW times
its mean days fished, and catch is their product. Vessels are resampled by the jackknife, each left out in turn, so
nothing is random. Limits are Student's t on the log scale, with Satterthwaite's degrees of freedom for a total.
"""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from donghai.core.settings.port_samples import RaisingSettings
from donghai.sampling.seasons import STRATUM, by_month

MEASURES = ("cpue", "effort", "catch")
KW_PER_GW, KG_PER_T = 1e6, 1e3
BORROWING_CV = 0.5  # of a CPUE that is borrowed from another stratum, or from the usual season
LEAST_SEASON_COVERAGE = 0.8
LONE_VESSEL_CV = 1.0  # where no stratum has two vessels to show how they differ
BORROWING = {"nearest_band": ("year", "level"), "nearest_year": ("level", "year")}  # what is kept, what may differ


def raise_strata(trips: pd.DataFrame, fleet: pd.DataFrame, settings: RaisingSettings) -> pd.DataFrame:
    """A row for each of the fleet's strata, with each measure, its squared CV, and the `donor` row of its CPUE.

    `trips` has the stratum, vessel, calendar_month, power, days and catch (kg; NaN if not recorded). `fleet` has the
    stratum, and its total_power and kw_days.
    """
    strata = fleet.join(_sample_estimates(trips, settings.days == "logbooks"), on=STRATUM).reset_index(drop=True)
    strata = strata.join(by_month(trips, strata, settings))
    strata["season_coverage"] = strata.year.map(yearly_mean(strata, "covered", "total_power").round(9))
    strata["short"] = strata.season_coverage < LEAST_SEASON_COVERAGE
    strata["cpue"] = (strata.cpue * strata.correction).mask(strata.short)
    sampled = strata.cpue.notna()
    for measure in MEASURES:
        strata[f"{measure}_cv2"] = _pooled_where_alone(strata[f"{measure}_cv2"], strata.vessels)
    strata["donor"] = _donors(strata, sampled, settings).mask(strata.short, -1)
    borrowed = ["cpue", "days", "correction", "unseen", *(f"{measure}_cv2" for measure in MEASURES)]
    strata[borrowed] = strata[borrowed].reindex(strata.donor).to_numpy()
    strata["df"] = np.maximum(strata.vessels.reindex(strata.donor).to_numpy() - 1, 1)
    strata["basis"] = np.select([sampled, strata.cpue.notna()], ["sampled", "filled"], "missing")
    strata["borrowing_cv2"] = BORROWING_CV**2 * (strata.basis == "filled")
    if settings.days == "logbooks":
        strata["effort_cv2"] += strata.borrowing_cv2
        strata["effort"] = strata.total_power * strata.days / KW_PER_GW
    else:
        strata["effort_cv2"] = 0.0
        strata["effort"] = strata.kw_days / KW_PER_GW
    strata["catch"] = strata.cpue * strata.effort
    return strata.fillna({"trips": 0, "vessels": 0, "sampled_gwd": 0})


def yearly_mean(strata: pd.DataFrame, column: str, weight: str) -> pd.Series:
    weights = strata[weight].where(strata[column].notna())
    return (strata[column] * weights).groupby(strata.year).sum() / weights.groupby(strata.year).sum()


def _sample_estimates(trips: pd.DataFrame, logbooks: bool) -> pd.DataFrame:
    kw_days, recorded = trips.power * trips.days, trips.catch.notna()
    trips = trips.assign(kw_days=kw_days, recorded=kw_days * recorded, trips=recorded)
    sums = {name: (name, "sum") for name in ("catch", "recorded", "kw_days", "trips")}
    vessels = trips.groupby([*STRATUM, "vessel"], observed=True).agg(**sums, power=("power", "mean"))
    vessels = vessels[vessels.trips > 0].assign(vessels=1)
    strata = vessels.groupby(STRATUM, observed=True)
    totals = strata.sum()

    def estimate(part: pd.DataFrame) -> pd.DataFrame:
        cpue, days = part.catch / part.recorded * KW_PER_GW / KG_PER_T, part.kw_days / part.power
        return pd.DataFrame({"cpue": cpue, "effort": days, "catch": cpue * days if logbooks else cpue})

    whole, n = estimate(totals), totals.vessels
    left_out = estimate(strata.transform("sum") - vessels).groupby(STRATUM, observed=True)
    cv2 = left_out.var().mul((n - 1) ** 2 / n, axis="index") / whole**2
    return cv2.add_suffix("_cv2").assign(
        cpue=whole.cpue, days=whole.effort, trips=totals.trips, vessels=n, sampled_gwd=totals.recorded / KW_PER_GW
    )


def _pooled_where_alone(cv2: pd.Series, vessels: pd.Series) -> pd.Series:
    """One vessel shows no variance, so its stratum takes the variance between the vessels of the others."""
    known = cv2.notna()
    pooled = np.average((cv2 * vessels)[known], weights=vessels[known] - 1) if known.any() else LONE_VESSEL_CV**2
    return cv2.mask(vessels == 1, pooled)


def _donors(strata: pd.DataFrame, sampled: pd.Series, settings: RaisingSettings) -> pd.Series:
    """The row whose CPUE each stratum uses, or -1. Of two as near, the earlier or lower one is taken."""
    donors = strata.index.to_series().where(sampled, -1)
    places = strata[STRATUM].reset_index(names="row")
    for kept, differing in (BORROWING[rule] for rule in settings.fill):
        pairs = places[donors < 0].merge(places[sampled], on=["gear", kept], suffixes=("", "_donor"))
        pairs["distance"] = (pairs[differing] - pairs[f"{differing}_donor"]).abs()
        nearest = pairs.sort_values(["distance", f"{differing}_donor"]).drop_duplicates("row")
        donors[nearest.row.to_numpy()] = nearest.row_donor.to_numpy()
    return donors


def _limits(estimate: pd.Series, cv2: pd.Series, df: pd.Series) -> tuple[pd.Series, pd.Series]:
    """95% intervals. Samples that caught nothing set no upper limit."""
    spread = np.exp(stdtrit(df, 0.975) * np.sqrt(np.log1p(cv2)))
    return (estimate / spread).mask(estimate == 0, 0.0), (estimate * spread).mask(estimate == 0)


def _season_errors(strata: pd.DataFrame) -> pd.DataFrame:
    """Relative errors of leaning on the usual season. A year's strata share them, so they add before squaring."""
    return BORROWING_CV * pd.DataFrame({"uneven": np.log(strata.correction), "unseen": strata.unseen})


def stratum_table(strata: pd.DataFrame) -> pd.DataFrame:
    """The columns of `raised`."""
    table = strata[["year", "gear", "band", "cpue", "fleet_vessels", "basis"]].assign(
        catch_t=strata.catch,
        effort_gwd=strata.effort,
        trips=strata.trips.astype(int),
        vessels=strata.vessels.astype(int),
        coverage=strata.sampled_gwd / strata.effort,
    )
    borrowing_cv2 = strata.borrowing_cv2 + (_season_errors(strata) ** 2).sum(axis="columns")
    for measure in MEASURES:
        cv2 = strata[f"{measure}_cv2"] + (0 if measure == "effort" else borrowing_cv2)
        table[f"{measure}_lower"], table[f"{measure}_upper"] = _limits(strata[measure], cv2, strata.df.fillna(1))
    return table


def total_table(strata: pd.DataFrame) -> pd.DataFrame:
    """The columns of `raised_totals`."""
    # Strata that share a donor share its error.
    parts = strata.groupby(["year", "donor"]).agg(
        catch=("catch", "sum"), cv2=("catch_cv2", "first"), df=("df", "first")
    )
    sampling = parts.catch**2 * parts.cv2
    variance = sampling.groupby("year").sum() + (strata.catch**2 * strata.borrowing_cv2).groupby(strata.year).sum()
    season = _season_errors(strata).mul(strata.catch, axis="index").groupby(strata.year).sum()
    variance += (season**2).sum(axis="columns")
    df = (variance**2 / (sampling**2 / parts.df).groupby("year").sum()).fillna(1)
    sums = strata.groupby("year")[["catch", "effort", "sampled_gwd"]].sum(skipna=False)
    lower, upper = _limits(sums.catch, variance / sums.catch**2, df)
    columns = {"catch_t": sums.catch, "lower": lower, "upper": upper, "effort_gwd": sums.effort}
    columns |= {"coverage": sums.sampled_gwd / sums.effort, "complete": sums.catch.notna()}
    return pd.DataFrame(columns).join(strata.groupby("year").season_coverage.first()).reset_index()
