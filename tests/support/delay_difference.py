"""The delay-difference model: SAMtool's cases, and stocks that are simulated age by age."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from support.length_frequency import estimates, fitting, gap

import donghai
from donghai.core.stock import Catch, Index, MeanWeights, StockData

CASES = ("deterministic", "recruit_deviations")


def fit_cod(data, case, **more):
    folder = data / "structured/delay_difference/pacific_cod"
    given = pd.read_csv(folder / case / "summary.csv", index_col=0).value
    own = {"recruit_age": int(given.k), "recruit_kg": given.w_k, "alpha_kg": given.alpha, "rho": given.rho}
    own |= {"steepness": given.steepness, "recruitment_sd": given.get("tau", 0), "mean_weights": "tau" in given}
    own |= {"as_package": True, "draws": 100} | more
    settings = {f"delay_difference.{name}": value for name, value in own.items()}
    sheet = pd.DataFrame({"stock": ["cod"], "m": [given.M]})
    return donghai.fit(
        folder / "catch.csv", sheet, indices=folder / "index.csv", method="delay_difference", settings=settings
    )


def cod_gaps(data, case):
    folder, tables = data / "structured/delay_difference/pacific_cod" / case, fit_cod(data, case)
    given, yearly = pd.read_csv(folder / "summary.csv", index_col=0).value, pd.read_csv(folder / "results.csv")
    found, ours = estimates(tables).estimate, tables["trajectories"].pivot_table("estimate", "year", "quantity")
    return {
        "objective": abs(found.objective - given.objective),
        "biomass, numbers and F": gap(ours[["b", "numbers", "f"]], yearly[["biomass_t", "numbers_thousands", "F"]]),
        "R0, B0 and MSY points": gap(
            found[["r0", "b0", "fmsy", "msy", "bmsy"]], given[["R0", "B0", "F_MSY", "MSY", "B_MSY"]]
        ),
        "q": gap(np.sort(found.q), np.sort(given.filter(regex=r"^q\d"))),
    }


@dataclass(frozen=True)
class Cohorts:
    """Fish of ages 2 to 80, all mature and all fished. They grow by von Bertalanffy's curve, or else by a line."""

    m: float = 0.3
    steepness: float = 0.75
    recruitment_sd: float = 0.6
    linear: bool = True
    r0: float = 10_000

    @classmethod
    def at_random(cls, rng, **fixed):
        """M and steepness stray from what the fit assumes, as far as it allows for."""
        odds = 0.55 / 0.25 * rng.lognormal(0, 0.7)
        return cls(cls.m * rng.lognormal(0, 0.4), 0.2 + 0.8 * odds / (1 + odds), **fixed)

    @property
    def kg(self):
        ages = np.arange(2, 81)
        return 4 - 3.5 * 0.8 ** (ages - 2) if self.linear else 1e-5 * (75 * -np.expm1(-0.3 * ages)) ** 3

    def recruits(self, biomass):
        share, h = biomass / (self.r0 * self.alive(0) @ self.kg), self.steepness
        return self.r0 * 0.8 * h * share / (0.2 * (1 - h) + (h - 0.2) * share)

    def alive(self, f):
        return np.exp(-(self.m + f) * np.arange(len(self.kg)))

    def caught(self, f):
        return f / (self.m + f) * -np.expm1(-self.m - f)

    @property
    def at_msy(self):
        """F, biomass and catch, with the equilibrium found by iteration."""
        f = np.linspace(0.005, 2, 1000)
        each, biomass = self.alive(f[:, None]) @ self.kg, np.full(len(f), self.r0)
        for _ in range(300):
            biomass = each * self.recruits(biomass)
        best = np.argmax(biomass * self.caught(f))
        return f[best], biomass[best], (biomass * self.caught(f))[best]

    def fished(self, f, rng):
        """Biomass and numbers by year."""
        numbers, biomass, fish = self.r0 * self.alive(0), [], []
        for t, rate in enumerate(f):
            biomass.append(numbers @ self.kg)
            fish.append(numbers.sum())
            luck = rng.lognormal(-(self.recruitment_sd**2) / 2, self.recruitment_sd)
            numbers = np.append(self.recruits(biomass[max(t - 1, 0)]) * luck, numbers[:-1] * np.exp(-self.m - rate))
        return np.array(biomass), np.array(fish)

    def observed(self, rng, peak=1.8, end=0.8, index_sd=0.2, weights=True):
        """The data of 36 years, the last 26 with an index, and the truth. `peak` and `end` are of F/Fmsy."""
        (fmsy, bmsy, msy), years = self.at_msy, np.arange(1985, 2021)
        f = fmsy * np.interp(np.arange(36), [0, 18, 24, 30], [0.05, peak, peak, end]) * rng.lognormal(0, 0.1, 36)
        biomass, fish = self.fished(f, rng)
        sd = rng.choice([0.6, 1, 2], 26) * index_sd
        index = Index("survey", years[10:], 1e-3 * biomass[10:] * rng.lognormal(0, sd), np.sqrt(np.expm1(sd**2)))
        kg = MeanWeights(years, biomass / fish * rng.lognormal(0, index_sd, 36)) if weights else None
        data = StockData(Catch(years, biomass * self.caught(f), ("reported",) * 36), (index,), mean_weights=kg)
        return data, {"b": biomass[-1], "b_bmsy": biomass[-1] / bmsy, "f_fmsy": f[-1] / fmsy, "msy": msy}

    @property
    def settings(self):
        """M and steepness are the class's defaults, whatever this stock's are."""
        line = {"recruit_age": 2, "recruit_kg": 0.5, "alpha_kg": 0.8, "rho": 0.8}
        curve = {"linf_cm": 75, "growth_k": 0.3, "age_maturity": 2, "weight_a": 0.01, "weight_b": 3, "t0": 0}
        section, growth = ("delay_difference", line) if self.linear else ("life", curve)
        return {f"{section}.{name}": value for name, value in growth.items()} | {"life.m": Cohorts.m}

    def fitting(self, data, **own):
        own = {f"delay_difference.{name}": value for name, value in ({"draws": 100} | own).items()}
        return fitting(data, self.settings | own)
