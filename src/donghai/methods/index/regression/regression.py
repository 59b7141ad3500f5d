"""Six surplus-production models fitted by ordinary least squares, screened, and averaged into a TAC.

U is a stratum's CPUE, C the whole stock's catch, E = C/U, and U₊ next year's value.

    Schaefer          U = a - bE
    Fox               ln U = a - bE
    Schnute           ln(U₊/U) = r - (r/qK)(U + U₊)/2 - q(E + E₊)/2
    Walters-Hilborn   U₊/U - 1 = r - (r/qK)U - qE
    I-Fox             ln U₊ = 2r/(2+r) ln(qK) + (2-r)/(2+r) ln U - q/(2+r) (E + E₊)
    D-Fox             U₊/U - 1 = r ln(qK) - r ln U - qE

Each gives a curve of sustained catch: logistic, E(a - bE), or Gompertz, E exp(a - bE). The procedure is that of the
northern South China Sea bigeye study; docs/methods/regression.md marks where it is our reading.
"""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.fit import Check, Fit, Interval, last_year
from donghai.core.stock import Catch, StockData
from donghai.core.tables import Row, rows_of
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.fit_settings import FitSettings
from donghai.methods.index.regression.curves import EQUILIBRIUM, GOMPERTZ, REFERENCE_POINTS, Series, regress

MIN_SHARE, MIN_COMPLETE = 0.01, 0.75
MAX_P, MAX_MAPE = 0.05, 100.0


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    assert data.catch
    log = Log()
    rows: list[Row] = []
    points: list[Row] = []
    for series in _in_common_units(_series(data, data.catch, log), settings.regression.standard, log):
        for model in dict.fromkeys(settings.regression.models):
            with np.errstate(all="ignore"):
                row, yearly = _screen(model, series, float(data.catch.tonnes.max()), settings.regression.min_r2)
            rows.append({"stratum": series.name, "model": model} | row)
            points += [{"stratum": series.name, "model": model} | point for point in yearly]
    tables = {"regressions": rows, "regression_points": points}
    if not (kept := [row for row in rows if row["kept"]]):
        log.note(say("None of the {count} regressions passed the screening, so they give no TAC.", count=len(rows)))
        return Fit({}, data.catch.years, issues=tuple(log.issues), tables=tables)

    years = np.unique([point["year"] for point in points])
    trajectories = {
        name: np.array([_mean_and_range([point[name] for point in points if point["year"] == y]) for y in years]).T
        for name in ("b_bmsy", "f_fmsy")
    }
    estimates = {name: _mean_and_range([row[name] for row in kept]) for name in REFERENCE_POINTS}
    estimates |= last_year(trajectories)
    log.note(
        say(
            "{kept} of {count} regressions were kept. The range shown is that of those kept, not a 95% interval.",
            kept=len(kept),
            count=len(rows),
        )
    )
    checks = _checks(kept, max(point["effort"] for point in points), estimates["emsy"].estimate)
    return Fit(estimates, years, trajectories, checks=checks, issues=tuple(log.issues), tables=tables)


def _series(data: StockData, catch: Catch, log: Log) -> list[Series]:
    """The strata worth fitting, the largest first; or, with none, the indices, the longest first."""

    def with_catch(name: str, years: Ints, cpue: Floats) -> Series:
        usable = np.isin(years, catch.years) & (cpue > 0)
        return Series(name, years[usable], cpue[usable], catch.tonnes[years[usable] - catch.years[0]])

    total = sum(np.nansum(stratum.catch_t) for stratum in data.strata)
    sampled = len({year for stratum in data.strata for year in stratum.years})
    chosen, left_out = [], []
    for stratum in sorted(data.strata, key=lambda stratum: -np.nansum(stratum.catch_t)):
        series = with_catch(stratum.name, stratum.years, stratum.cpue)
        if np.nansum(stratum.catch_t) > MIN_SHARE * total and len(series.years) >= MIN_COMPLETE * sampled:
            chosen.append(series)
            if empty := spans(np.setdiff1d(stratum.years, series.years)):
                log.note(
                    say(
                        "The regressions on {name} skip {years}, when its CPUE was zero.", name=series.name, years=empty
                    )
                )
        else:
            left_out.append(stratum.name)
    if left_out:
        log.note(
            say(
                "These strata have at most {share:.0%} of the catch, or a positive CPUE in under {complete:.0%} of the "
                "years, and get no regression: {names}.",
                share=MIN_SHARE,
                complete=MIN_COMPLETE,
                names=", ".join(left_out),
            )
        )
    indices = sorted(data.indices, key=lambda index: -len(index.years))
    if not (chosen := chosen or [with_catch(index.name, index.years, index.values) for index in indices]):
        raise CannotFit(say("No stratum has a large enough catch and a complete enough series."))
    return chosen


def _in_common_units(all_series: list[Series], name: str | None, log: Log) -> list[Series]:
    """Scale each CPUE to the standard's mean over the years that they share, which puts effort in its units."""
    names = [series.name for series in all_series]
    if name is not None and name not in names:
        raise CannotFit(
            say("regression.standard is {name}, but must be one of these: {names}.", name=name, names=", ".join(names))
        )
    standard = all_series[names.index(name) if name else 0]
    log.note(say("The regressions give effort in the units of {name}.", name=standard.name))
    scaled = []
    for series in all_series:
        _, own, standards = np.intersect1d(series.years, standard.years, return_indices=True)
        if len(own):
            scaled.append(replace(series, cpue=series.cpue * standard.cpue[standards].sum() / series.cpue[own].sum()))
        else:
            log.note(say("{name} shares no year with the standard, so it gets no regression.", name=series.name))
    return scaled


def _screen(model: str, series: Series, largest_catch: float, min_r2: float) -> tuple[Row, list[Row]]:
    """A row of `regressions` and, if the fit is kept, its rows of `regression_points`."""
    row: Row = {"curve": "gompertz" if model in GOMPERTZ else "logistic", "kept": False}
    row |= dict.fromkeys(("a", "b", "r2", "p", "mape", *REFERENCE_POINTS), np.nan)
    try:
        result = regress(model, series)
    except CannotFit as reason:
        return row | {"reason": str(reason)}, []
    curve, effort, fished = result.curve, series.effort, series.catch > 0
    predicted = curve.catch(effort)
    mape = float(100 * np.abs(predicted[fished] / series.catch[fished] - 1).mean())
    row |= {"a": curve.a, "b": curve.b, "r2": result.r2, "p": result.p, "mape": mape if mape < np.inf else np.nan}
    if result.right_signs:
        row |= curve.reference_points(effort[-1], series.cpue[-1])
    tests = (
        (result.r2 >= min_r2, say("R² is below {least:g}.", least=min_r2)),
        (result.p <= MAX_P, say("The F test's p is above {most:g}.", most=MAX_P)),
        (np.isfinite(row["msy"]), say("A parameter has the wrong sign.")),
        (predicted.max() <= largest_catch * (1 + 1e-9), say("It predicts more than the largest real catch.")),
        (mape < MAX_MAPE, say("Its predicted catch is off by {most:g}% or more on average.", most=MAX_MAPE)),
    )
    if failed := [reason for passed, reason in tests if not passed]:
        return row | {"reason": failed[0]}, []
    b_bmsy, f_fmsy = series.cpue * row["emsy"] / row["msy"], effort / row["emsy"]
    points = rows_of(
        year=series.years, effort=effort, catch_t=series.catch, predicted_t=predicted, b_bmsy=b_bmsy, f_fmsy=f_fmsy
    )
    return row | {"kept": True, "reason": ""}, points


def _mean_and_range(values: list[float]) -> Interval:
    """One value has no range: equal limits would read as certainty."""
    return Interval(float(np.mean(values)), *((min(values), max(values)) if len(values) > 1 else ()))


def _checks(kept: list[Row], most_effort: float, emsy: float) -> tuple[Check, ...]:
    share = float(np.mean([row["model"] in EQUILIBRIUM for row in kept]))
    if share:
        message = say(
            "{share:.0%} of the regressions kept assume equilibrium. These fit even noise well, and overstate MSY when "
            "a stock is falling.",
            share=share,
        )
    else:
        message = say("None of the regressions kept assumes equilibrium.")
    reach = most_effort / emsy
    contrast = say("The highest effort was {reach:.2f} of that at MSY; below 1, MSY is extrapolated.", reach=reach)
    return (
        Check("equilibrium", "warn" if share else "pass", share, message),
        Check("effort_range", "pass" if reach >= 1 else "warn", reach, contrast),
    )
