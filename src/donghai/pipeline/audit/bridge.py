"""Explain a change in a stock's result: refit with one cause at a time, and with other seeds to measure the noise."""

import math
from collections.abc import Iterator
from dataclasses import replace
from statistics import stdev
from typing import Any

import numpy as np

from donghai.advice.catch_advice import advise
from donghai.advice.standing import standing_of
from donghai.assess.base_case import choose_base_case
from donghai.assess.fitting import Fitting
from donghai.assess.probabilities import b_bmsy_band
from donghai.assess.rows import calibrated_status
from donghai.assess.series import OBSERVED, Yearly, within
from donghai.core import limits
from donghai.core.ages import Ages, Fleet, arrays_of
from donghai.core.quantities import NOT_ASSESSED, status_class
from donghai.core.stock import Catch, StockData
from donghai.core.tables import Row
from donghai.pipeline.case import Case

OF_CALIBRATED = ("calibrated_b_bmsy", "calibrated_p_overfished")
COMPARED = ("b_bmsy", "f_fmsy", "msy", "r", "k", "advice", *OF_CALIBRATED)
OTHER_SEEDS = 3
T_95 = 3.182  # Student's t, with as many degrees of freedom

Values = dict[tuple[str, str, int], tuple[float, ...]]  # by kind of data, series and year; the first is the one shown


def values_of(data: StockData) -> Values:
    values: Values = {}
    if catch := data.catch:
        observed = np.isin(catch.basis, OBSERVED)
        values |= {
            ("catch", "", int(y)): (t, seen) for y, t, seen in zip(catch.years, catch.tonnes, observed, strict=True)
        }
    for index in data.indices:
        rows = zip(index.years, index.values, np.nan_to_num(index.cv), strict=True)
        values |= {("index", index.name, int(y)): (value, cv, index.absolute, index.base) for y, value, cv in rows}
    for stratum in data.strata:
        rows = zip(stratum.years, stratum.cpue, stratum.catch_t, strict=True)
        values |= {("cpue", stratum.name, int(year)): (cpue, tonnes) for year, cpue, tonnes in rows}
    for covariate in data.covariates:
        yearly = zip(covariate.years.tolist(), covariate.values, strict=True)
        values |= {("covariate", covariate.name, year): (value,) for year, value in yearly}
    if weights := data.mean_weights:
        values |= {("mean_weight", "", int(year)): (kg,) for year, kg in zip(weights.years, weights.kg, strict=True)}
    measured = {"": data.lengths} | {index.name: index.lengths for index in data.indices}
    for name, lengths in ((name, lengths) for name, lengths in measured.items() if lengths):
        for year, counts in zip(lengths.years, lengths.counts, strict=True):
            values["lengths", name, int(year)] = (counts.sum(), *counts[counts > 0], *lengths.edges_cm[:-1][counts > 0])
    return values | (_values_at_age(data.ages) if data.ages else {})


def _values_at_age(ages: Ages) -> Values:
    """A fleet is shown by its numbers or its total, and the stock's biology, which has no name, by its mean weight."""

    def of(holder: Ages | Fleet, at: int, shown: float) -> tuple[float, ...]:
        arrays = (np.ravel(values[at]) for values in arrays_of(holder).values())
        traits = (holder.plus_group, getattr(holder, "timing", None) or 0)
        return tuple(np.nan_to_num([shown, *np.concatenate(list(arrays)), *traits], nan=-1).tolist())

    years = list(enumerate(ages.years.tolist()))
    values = {("ages", "", year): of(ages, at, ages.weight[at].mean()) for at, year in years}
    for fleet in (*ages.fisheries, *ages.discards, *ages.surveys):
        shown = np.nansum(fleet.numbers, axis=1) if fleet.has_ages else fleet.total
        for at, year in (pair for pair, seen in zip(years, fleet.observed, strict=True) if seen):
            values["ages", fleet.name, year] = values.get(("ages", fleet.name, year), ()) + of(fleet, at, shown[at])
    return values


def _findings_of(data: StockData) -> dict[tuple[str, str, int], tuple[Any, ...]]:
    keys = (("outside_evidence", f"{one.quantity}, {one.source}", one.year) for one in data.findings)
    values = ((one.value, one.grade, one.relation, one.independent) for one in data.findings)
    return dict(zip(keys, values, strict=True))


def changed_values(old: StockData, new: StockData) -> Iterator[Row]:
    before, after = (values_of(data) | _findings_of(data) for data in (old, new))
    for key in sorted(before.keys() | after.keys()):
        if (was := before.get(key)) != (now := after.get(key)):
            change = "revised" if was and now else "added" if now else "removed"
            row = {"change": change, "old": was[0] if was else None, "new": now[0] if now else None}
            yield dict(zip(("data", "series", "year"), key, strict=True)) | row


def outcome(case: Case, then: int | None = None, evidence: str = "") -> Row:
    """A case refitted: its base case and calibrated status. B/Bmsy is also given for the past year `then`.

    The caps on the advice follow the `evidence` grade, which is too dear to work out again.
    """
    fitting = Fitting(case.data, case.settings)
    row = calibrated_status(fitting.calibrated) if fitting.calibrated else {}
    if not (method := choose_base_case(fitting).method):
        return row | {"status": NOT_ASSESSED}
    fit = fitting.fits[method]
    row |= {name: fit.estimates[name].estimate for name in COMPARED if name in fit.estimates}
    if advice := advise(fitting, method, case.settings, standing_of(fitting, evidence)):
        row["advice"] = advice.catch_t
    years, (estimates, _, _) = b_bmsy_band(fit)
    row["b_bmsy_then"] = estimates[years.index(then)] if then and then in years else None
    return row | {"method": method, "year": years[-1], "status": status_class(row["b_bmsy"])}


def noise(case: Case, result: Row) -> dict[str, float]:
    """By how much two runs may differ through their random numbers alone."""
    seeds = range(case.settings.seed + 1, case.settings.seed + 1 + OTHER_SEEDS)
    reseeded = (replace(case, settings=case.settings.model_copy(update={"seed": seed})) for seed in seeds)
    results = [result, *(outcome(other, evidence=result["evidence"]) for other in reseeded)]
    samples = {name: [one.get(name) for one in results] for name in COMPARED}
    return {
        name: T_95 * math.sqrt(2) * stdev(map(float, values))  # type: ignore[arg-type]
        for name, values in samples.items()
        if all(value is not None and math.isfinite(value) for value in values)
    }


def steps(old: Case, new: Case) -> Iterator[tuple[str, Case]]:
    """The cases that lead from one to the other. The last is `new`, unless the two are the same."""
    path = [
        ("fewer_years", _no_later_than(old.data, new.data)),
        ("revised_data", _no_later_than(new.data, old.data)),
        ("new_years", new.data),
    ]
    data = old.data
    for cause, following in path:
        if values_of(following) != values_of(data):
            yield cause, replace(old, data=replace(following, findings=old.data.findings))
        data = following
    if _findings_of(old.data) != _findings_of(new.data):
        yield "outside_evidence", replace(old, data=new.data)
    if old.settings.model_dump() != new.settings.model_dump():
        yield "settings", new


def _no_later_than(data: StockData, other: StockData) -> StockData:
    """Cut each series where the same series of `other` ends; one that `other` lacks, where all of it ends."""
    ends: dict[tuple[str, str], int] = {}
    for kind, name, year in values_of(other):
        ends[kind, name] = max(year, ends.get((kind, name), year))
    last = max(ends.values(), default=limits.LAST_YEAR)

    def cut(kind: str, series: Yearly) -> Yearly:
        return within(series, 0, ends.get((kind, getattr(series, "name", "")), last))

    catch = data.catch
    if catch:
        count = int((catch.years <= ends.get(("catch", ""), last)).sum())
        catch = Catch(catch.years[:count], catch.tonnes[:count], catch.basis[:count])
    indices, strata = (tuple(cut("index", i) for i in data.indices), tuple(cut("cpue", s) for s in data.strata))
    indices = tuple(
        replace(one, lengths=within(one.lengths, 0, ends.get(("lengths", one.name), last))) if one.lengths else one
        for one in indices
    )
    lengths, ages = data.lengths and cut("lengths", data.lengths), data.ages
    if ages:
        fleet_ends = {name: year for (kind, name), year in ends.items() if kind == "ages"}
        ages = ages.until(fleet_ends.get("", last), fleet_ends)
    data = replace(data, covariates=tuple(cut("covariate", one) for one in data.covariates))
    data = replace(data, mean_weights=data.mean_weights and cut("mean_weight", data.mean_weights))
    data = replace(data, dated_lengths=data.dated_lengths and cut("lengths", data.dated_lengths))
    return replace(data, catch=catch, indices=indices, strata=strata, lengths=lengths, ages=ages)
