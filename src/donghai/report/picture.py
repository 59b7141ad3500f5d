"""A finished figure: lean SVG whose labels are filled in for each language, and the data behind it."""

import csv
import io
import re
from base64 import b64encode
from dataclasses import dataclass
from functools import cached_property

from markupsafe import Markup, escape

from donghai.core.tables import Row
from donghai.core.text import as_text
from donghai.report.font import FAMILY
from donghai.report.language import Text, written

SLOT = re.compile(r">@(\d+)<")
FONTS = f"'{FAMILY}', Arial, 'Liberation Sans', 'PingFang SC', 'Microsoft YaHei', sans-serif"
NOISE = re.compile(
    r"<style.*?</style>| id=\"[\w.]+_\d+\"|font-family: [^;\"]*;? ?| transform=\"rotate\(-?0 [^\"]*\"|(?<=\d\.\d\d)\d+"
)


@dataclass(frozen=True)
class Picture:
    name: str
    title: Text
    caption: Text  # how to read it
    alt: Text  # what it shows
    rows: list[Row]
    drawing: str  # matplotlib's SVG, with `@n` in place of label n
    labels: list[Text | str]

    def svg(self, language: str, stamp: Text | None = None) -> Markup:
        """`stamp` is a remark in the corner, which stays with the figure when it is saved."""
        size = re.findall(r'viewBox="[^"]*"', self.drawing)[0]
        body = SLOT.sub(lambda slot: f">{escape(written(self.labels[int(slot[1])], language))}<", self._body)
        if stamp:
            corner = 'x="99%" y="10" font-size="9" text-anchor="end" fill="#6b5b95"'
            body = body.replace("</svg>", f"<text {corner}>{escape(written(stamp, language))}</text></svg>")
        alt = escape(written(self.alt, language))
        return Markup(f'<svg {size} role="img" aria-label="{alt}" font-family="{FONTS}" stroke-linejoin="round">{body}')

    @cached_property
    def _body(self) -> str:
        body = self.drawing.partition("<svg")[2].partition(">")[2]
        return re.sub(r"\s+", " ", NOISE.sub("", body)).replace("> <", "><")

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
