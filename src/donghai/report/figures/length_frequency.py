"""Figures of the classic analyses of length frequencies: growth, the catch curve, and cohort analysis."""

from collections.abc import Iterator

import numpy as np

from donghai.report.drawing.chart import Chart, YearChart, column, year_axis
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, GREY, INK, ORANGE, swatch
from donghai.report.figures.shapes import draw_estimate, trend_text
from donghai.report.language import _
from donghai.report.names import LIFE, QUANTITIES
from donghai.report.numbers import number
from donghai.report.results import Results, grouped, having, where

DASHED = ESTIMATE | {"color": ORANGE, "linestyle": "--"}


def figures(results: Results, method: str) -> Iterator[Picture]:
    for draw in (_growth, _growth_refits, _catch_curve, _mortality, _f_by_length, _thompson_bell):
        yield from draw(results, method)


def _growth(results: Results, method: str) -> Iterator[Picture]:
    if not (curves := results.rows("growth_curves", method=method)):
        return
    first = column(curves, "time").min()
    rows = [row for row in results.rows("length_peaks", method=method) if row["time"] >= first]
    if not rows:
        return
    time, length, score = (column(rows, name) for name in ("time", "length_cm", "score"))
    gaps, classes = np.diff(np.unique(time)), np.diff(np.unique(length))
    reach = 0.8 * min(np.median(gaps) if len(gaps) else 0.1, 0.25) * score / np.abs(score).max()
    half = classes.min() / 2
    chart = Chart("", _("Length (cm)"), height=270)
    for shown, label, colour in (score > 0, _("Peak"), INK), (score < 0, _("Trough"), "#b8c1c8"):
        x = time[shown, None] + np.outer(reach[shown], [0, 1, 1, 0, np.nan])
        y = length[shown, None] + half * np.array([-1, -1, 1, 1, np.nan])
        chart.panel.fill(x.ravel(), y.ravel(), colour)
        chart.key(label, swatch(colour))
    for cohort in grouped(curves, "cohort").values():
        chart.plot(column(cohort, "time"), column(cohort, "length_cm"), "", ESTIMATE | {"linewidth": 1.2})
    chart.key(_("Cohort"), ESTIMATE)
    chart.x.fix(min(first, np.floor(time.min())), time.max() + 0.1)
    chart.y.fix(0, 1.05 * length.max() + half)
    year_axis(chart.x, 8)
    yield chart.finish(
        f"{method}-growth",
        rows,
        title=_("Growth through the peaks of the lengths"),
        caption=_("Each sample's peaks point right, and its troughs left. The lines should pass through the peaks."),
        alt=_("Growth curves over {count} samples of lengths.", count=len(gaps) + 1),
    )


def _growth_refits(results: Results, method: str) -> Iterator[Picture]:
    rows = results.rows("growth_refits", method=method)
    if len(grouped(rows, "linf", "growth_k")) < 2:
        return
    best = [results.row("estimates", method=method, quantity=name)["estimate"] for name in ("linf", "growth_k")]
    chart = Chart(LIFE["linf_cm"], LIFE["growth_k"])
    chart.plot(
        column(rows, "linf"), column(rows, "growth_k"), _("Resampled fish"), DOTS | {"color": GREY, "alpha": 0.5}
    )
    chart.plot(best[0], best[1], _("Estimate"), DOTS | {"color": BLUE, "marker": "D", "markersize": 8})
    given = [results.row("life_history", quantity=name).get("value") or 0 for name in ("linf_cm", "growth_k")]
    if all(given):
        chart.plot(given[0], given[1], _("Life history"), DOTS | {"color": ORANGE, "marker": "s", "markersize": 8})
    chart.x.margin = 0.06
    chart.y.fix(0, 1.1 * chart.y.most)
    yield chart.finish(
        f"{method}-refits",
        rows,
        title=_("Other curves that fit about as well"),
        caption=_("A higher L∞ goes with a lower K. Separate clouds mean that the lengths allow different readings."),
        alt=_("L∞ is {linf} cm, and K is {k} a year.", linf=number(best[0]), k=number(best[1])),
    )


def _catch_curve(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.rows("catch_curves", method=method), "observed")):
        return
    used, others = where(rows, used=True), where(rows, used=False)
    chart = Chart(_("Age at the middle of the class (years)"), _("ln(fish / time in the class)"))
    chart.plot(column(used, "age"), column(used, "observed"), _("In the regression"), DOTS | {"color": INK})
    hollow = DOTS | {"color": GREY, "markerfacecolor": "white"}
    chart.plot(column(others, "age"), column(others, "observed"), _("Not in the regression"), hollow)
    chart.plot(column(used, "age"), column(used, "expected"), _("Fitted"), ESTIMATE)
    z = results.row("estimates", method=method, quantity="z")["estimate"]
    yield chart.finish(
        f"{method}-line",
        rows,
        title=_("Length-converted catch curve"),
        caption=_("Z is the slope. If the filled dots bend, mortality or selection changes with length."),
        alt=_("{name}: {value}", name=QUANTITIES["z"], value=number(z)),
    )
    if rows := having(rows, "selectivity"):
        chart = Chart(_("Length (cm)"), _("Share selected"))
        young = [row for row in rows if row["age"] < used[0]["age"]]
        seen = np.exp(column(young, "observed") - column(young, "expected"))
        chart.plot(column(young, "length_cm"), seen, _("Observed"), DOTS | {"color": GREY})
        chart.plot(column(rows, "length_cm"), column(rows, "selectivity"), _("Fitted"), ESTIMATE)
        chart.y.fix(0)
        sl50 = results.row("estimates", method=method, quantity="sl50").get("estimate")
        yield chart.finish(
            f"{method}-selection",
            rows,
            title=_("Selection by the gear"),
            caption=_("The small fish that were caught, over those that the catch curve's line implies."),
            alt=_("{name}: {value}", name=QUANTITIES["sl50"], value=number(sl50)),
        )


def _mortality(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.series("trajectories", method=method, quantity="z"), "estimate")
    if len(rows) < 2 or not results.row("catch_curves", method=method):
        return
    chart = YearChart(QUANTITIES["z"])
    draw_estimate(chart, rows)
    if m := results.row("estimates", method=method, quantity="m").get("estimate"):
        chart.level(m, "M")
    yield chart.finish(
        f"{method}-z",
        rows,
        title=_("Total mortality by year"),
        caption=_("Each point pools a year with those just before it. Lengths follow a change in fishing only slowly."),
        alt=trend_text(QUANTITIES["z"], rows, "estimate"),
    )


def _f_by_length(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := having(results.rows("length_cohorts", method=method), "f")):
        return
    chart = Chart(_("Length (cm)"), QUANTITIES["f"])
    length, f = column(rows, "length_cm"), column(rows, "f")
    chart.plot(length[:-1], f[:-1], "F", ESTIMATE | {"marker": "o", "markersize": 4})
    chart.plot(length[-1:], f[-1:], _("Plus group"), DOTS | {"color": ORANGE, "marker": "s", "markersize": 6})
    chart.level(results.row("estimates", method=method, quantity="m")["estimate"], "M")
    chart.y.fix(0)
    yield chart.finish(
        f"{method}-f",
        rows,
        title=_("Fishing mortality by length"),
        caption=_("F of the largest fish mostly repeats that of the plus group, which is assumed."),
        alt=_("F is highest at {length} cm.", length=number(length[f.argmax()])),
    )


def _thompson_bell(results: Results, method: str) -> Iterator[Picture]:
    if not (rows := results.rows("thompson_bell", method=method)):
        return
    chart = Chart(_("F, as a multiple of today's"), _("Share of the highest (%)"))
    dotted = ESTIMATE | {"color": GREY, "linestyle": ":"}
    for name, label, style in (
        ("yield_t", _("Yield"), ESTIMATE),
        ("biomass_t", _("Biomass"), DASHED),
        ("value", _("Value"), dotted),
    ):
        if np.nan_to_num(values := column(rows, name)).any():
            chart.plot(column(rows, "multiplier"), 100 * values / values.max(), label, style)
    chart.upright(1)
    chart.from_origin()
    best = max(rows, key=lambda row: row["yield_t"])["multiplier"]
    yield chart.finish(
        f"{method}-forecast",
        rows,
        title=_("Thompson-Bell: long-term yield and biomass"),
        caption=_("Recruitment is held at today's level, so the top of the yield is not MSY."),
        alt=_("Of those drawn, yield is highest at {multiple} times today's F.", multiple=number(best)),
    )
