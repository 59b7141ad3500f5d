"""From one stock's rows of the input tables to the series that methods take."""

import numpy as np

from donghai.core.errors import Log
from donghai.core.settings.common import SeriesSettings
from donghai.core.stock import Catch, Index, StockData, Stratum
from donghai.core.tables import Row, Tables
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.lengths import as_lengths

STEP_WORTH_A_WARNING = 1.25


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
        catch[year] = {
            "stock": raised[year]["stock"],
            "year": year,
            "catch_t": raised[year]["catch_t"],
            "basis": "raised",
        }
    if taken:
        log.note(say("Catch in {years} is raised from port samples.", years=spans(taken)))
        _warn_of_step(comparison if len(taken) < len(catch) else [], log)
    elif settings.raised_years != "gaps":
        log.warn(say("No year has a complete raised catch to take, so series.raised_years has no effect."))
    return tables | {"catch": [catch[year] for year in sorted(catch)], "catch_comparison": comparison}


def _warn_of_step(comparison: list[Row], log: Log) -> None:
    if reported := sum(row["reported_t"] for row in comparison):
        ratio = sum(row["raised_t"] for row in comparison) / reported
        if not 1 / STEP_WORTH_A_WARNING < ratio < STEP_WORTH_A_WARNING:
            log.warn(
                say("Raised catch is {ratio:.2f} times the reported one, so the joined series has a step.", ratio=ratio)
            )


def stock_data(tables: Tables) -> StockData:
    catch, lengths = tables.get("catch"), tables.get("lengths")
    sampled = [row for row in tables.get("raised", []) if row["basis"] == "sampled"]
    return StockData(
        Catch(_column(catch, "year", int), _column(catch, "catch_t"), tuple(r["basis"] for r in catch))
        if catch
        else None,
        tuple(
            Index(
                name,
                _column(rows, "year", int),
                _column(rows, "index"),
                _column(rows, "cv"),
                absolute=bool(rows[0]["absolute"]),
                base=rows[0]["role"] != "scenario",
            )
            for name, rows in _series(tables.get("indices", []), "series").items()
        ),
        tuple(
            Stratum(name, _column(rows, "year", int), _column(rows, "catch_t"), _column(rows, "cpue"))
            for name, rows in _series(sampled, "gear", "band").items()
        ),
        as_lengths(lengths) if lengths else None,
    )


def _column(rows: list[Row], name: str, kind: type = float) -> np.ndarray:
    return np.array([row[name] for row in rows], dtype=kind)


def _series(rows: list[Row], *naming: str) -> dict[str, list[Row]]:
    """By name, in an order that does not depend on the file's."""
    series: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row["year"]):
        series.setdefault(" ".join(row[column] for column in naming).strip(), []).append(row)
    return dict(sorted(series.items()))
