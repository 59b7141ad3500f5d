"""Choose the areas and add them up, counting nothing twice and taking no blank for zero."""

import difflib
import math
import re
from collections import defaultdict
from itertools import chain
from string import ascii_uppercase

from donghai.core.errors import Log
from donghai.core.text import joined, say, sentences
from donghai.core.years import spans
from donghai.data.catch.cells import Cell, Series
from donghai.data.stock_names import area_key
from donghai.sheets.roles import is_part_of_another
from donghai.sheets.words import listed

SMALL = 0.05  # a year can do without a blank area that gives less than this share in the nearest years
LARGE = 0.2  # an area with no row at all is worth a warning above this share
NEAREST = 4  # years
MOST_PROBLEMS = 20

Years = dict[int, dict[str, list[Cell]]]  # by year and area
Parts = dict[int, dict[str, float]]


def in_areas(cells: list[Cell], areas: tuple[str, ...], log: Log) -> list[Cell]:
    """The cells of the declared areas, and those of tables without areas."""
    found = {cell.area_key: cell.area for cell in cells if cell.area}
    wanted = {area_key(area): area for area in areas}
    for key, area in wanted.items():
        if key not in found:
            close = [found[other] for other in difflib.get_close_matches(key, found)]
            cause = say("No table has the area “{area}”.", area=area)
            mend = say(
                "Check `areas` against the tables, which have: {found}.", found=listed([*close, *found.values()])
            )
            log.problem("", "areas", cause, mend)
    kept = wanted.keys() or {key for key, area in found.items() if not is_part_of_another(area)}
    if others := [area for key, area in found.items() if key not in kept]:
        log.note(say("These areas are not added to the total: {areas}.", areas=listed(others)))
    return [cell for cell in cells if not cell.area or cell.area_key in kept]


def add_up(cells: list[Cell], log: Log) -> tuple[dict[str, Series], set[tuple[str, int]]]:
    """Totals by stock and year, and the stocks and years that were flagged as partial."""
    stocks: dict[str, Years] = defaultdict(lambda: defaultdict(lambda: defaultdict(list)))
    for cell in cells:
        if cell.used and cell.fault:
            log.problems.append(cell.fault)
        elif cell.used:
            stocks[cell.stock][cell.year][cell.origin].append(cell)
    _refuse_repeats(stocks, log)
    totals, flagged = {}, set()
    for stock, years in stocks.items():
        totals[stock], partial = _add_up_stock(stock, years, log)
        flagged |= {(stock, year) for year in partial}
    return {stock: series for stock, series in totals.items() if series}, flagged


def _refuse_repeats(stocks: dict[str, Years], log: Log) -> None:
    pairs: dict[object, tuple[Cell, Cell]] = {}
    for years in stocks.values():
        for areas in years.values():
            if sum(map(len, areas.values())) == len(areas) and "" not in areas:
                continue
            given = {key: [cell for cell in cells if cell.value is not None] for key, cells in areas.items()}
            whole = given.get("", [])[:1]  # a value for the whole region repeats that of any area
            for key, cells in given.items():
                rivals = whole + cells if key else cells
                for cell in () if all(cell.may_repeat for cell in rivals) else rivals[1:]:
                    pairs.setdefault(_line_of(rivals[0], cell), (rivals[0], cell))
    for first, second in list(pairs.values())[:MOST_PROBLEMS]:
        cause = say(
            "Duplicate year: {name} already has a value for {year} in {place}.",
            name=" / ".join(filter(None, (second.name, second.area))),
            year=second.year,
            place=first.address if first.file == second.file else joined(", ", (first.file, first.address)),
        )
        mend = say(
            "Fix one of them, in the table or under `catch.corrections`. If they are parts of one catch, set "
            "`repeats: sum` for the table."
        )
        if first.file == second.file and first.sheet != second.sheet:
            mend = sentences(say("If only one sheet holds catch, name it with `sheet`."), mend)
        log.problem(second.file, second.address, cause, mend)
    if rest := list(pairs.values())[MOST_PROBLEMS:]:
        cause = say("{count} more rows or columns are duplicates.", count=len(rest))
        log.problem(rest[0][1].file, "", cause, say("Fix them in the same way."))


def _line_of(first: Cell, second: Cell) -> tuple[str, str, str]:
    """The row or column that repeats another: it is one fault, however many cells it has."""
    column, row = re.findall(r"\D+|\d+", second.cell)
    return second.file, second.sheet, column if first.cell.lstrip(ascii_uppercase) == row else row


def _add_up_stock(stock: str, years: Years, log: Log) -> tuple[Series, list[int]]:
    parts = {year: part for year in sorted(years) if (part := _parts(years[year]))}
    totals = {year: math.fsum(part.values()) for year, part in parts.items()}
    unknown, passed_over = [], []
    for year, areas in sorted(years.items()):
        known = parts.get(year, {})
        if blanks := [
            cell
            for key, cells in areas.items()
            for cell in cells
            if _is_unknown(cell) and (cell.may_repeat or key not in known)
        ]:
            shares = {cell.origin: _usual_share(cell.origin, year, parts, totals) for cell in blanks}
            if known and sum(shares.values()) < SMALL:
                passed_over += blanks
            else:
                unknown.append(max(blanks, key=lambda cell: shares[cell.origin]))
    for blank in unknown:
        totals.pop(blank.year, None)
        for cell in chain(*years[blank.year].values()):
            cell.used = False
    _report_blanks(stock, totals, unknown, passed_over, log)
    return totals, _flag_silent_areas(stock, years, {year: parts[year] for year in totals}, totals, log)


def _is_unknown(cell: Cell) -> bool:
    return cell.value is None and not cell.blank_is_zero


def _parts(areas: dict[str, list[Cell]]) -> dict[str, float]:
    return {
        key: math.fsum(cell.value or 0 for cell in cells)
        for key, cells in areas.items()
        if not all(map(_is_unknown, cells))
    }


def _usual_share(area: str, year: int, parts: Parts, totals: Series) -> float:
    """The area's share in the nearest years in which it has a value."""
    nearest = sorted((other for other in parts if area in parts[other]), key=lambda other: abs(other - year))[:NEAREST]
    whole = sum(totals[other] for other in nearest)
    return sum(parts[other][area] for other in nearest) / whole if whole else 0.0


def _flag_silent_areas(stock: str, years: Years, parts: Parts, totals: Series, log: Log) -> list[int]:
    """A main area with no row, or with a blank that means none, may well be missing."""
    flagged = []
    firsts = {key: cells[0] for by_area in years.values() for key, cells in by_area.items() if key}
    for key, first in firsts.items():
        silent = []
        for year, part in parts.items():
            if key not in years[year]:
                is_missed = "" not in part and _usual_share(key, year, parts, totals) >= LARGE
            elif any(cell.value is not None for cell in years[year][key]):
                continue
            else:
                around = [other for other in (year - 1, year + 1) if other in parts]
                is_missed = bool(around) and all(parts[other].get(key, 0) > LARGE * totals[other] for other in around)
            silent += [year] * is_missed
        if silent:
            message = say(
                "{area} has no value in {years}, though it gives much of the total in the years around. The total "
                "may be partial.",
                area=joined(" / ", (first.area, first.parts.get("country"))),
                years=spans(silent),
            )
            log.warn(message, stock=stock)
        flagged += silent
    return flagged


def _report_blanks(stock: str, totals: Series, unknown: list[Cell], passed: list[Cell], log: Log) -> None:
    if unknown:
        message = say(
            "The total for {years} is unknown, as a blank is not zero. If blanks in this table mean none, set "
            "`blank: zero` for it.",
            years=spans(cell.year for cell in unknown),
        )
        inside = [cell for cell in unknown if totals and min(totals) < cell.year]  # blanks before a series are usual
        first = (inside or unknown)[0]
        (log.warn if inside else log.note)(message, stock=stock, file=first.file, location=first.address)
    if passed:
        message = say(
            "The total for {years} leaves out blank cells of areas that give little or nothing in other years.",
            years=spans(cell.year for cell in passed),
        )
        log.note(message, stock=stock, file=passed[0].file, location=passed[0].address)
