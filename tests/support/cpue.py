"""The two real CPUE cases, simulated trips, and a short way to standardise them."""

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.sampling.cpue import standardise
from donghai.sampling.sample_settings import CpueSettings

MODELS = {"lognormal": "lognormal_pos", "delta-lognormal": "delta_lognormal", "tweedie": "tweedie_1.5"}
CASES = {
    "timor_snapper": (
        "timor_trips.csv",
        {
            "response": "snapper_kg / hours",
            "terms": "C(year) + C(month) + C(gear) + C(area) + C(motorised) + log(fishers)",
            "keep": "gear in ['gill net', 'hand line', 'long line', 'spear gun'] and fishers > 0",
        },
    ),
    "pcod": ("pcod_hauls.csv", {"response": "density", "terms": "C(year) + cut(depth_m, [100, 150, 200]) + lat"}),
}


def run(frame, **settings):
    """The `cpue` table by year, all the tables, and the issues' messages as one text."""
    log = Log()
    tables = standardise(frame, CpueSettings(**settings), log, stock="fish", series="trips", file="trips.csv")
    index = pd.DataFrame(tables["cpue"]).set_index("year") if tables else None
    return index, tables, "\n".join(issue.message for issue in log.issues)


def errors_against_r(data, case, model):
    """The largest relative errors of the index and of its standard error."""
    file, settings = CASES[case]
    frame = pd.read_csv(data / "trips" / file)
    if "date" in frame:
        dates = pd.to_datetime(frame["date"]).dt
        frame = frame.assign(year=dates.year, month=dates.month)
    ours = run(frame, model=model, power=1.5 if model == "tweedie" else None, **settings)[0]
    theirs = pd.read_csv(data / "trips" / f"{case}_ref_index.csv").set_index(["model", "year"]).loc[MODELS[model]]
    assert ours["rows"].to_dict() == theirs["n"].to_dict()
    return [float(np.abs(ours[name].to_numpy() / theirs[name].to_numpy() - 1).max()) for name in ("index", "se_log")]


def simulated_trips(n=3000, vessels=60, years=6, seed=1, drift=0.0, vessel_sd=0.5, power=1.4):
    """Simulated Tweedie catches, and the true mean rate by year. With `drift`, better vessels fish in later years."""
    rng = np.random.default_rng(seed)
    truth = pd.Series(np.exp(-0.12 * np.arange(years) + 0.2 * np.sin(np.arange(years))), 2010 + np.arange(years))
    vessel = rng.integers(vessels, size=n)
    skill = rng.normal(size=vessels)
    lateness = drift * skill[vessel] + rng.normal(size=n)
    year = lateness.argsort().argsort() * years // n
    gear, depth, effort = rng.integers(3, size=n), rng.uniform(20, 200, n), rng.uniform(1, 5, n)
    mu = truth.to_numpy()[year] * np.exp(vessel_sd * skill[vessel] + 0.4 * (gear - 1) + 0.5 * np.log(depth / 100))
    dispersion = 1.5
    shoals = rng.poisson(mu ** (2 - power) / (dispersion * (2 - power)))
    rate = rng.gamma(shoals * (2 - power) / (power - 1), dispersion * (power - 1) * mu ** (power - 1))
    columns = {
        "year": 2010 + year,
        "month": rng.integers(1, 13, n),
        "gear": np.array(["line", "net", "trawl"])[gear],
        "vessel": vessel,
        "depth": depth,
        "effort": effort,
        "catch": rate * effort,
    }
    return pd.DataFrame(columns), truth
