"""Fully assessed stocks: what `calibrated` is learned from, and tested on."""

from dataclasses import dataclass, replace

import numpy as np
from support.production import by_stock, make_case, rows
from support.skill import NO_FORECAST, forecast

from donghai.assess.series import FEWEST_YEARS, within
from donghai.core.stock import Catch, Index
from donghai.methods.catch.calibrated import calibrated
from donghai.methods.catch.calibrated.features import TREND_YEARS, features, peak_catch
from donghai.methods.catch.calibrated.learning import LAG_YEARS, Example, learn

SETS = ("indexed", "ram", "recent")
QUANTITIES = ("b_bmsy", "f_fmsy", "msy", "b_change")
YEARS_CUT = range(0, 11, 2)  # a stock is also learned from as it stood this many years earlier
LEAST_F_FMSY = 0.001  # a closed fishery's zero has no log

# For each region, model-labelled: its name in all three sets, and the countries or bodies that manage its fisheries.
US, TUNA_PACIFIC = ["United States"], ["IATTC", "WCPFC"]
EU = ["Denmark", "France", "Germany", "Ireland", "Netherlands", "Spain", "Sweden", "United Kingdom"]
NOT_EU = ["Faroes", "Iceland", "Norway", "Russia"]
REGIONS = {
    "Alaska Ecosystem Complex": ("Alaska", US),
    "US Alaska": ("Alaska", US),
    "California Current": ("US west coast", US),
    "US West Coast": ("US west coast", US),
    "Pacific Islands Ecosystem Complex": ("US Pacific islands", US),
    "Northeast Shelf": ("US northeast", US),
    "US East Coast": ("US northeast", US),
    "Northeast Shelf / Southeast Shelf": ("US northeast", US),
    "Southeast Shelf": ("US southeast", US),
    "Gulf of Mexico": ("US southeast", US),
    "US Southeast and Gulf": ("US southeast", US),
    "Caribbean Sea": ("US southeast", ["Puerto Rico"]),
    "Canada East Coast": ("Canada east coast", ["Canada"]),
    "Canada West Coast": ("Canada west coast", ["Canada"]),
    "Northeast Atlantic": ("Northeast Atlantic", EU + NOT_EU),
    "European Union": ("Northeast Atlantic", EU),
    "Europe non EU": ("Northeast Atlantic", NOT_EU),
    "Mediterranean-Black Sea": ("Mediterranean", ["Algeria", "France", "Spain", "Tunisia", "Turkey"]),
    "West Africa": ("West Africa", ["Mauritania", "Morocco", "Senegal"]),
    "South Africa": ("South Africa", ["South Africa"]),
    "South America": ("South America", ["Argentina", "Chile", "Peru"]),
    "Russia Japan": ("Northwest Pacific", ["Japan"]),
    "Australia": ("Australia", ["Australia"]),
    "New Zealand": ("New Zealand", ["New Zealand"]),
    "Atlantic Ocean": ("High seas", ["ICCAT"]),
    "Atlantic Highly Migratory": ("High seas", ["ICCAT"]),
    "Indian Ocean": ("High seas", ["IOTC"]),
    "Pacific Ocean": ("High seas", TUNA_PACIFIC),
    "Pacific Highly Migratory": ("High seas", TUNA_PACIFIC),
}


@dataclass(frozen=True, eq=False)
class Assessed:
    name: str
    set: str
    species: str
    region: str
    source: str
    resilience: str | None
    management: float
    catch: Catch
    indices: tuple[Index, ...]  # the primary one first
    b_bmsy: np.ndarray  # in the years of the catch
    f_fmsy: np.ndarray
    msy: float
    over_btrigger: bool  # RAM's "Bmsy" of an ICES stock, where it is as reported, is mostly MSY Btrigger

    def truth(self, year=None):
        """The assessment's values in a year, by default the last. NaN where it has none."""
        t = int((year or self.catch.years[-1]) - self.catch.years[0])
        b_bmsy, f_fmsy = (self.b_bmsy[t], self.f_fmsy[t]) if t >= 0 else (np.nan, np.nan)
        change = b_bmsy / self.b_bmsy[t - TREND_YEARS] if t >= TREND_YEARS else np.nan
        return {"b_bmsy": b_bmsy, "f_fmsy": f_fmsy, "msy": self.msy, "b_change": change}

    def seen(self, first, last, last_index=None):
        """The catch and indices of these years."""
        keep = (self.catch.years >= first) & (self.catch.years <= last)
        catch = Catch(self.catch.years[keep], self.catch.tonnes[keep], ("reported",) * keep.sum())
        return catch, tuple(within(index, catch.years[0], last_index or last) for index in self.indices)

    def case(self, first=0, last_index=None, priors=None, **own):
        catch, indices = self.seen(first, self.catch.years[-1], last_index)
        priors = {"resilience": self.resilience} | (priors or {})
        indices = [index for index in indices if len(index.years)]
        return make_case(catch.tonnes, indices, int(catch.years[0]), priors=priors, calibrated=own)

    def with_indices(self, count):
        return replace(self, indices=self.indices[:count])


def _column(table, name):
    return np.array([row[name] or "nan" for row in table], float)


def _indices(folder):
    if not (folder / "indices.csv").exists():
        return {}
    primary = {row["stock"]: row["index"] for row in rows(folder / "index_list.csv") if row["primary"] == "1"}
    return {
        stock: tuple(
            Index(name, _column(own, "year").astype(int), _column(own, "value"), _column(own, "cv"))
            for name, own in sorted(by_stock(table, "index").items(), key=lambda pair: pair[0] != primary[stock])
        )
        for stock, table in by_stock(rows(folder / "indices.csv")).items()
    }


def assessed_stocks(shared):
    evidence, stocks = shared / "evidence", []
    fmi = {row["country"]: float(row["mean_fmi"]) for row in rows(evidence / "covariates" / "fmi_by_country.csv")}
    for name in SETS:
        series, indices = by_stock(rows(evidence / name / "series.csv")), _indices(evidence / name)
        for row in rows(evidence / name / "stocks.csv"):
            own, (region, managers) = series[row["stock"]], REGIONS[row["region"]]
            b_bmsy = _column(own, "b_bmsy")
            from_ram = row["source"].startswith("ram")
            stock = Assessed(
                row["stock"],
                name,
                row["species"],
                region,
                "ram" if from_ram else row["source"],
                row["resilience"],
                float(np.mean([fmi[manager] for manager in managers])),
                Catch(_column(own, "year").astype(int), _column(own, "catch_t"), ("reported",) * len(own)),
                indices.get(row["stock"], ()),
                np.where(b_bmsy > 0, b_bmsy, np.nan),
                np.maximum(_column(own, "f_fmsy"), LEAST_F_FMSY),
                float(row["msy_t"] or "nan"),
                from_ram and region == "Northeast Atlantic" and row["bmsy_kind"] == "as_reported",
            )
            stocks.append(stock)
    return stocks


def _views(stock, rng):
    """The years to see: whole series, and then the poorer ones that users have, short or with an old index."""
    first, last = stock.catch.years[[0, -1]]
    yield from ((first, last - cut, None) for cut in YEARS_CUT)
    yield last - rng.integers(FEWEST_YEARS, 20) + 1, last, None
    if stock.indices:
        yield first, last, last - rng.integers(2, 11)


def examples(stock):
    if stock.over_btrigger:
        return
    for first, last, last_index in _views(stock, np.random.default_rng(list(stock.name.encode()))):
        catch, indices = stock.seen(first, last, last_index)
        if not catch.tonnes.any():
            continue
        seen, truth = features(catch, indices, stock.resilience, stock.management), stock.truth(last)
        truth["msy"] /= peak_catch(catch)
        if np.isnan(seen["index_change"]):
            truth["b_change"] = np.nan
        before = stock.truth(last - LAG_YEARS)
        yield Example(stock.species, seen, truth, {name: before[name] for name in ("b_bmsy", "f_fmsy")})


def learn_from(stocks, source=""):
    return learn([example for stock in stocks for example in examples(stock)], source)


def held_out(stocks, group, tested=None):
    """For each tested stock, what is learned, afresh and in full, from the stocks outside its group."""
    every = [(group(stock), list(examples(stock))) for stock in stocks]
    tested = stocks if tested is None else tested
    learned = {
        left_out: learn([example for own, some in every if own != left_out for example in some])
        for left_out in {group(stock) for stock in tested}
    }
    return [learned[group(stock)] for stock in tested]


def fit_with(learned, case):
    return calibrated.fit(case.data, case.settings, np.random.default_rng(1), learned)


def forecasts_with(learned, case):
    samples = fit_with(learned, case).samples
    return {quantity: forecast(samples[quantity]) if quantity in samples else NO_FORECAST for quantity in QUANTITIES}
