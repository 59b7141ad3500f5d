"""Kinds of figure that several sections use."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.report.drawing.axis import plain_number
from donghai.report.drawing.canvas import WIDTH, shortened, text_width
from donghai.report.drawing.chart import Chart, YearChart, by_year, column
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, GREY, INK, ORANGE, swatch
from donghai.report.drawing.svg import Label
from donghai.report.language import Text, _, written
from donghai.report.names import interval_name
from donghai.report.numbers import Format, number

# Neighbours differ in lightness as well as hue (after Paul Tol's schemes).
LAYERS = ("#1f4e79", "#88ccee", "#117733", "#ddcc77", "#882255", "#f0b8c0", "#2a8c82", "#eedd88", "#6b5b95", "#c9ced2")
FURTHEST_LIMIT = 4  # times the largest estimate: a wider interval runs off the top, or it would flatten the line
LARGEST_RESIDUAL = 4.0  # that a circle grows with


def trend_text(what: Label, rows: Sequence[Row], name: str, form: Format = number) -> Text:
    """Alt text for a line through the years."""
    known = sorted((row for row in rows if row[name] is not None), key=lambda row: row["year"]) or rows
    return _(
        "{what}: {first} in {first_year} and {last} in {last_year}.",
        what=what,
        first=form(known[0][name]),
        first_year=known[0]["year"],
        last=form(known[-1][name]),
        last_year=known[-1]["year"],
    )


def draw_estimate(chart: YearChart, rows: Sequence[Row], label: Label = "", scale: float = 1.0) -> None:
    """A line with its interval."""
    years, estimate = by_year(rows, "estimate")
    lower, upper = by_year(rows, "lower")[1] / scale, by_year(rows, "upper")[1] / scale
    lone_years = len(years) < 8 or np.isnan(estimate).any()
    style = ESTIMATE | {"marker": "o", "markersize": 4} if lone_years else ESTIMATE
    chart.plot(years, estimate / scale, label or _("Estimate"), style)
    chart.band(years, lower, upper, interval_name(rows[0].get("method")))
    if lone_years:
        chart.whiskers(years, lower, upper, BLUE)
    ceiling = FURTHEST_LIMIT * max(np.nanmax(estimate) / scale, 0.5)
    if (upper > ceiling).any():
        chart.y.fix(0, ceiling)


def stacked(y: Label, years: Floats, layers: Sequence[tuple[Label, Floats]], colours: Sequence[str]) -> YearChart:
    """Layers of yearly steps, with a key at the side in the same order, so that colour is not the only guide."""
    labels = [shortened(label, 130) for label, _values in layers]
    margin = max(80, *map(text_width, labels)) + 40
    chart = YearChart(y, right=margin, height=220)
    floor = np.zeros(2 * len(years))
    for place, (label, (_label, values), colour) in enumerate(zip(labels, layers, colours, strict=False)):
        x, thickness = _yearly_steps(years, np.nan_to_num(values))
        chart.panel.band(x, floor, floor + thickness, colour, 1, outline=0.15)
        chart.draw_entry(WIDTH - margin + 10, chart.height - 6 - 20 * place, label, swatch(colour))
        floor = floor + thickness
    chart.x.margin, chart.x.most_steps = 0, 5
    return chart


def strip(chart: YearChart, years: Floats, values: Floats, title: Label, top: float) -> None:
    """A low grey panel over a stacked chart, for what a reader must know about each year."""
    panel = chart.add_panel(chart.left, -54, chart.panel.width, 38)
    panel.write(1.03, 0.3, title)
    x, heights = _yearly_steps(years, values)
    panel.band(x, np.zeros(len(x)), heights, GREY, 0.45)
    panel.x.margin, panel.x.labels, panel.y.labels = 0, {}, {0: "0", top: plain_number(top)}
    panel.y.fix(0, top)


def steps(edges: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The corners of a line that keeps each value from one edge to the next."""
    return np.repeat(edges, 2)[1:-1], np.repeat(values, 2)


def _yearly_steps(years: Floats, values: Floats) -> tuple[Floats, Floats]:
    return steps(np.append(years - 0.5, years[-1] + 0.5), values)


def largest_layers(
    series: dict[Label, list[Row]], name: str, scale: float
) -> tuple[Floats, list[tuple[Label, Floats]]]:
    """Years, and the yearly sums of as many series as there are colours; the smallest are put together."""
    all_years = [row["year"] for rows in series.values() for row in rows]
    first, count = min(all_years), max(all_years) - min(all_years) + 1
    layers: list[tuple[Label, Any]] = [
        (label, np.bincount([row["year"] - first for row in rows], [row[name] / scale for row in rows], count))
        for label, rows in series.items()
    ]
    layers.sort(key=lambda layer: -layer[1].sum())
    if len(layers) > len(LAYERS):
        rest = layers[len(LAYERS) - 1 :]
        others = _("{count} others", count=len(rest)), np.sum([values for _label, values in rest], axis=0)
        layers = [*layers[: len(LAYERS) - 1], others]
    return np.arange(first, first + count, dtype=float), layers


def layer_rows(kind: str, years: Floats, layers: Sequence[tuple[Label, Floats]], scale: float) -> list[Row]:
    return [
        {kind: written(label, "en"), "year": int(year), "catch_t": float(value * scale)}
        for label, values in layers
        for year, value in zip(years, values, strict=True)
        if value
    ]


def kobe_chart(b_bmsy: Floats, f_fmsy: Floats) -> Chart:
    """The four quarters of a Kobe plot, wide enough for these points."""
    chart = Chart(_("Relative biomass, B/Bmsy"), _("Fishing pressure, F/Fmsy"), height=270)
    right, top = max(2.0, 1.08 * np.nanmax(b_bmsy)), max(2.0, 1.18 * np.nanmax(f_fmsy))
    # The conventional colours differ in lightness too, and each quarter is named, for colour-blind readers.
    for x, y, colour, name in (
        (0, 1, "#f3b8b0", _("Depleted and overfishing")),
        (0, 0, "#fff8cf", _("Depleted")),
        (1, 1, "#fcd9a8", _("Overfishing")),
        (1, 0, "#d3eee2", _("Sustainable")),
    ):
        chart.panel.shade((1, right if x else 0), (1, top if y else 0), colour)
        place = 0.985 if x else 0.015, 0.955 if y else 0.02
        chart.panel.write(*place, name, anchor="end" if x else "start", size=11)
    chart.upright(1)
    chart.level(1)
    chart.x.fix(0, right)
    chart.y.fix(0, top)
    return chart


def draw_path(chart: Chart, years: Sequence[int], b_bmsy: Floats, f_fmsy: Floats) -> None:
    """A stock's way across a Kobe plot."""
    chart.plot(b_bmsy, f_fmsy, "", {"color": INK, "linewidth": 0.9, "marker": "o", "markersize": 2})
    mark = DOTS | {"color": INK, "markersize": 8}
    chart.plot(b_bmsy[:1], f_fmsy[:1], str(years[0]), mark | {"marker": "s", "markerfacecolor": "white"})
    chart.plot(
        b_bmsy[-1:], f_fmsy[-1:], str(years[-1]), mark | {"marker": "^", "markersize": 10, "markeredgecolor": "white"}
    )


def draw_residuals(chart: YearChart, rows: list[Row], by: str) -> None:
    """Circles by year and age or length. In a few sizes, since one marker for many points keeps the page small."""
    years, classes, residuals = (column(rows, name) for name in ("year", by, "residual"))
    width = np.diff(np.unique(classes)).min() if np.ptp(classes) else 1
    widest = min(22, 520 / (np.ptp(years) + 1), 220 / (np.ptp(classes) / width + 1))
    steps = np.ceil(2 * np.minimum(np.abs(residuals), LARGEST_RESIDUAL)) / (2 * LARGEST_RESIDUAL)
    for chosen, label, style in (
        (residuals > 0, _("Above the fit"), DOTS | {"color": BLUE, "alpha": 0.7, "markeredgewidth": 0}),
        (residuals < 0, _("Below the fit"), DOTS | {"color": ORANGE, "markerfacecolor": "none"}),
    ):
        for step in np.unique(steps[chosen]):
            alike = chosen & (steps == step)
            chart.plot(years[alike], classes[alike], "", style | {"markersize": max(widest, 9) * np.sqrt(step)})
        chart.key(label, style | {"markersize": 8})
    chart.y.fix(classes.min() - 0.7 * width, classes.max() + 0.7 * width)
    chart.x.margin, chart.y.most_steps, chart.y.whole = 0.04, 10, True
