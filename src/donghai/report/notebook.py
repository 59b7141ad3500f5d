"""The figures of a stock's page, one by one, for a notebook."""

from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from donghai.core.errors import InputError, Problem
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.report.drawing.picture import Picture
from donghai.report.font import font_rule
from donghai.report.language import _, written
from donghai.report.results import Results
from donghai.report.stock_page import stock_page

NAMESPACE = 'xmlns="http://www.w3.org/2000/svg"'
STANDALONE = f'<svg {NAMESPACE} width="620" style="background: white"'


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    caption: str = field(repr=False)
    data: pd.DataFrame = field(repr=False)
    svg: str = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.svg

    def save(self, file: str | Path) -> None:
        if Path(file).suffix.lower() != ".svg":
            raise InputError(Problem(str(file), "", say("A figure is saved as SVG."), say("End the name with .svg.")))
        Path(file).write_text(self.svg, encoding="utf-8")


def stock_figures(tables: Tables, language: str, simulated: bool) -> dict[str, Figure]:
    pictures = _pictures(stock_page(Results(tables), quick=True)["figures"])
    figures = {}
    for one in pictures:
        svg = str(one.svg(language, _("Simulated data") if simulated else None)).replace("<svg", STANDALONE, 1)
        svg = svg.replace("</svg>", f"<style>{font_rule(svg)}</style></svg>")
        data = pd.DataFrame(one.rows).assign(**{"simulated": True} if simulated else {})
        figures[one.name] = Figure(written(one.title, language), written(one.caption, language), data, svg)
    return figures


def _pictures(section: dict | list[Picture]) -> list[Picture]:
    return section if isinstance(section, list) else [one for part in section.values() for one in _pictures(part)]
