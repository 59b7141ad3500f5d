"""Figures of CPUE in space: the map, and the preferences for habitat."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, ListChart, column
from donghai.report.drawing.panel import Panel
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, GREY, ORANGE, swatch
from donghai.report.drawing.svg import Label
from donghai.report.language import _, listed
from donghai.report.numbers import number, percent

BLOCKS_ACROSS = 45  # a finer grid is drawn in blocks
BOUNDS = (0.25, 0.5, 1, 2, 4)
CLASSES = {
    "<0.25": "#f3f0d3",
    "0.25–0.5": "#cfe5c3",
    "0.5–1": "#8fcbbd",
    "1–2": "#4ba3c3",
    "2–4": "#2569a8",
    "≥4": "#172b66",
}
SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (np.nan, np.nan)]) / 2
SAMPLED = DOTS | {"color": ORANGE, "markersize": 2, "markeredgewidth": 0}


def density_map(name: str, series: Label, cells: list[Row], in_degrees: bool) -> Picture:
    position, area = np.column_stack([column(cells, "x"), column(cells, "y")]), column(cells, "area_km2")
    stretch = np.array([np.cos(np.radians(position[:, 1].mean())) if in_degrees else 1, 1])
    size = _block_size(position, stretch)
    corner = position.min(axis=0)
    places, block = np.unique(np.floor((position - corner) / size + 0.501), axis=0, return_inverse=True)
    centres, counts = corner + places * size, np.bincount(block, column(cells, "rows"))
    relative = np.bincount(block, area * column(cells, "relative")) / np.bincount(block, area)

    titles = (_("Longitude (°)"), _("Latitude (°)")) if in_degrees else (_("East (km)"), _("North (km)"))
    chart = Chart(*titles, height=300)
    for level, (label, colour) in enumerate(CLASSES.items()):
        corners = centres[np.digitize(relative, BOUNDS) == level, None] + SQUARE * size
        chart.panel.fill(corners[..., 0].ravel(), corners[..., 1].ravel(), colour)
        chart.key(label, swatch(colour))
    chart.plot(centres[counts > 0, 0], centres[counts > 0, 1], _("Sampled"), SAMPLED)
    _keep_shapes(chart.panel, stretch[0])
    (x, y), rows = centres[relative.argmax()], zip(*centres.T.tolist(), relative.tolist(), counts.tolist(), strict=True)
    return chart.finish(
        name,
        [dict(zip(("x", "y", "relative", "rows"), row, strict=True)) for row in rows],
        title=_("Map of the catch rate: {series}", series=series),
        caption=_(
            "The predicted catch rate over all years, where the mean of the grid is 1. With no dot nearby, it rests "
            "on the model alone."
        ),
        alt=_(
            "The highest rate, {rate} times the mean, is at {x}, {y}.",
            rate=number(relative.max(), 2),
            x=number(x, 4),
            y=number(y, 4),
        ),
    )


def _keep_shapes(panel: Panel, stretch: float) -> None:
    """Widen one axis until a kilometre is as long on both."""
    sides = (panel.x, panel.width / stretch), (panel.y, panel.height)
    per_point = max(np.ptp(axis.limits()) / length for axis, length in sides)
    for axis, length in sides:
        middle = sum(axis.limits()) / 2
        axis.fix(middle - per_point * length / 2, middle + per_point * length / 2)


def _block_size(position: Floats, stretch: Floats) -> Floats:
    """A whole number of the grid's own steps each way, so that the blocks of a regular grid leave no stripes."""
    least = (np.ptp(position * stretch, axis=0).max() or 1) / BLOCKS_ACROSS / stretch
    gaps = [np.diff(np.unique(side.round(6))) for side in position.T]
    steps = np.array([np.median(own) if len(own) else size for own, size in zip(gaps, least, strict=True)])
    return steps * np.ceil(least / steps)


def preferences(name: str, series: Label, rows: list[Row]) -> Picture:
    chart = ListChart(_("Share"), [row["habitat"] for row in rows], row_height=max(20, 160 / len(rows)))
    places = np.arange(len(rows))
    chart.ranges(places, column(rows, "lower"), column(rows, "upper"), {"color": BLUE, "linewidth": 2})
    chart.plot(column(rows, "preference"), places, _("Preference"), DOTS | {"color": BLUE, "markersize": 7})
    effort = DOTS | {"color": GREY, "marker": "s", "markerfacecolor": "white", "markersize": 6}
    chart.plot(column(rows, "effort_share"), places + 0.2, _("Share of effort"), effort)
    return chart.finish(
        name,
        rows,
        title=_("Preference for habitat: {series}", series=series),
        caption=_("What a unit of effort catches in each class, scaled to add to 1, with 95% intervals."),
        alt=listed(_("{name}: {value}", name=row["habitat"], value=percent(row["preference"])) for row in rows),
    )
