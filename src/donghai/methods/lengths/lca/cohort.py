"""One cohort, followed back through its catch by length, and then forward under other fishing.

Arrays are draws by classes, and the last class is a plus group.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.lengths.steady_state import Vitals

NEWTON_STEPS = 12
LEAST_ROOM = 1.02  # L∞ over the plus group's lower edge, in any draw


@dataclass(frozen=True)
class Cohort:
    catch: Floats
    lower_edges: Floats
    vitals: Vitals
    exact: bool

    @cached_property
    def linf(self) -> Floats:
        return np.maximum(self.vitals.linf, min(LEAST_ROOM * self.lower_edges[-1], self.vitals.linf[0, 0]))

    @cached_property
    def middles(self) -> Floats:
        upper = np.column_stack([np.tile(self.lower_edges[1:], (len(self.linf), 1)), self.linf])
        return (self.lower_edges + upper) / 2

    @cached_property
    def duration(self) -> Floats:
        """The years spent in each class but the last."""
        return np.diff(self.vitals._replace(linf=self.linf).age(self.lower_edges))

    @cached_property
    def _h(self) -> Floats:
        """Jones' H: the inverse of natural survival through half a class."""
        return np.exp(np.minimum(self.vitals.m * self.duration / 2, 5))

    def back(self, terminal_f_z: Floats) -> tuple[Floats, Floats]:
        """The fish that enter each class in a year, and its F."""
        entering, m = np.empty_like(self.catch), self.vitals.m
        entering[:, -1] = self.catch[:, -1] / terminal_f_z
        for i in reversed(range(self.duration.shape[1])):
            h, catch, left = self._h[:, i], self.catch[:, i], entering[:, i + 1]
            entering[:, i] = (left * h + catch) * h
            if self.exact:
                entering[:, i] = left * np.exp(
                    _total_deaths(catch / left, 2 * np.log(h), np.log(entering[:, i] / left))
                )
        deaths = -np.diff(entering, append=0)
        return entering, m * self.catch / (deaths - self.catch)

    def mean_numbers(self, recruits: Floats, f: Floats) -> Floats:
        """The fish at sea in each class, given those that enter the first. Times F, this is the catch."""
        z = self.vitals.m + f
        if self.exact:
            survival = np.exp(-z[..., :-1] * self.duration)
        else:
            rate = (f / z)[..., :-1]
            survival = np.maximum(1 / self._h - rate, 0) / (self._h - rate)  # the approximation can go below zero
        ends = [(0, 0)] * (f.ndim - 1) + [(1, 0)]
        entering = recruits[:, None] * np.pad(survival, ends, constant_values=1).cumprod(axis=-1)
        return -np.diff(entering, append=0) / z


def _total_deaths(caught: Floats, natural: Floats, start: Floats) -> Floats:
    """x = Z Δt, from C/N(L₂) = (1 - M Δt / x)(eˣ - 1), by Newton's method."""
    x = start
    for _ in range(NEWTON_STEPS):
        share, grown = 1 - natural / x, np.expm1(x)
        x = x - (share * grown - caught) / (share * (grown + 1) + natural / x**2 * grown)
    return x
