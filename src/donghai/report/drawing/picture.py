"""A finished figure: lean SVG whose labels are filled in for each language, and the data behind it."""

import csv
import io
from base64 import b64encode
from dataclasses import dataclass

from markupsafe import Markup, escape

from donghai.core.tables import Row
from donghai.core.text import as_text
from donghai.report.drawing.svg import Drawing
from donghai.report.font import FAMILY
from donghai.report.language import Text, written

FONTS = f"'{FAMILY}', Arial, 'Liberation Sans', 'PingFang SC', 'Microsoft YaHei', sans-serif"


@dataclass(frozen=True)
class Picture:
    name: str
    title: Text
    caption: Text  # how to read it
    alt: Text  # what it shows
    rows: list[Row]
    drawing: Drawing
    size: tuple[float, float]

    def svg(self, language: str, stamp: Text | None = None) -> Markup:
        """`stamp` is a remark in the corner, which stays with the figure when it is saved."""
        corner = '<text x="99%" y="10" font-size="9" text-anchor="end" fill="#6b5b95">'
        pieces = [*self.drawing, corner, stamp, "</text>"] if stamp else self.drawing
        body = "".join(escape(written(piece, language)) if isinstance(piece, Text) else piece for piece in pieces)
        box, alt = "0 0 {:g} {:g}".format(*self.size), escape(written(self.alt, language))
        about = f'viewBox="{box}" role="img" aria-label="{alt}" font-family="{FONTS}" stroke-linejoin="round"'
        return Markup(f"<svg {about}>{body}</svg>")

    def data_link(self, simulated: bool) -> str:
        """The rows as a CSV file that Excel opens rightly, inside a link."""
        rows = [row | {"simulated": True} if simulated else row for row in self.rows]
        file = io.StringIO()
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in rows for name in row)))
        writer.writeheader()
        writer.writerows({name: _cell(value) for name, value in row.items()} for row in rows)
        return "data:text/csv;base64," + b64encode(file.getvalue().encode("utf-8-sig")).decode()


def _cell(value: object) -> object:
    return f"{value:.10g}" if isinstance(value, float) else as_text(value)
