"""A pair of axes and what is drawn between them. Nothing is placed until all the data are known."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats
from donghai.report.drawing import svg
from donghai.report.drawing.axis import Axis
from donghai.report.drawing.style import FAINT, FONT_SIZE, GREY, INK, Style
from donghai.report.drawing.svg import Drawing, Label

BACKGROUND, GRID, AREAS, LINES, FRONT = range(5)
RULE: Style = {"color": GREY, "linewidth": 0.8}
Place = Callable[[ArrayLike], Floats]  # from values to points


@dataclass
class Panel:
    left: float
    top: float
    width: float
    height: float
    x: Axis = field(default_factory=lambda: Axis(margin=0.02))
    y: Axis = field(default_factory=lambda: Axis(margin=0.05))
    small: bool = False  # in its labels and tick marks
    _inside: list[tuple[float, Callable[[Place, Place], str]]] = field(default_factory=list)  # with its layer
    _over: list[Callable[[Place, Place], Drawing]] = field(default_factory=list)  # not cut off at the edges

    def plot(self, x: ArrayLike, y: ArrayLike, style: Style) -> None:
        """A line, marks, or both."""
        xs, ys = self._covered(x, y)
        every = style.get("markevery", 1)
        marked = slice(None, None, every) if isinstance(every, int) else every

        def draw(across: Place, down: Place) -> str:
            x, y = across(xs), down(ys)
            return svg.line(x, y, style) + svg.marks(x[marked], y[marked], style)

        if style.get("unclipped"):
            self._over.append(lambda across, down: [draw(across, down)])
        else:
            self._inside.append((style.get("layer", LINES), draw))

    def fill(self, x: ArrayLike, y: ArrayLike, colour: str, alpha: float = 1.0, outline: float = 0.0) -> None:
        """Polygons, with NaN between them."""
        xs, ys = self._covered(x, y)
        self._inside.append((AREAS, lambda across, down: svg.area(across(xs), down(ys), colour, alpha, outline)))

    def band(self, x: Floats, lower: Floats, upper: Floats, colour: str, alpha: float, outline: float = 0.0) -> None:
        """The area between two lines, broken where either is unknown."""
        known = np.flatnonzero(np.isfinite(lower + upper))
        corners = []
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            corners += [np.array([x, lower])[:, run], np.array([x, upper])[:, run[::-1]], np.full((2, 1), np.nan)]
        across, up = np.hstack(corners)
        self.fill(across, up, colour, alpha, outline)

    def shade(self, x: tuple[float, float], y: tuple[float, float], colour: str, alpha: float = 1.0) -> None:
        """A rectangle behind all else, for which the axes make no room."""
        xs, ys = np.array(x)[[0, 1, 1, 0]], np.array(y)[[0, 0, 1, 1]]
        self._inside.append((BACKGROUND, lambda across, down: svg.area(across(xs), down(ys), colour, alpha)))

    def horizontal(self, y: float, style: Style) -> None:
        self.y.cover(np.array([y], dtype=float))
        self._inside.append((LINES, lambda _across, down: self._horizontals(down([y]), style)))

    def vertical(self, x: float, style: Style) -> None:
        self.x.cover(np.array([x], dtype=float))
        self._inside.append((LINES, lambda across, _down: self._verticals(across([x]), style)))

    def name_point(self, x: float, y: float, label: Label, rise: float, anchor: str) -> None:
        self._over.append(lambda across, down: svg.text(across([x])[0], down([y])[0] - rise, label, anchor, size=11))

    def write(self, across: float, up: float, label: Label, **style: Any) -> None:
        """At shares of the panel's width and height."""
        text = svg.text(self.left + across * self.width, self.top + (1 - up) * self.height, label, **style)
        self._over.append(lambda _across, _down: text)

    def drawing(self, name: str) -> Drawing:
        """`name` must be the only one of its kind on the page."""
        x_share, y_share = self.x.share(), self.y.share()

        def across(values: ArrayLike) -> Floats:
            return self.left + self.width * x_share(values)

        def down(values: ArrayLike) -> Floats:
            return self.top + self.height * (1 - y_share(values))

        x_ticks, y_ticks = self.x.ticks(), self.y.ticks()
        xs, ys, faint = across(list(x_ticks)), down(list(y_ticks)), RULE | {"color": FAINT}
        layers = [(layer, draw(across, down)) for layer, draw in self._inside]
        layers += [(GRID, self._verticals(xs, faint))] if self.x.grid else []
        layers += [(GRID, self._horizontals(ys, faint))] if self.y.grid else []
        box = f'x="{self.left:.1f}" y="{self.top:.1f}" width="{self.width:.1f}" height="{self.height:.1f}"'
        return [
            f'<clipPath id="{name}"><rect {box}/></clipPath><g clip-path="url(#{name})">',
            *(markup for _layer, markup in sorted(layers, key=lambda item: item[0])),
            "</g>",
            *self._bottom_axis(xs, list(x_ticks.values())),
            *self._left_axis(ys, list(y_ticks.values())),
            *(piece for draw in self._over for piece in draw(across, down)),
        ]

    def _covered(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        xs, ys = (np.array(values, dtype=float, ndmin=1) for values in (x, y))
        known = np.isfinite(xs) & np.isfinite(ys)
        self.x.cover(xs[known])
        self.y.cover(ys[known])
        return xs, ys

    def _horizontals(self, ys: Floats, style: Style) -> str:
        return svg.line(*strokes(self.left, ys, self.left + self.width, ys), style)

    def _verticals(self, xs: Floats, style: Style) -> str:
        return svg.line(*strokes(xs, self.top + self.height, xs, self.top), style)

    def _bottom_axis(self, xs: Floats, labels: list[Label]) -> Drawing:
        (size, tick), bottom = self._sizes(), self.top + self.height
        drawing: Drawing = [self._horizontals(np.array([bottom]), RULE)]
        drawing += [svg.line(*strokes(xs, bottom, xs, bottom + tick), RULE)]
        for x, label in zip(xs, labels, strict=True):
            drawing += svg.text(x, bottom + 2 * tick + 0.76 * size, label, "middle", size, GREY)
        return drawing

    def _left_axis(self, ys: Floats, labels: list[Label]) -> Drawing:
        size, tick = self._sizes()
        drawing: Drawing = []
        if not self.y.hidden:
            drawing += [self._verticals(np.array([self.left]), RULE)]
            drawing += [svg.line(*strokes(self.left, ys, self.left - tick, ys), RULE)]
        gap, colour = (tick, INK) if self.y.hidden else (2 * tick, GREY)
        for y, label in zip(ys, labels, strict=True):
            drawing += svg.text(self.left - gap, y + 0.36 * size, label, "end", size, colour)
        return drawing

    def _sizes(self) -> tuple[float, float]:
        """Of the labels, and of the tick marks."""
        return (10, 2) if self.small else (FONT_SIZE, 3.5)


def strokes(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike) -> tuple[Floats, Floats]:
    """Many separate strokes as one broken line."""
    ends = np.array(np.broadcast_arrays(x0, x1, np.nan, y0, y1, np.nan))
    return ends[:3].T.ravel(), ends[3:].T.ravel()
