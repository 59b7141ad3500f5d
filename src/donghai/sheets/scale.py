"""What a column's figures mean: their decimal mark and their unit, from the evidence in the sheet."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from donghai.core.arrays import Floats, Ints
from donghai.core.text import say, sentences
from donghai.sheets.column import UNIT, Column
from donghai.sheets.grid import Mask, matches
from donghai.sheets.numerals import EVIDENCE_CELLS, evidence, is_ambiguous, parse_numbers
from donghai.sheets.sheet import Sheet
from donghai.sheets.units import MEGATONNES, UNIT_LINE, Dimension, is_unit, is_unplaced, unit_factor, units_in
from donghai.sheets.words import HAN, excerpt, fold, plain

_OPTIONS = {"mass": ["unit"], "length": ["unit"], "power": ["power_unit"]}
_MULTIPLIER = Column("multiplier", aliases=("unit_mult", "unit_multiplier", "power_code", "scalar_factor"))
LIKE_SIZE = 5  # a factor; the two readings of 9,880 differ by one of 1000


def decimal_mark(sheet: Sheet, position: int, texts: pa.StringArray) -> str | None:
    """By the setting; else by the column's own numbers; else by the rest of the file and its format; else by size."""
    if sheet.spec.decimal:
        return sheet.spec.decimal
    own = evidence(
        text for mark in ("[.．]", "[,，]") for text in texts.filter(matches(texts, mark))[:EVIDENCE_CELLS].to_pylist()
    )
    chinese = re.search(f"[{HAN}]", "".join(sheet.headers))
    usual = sheet.grid.decimal or ("." if chinese else None)
    if own["."] or own[","]:
        mark = "." if own["."] >= own[","] else ","
        return None if mark == "," and usual and own["?"] > own[","] else mark  # one slip must not rescale the rest
    if not own["?"]:
        return None
    others = sheet.marks or sum((other.marks for other in sheet.workbook), Counter[str]())
    if usual and not others and matches(texts, ",").any():
        message = say(
            "Commas in this column are read as thousands separators. If they are decimal marks, set `decimal`."
        )
        sheet.warn(position, message)
    if usual:
        return usual if others["."] >= others[","] else None
    return min(others) if len(others) == 1 else _mark_by_size(sheet, position, texts)


def _mark_by_size(sheet: Sheet, position: int, texts: pa.StringArray) -> str | None:
    """The mark that makes every doubtful figure like the sure ones in size, if the other mark makes none so."""
    sure = parse_numbers(texts, None)
    doubtful, sizes = texts.filter(np.isnan(sure)), sure[sure > 0]
    doubtful = doubtful.filter(pa.array(map(is_ambiguous, doubtful.to_pylist()), pa.bool_()))
    if not (sizes.size and len(doubtful)):
        return None
    readings = {mark: parse_numbers(doubtful, mark) for mark in ".,"}
    alike = {mark: (x >= sizes.min() / LIKE_SIZE) & (x <= sizes.max() * LIKE_SIZE) for mark, x in readings.items()}
    for mark, other in (".", ","), (",", "."):
        if alike[mark].all() and not alike[other].any():
            message = say(
                "“{text}” is read as {value:g}, to match the size of the other numbers in this column. If that is "
                "wrong, set `decimal`.",
                text=doubtful[0].as_py(),
                value=readings[mark][0],
            )
            sheet.warn(position, message)
            return mark
    return None


def unit_factors(
    sheet: Sheet, position: int, column: Column, rows: Ints, checked: Mask | bool = True
) -> float | Floats:
    """By the setting; else by the header, a column of units, the heading above, or a title line or footnote."""
    dimension, header = column.unit, sheet.headers[position]
    if dimension is None:
        return 1.0
    if column.stated_unit:
        return _known(column.stated_unit, dimension)
    factors, doubt = column.units(header, fold(header) == fold(sheet.spec.columns.get(column.name, ""))), ""
    if dimension == "share":
        return min(factors, default=1.0)
    lines, where = _unit_lines(sheet), sheet.header_address(position)
    declared = {factor for line in lines for factor in units_in(line, dimension)}
    if factors and declared and not factors & declared:
        message = say("The header “{header}” and the title give different units. The header's is used.", header=header)
        sheet.log.warn(message, file=sheet.file, location=where)
    if factors:
        warn_of_megatonnes(sheet, dimension, [header])
    sources = [header]
    if multiples := _multiples(sheet):
        doubt = multiples
    elif len(factors) > 1:
        doubt = header
    elif not factors:
        sources += [sheet.layout.groups[position], *lines]
        if (by_row := _by_row(sheet, dimension, rows, position, checked)) is not None:
            return by_row
        factors = set(units_in(sheet.layout.groups[position], dimension)) or declared
        warn_of_megatonnes(sheet, dimension, [sheet.layout.groups[position], *lines] if factors else [])
        if column.rank(header) is not None:
            doubt = column.remark(header)
        if len(factors) != 1:
            doubt = doubt or (" ".join(lines) if factors else _odd_unit(lines))
    taken = min(factors, default=None)
    doubt = doubt or next((text for text in sources if is_unplaced(text, dimension, taken)), "")
    if doubt:
        cause = say("The unit of “{header}” cannot be told from “{text}”.", header=header, text=excerpt(doubt))
        mend = say("End the header with one unit that we know, such as (t), (kg), (万吨), (kW) or (cm).")
        if option := next((name for name in _OPTIONS[dimension] if hasattr(sheet.spec, name)), None):
            mend = sentences(mend, say("Or give the unit with the table's setting `{name}`.", name=option))
        sheet.log.problem(sheet.file, where, cause, mend)
    elif not (factors or column.assumed_unit) and column.summed and dimension == "mass":
        sheet.tell_once(say("No unit is given, so masses are read as tonnes."))
    return min(factors, default=_known(column.assumed_unit, dimension) if column.assumed_unit else 1.0)


def warn_of_megatonnes(sheet: Sheet, dimension: Dimension, texts: Iterable[str]) -> None:
    """`texts` are those that the unit was taken from."""
    if dimension == "mass" and any(map(MEGATONNES.search, texts)):
        message = say("“Mt” is read as metric tonnes. If it means millions of tonnes, write “million t”; if not, “t”.")
        sheet.tell_once(message, "warning")


def _unit_lines(sheet: Sheet) -> list[str]:
    notes = (
        note
        for note in sheet.layout.footnotes.values()
        if re.search("(?i)unit|[单單単]位|단위|figures|values|(?:is|are|given|expressed) in ", note)
    )
    beside = (header for header in sheet.headers[-1:] if UNIT_LINE.search(plain(header)))
    return [*sheet.title, *beside, *notes]


def _multiples(sheet: Sheet) -> str:
    """Some offices give the power of ten in a column of its own."""
    at = sheet.find(_MULTIPLIER)
    if at is None or {*map(plain, sheet.labels(at))} <= {"0", "1", "unit", "units"}:
        return ""
    return sheet.headers[at]


def _known(unit: str, dimension: Dimension) -> float:
    factor = unit_factor(unit, dimension)
    assert factor, f"{unit} is not a unit of {dimension}"
    return factor


def _odd_unit(lines: list[str]) -> str:
    """A unit line that names no unit of ours. A long one names an office, for which Chinese has the same word."""
    named = [found[1].rstrip(")") for line in lines if (found := UNIT_LINE.search(plain(line)))]
    return next(
        (
            text
            for text in named
            if (len(text) <= 3 or text.isascii()) and not any(map(is_unit, re.split("[、,;]", text)))
        ),
        "",
    )


def _by_row(sheet: Sheet, dimension: Dimension, rows: Ints, position: int, checked: Mask | bool) -> Floats | None:
    """A row that is not `checked`, such as a total, may lack its unit."""
    at = sheet.find(UNIT)
    if at is None:
        return None
    units = sheet.cells(at, rows, spread=True).dictionary_encode()
    known = np.array([unit_factor(unit, dimension) or np.nan for unit in units.dictionary.to_pylist()])
    if np.isnan(known).all():
        return None
    warn_of_megatonnes(sheet, dimension, units.dictionary.to_pylist())
    factors = known[units.indices.to_numpy()]
    sheet.refuse(
        rows[checked & np.isnan(factors) & matches(sheet.cells(position, rows), "[1-9]")],
        at,
        lambda row: say("“{text}” is not a unit that we know.", text=sheet.text(row, at)),
        say("Give each row a unit such as t, kg, 万吨, kW or cm."),
    )
    return np.nan_to_num(factors, nan=np.nanmax(known))
