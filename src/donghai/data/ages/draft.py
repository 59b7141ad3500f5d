"""Data at age as a reader found them, and how they are laid on one grid of years and ages."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from donghai.core import limits
from donghai.core.ages import ROLES, Ages, Fleet, new_fleet
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import InputError, Log, Problem
from donghai.core.text import say
from donghai.core.years import spans

OLDEST = 200
NAMES = {
    "numbers": say("numbers at age"),
    "weight": say("weight at age"),
    "spawning_weight": say("weight at spawning"),
    "maturity": say("maturity"),
    "m": say("natural mortality"),
    "f_before_spawning": say("the share of F before spawning"),
    "m_before_spawning": say("the share of M before spawning"),
}
SHARES = ("maturity", "f_before_spawning", "m_before_spawning")


class Block(NamedTuple):
    """Values by year and age, or by year alone."""

    years: Ints | None  # None: its one row holds in every year
    ages: Ints | None  # None: its one column holds at every age, or is for the whole year
    values: Floats
    file: str = ""


@dataclass
class FleetDraft:
    blocks: dict[str, Block] = field(default_factory=dict)  # by the fields of a `Fleet`
    traits: dict[str, Any] = field(default_factory=dict)  # its other fields


@dataclass
class Draft:
    """One stock's data, in the input's own units."""

    file: str
    stock: str = ""
    named: bool = False  # the data name their stock; otherwise `stock` is only the name of the file
    schedules: dict[str, Block] = field(default_factory=dict)
    fleets: dict[tuple[str, str], FleetDraft] = field(default_factory=dict)  # by role and name
    thousands: float | None = None  # in one of its numbers caught
    kg: float | None = None  # in one of its weights
    plus_group: bool = True
    oldest: int | None = None  # the age of a plus group that is still to be made
    landings: Block | None = None  # as reported, in tonnes
    format: str = ""  # of its options
    options: dict[str, Any] = field(default_factory=dict)

    def fleet(self, role: str, name: str) -> FleetDraft:
        return self.fleets.setdefault((role, name), FleetDraft())


def refusal(file: str, location: str, cause: str, mend: str) -> InputError:
    return InputError(Problem(file, location, cause, mend))


def laid_out(draft: Draft, log: Log) -> Ages:
    years, ages = _extent(draft)
    shape = (len(years), len(ages))
    weights = [
        one.blocks["weight"] for (role, _), one in draft.fleets.items() if role == ROLES[0] and "weight" in one.blocks
    ]
    given = dict(draft.schedules)
    if weights and "weight" not in given:
        given["weight"] = weights[0]
        log.note(say("There are no weights in the stock, so those in the catch stand for them."), file=draft.file)
    schedules: dict[str, Any] = {name: np.full(shape, np.nan) for name in ("weight", "maturity", "m")}
    schedules |= {name: np.zeros(shape) for name in SHARES[1:]}
    schedules |= {name: _schedule(block, name, years, ages, log) for name, block in given.items()}
    schedules.setdefault("spawning_weight", schedules["weight"])
    if "weight" in given and not weights:
        log.note(say("There are no weights in the catch, so those in the stock stand for them."), file=draft.file)
    fleets: dict[str, list[Fleet]] = {role: [] for role in ROLES}
    for (role, name), one in draft.fleets.items():
        fleet = _fleet(name, one, years, ages, schedules["weight"], draft.plus_group, log)
        if fleet.observed.any():
            fleets[role].append(fleet)
        else:
            log.warn(say("{name} has no values that can be used, and is left out.", name=name), file=draft.file)
    by_role: dict[str, Any] = {role: tuple(found) for role, found in fleets.items()}
    return Ages(years, ages, **by_role, **schedules, plus_group=draft.plus_group)


def _extent(draft: Draft) -> tuple[Ints, Ints]:
    """The catch's years and ages, and those beyond them of which there are both a survey and weights."""
    caught = [one.blocks.get("numbers") for (role, _), one in draft.fleets.items() if role == "fisheries"]
    axes = [
        (one.years, one.ages)
        for one in caught
        if one and one.years is not None and one.ages is not None and (one.values > 0).any()
    ]
    if not axes:
        raise refusal(draft.file, "", say("There is no catch at age."), say("docs/ages.md shows how to give it."))
    years, ages = (np.concatenate(axis) for axis in zip(*axes, strict=True))
    first, last, youngest = years.min(), years.max(), ages.min()
    weight = draft.schedules.get("weight")
    for one in draft.fleets.values():
        for block in filter(None, map(one.blocks.get, ("numbers", "total"))):
            if block.years is not None and len(seen := block.years[np.isfinite(block.values).any(axis=1)]):
                last = max(last, seen.max())
                if weight and weight.years is not None:
                    first = min(first, max(seen.min(), weight.years.min()))
            if weight and weight.ages is not None and block.ages is not None:
                youngest = min(youngest, max(block.ages.min(), weight.ages.min()))
    if last - first >= limits.SERIES_YEARS or ages.max() > OLDEST:
        cause = say("The data span too many years or ages.")
        raise refusal(draft.file, "", cause, say("Check the years and the ages."))
    return np.arange(first, last + 1), np.arange(youngest, ages.max() + 1)


def placed(block: Block, years: Ints, ages: Ints | None) -> Floats:
    """On these years and ages, or on the years alone."""
    padded = np.pad(block.values, ((0, 1), (0, 1)), constant_values=np.nan)

    def places(own: Ints | None, wanted: Ints) -> list[int]:
        found = {label: at for at, label in enumerate([] if own is None else own.tolist())}
        return [0 if own is None else found.get(label, -1) for label in wanted.tolist()]

    rows = padded[places(block.years, years)]
    return rows[:, 0] if ages is None else rows[:, places(block.ages, ages)]


def _from_nearest_years(values: Floats) -> Floats:
    filled = values.copy()
    for column in filled.T:
        if len(known := np.flatnonzero(np.isfinite(column))):
            column[:] = column[known[np.abs(np.arange(len(column))[:, None] - known).argmin(axis=1)]]
    return filled


def _schedule(block: Block, name: str, years: Ints, ages: Ints, log: Log) -> Floats:
    values = placed(block, years, ages)
    if (wrong := (values < 0) | (values > (1 if name in SHARES else np.inf))).any():
        year, age = np.argwhere(wrong)[0]
        place = say("year {year}, age {age}", year=int(years[year]), age=int(ages[age]))
        cause = say("{value:g} cannot be {name}.", value=float(values[year, age]), name=NAMES[name])
        mend = say("Give a share from 0 to 1.") if name in SHARES else say("Give a number that is not negative.")
        raise refusal(block.file, place, cause, mend)
    if (absent := np.isnan(values).all(axis=0)).any():
        cause = say(
            "There is no value of {name} for the ages {ages}.", name=NAMES[name], ages=spans(ages[absent].tolist())
        )
        raise refusal(block.file, "", cause, say("Give it for every age of the catch."))
    _warn_of_gaps(name, years[np.isnan(values).any(axis=1)], block.file, log)
    return _from_nearest_years(values)


def _warn_of_gaps(name: str, years: Ints, file: str, log: Log) -> None:
    if len(years):
        when = spans(years.tolist())
        message = say("In {years}, gaps in {name} are filled from the nearest year.", name=NAMES[name], years=when)
        log.warn(message, file=file)


def _fleet(name: str, draft: FleetDraft, years: Ints, ages: Ints, weight: Floats, plus_group: bool, log: Log) -> Fleet:
    known: dict[str, Any] = {"weight": weight, "first_age": ages[0], "last_age": ages[-1]}
    for quantity, block in draft.blocks.items():
        by_age = quantity in ("numbers", "weight", "released", "sampled")
        known[quantity] = placed(block, years, ages if by_age else None)
    if "weight" in draft.blocks:
        own = known["weight"]
        gaps = (known.get("numbers", 0) > 0) & ~(own > 0)
        _warn_of_gaps("weight", years[gaps.any(axis=1)], draft.blocks["weight"].file, log)
        own = _from_nearest_years(np.where(own > 0, own, np.nan))
        known["weight"] = np.where(np.isnan(own), weight, own)
    if (seen := draft.blocks.get("numbers")) and seen.years is not None and seen.ages is not None:
        known |= {"first_age": max(seen.ages.min(), ages[0]), "last_age": min(seen.ages.max(), ages[-1])}
        older = (seen.ages > ages[-1]) & plus_group
        if older.any():
            added = placed(Block(seen.years, None, np.nansum(seen.values[:, older], axis=1)[:, None]), years, None)
            known["numbers"][:, -1] = np.where(
                added > 0, np.nan_to_num(known["numbers"][:, -1]) + added, known["numbers"][:, -1]
            )
            log.note(say("The older ages of {name} are added to the plus group.", name=name), file=seen.file)
        used = np.isin(seen.years, years)[:, None] & (np.isin(seen.ages, ages) | older)
        if count := int((seen.values[~used] > 0).sum()):
            message = say(
                "Values of {name} outside the stock's years or ages are left out: {count}.", name=name, count=count
            )
            log.warn(message, file=seen.file)
    known["plus_group"] = bool(plus_group and known["last_age"] == ages[-1])
    return new_fleet(name, shape=weight.shape, **known | draft.traits)
