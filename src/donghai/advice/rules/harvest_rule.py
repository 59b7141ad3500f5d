"""The harvest control rule that ICES uses with production models."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.procedure import Procedure, Records, steps
from donghai.core.arrays import Floats
from donghai.core.numerics.streams import stream
from donghai.core.text import say, sentences


@dataclass(frozen=True)
class HarvestRule(Procedure):
    """The parameter is the target F, in units of Fmsy."""

    settings: AdviceSettings = field(default_factory=AdviceSettings)
    seed: int = 1
    levels = steps(0.1, 1.5, 0.1)
    needs = frozenset({"assessment"})

    @property
    def description(self) -> str:
        rule = say(
            "F is {f:g} Fmsy, less below {trigger:g} Bmsy and zero below {limit:g} Bmsy; the advice is percentile "
            "{percentile:g} of the catch at that F.",
            f=self.parameter,
            trigger=self.settings.b_trigger,
            limit=self.settings.b_limit,
            percentile=self.settings.percentile,
        )
        return sentences(rule, say("ICES means this rule for an accepted fit to an abundance index."))

    def f_fmsy(self, b_bmsy: ArrayLike) -> Floats:
        rule = self.settings
        ramp = np.minimum(np.divide(b_bmsy, rule.b_trigger), 1) if rule.b_trigger else 1.0
        return np.where(np.less(b_bmsy, rule.b_limit), 0.0, self.parameter * ramp)

    def catches(self, records: Records) -> Floats | None:
        """Each draw's catch at the rule's F, in the first year that the advice binds."""
        if not (population := records.assess()):
            return None
        rng, last_catch = stream(self.seed, "projection"), records.catch[..., -1]
        for catch in (last_catch, *[records.advice_or(last_catch)] * (records.lag - 1)):
            population, _ = population.step(rng, catch_t=catch[..., None])
        b_bmsy = np.median(population.biomass / population.bmsy, axis=-1, keepdims=True)
        return population.step(rng, f_fmsy=self.f_fmsy(b_bmsy))[1].catch_t

    def advise(self, records: Records) -> Floats:
        if (catches := self.catches(records)) is None:
            return np.full(records.catch.shape[:-1], np.nan)
        return np.percentile(catches, self.settings.percentile, axis=-1)
