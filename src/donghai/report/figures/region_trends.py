"""Figures of the region's trends."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.quantities import STATUS_BOUNDS
from donghai.report.drawing.chart import YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import INK, ORANGE, SERIES
from donghai.report.figures.shapes import draw_estimate, stacked, strip, trend_text
from donghai.report.language import _, sentences
from donghai.report.names import STATUS, WORDS
from donghai.report.numbers import mass_unit, percent
from donghai.report.results import Results, grouped, having

STATUS_COLOURS = dict(zip(STATUS_BOUNDS, ("#67201a", "#c8502a", "#f0a050", "#f7e3a1", "#3b8bc2"), strict=True))


def status_shares(results: Results) -> Iterator[Picture]:
    rows = [
        row for row in having(results.series("region", group="all"), "stocks") if row["quantity"].startswith("share_")
    ]
    if not rows:
        return
    years, counts = by_year(rows, "stocks")
    shares = {(row["quantity"], row["year"]): row["estimate"] or 0 for row in rows}
    classes = list(reversed(STATUS_BOUNDS))
    layers = [
        (STATUS[name], np.array([100 * shares.get((f"share_{name}", year), 0) for year in years])) for name in classes
    ]
    chart = stacked(_("Share of stocks (%)"), years, layers, [STATUS_COLOURS[name] for name in classes])
    chart.y.fix(0, 100)
    strip(chart, years, np.nan_to_num(counts), _("Number of stocks"), np.nanmax(counts))
    healthy = [{"year": int(year), "share": share / 100} for year, share in zip(years, layers[0][1], strict=True)]
    yield chart.finish(
        "status-shares",
        rows,
        title=_("Status by year"),
        caption=_(
            "Each stock counts once, in the class of its estimate. The grey strip shows how many stocks stand behind "
            "each year: a share can move just because stocks enter or leave."
        ),
        alt=trend_text(STATUS["healthy"], healthy, "share", percent),
    )


def healthy_shares(results: Results) -> Iterator[Picture]:
    for quantity, title, meaning in (
        (
            "healthy_by_number",
            _("Share of stocks that are healthy"),
            _("Each stock counts by its probability of being healthy."),
        ),
        ("healthy_by_catch", _("Share of catch from healthy stocks"), _("Large fisheries count for more.")),
    ):
        if rows := having(results.series("region", group="all", quantity=quantity), "estimate"):
            chart = YearChart(_("Share (%)"))
            draw_estimate(chart, rows, scale=0.01)
            if grid := having(rows, "grid_lower", "grid_upper"):
                for end in ("grid_lower", "grid_upper"):
                    years, shares = by_year(grid, end)
                    chart.plot(years, 100 * shares, _("Range of scenarios"), {"color": ORANGE, "linestyle": ":"})
            chart.y.fix(0, 102)
            caption = sentences(
                meaning, _("The interval takes the stocks' errors as independent, so it may be too narrow.")
            )
            yield chart.finish(
                quantity, rows, title=title, caption=caption, alt=trend_text(title, rows, "estimate", percent)
            )


def group_trends(results: Results) -> Iterator[Picture]:
    rows = having(results.series("region", quantity="healthy_by_number"), "estimate")
    for kind, title in (
        ("habitat", _("Healthy stocks, by habitat")),
        ("thermal", _("Healthy stocks, by thermal group")),
    ):
        groups = [part for group, part in grouped(rows, "group").items() if group.startswith(f"{kind}:")]
        groups = sorted(groups, key=lambda part: -(part[-1]["stocks"] or 0))[: len(SERIES)]
        if len(groups) < 2:
            continue
        chart, trends = YearChart(_("Share (%)")), []
        for part, style in zip(groups, cycle(SERIES)):
            name = WORDS[part[0]["group"].partition(":")[2]]
            years, shares = by_year(part, "estimate")
            chart.band(years, 100 * by_year(part, "lower")[1], 100 * by_year(part, "upper")[1], "", style["color"], 0.1)
            label = _("{name} ({detail})", name=name, detail=max(row["stocks"] or 0 for row in part))
            chart.plot(years, 100 * shares, label, style | {"markevery": 5})
            trends.append(trend_text(name, part, "estimate", percent))
        chart.y.fix(0, 102)
        yield chart.finish(
            f"healthy-by-{kind}",
            [row for part in groups for row in part],
            title=title,
            caption=_("The key gives the number of stocks; small groups jump about. Shading is the 95% interval."),
            alt=sentences(*trends),
        )


def catch_against_msy(results: Results) -> Iterator[Picture]:
    catch, msy = (having(results.series("region", group="all", quantity=name), "estimate") for name in ("catch", "msy"))
    if not (catch and msy):
        return
    scale, unit = mass_unit(column(catch + msy, "estimate").max())
    chart = YearChart(_("Catch ({unit})", unit=unit), height=220)
    draw_estimate(chart, msy, _("Summed MSY"), scale)
    years, values = by_year(catch, "estimate")
    chart.plot(years, values / scale, _("Catch"), {"color": INK, "marker": "o", "markersize": 3})
    yield chart.finish(
        "catch-msy",
        catch + msy,
        title=_("Summed catch against summed MSY"),
        caption=_(
            "Both cover the stocks assessed in that year. Stocks that eat one another cannot all give their MSY at "
            "once, so the sum is an upper bound, not a target."
        ),
        alt=trend_text(_("Catch ({unit})", unit=_("t")), catch, "estimate"),
    )
