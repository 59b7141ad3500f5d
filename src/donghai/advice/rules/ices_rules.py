"""ICES's rules for stocks with an index but no assessment (Fischer et al. 2021, doi:10.1093/icesjms/fsab018).

r is the index's trend, f the mean length over its reference, b a safeguard at a low index, and m the parameter.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from donghai.advice.procedure import Procedure, Records, known_mean, latest, steps
from donghai.core.arrays import Floats
from donghai.core.text import say, sentences

STABILITY = (0.7, 1.2)  # of the last advice
BUFFER_YEARS = 3
SLOW_K = 0.2


def trend(records: Records) -> Floats:
    values = latest(records.index, 5)
    return values[..., 3:].mean(axis=-1) / values[..., :3].mean(axis=-1)


def length_ratio(records: Records) -> Floats:
    return latest(records.mean_length, 1)[..., 0] / records.reference_length


@dataclass(frozen=True)
class TwoOverThree(Procedure):
    """The parameter is the precautionary buffer."""

    parameter: float = 0.8
    stability: tuple[float, float] = (0.8, 1.2)
    needs = frozenset({"index"})

    @property
    def description(self) -> str:
        return say(
            "The advice follows the last two index values over the three before, by at most 20%. It is also "
            "multiplied by {share:g}, at most once in three years.",
            share=self.parameter,
        )

    def known_to_be_healthy(self, records: Records) -> Floats | bool:
        return False

    def advise(self, records: Records) -> Floats:
        year, ratio, last_used = records.years[-1], trend(records), records.memory.get("buffer", -np.inf)
        buffered = (year - last_used >= BUFFER_YEARS) & np.isfinite(ratio)
        buffered &= np.logical_not(self.known_to_be_healthy(records))
        records.memory["buffer"] = np.where(buffered, year, last_used)
        change = np.clip(ratio * np.where(buffered, self.parameter, 1), *self.stability)
        return records.advice_or(records.recent_catch) * change


@dataclass(frozen=True)
class Safeguarded(Procedure):
    trigger: float = 1.4  # times the lowest index when the rule starts
    index_years: int = 1  # the newest values, whose mean stands for today

    @abstractmethod
    def before_safeguard(self, records: Records) -> Floats: ...

    @property
    def safeguard_description(self) -> str:
        return say("It is cut further when the index is low, and otherwise changes by −30% to +20%.")

    def newest_index(self, records: Records) -> Floats:
        return latest(records.index, self.index_years).mean(axis=-1)

    def unconstrained(self, records: Records) -> tuple[Floats, Floats]:
        """The advice before the stability clause, and b."""
        wanted = self.parameter * self.before_safeguard(records)
        lowest = records.fixed(
            "lowest index", lambda: np.where(np.isnan(wanted), np.nan, np.fmin.reduce(records.index, axis=-1))
        )
        b = np.minimum(self.newest_index(records) / (self.trigger * lowest), 1)
        return wanted * b, b

    def advise(self, records: Records) -> Floats:
        (wanted, b), last = self.unconstrained(records), records.advice_or(records.recent_catch)
        return np.where(b < 1, wanted, np.clip(wanted, STABILITY[0] * last, STABILITY[1] * last))


@dataclass(frozen=True)
class Rb(Safeguarded):
    parameter: float = 0.5
    levels = steps(0.5, 1.2, 0.025)
    needs = frozenset({"index"})

    @property
    def description(self) -> str:
        rule = say("The advice is the last one, times the trend of the index, times {share:g}.", share=self.parameter)
        return sentences(rule, self.safeguard_description)

    def before_safeguard(self, records: Records) -> Floats:
        return records.advice_or(records.recent_catch) * trend(records)


@dataclass(frozen=True)
class Rfb(Rb):
    parameter: float = 0.9  # and 0.95 below `SLOW_K`
    needs = frozenset({"index", "lengths"})

    @property
    def description(self) -> str:
        rule = say(
            "The advice is the last one, times the trend of the index, times the mean length over its reference, "
            "times {share:g}.",
            share=self.parameter,
        )
        return sentences(rule, self.safeguard_description)

    def before_safeguard(self, records: Records) -> Floats:
        return super().before_safeguard(records) * length_ratio(records)


@dataclass(frozen=True)
class HarvestRate(Safeguarded):
    """The chr rule without lengths, as ICES tuned it for western Channel plaice in 2024."""

    parameter: float = 0.66
    index_years: int = 2
    levels = steps(0.05, 1.5, 0.05)
    starts_at_parameter = True
    needs = frozenset({"index"})

    @property
    def description(self) -> str:
        rule = say("The catch is the index times {share:.0%} of the past ratio of the two.", share=self.parameter)
        return sentences(rule, self.safeguard_description)

    def past_rates(self, records: Records) -> Floats:
        return records.catch / records.index

    def before_safeguard(self, records: Records) -> Floats:
        return self.newest_index(records) * records.fixed("harvest rate", lambda: known_mean(self.past_rates(records)))


@dataclass(frozen=True)
class Chr(HarvestRate):
    parameter: float = 0.5
    index_years: int = 1
    needs = frozenset({"index", "lengths"})

    @property
    def description(self) -> str:
        rule = say(
            "The catch is the index times {share:.0%} of the ratio of the two in the years when the fish were large.",
            share=self.parameter,
        )
        return sentences(rule, self.safeguard_description)

    def past_rates(self, records: Records) -> Floats:
        return np.where(records.mean_length > records.reference_length, records.catch / records.index, np.nan)
