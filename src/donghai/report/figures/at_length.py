"""Figures of a fit to catch and lengths together: selectivity at length, and residuals by length and year."""

from collections.abc import Iterator
from itertools import cycle

from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, YearChart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import SERIES
from donghai.report.figures.shapes import draw_residuals
from donghai.report.language import Text, _, listed, verbatim
from donghai.report.results import Results, grouped, having


def _by_gear(rows: list[Row]) -> Iterator[tuple[Text, list[Row]]]:
    for series, part in grouped(rows, "series").items():
        yield verbatim(series) if series else _("Catch"), part


def selectivity(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.rows("length_selectivity", method=method), "length_cm", "selectivity")):
        return
    chart, gears = Chart(_("Length (cm)"), _("Selectivity")), list(_by_gear(rows))
    for (name, part), style in zip(gears, cycle(SERIES)):
        chart.plot(column(part, "length_cm"), column(part, "selectivity"), name, style | {"markevery": 5})
    chart.x.fix(0)
    chart.y.fix(0, 1.05)
    yield chart.finish(
        "lengths-selectivity",
        rows,
        title=_("Selectivity at length"),
        caption=_("Its shape is assumed. If large fish escape more than it says, the stock looks worse than it is."),
        alt=_("Selectivity at length, of: {series}.", series=listed(name for name, _part in gears)),
    )


def residuals(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.series("length_residuals", method=method), "length_cm", "residual")
    for place, (name, part) in enumerate(_by_gear(rows), 1):
        chart = YearChart(_("Length (cm)"), from_zero=False)
        draw_residuals(chart, part, "length_cm")
        yield chart.finish(
            f"lengths-residuals-{place}",
            part,
            title=_("Residuals at length: {series}", series=name),
            caption=_("Larger circles are larger misfits. Patches of one kind show what the model misses."),
            alt=_("The residuals of {count} records.", count=len(part)),
        )
