"""Numbers as people write them, with either decimal mark."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from donghai.core.arrays import Floats
from donghai.sheets.grid import matches
from donghai.sheets.words import is_blank, plain

EVIDENCE_CELLS = 500  # of a column
_LARGEST = 1e100  # so that sums and squares stay finite
_SIMPLE = r"^-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?$"
_BARE = r"^[0-9]{1,15}(\.[0-9]+e\+0)?$"  # a whole number, or a fraction as a workbook stored it
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}([ '{other}])[0-9]{{3}}(?:\1[0-9]{{3}})*)"
        rf"(?:[{mark}][0-9]*)?(?:e[-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
_SIGNS = str.maketrans("−–’。", "--'.")
_EITHER = r"^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def _clean(text: str) -> str:
    if re.search("[²³¹⁰-⁹①-⒛]", text):  # a footnote's mark would become a digit
        return text
    return plain(text).translate(_SIGNS).lstrip("'")


def _read(text: str, mark: str) -> float | None:
    if not _FORMS[mark].fullmatch(text):
        return None
    return float(re.sub(f"[^-+0-9e{mark}]", "", text).replace(",", "."))


def is_number(text: str) -> bool:
    clean = _clean(text)
    return any(form.fullmatch(clean) for form in _FORMS.values())


def is_ambiguous(text: str) -> bool:
    """Whether it reads as 1,234 does: a thousand times more with one mark than with the other."""
    return bool(re.match(_EITHER, _clean(text)))


def evidence(texts: Iterable[str]) -> Counter[str]:
    """How many of these can be read only with a decimal point, only with a comma, or ("?") with either."""
    counts: Counter[str] = Counter()
    for text in map(_clean, texts):
        if "e" not in text and ("." in text or "," in text):
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(text)]
            counts.update(["?"] if len(marks) == 2 else marks)
    return counts


def groups_thousands(texts: Iterable[str]) -> bool:
    """Whether commas here must part thousands: decimals that keep a last zero (44,630) would not be left off 850."""
    lines = "\n".join(map(_clean, texts))
    return all(re.search(f"(?m)^{form}$", lines) for form in (r"[1-9]\d{0,2},\d\d0", r"[1-9]\d\d?\d?"))


def parse_bare(texts: pa.StringArray) -> Floats | None:
    """The quick way for most columns, which hold only blanks and figures that leave no doubt. None for the others."""
    bare = matches(texts, _BARE)
    if not all(is_blank(text.as_py()) for text in texts.filter(~bare)):
        return None
    values = np.full(len(texts), np.nan)
    values[bare] = pc.cast(texts.filter(bare), pa.float64()).to_numpy()
    return values


def parse_numbers(texts: pa.StringArray, mark: str | None) -> Floats:
    """NaN for what is no number with this decimal mark. With no mark, those that need none are read."""
    simple = matches(texts, _SIMPLE)
    if mark != ".":
        simple &= ~matches(texts, _EITHER if mark is None else r"\.[0-9]+$")
    values = np.full(len(texts), np.nan)
    values[simple] = pc.cast(texts.filter(simple), pa.float64()).to_numpy()
    if mark == ",":
        commas = matches(texts, r"^-?[0-9]+,[0-9]+$")
        values[commas] = pc.cast(pc.replace_substring(texts.filter(commas), ",", "."), pa.float64()).to_numpy()
        simple |= commas
    values[~simple] = [_parse(text, mark) for text in texts.filter(~simple).to_pylist()]
    return np.where(np.abs(values) < _LARGEST, values + 0.0, np.nan)


def _parse(text: str, mark: str | None) -> float:
    text = _clean(text)
    readings = {_read(text, each) for each in (mark if mark and "e" not in text else ".,")} - {None}
    return readings.pop() if len(readings) == 1 else np.nan  # type: ignore[return-value]
