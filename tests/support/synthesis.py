"""The reference cases of the integrated and length-structured models, and stocks simulated without their code."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from scipy.optimize import minimize_scalar

import donghai
from donghai.advice.advice_settings import StockSettings
from donghai.assess.fitting import Fitting
from donghai.core.ages import Ages, new_fleet
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch, Index, Lengths, StockData
from donghai.methods.lengths.synthesis.likelihood import deviances
from donghai.methods.lengths.synthesis.observations import robust

SMALL = "structured/integrated/ss3_simple_small"
CHEN = "structured/growth_matrix/chen_2003"
NO_ERRORS = {"linf_error": 0, "k_error": 0, "steepness_error": 0}
KNOWN_LIFE = {"mortality.log_sd": 0} | {
    f"{method}.{name}": 0 for method in ("integrated", "length_structured") for name in NO_ERRORS
}


def small_case(data: Path, scratch: Path, published: bool = True) -> tuple[dict, dict]:
    """Stock Synthesis's example as files and settings. Its sexes are added, and its wide classes split evenly."""
    folder = data / SMALL
    known = pd.read_csv(folder / "parameters.csv", index_col=0).value
    index, lengths = pd.read_csv(folder / "index.csv"), pd.read_csv(folder / "lengths.csv")
    files = {"catch": folder / "catch.csv", "indices": scratch / "indices.csv"}
    index = index.assign(series="fleet" + index.fleet.astype(str), cv=np.sqrt(np.expm1(index.se_log**2)))
    index.rename(columns={"observed": "index"})[["year", "series", "index", "cv"]].to_csv(files["indices"], index=False)
    edges = [*sorted(set(lengths.lower_cm)), 92]
    for fleet, part in lengths.groupby("fleet"):
        rows = [
            (year, lower, count * 2 / (upper - edge))
            for (year, edge), count in part.groupby(["year", "lower_cm"])["count"].sum().items()
            for upper in [edges[edges.index(edge) + 1]]
            for lower in range(edge, upper, 2)
        ]
        table = pd.DataFrame(rows, columns=["year", "length_lower_cm", "count"])
        table.to_csv(scratch / f"lengths{fleet}.csv", index=False)
    young, old, k = known[["L_at_Amin_Fem_GP_1", "L_at_Amax_Fem_GP_1", "VonBert_K_Fem_GP_1"]]
    linf = young + (old - young) / -np.expm1(-20 * k)
    life = {"linf_cm": linf, "growth_k": k, "t0": np.log(1 - young / linf) / k, "l50_cm": 55, "m": 0.1}
    life |= {"l95_cm": 55 + np.log(19) / 0.25, "weight_a": 2.44e-3, "weight_b": 3.34694}
    own = NO_ERRORS | {"as_stock_synthesis": True, "plus_age": 20, "steepness": 0.8, "catch_sd": 0.0001}
    own |= {"initial_catch": 4153.75, "initial_catch_sd": 0.2, "reweight": False, "sample_size": 50}
    own["classes_cm"] = [10, 96]
    own["fixed"] = {"initial_f": 0.1, "length_cv": 0.1}
    if published:
        own["fixed"] |= {"ssb0": pd.read_csv(folder / "summary.csv", index_col=0).value["SSB_unfished"]}
        for gear, fleet in (("", "FISHERY(1)"), (":fleet2", "SURVEY1(2)")):
            own["fixed"] |= {f"sl50{gear}": known[f"Size_inflection_{fleet}"]}
            own["fixed"] |= {f"sl_width{gear}": known[f"Size_95%width_{fleet}"]}
        own["fixed"] = {name: float(value) for name, value in own["fixed"].items()}
        own["deviations"] = {year: float(known[f"Main_RecrDev_{year}"]) for year in range(2011, 2023)}
    settings = {f"life.{name}": float(value) for name, value in life.items()} | {"mortality.log_sd": 0}
    settings |= {f"integrated.{name}": value for name, value in own.items()}
    settings["at_age.indices"] = {"fleet3": {"measure": "numbers", "ages": [0, 0]}}
    fishery, survey = ({"file": str(scratch / f"lengths{fleet}.csv"), "stock": "catch"} for fleet in (1, 2))
    settings |= {"lengths": [fishery, survey | {"index": "fleet2"}], "indices.stock": "catch"}
    return files, settings


def small_gaps(data: Path, tables) -> dict[str, float]:
    """The largest relative differences from Stock Synthesis."""
    folder = data / SMALL
    theirs = pd.read_csv(folder / "results.csv").query("era == 'TIME'")
    summary = pd.read_csv(folder / "summary.csv", index_col=0).value
    ours = tables["trajectories"].pivot(index="year", columns="quantity", values="estimate")
    found = tables["estimates"].query("series == ''").set_index("quantity").estimate
    numbers = tables["age_estimates"].pivot(index="year", columns="age", values="numbers")
    pairs = {
        "SSB": (ours.ssb, theirs.ssb_t),
        "biomass": (ours.b, theirs.biomass_t),
        "F": (ours.f, theirs.F),
        "numbers at age": (numbers / 2, pd.read_csv(folder / "female_numbers_at_age.csv", index_col=0)),
        "indices": (tables["index_fits"].expected, pd.read_csv(folder / "index.csv").fitted),
        "MSY, and SSB at MSY": (found[["msy", "bmsy"]], summary[["Dead_Catch_MSY", "SSB_MSY"]]),
        "shares at length": _small_shares(folder, tables["length_residuals"]),
    }
    return {name: float(np.abs(np.divide(*map(np.asarray, pair)) - 1).max()) for name, pair in pairs.items()}


def _small_shares(folder: Path, ours: pd.DataFrame):
    """In its classes and for one sex, with the constant that it adds to each of its 50 cells."""
    theirs = pd.read_csv(folder / "lengths.csv").query("sex == 1")
    edges = np.unique(theirs.lower_cm)
    ours = ours.assign(fleet=1 + (ours.series != ""), lower_cm=edges[np.searchsorted(edges, ours.length_cm) - 1])
    shares = ours.groupby(["fleet", "year", "lower_cm"]).expected.sum()
    # Our end classes are the last that hold fish, so its emptier ones beyond them are added to those.
    ends = ours.groupby("fleet").lower_cm
    theirs = theirs.assign(
        lower_cm=theirs.lower_cm.clip(theirs.fleet.map(ends.min()), theirs.fleet.map(ends.max())), cells=1
    )
    theirs = theirs.groupby(["fleet", "year", "lower_cm"])[["fitted_proportion", "cells"]].sum()
    return (shares / 2 + 1e-4 * theirs.cells) / (1 + 50e-4), theirs.fitted_proportion


def small_term_gaps(data: Path, tables) -> dict[str, float]:
    """Differences in the terms of the objective. That of the lengths needs its own classes, with the sexes apart."""
    folder = data / SMALL
    summary, theirs = pd.read_csv(folder / "summary.csv", index_col=0).value, pd.read_csv(folder / "lengths.csv")
    counts, fitted = (theirs[name].to_numpy(float).reshape(-1, 50) for name in ("count", "fitted_proportion"))
    lengths = (deviances(robust(counts), fitted / fitted.sum(axis=1)[:, None], np.full(len(counts), 50)) ** 2).sum() / 2
    pooled = 0.0
    for _, year in tables["length_residuals"].groupby(["series", "year"]):
        observed, expected = robust(year[["observed", "expected"]].to_numpy().T)
        pooled += 50 * observed @ np.log(observed / expected)
    rest = tables["estimates"].set_index("quantity").estimate["objective"] - pooled
    return {
        "indices, recruitment and initial catch": abs(
            rest - summary[["nll_survey", "nll_recruitment", "nll_equil_catch"]].sum()
        ),
        "lengths, given its fitted shares": abs(lengths - summary["nll_length_comp"]),
    }


def fit_small_case(data: Path, scratch: Path, published: bool = True, **more):
    files, settings = small_case(data, scratch, published)
    return donghai.fit(**files, method="integrated", settings=settings | more)


def chen_gap(data: Path) -> float:
    """The largest difference from fishmethods's matrix, through a fit to a simulated stock of that growth."""
    given = pd.read_csv(data / CHEN / "settings.csv", index_col=0).value.drop("program").astype(float)
    life = Life(given.Linf, given.K, 0.15, 60, 62, 72)
    stock = by_length(1, life, years=10, edges=np.arange(given.Lmin, given.Lmax + 0.5), recruit_length=45).data
    lengths = pd.DataFrame(stock.lengths.counts, stock.lengths.years, stock.lengths.edges_cm[:-1]).stack()
    own = {"classes_cm": (given.Lmin, given.Lmax), "growth_spread": tuple(given[["se_Linf", "se_K", "correlation"]])}
    own |= {"as_fishmethods": True, "estimate": []}
    tables = donghai.fit(
        pd.DataFrame({"year": stock.catch.years, "catch_t": stock.catch.tonnes, "stock": "urchin"}),
        lengths=lengths.rename_axis(["year", "length_lower_cm"]).reset_index(name="count").assign(stock="urchin"),
        method="length_structured",
        settings=life.settings | {"at_age.draws": 50} | {f"length_structured.{key}": one for key, one in own.items()},
    )
    ours = tables["growth_matrix"].pivot(index="from_cm", columns="to_cm", values="share").fillna(0)
    return float(np.abs(ours.to_numpy() - pd.read_csv(data / CHEN / "matrix.csv", index_col=0).to_numpy()).max())


@dataclass(frozen=True)
class Life:
    linf: float = 50.0
    k: float = 0.25
    m: float = 0.35
    l50: float = 27.0
    sl50: float = 24.0
    sl95: float = 30.0
    steepness: float = 0.75
    dome: float = 1.0  # the selectivity that is left at L∞

    @property
    def settings(self):
        known = {"linf_cm": self.linf, "growth_k": self.k, "m": self.m, "l50_cm": self.l50, "t0": -0.2}
        return {f"life.{name}": float(value) for name, value in known.items()}

    def misjudged(self, rng):
        """As a user might know it: wrong by the errors that the default settings assume."""
        linf, k, m, gain = np.exp(rng.normal(0, (0.05, 0.15, 0.4, 0.8)))
        gain *= (5 * self.steepness - 1) / (1 - self.steepness)
        wrong = replace(self, linf=self.linf * linf, k=self.k * k, m=self.m * m).settings
        steepness = float(np.clip((1 + gain) / (5 + gain), 0.25, 0.99))
        return wrong | {"integrated.steepness": steepness, "length_structured.steepness": steepness}

    def at_length(self, length):
        """Weight in kg, mature weight and selectivity."""
        weight, beyond = 1e-5 * length**3, np.maximum(length - self.sl95, 0) / (self.linf - self.sl95)
        rising = 1 / (1 + 19 ** ((self.sl50 - length) / (self.sl95 - self.sl50)))
        return weight, weight / (1 + 19 ** (10 * (1 - length / self.l50))), rising * self.dome ** (beyond**2)


LIVES = (Life(), Life(32, 0.45, 0.7, 17, 14, 18), Life(90, 0.15, 0.2, 50, 45, 58))


@dataclass(frozen=True)
class Simulated:
    data: StockData
    life: Life
    truth: dict  # of the last year

    def fitting(self, method="integrated", **changes) -> Fitting:
        settings = {"methods": [method], "at_age.draws": 200} | self.life.settings | changes
        return Fitting(self.data, changed(StockSettings(), settings))


def by_age(seed, life=LIVES[0], **design) -> Simulated:
    """In months, and with no plus group to speak of."""
    ages, edges = np.arange(np.ceil(9 / life.m)), np.linspace(0, 1.5 * life.linf, 46)
    mean = life.linf * (1 - np.exp(-life.k * (ages + np.r_[0, np.arange(12) + 0.5][:, None] / 12 + 0.2)))[..., None]
    keys = np.diff(stats.norm.cdf(edges, mean, 0.1 * mean))
    return _simulate(seed, life, edges, keys[0], keys[1:], np.eye(len(ages), k=1), np.eye(len(ages))[0], **design)


def by_length(seed, life=LIVES[0], edges=None, recruit_length=None, **design) -> Simulated:
    """Gamma increments, once a year. The first stage is the young, who have no length yet."""
    edges = np.linspace(0, 1.2 * life.linf, 37) if edges is None else edges
    middles, inner = (edges[1:] + edges[:-1]) / 2, np.r_[-np.inf, edges[1:-1], np.inf]
    growth, scale = np.eye(len(edges)), 0.02 * life.linf
    arrival = recruit_length or life.linf * (1 - np.exp(-1.2 * life.k))
    growth[0] = [0, *np.diff(stats.gamma.cdf(inner, 25, scale=arrival / 25))]
    for row, length in enumerate(middles[middles < life.linf], 1):
        increment = (life.linf - length) * (1 - np.exp(-life.k))
        growth[row, 1:] = np.diff(stats.gamma.cdf(inner - length, increment / scale, scale=scale))
    key = np.eye(len(edges), len(middles), k=-1)
    return _simulate(seed, life, edges, key, np.array([key] * 12), growth, np.eye(len(edges))[0], **design)


def _simulate(
    seed, life, edges, key, monthly, growth, young, years=30, first=0.0, peak=None, index=True, aged=0, noise=1
):
    """F/Fmsy rises from `first` to a peak and then eases. Lengths cover the last 12 years, and the index 20."""
    rng, (weight, mature, selected) = np.random.default_rng(seed), life.at_length((edges[1:] + edges[:-1]) / 2)
    fecund, selectivity = key @ mature * (1 - young), monthly @ selected

    def year(f):
        """For a fish of each stage: its catch by length, and its chance to survive."""
        z = (life.m + f * selectivity) / 12
        present = np.exp(z - z.cumsum(axis=0)) * -np.expm1(-z) / z
        return f / 12 * np.einsum("ms,msl->sl", present, monthly) * selected, np.exp(-z.sum(axis=0))

    def per_recruit(f):
        return np.linalg.solve(np.eye(len(young)) - growth.T * year(f)[1], young)

    unfished, h = per_recruit(0) @ fecund, life.steepness

    def steady(f):
        spr = per_recruit(f) @ fecund / unfished
        return 1e5 * max(4 * h * spr - 1 + h, 0) / (spr * (5 * h - 1)) * per_recruit(f)

    best = minimize_scalar(lambda f: -steady(f) @ year(f)[0] @ weight, bounds=(0, 4 * life.m), options={"xatol": 1e-3})
    top = peak or rng.uniform(0.8, 2.5)
    trend = np.interp(np.arange(years), (0, 0.6 * years, years), (first or 0.1, top, top * rng.uniform(0.4, 1)))
    rates = best.x * trend * rng.lognormal(0, 0.1, years)
    numbers, recruits, record = steady(first * best.x), steady(first * best.x)[0], []
    for at, f in enumerate([*[first * best.x] * 15, *rates], -15):
        depletion = numbers @ fecund / unfished / 1e5
        recruits = recruits if at < 0 else 1e5 * 4 * h * depletion / (1 - h + depletion * (5 * h - 1))
        numbers[0] = recruits * rng.lognormal(-0.18, 0.6)
        caught, left = year(f)
        exposed = numbers * np.sqrt(left) @ monthly[5:7].mean(axis=0) @ (selected * weight)
        record.append((numbers @ fecund, numbers @ caught, numbers * caught.sum(axis=1), exposed))
        numbers = numbers * left @ growth
    ssb, at_length, at_age, exposed = (np.array(column)[15:] for column in zip(*record, strict=True))

    def sampled(numbers, fish):
        """Fish that are caught together are alike, so a sample is worth 80 at the usual `noise`."""
        fish, worth = round(fish / noise**2), 80 / noise**2
        return np.array(
            [rng.multinomial(fish, rng.dirichlet(worth * row / row.sum() + 1e-9)) for row in numbers], float
        )

    calendar = np.arange(2020 - years, 2020)
    catch = Catch(calendar, at_length @ weight * rng.lognormal(0, 0.05, years), ("reported",) * years)
    values = 1e-3 * exposed[-20:] * rng.lognormal(0, 0.2 * noise, years)[-20:]
    indices = (Index("cpue", calendar[-20:], values, np.full(len(values), 0.2 * noise)),) if index else ()
    data = StockData(catch, indices, lengths=Lengths(calendar[-12:], edges, sampled(at_length[-12:], 2000)))
    if aged:
        read = sampled(np.add.reduceat(at_age[-aged:], np.arange(9), axis=1), 500)
        fleet, blank = new_fleet("catch", 0, 8, read.shape, numbers=read, plus_group=True), np.nan * read
        data = replace(data, ages=Ages(calendar[-aged:], np.arange(9), (fleet,), (), *[blank] * 6))
    truth = {"ssb": ssb[-1], "b_bmsy": ssb[-1] / (steady(best.x) @ fecund), "f_fmsy": rates[-1] / best.x}
    return Simulated(data, life, truth | {"msy": -best.fun})
