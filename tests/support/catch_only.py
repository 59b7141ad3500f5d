"""Reference runs and simulated stocks for Catch-MSY, DCAC, DB-SRA, SSS and the estimators of M."""

import numpy as np
from support.length_truths import fish_at
from support.production import make_case, rows

from donghai.core.settings.life_history import LifeHistory
from donghai.methods.catch.catch_msy import catch_msy
from donghai.methods.catch.dbsra import dbsra
from donghai.methods.catch.dcac import dcac
from donghai.methods.catch.sss import sss
from donghai.populations.life import Biology
from donghai.populations.mortality import estimates_of_m
from donghai.populations.simulation.age_model import AgeModel
from donghai.populations.simulation.truth import simulate_stock

METHODS = {"catch_msy": catch_msy, "dcac": dcac, "dbsra": dbsra, "sss": sss}
RUNS = [
    ("catch_msy", "cowcod"),
    ("catch_msy", "lingcod"),
    ("dcac", "cowcod"),
    ("dcac", "china_rockfish"),
    ("dbsra", "cowcod"),
    ("dbsra", "china_rockfish"),
]
QUANTITIES = {"r": "r", "k": "k", "K": "k", "MSY": "msy", "Fmsy": "fmsy", "OFL": "ofl", "OFLT1": "ofl", "DCAC": "dcac"}
ESTIMATORS = {
    "Pauly (1980) - Length Equation": "pauly_length",
    "Hoenig (1983) - Joint Equation": "hoenig",
    "Hoenig (1983) - Fish Equation": "hoenig_fish",
    "Then et al. (2015)-tmax": "then_age",
    "Then et al. (2015)-growth": "then_growth",
    "Then log-linear tmax": "then_log_linear",
    "Hamel-Cope tmax": "hamel_cope_age",
    "Hamel-Cope K": "hamel_cope_growth",
    "Jensen 1.5K": "jensen_growth",
    "Jensen 1.6K": "jensen_empirical",
    "Jensen maturity": "jensen_maturity",
}
# Geng et al. (2017), tables 1 and 4: years, Δ, its SD, and DCAC in kt without Monte Carlo and as its median.
BLUE_SHARK = {
    "Spain 2001-2014": (14, 0.04, 0.13, 20.24, 20.10),
    "Portugal 2000-2014": (15, 0.55, 0.19, 11.80, 11.72),
    "Taiwan, China 2004-2013": (10, -0.20, 0.15, 41.41, 39.59),
    "Japan 1992-2014": (23, -0.26, 0.30, 21.68, 21.55),
    "Japan 1998-2014": (17, 0.07, 0.30, 18.85, 18.49),
    "Japan 2001-2014": (14, 0.05, 0.30, 20.04, 19.59),
}
LIFE = {"linf_cm": 110, "growth_k": 0.13, "t0": -0.2, "l50_cm": 52, "l95_cm": 62, "age_maturity": 5, "m": 0.15}


def folder_of(shared, method, stock=""):
    return shared / "other-methods" / method.replace("_", "") / stock


def columns(path):
    table = rows(path)
    return {
        name: np.array([row[name] or "nan" for row in table], float) for name in table[0] if name != "reached_target"
    }


def run_settings(folder):
    numeric = (row for row in rows(folder / "settings.csv") if row["value"].lstrip("-")[0].isdigit())
    return {row["setting"]: float(row["value"].split()[0]) for row in numeric}


def _case(folder, **settings):
    catch = columns(folder / "catch.csv")
    return make_case(catch["catch"], first_year=int(catch["year"][0]), **settings)


def _catch_msy_settings(run):
    return {
        "priors": {"r": (run["r.low"], run["r.up"]), "end": (run["lt.low"], run["lt.up"])},
        "life": {"m": run["M.low"]},
        "catch_msy": {"start_depletion": run["l0.low"], "depletion_year": run["lt.refyr"]},
    }


def _dcac_settings(run):
    spread = 1 + run["CV_Mort"] ** 2
    means = {"fmsy_m": "FMSY_M", "bmsy_k": "BMSY_B0", "depletion": "Dt"}
    return {
        "life": {"m": run["Mort"] / np.sqrt(spread)},
        "mortality": {"log_sd": np.sqrt(np.log(spread))},
        "dcac": {ours: run[theirs] for ours, theirs in means.items()}
        | {f"{ours}_sd": run[theirs] * run[f"CV_{theirs}"] for ours, theirs in means.items()},
    }


def _dbsra_settings(run):
    return {
        "priors": {"k": (run["k.low"], run["k.up"])},
        "life": {"m": np.exp(run["M.mean"]), "age_maturity": run["agemat"]},
        "dbsra": {"depletion": run["btk.mean"], "depletion_year": run["btk.refyr"]},
    }


def reference_case(shared, method, stock, **changes):
    """The run's catch, with the settings that a user would give to repeat it."""
    folder = folder_of(shared, method, stock)
    translate = {"catch_msy": _catch_msy_settings, "dcac": _dcac_settings, "dbsra": _dbsra_settings}[method]
    settings = translate(run_settings(folder))
    return _case(folder, **settings | {key: settings.get(key, {}) | new for key, new in changes.items()})


def median_differences(shared, method, stock, **changes):
    """Our medians as shares above the reference's, by quantity."""
    ours = reference_case(shared, method, stock, **changes).fit(METHODS[method]).estimates
    table = rows(folder_of(shared, method, stock) / "results.csv")
    theirs = {QUANTITIES[row["quantity"]]: float(row["median"]) for row in table if row["quantity"] in QUANTITIES}
    return {name: ours[name].estimate / median - 1 for name, median in theirs.items()}


def largest_gap(ours, theirs):
    return float(np.max(np.abs(np.divide(ours, theirs) - 1)))


def mortality_pairs(shared):
    """Each estimator's name, our M and the reference's."""
    folder = shared / "other-methods" / "natural_mortality"
    names = {
        "linf_cm": "Linf_cm",
        "growth_k": "K",
        "temperature_c": "temp_C",
        "max_age": "tmax",
        "age_maturity": "age_mat",
    }
    ours = {
        row["case"]: estimates_of_m(LifeHistory(**{name: row[column] for name, column in names.items()}))
        for row in rows(folder / "inputs.csv")
    }
    table = [(ESTIMATORS[row["estimator"]], row) for row in rows(folder / "results.csv")]
    return [(name, ours[row["case"]][name], float(row["M"])) for name, row in table]


def catch_msy_by_draw(shared, stock):
    """The number of draws judged otherwise than by the reference, and the largest gap in final B/k and OFL."""
    folder = folder_of(shared, "catch_msy", stock)
    draws, run, catch = columns(folder / "draws_first3000.csv"), run_settings(folder), columns(folder / "catch.csv")
    b_k = catch_msy.project(catch["catch"], draws["r"], draws["k"], draws["l0"])
    viable = catch_msy.is_viable(b_k, [(-1, run["lt.low"], run["lt.up"])])
    ofl = catch_msy.overfishing_limit(draws["r"], b_k[-1] * draws["k"], draws["M"])
    alive = draws["Btk"] > 0
    gap = largest_gap([b_k[-1, alive], ofl[alive]], [draws["Btk"][alive], draws["OFL"][alive]])
    return int((viable != draws["accepted"]).sum()), gap


def r_uniforms(seed, count):
    """The stream of R's `runif` after `set.seed`: a Mersenne twister, filled by a congruential generator."""
    words = [seed]
    for _ in range(50 + 625):
        words.append((69069 * words[-1] + 1) % 2**32)
    twister = np.random.MT19937()
    twister.state = {"bit_generator": "MT19937", "state": {"key": words[-624:], "pos": 624}}
    return twister.random_raw(count) / 2**32


def catch_msy_on_the_same_draws(shared, stock):
    """With all of the reference's random numbers: our count of viable draws, its count, and the gap in medians."""
    folder = folder_of(shared, "catch_msy", stock)
    run, catch = run_settings(folder), columns(folder / "catch.csv")["catch"]
    uniforms = r_uniforms(int(run["seed"]), 3 * int(run["nsims"])).reshape(-1, 3).T
    k, r = (
        np.interp(u, [0, 1], [run[f"{name}.low"], run[f"{name}.up"]]) for name, u in zip("kr", uniforms, strict=False)
    )
    b_k = catch_msy.project(catch, r, k, run["l0.low"])
    viable = catch_msy.is_viable(b_k, [(-1, run["lt.low"], run["lt.up"])])
    ours = {"r": r, "k": k, "MSY": r * k / 4, "OFL": catch_msy.overfishing_limit(r, b_k[-1] * k, run["M.low"])}
    theirs = {row["quantity"]: float(row["median"]) for row in rows(folder / "results.csv")}
    gap = max(largest_gap(np.median(draws[viable]), theirs[name]) for name, draws in ours.items())
    return int(viable.sum()), int(run["n_accepted"]), gap


def dbsra_by_draw(shared, stock, extra_lag=1):
    """The reference's own draws, solved by us: ours and its K and OFL, and who accepted which."""
    folder = folder_of(shared, "dbsra", stock)
    draws, run, catch = columns(folder / "draws.csv"), run_settings(folder), columns(folder / "catch.csv")["catch"]
    curve = dbsra.Curve.of(draws["M"], draws["M"] * draws["FmsyM"], draws["BmsyK"])
    lag, bounds = int(run["agemat"]) + extra_lag, (run["k.low"], run["k.up"])
    k, b_k, viable = dbsra.reduce_stock(catch, draws["B1K"], draws["BtK"], len(catch), curve, lag, bounds)
    ours = np.array([k, curve.u_msy * b_k[:, -1] * k])
    return ours, viable, np.array([draws["K"], draws["OFLT1"]]), draws["accepted"] == 1


def sss_case(shared, run, **chosen):
    """One of the runs of Stock Synthesis: its schedules, with its M, steepness and depletion as the means."""
    folder = folder_of(shared, "sss")
    table = columns(folder / "at_age.csv")
    at_age = {
        "spawning_output": table["spawning_output_per_female"].tolist(),
        "selectivity": table["selectivity"].tolist(),
        "weight": ((table["catch_weight_female"] + table["catch_weight_male"]) / 2).tolist(),
    }
    means = {"at_age": at_age, "steepness": float(run["h"]), "depletion": float(run["depletion_2016"])}
    return _case(folder, life={"m": float(run["M"])}, mortality=chosen.pop("mortality", {}), sss=means | chosen)


def sss_gaps(shared):
    """For each run of Stock Synthesis, the relative gap in each result of a whole fit with nothing left to chance."""
    series, gaps = columns(folder_of(shared, "sss") / "timeseries.csv"), []
    for run in rows(folder_of(shared, "sss") / "results.csv"):
        fit = sss_case(shared, run, draws=100, steepness_sd=0, depletion_sd=0, mortality={"log_sd": 0}).fit(sss)
        own = series["draw"] == int(run["draw"])
        names = {"msy": "MSY", "fmsy": "F_MSY", "ofl": "OFL_2017"}
        gaps.append(
            {name: largest_gap(fit.estimates[name].estimate, float(run[column])) for name, column in names.items()}
            | {
                "ssb_ssb0": largest_gap(
                    fit.trajectories["ssb_ssb0"][0], series["spawning_output"][own] / float(run["S0"])
                ),
                "b_bmsy": largest_gap(
                    fit.trajectories["b_bmsy"][0], series["spawning_output"][own] / float(run["S_MSY"])
                ),
                "f_fmsy": largest_gap(fit.trajectories["f_fmsy"][0], series["F"][own] / float(run["F_MSY"])),
            }
        )
    return gaps


def blue_shark_case(name):
    """The paper's design. Its catch is not published, but its result without Monte Carlo gives the total."""
    years, delta, delta_sd, plain, _ = BLUE_SHARK[name]
    total = plain * (years + delta / (0.4 * 0.6 * 0.193))
    chosen = {"delta": delta, "delta_sd": delta_sd, "fmsy_m": 0.6, "fmsy_m_distribution": "normal", "bmsy_k_sd": 0}
    mortality = {"estimators": "hoenig_growth", "log_sd": 0.05}
    return make_case(np.full(years, total / years), life={"growth_k": 0.161}, mortality=mortality, dcac=chosen)


def _pressure(rng, years=40):
    """F/Fmsy that rises from nothing to a peak, and eases."""
    peak = rng.uniform(1, 2)
    return np.interp(np.arange(years), [0, 25, years], [0.02, peak, peak * rng.uniform(0.4, 1)])


def _belief(depletion, rng, sd=0.04):
    """What an honest user would say of the final depletion: off by about its SD."""
    return {
        "depletion": float(np.clip(rng.normal(depletion, sd), 0.05, 0.95)),
        "depletion_sd": sd,
        "start_depletion": 1,
    }


def _schaefer_stock(rng, r_known=False):
    truth = simulate_stock(rng.uniform(0.2, 0.8), 1e5, _pressure(rng), rng)
    lower = truth.b_k[-1] - rng.uniform(0, 0.15)
    priors = {"resilience": "Medium", "end": (max(lower, 0.001), lower + 0.15)}
    if r_known:
        priors["r"] = truth.r * rng.uniform(1 / 1.2, 1) * np.array([1, 1.2])
    chosen = {"start_depletion": 1, "draws": 300}
    return make_case(truth.catch_t, priors=priors, catch_msy=chosen), {"msy": truth.msy, "k": truth.k}


def _windfall_stock(rng):
    """DCAC's own model: a steady yield β c M B0, and once only the biomass that was removed."""
    b0, depletion = 1e5, rng.uniform(0.2, 0.7)
    steady = rng.normal(0.4, 0.05) * rng.lognormal(np.log(0.776), 0.246) * rng.lognormal(np.log(LIFE["m"]), 0.4) * b0
    catch = rng.dirichlet(np.full(30, 10)) * (30 * steady + (1 - depletion) * b0)
    return make_case(catch, life=LIFE, dcac=_belief(depletion, rng)), {"dcac": steady}


def _delayed_stock(rng):
    """DB-SRA's model at Bmsy/K = 0.5, where its curve is Schaefer's."""
    k, m = 1e5, rng.lognormal(np.log(LIFE["m"]), 0.4)
    fmsy = m * rng.lognormal(np.log(0.8), 0.2)
    u = fmsy / (fmsy + m) * (1 - np.exp(-fmsy - m))
    b, catch = [k] * LIFE["age_maturity"], []
    for pressure in _pressure(rng):
        parents = b[-LIFE["age_maturity"]]
        catch.append(pressure * u * b[-1])
        b.append(b[-1] + 2 * u * parents * (1 - parents / k) - catch[-1])
    chosen = _belief(b[-2] / k, rng) | {"bmsy_k": 0.5, "bmsy_k_sd": 0, "draws": 300}
    return make_case(catch, life=LIFE, dbsra=chosen), {"msy": u * k / 2, "k": k, "ofl": u * b[-1]}


def aged_stock(m, steepness, pressure, f_before=0.0):
    """From the operating model, which SSS does not use: its catch, depletion, MSY and schedules."""
    model = AgeModel(Biology.of(LifeHistory(**LIFE)), m, LIFE["l50_cm"], LIFE["l95_cm"], steepness)
    rates = np.geomspace(0.005, 2, 300)
    yields = [model.catch(model.equilibrium(f), f) for f in rates]
    fmsy = rates[np.argmax(yields)]
    population = fish_at(model, fmsy * pressure, np.random.default_rng(0), f_before=f_before * fmsy)
    schedules = {"spawning_output": model.spawning_weight, "selectivity": model.selectivity, "weight": model.weight}
    at_age = {name: values.tolist() for name, values in schedules.items()}
    return population.catch, model.spawning_depletion(population.numbers), max(yields), at_age


def _aged_stock(rng):
    m, steepness = rng.lognormal(np.log(0.25), 0.4), 0.25 + 0.74 * rng.beta(2.39, 2.67)  # SSS's default priors
    catch, depletion, msy, at_age = aged_stock(m, steepness, _pressure(rng))
    chosen = _belief(depletion[-1], rng) | {"at_age": at_age, "draws": 200}
    return make_case(catch, life={"m": 0.25}, sss=chosen), {"msy": msy}


def recovery(method, stocks, **options):
    """On stocks simulated under the method's own model and priors: estimate/truth and coverage, by quantity."""
    simulate = {"catch_msy": _schaefer_stock, "dcac": _windfall_stock, "dbsra": _delayed_stock, "sss": _aged_stock}
    rng, found = np.random.default_rng(1), {}
    for seed in range(stocks):
        case, truth = simulate[method](rng, **options)
        estimates = case.fit(METHODS[method], seed).estimates
        for name, value in truth.items():
            found.setdefault(name, []).append(np.divide(estimates[name], value))
    ratios = {name: np.transpose(values) for name, values in found.items()}
    return {name: (middle, np.mean((lower <= 1) & (upper >= 1))) for name, (middle, lower, upper) in ratios.items()}
