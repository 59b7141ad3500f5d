"""The harvest control rule that ICES uses with production models."""

from dataclasses import dataclass

import numpy as np

from donghai.advice.advice_settings import AdviceSettings
from donghai.advice.procedure import Records
from donghai.advice.projection import project
from donghai.core.fit import Interval
from donghai.core.text import say, sentences


@dataclass(frozen=True)
class HarvestRule:
    settings: AdviceSettings

    @property
    def description(self) -> str:
        rule = say(
            "F is {f:g} Fmsy, less below {trigger:g} Bmsy and zero below {limit:g} Bmsy; the advice is percentile "
            "{percentile:g} of the catch at that F.",
            f=self.settings.f_target,
            trigger=self.settings.b_trigger,
            limit=self.settings.b_limit,
            percentile=self.settings.percentile,
        )
        return sentences(rule, say("ICES means this rule for an accepted fit to an abundance index."))

    def f_fmsy(self, b_bmsy: float) -> float:
        if b_bmsy < (rule := self.settings).b_limit:
            return 0.0
        return rule.f_target * (b_bmsy / rule.b_trigger if b_bmsy < rule.b_trigger else 1.0)

    def advise(self, records: Records, seed: int) -> Interval | None:
        if not (records.population and records.data.catch):
            return None
        start = records.population, float(records.data.catch.tonnes[-1])
        next_b = float(np.median(project(*start, 1, seed).b_bmsy))
        catches = project(*start, 1, seed, f_fmsy=self.f_fmsy(next_b)).catch_t
        return Interval(*np.percentile(catches, [self.settings.percentile, 2.5, 97.5]).tolist())
