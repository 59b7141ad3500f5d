"""A management procedure: records in, advice out. It cannot tell a real stock's records from simulated ones.

Years run along the last axis. The closed loop puts its replicates on an axis before it, and a real stock has none.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from donghai.core.arrays import Floats, Ints
from donghai.core.population import Population

STALE_YEARS = 3  # an index or a sample this far behind the catch says nothing of today
Limit = Literal["catch", "effort", "true_f"]  # in recorded tonnes, in units of today's effort, or in units of Fmsy


@dataclass(frozen=True)
class Records:
    """All that a procedure may see. NaN marks a year with no value."""

    years: Ints
    catch: Floats  # recorded tonnes: a limit binds the recorded catch, not the true one
    index: Floats
    mean_length: Floats  # of the catch above the length of first capture
    reference_length: float = np.nan  # the mean length that F = M would leave
    last_advice: Floats = field(default_factory=lambda: np.array(np.nan))
    lag: int = 1  # years from the newest data to the first that the advice binds
    assess: Callable[[], Population | None] = lambda: None  # as fitted to these records, at the start of the last year
    memory: dict[str, Any] = field(default_factory=dict)  # kept from one decision to the next

    @property
    def recent_catch(self) -> Floats:
        """The lower of the last catch and the mean of three years, so that neither a spike nor the past raises it."""
        return np.minimum(self.catch[..., -1], self.catch[..., -3:].mean(axis=-1))

    @property
    def long_closed(self) -> NDArray[np.bool_]:
        """No catch for four years. A later zero could be a year that is not yet reported."""
        return np.asarray(self.catch[..., -4:].sum(axis=-1) == 0)

    def advice_or(self, first: ArrayLike) -> Floats:
        return np.where(np.isnan(self.last_advice), first, self.last_advice)

    def fixed(self, name: str, value: Callable[[], Floats]) -> Floats:
        """A value as it was when it could first be worked out. A reference that moved would follow the stock down."""
        if name not in self.memory:
            self.memory[name] = value()
        elif (unknown := np.isnan(self.memory[name])).any():
            self.memory[name] = np.where(unknown, value(), self.memory[name])
        return self.memory[name]


def latest(series: Floats, count: int, of: Floats | None = None) -> Floats:
    """The last values of a series, or those `of` another in their years. NaN if they are too few, or stale."""
    source = series if of is None else np.broadcast_to(of, series.shape)
    if series.shape[-1] < count:
        return np.full((*series.shape[:-1], count), np.nan)
    if np.isfinite(series[..., -count:]).all():
        return source[..., -count:]
    seen = np.isfinite(series)
    places = np.argsort(seen, axis=-1, kind="stable")[..., -count:]
    enough = (seen.sum(axis=-1) >= count) & seen[..., -1 - STALE_YEARS :].any(axis=-1)
    return np.where(enough[..., None], np.take_along_axis(source, places, axis=-1), np.nan)


def known_mean(series: Floats) -> Floats:
    """Over the years that have a value; NaN if none has."""
    count = np.isfinite(series).sum(axis=-1)
    return np.nansum(series, axis=-1) / np.where(count, count, np.nan)


def steps(first: float, last: float, step: float) -> tuple[float, ...]:
    return tuple(np.arange(first, last + step / 2, step).round(6).tolist())


@dataclass(frozen=True)
class Procedure(ABC):
    """Each has one parameter, which tuning may move along `levels`."""

    parameter: float = 1.0
    levels: ClassVar[tuple[float, ...]] = ()  # from the most careful to the boldest
    limits: ClassVar[Limit] = "catch"
    needs: ClassVar[frozenset[str]] = frozenset()  # of `records.NEEDS`
    starts_at_parameter: ClassVar[bool] = False

    @property
    @abstractmethod
    def description(self) -> str: ...

    @abstractmethod
    def advise(self, records: Records) -> Floats:
        """The limit for the coming years; NaN where these records give none."""

    @property
    def months(self) -> Floats | None:
        """Each month's share of the effort, if the procedure moves it."""
        return None

    def status_quo(self, records: Records) -> Floats:
        return records.recent_catch if self.limits == "catch" else np.ones(records.catch.shape[:-1])

    def while_waiting(self, records: Records) -> Floats:
        """What holds until there are data enough for a first advice."""
        return (min(self.parameter, 1) if self.starts_at_parameter else 1) * self.status_quo(records)
