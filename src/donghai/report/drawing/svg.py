"""Lines, marks, areas and text as SVG. Places are in points, from the top left; NaN breaks a line."""

import numpy as np
from markupsafe import escape

from donghai.core.arrays import Floats
from donghai.report.drawing.style import BLUE, FONT_SIZE, INK, Style
from donghai.report.language import Text

Label = Text | str
Drawing = list[str | Text]  # markup, and between it the labels that differ by language

DASHES = {"-": (), "--": (3.7, 1.6), "-.": (6.4, 1.6, 1, 1.6), ":": (1, 1.65)}  # in widths of the line
FURTHEST = 1e5  # points: browsers misdraw a line that runs much further off the page


def _turned(corners: Floats, degrees: float) -> Floats:
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return corners @ np.array([[cosine, sine], [-sine, cosine]])


_TRIANGLE, _SQUARE = np.array([(0, -1), (1, 1), (-1, 1)]) / 2, np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_PLUS = np.vstack([_turned(np.array([(-1, -3), (1, -3), (1, -1)]) / 6, 90 * turn) for turn in range(4)])
MARKERS = {  # the corners of a mark of size 1
    **{name: _turned(_TRIANGLE, 90 * turn) for turn, name in enumerate("^>v<")},
    "s": _SQUARE,
    "D": _turned(_SQUARE, 45),
    "P": _PLUS,
    "X": _turned(_PLUS, 45),
    "x": np.array([point for corner in _SQUARE for point in ((0, 0), corner)]),
    "*": np.array([_turned(np.array([0, -0.19 if turn % 2 else -0.5]), 36 * turn) for turn in range(10)]),
}


def _points(x: Floats, y: Floats) -> list[str]:
    """Empty where there is a gap."""
    known = (np.isfinite(x) & np.isfinite(y)).tolist()
    across, down = (np.clip(values, -FURTHEST, FURTHEST).tolist() for values in (x, y))
    return [f"{a:.2f} {d:.2f}" if is_known else "" for a, d, is_known in zip(across, down, known, strict=True)]


def _path(x: Floats, y: Floats, end: str = "") -> str:
    stretches = " ".join(point or "|" for point in _points(x, y)).split("|")
    return "".join(f"M{points}{end}" for stretch in stretches if (points := stretch.strip()))


def _paint(fill: str, stroke: str, width: float, opacity: float) -> str:
    paint = f'fill="{fill}"' + (f' stroke="{stroke}" stroke-width="{width:g}"' if width else "")
    return paint + (f' fill-opacity="{opacity:g}" stroke-opacity="{opacity:g}"' if opacity < 1 else "")


def line(x: Floats, y: Floats, style: Style) -> str:
    if (pattern := style.get("linestyle", "-")) == "none":
        return ""
    width = style.get("linewidth", 1.4)
    paint = _paint("none", style.get("color", BLUE), width, style.get("alpha", 1))
    if dashes := DASHES.get(pattern, pattern):
        paint += f' stroke-dasharray="{" ".join(f"{width * length:.3g}" for length in dashes)}"'
    return f'<path d="{_path(x, y)}" {paint}/>'


def marks(x: Floats, y: Floats, style: Style) -> str:
    if not (marker := style.get("marker")):
        return ""
    size = style.get("markersize", 6)
    colour: str = style.get("color", BLUE)
    if marker == "o":
        half_circle = f"a{size / 2:.3g} {size / 2:.3g} 0 0 0"
        shape = f"m{-size / 2:.3g} 0{half_circle} {size:.3g} 0{half_circle} {-size:.3g} 0z"
    else:
        moves = np.diff(size * MARKERS[marker], axis=0, prepend=0).ravel()
        shape = "m" + " ".join(f"{move:g}" for move in moves.round(2) + 0.0) + "z"
    fill, edge = style.get("markerfacecolor", colour), style.get("markeredgecolor", colour)
    paint = _paint(fill, edge, style.get("markeredgewidth", 1), style.get("alpha", 1))
    each = "".join(f'<path d="M{point}{shape}"/>' for point in _points(x, y) if point)
    return f"<g {paint}>{each}</g>"


def area(x: Floats, y: Floats, colour: str, opacity: float = 1.0, outline: float = 0.0) -> str:
    """Polygons, with NaN between them. One that runs the other way round inside another is a hole."""
    return f'<path d="{_path(x, y, "z")}" {_paint(colour, "white", outline, opacity)}/>'


def text(
    x: float, y: float, label: Label, anchor: str = "start", size: float = FONT_SIZE, colour: str = INK, turn: int = 0
) -> Drawing:
    """`y` is that of the baseline."""
    turned = f' transform="rotate({turn} {x:.1f} {y:.1f})"' if turn else ""
    opening = f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" font-size="{size}" fill="{colour}"{turned}>'
    return [opening, label if isinstance(label, Text) else str(escape(label)), "</text>"]
