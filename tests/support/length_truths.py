"""Stocks with a known truth, made under each length method's assumptions but by other arithmetic than the method's."""

from dataclasses import dataclass

import numpy as np

from donghai.core.stock import Catch, Lengths, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.populations.life import Biology, length_key
from donghai.populations.simulation.age_model import AgeModel, AgeTruth
from donghai.populations.simulation.lengths import sample_lengths

LIFE = {"linf_cm": 50, "growth_k": 0.25, "t0": 0, "l50_cm": 28, "l95_cm": 32, "m": 0.375}
EDGES = np.arange(0.0, 70)
RESILIENCE = {"Low": (0.1, 0.15), "Medium": (0.18, 0.35), "High": (0.45, 0.6)}  # ranges of K


def fish_at(model, f, rng, *, f_before=0.0):
    """Fish at the given rates, starting from the equilibrium at `f_before`."""
    numbers = [model.equilibrium(f_before)]
    for rate in f[:-1]:
        numbers.append(model.step(numbers[-1], rate, rng.normal(0, model.recruitment_sd)))
    return AgeTruth(model, np.asarray(f), np.array(numbers))


@dataclass(frozen=True)
class Truth:
    data: StockData
    settings: FitSettings
    values: dict

    def fit(self, method):
        return method.fit(self.data, self.settings, np.random.default_rng(1))


def _curve(x, x50, x95):
    return 1 / (1 + 19.0 ** np.clip((x50 - x) / (x95 - x50), -100, 100))


def _sampled(shares, rng, fish, years=1):
    counts = rng.multinomial(fish, shares / shares.sum(), years).astype(float)
    return StockData(lengths=Lengths(2020 + np.arange(years), EDGES, counts))


def _equilibrium(f_m, sl50, sl95, cv):
    """Follow cohorts of each growth type in small steps of age. Gives the catch by class, SPR and catchable B/B0."""
    step, deviates = 0.01, np.linspace(-2, 2, 61 if cv else 1)[:, None]
    relative = 1 + cv * deviates
    length = LIFE["linf_cm"] * relative * (1 - np.exp(-LIFE["growth_k"] * np.arange(step / 2, 40, step)))
    selected = _curve(length, sl50, sl95)
    unfished, fished = (
        np.exp(-(deviates**2) / 2 - step * LIFE["m"] * np.cumsum(1 + rate * selected, axis=1)) for rate in (0, f_m)
    )
    eggs, catchable = _curve(length / relative, LIFE["l50_cm"], LIFE["l95_cm"]) * length**3, selected * length**3
    spr, b_b0 = ((fished * value).sum() / (unfished * value).sum() for value in (eggs, catchable))
    return np.histogram(length, EDGES, weights=fished * selected)[0], {"spr": spr, "b_b0": b_b0, "f_m": f_m}


def lbspr_truth(f_m, rng, fish=2000, **options):
    shares, values = _equilibrium(f_m, 22, 27, cv=0.1)
    return Truth(_sampled(shares, rng, fish), FitSettings(life=LIFE, lbspr=options), values | {"sl50": 22})


def lbb_truth(f_m, rng, fish=5000, **options):
    """All fish grow alike, and are sampled all year round."""
    shares, values = _equilibrium(f_m, 20, 25, cv=0)
    return Truth(_sampled(shares, rng, fish), FitSettings(life=LIFE, lbb=options), values)


def lbra_truth(f_m, rng, fish=2000, **options):
    shares, values = _equilibrium(f_m, 22, 22.001, cv=0)
    settings = FitSettings(life=LIFE | {"max_age": 40}, mortality={"log_sd": 0}, lbra={"lc_cm": 22} | options)
    return Truth(_sampled(shares, rng, fish), settings, values | {"z": LIFE["m"] * (1 + f_m)})


def lime_truth(f_m, rng, fish=500, years=10, **options):
    """F walks at random from its first equilibrium. Fish are sampled at the start of the year, selected by age."""
    settings = FitSettings(life=LIFE, lime={"f_sd": 0.05} | options)
    model = AgeModel(Biology.of(settings.life), LIFE["m"], 22, 27, steepness=1, recruitment_sd=0.6)
    f = np.abs(f_m * model.m + np.r_[0, np.cumsum(rng.normal(0, 0.05, years - 1))])
    stock, span = fish_at(model, f, rng, f_before=f[0]), 2011 + np.arange(years)
    shares = stock.numbers * model.selectivity @ length_key(model.length, model.length_cv, EDGES)
    counts = np.array([rng.multinomial(fish, row / row.sum()) for row in shares], float)
    catch = Catch(span, stock.catch * rng.lognormal(0, 0.05, years), ("reported",) * years)  # of a million recruits
    values = {"spr": model.spr(f[-1]), "ssb_ssb0": model.spawning_depletion(stock.numbers[-1]), "sl50": 22}
    values["ssb0"] = model.unfished @ model.spawning_weight
    return Truth(StockData(catch, lengths=Lengths(span, EDGES, counts)), settings, values)


def fishery(rng):
    """A stock that keeps none of the assumptions: 40 years of changing F, noisy recruitment, and errors in L∞ and M."""
    resilience = str(rng.choice(list(RESILIENCE)))
    k, linf = rng.uniform(*RESILIENCE[resilience]), 50
    l50, m = linf * rng.uniform(0.45, 0.65), k * rng.lognormal(np.log(1.5), 0.2)
    sl50 = l50 * rng.uniform(0.6, 1.1)
    model = AgeModel(Biology(linf, k, -0.2, l50, 1.15 * l50), m, sl50, 1.3 * sl50, rng.uniform(0.6, 0.9), 0.4)
    rates = np.linspace(0.01, 3, 300)
    f_msy = max(rates, key=lambda f: model.catch(model.equilibrium(f), f))
    peak, end = rng.uniform(0.4, 2.5), rng.choice([1, 1, 0.4])
    f = f_msy * peak * np.interp(np.arange(40), [0, 22, 28, 34], [0.05, 1, 1, end]) * rng.lognormal(0, 0.1, 40)
    stock, years = fish_at(model, f, rng), np.arange(1981, 2021)
    b_b0 = model.depletion(stock.numbers[-1])
    data = StockData(
        Catch(years, 1000 * stock.catch, ("reported",) * 40), lengths=sample_lengths(stock, years[-3:], 1000, rng)
    )
    life = {"linf_cm": linf * rng.lognormal(0, 0.05), "growth_k": k, "t0": -0.2, "l50_cm": l50, "l95_cm": 1.15 * l50}
    settings = FitSettings(life=life | {"m": m * rng.lognormal(0, 0.2)}, priors={"resilience": resilience})
    values = {"b_b0": b_b0, "b_bmsy": b_b0 / model.depletion(model.equilibrium(f_msy)), "spr": model.spr(f[-1])}
    return Truth(data, settings, values)
