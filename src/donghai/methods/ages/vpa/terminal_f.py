"""The last year's F at each age: estimated where the surveys can tell it, and elsewhere as in the years before."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from donghai.core.arrays import Floats
from donghai.methods.ages.vpa.back_calculation import Catches

LOWEST_F, HIGHEST_F = 1e-9, 5.0
YEARS_OF_ERRORS = 20


@dataclass(frozen=True)
class TerminalRule:
    """The recent F depends on the last year's in its turn, so the rule is repeated until it settles."""

    over: Literal["nothing", "free", "highest", "oldest"]  # what recent F is divided by, and an estimate multiplies
    free: NDArray[np.bool_]  # by age
    unfished: NDArray[np.bool_]  # ages whose catch says nothing of their numbers, which are taken as recent ones
    years: int

    @property
    def count(self) -> int:
        """Of its parameters."""
        return int(self.free.sum()) if self.over == "free" else int(self.over != "nothing")

    def _level(self, f: Floats) -> Floats:
        if self.over == "nothing":
            return np.ones_like(f[..., :1])
        if self.over == "free":
            return f[..., self.free].mean(axis=-1, keepdims=True)
        return f.max(axis=-1, keepdims=True) if self.over == "highest" else f[..., -1:]

    def _pattern(self, recent_f: Floats) -> Floats:
        pattern = (recent_f / self._level(recent_f)).mean(axis=-2)
        return pattern / self._level(pattern)

    def errors(self, numbers: Floats, f: Floats) -> Floats:
        """Years by ages: the factors by which the rule would have missed F in earlier years."""
        errors = []
        for year in range(max(self.years, len(f) - 1 - YEARS_OF_ERRORS), len(f) - 1):
            before = slice(year - self.years, year)
            expected = self._pattern(f[before]) * self._level(f[year])
            missed = np.divide(f[year], expected, out=np.ones_like(expected), where=f[year] * expected > 0)
            errors.append(np.where(self.unfished, numbers[before].mean(axis=0) / numbers[year], missed))
        logs = np.log(errors)
        return np.exp(logs - logs.mean(axis=0))

    def settled(
        self, catches: Catches, estimates: Floats, start: Floats, errors: Floats | float, tolerance: float, rounds: int
    ) -> tuple[Floats, bool]:
        """And whether it did settle. `estimates` has the parameters on its last axis."""
        recent = catches.last(self.years + 1)
        f = np.broadcast_to(start, (*estimates.shape[:-1], len(self.free))).copy()
        level = estimates.mean(axis=-1, keepdims=True) if self.count else 1.0
        is_direct = self.over == "free" and self.free[:-1].all()
        for _ in range(rounds):
            new = f.copy()
            if not is_direct:
                numbers, rates = (values[..., :-1, :] for values in recent.back(f))
                as_usual = recent.numbers[..., -1, :] * np.exp(recent.m[-1] / 2) / numbers.mean(axis=-2)
                new = np.where(self.unfished, as_usual, self._pattern(rates) * level) * errors
            if self.over == "free":
                new[..., self.free] = estimates
            new[..., -1] = new[..., -2]
            f, before = np.clip(new, LOWEST_F, HIGHEST_F), f
            if is_direct or np.abs(f / before - 1).max() < tolerance:
                return f, True
        return f, False
