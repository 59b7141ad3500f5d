"""The reference programs' cases for the methods from lengths, and stocks simulated under each method's assumptions."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from donghai.core.stock import Lengths, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths.lbb.biomass import relative_biomass
from donghai.methods.lengths.lbb.lbb import prepare
from donghai.methods.lengths.lbb.year import Year
from donghai.methods.lengths.lbra import lbra
from donghai.methods.lengths.lbspr import LbsprSettings, lbspr
from donghai.methods.lengths.lime.likelihood import Model
from donghai.populations.life import Biology

LBSPR_CASES = ("blue_deacon_rockfish", "cobia_pooled", "costa_rica_snapper", "package_example")
LBB_LONG_CHAINS = ("Myo_quad_Balt", "PIL_GSA22")
LBB_CASES = (*LBB_LONG_CHAINS, "DPS_GSA22", "Ille_coi_AD", "SEPIOFF_CY")
LIME_CASES = ("costa_rica_snapper", "blue_deacon_rockfish")


@dataclass(frozen=True)
class Case:
    folder: object
    data: StockData
    settings: FitSettings

    def table(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")

    def values(self, name):
        return pairs(self.folder / f"{name}.csv")

    def fit(self, method, seed=1, **changes):
        return method.fit(self.data, changed(self.settings, **changes), np.random.default_rng(seed))


def changed(settings, **sections):
    whole = settings.model_dump()
    return FitSettings.model_validate(whole | {name: whole[name] | values for name, values in sections.items()})


def pairs(path):
    """A two-column file of names and values, with numbers as numbers and without the missing ones."""
    values = pd.read_csv(path, index_col=0).iloc[:, 0].dropna()
    numbers = pd.to_numeric(values, errors="coerce")
    return {name: values[name] if np.isnan(number) else number for name, number in numbers.items()}


def _wide(folder, to_cm=1.0):
    table = pd.read_csv(folder / "lengths.csv", index_col=0)
    middles = table.index.to_numpy(float) * to_cm
    edges = middles[0] + (middles[1] - middles[0]) * (np.arange(len(middles) + 1) - 0.5)
    return StockData(lengths=Lengths(table.columns.to_numpy(int), edges, table.to_numpy(float).T))


def lbspr_case(data, name):
    folder = data / "other-methods" / "lbspr" / name
    given = pairs(folder / "settings.csv")
    to_cm = 0.1 if given["units"] == "mm" else 1.0
    life = {"linf_cm": given["Linf"] * to_cm, "l50_cm": given["L50"] * to_cm, "l95_cm": given["L95"] * to_cm}
    return Case(folder, _wide(folder, to_cm), FitSettings(life=life, lbspr={"m_k": given["MK"]}))


def lbb_case(data, name):
    folder = data / "other-methods" / "lbb" / name
    given, rows = pairs(folder / "settings.csv"), pd.read_csv(folder / "lengths.csv")
    rows = rows[rows.year.between(given.get("StartYear", 0), given.get("EndYear", 9999))]
    table = rows.pivot_table("count", "year", "length_mm", aggfunc="sum", fill_value=0)
    width = np.diff(table.columns).min()
    edges = np.arange(table.columns[0], table.columns[-1] + 2 * width, width)
    lengths = Lengths(table.index.to_numpy(), edges / 10, table.reindex(columns=edges[:-1], fill_value=0).to_numpy())
    years = given["Years.user"].split(",") if "Years.user" in given else None
    options = {"years": years, "merge_years": given["MergeLF"] == "TRUE", "pile_up": bool(given["Pile"])}
    return Case(folder, StockData(lengths=lengths), FitSettings(life={"linf_cm": given.get("Linf.user")}, lbb=options))


def lime_case(data, name):
    folder = data / "other-methods" / "lime" / name
    given = pairs(folder / "settings.csv")
    names = {"linf_cm": "linf", "growth_k": "vbk", "t0": "t0", "weight_a": "lwa", "weight_b": "lwb", "m": "M"}
    life = {ours: given[theirs] for ours, theirs in (names | {"l50_cm": "M50", "l95_cm": "M95"}).items()}
    return Case(folder, _wide(folder), FitSettings(life=life, lime={"steepness": given["h"], "f_sd": given["SigmaF"]}))


def lbra_case(data):
    folder = data / "other-methods" / "lbra" / "costa_rica_snapper"
    given = pairs(folder / "settings.csv")
    names = {"linf_cm": "Linf", "growth_k": "vbk", "t0": "t0", "weight_a": "LWa", "weight_b": "LWb", "max_age": "Amax"}
    life = {ours: given[theirs] for ours, theirs in (names | {"l50_cm": "Lmat"}).items()}
    options = {"lc_cm": given["Lc"], "oldest_cm": given["La"].split()[-1], "steps_per_year": given["nseason"]}
    return Case(folder, _wide(folder), FitSettings(life=life, lbra=options))


def lbb_as_original(case, rng):
    """B/B0 by year from our posterior, given the original's prior of L∞ and the rows that it keeps."""
    lengths, pooled, _ = prepare(case.data, case.settings)
    pooled = replace(pooled, linf=case.values("priors")["Linf.pr"], linf_sd=case.values("priors")["Linf.sd.pr"])
    rows, width, results = case.table("lengths"), np.diff(lengths.edges_cm)[0], []
    for year in lengths.years:
        length, counts = rows.loc[(rows.year == year) & (rows.length_mm < 10 * pooled.linf)].to_numpy().T[1:]
        kept = slice(np.argmax(counts > 0), np.argmax(counts > 0) + np.count_nonzero(counts))
        draws, *_ = Year(length[kept] / 10, counts[kept], pooled, 1.5, case.settings.lbb).posteriors(rng)
        results.append(relative_biomass(draws.median(), length[0] / 10, width)[0])
    return np.array(results)


def lime_at_reference(case):
    """Our model on the reference's own classes, with θ and ρ at its estimates."""
    results, given, lengths = case.table("results"), case.values("parameters"), case.data.lengths
    life = case.settings.life
    model = Model(Biology.of(life), life.m, lengths.edges_cm, lengths.counts, case.settings.lime)
    theta = np.r_[results.F, np.log([given["sigma_R"], given["S50"], given["S95"] - given["S50"], given["theta"]])]
    return model, theta, np.log(results.recruitment.to_numpy())


def lbspr_forward(data, **options):
    """Our SPR and the package's, over its grid."""
    grid, ours = pd.read_csv(data / "other-methods" / "lbspr" / "forward_spr_grid.csv"), []
    for row in grid.itertuples():
        edges = np.arange(row.bin_min, row.bin_max + 1.0, row.bin_width)
        model = lbspr.Model(edges, row.Linf, row.MK, row.L50, row.L95, LbsprSettings(**options))
        x = np.log([[row.SL50 / row.Linf, (row.SL95 - row.SL50) / row.Linf, 1 + row.FM]])
        ours.append(model.quantities(x)[0, 0])
    return np.array(ours), grid.SPR.to_numpy()


def lbra_draws(case):
    """Our Z and SPR for each of the reference's draws, and the reference's table."""
    draws, life, options = case.table("draws_2015"), case.settings.life, case.settings.lbra
    z = lbra.total_mortality(
        draws.mean_length.to_numpy(), life.growth_k, life.linf_cm, options.lc_cm, options.oldest_cm
    )
    m, f = draws.M.to_numpy(), draws.F.to_numpy()
    table = lbra.life_table(Biology.of(life), m, life.max_age, options.lc_cm, case.data.lengths, steps=1)
    return z, table.spawners(f) / table.spawners(0.0), draws
