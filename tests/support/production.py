"""The reference cases of CMSY, BSM and JABBA, read with no reader of ours."""

import csv
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from donghai.core.priors import smooth_catch
from donghai.core.stock import Catch, Index, StockData
from donghai.methods.catch.cmsy import cmsy
from donghai.methods.default_priors import build_priors
from donghai.methods.fit_settings import FitSettings

KILOTONNE = 1000


@dataclass(frozen=True)
class Case:
    data: StockData
    settings: FitSettings

    def fit(self, method, seed=1):
        return method.fit(self.data, self.settings, np.random.default_rng(seed))

    def with_priors(self, priors):
        return replace(self, data=replace(self.data, priors=priors))


def make_case(tonnes, indices=(), first_year=1990, **settings):
    tonnes = np.asarray(tonnes, float)
    catch = Catch(first_year + np.arange(len(tonnes)), tonnes, ("reported",) * len(tonnes))
    case = Case(StockData(catch, tuple(indices)), FitSettings(**settings))
    return case.with_priors(build_priors(case.data, case.settings)[0])


def make_index(years, values, name="cpue", cv=np.nan, absolute=False):
    values = np.asarray(values, float)
    return Index(name, np.asarray(years), values, np.broadcast_to(cv, values.shape).astype(float), absolute)


def rows(path, encoding="latin-1"):
    with path.open(encoding=encoding, newline="") as file:
        return [
            {key: None if cell in ("", "NA") else cell for key, cell in row.items()} for row in csv.DictReader(file)
        ]


def by_stock(table, key="stock"):
    groups = defaultdict(list)
    for row in table:
        groups[row[key]].append(row)
    return dict(groups)


def _pair(row, lower, upper):
    return (float(row[lower]), float(row[upper])) if row[lower] and row[upper] else None


def original_cases(shared, prefix=""):
    """The stocks of the original program's catch and ID files, but for any that lacks a year."""
    catches, cases = by_stock(rows(shared / "cmsy" / f"{prefix}catch.csv"), "Stock"), {}
    for stock in rows(shared / "cmsy" / f"{prefix}id.csv"):
        first, last = int(stock["StartYear"]), int(stock["EndYear"])
        series = [row for row in catches[stock["Stock"]] if first <= int(row["yr"]) <= last]
        if len(series) != last - first + 1:
            continue
        indices = []
        if stock["btype"] != "None" and (seen := [row for row in series if row["bt"]]):
            years = np.array([int(row["yr"]) for row in seen])
            creep = (1 - float(stock["e.creep"] or 0) / 100) ** (years - years[0])
            indices = [make_index(years, creep * [float(row["bt"]) for row in seen])]
        priors = {
            "resilience": stock["Resilience"],
            "r": _pair(stock, "r.low", "r.hi"),
            "start": _pair(stock, "stb.low", "stb.hi"),
            "mid": _pair(stock, "intb.low", "intb.hi"),
            "mid_year": stock["int.yr"],
            "end": _pair(stock, "endb.low", "endb.hi"),
            "q_years": _pair(stock, "q.start", "q.end"),
        }
        cases[stock["Stock"]] = make_case([float(row["ct"]) for row in series], indices, first, priors=priors)
    return cases


def original_results(shared, method):
    """The original program's rows by stock: one for each seed."""
    return by_stock(row for row in rows(shared / "cmsy" / "results.csv") if row["method"] == method)


def east_china_sea_cases(shared, last_year=2019):
    folder, cases = shared / "east-china-sea", {}
    catches = by_stock(rows(folder / "expected_series.csv"))
    for stock in rows(folder / "published_stocks.csv", "utf-8"):
        series = [row for row in catches[stock["stock"]] if int(row["year"]) <= last_year]
        priors = {name: _pair(stock, f"{name}_lo", f"{name}_hi") for name in ("start", "end")}
        cases[stock["stock"]] = make_case(
            [float(row["catch_t"]) for row in series],
            first_year=int(series[0]["year"]),
            priors={"resilience": stock["resilience"], **priors},
        )
    return cases


def east_china_sea_results(shared):
    return by_stock(rows(shared / "east-china-sea" / "reference_cmsy_to_2019.csv"))


def mean_of(seeds, column):
    return np.mean([float(row[column]) for row in seeds])


def differences(fit, seeds):
    """Our r, k and MSY as shares above the original's mean over its seeds, and our B/Bmsy less its."""
    ours = {name: interval.estimate for name, interval in fit.estimates.items()}
    return {
        "r": ours["r"] / mean_of(seeds, "r") - 1,
        "k": ours["k"] / KILOTONNE / mean_of(seeds, "k") - 1,
        "msy": ours["msy"] / KILOTONNE / mean_of(seeds, "MSY") - 1,
        "b_bmsy": ours["b_bmsy"] - mean_of(seeds, "BBmsy"),
    }


def swordfish_case(shared):
    """JABBA's example. Its lognormal priors are given as ranges of two SDs either side of the median."""
    folder = shared / "cmsy" / "jabba_swordfish"
    catch, cpue, se = (rows(folder / name) for name in ("catch.csv", "cpue_normalised.csv", "se.csv"))
    indices = []
    for name in list(cpue[0])[1:]:
        seen = [(row["Year"], row[name], error[name]) for row, error in zip(cpue, se, strict=True) if row[name]]
        years, values, log_sd = np.array(seen, float).T
        indices.append(make_index(years.astype(int), values, name, cv=np.sqrt(np.expm1(log_sd**2))))

    def lognormal(median, log_sd):
        return median * np.exp(-2 * log_sd), median * np.exp(2 * log_sd)

    return make_case(
        [float(row["Catch"]) for row in catch],
        indices,
        int(catch[0]["Year"]),
        priors={"r": lognormal(0.42, 0.37), "k": lognormal(250_000, 0.83255), "start": lognormal(1, 0.24622)},
        pella={"r_of": "jabba", "catch_sd": 0, "process_from": 1989, "max_b_k": 1.1},
    )


def jabba_results(shared):
    """JABBA's median and limits, by our name of the quantity."""
    names = {"K": "k", "r": "r", "MSY": "msy", "B_Bmsy.cur": "b_bmsy", "H_Hmsy.cur": "f_fmsy"}
    table = rows(shared / "cmsy" / "jabba_swordfish" / "estimates.csv")
    return {names[row[""]]: [float(row[end]) for end in ("mu", "lci", "uci")] for row in table if row[""] in names}


def original_bsm_cases(shared):
    """The stocks that the original fitted with BSM, with the priors that CMSY hands on."""
    cases = original_cases(shared)
    return {stock: cases[stock].with_priors(cases[stock].fit(cmsy).priors) for stock in original_results(shared, "BSM")}


def plain_round(data, rng, pairs=20_000):
    """A first round of CMSY in plain NumPy, with fresh errors: r, k, and the last B/k by pair, start and replicate.

    The last B/k is NaN where a trajectory is not viable.
    """
    priors, catch = data.priors, smooth_catch(data.catch.tonnes)
    sds = np.array([priors.r.log_sd, priors.k.log_sd])
    covariance = np.outer(sds, sds) * [[1, -0.607], [-0.607, 1]]
    r, k = np.exp(
        rng.multivariate_normal([priors.r.log_mean, priors.k.log_mean], covariance, (pairs, 1, 1)).T
    ).swapaxes(1, 3)
    starts = np.linspace(priors.start.lower, priors.start.upper, 11)[:, None]
    p = starts * rng.lognormal(0, 0.01, (pairs, 11, 1))
    viable = np.ones((pairs, 11, 3), bool)
    for year, c in zip(data.catch.years[1:], catch, strict=False):
        growth = r * p * (1 - p) * np.minimum(1, 4 * p) * rng.lognormal(0, 0.1, viable.shape)
        p = np.maximum(p + growth - c / k * rng.lognormal(0, np.sqrt(np.log1p(0.3**2)), viable.shape), 0)
        viable &= p >= 0.01
        for window in priors.mid, priors.end:
            if year == window.year:
                viable &= (p >= window.lower) & (p <= window.upper)
    return r.ravel(), k.ravel(), np.where(viable, p, np.nan)


def ram_cases(shared):
    """The RAM stocks that have a real CPUE or survey series, with default priors, which their data often contradict."""
    series, cases = by_stock(rows(shared / "ram" / "series.csv")), {}
    for stock in rows(shared / "ram" / "stocks.csv"):
        own, indices = series[stock["stock"]], []
        for name in "cpue", "survey":
            if len(seen := [(int(row["year"]), float(row[name])) for row in own if float(row[name] or 0)]) >= 3:
                indices.append(make_index(*zip(*seen, strict=True), name))
        if indices:
            tonnes, priors = [float(row["catch_t"]) for row in own], {"resilience": stock["resilience"]}
            cases[stock["stock"]] = make_case(tonnes, indices, int(own[0]["year"]), priors=priors)
    return cases


def prior_figures(priors):
    """In the order and units of the original's columns, from r_prior_lo to endb_hi."""
    r, k, start, mid, end = ((p.lower, p.upper) for p in (priors.r, priors.k, priors.start, priors.mid, priors.end))
    return [*r, *np.divide(k, KILOTONNE), *start, priors.mid.year, *mid, *end]


def original_prior_figures(row):
    first = list(row).index("r_prior_lo")
    return [float(cell) for cell in list(row.values())[first : first + 11]]


def default_priors(shared):
    """Our figures and the original's, by stock."""
    cases = original_cases(shared, "default_priors_")
    return {
        row["stock"]: (prior_figures(cases[row["stock"]].data.priors), original_prior_figures(row))
        for row in rows(shared / "cmsy" / "default_priors.csv")
        if not row["error"]
    }
