"""A user's own function as a procedure. It sees one replicate at a time, so it cannot mix them up."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from donghai.advice.procedure import Procedure, Records
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import DonghaiError
from donghai.core.text import say


@dataclass(frozen=True)
class History:
    """What the function is given; docs/python.md promises these names."""

    years: Ints
    catch: Floats
    index: Floats
    mean_length: Floats
    last_advice: float
    memory: dict[str, Any]


@dataclass(frozen=True)
class PythonFunction(Procedure):
    name: str = ""
    function: Callable[[History], float | None] = lambda _: None

    @property
    def description(self) -> str:
        return say("The catch limit comes from the Python function {name}.", name=self.name)

    def advise(self, records: Records) -> Floats:
        advice = np.empty(records.catch.shape[:-1])
        last = np.broadcast_to(records.last_advice, advice.shape)
        for one in np.ndindex(advice.shape):
            catch, index, length = (
                series[one].copy() for series in (records.catch, records.index, records.mean_length)
            )
            memory = records.memory.setdefault(str(one), {})
            limit = self.function(History(records.years.copy(), catch, index, length, float(last[one]), memory))
            try:
                advice[one] = np.nan if limit is None else float(limit)
            except (TypeError, ValueError):
                message = say(
                    "The procedure {name} must return tonnes or None, not {value}.",
                    name=self.name,
                    value=repr(limit)[:60],
                )
                raise DonghaiError(message) from None
        return advice
