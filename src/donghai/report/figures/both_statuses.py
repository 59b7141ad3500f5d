"""The calibrated status beside the base case, for one stock and for the region."""

from collections.abc import Iterator, Sequence

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.methods.registry import CALIBRATED
from donghai.report.caveats import recent
from donghai.report.drawing.chart import ListChart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, GREY, INK, ORANGE, Style
from donghai.report.drawing.svg import Label
from donghai.report.entries import Entry
from donghai.report.language import Text, _, listed, sentences
from donghai.report.names import QUANTITIES
from donghai.report.numbers import ratio
from donghai.report.results import Results, having
from donghai.report.summary import is_assessed, is_calibrated

MOST_STOCKS, MOST_FINDINGS, FURTHEST = 30, 2, 5.0
OF_CALIBRATED, OF_BASE_CASE = (
    ("calibrated_b_bmsy", "calibrated_lower", "calibrated_upper"),
    ("b_bmsy", "b_lower", "b_upper"),
)
MARKS: dict[tuple[str, ...], Style] = {
    OF_CALIBRATED: {"color": BLUE, "marker": "o", "markersize": 8},
    OF_BASE_CASE: {"color": GREY, "marker": "D", "markersize": 6, "markerfacecolor": "white"},
}


def of_stock(results: Results) -> Iterator[Picture]:
    status = results.row("status")
    if not (is_calibrated(status) and having([status], *OF_CALIBRATED)):
        return
    ours = {OF_CALIBRATED: _("Calibrated status")}
    if is_assessed(status) and status["method"] != CALIBRATED:
        ours[OF_BASE_CASE] = _("Base case")
    findings = recent(having(results.series("outside_evidence", quantity="b_bmsy"), "value"), status)[-MOST_FINDINGS:]
    labels = [*ours.values(), *(_("Outside, {year}", year=row["year"]) for row in findings)]
    chart = ListChart(QUANTITIES["b_bmsy"], labels, row_height=28)
    for place, columns in enumerate(ours):
        _draw(chart, [status], np.array([place]), columns, "")
    values = column(findings, "value")
    cross = DOTS | {"color": INK, "marker": "x", "markersize": 7}
    chart.plot(np.minimum(values, FURTHEST), len(ours) + np.arange(len(findings)), "", cross)
    _mark_bmsy(chart)
    estimates = [*(status[columns[0]] for columns in ours), *values]
    yield chart.finish(
        "status",
        [{name: status[name] for columns in ours for name in columns}, *findings],
        title=_("Where the stock stands"),
        caption=_("Bars are 95% intervals, and the shaded side is below Bmsy."),
        alt=_alt(labels, estimates),
    )


def of_region(entries: list[Entry]) -> Iterator[Picture]:
    known = [entry for entry in entries if entry.calibrated and having([entry.status], *OF_CALIBRATED)]
    if len(shown := known[:MOST_STOCKS]) < 2:
        return
    rows, names = [entry.status for entry in shown], [entry.name for entry in shown]
    chart, places = ListChart(QUANTITIES["b_bmsy"], names, row_height=22), np.arange(len(shown), dtype=float)
    _draw(chart, rows, places - 0.17, OF_CALIBRATED, _("Calibrated status"))
    if any(row["method"] not in (None, CALIBRATED) for row in rows):
        _draw(chart, rows, places + 0.2, OF_BASE_CASE, _("Base case"))
    _mark_bmsy(chart)
    yield chart.finish(
        "status",
        [{name: row[name] for name in ("stock", *OF_CALIBRATED, *OF_BASE_CASE)} for row in rows],
        title=_("Where the stocks stand"),
        caption=sentences(
            _("Bars are 95% intervals, and the shaded side is below Bmsy."),
            len(known) > len(shown) and _("The first {count} stocks of the table are drawn.", count=len(shown)),
        ),
        alt=_alt(names, [row["calibrated_b_bmsy"] for row in rows]),
    )


def _draw(chart: ListChart, rows: list[Row], places: Floats, columns: tuple[str, ...], label: Label) -> None:
    estimate, lower, upper = (column(rows, name) for name in columns)
    mark = MARKS[columns]
    chart.ranges(places, lower, upper, {"color": mark["color"], "linewidth": 3 if columns is OF_CALIBRATED else 1.4})
    chart.plot(np.minimum(estimate, FURTHEST), places, label, DOTS | mark)


def _mark_bmsy(chart: ListChart) -> None:
    chart.x.fix(0, np.clip(chart.x.limits()[1], 2, 1.03 * FURTHEST))
    chart.panel.shade((0, 1), chart.y.limits(), ORANGE, 0.09)
    chart.upright(1)


def _alt(labels: Sequence[Text], values: Sequence[float]) -> Text:
    pairs = zip(labels, values, strict=True)
    return listed(_("{name}: {value}", name=label, value=ratio(value)) for label, value in pairs)
