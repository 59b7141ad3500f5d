"""Which ages share a parameter: the keys that the settings give, or else the defaults."""

from collections.abc import Hashable, Sequence

import numpy as np

from donghai.core.ages import Ages, Fleet
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.methods.ages.inputs import require_count
from donghai.methods.ages.sam import SamSettings
from donghai.methods.ages.sam.terms import NONE

CATCH = "catch"


class Keys:
    """A default key holds its fleet's name, so that it meets no other."""

    def __init__(self, ages: Ages, options: SamSettings) -> None:
        self.ages, self.options, self.count = ages, options, len(ages.ages)
        given = np.array(self._checked("f_keys", options.f_keys) or self._default_f())
        if (given == NONE).all():
            raise CannotFit(say("`{setting}` leaves no age with fishing.", setting="sam.f_keys"))
        distinct = np.unique(given[given != NONE])
        self.f = np.where(given == NONE, NONE, np.searchsorted(distinct, given))  # each age's F state
        by_age = self._checked("f_sd_keys", options.f_sd_keys) or [0] * self.count
        self.f_sd = [by_age[int(np.argmax(given == key))] for key in distinct]  # of a state's youngest age
        self.n_sd = self._checked("n_sd_keys", options.n_sd_keys) or [0] + [1] * (self.count - 1)
        for setting, keys in ("sam.f_sd_keys", self.f_sd), ("sam.n_sd_keys", self.n_sd):
            if NONE in keys:
                raise CannotFit(say("`{setting}` has -1 at an age that needs a key.", setting=setting))

    def q(self, survey: Fleet) -> Sequence[Hashable]:
        second_oldest = survey.last_age - 1
        default = [(survey.name, min(age, second_oldest)) for age in self.ages.ages.tolist()]
        return self._checked("q_keys", self.options.q_keys.get(survey.name)) or default

    def power(self, name: str) -> Sequence[Hashable]:
        return self._checked("power_keys", self.options.power_keys.get(name)) or [NONE] * self.count

    def sd(self, name: str) -> Sequence[Hashable]:
        return self._checked("sd_keys", self.options.sd_keys.get(name)) or [name] * self.count

    def scaling(self, year: int) -> Sequence[Hashable]:
        return self._checked("catch_scaling", self.options.catch_scaling.get(year)) or [NONE] * self.count

    def correlation(self, name: str) -> Sequence[int]:
        return self._checked("correlation_keys", self.options.correlation_keys.get(name), self.count - 1)

    def _default_f(self) -> list[int]:
        """The oldest two ages that are caught share an F. The ages before the first that is caught have none."""
        youngest, *_, oldest = np.flatnonzero((self.ages.catch_numbers > 0).any(axis=0)).repeat(2).tolist()
        return [NONE if age < youngest else min(age, max(oldest - 1, 0)) for age in range(self.count)]

    def _checked(self, setting: str, keys: Sequence[int] | None, count: int | None = None) -> Sequence[int]:
        if keys is not None:
            require_count(f"sam.{setting}", len(keys), count or self.count)
        return keys or ()
