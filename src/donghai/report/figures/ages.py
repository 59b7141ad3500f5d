"""Figures of a fit to ages: its series, residuals, selectivity, stock and recruits, and refits."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.report.drawing.chart import Chart, YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import DOTS, ESTIMATE, GREY, INK, ORANGE, REFERENCE, SERIES
from donghai.report.figures import at_length
from donghai.report.figures.shapes import draw_estimate, draw_residuals, trend_text
from donghai.report.language import Text, _, verbatim
from donghai.report.names import QUANTITIES
from donghai.report.numbers import mass_unit, number
from donghai.report.results import Results, grouped, having

CURVES = {"beverton_holt": verbatim("Beverton-Holt"), "ricker": verbatim("Ricker"), "hockey_stick": _("Hockey stick")}
MOST_FLEETS = 8
YEARS_SHOWN = 25  # of refits
FURTHEST_LEVEL = 2.5  # times the highest estimate: a reference point beyond it would flatten the line
PERIODS = 4  # of selectivity


def figures(results: Results, base_case: str) -> dict[str, list[Picture]]:
    """Of the base case if it follows year classes, or else of the first that is."""
    methods = grouped(results.rows("stock_recruit"), "method")
    if not (method := base_case if base_case in methods else next(iter(methods), "")):
        return {}
    return {
        "series": [*_series(results, method), *_selectivity(results, method), *at_length.selectivity(results, method)],
        "reference": [*_stock_recruit(results, method), *_per_recruit(results, method)],
        "residuals": [*_residuals(results, method), *at_length.residuals(results, method)],
        "refits": [*_retrospective(results, method), *_surveys_left_out(results, method)],
    }


def _axis(quantity: str, largest: float) -> tuple[float, Text]:
    """The divisor of the values, and the axis's title."""
    if quantity == "ssb":
        scale, unit = mass_unit(largest)
        return scale, _("SSB ({unit})", unit=unit)
    if quantity == "recruits":
        return (1e3, _("Recruits (millions)")) if largest >= 1e4 else (1.0, _("Recruits (thousands)"))
    return 1.0, QUANTITIES[quantity]


def _series(results: Results, method: str) -> Iterator[Picture]:
    point = results.row("reference_points", method=method, used=True)
    for quantity, caption in (
        ("ssb", _("The weight of the mature fish at spawning.")),
        ("fbar", _("The mean F of a fixed range of ages or lengths.")),
        ("recruits", _("Fish of the first age. The last years are the least certain.")),
    ):
        if not (rows := having(results.series("trajectories", method=method, quantity=quantity), "estimate")):
            continue
        scale, title = _axis(quantity, column(rows, "estimate").max())
        chart = YearChart(title)
        draw_estimate(chart, rows, scale=scale)
        if 0 < (point.get(quantity) or 0) < FURTHEST_LEVEL * column(rows, "estimate").max():
            chart.level(point[quantity] / scale, _("At {point}", point=point["point"]))
        yield chart.finish(
            f"ages-{quantity}",
            rows,
            title=QUANTITIES[quantity],
            caption=caption,
            alt=trend_text(QUANTITIES[quantity], rows, "estimate"),
        )


def _selectivity(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := results.rows("age_estimates", method=method)):
        return
    years = sorted(grouped(rows, "year"))
    chart = Chart(_("Age"), _("F over that of the most fished age"))
    is_constant = all(np.ptp(column(part, "selectivity")) < 1e-6 for part in grouped(rows, "age").values())
    periods = np.array_split(years, 1 if is_constant else min(PERIODS, len(years)))
    for period, style in zip(periods[::-1], SERIES, strict=False):
        by_age = grouped((row for row in rows if period[0] <= row["year"] <= period[-1]), "age")
        means = np.array([column(part, "selectivity").mean() for part in by_age.values()])
        chart.plot(list(by_age), means / (means.max() or 1), f"{period[0]}–{period[-1]}", style)
    chart.y.fix(0, 1.05)
    chart.x.most_steps, chart.x.whole = 10, True
    yield chart.finish(
        "ages-selectivity",
        rows,
        title=_("Selectivity"),
        caption=_("Which ages the fishery takes, in each period. A line further left means younger fish."),
        alt=_("Selectivity at age from {first} to {last}.", first=years[0], last=years[-1]),
    )


def _stock_recruit(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.series("stock_recruit", method=method), "ssb", "recruits")):
        return
    ssb, recruits = column(rows, "ssb"), column(rows, "recruits")
    (across, x), (up, y) = _axis("ssb", ssb.max()), _axis("recruits", recruits.max())
    chart, spawners = Chart(x, y, height=240), np.linspace(0, 1.1 * ssb.max(), 80)
    chart.plot(ssb / across, recruits / up, "", DOTS | {"color": GREY})
    chart.plot(
        ssb[-1:] / across,
        recruits[-1:] / up,
        str(rows[-1]["year"]),
        DOTS | {"color": INK, "marker": "^", "markersize": 8},
    )
    for curve, style in zip(having(results.rows("recruit_curves", method=method), "a", "b"), SERIES, strict=False):
        b = curve["b"]
        shapes = {"beverton_holt": spawners / (1 + b * spawners), "ricker": spawners * np.exp(-b * spawners)}
        expected = curve["a"] * shapes.get(curve["curve"], np.minimum(spawners, b))
        chart.plot(spawners / across, expected / up, CURVES[curve["curve"]], style | {"marker": ""})
    chart.from_origin()
    yield chart.finish(
        "ages-stock-recruit",
        rows,
        title=_("Spawners and recruits"),
        caption=_("Each dot is a year class. Curves that fit alike but part beyond the dots leave MSY uncertain."),
        alt=_("The spawners and recruits of {count} year classes.", count=len(rows)),
    )


def _per_recruit(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.rows("per_recruit", method=method), "spr", "yield_per_recruit")):
        return
    chart, f, yields = (
        Chart(QUANTITIES["fbar"], _("Percent"), height=240),
        column(rows, "fbar"),
        column(rows, "yield_per_recruit"),
    )
    chart.plot(f, 100 * yields / yields.max(), _("Yield per recruit, of its highest"), ESTIMATE)
    chart.plot(f, 100 * column(rows, "spr"), verbatim("SPR"), ESTIMATE | {"color": ORANGE, "linestyle": "-."})
    used, current = (
        results.row("reference_points", method=method, **which) for which in ({"used": True}, {"point": "Fcurrent"})
    )
    for point, label, style in ((used, used.get("point"), REFERENCE), (current, _("Recent F"), {"color": GREY})):
        if point:
            chart.plot([point["fbar"]] * 2, [0, 100], label or "", style)
    chart.x.fix(0)
    chart.y.fix(0, 103)
    yield chart.finish(
        "ages-per-recruit",
        rows,
        title=_("Yield and spawning per recruit"),
        caption=_("Where the yield is level, more fishing only costs spawners."),
        alt=_("Recent F is {f}.", f=number(current.get("fbar"))),
    )


def _residuals(results: Results, method: str) -> Iterator[Picture]:
    fleets = grouped(having(results.series("age_fits", method=method), "residual"), "role", "series")
    for place, ((role, name), rows) in enumerate(list(fleets.items())[:MOST_FLEETS], 1):
        named = _("Catch") if (role, name) == ("fisheries", "catch") else verbatim(name)
        named = _("Discards of {name}", name=named) if role == "discards" else named
        rows = having(rows, "age") or rows
        by_age = rows[0]["age"] is not None
        chart = YearChart(_("Age") if by_age else _("Residual (standard deviations)"), from_zero=False)
        if by_age:
            draw_residuals(chart, rows, "age")
        else:
            chart.plot(*by_year(rows, "residual"), "", SERIES[0] | {"linewidth": 0.7})
            chart.level(0)
        yield chart.finish(
            f"ages-residuals-{place}",
            rows,
            title=_("Residuals: {series}", series=named),
            caption=_("Larger circles are larger misfits. Patches of one kind show what the model misses.")
            if by_age
            else _("Long runs on one side of zero mean that the model misses something, such as a change in gear."),
            alt=_("The residuals of {count} records.", count=len(rows)),
        )


def _retrospective(results: Results, method: str) -> Iterator[Picture]:
    for quantity, check in (("ssb", "mohn_rho_b"), ("fbar", "mohn_rho_f"), ("recruits", "mohn_rho_r")):
        rows = having(results.series("retrospective", method=method, quantity=quantity), "estimate")
        if len(peels := grouped(rows, "peel")) < 2:
            continue
        scale, title = _axis(quantity, column(rows, "estimate").max())
        chart, peeled = YearChart(title), {"color": ORANGE, "linewidth": 1, "marker": "o", "markersize": 4}
        for peel, part in sorted(peels.items()):
            years, values = by_year(part, "estimate")
            chart.plot(
                years,
                values / scale,
                "" if peel else _("All years"),
                peeled | {"markevery": [-1]} if peel else ESTIMATE,
            )
        chart.key(_("Last years left out"), peeled)
        rho = results.row("diagnostics", method=method, check=check).get("value")
        yield chart.finish(
            f"ages-retrospective-{quantity}",
            rows,
            title=_("Retrospective: {quantity}", quantity=QUANTITIES[quantity]),
            caption=_(
                "Each thin line is a refit without the last years. Their mean relative error, Mohn's ρ, is {rho}.",
                rho=number(rho, 2),
            ),
            alt=_("{count} refits beside the fit to all years.", count=len(peels) - 1),
        )


def _surveys_left_out(results: Results, method: str) -> Iterator[Picture]:
    whole = having(results.series("trajectories", method=method, quantity="ssb"), "estimate")[-YEARS_SHOWN:]
    rows = [
        row
        for row in having(results.series("surveys_left_out", method=method), "ssb")
        if row["year"] >= whole[0]["year"]
    ]
    if not rows:
        return
    scale, title = _axis("ssb", column(whole, "estimate").max())
    chart, refits = YearChart(title), grouped(rows, "series")
    draw_estimate(chart, whole, _("All surveys"), scale)
    for (name, part), style in zip(refits.items(), cycle(SERIES[1:])):
        years, values = by_year(part, "ssb")
        chart.plot(years, values / scale, _("Without {name}", name=name), style | {"linewidth": 1, "markevery": 4})
    yield chart.finish(
        "ages-surveys-left-out",
        rows,
        title=_("Leaving out a survey"),
        caption=_("A line that leaves the shading shows a survey on which the result hangs."),
        alt=_("{count} refits, each without one survey.", count=len(refits)),
    )
