"""Our reference points and forecast beside frasyr's, for Japan's Pacific jack mackerel."""

from dataclasses import replace

import numpy as np
import pandas as pd

from donghai.core.settings.at_age import AtAgeSettings
from donghai.methods.ages.stock_recruit import fit_curve
from donghai.populations.assessed_ages import AssessedAges, stochastic_msy
from donghai.populations.per_recruit import LifeTable

CURVES = {"BH": "beverton_holt", "RI": "ricker", "HS": "hockey_stick"}


class JackMackerel:
    """In its own units: millions and grams. F is the multiplier of the current F. Each `gaps` is relative."""

    def __init__(self, data):
        self.folder = data / "structured/reference_points/jack_mackerel_pacific"
        self.at_age = at_age = self.read("at_age")
        weight = at_age.weight_g.to_numpy(float)
        mature = weight * at_age.maturity.to_numpy()
        self.table = LifeTable(at_age.M.to_numpy(), at_age.F_current.to_numpy(), weight, weight, mature, pope=True)

    def read(self, name):
        return pd.read_csv(self.folder / f"{name}.csv")

    def fit(self, curve, errors="normal", autocorrelation="none"):
        pairs, settings = (
            self.read("stock_recruit"),
            AtAgeSettings(recruit_errors=errors, autocorrelation=autocorrelation),
        )
        return fit_curve(CURVES[curve], pairs.ssb_t.to_numpy(), pairs.recruits_millions.to_numpy(), settings)

    def per_recruit_gaps(self):
        table, curve = replace(self.table, pope=False), self.read("per_recruit_curve")[1:]
        ours = {"Fcurrent": 1, "Fmax": table.f_max(), "F0.1": table.f_01()}
        ours |= {f"F{percent}": table.f_spr(percent) for percent in range(10, 100, 10)}
        f = curve.F_apical.to_numpy() / table.selectivity.max()
        return (
            np.hstack(
                [
                    [ours[row.point] / row.multiplier for row in self.read("per_recruit_points").itertuples()],
                    table.yields(f) / curve.yield_per_recruit_g,
                    100 * table.spawners(f) / table.spawners(0.0) / curve.spr_percent,
                ]
            )
            - 1
        )

    def curve_gaps(self):
        """Of a, b and rho; and our log-likelihood less theirs."""
        rows = self.read("stock_recruit_fits")
        fits = [self.fit(row.curve, row.errors, row.autocorrelation) for row in rows.itertuples()]
        rows["a"], rows["b"] = ([getattr(fit.curve, name) for fit in fits] / rows[name] - 1 for name in "ab")
        rows["rho"] -= [fit.curve.rho for fit in fits]
        return rows.assign(
            loglik=[fit.log_likelihood for fit in fits] - rows.loglik, AICc=[fit.aicc for fit in fits] - rows.AICc
        )

    def msy_gaps(self):
        rows = self.read("msy_deterministic")
        ours = [self.fit(curve).curve.at_msy(self.table) for curve in rows.curve]
        return np.ravel(ours / rows[["Fmsy2F", "SBmsy", "MSY"]].to_numpy() - 1)

    def stochastic_gaps(self):
        ours = stochastic_msy(self.table, self.fit("HS").curve, 0, np.random.default_rng(1))
        return ours / self.read("msy_stochastic_hockey_stick")[["multiplier", "ssb_t", "catch_t"]].to_numpy()[0] - 1

    def forecast_gaps(self):
        one, gaps = np.ones(1), []
        for name, theirs in self.read("forecast").groupby("curve"):
            last_year = replace(self.table, selectivity=self.at_age.F_2011.to_numpy())
            numbers, curve = self.at_age.numbers_2011_millions.to_numpy()[None], replace(self.fit(name).curve, sd=0.0)
            stock = AssessedAges(last_year, curve, numbers, one, (), 0, 0.0, one, one, one)
            stock = replace(stock.step(np.random.default_rng(), f_fmsy=1)[0], table=self.table)
            for row in theirs.itertuples():
                later, outturn = stock.step(np.random.default_rng(), f_fmsy=1)
                gaps += [stock.biomass / row.ssb_t - 1, outturn.catch_t / row.catch_t - 1]
                stock = later
        return np.ravel(gaps)
