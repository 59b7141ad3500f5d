"""Warn of reported catch that looks wrong: powers of ten, jumps, and years that seem to be partial."""

import math
from collections import defaultdict
from itertools import pairwise

from donghai.core.errors import Log
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.catch.cells import Cell, Series

MATERIAL = 0.1  # an oddity matters if it is at least this share of the year's catch, or of the stock's peak
JUMP = 4.0  # the factor, from one year to the next
STEADY = 2.0  # values within this factor of each other are alike
NEAR = 3  # years, within which a value is a neighbour
MOST, SEVERAL = 0.75, 3  # the share and number of stocks that make a year's fall a matter of the table


def flag_oddities(totals: dict[str, Series], cells: list[Cell], flagged: set[tuple[str, int]], log: Log) -> None:
    """`flagged` holds the stocks and years that have had their warning: one fault gets one message."""
    partial = _flag_partial_years(totals, log)
    flagged = flagged | {(stock, year) for stock in totals for year in partial}
    flagged |= _flag_powers_of_ten(totals, cells, flagged, log)
    for stock, series in totals.items():
        _flag_jumps(stock, {year: tonnes for year, tonnes in series.items() if (stock, year) not in flagged}, log)


def _neighbours(series: Series, year: int) -> list[float]:
    """The nearest value on each side; at an end of the series, the two nearest."""
    if year - 1 in series and year + 1 in series:
        return [series[year - 1], series[year + 1]]
    before = [series[year - step] for step in range(1, NEAR + 1) if year - step in series]
    after = [series[year + step] for step in range(1, NEAR + 1) if year + step in series]
    return [before[0], after[0]] if before and after else (before or after)[:2]


def _dips(series: Series, year: int) -> bool:
    around = _neighbours(series, year)
    return len(around) == 2 and year > min(series) and series[year] * STEADY < min(around)


def _flag_partial_years(totals: dict[str, Series], log: Log) -> list[int]:
    dips = defaultdict(list)
    for series in totals.values():
        for year in series:
            dips[year].append(_dips(series, year))
    partial = [year for year, fell in sorted(dips.items()) if sum(fell) >= max(SEVERAL, MOST * len(fell))]
    if partial:
        log.warn(
            say(
                "In {years}, most stocks have under half the catch of the years around. The table may be partial.",
                years=spans(partial),
            )
        )
    return partial


def _flag_powers_of_ten(
    totals: dict[str, Series], cells: list[Cell], flagged: set[tuple[str, int]], log: Log
) -> set[tuple[str, int]]:
    """Look at each area by itself, as a slip in one can hide in the sum."""
    by_area: dict[tuple[str, str], Series] = defaultdict(lambda: defaultdict(float))
    for cell in cells:
        if cell.value:
            by_area[cell.stock, cell.area_key][cell.year] += cell.value
    found = set()
    for cell in cells:
        if not cell.value or (cell.stock, cell.year) in flagged:
            continue
        series = by_area[cell.stock, cell.area_key]
        around, value = _neighbours(series, cell.year), series[cell.year]
        if len(around) < 2 or 1 / STEADY < value / around[0] < STEADY or max(around) > STEADY * min(around):
            continue
        usual = math.sqrt(around[0]) * math.sqrt(around[1])
        orders = abs(math.log10(value) - math.log10(usual))
        is_power = orders > 0.5 and abs(orders - round(orders)) < math.log10(STEADY) / 2
        if is_power and abs(value - usual) >= MATERIAL * totals[cell.stock][cell.year]:
            message = say(
                "The {value:,.10g} t of {year} differs from the years around ({usual:,.10g} t) by a factor of about "
                "{factor:,}. Check it for a misplaced decimal point or another unit.",
                value=value,
                year=cell.year,
                usual=float(f"{usual:.3g}"),
                factor=10 ** round(orders),
            )
            log.warn(message, stock=cell.stock, file=cell.file, location=cell.address)
            found.add((cell.stock, cell.year))
    return found


def _flag_jumps(stock: str, series: Series, log: Log) -> None:
    if not series:
        return
    floor, jumps = MATERIAL * max(series.values()), []
    for before, year in pairwise(sorted(series)):
        low, high = sorted((series[before], series[year]))
        if year - before <= NEAR and high > JUMP * low and high >= floor:
            jumps.append(year)
    if jumps:
        message = say(
            "Reported catch jumps by a factor of more than {factor:g} in {years}. Check that this is real, and not "
            "a change of unit or of reporting.",
            factor=JUMP,
            years=spans(jumps),
        )
        log.warn(message, stock=stock)
