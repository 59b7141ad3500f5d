"""Draw a figure once for all languages.

Matplotlib sees only numbered slots in place of labels. So a `$` is no formula, no Chinese font is needed while
drawing, and each language costs a substitution. Layout is fixed, in points, since automatic layout is slow.
"""

import io
import re
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator
from matplotlib.transforms import IdentityTransform

from donghai.core.tables import Row
from donghai.report.font import EAST_ASIAN
from donghai.report.language import LANGUAGES, Text, written
from donghai.report.picture import Picture
from donghai.report.style import FONT_SIZE, GREY, Style

Label = Text | str

WIDTH = 460  # narrow enough to read on a phone; a wide screen shows two abreast
LINE = 18
BROAD = re.compile("[A-Z%mw]")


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
            axis.set_major_formatter(FuncFormatter(tick_label))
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
            self.write(15, below + self.height / 2, y_title, ha="center", rotation=90, rotation_mode="anchor")
        file = io.StringIO()
        with matplotlib.rc_context({"svg.hashsalt": name}):  # ids stay the same between runs, and apart on a page
            self.figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        return Picture(name, title, caption, alt, rows, file.getvalue(), self._labels)

    def draw_entry(self, x: float, y: float, label: Label, style: Style) -> None:
        """A line of a key."""
        sample = Line2D([x, x + 10, x + 20], [y + 4] * 3, transform=IdentityTransform(), **style)
        sample.set_markevery([1])
        self.figure.add_artist(sample)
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


def tick_label(value: float, _place: int) -> str:
    if abs(value) >= 1e5 or 0 < abs(value) < 1e-3:
        return f"{value:.3g}".replace("e+0", "e").replace("e-0", "e-")
    return f"{value + 0.0:,.6g}"
