"""Simulated catch and survey numbers at age, of a stock that gives a known catch and ends at a known B/Bmsy."""

import numpy as np
import pandas as pd

from donghai.populations import life
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve
from donghai.populations.simulation.truth import Truth

AGES = np.arange(1, 8)
COMPENSATION = 10.0  # recruits per spawner at low SSB, over those of the unfished stock
RECRUITMENT_SD, CATCH_SD, SURVEY_SD = 0.25, 0.1, 0.25
SURVEY_TIMING, SURVEY_Q = 0.4, 1e-3
SIZES = np.geomspace(0.3, 5, 400)  # that are tried, as multiples of the production model's MSY


def simulated_ages(truth: Truth, first_year: int, rng: np.random.Generator) -> pd.DataFrame:
    """A row a year and age, from `first_year`. The columns that begin with `true_` are for checking a fit."""
    m = round(0.75 * truth.r, 2)
    weight, maturity = 3 * (1 - np.exp(-m * AGES)) ** 3, life.logistic(AGES.astype(float), 2.5, 4).round(2)
    table = LifeTable(
        np.full(len(AGES), m), life.logistic(AGES.astype(float), 2, 3.5), weight, weight, weight * maturity
    )
    a, start = COMPENSATION / table.spawners(0.0), np.zeros(len(SIZES))
    curve = Curve("beverton_holt", a, 1.0, RECRUITMENT_SD)
    fmsy, bmsy, msy = (value + start for value in curve.at_msy(table))
    numbers = table.survivors(start) * curve.recruits(COMPENSATION - 1) * truth.b_k[0]
    stock = AssessedAges(table, curve, numbers, start, (), 1, 0.0, fmsy, bmsy, msy).scaled(SIZES * truth.msy / msy)
    history = []
    for tonnes, deviate in zip(truth.catch_t, rng.standard_normal(len(truth.years)), strict=True):
        later, _ = stock.fished(deviate, np.inf, tonnes)
        history.append((stock.numbers, table.fishing(later.last_f), stock.biomass / stock.bmsy))
        stock = later
    size, seen = np.abs(history[-1][2] - truth.b_bmsy[-1]).argmin(), truth.years >= first_year
    numbers, f, b_bmsy = (np.array(values)[seen, size] for values in zip(*history, strict=True))

    caught = numbers * life.caught_share(f, f + m) * rng.lognormal(0, CATCH_SD, f.shape)
    caught *= (truth.catch_t[seen] / (caught @ weight))[:, None]  # as when samples are raised to the landings
    survey = SURVEY_Q * numbers * np.exp(-(f + m) * SURVEY_TIMING) * rng.lognormal(0, SURVEY_SD, f.shape)
    columns = {"year": truth.years[seen, None], "age": AGES, "catch_thousands": caught, "weight_kg": weight}
    columns |= {"maturity": maturity, "m": m, "survey": np.where(AGES[-1] > AGES, survey, np.nan)}
    columns |= {"timing": SURVEY_TIMING, "true_thousands": numbers, "true_f": f, "true_b_bmsy": b_bmsy[:, None]}
    return pd.DataFrame({name: np.broadcast_to(values, f.shape).ravel() for name, values in columns.items()})
