"""The catch at age against the reported catch; and a stock's catch from its ages, where none is reported."""

from dataclasses import replace

import numpy as np

from donghai.core.ages import UNKNOWN_UNITS, Ages
from donghai.core.arrays import Floats
from donghai.core.errors import Log
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.ages.rows import as_ages

TOLERANCE = 0.1  # of one year's sum of products
WRONG_UNIT = 5.0  # the smallest slip of a unit is tenfold


def check_products(ages: Ages, reported: Floats, file: str, log: Log) -> bool:
    """Whether the reported tonnes bear the units out. They may be all the catch, or only what was landed."""
    landed = np.sum([one.products if one.landings is None else one.landings for one in ages.fisheries], axis=0)
    both = (reported > 0) & (ages.catch > 0)
    if not both.any():
        return False
    choices = [np.where(products > 0, products, ages.catch)[both] / reported[both] for products in (ages.catch, landed)]
    ratios = min(choices, key=lambda ratios: np.abs(np.log(ratios)).sum())
    usual = float(np.median(ratios))
    if not 1 / WRONG_UNIT < usual < WRONG_UNIT:
        cause = say("Numbers times weights at age come to {ratio:.3g} times the reported catch.", ratio=usual)
        log.problem(file, "", cause, say("Check the units, and set `numbers_unit` and `weight_unit` under `ages`."))
    elif (apart := np.abs(ratios - 1) > TOLERANCE).any():
        message = say(
            "Numbers times weights at age differ from the reported catch by over 10% in {years}; at most, they are "
            "{ratio:.2f} times it.",
            years=spans(ages.years[both][apart].tolist()),
            ratio=float(ratios[np.abs(np.log(ratios)).argmax()]),
        )
        log.warn(message, file=file)
    else:
        log.note(say("Numbers times weights at age are within 10% of the reported catch in every year."), file=file)
    return True


def with_catch_from_ages(tables: Tables, log: Log) -> tuple[Tables, Ages | None]:
    """One stock's tables. Years of the catch at age that have no reported catch get theirs from it."""
    if not (ages := as_ages(tables)):
        return tables, None
    whole, *fleets = tables["age_fleets"]
    catch = {row["year"]: row for row in tables.get("catch", [])}
    observed = {year: row["catch_t"] for year, row in catch.items() if row["basis"] in ("reported", "raised")}
    reported = np.array([observed.get(year, np.nan) for year in ages.years.tolist()], float)
    known = check_products(ages, reported, whole["stock"], log) or ages.units_known
    if not known:
        log.warn(UNKNOWN_UNITS)
    weighed, tonnes = ages.years[np.isfinite(ages.catch)], ages.catch[np.isfinite(ages.catch)]
    added = [year for year in range(weighed[0], weighed[-1] + 1) if year not in catch] if len(weighed) else []
    for year, value in zip(added, np.interp(added, weighed, tonnes) if added else (), strict=True):
        basis = "reported" if year in weighed else "interpolated"
        catch[year] = {"stock": whole["stock"], "year": year, "catch_t": float(value), "basis": basis}
    if added:
        log.note(say("Catch in {years} comes from the data at age.", years=spans(added)))
    if gaps := sorted(set(added) - set(weighed.tolist())):
        log.warn(say("There is no catch at age in {years}, so the catch there is interpolated.", years=spans(gaps)))
    completed = {
        "catch": [catch[year] for year in sorted(catch)],
        "age_fleets": [whole | {"units_known": known}, *fleets],
    }
    options_from = next((row["format"] for row in tables.get("age_options", ())), "")
    return tables | completed, replace(ages, units_known=known, options_from=options_from)
