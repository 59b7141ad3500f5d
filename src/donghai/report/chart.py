"""Draw a figure once for all languages.

Matplotlib sees only numbered slots in place of labels. So a `$` is no formula, no Chinese font is needed while
drawing, and each language costs a substitution. Layout is fixed, in points, since automatic layout is slow.
"""

import io
import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import IdentityTransform

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.report.font import EAST_ASIAN
from donghai.report.language import LANGUAGES, Text, written
from donghai.report.picture import Picture

BROAD = re.compile("[A-Z%mw]")
Label = Text | str
Style = dict[str, Any]

WIDTH, FONT_SIZE, LINE = 460, 12, 18  # narrow enough to read on a phone; a wide screen shows two abreast
INK, GREY, FAINT, BLUE, ORANGE = "#1c2b36", "#66747f", "#e6eaed", "#0072b2", "#d55e00"
# Okabe and Ito's colours, each with a marker and dashes of its own.
SERIES: list[Style] = [
    {"color": colour, "marker": marker, "linestyle": dashes, "markersize": 4}
    for colour, marker, dashes in zip(
        (BLUE, ORANGE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", INK, GREY),
        "os^Dv<>P",
        ("-", "--", "-.", ":") * 2,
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


def column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def by_year(rows: Sequence[Row], name: str) -> tuple[Floats, Floats]:
    """Years and values, with NaN in the years that have no row, so that no line is drawn across a gap."""
    values = {row["year"]: row[name] for row in rows}
    years = range(min(values), max(values) + 1)
    return np.array(years, dtype=float), np.array([values.get(year) for year in years], dtype=float)


def swatch(colour: str, alpha: float = 1.0) -> Style:
    return {"color": colour, "alpha": alpha, "linewidth": 10}


def text_width(label: Label) -> float:
    """About how wide a label is, in its widest language."""
    texts = [written(label, language) for language in LANGUAGES]
    return FONT_SIZE * max(
        0.5 * len(text) + 0.25 * len(BROAD.findall(text)) + 0.5 * len(EAST_ASIAN.findall(text)) for text in texts
    )


def shortened(label: Label, width: float) -> Text:
    def cut(text: str) -> str:
        text = text[: int(width)]
        while text_width(text) > width:
            text = text[:-2] + "…"
        return text

    return Text(*(cut(written(label, language)) for language in LANGUAGES))


class Canvas:
    """Panels of one size in rows, with axis titles and a key under them."""

    def __init__(self, x: Label, y: Label, *, height: float, left: float = 58, right: float = 14) -> None:
        self.figure = Figure(dpi=72)
        self.height, self.left, self.right = height, left, right
        self._titles = x, y
        self._labels: list[Label] = []
        self._key: dict[Label, Style] = {}
        self._numbered: list[Label] = []
        self._above = 0.0
        self._panels: list[tuple[Axes, tuple[float, float, float, float]]] = []

    def slot(self, label: Label) -> str:
        self._labels.append(label)
        return f"@{len(self._labels) - 1}"

    def panel(self, left: float, top: float, width: float, height: float, ticks: int = 6) -> Axes:
        axes = self.figure.add_axes((0, 0, 1, 1))
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(_tick))
            axis.set_label_coords(0, 0)  # we place the titles ourselves
        self._panels.append((axes, (left, top, width, height)))
        return axes

    def panel_above(self, height: float, title: Label) -> Axes:
        """A strip over the other panels."""
        self._above = height + 10
        axes = self.panel(self.left, -self._above, WIDTH - self.left - self.right, height - 6)
        axes.text(1.03, 0.3, self.slot(title), transform=axes.transAxes)
        return axes

    def key(self, label: Label, style: Style) -> None:
        self._key[shortened(label, WIDTH - 70)] = style

    def write(self, x: float, y: float, label: Label, **style: Any) -> None:
        self.figure.text(x, y, self.slot(label), transform=IdentityTransform(), **style)

    def finish(self, name: str, rows: list[Row], *, title: Text, caption: Text, alt: Text) -> Picture:
        x_title, y_title = self._titles
        below = self._draw_key(self._draw_numbered()) + (44 if x_title else 26)
        total = below + self.height + self._above + 12
        self.figure.set_size_inches(WIDTH / 72, total / 72)
        for axes, (left, top, width, height) in self._panels:
            axes.set_position(
                (left / WIDTH, (below + self.height - top - height) / total, width / WIDTH, height / total)
            )
        if x_title:
            centre = min((self.left + WIDTH - self.right) / 2, WIDTH - text_width(x_title) / 2)
            self.write(centre, below - 36, x_title, ha="center")
        if y_title:
            self.write(13, below + self.height / 2, y_title, ha="center", rotation=90, rotation_mode="anchor")
        file = io.StringIO()
        with matplotlib.rc_context({"svg.hashsalt": name}):  # ids stay the same between runs, and apart on a page
            self.figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return Picture(name, title, caption, alt, rows, file.getvalue(), self._labels)

    def draw_entry(self, x: float, y: float, label: Label, style: Style) -> None:
        """A line of a key."""
        self.figure.add_artist(
            Line2D([x, x + 10, x + 20], [y + 4] * 3, transform=IdentityTransform(), **style | {"markevery": [1]})
        )
        self.write(x + 25, y, label)

    def _draw_numbered(self) -> float:
        lines = -(-len(self._numbered) // 3)
        for place, name in enumerate(self._numbered):
            x, y = 28 + 148 * (place // lines), 8 + 15 * (lines - 1 - place % lines)
            self.write(x, y, str(place + 1), ha="right", size=11, color=GREY)
            self.write(x + 5, y, shortened(name, 140), size=11)
        return 15 * lines + 4 if lines else 0

    def _draw_key(self, floor: float) -> float:
        """Let the entries flow like words above `floor`, and return the height that they reach."""
        places, x, line = [], 14.0, 0
        for label in self._key:
            width = 25 + text_width(label)
            if x + width > WIDTH:
                x, line = 14.0, line + 1
            places.append((x, line))
            x += width + 14
        for (x, row), (label, style) in zip(places, self._key.items(), strict=True):
            self.draw_entry(x, floor + 8 + LINE * (line - row), label, style)
        return floor + (LINE * (line + 1) + 4 if places else 0)


class Chart(Canvas):
    """A single panel."""

    def __init__(self, x: Label, y: Label, *, height: float = 200, left: float = 58, right: float = 14) -> None:
        super().__init__(x, y, height=height, left=left, right=right)
        self.axes = self.panel(left, 0, WIDTH - left - right, height)

    def plot(self, x: Any, y: Any, label: Label, style: Style) -> None:
        self.axes.plot(x, y, **style)
        if label:
            self.key(label, style)

    def band(self, x: Any, lower: Floats, upper: Floats, label: Label, colour: str = BLUE, alpha: float = 0.18) -> None:
        if np.isfinite(lower + upper).any():
            self.axes.fill_between(x, lower, upper, color=colour, alpha=alpha, linewidth=0)
            if label:
                self.key(label, swatch(colour, alpha))

    def whiskers(self, x: Floats, lower: Floats, upper: Floats, colour: str) -> None:
        self.axes.plot(*strokes(x, lower, x, upper), color=colour, linewidth=1, alpha=0.6)

    def level(self, value: float, label: Label = "") -> None:
        self.axes.axhline(value, **REFERENCE)
        if label:
            self.key(label, REFERENCE)

    def number_points(self, x: Floats, y: Floats, names: Sequence[Label]) -> None:
        """Put a number by each point, on whichever side has most room, and the names in a list below."""
        size = np.array([WIDTH - self.left - self.right, self.height])
        limits = np.array([self.axes.get_xlim()[1], self.axes.get_ylim()[1]])
        points = np.column_stack([x, y]) / limits * size
        angles = np.arange(8) * np.pi / 4
        taken = points
        for count, point in enumerate(points, 1):
            places = point + 12 * np.column_stack([np.cos(angles), np.sin(angles)])
            room = np.sort(np.linalg.norm(places[:, None] - taken, axis=2), axis=1)[:, :2].clip(max=24).sum(axis=1)
            taken = np.vstack([taken, places[room.argmax()]])
            self.axes.text(*(taken[-1] / size * limits), str(count), ha="center", va="center", size=11)
        self._numbered = list(names)


class YearChart(Chart):
    """Years along the bottom. Values rise from zero unless `from_zero` is false."""

    def __init__(self, y: Label, *, from_zero: bool = True, height: float = 200, right: float = 14) -> None:
        super().__init__("", y, height=height, right=right)
        self.from_zero = from_zero
        year_axis(self.axes.xaxis, 7)
        self.axes.grid(axis="y")

    def finish(self, name: str, rows: list[Row], *, title: Text, caption: Text, alt: Text) -> Picture:
        first, last = self.axes.dataLim.intervalx
        if last - first < 2:
            self.axes.set_xlim(first - 1, last + 1)
        if self.from_zero:
            self.axes.set_ylim(0, self.axes.get_ylim()[1] if not self.axes.get_autoscaley_on() else _top(self.axes))
        return super().finish(name, rows, title=title, caption=caption, alt=alt)


class ListChart(Chart):
    """A labelled row for each item, the first at the top."""

    def __init__(self, x: Label, items: Sequence[Label], *, row_height: float = 24) -> None:
        labels = [shortened(item, 190) for item in items]
        super().__init__(x, "", height=row_height * len(items) + 12, left=max(map(text_width, labels)) + 18, right=22)
        self.axes.set_yticks(range(len(items)), [self.slot(label) for label in labels], color=INK)
        self.axes.set_ylim(len(items) - 0.4, -0.6)
        self.axes.tick_params(axis="y", length=0)
        self.axes.spines["left"].set_visible(False)
        self.axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        self.axes.set_xmargin(0.06)
        self.axes.grid(axis="x")

    def ranges(self, y: Floats, lower: Floats, upper: Floats, style: Style) -> None:
        self.axes.plot(*strokes(lower, y, upper, y), **style)


def strokes(x0: Floats, y0: Floats, x1: Floats, y1: Floats) -> tuple[Floats, Floats]:
    """Many separate strokes as one broken line, which is far cheaper to draw."""
    gaps = np.full(len(x0), np.nan)
    return np.column_stack([x0, x1, gaps]).ravel(), np.column_stack([y0, y1, gaps]).ravel()


def year_axis(axis: Axis, ticks: int) -> None:
    axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda year, _place: f"{year:.0f}"))


def log_axes(axes: Axes) -> None:
    """Make both axes logarithmic, with plain numbers. Call it after plotting."""
    axes.set(xscale="log", yscale="log", xmargin=0.06, ymargin=0.06)
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_data_interval()
        subs = (1,) if high > 100 * low else (1, 2, 5) if high > 12 * low else (1, 1.5, 2, 3, 5, 7)
        axis.set_major_locator(LogLocator(subs=subs, numticks=12))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(_tick))


def _top(axes: Axes) -> float:
    return 1.06 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1.0


def _tick(value: float, _place: int) -> str:
    if abs(value) >= 1e5 or 0 < abs(value) < 1e-3:
        return f"{value:.3g}".replace("e+0", "e").replace("e-0", "e-")
    return f"{value + 0.0:,.6g}"
