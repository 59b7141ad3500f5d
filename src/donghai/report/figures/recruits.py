"""Figures of a model that has recruits and mean weights, but no ages."""

from collections.abc import Iterator

import numpy as np

from donghai.report.drawing.chart import Chart, YearChart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import DOTS, ESTIMATE, GREY, INK
from donghai.report.figures.shapes import draw_estimate, trend_text
from donghai.report.language import _
from donghai.report.numbers import mass_unit
from donghai.report.results import Results, having


def figures(results: Results, method: str) -> Iterator[Picture]:
    if results.row("estimates", method=method, quantity="numbers"):
        yield from _recruits(results, method)
        yield from _against_biomass(results, method)
        yield from _mean_weights(results, method)


def _recruits(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.series("trajectories", method=method, quantity="recruits"), "estimate")
    chart = YearChart(_("Recruits (their mean = 1)"))
    draw_estimate(chart, rows, scale=column(rows, "estimate").mean())
    yield chart.finish(
        f"{method}-recruits",
        rows,
        title=_("Fish that join the stock"),
        caption=_("In years with no index or mean weight, recruits only follow the stock-recruit curve."),
        alt=trend_text(_("Recruits"), rows, "estimate"),
    )


def _against_biomass(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.series("stock_recruit", method=method), "ssb", "recruits")):
        return
    b0, r0, h = (
        results.row("estimates", method=method, quantity=name)["estimate"] for name in ("b0", "r0", "steepness")
    )
    ssb, (scale, unit) = column(rows, "ssb"), mass_unit(b0)
    chart = Chart(_("Spawning biomass ({unit})", unit=unit), _("Recruits (unfished = 1)"))
    chart.plot(ssb / scale, column(rows, "recruits") / r0, _("Estimate"), DOTS | {"color": GREY})
    along = np.linspace(1e-3, 1.1 * max(ssb.max() / b0, 1), 80)
    chart.plot(along * b0 / scale, 4 * h * along / (1 - h + along * (5 * h - 1)), _("Assumed mean"), ESTIMATE)
    chart.from_origin()
    yield chart.finish(
        f"{method}-stock-recruit",
        rows,
        title=_("Spawners and recruits"),
        caption=_("Each dot is a year class. The curve's steepness is assumed, and MSY depends on it."),
        alt=_("The spawners and recruits of {count} year classes.", count=len(rows)),
    )


def _mean_weights(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := results.series("mean_weight_fits", method=method)):
        return
    chart = YearChart(_("Mean weight (kg)"))
    draw_estimate(chart, [row | {"estimate": row["expected"]} for row in rows], _("Fitted"))
    chart.plot(column(rows, "year"), column(rows, "observed"), _("Observed"), DOTS | {"color": INK})
    yield chart.finish(
        f"{method}-weights",
        rows,
        title=_("Fit to the mean weights"),
        caption=_("The dots should scatter on both sides of the line."),
        alt=trend_text(_("Mean weight (kg)"), rows, "observed"),
    )
