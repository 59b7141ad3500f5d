"""Hauls with positions, and longline sets with effort by habitat. All but those of Pacific cod are simulated."""

import numpy as np
import pandas as pd

from donghai.core.errors import Log
from donghai.core.files import Files
from donghai.core.settings.table_file import TableFile
from donghai.sampling.cpue import standardise_file
from donghai.sampling.sample_settings import CpueSettings

PREFERENCES = np.array([0.1, 0.55, 0.35, 0.0])
LAYERS = ("surface", "upper", "lower", "deep")


def pacific_cod(shared, penalty=None, **settings):
    """The tables of the hauls' index over their grid, read from the files as `donghai cpue` does."""
    folder = shared / "ecosystem" / "cpue"
    space = {"position": ("x_km", "y_km"), "unit": "km", "grid": str(folder / "pcod_grid.csv"), "penalty": penalty}
    model = CpueSettings(response="density", terms="poly(log(depth_m), 2)", model="tweedie", space=space, **settings)
    tables = standardise_file(TableFile(file=str(folder / "pcod_hauls_utm.csv")), model, Files(), Log())
    return {name: pd.DataFrame(rows) for name, rows in tables.items()}


def reference_index(shared, model):
    return pd.read_csv(shared / "ecosystem" / "cpue" / "own_index.csv").query("model == @model").reset_index()


def patchy(mu, rng, power=1.5, dispersion=2.0):
    shoals = rng.poisson(mu ** (2 - power) / (dispersion * (2 - power)))
    return rng.gamma(shoals * (2 - power) / (power - 1), dispersion * (power - 1) * mu ** (power - 1))


def density(east, north, shift=0.0):
    """Two grounds on a thin background, in a sea whose sides run from 0 to 1."""
    near = np.exp(-((east - 0.2 - shift) ** 2 + (north - 0.3) ** 2) / 0.03)
    return 0.3 + 2 * near + 5 * np.exp(-((east - 0.7) ** 2 + (north - 0.7 + shift) ** 2) / 0.04)


def drifting_hauls(n=2000, years=8, seed=1, drift=0.7, shift=0.0, vessels=20, vessel_sd=0.0):
    """A stock that halves while a share `drift` of the hauls comes to gather on its best ground, and its true index.

    With `shift`, the grounds move by that share of the sea.
    """
    rng, late = np.random.default_rng(seed), np.linspace(0, 1, years)
    year, vessel = rng.integers(years, size=n), rng.integers(vessels, size=n)
    gathered = rng.random((n, 1)) < drift * late[year, None]
    east, north = np.where(gathered, rng.normal(0.7, 0.12, (n, 2)).clip(0, 1), rng.random((n, 2))).T
    level, skill = 0.5**late, rng.lognormal(0, vessel_sd, vessels)
    catch = patchy(level[year] * density(east, north, shift * late[year]) * skill[vessel], rng)
    sea = np.meshgrid(*[np.linspace(0.005, 0.995, 100)] * 2)
    truth = level * [density(*sea, shift * one).mean() for one in late]
    columns = {"year": 2010 + year, "lon": 122 + 4 * east, "lat": 27 + 4 * north, "vessel": vessel}
    return pd.DataFrame(columns | {"depth": 20 + 100 * east, "effort": 1.0, "catch": catch}), truth


def deepening_sets(n=2000, years=8, seed=1):
    """A stock that halves while the hooks move from the surface down to it, and its true index."""
    rng, late = np.random.default_rng(seed), np.linspace(0, 1, years)
    year, hooks = rng.integers(years, size=n), rng.uniform(500, 3000, n)
    usual = np.exp(-((np.arange(4) + 1 - 2.5 * late[year, None]) ** 2) / 2) + 0.1
    by_layer = rng.gamma(2 * usual)
    by_layer *= (hooks / by_layer.sum(axis=1))[:, None]
    catch = patchy(0.01 * 0.5 ** late[year] * (by_layer @ PREFERENCES), rng)
    return pd.DataFrame(by_layer, columns=LAYERS).assign(year=2010 + year, effort=hooks, catch=catch), 0.5**late


def log_errors(index, truth):
    """About their mean, as the level of an index is free."""
    errors = np.log(np.asarray(index, float) / truth)
    return errors - errors.mean()
