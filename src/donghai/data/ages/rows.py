"""Data at age as rows of the tables `at_age` and `age_fleets`, and back."""

from typing import Any

import numpy as np

from donghai.core.ages import ROLES, Ages, Fleet, arrays_of, new_fleet
from donghai.core.arrays import Floats
from donghai.core.tables import Row, Tables

SCHEDULES = ("weight", "spawning_weight", "maturity", "m", "f_before_spawning", "m_before_spawning")
_TRAITS = ("plus_group", "timing", "measure", "shares_by_weight", "release_mortality")


def as_rows(ages: Ages) -> Tables:
    """What only repeats the stock's weight, or says that it spawns at the new year, needs no rows."""
    whole = {"role": "stock", "fleet": "", "first_age": ages.ages[0], "last_age": ages.ages[-1]}
    fleets = [whole | {"plus_group": ages.plus_group, "units_known": ages.units_known}]
    implied = _implied(ages.weight)
    own = {name: getattr(ages, name) for name in SCHEDULES}
    own = {name: one for name, one in own.items() if name not in implied or not np.array_equal(one, implied[name])}
    values = _rows(ages, "stock", "", own)
    for role in ROLES:
        for fleet in getattr(ages, role):
            traits = {name: getattr(fleet, name) for name in ("first_age", "last_age", *_TRAITS)}
            fleets.append({"role": role, "fleet": fleet.name} | traits)
            arrays = arrays_of(fleet)
            if role == "surveys" and np.array_equal(fleet.weight, ages.weight):
                del arrays["weight"]
            values += _rows(ages, role, fleet.name, arrays)
    return {"at_age": values, "age_fleets": fleets}


def _implied(weight: Floats) -> dict[str, Floats]:
    zeros = np.zeros_like(weight)
    return {"spawning_weight": weight, "f_before_spawning": zeros, "m_before_spawning": zeros}


def _rows(ages: Ages, role: str, fleet: str, arrays: dict[str, Floats]) -> list[Row]:
    return [
        {"role": role, "fleet": fleet, "quantity": name, "year": ages.years[at[0]], "value": values[tuple(at)]}
        | {"age": ages.ages[at[1]] if values.ndim == 2 else None}
        for name, values in arrays.items()
        for at in np.argwhere(np.isfinite(values))
    ]


def as_ages(tables: Tables) -> Ages | None:
    """From one stock's rows. None if they hold no catch, as when all of it is later than the last year asked for."""
    rows = tables.get("at_age", [])
    if not any(row["role"] == "fisheries" and row["quantity"] == "numbers" for row in rows):
        return None
    whole, *fleets = tables["age_fleets"]
    years = np.arange(min(row["year"] for row in rows), max(row["year"] for row in rows) + 1)
    ages = np.arange(whole["first_age"], whole["last_age"] + 1)
    shape = (len(years), len(ages))
    arrays: dict[tuple[str, str], dict[str, Floats]] = {}
    for row in rows:
        own = arrays.setdefault((row["role"], row["fleet"]), {})
        at = (row["year"] - years[0],) if row["age"] is None else (row["year"] - years[0], row["age"] - ages[0])
        if row["quantity"] not in own:
            own[row["quantity"]] = np.full(shape[: len(at)], np.nan)
        own[row["quantity"]][at] = row["value"]
    given = arrays.get(("stock", ""), {})
    schedules: dict[str, Any] = {name: np.full(shape, np.nan) for name in SCHEDULES} | given
    schedules |= _implied(schedules["weight"]) | given

    def fleet(row: Row) -> Fleet:
        known = {"weight": schedules["weight"]} | arrays.get((row["role"], row["fleet"]), {})
        traits = {name: row[name] for name in _TRAITS}
        return new_fleet(row["fleet"], row["first_age"], row["last_age"], shape, **known, **traits)

    by_role: dict[str, Any] = {role: tuple(fleet(row) for row in fleets if row["role"] == role) for role in ROLES}
    flags = {name: whole[name] for name in ("plus_group", "units_known")}
    return Ages(years, ages, **by_role, **schedules, **flags).within(years[0], years[-1])
