"""Figures of diagnostics, sensitivity and projections."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.tables import Row
from donghai.methods.registry import FOLLOWED
from donghai.report.drawing.chart import ListChart, YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, GREY, INK, ORANGE, REFERENCE, SERIES
from donghai.report.figures.shapes import draw_estimate, kobe_chart, trend_text
from donghai.report.language import _, listed, sentences
from donghai.report.names import QUANTITIES, WORDS, axis_name
from donghai.report.numbers import ratio, span, tonnes
from donghai.report.results import Results, grouped, having, where

MOST_INDICES = 6
MOST_AXES = 16
YEARS_BEFORE = 20  # shown ahead of peels and projections


def index_fits(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.series("index_fits", method=method), "expected")
    series = grouped(having(rows, "observed"), "series")
    for place, (name, observed) in enumerate(list(series.items())[:MOST_INDICES]):
        years = range(observed[0]["year"], observed[-1]["year"] + 1)
        fitted = [row | {"estimate": row["expected"]} for row in where(rows, series=name) if row["year"] in years]
        mean = column(observed, "observed").mean() or 1
        chart = YearChart(_("Index (its mean = 1)"))
        draw_estimate(chart, fitted, _("Fitted"), mean)
        chart.plot(column(observed, "year"), column(observed, "observed") / mean, _("Observed"), DOTS | {"color": INK})
        yield chart.finish(
            f"index-fit-{place + 1}",
            observed,
            title=_("Fit to the index: {series}", series=WORDS[name]),
            caption=_("The dots should scatter on both sides of the line."),
            alt=trend_text(_("Fitted"), fitted, "expected"),
        )
    if residuals := having(rows, "residual"):
        chart = YearChart(_("Residual, ln(observed / fitted)"), from_zero=False)
        for (name, part), style in zip(grouped(residuals, "series").items(), cycle(SERIES)):
            chart.plot(*by_year(part, "residual"), WORDS[name], style | {"linewidth": 0.7})
        chart.level(0)
        yield chart.finish(
            "index-residuals",
            residuals,
            title=_("Residuals of the indices"),
            caption=_("Long runs on one side of zero mean that the model misses something, such as a change in gear."),
            alt=_("The residuals of {count} records.", count=len(residuals)),
        )


def retrospective(results: Results, method: str) -> Iterator[Picture]:
    for quantity in ("b_bmsy", "f_fmsy"):
        rows = having(results.series("retrospective", method=method, quantity=quantity), "estimate")
        peels = grouped([row for row in rows if row["year"] >= rows[-1]["year"] - YEARS_BEFORE], "peel")
        if len(peels) < 2:
            continue
        chart = YearChart(QUANTITIES[quantity])
        peeled = {"color": ORANGE, "linewidth": 1, "marker": "o", "markersize": 4}
        for peel, part in sorted(peels.items()):
            style = peeled | {"markevery": [-1]} if peel else ESTIMATE
            chart.plot(*by_year(part, "estimate"), "" if peel else _("All years"), style)
        chart.key(_("Last years left out"), peeled)
        chart.level(1)
        yield chart.finish(
            f"retrospective-{quantity}",
            [row for part in peels.values() for row in part],
            title=_("Retrospective: {quantity}", quantity=QUANTITIES[quantity]),
            caption=_("Each thin line is a refit without the last years. Ends that all fall on one side show a bias."),
            alt=_("{count} refits beside the fit to all years.", count=len(peels) - 1),
        )


def tornado(base: Row, scenarios: list[Row]) -> Iterator[Picture]:
    for quantity in [name for name in FOLLOWED if base.get(name) is not None][:1]:
        rows = [row for row in scenarios if row["axis"] and row.get(quantity) is not None]
        axes = {axis: np.append(column(part, quantity), base[quantity]) for axis, part in grouped(rows, "axis").items()}
        if not axes:
            return
        order = sorted(axes, key=lambda axis: -np.ptp(axes[axis]))[:MOST_AXES]
        chart = ListChart(
            QUANTITIES[quantity], [axis_name(axis) for axis in order], row_height=min(40, 260 / len(order) + 2)
        )
        lower, upper = (np.array([end(axes[axis]) for axis in order]) for end in (np.min, np.max))
        chart.ranges(np.arange(len(order)), lower, upper, {"color": BLUE, "alpha": 0.3, "linewidth": 13})
        rows = [row for row in rows if row["axis"] in order]
        places = [order.index(row["axis"]) for row in rows]
        chart.plot(column(rows, quantity), places, _("Scenario"), DOTS | {"color": BLUE})
        chart.plot([base[quantity]] * 2, [-1, len(order)], _("Base case"), {"color": INK})
        if quantity == "b_bmsy":
            chart.plot([1, 1], [-1, len(order)], "Bmsy", REFERENCE)
        chart.x.fix(0)
        yield chart.finish(
            "tornado",
            [base, *rows],
            title=_("Which assumptions matter"),
            caption=_("Each bar spans the results when that assumption is changed. The longest matters most."),
            alt=listed(
                _("{name}: {value}", name=axis_name(axis), value=span(low, high, ratio))
                for axis, low, high in zip(order, lower, upper, strict=True)
            ),
        )


def scenario_spread(base: Row, scenarios: list[Row]) -> Iterator[Picture]:
    rows = [row for row in [base, *scenarios] if row.get("b_bmsy") is not None and row.get("f_fmsy") is not None]
    if len(rows) < 2 or rows[0] is not base:
        return
    chart = kobe_chart(column(rows, "b_bmsy"), column(rows, "f_fmsy"))
    same = [row for row in rows[1:] if row["same_status"]]
    other = [row for row in rows[1:] if not row["same_status"]]
    for part, label, mark in (
        (same, _("Same class"), {"color": BLUE, "markersize": 5, "alpha": 0.7}),
        (other, _("Another class"), {"color": ORANGE, "marker": "x", "markersize": 6, "markeredgewidth": 1.6}),
        ([base], _("Base case"), {"color": INK, "marker": "^", "markersize": 10, "markeredgecolor": "white"}),
    ):
        if part:
            chart.plot(column(part, "b_bmsy"), column(part, "f_fmsy"), label, DOTS | mark)
    yield chart.finish(
        "scenarios",
        rows,
        title=_("The scenarios on a Kobe plot"),
        caption=_("Each mark is the last year under other assumptions. A wide spread means that the status is unsure."),
        alt=_("{kept} of {count} scenarios keep the status class.", kept=len(same), count=len(rows) - 1),
    )


def projections(results: Results, method: str) -> Iterator[Picture]:
    past = having(results.series("trajectories", method=method, quantity="b_bmsy"), "estimate")[-YEARS_BEFORE:]
    for policy, title in (
        ("catch", _("Biomass under constant catch")),
        ("f", _("Biomass under constant fishing pressure")),
    ):
        paths = grouped(having(results.series("projections", policy=policy), "b_bmsy"), "level")
        if not paths:
            continue
        # Today's catch, or Fmsy; half of it; and the least that was tried.
        full = 1 if policy == "f" else results.row("advice").get("last_catch_t") or max(paths)
        levels = list(dict.fromkeys(min(paths, key=lambda level: abs(level - share * full)) for share in (1, 0.5, 0)))
        chart = YearChart(QUANTITIES["b_bmsy"])
        if past:
            years, estimate = by_year(past, "estimate")
            chart.band(years, by_year(past, "lower")[1], by_year(past, "upper")[1], "", GREY)
            chart.plot(years, estimate, "", {"color": INK, "linewidth": 2})
        for level, style in zip(levels, SERIES, strict=False):
            label = _("F = {level} Fmsy", level=f"{level:.3g}") if policy == "f" else tonnes(level)
            chart.plot(*by_year(paths[level], "b_bmsy"), label if level else _("No fishing"), style)
        heaviest = paths[levels[0]]
        chart.band(column(heaviest, "year"), column(heaviest, "lower"), column(heaviest, "upper"), "")
        chart.level(1)
        yield chart.finish(
            f"projection-{policy}",
            [row for level in levels for row in paths[level]],
            title=title,
            caption=sentences(
                _("Lines are medians if the stock stays as productive as it was."),
                _("Shading is the 95% interval of the past, and of the heaviest fishing drawn."),
            ),
            alt=trend_text(QUANTITIES["b_bmsy"], heaviest, "b_bmsy", ratio),
        )
