"""From one stock's rows of the input tables to the series that methods take."""

from itertools import pairwise, starmap

import numpy as np

from donghai.core.errors import Log
from donghai.core.settings.common import SeriesSettings
from donghai.core.stock import Catch, Index, MeanWeights, StockData, Stratum
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.lengths import as_dated_lengths, as_lengths

STEP_WORTH_A_WARNING = 1.25
YEARS_COMPARED = 3


def with_fallback_index(tables: Tables, log: Log) -> Tables:
    """Catch over effort is the index of a stock that has no other."""
    rows = tables.get("indices", [])
    others = [row for row in rows if row["role"] != "fallback"]
    if len(others) == len(rows):
        return tables
    if any(row["role"] == "base" or row["series"] == "index" for row in others):
        log.note(say("The stock has an index, so the effort beside its catch is not used."))
        return tables | {"indices": others}
    log.note(say("The stock has no index, so catch over effort is taken as one."))
    return tables | {"indices": [row | {"role": "base"} if row["role"] == "fallback" else row for row in rows]}


def with_raised_catch(tables: Tables, settings: SeriesSettings, log: Log) -> Tables:
    """Take each year's catch from the reports or from raising, and compare the two where there are both."""
    raised: dict[int, Row] = {}
    for row in tables.get("raised_totals", []):
        if row["year"] in raised:
            cause = say("Two programmes of samples are raised for the stock {stock}.", stock=row["stock"])
            log.problem("", "samples", cause, say("Join their records, or raise only one of them."))
        if row["complete"]:
            raised[row["year"]] = row
    catch = {row["year"]: row for row in tables.get("catch", [])}
    reported = {year: row["catch_t"] for year, row in catch.items() if row["basis"] == "reported"}
    comparison = [
        {"stock": row["stock"], "year": year, "reported_t": reported[year], "raised_t": row["catch_t"]}
        | {"lower": row["lower"], "upper": row["upper"]}
        for year, row in raised.items()
        if year in reported
    ]
    match settings.raised_years:
        case "all":
            taken = list(raised)
        case "gaps":
            taken = [year for year in raised if year not in reported]
        case (first, last):
            taken = [year for year in raised if int(first) <= year <= int(last)]
    for year in taken:
        catch[year] = {name: raised[year][name] for name in ("stock", "year", "catch_t")} | {"basis": "raised"}
    joined = [catch[year] for year in sorted(catch)]
    if taken:
        log.note(say("Catch in {years} is raised from port samples.", years=spans(taken)))
        _check_joins(joined, comparison, log)
    elif settings.raised_years != "gaps":
        log.warn(say("No year has a complete raised catch to take, so series.raised_years has no effect."))
    return tables | {"catch": joined, "catch_comparison": comparison}


def _check_joins(catch: list[Row], comparison: list[Row], log: Log) -> None:
    """Where raised catch meets reported catch, compare them in the nearest years that have both, or else across it."""
    steps = {}
    for pair in pairwise(catch):
        reported, raised = sorted(pair, key=lambda row: row["basis"] == "raised")
        if raised["basis"] == "raised" != reported["basis"]:
            near = sorted(comparison, key=lambda row: abs(row["year"] - raised["year"]))[:YEARS_COMPARED]
            raised_t = sum(row["raised_t"] for row in near) if near else raised["catch_t"]
            reported_t = sum(row["reported_t"] for row in near) if near else reported["catch_t"]
            steps[raised["year"], reported["year"]] = max(raised_t, 1) / max(reported_t, 1)  # a catch may be 0 t
    if not steps:
        return
    (year, other), ratio = max(steps.items(), key=lambda step: abs(np.log(step[1])))
    large = abs(np.log(ratio)) > np.log(STEP_WORTH_A_WARNING)
    if not comparison:
        message = say(
            "No year has both raised and reported catch, so a step between them cannot be told from a real change. "
            "The raised catch of {year} is {ratio:.2f} times the reported catch of {other}.",
            year=year,
            ratio=ratio,
            other=other,
        )
        (log.warn if large else log.note)(message)
    elif large:
        log.warn(
            say("Raised catch is {ratio:.2f} times the reported one, so the joined series has a step.", ratio=ratio)
        )


def stock_data(tables: Tables) -> StockData:
    catch, lengths, dated, weights = map(tables.get, ("catch", "lengths", "dated_lengths", "mean_weights"))
    sampled = [row for row in tables.get("raised", []) if row["basis"] == "sampled"]
    return StockData(
        catch=_catch(catch) if catch else None,
        indices=tuple(starmap(_index, _series(tables.get("indices", []), "series").items())),
        strata=tuple(starmap(_stratum, _series(sampled, "gear", "band").items())),
        lengths=as_lengths(lengths) if lengths else None,
        dated_lengths=as_dated_lengths(dated) if dated else None,
        mean_weights=MeanWeights(_years(weights), _column(weights, "mean_weight_kg")) if weights else None,
    )


def _catch(rows: list[Row]) -> Catch:
    return Catch(_years(rows), _column(rows, "catch_t"), tuple(row["basis"] for row in rows))


def _index(name: str, rows: list[Row]) -> Index:
    absolute, base = bool(rows[0]["absolute"]), rows[0]["role"] != "scenario"
    return Index(name, _years(rows), _column(rows, "index"), _column(rows, "cv"), absolute, base)


def _stratum(name: str, rows: list[Row]) -> Stratum:
    return Stratum(name, _years(rows), _column(rows, "catch_t"), _column(rows, "cpue"))


def _years(rows: list[Row]) -> np.ndarray:
    return np.array([row["year"] for row in rows], int)


def _column(rows: list[Row], name: str) -> np.ndarray:
    return np.array([row[name] for row in rows], float)


def _series(rows: list[Row], *naming: str) -> dict[str, list[Row]]:
    """By name, in an order that does not depend on the file's."""
    series: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row["year"]):
        series.setdefault(" ".join(row[column] for column in naming).strip(), []).append(row)
    return dict(sorted(series.items()))
