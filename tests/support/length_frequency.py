"""ELEFAN, the catch curve and cohort analysis: TropFishR's cases, and stocks that are simulated fish by fish."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import donghai
from donghai.assess.fitting import Fitting
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch, DatedLengths, Lengths, StockData
from donghai.methods.fit_settings import FitSettings


def gap(ours, theirs):
    """The largest relative difference. Values near zero are compared as they are."""
    theirs = np.asarray(theirs, float)
    return float(np.max(np.abs(np.asarray(ours, float) - theirs) / np.where(np.abs(theirs) < 1e-9, 1, np.abs(theirs))))


def estimates(tables):
    return tables["estimates"].set_index("quantity")


def catch_curve_gaps(data, **settings):
    folder = data / "structured/catch_curve/manila_goatfish"
    settings |= {"lengths.year": 1979, "life.linf_cm": 23.1, "life.growth_k": 0.59}
    tables = donghai.fit(lengths=folder / "lengths.csv", method="catch_curve", settings=settings)
    found, points = estimates(tables), pd.read_csv(folder / "points.csv").dropna()
    ours = [*found.estimate[["z", "z_se"]], *found.loc["z_regression", ["lower", "upper"]]]
    ours += [*found.estimate[["t50", "t75", "sl50", "sl75"]]]
    return {
        "Z, its interval and selection": gap(ours, pd.read_csv(folder / "results.csv").value),
        "points": gap(tables["catch_curves"][["length_cm", "age", "observed"]].dropna(), points),
    }


def fit_hake(data, **settings):
    given = {"lengths.year": 1980, "life.linf_cm": 130, "life.growth_k": 0.1, "life.m": 0.28}
    given |= {"life.weight_a": 0.01, "life.weight_b": 3, "lca.raise_by": 1000, "lca.terminal_f_z": 0.5}
    given["lca.prices"] = {0: 1, 24: 1.5, 36: 2, 48: 2.5, 66: 3}
    file = data / "structured/length_cohort/senegal_hake/lengths.csv"
    return donghai.fit(lengths=file, method="lca", settings=given | settings)


def lca_gaps(data):
    folder, gaps = data / "structured/length_cohort/senegal_hake", {}
    for equation in ("exact", "jones"):
        tables = fit_hake(data, **{"lca.equation": equation})
        ours = tables["length_cohorts"]["length_cm entering f mean_numbers weight_kg biomass_t yield_t".split()]  # noqa: SIM905
        gaps[equation] = gap(ours, pd.read_csv(folder / "results.csv", index_col=0).loc[equation])
    theirs = pd.read_csv(folder / "thompson_bell.csv") * [1, 1, 1, 1000, 1]
    return gaps | {"Thompson-Bell": gap(tables["thompson_bell"].drop(columns=["stock", "method"]), theirs)}


def alba_curve(row):
    names = {"window": int(row.MA), "linf_cm": row.Linf / 10, "growth_k": row.K, "t_anchor": row.t_anchor}
    names |= {"amplitude": row.C, "summer_point": row.ts, "as_package": True, "bootstraps": 20}
    return {f"elefan.{name}": value for name, value in names.items()}


def elefan_gaps(data, every=1):
    """The first curve of each window goes through `donghai.fit`, and the others reuse what that read."""
    from donghai.data.assemble import stock_data

    folder, gaps = data / "structured/elefan/kiel_abra_alba", {"restructured": 0, "scores": 0}
    for window, scores in pd.read_csv(folder / "scores.csv").groupby("MA"):
        rows = list(scores.itertuples())
        tables = donghai.fit(lengths=folder / "lengths.csv", method="elefan", settings=alba_curve(rows[0]))
        ours = tables["length_peaks"].pivot_table("score", "length_cm", "time", fill_value=0)
        gaps["restructured"] = max(
            gaps["restructured"], gap(ours, pd.read_csv(folder / f"restructured_ma{window}.csv", index_col=0))
        )
        stock = stock_data({name: tables[name].to_dict("records") for name in ("lengths", "dated_lengths")})
        for row in rows[::every]:
            found = Fitting(stock, changed(FitSettings(), alba_curve(row))).fit("elefan").estimates
            ours = [found[name].estimate for name in ("esp", "asp", "rn")]
            gaps["scores"] = max(gaps["scores"], gap(ours, [row.ESP, row.ASP, row.Rn]))
    return gaps


@dataclass(frozen=True)
class Sea:
    """Each fish has its own birthday and L∞. The gear is logistic in length, and F has been steady."""

    linf: float = 30.0
    k: float = 0.5
    m: float = 0.75
    f: float = 0.75
    sl50: float = 9.0
    length_cv: float = 0.07
    spawning_sd: float = 0.08  # years
    recruitment_sd: float = 0.3
    amplitude: float = 0.0
    anchor: float = 0.3
    months: int = 24
    fish: int = 200  # in a month
    recruits: float = 1e7

    @classmethod
    def at_random(cls, rng, **fixed):
        k = np.exp(rng.uniform(np.log(0.25), np.log(1.2)))
        drawn = {"k": k, "m": 1.5 * k, "f": 1.5 * k * rng.uniform(0.5, 2), "sl50": rng.uniform(7, 12)}
        return replace(cls(**drawn, anchor=rng.random()), **fixed)

    def _lives(self, linf, f):
        """Ages; and by growth type and age: length, the share alive, and selection."""
        step = 0.01 / self.k
        ages = np.arange(step / 2, 7 / self.k, step)
        length = np.reshape(linf, (-1, 1)) * -np.expm1(-self.k * ages)
        selected = 1 / (1 + np.exp(-(length - self.sl50)))
        z = self.m + f * selected
        return ages, length, step * np.exp(-step * (np.cumsum(z, axis=1) - z / 2)), selected

    def per_recruit(self, f):
        """Biomass from 4 cm below the gear's 50% length, spawners and yield, in g."""
        deviates = np.linspace(-3, 3, 13)
        _, length, alive, selected = self._lives(self.linf * (1 + self.length_cv * deviates), f)
        share = np.exp(-(deviates**2) / 2)[:, None] / np.exp(-(deviates**2) / 2).sum()
        mass, mature = share * alive * 0.01 * length**3, 1 / (1 + 19 ** ((16 - length) / 2))
        return (mass * (length > self.sl50 - 4)).sum(), (mass * mature).sum(), (mass * selected * f).sum()

    @property
    def truth(self):
        rates = np.geomspace(0.05, 10, 60) * self.m
        slopes = np.gradient([self.per_recruit(f)[2] for f in rates], rates) / (self.per_recruit(1e-6)[2] / 1e-6)
        f01 = np.interp(-0.1, -slopes[: slopes.argmin()], rates[: slopes.argmin()])
        (biomass, spawners, _), unfished = self.per_recruit(self.f), self.per_recruit(0)
        return {
            **{"linf": self.linf, "growth_k": self.k, "phi_prime": np.log10(self.k * self.linf**2)},
            **{"z": self.m + self.f, "f": self.f, "f_z": self.f / (self.m + self.f), "f_f01": self.f / f01},
            **{"spr": spawners / unfished[1], "b": biomass * self.recruits / 1e6},
        }

    def sample(self, rng):
        times, edges = 2020 + (np.arange(self.months) + 0.5) / 12, np.arange(0.0, 1.5 * self.linf)
        cohorts = np.arange(int(2020 - 6 / self.k), times[-1] + 1)
        strength = rng.lognormal(0, self.recruitment_sd, len(cohorts))
        types = self.linf * (1 + self.length_cv * np.clip(rng.normal(size=60), -3, 3))
        types *= self.linf / types.mean()
        ages, _, alive, _ = self._lives(types, self.f)
        counts = []
        for time in times:
            cohort, kind = rng.integers(len(cohorts), size=20_000), rng.integers(len(types), size=20_000)
            born = cohorts[cohort] + self.anchor + rng.normal(0, self.spawning_sd, len(cohort))
            season = (
                self.amplitude / (2 * np.pi) * (np.sin(2 * np.pi * (time - 0.5)) - np.sin(2 * np.pi * (born - 0.5)))
            )
            length = types[kind] * -np.expm1(-self.k * np.maximum(time - born + season, 0))
            weight = strength[cohort] * alive[kind, np.searchsorted(ages[:-1], time - born)] * (time > born)
            shares = np.histogram(length, edges, weights=weight / (1 + np.exp(-(length - self.sl50))))[0]
            counts.append(rng.multinomial(self.fish, shares / shares.sum()))
        counts, years = np.array(counts, float), times.astype(int)
        yearly = Lengths(np.unique(years), edges, np.array([counts[years == y].sum(axis=0) for y in np.unique(years)]))
        tonnes = np.full(10, self.per_recruit(self.f)[2] * self.recruits / 1e6)
        catch = Catch(years[-1] + np.arange(-9, 1), tonnes, ("reported",) * 10)
        return StockData(catch, lengths=yearly, dated_lengths=DatedLengths(years, edges, counts, times))

    @property
    def life(self):
        given = {"linf_cm": self.linf, "growth_k": self.k, "m": self.m, "l50_cm": 16, "l95_cm": 18}
        return {f"life.{name}": value for name, value in (given | {"weight_a": 0.01, "weight_b": 3}).items()}


def fitting(data, settings=None):
    return Fitting(data, changed(FitSettings(), {"priors.resilience": "Medium"} | (settings or {})))
