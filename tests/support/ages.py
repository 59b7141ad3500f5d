"""The reference cases of VPA, and simulated stocks with ages, written without the package's own dynamics."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

import donghai
from donghai.advice.advice_settings import StockSettings
from donghai.assess.fitting import Fitting
from donghai.core.ages import Ages, new_fleet
from donghai.core.settings.overrides import changed
from donghai.core.stock import Catch, StockData

JACK, CHUB = "other-methods/vpa/jack_mackerel_pacific", "other-methods/vpa/chub_mackerel_pacific"
COD, POLLOCK = "structured/vpa/north_sea_cod", "structured/vpa/japan_sea_pollock"
JAPAN = {"ages.numbers_unit": "millions", "ages.weight_unit": "g"}
_RECRUITS, _SSB = {"measure": "numbers", "ages": (0, 0), "timing": 0}, {"measure": "ssb"}
_CHUB = JAPAN | {"at_age.m": 0.4, "at_age.indices": {"1": _RECRUITS, "2": _RECRUITS, "3": _SSB, "4": _SSB}}
# By the folder of its answers: the folder of a case's data, its settings, and the reference's objective.
VPA_CASES = {
    f"{JACK}/pope": (JACK, JAPAN | {"at_age.m": 0.5}, 0),
    f"{JACK}/baranov": (JACK, JAPAN | {"at_age.m": 0.5, "vpa.equation": "exact"}, 0),
    f"{JACK}/pope_fixed_recruit": (JACK, JAPAN | {"at_age.m": 0.5, "vpa.recruits": {2011: 585_000}}, 0),
    f"{CHUB}/adapt_least_squares": (CHUB, _CHUB, 76.6645083848421),
    f"{CHUB}/adapt_ridge": (
        CHUB,
        _CHUB
        | {"vpa.terminal_f": "free", "vpa.weighting": "likelihood", "vpa.ridge": 0.6754305}
        | {"vpa.power": ["1", "2"], "vpa.shared_sd": [["1", "2"]]},
        23.9856108316499,
    ),
    COD: (
        "structured/sam/north_sea_cod",
        {"series.first_year": 1983, "at_age.without": "IBTS_Q3_gam"},
        18.8464280109357,
    ),
    POLLOCK: (
        POLLOCK,
        {"ages.numbers_unit": "thousands", "ages.weight_unit": "g", "at_age.m": [0.3, *[0.25] * 8]}
        | {"at_age.indices": {"I1": {"measure": "mature"}}, "vpa.survey_mortality": "natural"}
        | {"vpa.recent_years": 5, "vpa.selectivity_over": "oldest"}
        | {"vpa.recruits": {2010: 48814.9019068935, 2011: 47081.5985815089}},
        0.42418163239436,
    ),
}


def fit_vpa_case(data: Path, case: str, scratch: Path, **more):
    folder, settings, _ = VPA_CASES[case]
    path = data / folder
    if case == POLLOCK:  # its table of maturity labels the ages 2-10 as 0-8
        for name in ("caa", "waa", "maa", "index"):
            table = pd.read_csv(path / f"{name}.csv", index_col=0)
            (table.set_axis(table.index + 2) if name == "maa" else table).to_csv(scratch / f"{name}.csv")
        path = scratch
    return donghai.fit(ages=path, method="vpa", settings=settings | {"at_age.draws": 50} | more)


def vpa_gaps(data: Path, case: str, tables) -> dict[str, float]:
    """The largest relative differences from the reference."""
    ours, gaps = tables["age_estimates"], {}
    for column, file in (("numbers", "numbers_at_age"), ("f", "F_at_age")):
        theirs = pd.read_csv(data / case / f"{file}.csv", index_col=0).to_numpy()
        theirs = theirs * (1000 if column == "numbers" and case.startswith("other") else 1)
        gaps[column] = np.abs(ours.pivot(index="age", columns="year", values=column).to_numpy() / theirs - 1).max()
    objective = tables["estimates"].set_index("quantity").estimate["objective"]
    return gaps | {"objective": abs(objective - VPA_CASES[case][2])}


AGES = np.arange(1, 9)
M, R0, STEEPNESS = 0.3, 100_000.0, 0.7
WEIGHT = 2 * (1 - np.exp(-0.35 * AGES)) ** 3
MATURITY, SELECTIVITY = 1 / (1 + np.exp(-2 * (AGES - 2.5))), 1 / (1 + np.exp(-2.5 * (AGES - 2.0)))
FBAR = slice(2, 6)
SETTINGS = {"methods": ["vpa"], "at_age.fbar": (3, 6), "at_age.draws": 200}


def _older(numbers, z):
    alive = numbers * np.exp(-z)
    return np.array([0, *alive[:-2], alive[-2] + alive[-1]])


def per_recruit(f):
    """Spawners and yield, by following one cohort until it has died out."""
    alive, spawners, caught = 1.0, 0.0, 0.0
    for age in np.minimum(np.arange(120), len(AGES) - 1):
        fishing = f * SELECTIVITY[age]
        spawners += alive * WEIGHT[age] * MATURITY[age]
        caught += alive * WEIGHT[age] * fishing / (M + fishing) * (1 - np.exp(-M - fishing))
        alive = alive * np.exp(-M - fishing)
    return spawners, caught


SSB0 = R0 * per_recruit(0.0)[0]


def recruits_of(ssb):
    return 4 * STEEPNESS * R0 * ssb / (SSB0 * (1 - STEEPNESS) + ssb * (5 * STEEPNESS - 1))


def true_points():
    """The mean F and SSB at MSY, MSY, and the mean F at 40% SPR."""
    f = np.linspace(0, 1.5, 15_001)
    spawners, caught = per_recruit(f)
    ssb = np.maximum((4 * STEEPNESS * R0 * spawners - SSB0 * (1 - STEEPNESS)) / (5 * STEEPNESS - 1), 0)
    best, mean = np.argmax(ssb / spawners * caught), SELECTIVITY[FBAR].mean()
    f40 = f[np.abs(spawners / spawners[0] - 0.4).argmin()]
    return {"fmsy": f[best] * mean, "bmsy": ssb[best], "msy": (ssb / spawners * caught)[best], "f40": f40 * mean}


@dataclass
class Simulated:
    data: StockData
    numbers: np.ndarray
    f: np.ndarray

    @property
    def truth(self):
        ssb, fbar = self.numbers @ (WEIGHT * MATURITY), self.f[:, FBAR].mean(axis=1)
        return {"ssb": ssb, "fbar": fbar, "recruits": self.numbers[:, 0]}

    def fitting(self, changes=None):
        return Fitting(self.data, changed(StockSettings(), SETTINGS | (changes or {})))

    def table(self):
        """Long, with a column for each quantity."""
        ages = self.data.ages
        years, each = np.meshgrid(ages.years, ages.ages, indexing="ij")
        columns = {"year": years, "age": each, "catch (thousands)": ages.catch_numbers, "weight (kg)": ages.weight}
        columns |= {"maturity": ages.maturity, "M": ages.m, "survey": ages.surveys[0].numbers, "timing": 0.5 + 0 * each}
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()})


def simulate(seed=1, years=30, noise=1.0, last_f=0.5, recruit_sd=0.4, surveys=1, year_effect=0.1, m_later=M):
    """F rises to 0.9 and then moves to `last_f`. With `noise` 1, catch errs by 10% and each survey value by 25%."""
    rng = np.random.default_rng(seed)
    level = np.interp(np.linspace(0, 1, years), [0, 0.6, 1], [0.1, 0.9, last_f])
    f = level[:, None] * SELECTIVITY * np.exp(noise * rng.normal(0, 0.1, (years, 1)))
    f[:, -1] = f[:, -2]
    z = f + np.where(np.arange(years) < years - 8, M, m_later)[:, None]
    numbers = [R0 * np.exp(-M * (AGES - 1)) / np.where(AGES[-1] == AGES, 1 - np.exp(-M), 1)]
    for year in range(years - 1):
        later = _older(numbers[-1], z[year])
        later[0] = recruits_of(numbers[-1] @ (WEIGHT * MATURITY)) * rng.lognormal(-(recruit_sd**2) / 2, recruit_sd)
        numbers.append(later)
    numbers, shape = np.array(numbers), f.shape
    weight = np.tile(WEIGHT, (years, 1))
    caught = numbers * f / z * (1 - np.exp(-z)) * np.exp(noise * rng.normal(0, 0.1, shape))
    seen = []
    for number in range(surveys):
        error = np.exp(noise * (rng.normal(0, 0.25, shape) + rng.normal(0, year_effect, (years, 1))))
        index = np.where(AGES[-1] > AGES, 1e-3 * numbers * np.exp(-z / 2) * error, np.nan)
        seen.append(new_fleet(f"survey {number + 1}", 1, 7, shape, numbers=index, weight=weight, timing=0.5))
    fishery = new_fleet("catch", 1, 8, shape, numbers=caught, weight=weight, plus_group=True)
    schedules = weight, weight, np.tile(MATURITY, (years, 1)), np.full(shape, M), np.zeros(shape), np.zeros(shape)
    ages = Ages(2020 - years + np.arange(1, years + 1), AGES, (fishery,), tuple(seen), *schedules)
    return Simulated(StockData(Catch(ages.years, ages.catch, ("reported",) * years), ages=ages), numbers, f)
