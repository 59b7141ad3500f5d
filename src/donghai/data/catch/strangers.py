"""In a table with a column a part or a column a stock, a column that we do not know may hold no catch."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from donghai.core.text import say
from donghai.data.vocabulary import is_known_part, is_place
from donghai.sheets import Column, Sheet, Table
from donghai.sheets.likeness import follows_the_sum, is_like_a_tac
from donghai.sheets.roles import line, settle
from donghai.sheets.sums import find_totals, rounding_step
from donghai.sheets.words import hints_at_total, listed

MOST_COLUMNS = 40  # among more, no one column stands out


def check_parts(table: Table, parts: pd.DataFrame, column: Column) -> None:
    """Of columns that are to be added, refuse an unknown one that stands apart, and warn of any others."""
    sheet = table.sheet
    unknown = _unknown(sheet, parts)
    if not unknown or len(parts.columns) < 2:
        return
    stated = table.stated_totals(column)
    positions, values = [*parts, *stated], np.column_stack([parts.to_numpy(float), *stated.values()])
    hinted = [place for place, at in enumerate(positions) if at in stated or hints_at_total(sheet.headers[at])]
    totals = [total for total in find_totals(values, hinted) if total.verdict == "sure"]
    proven = {positions[place] for total in totals for place in (total.at, *total.parts)}
    unknown = [at for at in unknown if at not in proven]
    parts = parts.drop(columns=[positions[total.at] for total in totals], errors="ignore")
    known = parts.drop(columns=unknown)
    is_outside_a_total = any(total.at in hinted for total in totals)
    are_few = len(unknown) <= len(known.columns) >= 2
    odd = [
        at
        for at in unknown
        if is_outside_a_total
        or (are_few and not _is_one_more_place(sheet, parts[at], known))
        or is_like_a_tac(parts[at].to_numpy(float), parts.drop(columns=at).to_numpy(float))
        or _follows_the_rest(parts, at)
    ]
    _refuse(sheet, odd)
    if unknown and not odd:
        headers = listed(sheet.headers[at] for at in unknown)
        guess = say("These columns are added up, though we do not know them: {headers}.", headers=headers)
        sheet.warn(unknown[-1], guess, _how_to_leave(sheet, unknown[-1]))


def check_stocks(sheet: Sheet, stocks: pd.DataFrame, species: list[int]) -> None:
    """With no stock sheet, any column is a stock. `species` are those whose names we know."""
    unknown = _unknown(sheet, stocks.drop(columns=species))
    if not unknown or not 2 <= len(stocks.columns) <= MOST_COLUMNS:
        return
    totals = {stocks.columns[total.at] for total in find_totals(stocks.to_numpy(float)) if total.verdict == "sure"}
    stocks = stocks.drop(columns=[*totals])
    unknown = [at for at in unknown if at not in totals and sheet.headers[at] and stocks[at].any()]
    _refuse(sheet, odd := [at for at in unknown if _follows_the_rest(stocks, at)])
    if len(unknown) > len(species):
        unknown = [at for at in unknown if is_like_a_tac(stocks[at].to_numpy(), stocks.drop(columns=at).to_numpy())]
    if unknown and not odd:
        headers = listed(sheet.headers[at] for at in unknown)
        guess = say("These columns are taken as stocks, though we do not know them: {headers}.", headers=headers)
        sheet.warn(unknown[-1], guess, _how_to_leave(sheet, unknown[-1]))


def _unknown(sheet: Sheet, positions: Iterable[int]) -> list[int]:
    tests = (sheet.settled, is_known_part, hints_at_total)
    return [at for at in positions if not any(test(sheet.headers[at]) for test in tests)]


def _is_one_more_place(sheet: Sheet, own: pd.Series, known: pd.DataFrame) -> bool:
    """Gears are few, but a place may have any name. Its figures must then be like those of the other places."""
    figures, others = own.to_numpy(float), known.to_numpy(float)
    is_alike = np.nansum(figures) < np.nansum(others) and rounding_step(figures) >= rounding_step(others)
    return bool(is_alike) and all(is_place(sheet.headers[at]) for at in known)


def _follows_the_rest(columns: pd.DataFrame, at: int) -> bool:
    return follows_the_sum(columns[at].to_numpy(float), columns.drop(columns=at).to_numpy(float))


def _refuse(sheet: Sheet, positions: list[int]) -> None:
    for at in positions:
        header = sheet.headers[at]
        cause = say("“{header}” is unlike the other columns, and may be no part of the catch.", header=header)
        sheet.log.problems.append(sheet.problem(at, cause, settle(header)))


def _how_to_leave(sheet: Sheet, at: int) -> str:
    return say("If one holds no catch, leave it out, as with {line}.", line=line("roles", sheet.headers[at], "unused"))
