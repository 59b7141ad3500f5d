"""Numbers and F at age from the catch and the last year's F. Any axes before years and ages are trials or draws."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.populations.life import caught_share

NEWTON_STEPS = 4  # from Pope's answer, enough for 12 digits


@dataclass(frozen=True)
class Catches:
    """In every year, the oldest age has the F of the one before it."""

    numbers: Floats
    m: Floats
    plus_group: bool
    pope: bool

    def last(self, years: int) -> Self:
        return replace(self, numbers=self.numbers[..., -years:, :], m=self.m[-years:])

    def share(self, f: Floats, m: Floats) -> Floats:
        """Of the fish alive at the start of a year, that is caught in it."""
        return -np.expm1(-f) * np.exp(-m / 2) if self.pope else caught_share(f, m + f)

    def _f_before(self, survivors: Floats, caught: Floats, m: Floats) -> Floats:
        ratio = caught / survivors
        f = np.log1p(ratio * np.exp(-m / 2))
        for _ in range(0 if self.pope else NEWTON_STEPS):
            z = f + m
            grown = np.expm1(z) / z
            f = f - (f * grown - ratio) / (grown + f * (np.exp(z) - grown) / z)
        return f

    def back(self, terminal_f: Floats) -> tuple[Floats, Floats]:
        shape = np.broadcast_shapes(terminal_f[..., None, :].shape, self.numbers.shape)
        numbers, f = np.empty(shape), np.empty(shape)
        f[..., -1, :] = terminal_f
        numbers[..., -1, :] = self.numbers[..., -1, :] / self.share(terminal_f, self.m[-1])
        for year in range(shape[-2] - 2, -1, -1):
            caught, m, older = self.numbers[..., year, :], self.m[year], numbers[..., year + 1, :]
            survivors = np.concatenate([older[..., 1:], older[..., -1:]], axis=-1)
            if self.plus_group:
                survivors[..., -2:] *= caught[..., -2:] / caught[..., -2:].sum(axis=-1, keepdims=True)
            rates = self._f_before(survivors, caught, m)
            f[..., year, :], numbers[..., year, :] = rates, survivors * np.exp(rates + m)
            if not self.plus_group:
                f[..., year, -1] = rates[..., -2]
                numbers[..., year, -1] = caught[..., -1] / self.share(rates[..., -2], m[-1])
        return numbers, f

    def replace_cohort(self, numbers: Floats, f: Floats, year: int, recruits: float) -> None:
        """Carry given recruits forward through their catches, in place."""
        alive = np.full(numbers.shape[:-2], recruits)
        for age, now in enumerate(range(year, numbers.shape[-2])):
            m, share = self.m[now, age], self.numbers[..., now, age] / alive
            if age >= numbers.shape[-1] - 2 or np.median(share) >= np.exp(-m / 2):
                raise CannotFit(
                    say("`vpa.recruits` must be of the last few years, and more than their cohort's catch.")
                )
            rate = -np.log1p(-np.minimum(share * np.exp(m / 2), 0.99))
            for _ in range(0 if self.pope else 50):
                rate = np.minimum(rate * share / np.maximum(self.share(rate, m), 1e-300), 10)
            numbers[..., now, age], f[..., now, age] = alive, rate
            alive = alive * np.exp(-rate - m)
