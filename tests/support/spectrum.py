"""mizer's stored run of the North Sea, by our model and by a plain one in NumPy."""

from dataclasses import fields

import numpy as np
import pandas as pd

from donghai.ecosystem.spectrum.community import Traits, community, selectivity
from donghai.ecosystem.spectrum.dynamics import State, project

KAPPA, STEPS = 9.27e10, 4


class NorthSea:
    def __init__(self, data):
        self.folder = data / "ecosystem" / "mizer"
        self.species = self.table("species").rename(columns=str.lower).astype(float)
        self.column = {name: values.to_numpy().copy() for name, values in self.species.items()}
        self.theta = self.table("interaction").to_numpy()
        self.f = self.table("effort").to_numpy() * self.column["catchability"]
        self.start = self.state(1967)

    def table(self, name):
        return pd.read_csv(self.folder / f"{name}.csv", index_col=0)

    def state(self, year):
        values = self.table(f"state_{year}").to_numpy()
        return State(values[-100:, 1:].T.copy(), values[:, 0].copy())

    def ours(self):
        """Biomass and the rate of yield at the start of each year, and the last state."""
        own = {field.name: self.column.get(field.name, self.theta) for field in fields(Traits)}
        model = community(Traits(**own), KAPPA)
        a, b, l25, l50 = (self.column[name][:, None] for name in ("a", "b", "l25", "l50"))
        selected = selectivity((model.fish_w / a) ** (1 / b), l25, l50)
        run = project(model, self.start, self.f[:-1], selected, STEPS)
        return run.fish @ model.mass, self.f * ((run.fish * selected) @ model.mass), run.end

    def plain(self):
        """Biomass, with whole arrays wherever the equations allow."""
        s = {name: values[:, None] for name, values in self.column.items()}
        ratio = (s["w_max"].max() / 0.001) ** (1 / 99)
        v = 0.001 * ratio ** np.arange(-118, 100)
        w, dv, dt = v[118:], v * (ratio - 1), 1 / STEPS
        dw, n, plankton = dv[118:], self.start.fish.copy(), self.start.plankton
        phi = np.exp(-(np.log(w[:, None] / v / s["beta"][..., None]) ** 2) / (2 * s["sigma"][..., None] ** 2))
        phi *= v < w[:, None]
        mature = 1 / (1 + (w / s["w_mat"]) ** (-np.log(3) / np.log(s["w_mat"] / s["w_mat25"])))
        psi = np.where(w < s["w_max"] * (1 - 1e-9), (w / s["w_max"]) ** (1 / 3) * mature, 1)
        selected = 1 / (1 + 3 ** ((s["l50"] - (w / s["a"]) ** (1 / s["b"])) / (s["l50"] - s["l25"])))
        search, most, upkeep = s["gamma"] * w ** (0.05 + 2 / 3), s["h"] * w ** (2 / 3), s["ks"] * w**0.7
        renewal, capacity = 10 * v ** (-1 / 3), KAPPA * v**-2.05 * (v < 10)
        biomass = [n @ (w * dw)]
        for f in self.f[:-1]:
            for _ in range(STEPS):
                prey = np.tile(plankton, (len(n), 1))
                prey[:, 118:] += self.theta @ n
                met = search * (phi @ (prey * v * dv)[..., None])[..., 0]
                hunger = most / (met + most)
                spare = np.maximum(s["alpha"] * hunger * met - upkeep, 0)
                g, risk = (1 - psi) * spare, ((hunger * search * n * dw)[:, None] @ phi)[:, 0]
                mu = s["z0"] + self.theta.T @ risk[:, 118:] + f[:, None] * selected
                eggs = self.column["erepro"] * ((psi * spare * n) @ dw) / 0.002
                inflow, divisor = eggs / (1 + eggs / self.column["r_max"]), 1 + g * dt / dw + mu * dt
                for k in range(100):
                    n[:, k] = (n[:, k] + inflow * (dt / dw[k])) / divisor[:, k]
                    inflow = g[:, k] * n[:, k]
                z = renewal + risk.sum(axis=0)
                plankton = renewal * capacity / z + (plankton - renewal * capacity / z) * np.exp(-z * dt)
            biomass.append(n @ (w * dw))
        return np.array(biomass)


LIFE = {"shark": (110, 0.25, 0.25), "bass": (55, 0.35, 0.35), "scad": (28, 0.6, 0.6), "sprat": (15, 0.9, 0.9)}


def invented_stocks(catch=None):
    """Each stock's rows. By default the catch, in tonnes by year and stock, doubles in 30 years."""
    catch = np.outer(np.linspace(1, 2, 30), [1e4, 4e4, 6e4, 4e4]) if catch is None else catch
    return [
        {
            "stocks": [{"stock": stock}],
            "catch": [{"year": year, "catch_t": tonnes} for year, tonnes in enumerate(own, 1991)],
            "life_history": [
                {"quantity": name, "value": value}
                for name, value in zip(("linf_cm", "growth_k", "m"), life, strict=True)
            ],
        }
        for (stock, life), own in zip(LIFE.items(), catch.T, strict=True)
    ]
