"""A model's selectivity curves: those that the settings give, or else the defaults."""

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.arrays import Ints
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.methods.ages.inputs import require_count
from donghai.methods.ages.scaa import Form, ScaaSettings, Selectivity
from donghai.methods.ages.scaa.specification import Curve, Parameter, log_sd

LEAST = 1e-8
LEAST_WIDTH, LEAST_DEFAULT_WIDTH = 0.01, 0.1  # a steeper limb changes nothing at whole ages
HIGHEST_RELATIVE = 1000.0  # of a selectivity that is relative to that of the oldest ages


def crude_values(form: Form, ages: int) -> list[float]:
    rising = [ages / 3, 1.0]
    return {"by_age": [0.5] * ages, "logistic": rising, "double_logistic": [*rising, 0.9 * ages, 1.5]}[form]


class Curves:
    """A fleet gets, for each year, a place in `used`. Only a curve that some year has comes to exist."""

    def __init__(self, ages: Ages, options: ScaaSettings) -> None:
        self.ages, self.options, self.used = ages, options, list[Curve]()
        self._places: dict[int, int] = {}  # of the settings' curves among those that are used

    def of_survey(self, fleet: Fleet) -> Ints:
        given = self.options.survey_selectivity.get(fleet.name)
        return np.full(len(self.ages.years), self._new(self._given(given) if given else self._default(fleet, "by_age")))

    def of_fishery(self, fleet: Fleet) -> Ints:
        options, years = self.options, self.ages.years
        if not (blocks := options.blocks.get(fleet.name)):
            periods = np.searchsorted(sorted(options.block_years), years, side="right").tolist()
            own = {period: self._new(self._default(fleet, options.form)) for period in sorted(set(periods))}
            return np.array([own[period] for period in periods])
        chosen = [blocks[max((first for first in blocks if first <= year), default=min(blocks))] for year in years]
        for place in sorted(set(chosen) - set(self._places)):
            if place >= len(options.selectivity):
                raise CannotFit(
                    say("`{setting}` names {name}, which does not exist.", setting="scaa.blocks", name=str(place))
                )
            self._places[place] = self._new(self._given(options.selectivity[place]))
        return np.array([self._places[place] for place in chosen])

    def _new(self, curve: Curve) -> int:
        self.used.append(curve)
        return len(self.used) - 1

    def _given(self, given: Selectivity) -> Curve:
        ages, count = len(self.ages.ages), len(given.start)
        require_count("scaa.selectivity.start", count, len(crude_values(given.form, ages)))
        rows = zip(
            given.start,
            given.fixed or [False] * count,
            given.penalty or [0.0] * count,
            given.cv or [1.0] * count,
            strict=True,
        )
        parameters = tuple(Parameter(start, not fixed, weight, float(log_sd(cv))) for start, fixed, weight, cv in rows)
        return Curve(given.form, parameters, (LEAST, 1.0) if given.form == "by_age" else (LEAST_WIDTH, ages))

    def _default(self, fleet: Fleet, form: Form) -> Curve:
        """By age, it is 1 at the oldest two ages that the fleet has caught, and 0 at those that it has not."""
        ages = len(self.ages.ages)
        if not fleet.has_ages:
            return Curve("by_age", (Parameter(1.0, estimated=False),) * ages, (LEAST, 1.0))
        if form != "by_age":
            return Curve(form, tuple(map(Parameter, crude_values(form, ages))), (LEAST_DEFAULT_WIDTH, ages))
        caught = (fleet.numbers > 0).any(axis=0) & self.ages.covered(fleet)
        oldest_two = np.flatnonzero(caught)[-2:]
        parameters = tuple(Parameter(float(caught[a]), bool(caught[a]) and a not in oldest_two) for a in range(ages))
        return Curve(form, parameters, (LEAST, HIGHEST_RELATIVE))
