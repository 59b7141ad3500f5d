"""The size spectrum against mizer and the East China Sea's published pattern; MSVPA against SMS and a simulated web."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import yaml
from measuring import markdown_table
from support import food_web as web
from support.spectrum import NorthSea

from donghai.core.errors import Log
from donghai.ecosystem.spectrum import SpectrumSettings
from donghai.ecosystem.spectrum.calibration import Guesses, calibrate
from donghai.ecosystem.spectrum.futures import scenario_rows, spectrum_tables
from donghai.ecosystem.spectrum.sea import sea_of
from donghai.pipeline.planning.cases import assemble
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import Request
from donghai.pipeline.steps.input_steps import fetch_all
from donghai.pipeline.steps.reading import read_all

# Szuwalski, Burgess, Costello and Gaines (2017), PNAS 114:717: biomass over unfished, and the largest weight in kg.
PUBLISHED = {
    "large_yellow_croaker": (0.1, 10.7),
    "pike_conger": (0.2, 13.9),
    "hairtail": (0.2, 5),
    "pomfret": (0.3, 6.4),
    "small_yellow_croaker": (0.7, 1.1),
    "chub_mackerel": (1, 2.9),
    "round_scad": (1.5, 0.2),
    "filefish": (3.5, 0.5),
    "sardine": (3.5, 0.5),
    "anchovy": (4.9, 0.1),
}
SETTINGS = SpectrumSettings(f=1.36, capture_g=10, effort=(0, 0.5), mesh=(2,))
REPLICATES, STOMACH_YEARS = 10, (1981, 1991, 2001, 2011)


def run(data: Path) -> str:
    return "\n\n".join([_mizer(data), _east_china_sea(east_china_sea(data)), _baltic(data), _recovery()])


def _mizer(data):
    sea = NorthSea(data)
    biomass, caught, _ = sea.ours()
    gaps = [
        (ours / sea.table(f"stored_{name}_g") - 1).abs() for name, ours in (("biomass", biomass), ("yield", caught))
    ]
    rows = [(name, f"{gap.max().max():.3%}") for name, gap in zip(("biomass", "yield"), gaps, strict=True)]
    return "## mizer's North Sea run\n\n" + markdown_table(["12 species, 1967-2010", "largest difference"], rows)


def east_china_sea(data):
    with TemporaryDirectory() as scratch:
        plan = Plan.make(Request("east-china-sea", out=Path(scratch), mirror=data / "mirror"))
        fetch_all(plan)
        return [entry.tables for entry in assemble(plan, *read_all(plan))[0]]


def _spread(values, form):
    return f"{values.iloc[0]:{form}} ({values.min():{form}} to {values.max():{form}})"


def _east_china_sea(stocks):
    tables = {name: pd.DataFrame(rows) for name, rows in spectrum_tables(SETTINGS, stocks).items()}
    held, variants, futures = (tables[f"spectrum_{name}"] for name in ("stocks", "variants", "scenarios"))
    held = held.set_index("stock").sort_values("w_max_g", ascending=False)
    depleted = 1 / futures.query("effort == 0 and mesh == 1").set_index("stock").biomass_ratio
    by_stock = [
        (stock, f"{own.w_max_g / 1000:.2f}", weight, _spread(depleted[stock], ".2f"), theirs, f"{own.r2:.2f}")
        for stock, own in held.iterrows()
        for theirs, weight in [PUBLISHED.get(stock, ("", ""))]
    ]
    both = pd.DataFrame([(depleted[name].iloc[0], PUBLISHED[name][0]) for name in held.index if name in PUBLISHED])
    apart = futures.query("stock == '' and fishery == 'by_stock'")
    wider = futures.query("stock == '' and effort == 1 and mesh == 2")
    years, fits = tables["spectrum_catch"].year, variants[variants.settled]
    whole = [
        (f"r² of the catch, {years.min()}-{years.max()} (theirs: 1986-2014)", _spread(fits.r2, ".2f"), "0.90"),
        ("r² about each stock's own mean", _spread(fits.r2_within, ".2f"), ""),
        ("catch, with each stock at F = M from maturity", _spread(apart.catch_ratio - 1, "+.0%"), "-46%"),
        ("biomass, likewise", _spread(apart.biomass_ratio - 1, "+.0%"), "+109%"),
        (
            "catch, with twice the length at capture (theirs: at the best effort)",
            _spread(wider.catch_ratio - 1, "+.0%"),
            "+8%",
        ),
        ("biomass, likewise", _spread(wider.biomass_ratio - 1, "+.0%"), "+59%"),
        (f"rank correlation of B/B₀, on {len(both)} stocks", f"{both.corr('spearman').iloc[0, 1]:.2f}", ""),
        ("variants that yield the catch", f"{len(fits)} of {len(variants)}", ""),
        ("age at maturity, model over life history", _range(held.model_age_maturity / held.age_maturity), ""),
        ("largest change in a scenario with steps a quarter as long", f"{_step_error(stocks):.2%}", ""),
    ]
    header = ["stock", "largest weight, kg", "theirs", "B/B₀ (over the guesses)", "theirs", "r² of its catch"]
    return "\n\n".join(
        [
            "## The East China Sea",
            markdown_table(["", "ours (over the guesses)", "theirs"], whole),
            markdown_table(header, by_stock),
        ]
    )


def _range(values):
    return f"{values.min():.2f} to {values.max():.2f}"


def _step_error(stocks):
    guesses = Guesses(SETTINGS.f, SETTINGS.capture_g, SETTINGS.beta, SETTINGS.sigma, SETTINGS.theta)
    base = calibrate(sea_of(stocks, SETTINGS.fitted_years, Log()), guesses)
    coarse, fine = (
        pd.DataFrame(scenario_rows(one, SETTINGS)).filter(like="ratio")
        for one in (base, replace(base, steps=4 * base.steps).solved())
    )
    return (coarse / fine - 1).abs().max().max()


def _baltic(data):
    baltic = web.Baltic(data)
    m2, yearly = baltic.m2_from_catches(), _baltic_by_year(baltic)
    rows = [
        ("M2, from SMS's numbers", f"{np.nanmax(np.abs(baltic.m2_from_numbers() - baltic.m2)):.0e}"),
        ("M2, from the catches and the last survivors", f"{np.nanmax(np.abs(m2 - baltic.m2)):.0e}"),
        ("numbers, likewise (relative)", f"{np.nanmax(np.abs(baltic.numbers(m2) / baltic.n - 1)):.0e}"),
    ]
    by_age = [
        (stock, age, f"{own.theirs.mean():.2f}", f"{own.m2.mean():.2f}", f"{own.m2.corr(own.theirs):.2f}")
        for (stock, age), own in yearly.query("age in (1, 3, 5)").groupby(["stock", "age"])
    ]
    return "\n\n".join(
        [
            "## The Baltic",
            markdown_table(["by quarter, 3,072 values", "largest difference"], rows),
            markdown_table(["by year, from stomachs", "age", "SMS's mean M2", "ours", "correlation"], by_age),
        ]
    )


def _baltic_by_year(baltic):
    """As a user would: yearly tables, given cod, and four years of the diets that SMS implies. Age 0 is other food."""
    prey = baltic.prey.query("age > 0").rename(columns={"species": "stock"})
    years = prey.assign(mass=prey.catch_n * prey.weight_kg).groupby(["stock", "year", "age"])
    sums, cod = years.sum(), baltic.cod.assign(eaten=baltic.cod.n * baltic.cod.ration_kg)
    ages = {"catch (thousands)": sums.catch_n, "weight (kg)": years.weight_kg.mean(), "survey": years.n.first()}
    cod = cod.groupby(["year", "age"]).sum().unstack(fill_value=0).stack()
    rations = pd.DataFrame({"predator": "cod", "ration_kg": (4 * cod.eaten / cod.n).fillna(0), "thousands": cod.n / 4})
    food = baltic.suitability * baltic.abundance(baltic.n).biomass[:, None]
    eaten = baltic.appetite[..., None] * food / np.maximum(food.sum(axis=-1, keepdims=True), 1e-300)
    classes = [(stock, age) if age else ("other", "") for stock, age in (*baltic.classes, ("other", 0))]
    stomachs = pd.DataFrame(
        [
            (year, "cod", size + 1, *classes[i], tonnes)
            for year in STOMACH_YEARS
            for (size, i), tonnes in np.ndenumerate(eaten[4 * (year - prey.year.min()) :][:4].sum(axis=0))
        ],
        columns=["year", "predator", "predator_age", "prey", "prey_age", "weight"],
    )
    m1 = {stock: float(value) for stock, value in sums.m1.groupby("stock").mean().items()}
    files = [{"file": "herring.csv"}, {"file": "sprat.csv", "plus_group": False}]
    config = {"ages": files, "msvpa": {"rations": "rations.csv", "stomachs": "stomachs.csv", "m1": m1}}
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for stock, table in pd.DataFrame(ages | {"timing": 0, "maturity": 1}).groupby("stock"):
            table.to_csv(folder / f"{stock}.csv")
        rations.to_csv(folder / "rations.csv")
        stomachs.groupby(list(stomachs)[:-1]).sum().to_csv(folder / "stomachs.csv")
        (folder / "project.yaml").write_text(yaml.safe_dump(config))
        ours = pd.DataFrame(web.msvpa(folder)["predation"])
    return ours.join(sums.m2.rename("theirs"), on=["stock", "year", "age"])


def _recovery():
    rows = []
    for label, noise, count in (("exact", 0, 1), ("with errors", 1, REPLICATES)):
        errors = []
        for seed in range(count):
            truth = web.simulate(seed)
            with TemporaryDirectory() as scratch:
                tables = web.msvpa(web.write_web(Path(scratch), truth, (2001, 2011), noise, seed))
            pairs = (web.suitabilities(tables), web.SUITABILITY), (web.by_year(tables, "m2"), truth.m2)
            errors.append([ours[true > 0] / true[true > 0] - 1 for ours, true in pairs])
        cells = (f"{np.median(own):+z.1%} / {np.quantile(np.abs(own), 0.9):.1%}" for own in zip(*errors, strict=True))
        rows.append((label, count, *cells))
    return "## A simulated web\n\n" + markdown_table(["data", "webs", "suitabilities", "M2"], rows)
