"""Figures of one panel, and what is drawn in them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.report.drawing.axis import Axis
from donghai.report.drawing.canvas import WIDTH, Canvas, shortened, text_width
from donghai.report.drawing.panel import AREAS, strokes
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, GREY, REFERENCE, Style, swatch
from donghai.report.drawing.svg import Label
from donghai.report.language import Text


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
        self.panel = self.add_panel(left, 0, WIDTH - left - right, height)
        self.x, self.y = self.panel.x, self.panel.y

    def plot(self, x: ArrayLike, y: ArrayLike, label: Label, style: Style) -> None:
        self.panel.plot(x, y, style)
        if label:
            self.key(label, style)

    def band(
        self, x: Floats, lower: Floats, upper: Floats, label: Label, colour: str = BLUE, alpha: float = 0.18
    ) -> None:
        if np.isfinite(lower + upper).any():
            self.panel.band(x, lower, upper, colour, alpha)
            if label:
                self.key(label, swatch(colour, alpha))

    def whiskers(self, x: Floats, lower: Floats, upper: Floats, colour: str) -> None:
        self.panel.plot(*strokes(x, lower, x, upper), {"color": colour, "linewidth": 1, "alpha": 0.6})

    def level(self, value: float, label: Label = "") -> None:
        self.panel.horizontal(value, REFERENCE)
        if label:
            self.key(label, REFERENCE)

    def upright(self, value: float, label: Label = "", style: Style = REFERENCE) -> None:
        self.panel.vertical(value, style)
        if label:
            self.key(label, style)

    def from_origin(self) -> None:
        self.x.lower = self.y.lower = 0

    def logarithmic(self) -> None:
        for axis in (self.x, self.y):
            axis.log, axis.margin = True, 0.06

    def number_points(self, x: Floats, y: Floats, names: Sequence[Label]) -> None:
        """Put a number by each point, as near as there is room, and the names in a list below."""
        size = np.array([WIDTH - self.left - self.right, self.height])
        limits = np.array([self.x.limits()[1], self.y.limits()[1]])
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
            self.panel.name_point(across, up, str(count), -3.5, "middle")
            if reach[best] > 12:
                leader = np.array([point, point + offsets[best] * (1 - 8 / reach[best])]) / size * limits
                self.panel.plot(leader[:, 0], leader[:, 1], {"color": GREY, "linewidth": 0.6, "layer": AREAS})
        self._numbered = list(names)


class YearChart(Chart):
    """Years along the bottom. Values rise from zero unless `from_zero` is false."""

    def __init__(self, y: Label, *, from_zero: bool = True, height: float = 200, right: float = 14) -> None:
        super().__init__("", y, height=height, right=right)
        self.from_zero = from_zero
        year_axis(self.x, 7)
        self.y.grid = True

    def finish(self, name: str, rows: list[Row], *, title: Text, caption: Text, alt: Text) -> Picture:
        if 0 <= self.x.most - self.x.least < 2:
            self.x.fix(self.x.least - 1, self.x.most + 1)
        if self.from_zero:
            self.y.fix(0, self.y.upper or 1.06 * max(self.y.most, 0))
        return super().finish(name, rows, title=title, caption=caption, alt=alt)


class ListChart(Chart):
    """A labelled row for each item, the first at the top."""

    def __init__(self, x: Label, items: Sequence[Label], *, row_height: float = 24) -> None:
        labels = [shortened(item, 190) for item in items]
        super().__init__(x, "", height=row_height * len(items) + 12, left=max(map(text_width, labels)) + 18, right=22)
        self.y.labels, self.y.hidden = dict(enumerate(labels)), True
        self.y.fix(len(items) - 0.4, -0.6)
        self.x.most_steps, self.x.margin, self.x.grid = 5, 0.06, True

    def ranges(self, y: ArrayLike, lower: Floats, upper: Floats, style: Style) -> None:
        self.panel.plot(*strokes(lower, y, upper, y), style)


def year_axis(axis: Axis, most_steps: int) -> None:
    axis.most_steps, axis.whole, axis.form = most_steps, True, "{:.0f}".format
