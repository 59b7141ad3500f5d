"""Gather the oldest ages in a plus group: numbers are added, and all else is averaged by the numbers caught."""

from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.ages import ROLES, Ages, Fleet, arrays_of
from donghai.core.arrays import Floats


def with_plus_group(ages: Ages, oldest: int) -> Ages:
    at = oldest - int(ages.ages[0])

    def gathered(holder: Fleet | Ages, numbers: Floats) -> dict[str, Any]:
        by_age = {name: values for name, values in arrays_of(holder).items() if values.ndim == 2}
        return {
            name: np.column_stack(
                [values[:, :at], _sum(values[:, at:]) if name == "numbers" else _mean(values[:, at:], numbers[:, at:])]
            )
            for name, values in by_age.items()
        }

    def fleet(one: Fleet) -> Fleet:
        """A survey that stops short of the oldest fish cannot stand for the plus group, so it loses those ages."""
        whole = one.plus_group or one.last_age == ages.ages[-1]
        arrays = gathered(one, one.numbers if one.has_ages else ages.catch_numbers)
        if one.last_age >= oldest and not whole and one.has_ages and any(one is survey for survey in ages.surveys):
            arrays["numbers"][:, -1] = np.nan
            return replace(one, **arrays, last_age=oldest - 1, first_age=min(one.first_age, oldest - 1))
        reaches = one.plus_group or one.last_age >= oldest
        return replace(
            one, **arrays, first_age=min(one.first_age, oldest), last_age=min(one.last_age, oldest), plus_group=reaches
        )

    fleets: dict[str, Any] = {role: tuple(map(fleet, getattr(ages, role))) for role in ROLES}
    return replace(ages, **gathered(ages, ages.catch_numbers), **fleets, ages=ages.ages[: at + 1], plus_group=True)


def _sum(numbers: Floats) -> Floats:
    return np.where(np.isnan(numbers).all(axis=1), np.nan, np.nansum(numbers, axis=1))


def _mean(values: Floats, numbers: Floats) -> Floats:
    """A year with no such fish takes the mean numbers of the others; if none has any, the youngest age counts."""
    numbers = np.nan_to_num(numbers)
    usual = numbers.sum(axis=0) if numbers.any() else np.eye(numbers.shape[1])[0]
    weights = np.where(numbers.any(axis=1, keepdims=True), numbers, usual)
    return (values * weights).sum(axis=1) / weights.sum(axis=1)
