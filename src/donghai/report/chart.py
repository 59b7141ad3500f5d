"""Figures of one panel, and what is drawn in them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.report.canvas import WIDTH, Canvas, Label, shortened, text_width, tick_label
from donghai.report.language import Text
from donghai.report.picture import Picture
from donghai.report.style import BLUE, GREY, INK, REFERENCE, Style, swatch


def column(rows: Sequence[Row], name: str) -> Floats:
    return np.array([row[name] for row in rows], dtype=float)


def by_year(rows: Sequence[Row], name: str) -> tuple[Floats, Floats]:
    """Years and values, with NaN in the years that have no row, so that no line is drawn across a gap."""
    values = {row["year"]: row[name] for row in rows}
    years = range(min(values), max(values) + 1)
    return np.array(years, dtype=float), np.array([values.get(year) for year in years], dtype=float)


class Chart(Canvas):
    """A single panel."""

    def __init__(self, x: Label, y: Label, *, height: float = 200, left: float = 60, right: float = 14) -> None:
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
        """Put a number by each point, as near as there is room, and the names in a list below."""
        size = np.array([WIDTH - self.left - self.right, self.height])
        limits = np.array([self.axes.get_xlim()[1], self.axes.get_ylim()[1]])
        points = np.column_stack([x, y]) / limits * size
        turns, reach = (grid.ravel() for grid in np.meshgrid(np.arange(16) * np.pi / 8, (12, 24, 36, 48)))
        offsets = reach[:, None] * np.column_stack([np.cos(turns), np.sin(turns)])
        taken = points
        for count, point in enumerate(points, 1):
            room = np.linalg.norm((point + offsets)[:, None] - taken, axis=2).min(axis=1)
            inside = ((point + offsets > 6) & (point + offsets < size - 6)).all(axis=1)
            best = (np.minimum(room, 15) - reach / 6 + 100 * inside).argmax()
            taken = np.vstack([taken, point + offsets[best]])
            across, up = taken[-1] / size * limits
            self.axes.text(across, up, str(count), ha="center", va="center", size=11)
            if reach[best] > 12:
                leader = np.array([point, point + offsets[best] * (1 - 8 / reach[best])]) / size * limits
                self.axes.plot(*leader.T, color=GREY, linewidth=0.6, zorder=1.9)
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

    def ranges(self, y: Any, lower: Floats, upper: Floats, style: Style) -> None:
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
        axis.set_major_formatter(FuncFormatter(tick_label))


def _top(axes: Axes) -> float:
    return 1.06 * axes.dataLim.y1 if axes.dataLim.y1 > 0 else 1.0
