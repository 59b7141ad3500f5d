"""The look of the figures. No mark differs from another by colour alone."""

from contextlib import AbstractContextManager
from typing import Any

import matplotlib

Style = dict[str, Any]

FONT_SIZE = 12
INK, GREY, FAINT, BLUE, ORANGE = "#1c2b36", "#66747f", "#e6eaed", "#0072b2", "#d55e00"
# Okabe and Ito's colours and two of Paul Tol's, each with a marker and dashes of its own.
SERIES: list[Style] = [
    {"color": colour, "marker": marker, "linestyle": dashes, "markersize": 4}
    for colour, marker, dashes in zip(
        (BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK, GREY, "#882255", "#117733"),
        "os^Dv<>PX*",
        ("-", "--", "-.", ":", "--") * 2,
        strict=True,
    )
]
ESTIMATE: Style = {"color": BLUE, "linewidth": 2}
REFERENCE: Style = {"color": INK, "linewidth": 1, "linestyle": (0, (4, 3))}
DOTS: Style = {"linestyle": "none", "marker": "o", "markersize": 4}
STYLE: Style = {
    "svg.fonttype": "none",
    "font.size": FONT_SIZE,
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.facecolor": "none",
    "axes.titley": 1.0,  # a set place spares a search for one
    "axes.xmargin": 0.02,
    "grid.color": FAINT,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "lines.solid_capstyle": "butt",
    "lines.linewidth": 1.4,
}


def house_style() -> AbstractContextManager[None]:
    """Our style, whatever the user's own matplotlib settings are."""
    defaults = {key: value for key, value in dict.items(matplotlib.rcParamsDefault) if not key.startswith("backend")}
    return matplotlib.rc_context(defaults | STYLE)  # type: ignore[arg-type]


def swatch(colour: str, alpha: float = 1.0) -> Style:
    return {"color": colour, "alpha": alpha, "linewidth": 10}
