"""Write the demo's raw files, from stocks that follow published r, k and depletion."""

from pathlib import Path

import numpy as np
import pandas as pd

from donghai.core.files import Files
from donghai.core.numerics.streams import stream
from donghai.core.settings.life_history import LifeHistory
from donghai.core.settings.simulation import SimulationSettings
from donghai.populations.simulation import yearbook
from donghai.populations.simulation.blueprint import read_design
from donghai.populations.simulation.catch_at_age import simulated_ages
from donghai.populations.simulation.fleet import Fleet, survey
from donghai.populations.simulation.histories import fish_to_depletion
from donghai.populations.simulation.lengths import simulated_lengths
from donghai.populations.simulation.truth import Truth

SAMPLED_SHARE = 0.02
HAULS_A_YEAR = 80
SURVEY_KG_KM2_PER_T = 1e-4
MISTYPED_TRIPS = 3


def write_demo(settings: SimulationSettings, files: Files, folder: Path) -> None:
    """The same settings give the same bytes. Each stock and purpose has its own stream, so no stock changes another."""
    sheet, stocks, strata, slips = read_design(settings, files)
    seed, sampled = settings.seed, [stock for stock in stocks.index if stock in strata]

    last_year = stocks.year[sampled or stocks.index].max()
    fleet = Fleet.launch(strata, np.arange(strata.first_year.min(), last_year + 1), seed)
    truths = {
        name: fish_to_depletion(stock, fleet.pressure(name) if name in sampled else None, seed)
        for name, stock in stocks.iterrows()
    }
    truth = pd.concat({name: _by_year(each) for name, each in truths.items()}, names=["stock"])

    folder.mkdir(parents=True, exist_ok=True)
    truth.assign(source="simulated").to_csv(folder / "truth.csv", float_format="%.7g", lineterminator="\n")
    cells = yearbook.reported_catch({name: truth.catch_t[name] for name in truths}, settings.areas, seed)
    cells = yearbook.with_slips(cells, slips)
    yearbook.write_yearbook(cells.rename(columns=stocks.name_zh), folder / "yearbook.xlsx")

    trips = fleet.sample({name: truth.catch_t[name] for name in sampled}, SAMPLED_SHARE, seed)
    trips.loc[stream(seed, "mistyped trips").choice(len(trips), MISTYPED_TRIPS), "days"] = 0
    _write(_landing_records(trips, stocks.name_zh[sampled]), folder / "trips.csv")
    _write(fleet.register().rename(columns={"total_power": "total_power_kw"}), folder / "register.csv")

    surveyed = stocks.dropna(subset="survey_from")
    density = {n: SURVEY_KG_KM2_PER_T * truth.b_t[n].loc[year:] for n, year in surveyed.survey_from.items()}
    hauls = survey(density, surveyed.depth_m.to_dict(), HAULS_A_YEAR, seed)
    _write(hauls.round(dict.fromkeys(density, 3)).rename(columns={n: f"{n}_kg" for n in density}), folder / "hauls.csv")

    life = stocks[[name for name in stocks if name in LifeHistory.model_fields]].dropna(how="all")
    measured = []
    for name, known in life.iterrows():
        years, rng = truths[name].years.tolist(), stream(seed, f"lengths of {name}")
        monthly = int(stocks.get("monthly_years", pd.Series()).dropna().get(name, 0))
        rows = simulated_lengths(LifeHistory(**known), years, truths[name].b_k, rng, monthly_years=monthly)
        measured += [{"stock": name} | row for row in rows]
    _write(pd.DataFrame(measured).rename(columns={"length_cm": "length_lower_cm"}), folder / "lengths.csv")
    _write(sheet.join(life.assign(source="simulated")).reset_index(), folder / "stocks.csv")
    aged = {
        name: simulated_ages(truths[name], year, stream(seed, f"ages of {name}"))
        for name, year in stocks.get("ages_from", pd.Series()).dropna().items()
    }
    if aged:
        at_age = pd.concat(aged, names=["stock"]).reset_index("stock")
        _write(at_age.filter(regex="^(?!true_)"), folder / "ages.csv")
        _write(at_age.filter(regex="^(stock|year|age|true_)"), folder / "truth_at_age.csv")


def _by_year(truth: Truth) -> pd.DataFrame:
    names = ("r", "k", "msy", "catch_t", "b_k", "b_bmsy", "f_fmsy")
    columns = {name: getattr(truth, name) for name in names} | {"b_t": truth.k * truth.b_k}
    return pd.DataFrame(columns, pd.Index(truth.years, name="year"))


def _landing_records(trips: pd.DataFrame, names: pd.Series) -> pd.DataFrame:
    """A row a trip and species, as samplers write them: no line for what was not caught, and one for an empty trip."""
    trips = trips.set_axis(pd.RangeIndex(1, len(trips) + 1, name="trip"))
    kg = trips[names.index].rename(columns=names).round(1).rename_axis(columns="species").stack().rename("catch_kg")
    records = trips.drop(columns=names.index).join(kg[kg > 0].reset_index("species"))
    return records.fillna({"catch_kg": 0}).rename(columns={"power": "power_kw"}).reset_index()


def _write(table: pd.DataFrame, path: Path) -> None:
    text = table.to_csv(index=False, float_format="%.7g", lineterminator="\n")
    path.write_text(f"{yearbook.HEADING[0]}\n{text}", encoding="utf-8-sig", newline="")
