"""What a stock's status is measured against: MSY on a stock-recruit curve if the data determine one, or a proxy."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.fit import Check
from donghai.core.settings.at_age import AtAgeSettings
from donghai.core.tables import Row, Tables
from donghai.core.text import say, sentences
from donghai.methods.ages.stock_recruit import CURVES, CurveFit, drawn_curves, fit_curve, mean_curve
from donghai.populations.assessed_ages import stochastic_msy
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve, Equilibrium

CLEARLY_BETTER = 2.0  # in AICc
FEWEST_PAIRS = 15  # of spawners and recruits, for a curve to count as determined
WIDEST_SPREAD = 1.5  # of Fmsy, Bmsy or MSY, among the curves that fit about as well
OUT_OF_SIGHT = 20  # times the highest SSB: a curve whose Bmsy lies beyond this is all but straight
SPR_PERCENTS = (20.0, 30.0, 40.0, 50.0)
REPLACING = "Frep"  # the proxy, where it is lowered so that the stock replaces itself
LABELS = {"beverton_holt": say("Beverton-Holt"), "ricker": say("Ricker"), "hockey_stick": say("hockey stick")}


class Reference(NamedTuple):
    """Of the best fit, or of every draw."""

    curve: Curve  # of mean recruitment
    point: Equilibrium

    def status(self, series: dict[str, Floats]) -> dict[str, Floats]:
        f, ssb, _ = (np.asarray(value)[..., None] for value in self.point)
        return {"b_bmsy": series["ssb"] / ssb, "f_fmsy": series["fbar"] / f}


@dataclass
class Yardstick:
    """Chosen once, from the best fit, so that all draws are measured alike."""

    table: LifeTable
    ssb: Floats
    recruits: Floats  # that each SSB gave
    settings: AtAgeSettings
    own: Curve | None = None  # the model's, in place of a fitted one

    @cached_property
    def fits(self) -> dict[str, CurveFit]:
        return {name: fit_curve(name, self.ssb, self.recruits, self.settings) for name in CURVES}

    @cached_property
    def at_msy(self) -> dict[str, Equilibrium]:
        return {name: mean_curve(fit, self.settings).at_msy(self.table) for name, fit in self.fits.items()}

    @cached_property
    def _straight(self) -> list[CurveFit]:
        """Constant recruitment, and recruitment in proportion to the spawners."""
        return [
            fit_curve("hockey_stick", self.ssb, self.recruits, self.settings, b)
            for b in (self.ssb.min(), self.ssb.max())
        ]

    def _is_limitless(self, name: str) -> bool:
        """Its Bmsy and MSY would tell only where the search for the curve stopped."""
        return bool(self.at_msy[name].ssb > OUT_OF_SIGHT * self.ssb.max())

    def is_determined(self, name: str) -> bool:
        """It beats both straight lines, and its MSY lies among the spawning biomasses that were seen."""
        bends = all(self.fits[name].aicc < line.aicc - CLEARLY_BETTER for line in self._straight)
        return bool(len(self.ssb) >= FEWEST_PAIRS and bends and self.ssb.min() < self.at_msy[name].ssb < self.ssb.max())

    @cached_property
    def chosen(self) -> str | None:
        """None for the proxy. Only a smooth curve is taken unasked: a hockey stick's MSY may be at the brink."""
        if self.own and self._uses_own:
            return self.own.name
        if (asked := self.settings.curve) != "auto":
            return asked if asked in CURVES and self.at_msy[asked].catch > 0 and not self._is_limitless(asked) else None
        least = min(fit.aicc for fit in self.fits.values())
        rivals = np.array([self.at_msy[name] for name, fit in self.fits.items() if fit.aicc <= least + CLEARLY_BETTER])
        best = min(CURVES[:2], key=lambda name: self.fits[name].aicc)
        agree = (rivals.max(axis=0) <= WIDEST_SPREAD * rivals.min(axis=0)).all()
        return best if agree and self.fits[best].aicc <= least + CLEARLY_BETTER and self.is_determined(best) else None

    @property
    def target(self) -> str:
        return "MSY" if self.chosen else f"F{self.settings.proxy_spr:g}%"

    @cached_property
    def fit(self) -> CurveFit:
        """Under the proxy, recruitment is level down to the lowest SSB seen, unless it clearly falls off sooner."""
        stick, level = self.fits["hockey_stick"], self._straight[0]
        return self.fits[self.chosen] if self.chosen else stick if stick.aicc < level.aicc - CLEARLY_BETTER else level

    @property
    def _uses_own(self) -> bool:
        return bool(self.own and self.settings.curve == "auto")

    def _point(self, curve: Curve, table: LifeTable) -> Equilibrium:
        if self.chosen:
            return curve.at_msy(table)
        f = table.f_spr(self.settings.proxy_spr)
        replacing = table.f_leaving(1 / np.asarray(curve.a))
        f = np.where(replacing > 0, np.minimum(f, replacing), f)
        level = curve.recruits(curve.b)
        return Equilibrium(f, level * table.spawners(f), level * table.yields(f))

    def references(
        self,
        table: LifeTable,
        ssb: Floats,
        recruits: Floats,
        own: Curve | None,
        first_age: int,
        rng: np.random.Generator,
    ) -> tuple[Reference, Reference]:
        """For the best fit, and for the draws that these arguments describe."""
        if self.own and self._uses_own:
            curve, drawn = self.own, own or self.own
        else:
            curve = mean_curve(self.fit, self.settings)
            drawn = drawn_curves(self.fit, ssb, recruits / self.recruits, self.settings, rng)
        dies_out = drawn.a * table.spawners(0.0) <= 1.01  # even unfished, so it has no MSY
        drawn = replace(drawn, a=np.where(dies_out, curve.a, drawn.a), b=np.where(dies_out, curve.b, drawn.b))
        point, points = self._point(curve, self.table), self._point(drawn, table)
        if self.chosen and self.settings.msy == "stochastic":
            varying = stochastic_msy(self.table, curve, first_age, rng)
            points = Equilibrium(*(each * new / old for each, new, old in zip(points, varying, point, strict=True)))
            point = varying
        if not all(np.all(value > 0) for value in (*point, *points)):
            raise CannotFit(say("No reference point can be found: the stock would not replace itself even unfished."))
        return Reference(curve, point), Reference(drawn, points)

    def _name(self, best: Reference) -> str:
        """Of the F that the status is measured against."""
        if self.chosen:
            return "Fmsy"
        return REPLACING if best.point.f < 0.999 * self.table.f_spr(self.settings.proxy_spr) else self.target

    def check(self, best: Reference) -> Check:
        yields = [float(point.catch) for point in self.at_msy.values()]
        spread = say(
            "The three stock-recruit curves give MSY from {low:,.0f} to {high:,.0f} t.",
            low=min(yields),
            high=max(yields),
        )
        if any(map(self._is_limitless, CURVES)):
            spread = say(
                "The least MSY of the three stock-recruit curves is {low:,.0f} t; another sets it no limit.",
                low=min(yields),
            )
        ratio = max(yields) / min(yields) if min(yields) > 0 else np.nan
        if not self.chosen:
            basis = say(
                "{target} stands for Fmsy, and its SSB and catch at mean recruitment for Bmsy and MSY.",
                target=self.target,
            )
            why = "" if self.settings.curve == "none" else say("The data do not determine a stock-recruit curve.")
            lowered = say("That F is lowered to one at which the stock has replaced itself.")
            more = lowered if self._name(best) == REPLACING else ""
            return Check("reference_points", "warn", ratio, sentences(why, basis, more, spread))
        basis = say("MSY comes from the {curve} curve.", curve=LABELS[self.chosen])
        firm = not self._uses_own and self.is_determined(self.chosen)
        doubt = "" if firm else say("Its shape is partly assumed, not determined by the data.")
        return Check("reference_points", "pass" if firm else "warn", ratio, sentences(basis, doubt, spread))

    def tables(self, best: Reference, current_f: float) -> Tables:
        table, curve = replace(self.table, pope=False), best.curve
        unfished = table.spawners(0.0)
        level = (
            np.exp(np.log(self.recruits).mean()) if self.settings.recruit_level == "median" else self.recruits.mean()
        )
        level = level if self.chosen else curve.recruits(curve.b)

        def per_recruit(f: Floats | float) -> Row:
            return {
                "fbar": float(f),
                "spr": float(table.spawners(f) / unfished),
                "yield_per_recruit": float(table.yields(f)),
            }

        def point(name: str, f: Floats | float) -> Row:
            masses = {"ssb": float(level * table.spawners(f)), "catch_t": float(level * self.table.yields(f))}
            if used := name == self._name(best):
                f, masses = best.point.f, {"ssb": float(best.point.ssb), "catch_t": float(best.point.catch)}
            return (
                {"point": name, "f_apical": float(f * table.selectivity.max()), "used": used} | per_recruit(f) | masses
            )

        named: dict[str, Floats | float] = {"Fcurrent": current_f, "F0.1": table.f_01(), "Fmax": table.f_max()}
        named |= {
            f"F{percent:g}%": table.f_spr(percent) for percent in sorted({*SPR_PERCENTS, self.settings.proxy_spr})
        }
        named |= {self._name(best): best.point.f}
        reach = min(1.5 * max(current_f, float(table.f_spr(SPR_PERCENTS[0]))), float(table.highest_f))
        return {
            "reference_points": [point(name, f) for name, f in named.items()],
            "per_recruit": [per_recruit(f) for f in np.linspace(0, reach, 41)],
            "recruit_curves": [self._curve_row(name, fit) for name, fit in self.fits.items()],
        }

    def _curve_row(self, name: str, fit: CurveFit) -> Row:
        row: Row = {"curve": name} | {key: getattr(fit.curve, key) for key in ("a", "b", "sd", "rho")}
        row |= {"log_likelihood": fit.log_likelihood, "aicc": fit.aicc, "determined": self.is_determined(name)}
        row |= dict(zip(("fmsy", "bmsy", "msy"), map(float, self.at_msy[name]), strict=True))
        if self._is_limitless(name):
            row |= {"bmsy": None, "msy": None}
        steepness = float(mean_curve(fit, self.settings).steepness(self.table))
        return row | {"steepness": steepness, "used": name == self.chosen and not self._uses_own}
