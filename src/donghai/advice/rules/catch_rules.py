"""Limits from past catch alone, as in DLMtool (Carruthers et al. 2014, Fisheries Research 153:48). None ever moves."""

from dataclasses import dataclass

from donghai.advice.procedure import Procedure, Records, steps
from donghai.core.arrays import Floats
from donghai.core.text import say

RECENT_YEARS = 5
DCAC_DEPLETION, DCAC_BMSY_B0, DCAC_FMSY_M = 0.4, 0.4, 0.8


def mean_catch_at_start(records: Records) -> Floats:
    return records.fixed("mean catch", lambda: records.catch[..., -RECENT_YEARS:].mean(axis=-1))


@dataclass(frozen=True)
class CurrentCatch(Procedure):
    @property
    def description(self) -> str:
        return say("The catch stays at {share:.0%} of the last year's.", share=self.parameter)

    def advise(self, records: Records) -> Floats:
        return self.parameter * records.fixed("last catch", lambda: records.catch[..., -1])


@dataclass(frozen=True)
class ConstantCatch(Procedure):
    parameter: float = 0.7
    levels = steps(0.05, 1.5, 0.05)

    @property
    def description(self) -> str:
        return say("The catch stays at {share:.0%} of the mean of the last five years.", share=self.parameter)

    def advise(self, records: Records) -> Floats:
        return self.parameter * mean_catch_at_start(records)


@dataclass(frozen=True)
class AverageCatch(Procedure):
    @property
    def description(self) -> str:
        return say("The catch stays at {share:.0%} of the mean of all past years.", share=self.parameter)

    def advise(self, records: Records) -> Floats:
        return self.parameter * records.fixed("average catch", lambda: records.catch.mean(axis=-1))


@dataclass(frozen=True)
class DepletionCorrected(Procedure):
    """MacCall (2009). Nobody knows the depletion, so it is assumed, as in DLMtool's DCAC_40."""

    m: float = 0.2
    needs = frozenset({"mortality"})

    @property
    def description(self) -> str:
        return say(
            "The catch stays at {share:.0%} of the depletion-corrected average catch, with the stock taken to be at "
            "40% of its unfished size.",
            share=self.parameter,
        )

    def advise(self, records: Records) -> Floats:
        windfall_years = (1 - DCAC_DEPLETION) / (DCAC_BMSY_B0 * DCAC_FMSY_M * self.m)
        years = len(records.years) + windfall_years
        return self.parameter * records.fixed("DCAC", lambda: records.catch.sum(axis=-1) / years)
