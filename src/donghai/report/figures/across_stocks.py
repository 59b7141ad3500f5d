"""Figures that set all the stocks side by side."""

from collections.abc import Callable, Iterator

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing.canvas import WIDTH, Canvas, shortened
from donghai.report.drawing.chart import Chart, by_year, column
from donghai.report.drawing.panel import Panel
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, INK, ORANGE, REFERENCE, Style, swatch
from donghai.report.drawing.svg import Label
from donghai.report.entries import Entry
from donghai.report.figures.shapes import LAYERS, kobe_chart, largest_layers, layer_rows, stacked, strip
from donghai.report.language import Text, _, listed, sentences
from donghai.report.names import ESTIMATED
from donghai.report.numbers import mass_unit

MOST_PANELS = 21
MOST_NUMBERED = 30
WIDE_GAP = 0.3  # from a published result: the furthest stock is named if it is further than this


def stacked_catch(entries: list[Entry]) -> Iterator[Picture]:
    series: dict[Label, list[Row]] = {}
    for entry in entries:
        if entry.catch:
            series.setdefault(entry.name, []).extend(entry.catch)
    if not series:
        return
    years, layers = largest_layers(series, "catch_t", 1.0)
    totals = np.sum([values for _name, values in layers], axis=0)
    scale, unit = mass_unit(totals.max())
    chart = stacked(_("Catch ({unit})", unit=unit), years, [(name, values / scale) for name, values in layers], LAYERS)
    estimated = np.zeros(len(years))
    for row in (row for rows in series.values() for row in rows if row["basis"] in ESTIMATED):
        estimated[row["year"] - int(years[0])] += row["catch_t"]
    if estimated.any():
        strip(chart, years, 100 * estimated / np.where(totals > 0, totals, 1), _("Not reported (%)"), 100)
    yield chart.finish(
        "catch",
        layer_rows("stock", years, layers, 1.0),
        title=_("Catch by stock"),
        caption=sentences(
            _("Layers are in the order of the key. A step may be where a stock's series starts or ends."),
            estimated.any() and _("The grey strip is the share of the catch that was scaled or interpolated."),
        ),
        alt=_("Catch by year, from the largest down: {names}.", names=listed(name for name, _values in layers)),
    )


def kobe(entries: list[Entry]) -> Iterator[Picture]:
    entries = [entry for entry in entries if entry.assessed and entry.status["f_fmsy"] is not None]
    if not entries:
        return
    rows = [entry.status for entry in entries]
    b_bmsy, f_fmsy = column(rows, "b_bmsy"), np.minimum(column(rows, "f_fmsy"), 5)
    chart = kobe_chart(b_bmsy, f_fmsy)
    numbered = len(entries) <= MOST_NUMBERED
    informed = np.array([row["evidence"] == "data_informed" for row in rows])
    filled = DOTS | {"color": BLUE, "markersize": 7 if numbered else 3}
    for chosen, label, mark in (
        (informed, _("Data-informed"), filled),
        (~informed, _("Other stocks") if informed.any() else "", filled | {"markerfacecolor": "white"}),
    ):
        if chosen.any():
            chart.plot(b_bmsy[chosen], f_fmsy[chosen], label, mark)
    if numbered:
        chart.number_points(b_bmsy, f_fmsy, [entry.name for entry in entries])
    yield chart.finish(
        "kobe",
        [{name: row[name] for name in ("stock", "year", "b_bmsy", "f_fmsy", "evidence")} for row in rows],
        title=_("Kobe plot of the base cases"),
        caption=sentences(
            _("Each stock in its own last year. The lower right is safe; the upper left is not."),
            (f_fmsy == 5).any() and _("F/Fmsy above 5 is drawn at 5."),
        ),
        alt=_(
            "{count} stocks; {bad} are below Bmsy and fished above Fmsy.",
            count=len(rows),
            bad=((b_bmsy < 1) & (f_fmsy > 1)).sum(),
        ),
    )


def small_multiples(entries: list[Entry]) -> Iterator[Picture]:
    assessed = [entry for entry in entries if entry.biomass and entry.catch]
    largest = {
        entry.status["stock"] for entry in sorted(assessed, key=lambda entry: -entry.catch[-1]["catch_t"])[:MOST_PANELS]
    }
    shown = [entry for entry in assessed if entry.status["stock"] in largest]
    if len(shown) < 2:
        return
    which = len(assessed) > len(shown) and _("The {count} stocks with the largest catch are drawn.", count=len(shown))
    alt = _("A small chart for each of: {names}.", names=listed(entry.name for entry in shown))
    scale, unit = mass_unit(min(max(column(entry.catch, "catch_t").max() for entry in shown), 1e6))

    msy_line: Style = REFERENCE | {"color": BLUE}

    def draw_catch(panel: Panel, entry: Entry) -> None:
        years, values = by_year(entry.catch, "catch_t")
        known = [row | {"catch_t": None if row["basis"] in ESTIMATED else row["catch_t"]} for row in entry.catch]
        panel.plot(years, values / scale, {"color": ORANGE, "linestyle": ":", "linewidth": 1.2})
        panel.plot(years, by_year(known, "catch_t")[1] / scale, {"color": INK, "linewidth": 1.3})
        if entry.msy:
            panel.plot(years[[0, -1]], [entry.msy / scale] * 2, msy_line)

    def draw_biomass(panel: Panel, entry: Entry) -> None:
        years, values = by_year(entry.biomass, "estimate")
        lower, upper = (by_year(entry.biomass, end)[1] for end in ("lower", "upper"))
        panel.band(years, lower, np.minimum(upper, 2 * np.nanmax(values) + 1), BLUE, 0.18)
        panel.plot(years, values, {"color": BLUE})
        panel.plot(years[[0, -1]], [1, 1], REFERENCE)

    canvas = _panels(_("Catch ({unit})", unit=unit), shown, draw_catch)
    canvas.key(_("Reported"), {"color": INK})
    canvas.key(_("Scaled or interpolated"), {"color": ORANGE, "linestyle": ":"})
    canvas.key("MSY", msy_line)
    yield canvas.finish(
        "catch-by-stock",
        [
            {name: row[name] for name in ("stock", "year", "catch_t", "basis")} | {"msy_t": entry.msy}
            for entry in shown
            for row in entry.catch
        ],
        title=_("Catch against MSY"),
        caption=sentences(_("Each stock has its own scales. Catches above the dashed line cannot last."), which),
        alt=alt,
    )
    canvas = _panels(_("Relative biomass, B/Bmsy"), shown, draw_biomass)
    canvas.key(_("Estimate"), ESTIMATE)
    canvas.key(_("95% interval"), swatch(BLUE, 0.18))
    canvas.key("Bmsy", REFERENCE)
    yield canvas.finish(
        "biomass-by-stock",
        [row for entry in shown for row in entry.biomass],
        title=_("Relative biomass, B/Bmsy"),
        caption=sentences(
            _("Below the dashed line the stock is too small to give its maximum sustainable yield."), which
        ),
        alt=alt,
    )


def _panels(y: Label, entries: list[Entry], draw: Callable[[Panel, Entry], None]) -> Canvas:
    columns, height = (2, 170) if len(entries) <= 4 else (3, 92)
    lines, width = -(-len(entries) // columns), (WIDTH - 22) / columns
    canvas = Canvas("", y, height=lines * height - 20)
    for place, entry in enumerate(entries):
        left, top = 54 + width * (place % columns), 14 + height * (place // columns)
        panel = canvas.add_panel(left, top, width - 42, height - 40)
        draw(panel, entry)
        panel.small, panel.y.lower, panel.y.most_steps = True, 0, 2
        panel.x.labels = {year: f"{year:.0f}" for year in (panel.x.least, panel.x.most)}
        panel.write(-0.1, 1.1, shortened(entry.name, width - 8), size=11)
    return canvas


def against_published(rows: list[Row], names: dict[str, Text]) -> Iterator[Picture]:
    pairs = [row for row in rows if row["b_bmsy"] is not None and row["published_b_bmsy"] is not None]
    if pairs:
        chart = _agreement(pairs, names, "b_bmsy", 1.0, "B/Bmsy")
        chart.from_origin()
        yield _finish_agreement(chart, "published-biomass", pairs, _("Relative biomass, B/Bmsy"))
    if pairs := [row for row in rows if row["msy"] and row["published_msy"]]:
        scale, unit = mass_unit(column(pairs, "msy").max())
        chart = _agreement(pairs, names, "msy", scale, _("MSY ({unit})", unit=unit))
        chart.logarithmic()
        yield _finish_agreement(chart, "published-msy", pairs, _("Maximum sustainable yield, MSY"))


def _agreement(rows: list[Row], names: dict[str, Text], quantity: str, scale: float, label: Label) -> Chart:
    chart = Chart(_("Published: {what}", what=label), _("Ours: {what}", what=label), height=230)
    published, ours = column(rows, f"published_{quantity}") / scale, column(rows, quantity) / scale
    ends = [min(published.min(), ours.min()) if quantity == "msy" else 0, max(published.max(), ours.max())]
    chart.plot(ends, ends, "", REFERENCE)
    chart.plot(published, ours, "", DOTS | {"color": BLUE, "markersize": 6, "alpha": 0.75})
    gaps = np.abs(ours - published) / (np.minimum(ours, published) if quantity == "msy" else 1)
    if gaps[at := gaps.argmax()] > WIDE_GAP:
        anchor = "end" if published[at] > np.median(published) else "start"
        chart.panel.name_point(published[at], ours[at], shortened(names[rows[at]["stock"]], 130), 7, anchor)
    return chart


def _finish_agreement(chart: Chart, name: str, rows: list[Row], title: Text) -> Picture:
    return chart.finish(
        name,
        rows,
        title=title,
        caption=_("Each dot is a stock. On the dashed line, our result equals the published one."),
        alt=_("Our results against the published ones, for {count} stocks.", count=len(rows)),
    )
