"""Figures of port samples: raised catch, and the standardisation of CPUE."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ORANGE, REFERENCE, SERIES
from donghai.report.drawing.svg import Label
from donghai.report.figures.cpue_space import density_map, preferences
from donghai.report.figures.data import Z_95
from donghai.report.figures.shapes import LAYERS, draw_estimate, largest_layers, layer_rows, stacked, trend_text
from donghai.report.language import _, listed, sentences
from donghai.report.names import WORDS
from donghai.report.numbers import mass_unit
from donghai.report.results import Results, grouped, having

MOST_RESIDUALS = 300
MOST_SERIES = 4  # with figures of their residuals and influence


def raised_catch(results: Results) -> Iterator[Picture]:
    rows = having(results.series("raised_totals"), "catch_t")
    if not rows:
        return
    reported = having(results.series("catch_comparison"), "reported_t")
    scale, unit = mass_unit(max([*column(rows, "catch_t"), *column(reported, "reported_t")]))
    chart = YearChart(_("Catch ({unit})", unit=unit))
    draw_estimate(chart, [row | {"estimate": row["catch_t"]} for row in rows], _("Raised from samples"), scale)
    if reported:
        years, values = by_year(reported, "reported_t")
        chart.plot(years, values / scale, _("Reported"), SERIES[1])
    reported_in = {row["year"]: row["reported_t"] for row in reported}
    yield chart.finish(
        "raised",
        [row | {"reported_t": reported_in.get(row["year"])} for row in rows],
        title=_("Raised against reported catch") if reported else _("Catch raised from samples"),
        caption=sentences(
            _("The sampled trips, raised to the whole fleet. The interval covers sampling error only."),
            reported and _("Reported catch that keeps outside it points to a bias in one of the two."),
        ),
        alt=trend_text(_("Catch ({unit})", unit=_("t")), rows, "catch_t"),
    )


def catch_by_gear(results: Results) -> Iterator[Picture]:
    rows = having(results.rows("raised"), "catch_t")
    if not rows:
        return
    gears: dict[Label, list[Row]] = {WORDS[gear]: part for gear, part in grouped(rows, "gear").items()}
    scale, unit = mass_unit(max(column(part, "catch_t").sum() for part in grouped(rows, "year").values()))
    years, layers = largest_layers(gears, "catch_t", scale)
    yield stacked(_("Catch ({unit})", unit=unit), years, layers, LAYERS).finish(
        "gears",
        layer_rows("gear", years, layers, scale),
        title=_("Raised catch by gear"),
        caption=_("Layers are in the order of the key. A stratum with no estimate is left out, so a year may be low."),
        alt=_("Catch by year, from the largest down: {names}.", names=listed(label for label, _values in layers)),
    )


def standardisation(results: Results) -> Iterator[Picture]:
    for place, (series, rows) in enumerate(grouped(having(results.series("cpue"), "index"), "series").items()):
        yield _standardised(f"cpue-{place + 1}", WORDS[series], rows)
        if cells := results.rows("cpue_map", series=series):
            in_degrees = results.row("cpue_space", series=series)["unit"] == "degrees"
            yield density_map(f"cpue-map-{place + 1}", WORDS[series], cells, in_degrees)
        if classes := results.rows("cpue_habitat", series=series):
            yield preferences(f"cpue-habitat-{place + 1}", WORDS[series], classes)
        if place >= MOST_SERIES:
            continue
        if influence := having(results.series("cpue_influence", series=series), "influence"):
            yield _influence(f"influence-{place + 1}", WORDS[series], influence)
        if residuals := having(results.rows("cpue_residuals", series=series), "residual"):
            yield from _residuals(place + 1, WORDS[series], residuals)


def _standardised(name: str, series: Label, rows: list[Row]) -> Picture:
    chart = YearChart(_("Index (its mean = 1)"))
    index = column(rows, "index") / (column(rows, "index").mean() or 1)
    spread = np.exp(Z_95 * column(rows, "se_log"))
    scaled = [
        {"year": row["year"], "estimate": value, "lower": value / factor, "upper": value * factor}
        for row, value, factor in zip(rows, index, spread, strict=True)
    ]
    draw_estimate(chart, scaled, _("Standardised"))
    if known := having(rows, "nominal"):
        years, nominal = by_year(known, "nominal")
        chart.plot(years, nominal / (np.nanmean(nominal) or 1), _("Nominal"), SERIES[1])
    if checked := having(rows, "trees"):
        years, trees = by_year(checked, "trees")
        chart.plot(years, trees / np.nanmean(trees), _("Boosted trees"), SERIES[2])
    return chart.finish(
        name,
        rows,
        title=_("Standardised and nominal CPUE: {series}", series=series),
        caption=_(
            "Where the lines part, the raw catch rate was moved by who fished, where and when, not by the stock."
        ),
        alt=trend_text(series, rows, "index"),
    )


def _influence(name: str, series: Label, rows: list[Row]) -> Picture:
    chart = YearChart(_("Factor on nominal CPUE"), from_zero=False)
    terms = grouped(rows, "term")
    for (term, part), style in zip(terms.items(), cycle(SERIES)):
        chart.plot(*by_year(part, "influence"), WORDS[term], style)
    chart.level(1)
    return chart.finish(
        name,
        rows,
        title=_("Influence of each term: {series}", series=series),
        caption=_("Above 1, that year's mix of gears, places or vessels made the raw catch rate look higher."),
        alt=_("The yearly influence of {terms}.", terms=listed(terms)),
    )


def _residuals(place: int, series: Label, rows: list[Row]) -> Iterator[Picture]:
    ordered = sorted(rows, key=lambda row: row["residual"])
    shown = [ordered[at] for at in np.unique(np.linspace(0, len(rows) - 1, MOST_RESIDUALS).astype(int))]
    dots = DOTS | {"color": BLUE, "alpha": 0.45, "markeredgewidth": 0}
    alt = _("The residuals of {count} records.", count=len(shown))
    chart = Chart(_("Fitted value (log scale)"), _("Residual"))
    chart.plot(column(shown, "fitted"), column(shown, "residual"), "", dots)
    chart.level(0)
    yield chart.finish(
        f"cpue-residuals-{place}",
        shown,
        title=_("Residuals: {series}", series=series),
        caption=_("A sound model leaves an even cloud about zero, with no curve or funnel."),
        alt=alt,
    )
    chart = Chart(_("Quantile of a normal distribution"), _("Residual"))
    chart.plot(column(shown, "normal_quantile"), column(shown, "residual"), "", dots)
    chart.plot([-3, 3], [-3, 3], "", REFERENCE | {"color": ORANGE})
    yield chart.finish(
        f"cpue-quantiles-{place}",
        shown,
        title=_("Quantiles of the residuals: {series}", series=series),
        caption=_("Points near the dashed line mean that the errors are spread as the model assumes."),
        alt=alt,
    )
