"""The look of the figures. No mark differs from another by colour alone."""

from typing import Any

# The keys are matplotlib's: color, alpha, linewidth, linestyle, marker, markersize, markerfacecolor, markeredgecolor,
# markeredgewidth and markevery. A panel also reads `layer` and `unclipped`.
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
REFERENCE: Style = {"color": INK, "linewidth": 1, "linestyle": (4, 3)}
DOTS: Style = {"linestyle": "none", "marker": "o", "markersize": 4}


def swatch(colour: str, alpha: float = 1.0) -> Style:
    return {"color": colour, "alpha": alpha, "linewidth": 10}
