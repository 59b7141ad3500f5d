"""A management procedure: records in, advice out. It cannot tell a real stock's records from simulated ones."""

from dataclasses import replace
from typing import NamedTuple, Protocol

from donghai.assess.fitting import Fitting
from donghai.core.fit import Interval
from donghai.core.population import Population
from donghai.core.stock import StockData


class Records(NamedTuple):
    """All that a procedure may see, in recorded tonnes: a limit binds the recorded catch, not the true one."""

    data: StockData
    population: Population | None  # as assessed from those data


class Procedure(Protocol):
    @property
    def description(self) -> str: ...

    def advise(self, records: Records, seed: int) -> Interval | None:
        """The catch for the year after the data, with any 95% limits; None if these records are not enough."""


def records_of(fitting: Fitting, method: str) -> Records:
    draws, catch, factor = fitting.fits[method].draws, fitting.data.catch, fitting.settings.series.catch_factor
    recorded = replace(fitting.data, catch=catch and replace(catch, tonnes=catch.tonnes / factor))
    return Records(recorded, draws.population.scaled(1 / factor) if draws else None)
