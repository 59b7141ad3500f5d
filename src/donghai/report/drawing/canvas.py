"""A figure's layout: its panels, the titles of the axes, and the key. It is the same in all languages."""

import re
from zlib import crc32

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing import svg
from donghai.report.drawing.panel import Panel
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import FONT_SIZE, GREY, Style
from donghai.report.drawing.svg import Drawing, Label
from donghai.report.font import EAST_ASIAN
from donghai.report.language import LANGUAGES, Text, written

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
    """Panels, with axis titles and a key under them. Heights count down from the top of the panels."""

    def __init__(self, x: Label, y: Label, *, height: float, left: float = 58, right: float = 14) -> None:
        self.height, self.left, self.right = height, left, right
        self._titles = x, y
        self._key: dict[Label, Style] = {}
        self._numbered: list[Label] = []
        self._panels: list[Panel] = []
        self._beside: Drawing = []  # all that is in no panel

    def add_panel(self, left: float, top: float, width: float, height: float) -> Panel:
        self._panels.append(Panel(left, top, width, height))
        return self._panels[-1]

    def key(self, label: Label, style: Style) -> None:
        self._key[shortened(label, WIDTH - 70)] = style

    def draw_entry(self, x: float, y: float, label: Label, style: Style) -> None:
        """A line of a key."""
        across, down = x + np.array([0.0, 10, 20]), np.full(3, y - 4.0)
        self._beside += [svg.line(across, down, style), svg.marks(across[1:2], down[1:2], style)]
        self._beside += svg.text(x + 25, y, label)

    def finish(self, name: str, rows: list[Row], *, title: Text, caption: Text, alt: Text) -> Picture:
        bottom = self._draw_numbered(self._draw_key(self._draw_titles()))
        above = 12 - min(0, *(panel.top for panel in self._panels))
        identity = crc32(f"{name} {written(alt, 'en')}".encode())
        panels = [panel.drawing(f"panel-{identity:x}-{at}") for at, panel in enumerate(self._panels)]
        drawing: Drawing = [f'<rect width="100%" height="100%" fill="white"/><g transform="translate(0 {above:g})">']
        drawing += [*(piece for panel in panels for piece in panel), *self._beside, "</g>"]
        return Picture(name, title, caption, alt, rows, drawing, (WIDTH, above + bottom))

    def _draw_titles(self) -> float:
        """This step and the next two each give the height at which they end."""
        x_title, y_title = self._titles
        if y_title:
            self._beside += svg.text(15, self.height / 2, y_title, "middle", turn=-90)
        if x_title:
            centre = min((self.left + WIDTH - self.right) / 2, WIDTH - text_width(x_title) / 2)
            self._beside += svg.text(centre, self.height + 36, x_title, "middle")
        return self.height + (44 if x_title else 26)

    def _draw_key(self, top: float) -> float:
        """The entries flow like words."""
        x, y = 14.0, top + 14
        for label, style in self._key.items():
            width = 25 + text_width(label)
            if x + width > WIDTH:
                x, y = 14.0, y + LINE
            self.draw_entry(x, y, label, style)
            x += width + 14
        return y + 8 if self._key else top

    def _draw_numbered(self, top: float) -> float:
        lines = -(-len(self._numbered) // 3)
        for place, name in enumerate(self._numbered):
            x, y = 28 + 148 * (place // lines), top + 11 + 15 * (place % lines)
            self._beside += svg.text(x, y, str(place + 1), "end", size=11, colour=GREY)
            self._beside += svg.text(x + 5, y, shortened(name, 134), size=11)
        return top + 15 * lines + 4 if lines else top
