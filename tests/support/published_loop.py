"""The simulations of Fischer et al. (2021), on our closed loop and on a plain NumPy one that shares no code with it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from support.production import by_stock, rows

from donghai.advice.caps import Caps, Strategy
from donghai.advice.evaluation.closed_loop import Future, OperatingModel
from donghai.advice.procedure import Records
from donghai.advice.rules.ices_rules import Rfb, TwoOverThree
from donghai.populations.age_structured import AgeStructured, Schedule

HISTORY, YEARS, REPLICATES, LAG = 100, 150, 500, 2
FIRST_INDEX = 49  # the position of year 50
RECRUITMENT_SD, OBSERVATION_SD, HIGHEST_F = 0.6, 0.2, 5.0
SEEN_AS_GOOD = {True: 0.9886, False: 0.5783}
TOLERANCES = {
    "risk_Blim": 0.08,
    "Catch_rel": 0.03,
    "SSB_rel": 0.10,
    "ICV": 0.01,
}  # the first is of each, the rest of medians
MEAN_RISK_GAP = 0.015


@dataclass
class Case:
    stock: dict
    ages: dict
    history: str
    rule: str
    published: dict
    replicates: int = REPLICATES

    @cached_property
    def chance(self):
        """Years by replicates."""
        rng, size = np.random.default_rng(1), (YEARS, self.replicates)
        observed = {name: np.exp(OBSERVATION_SD * rng.standard_normal(size)) for name in ("index", "length")}
        return observed | {"recruits": rng.standard_normal(size), "status": rng.random(size), "f": rng.random(size)[:2]}

    @cached_property
    def past_f(self):
        year, fmsy, fcrash = np.arange(1, HISTORY + 1), self.stock["fmsy"], self.stock["fcrash"]
        if self.history == "random":
            return np.array([np.interp(year, [1, 50, 101], [0, *(u * fcrash)]) for u in self.chance["f"].T]).T.copy()
        f = 0.5 * fmsy * (0.8 * fcrash / (0.5 * fmsy)) ** (np.maximum(year - 75, 0) / 25) * (year > 1)
        return np.repeat(f[:, None], self.replicates, axis=1)

    @cached_property
    def length(self):
        return (self.ages["weight"] / self.stock["lw_a"]) ** (1 / self.stock["lw_b"])

    @cached_property
    def surveyed(self):
        return self.ages["weight"] / (1 + np.exp(-(self.ages["age"] - self.ages["age"][-1] / 10)))

    @cached_property
    def lc(self):
        population, first_ages = unfished(self, 0.0), []
        for year, f in enumerate(self.past_f, 1):
            if year >= 75:
                z = self.ages["m"][:, None] + (fishing := self.ages["selectivity"][:, None] * f)
                caught = population.numbers * fishing / z * -np.expm1(-z)
                first_ages.append(np.argmax(caught >= caught.max(axis=0) / 2, axis=0))
            population, _ = population.fished(self.deviates[year - 1], f / self.stock["fmsy"])
        return np.floor(10 * self.length[int(np.median(first_ages))]) / 10

    @cached_property
    def deviates(self):
        return self.chance["recruits"] + RECRUITMENT_SD / 2  # which undoes our correction of the mean

    @property
    def reference_length(self):
        return 0.75 * self.lc + 0.25 * self.stock["linf_cm"]


def cases(shared):
    folder = shared / "strategies" / "closed_loop"
    ages, stocks = by_stock(rows(folder / "ages.csv")), by_stock(rows(folder / "stocks.csv"))
    for row in rows(folder / "published.csv"):
        own = ages[row["stock"]]
        stock = {
            name: float(value) for name, value in stocks[row["stock"]][0].items() if name not in ("stock", "species")
        }
        at_age = {name: np.array([float(age[name]) for age in own]) for name in own[0] if name != "stock"}
        yield Case(stock | {"name": row["stock"]}, at_age, row["history"], row["rule"], row)


def unfished(case, lc):
    stock, ages, same = case.stock, case.ages, np.ones(case.replicates)
    yearly = (values[None] for values in (ages["m"], ages["selectivity"], ages["weight"], case.length))
    mature = ages["weight"] * ages["maturity"]
    schedule = Schedule(*yearly, np.ones(1), mature, stock["spawn_fraction"], case.surveyed, lc)
    constants = (stock[name] * same for name in ("bh_a", "bh_b", "fmsy", "ssb_msy", "msy"))
    return AgeStructured(schedule, np.empty(0), same, *constants, RECRUITMENT_SD).as_if_fished_at(0 * same)


@dataclass(frozen=True)
class PublishedRfb(Rfb):
    """On the last catch, with no stability clause."""

    def advise(self, records):
        return self.unconstrained(replace(records, last_advice=records.catch[..., -1]))[0]


@dataclass(frozen=True)
class PublishedTwoOverThree(TwoOverThree):
    """On the last catch, and told the status with error."""

    seen_as_good: list = field(default_factory=list)

    def known_to_be_healthy(self, records):
        return self.seen_as_good[0](len(records.years) - 1)

    def advise(self, records):
        return super().advise(replace(records, last_advice=records.catch[..., -1]))


def our_loop(case):
    """Spawners, F and catch, as years by replicates."""
    stock, chance, population = case.stock, case.chance, unfished(case, case.lc)
    spawners, catch, index, mean_length = np.full((4, HISTORY, case.replicates), np.nan)
    for t, f_fmsy in enumerate(case.past_f / stock["fmsy"]):
        if t >= FIRST_INDEX:
            index[t] = population.surveyed * chance["index"][t]
        population, (catch[t], _) = population.fished(case.deviates[t], f_fmsy)
        spawners[t], mean_length[t] = population.biomass, population.mean_length
    series = catch.T, index.T, (mean_length * chance["length"][:HISTORY]).T
    memory = {"lowest index": np.nanmin(index, axis=0)}
    past = Records(np.arange(1, HISTORY + 1), *series, case.reference_length, catch[-1], memory=memory)
    exact, highest = np.ones((YEARS - HISTORY, 1)), np.full(case.replicates, np.inf)
    errors = case.deviates[HISTORY:], exact, exact, exact, chance["index"][HISTORY:], chance["length"][HISTORY:]

    def seen_as_good(t):
        if t < HISTORY:
            good = (spawners[t] > 0.5 * stock["ssb_msy"]) & (case.past_f[t] < stock["fmsy"])
        else:
            good = (future.b_bmsy[t - HISTORY + 1] > 0.5) & (future.f_fmsy[t - HISTORY] < 1)
        return chance["status"][t] < np.where(good, SEEN_AS_GOOD[True], SEEN_AS_GOOD[False])

    two_over_three = Strategy(PublishedTwoOverThree(0.8, (0, np.inf), [seen_as_good]), Caps(0.2, 0.2))
    strategy = Strategy(PublishedRfb(1.0)) if case.rule == "rfb" else two_over_three
    future = Future(OperatingModel(population, past, highest, highest, *errors), strategy, range(0, YEARS, 2), LAG)
    future.run()
    simulated = future.b_bmsy[1:] * stock["ssb_msy"], future.f_fmsy * stock["fmsy"], future.catch_t
    return [np.vstack(pair) for pair in zip((spawners, case.past_f, catch), simulated, strict=True)]


def numpy_loop(case, bisect=False):
    """The same, vectorised over replicates and ages, with F by Newton's method or by bisection."""
    stock, chance, count = case.stock, case.chance, case.replicates
    weight, m, selectivity = (case.ages[name] for name in ("weight", "m", "selectivity"))
    mature, measured = weight * case.ages["maturity"], case.length >= case.lc
    alive = np.exp(m - np.cumsum(m))
    alive[-1] /= 1 - np.exp(-m[-1])
    per_recruit = (alive * np.exp(-stock["spawn_fraction"] * m)) @ mature
    numbers = np.tile(alive * (stock["bh_a"] - stock["bh_b"] / per_recruit), (count, 1))
    spawners, f, catch, index, mean_length = np.zeros((5, YEARS, count))
    last_buffer, advice = np.full(count, -99), None

    def f_by_bisection(wanted):
        low, high = np.zeros(count), np.full(count, HIGHEST_F)
        for _ in range(24):
            fishing = (middle := (low + high) / 2)[:, None] * selectivity
            z = m + fishing
            short = (numbers * fishing / z * (1 - np.exp(-z))) @ weight < wanted
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return (low + high) / 2

    def f_by_newton(wanted):
        rate = np.minimum(wanted / (numbers @ (weight * selectivity)), HIGHEST_F)
        for _ in range(50):
            fishing = rate[:, None] * selectivity
            z = m + fishing
            left = np.exp(-z)
            miss = (numbers * fishing / z * (1 - left)) @ weight - wanted
            if np.all((np.abs(miss) <= 1e-7 * wanted) | (rate == HIGHEST_F)):
                break
            slope = (numbers * selectivity / z * (m / z * (1 - left) + fishing * left)) @ weight
            rate = np.minimum(rate - miss / slope, HIGHEST_F)
        return rate

    for t in range(YEARS):
        if t >= HISTORY and t % 2 == 0:
            y = t - LAG
            wanted = catch[y] * index[y - 1 : y + 1].mean(axis=0) / index[y - 4 : y - 1].mean(axis=0)
            if case.rule == "rfb":
                trigger = 1.4 * index[FIRST_INDEX:HISTORY].min(axis=0)
                advice = wanted * mean_length[y] / case.reference_length * np.minimum(index[y] / trigger, 1)
            else:
                good = (spawners[y] > 0.5 * stock["ssb_msy"]) & (f[y] < stock["fmsy"])
                buffered = (chance["status"][y] >= np.where(good, 0.9886, 0.5783)) & (y - last_buffer >= 3)
                last_buffer, last = np.where(buffered, y, last_buffer), catch[t - 1] if advice is None else advice
                advice = np.clip(wanted * np.where(buffered, 0.8, 1), 0.8 * last, 1.2 * last)
        f[t] = case.past_f[t] if t < HISTORY else f_by_bisection(advice) if bisect else f_by_newton(advice)
        fishing = f[t, :, None] * selectivity
        z = m + fishing
        left = np.exp(-z)
        caught = numbers * fishing / z * (1 - left)
        catch[t], index[t] = caught @ weight, numbers @ case.surveyed * chance["index"][t]
        if t >= HISTORY - LAG:
            mean_length[t] = caught @ (measured * case.length) / (caught @ measured) * chance["length"][t]
        spawners[t] = (numbers * np.exp(-stock["spawn_fraction"] * z)) @ mature
        recruits = stock["bh_a"] * spawners[t] / (stock["bh_b"] + spawners[t])
        survivors = numbers * left
        numbers = np.column_stack([recruits * np.exp(RECRUITMENT_SD * chance["recruits"][t]), survivors[:, :-1]])
        numbers[:, -1] += survivors[:, -1]
    return spawners, f, catch


def measures(case, spawners, _f, catch):
    standing = np.minimum.accumulate(np.where(np.arange(YEARS)[:, None] >= HISTORY, spawners >= 1, True))
    spawners, catch = spawners * standing, catch * standing
    with np.errstate(divide="ignore", invalid="ignore"):
        changes = np.abs(1 - catch[HISTORY + 1 :: 2] / catch[HISTORY - 1 : -2 : 2])
    return {
        "risk_Blim": np.mean(spawners[HISTORY:] < case.stock["blim"]),
        "Catch_rel": np.median(catch[HISTORY:]) / case.stock["msy"],
        "SSB_rel": np.median(spawners[HISTORY:]) / case.stock["ssb_msy"],
        "ICV": np.median(changes[np.isfinite(changes)]),
    }


def compared(shared):
    """For each measure, ours and the published value in each case; and each case's K and rule."""
    done = [(case.stock["k"], case.rule, measures(case, *our_loop(case)), case.published) for case in cases(shared)]
    pairs = {name: np.array([(ours[name], float(theirs[name])) for *_, ours, theirs in done]) for name in TOLERANCES}
    return pairs, np.array([one[0] for one in done]), np.array([one[1] for one in done])
