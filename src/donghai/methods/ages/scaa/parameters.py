"""The vector of all parameters. Selectivity and steepness are on their own scale, and the others are logs."""

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.modes import Bounds
from donghai.methods.ages.scaa.specification import Gear, Parameter, Specification

LOG_RANGE, LOG_F_RANGE, DEVIATION_RANGE = (-50.0, 50.0), (-30.0, 3.0), (-15.0, 15.0)
STEEPNESS_RANGE = (0.2001, 1.0)


class Layout:
    """Where each parameter lies in the vector, with its given value, its bounds and its penalty."""

    def __init__(self, spec: Specification) -> None:
        self._rows: list[tuple[float, ...]] = []
        levels: list[Ints] = []
        for gear in spec.gears:
            levels.append(self._add_levels(gear) if gear.follows is None else levels[gear.follows])
        self.levels = np.array(levels)  # gears by years
        self.curves = [self._add(c.parameters, c.bounds, logs=False) for c in spec.curves]
        own_penalty = spec.first_numbers_near_equilibrium
        self.first_numbers = self._add(tuple(p._replace(weight=0) if own_penalty else p for p in spec.first_numbers))
        self.deviations = self._add((Parameter(1, spec.recruit_deviations.estimated),) * len(spec.m), DEVIATION_RANGE)
        (self.scale,) = self._add((spec.scale,))
        (self.steepness,) = self._add((spec.steepness,), STEEPNESS_RANGE, logs=False)
        self.given, estimated, self.weight, self.log_sd, logs, lower, upper = np.array(self._rows).T
        self.estimated, self.logs = estimated > 0, logs > 0
        self.bounds = Bounds(lower[self.estimated], upper[self.estimated])
        self.penalised = np.flatnonzero(self.estimated & (self.weight > 0))

    def whole(self, x: Floats) -> Floats:
        """All parameters, from the estimated ones."""
        values = self.given.copy()
        values[self.estimated] = x
        return values

    def _add(self, parameters: tuple[Parameter, ...], ends: tuple[float, float] = LOG_RANGE, logs: bool = True) -> Ints:
        first = len(self._rows)
        for value, estimated, weight, log_sd in parameters:
            given = np.log(max(value, 1e-300)) if logs else max(value, ends[0]) if estimated else value
            self._rows.append((given, estimated, weight, log_sd, logs, *ends))
        return np.arange(first, len(self._rows))

    def _add_levels(self, gear: Gear) -> Ints:
        """A level holds until the next year with a total."""
        number = np.maximum(np.cumsum(np.isfinite(gear.totals)) - 1, 0) * gear.steps.estimated
        later = (Parameter(gear.first_level.value),) * number[-1]
        return self._add((gear.first_level, *later), LOG_F_RANGE if gear.kills else LOG_RANGE)[number]
