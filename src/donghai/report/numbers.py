"""How numbers are written: no more digits than an assessment can bear."""

import math
from collections.abc import Callable

from donghai.core.quantities import STATUS_BOUNDS
from donghai.core.verdicts import side
from donghai.report.language import Text, _

MISSING = "–"
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
Format = Callable[[float | None], str]


def number(value: float | None, digits: int = 3) -> str:
    """Three significant figures, with thousands marked."""
    if value is None:
        return MISSING
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    if not 1e-3 <= abs(rounded) < 1e12:
        mantissa, power = f"{rounded:.{digits - 1}e}".split("e")
        return f"{mantissa}×10{str(int(power)).translate(RAISED)}"
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def rough(value: float | None) -> str:
    return number(value, 2)


def signed(change: float) -> str:
    return f"{'+' if change > 0 else '−'}{rough(abs(change))}" if change else "0"


def exact(value: float | None) -> str:
    """A count, or a value that the user gave."""
    return MISSING if value is None else f"{value:,.10g}"


def ratio(value: float | None) -> str:
    """Two decimals, except that a value under a bound of status is not rounded up on to it."""
    if value is not None and any(value < bound == round(value, 2) for bound in STATUS_BOUNDS.values()):
        return f"{math.floor(value * 1000) / 1000:.3f}"
    return _two_decimals(value)


def _two_decimals(value: float | None) -> str:
    if value is None or abs(value) >= 10:
        return number(value)
    return "<0.01" if 0 < value < 0.005 else f"{value:z.2f}"


def percent(share: float | None) -> str:
    if share is None:
        return MISSING
    if 0 < share <= 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def chance(share: float | None) -> str:
    """A probability from a model, which is never certain. It is not rounded up to a surer word than it has earned."""
    if share is None:
        return MISSING
    if side(rounded := round(share, 2)) != side(share):
        share = rounded + math.copysign(0.01, share - rounded)
    return percent(min(max(share, 0.001), 0.999))


def span(lower: float | None, upper: float | None, form: Format = number) -> str:
    form = _two_decimals if form is ratio else form
    if lower is None:
        return ""
    if upper is None:
        return f"≥{form(lower)}"
    return f"({form(lower)}, {form(upper)})" if lower < 0 else f"{form(lower)}–{form(upper)}"


def tonnes(value: float) -> Text:
    """A mass in a sentence. Chinese counts large ones in ten thousands."""
    plain = _("{mass} t", mass=number(value))
    return plain if value < 1e4 else Text(plain.en, f"{number(value / 1e4)} 万吨")


def mass_unit(largest: float) -> tuple[float, Text]:
    """The divisor and unit that keep an axis's labels short."""
    if largest >= 5e6:
        return 1e6, _("million t")
    return (1e3, _("thousand t")) if largest >= 5e3 else (1.0, _("t"))
