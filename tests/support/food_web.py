"""The Baltic key run of SMS, and a simulated predator with its prey, written without the package's own equations."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from donghai.ecosystem.msvpa.predation import Abundance, predation_mortality, solve
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request
from donghai.pipeline.steps.predation_step import predation_part
from donghai.pipeline.steps.reading import read_all

# SMS's estimates: vulnerability, the range of predator over prey weight, and overlap by quarter.
SMS = {
    "herring": (8.829386, 1 / 0.3, 1969.175, (1, 0.272853, 0.272853, 1)),
    "sprat": (3.580066, 4.489, 2279.984, (1, 1, 0.309460, 0.896442)),
}
OTHER_OVERLAP, OTHER_FOOD = (1, 0.444866, 0.444866, 1.811023), 1e6


class Baltic:
    """By quarter, with numbers at its start, as in SMS. A class with no fish is NaN."""

    def __init__(self, data):
        self.cod, self.prey = (pd.read_csv(data / "ecosystem" / "baltic" / f"{name}.csv") for name in ("cod", "prey"))
        cod = self.cod.pivot(index=["year", "quarter"], columns="age")
        prey = self.prey.pivot(index=["year", "quarter"], columns=["species", "age"]).sort_index(axis=1)
        self.classes, self.quarter = list(prey["n"]), prey.index.get_level_values("quarter").to_numpy() - 1
        self.n, self.weight, self.caught, self.m1, self.m2, self.f = (
            prey[name].to_numpy() for name in ("n", "weight_kg", "catch_n", "m1", "m2", "f")
        )
        self.appetite = np.nan_to_num(cod["n"] * cod["ration_kg"])
        size = cod["weight_kg"].to_numpy()[..., None]
        v, least, most, overlap = map(np.array, zip(*(SMS[species] for species, _ in self.classes), strict=True))
        x = size / self.weight[:, None]
        liking = v * overlap.T[self.quarter, None] * np.exp(-((np.log(x) - 5.650174) ** 2) / (2 * 2.67392))
        other = np.array(OTHER_OVERLAP)[self.quarter, None, None] * (size / 0.037677) ** 0.314999
        self.suitability = np.nan_to_num(np.concatenate([np.where((x >= least) & (x <= most), liking, 0), other], -1))

    def abundance(self, n):
        return Abundance(self.appetite, np.column_stack([np.nan_to_num(n * self.weight), np.full(len(n), OTHER_FOOD)]))

    def m2_from_numbers(self):
        return predation_mortality(self.abundance(self.n), self.suitability)

    def numbers(self, m2):
        """Each cohort back through its catches, from SMS's survivors of the last quarter and of the oldest two ages."""
        n, stored = np.empty_like(self.n), self.n * np.exp(-self.m1 - self.m2 - self.f)
        oldest = dict(self.classes)
        ends = np.array([age >= oldest[species] - 1 for species, age in self.classes])
        for t in reversed(range(len(n))):
            survivors = stored[t]
            if t < len(n) - 1:
                survivors = n[t + 1] if self.quarter[t] < 3 else np.where(ends, stored[t], np.roll(n[t + 1], -1))
            m, f = self.m1[t] + m2[t], self.caught[t] / survivors
            for _ in range(12):
                f = self.caught[t] / survivors * (f + m) / np.expm1(f + m)
            n[t] = survivors * np.exp(f + m)
        return n

    def m2_from_catches(self):
        m2, settled = solve(
            lambda m2: self.abundance(self.numbers(m2)), lambda _: self.suitability, np.zeros_like(self.n)
        )
        assert settled
        return m2


YEARS = np.arange(1996, 2021)
AGES = np.arange(1, 6)
WEIGHT = np.array([[0.2, 0.7, 1.5, 2.5, 4], [0.01, 0.025, 0.04, 0.05, 0.06]])
RATION = np.array([0.6, 1.8, 3.4, 5, 7])
STOCKS, M1 = ("hake", "sprat"), np.array([[0.2], [0.25]])
# By the hake's age: the ages of hake, which eat their own young, those of sprat, and other food.
SUITABILITY = np.array(
    [
        [0, 0, 0, 0, 0, 0.5, 0.05, 0, 0, 0, 0.45],
        [0, 0, 0, 0, 0, 0.5, 0.2, 0.08, 0.04, 0.04, 0.14],
        [0.05, 0, 0, 0, 0, 0.3, 0.25, 0.12, 0.09, 0.09, 0.1],
        [0.2, 0, 0, 0, 0, 0.15, 0.2, 0.15, 0.11, 0.11, 0.08],
        [0.3, 0.05, 0, 0, 0, 0.1, 0.13, 0.13, 0.11, 0.11, 0.07],
    ]
)
CLASSES = [*((stock, age) for stock in STOCKS for age in AGES.tolist()), ("other", None)]


@dataclass
class Web:
    """Years, stocks and ages; `diet` is by year, the hake's age and prey class."""

    numbers: np.ndarray
    f: np.ndarray
    m2: np.ndarray
    diet: np.ndarray

    @property
    def mean_numbers(self):
        z = self.f + M1 + self.m2
        return self.numbers * (1 - np.exp(-z)) / z


def simulate(seed=0):
    """Hake are fished ever harder, which relieves the sprat."""
    rng = np.random.default_rng(seed)
    f = np.linspace([0.15, 0.2], [0.8, 0.4], len(YEARS))[..., None] * np.array([0.2, 0.7, 1, 1, 1])
    recruits = np.array([1e5, 2e7])
    n, kept = recruits[:, None] * np.exp(-0.6 * (AGES - 1)), []
    for fishing in f:
        m2 = np.zeros_like(n)
        for _ in range(100):
            z = fishing + M1 + m2
            alive = n * (1 - np.exp(-z)) / z
            food = SUITABILITY * np.append(alive * WEIGHT, OTHER_FOOD)
            diet = food / food.sum(axis=1, keepdims=True)
            m2 = ((alive[0] * RATION) @ diet)[:-1].reshape(n.shape) / (alive * WEIGHT)
        kept.append((n, fishing, m2, diet))
        left = n * np.exp(-z)
        n = np.column_stack([recruits * rng.lognormal(0, 0.4, 2), left[:, :-2], left[:, -2:].sum(axis=1)])
    return Web(*map(np.array, zip(*kept, strict=True)))


def write_web(folder, web, stomachs=None, noise=0.0, seed=0, **more):
    """A project. With `noise` 1, catches err by 10%, surveys by 20%, and a diet is that of 500 prey items."""
    rng, (year, stock, age) = np.random.default_rng(seed), np.meshgrid(YEARS, STOCKS, AGES, indexing="ij")
    columns = {"stock": stock, "year": year, "age": age, "weight (kg)": WEIGHT, "maturity": np.minimum(AGES / 3, 1)}
    columns["catch (thousands)"] = web.f * web.mean_numbers * rng.lognormal(0, 0.1 * noise, age.shape)
    columns |= {"survey": web.numbers / 100 * rng.lognormal(0, 0.2 * noise, age.shape), "timing": 0, "M": 0.3}
    flat = {name: np.broadcast_to(values, age.shape).ravel() for name, values in columns.items()}
    pd.DataFrame(flat).to_csv(folder / "ages.csv", index=False)
    pd.DataFrame({"predator": "hake", "age": AGES, "ration_kg": RATION}).to_csv(folder / "rations.csv", index=False)

    def rows(values):
        return [("hake", a, *CLASSES[i], value) for a in AGES for i, value in enumerate(values[a - 1]) if value]

    header, settings = ["predator", "predator_age", "prey", "prey_age"], {"rations": "rations.csv"}
    if stomachs:
        diets = rng.multinomial(500, web.diet) / 500 if noise else web.diet
        sampled = [(year, *row) for year in stomachs for row in rows(100 * diets[year - YEARS[0]])]
        table, settings["stomachs"] = pd.DataFrame(sampled, columns=["year", *header, "share"]), "diets.csv"
    else:
        table = pd.DataFrame(rows(SUITABILITY), columns=[*header, "suitability"])
        settings |= {"suitabilities": "diets.csv", "other_food_t": OTHER_FOOD}
    table.astype({"prey_age": "Int64"}).to_csv(folder / "diets.csv", index=False)
    settings["m1"] = dict(zip(STOCKS, M1.ravel().tolist(), strict=True))
    config = {"simulated": True, "ages": "ages.csv", "methods": ["vpa"], "at_age": {"draws": 50}}
    (folder / "project.yaml").write_text(yaml.safe_dump(config | {"msvpa": settings | more}))
    return folder


def read_project(folder, **request):
    with tempfile.TemporaryDirectory() as scratch:
        plan = Plan.make(Request(str(folder / "project.yaml"), out=Path(scratch), **request))
        return plan, *read_all(plan)


def msvpa(folder, **request):
    return predation_part(*read_project(folder, **request))["tables"]


def by_year(tables, column):
    return np.reshape([row[column] for row in tables["predation"]], (len(STOCKS), -1, len(AGES))).swapaxes(0, 1)


def suitabilities(tables):
    found = np.zeros_like(SUITABILITY)
    for row in tables["suitabilities"]:
        found[row["predator_age"] - 1, CLASSES.index((row["prey"], row["prey_age"]))] = row["suitability"]
    return found
