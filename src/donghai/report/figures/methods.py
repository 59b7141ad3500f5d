"""Figures that compare methods, and those that belong to one method."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.tables import Row
from donghai.report.chart import Chart, ListChart, YearChart, column
from donghai.report.figures.shapes import draw_estimate, kobe_chart, trend_text
from donghai.report.language import _, listed, sentences
from donghai.report.names import METHODS, QUANTITIES, WORDS, number_format
from donghai.report.numbers import mass_unit, ratio
from donghai.report.picture import Picture
from donghai.report.results import Results, grouped, having
from donghai.report.style import BLUE, DOTS, ESTIMATE, GREY, REFERENCE, SERIES

MOST_REGRESSIONS = 4  # drawn together; the table has all


def side_by_side(results: Results, headline: str) -> Iterator[Picture]:
    """One figure a quantity, so that unlike quantities never share an axis."""
    for quantity in ("b_bmsy", "msy", "spr"):
        rows = having(results.rows("estimates", quantity=quantity), "estimate")
        if len(rows) < 2:
            continue
        scale, unit = mass_unit(column(rows, "estimate").max()) if quantity == "msy" else (1.0, None)
        title = _("MSY ({unit})", unit=unit) if unit else QUANTITIES[quantity]
        chart = ListChart(title, [METHODS[row["method"]] for row in rows])
        places, estimates = np.arange(len(rows)), column(rows, "estimate") / scale
        upper = column(rows, "upper") / scale
        chart.ranges(places, column(rows, "lower") / scale, upper, {"color": GREY, "linewidth": 2})
        chart.plot(estimates, places, "", DOTS | {"color": GREY, "markersize": 6})
        if (chosen := np.array([row["method"] == headline for row in rows])).any():
            mark = DOTS | {"color": BLUE, "marker": "D", "markersize": 8}
            chart.plot(estimates[chosen], places[chosen], _("Headline method"), mark)
        if quantity == "b_bmsy":
            chart.axes.axvline(1, **REFERENCE)
        chart.axes.set_xlim(0, min(chart.axes.get_xlim()[1], max(5 * estimates.max(), 2)))
        form = number_format(quantity)
        yield chart.finish(
            f"methods-{quantity}",
            rows,
            title=_("{quantity}, by method", quantity=QUANTITIES[quantity]),
            caption=_(
                "Estimates and their intervals. Methods that share data and priors may agree and still be wrong."
            ),
            alt=listed(_("{name}: {value}", name=METHODS[row["method"]], value=form(row["estimate"])) for row in rows),
        )


def of_method(results: Results, method: str) -> Iterator[Picture]:
    yield from _length_fit(results, method)
    for quantity in ("spr", "b_b0", "ssb_ssb0"):
        rows = having(results.series("trajectories", method=method, quantity=quantity), "estimate")
        if len(rows) > 1:
            chart = YearChart(QUANTITIES[quantity], height=220)
            draw_estimate(chart, rows)
            yield chart.finish(
                f"{method}-{quantity}",
                rows,
                title=_("{name}: {value}", name=METHODS[method], value=QUANTITIES[quantity]),
                caption=_("1 is the level of an unfished stock. This is not B/Bmsy, and its classes do not apply."),
                alt=trend_text(QUANTITIES[quantity], rows, "estimate", ratio),
            )
            break
    yield from _regressions(results, method)


def _length_fit(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.rows("length_fits", method=method), "year", "length_cm", "observed", "expected")
    if not rows:
        return
    year = max(row["year"] for row in rows)
    last = sorted(grouped(rows, "year")[year], key=lambda row: row["length_cm"])
    chart = Chart(_("Length (cm)"), _("Share of fish (%)"))
    lengths = column(last, "length_cm")
    chart.plot(lengths, 100 * column(last, "observed"), _("Observed"), DOTS | {"color": GREY})
    chart.plot(lengths, 100 * column(last, "expected"), _("Fitted"), ESTIMATE)
    chart.axes.set_ylim(bottom=0)
    yield chart.finish(
        f"{method}-lengths",
        rows,
        title=_("{method}: fit to the lengths of {year}", method=METHODS[method], year=year),
        caption=_("The line should follow the dots, above all among the large fish, which decide the result."),
        alt=_("Length frequencies in {years}.", years=year),
    )


def _regressions(results: Results, method: str) -> Iterator[Picture]:
    points = results.series("regression_points", method=method)
    fits = grouped(having(points, "effort", "catch_t", "b_bmsy", "f_fmsy"), "stratum", "model")
    if not fits:
        return
    r2 = {(row["stratum"], row["model"]): row["r2"] or 0 for row in results.rows("regressions", method=method)}
    best = sorted(fits, key=lambda fit: -r2.get(fit, 0))[:MOST_REGRESSIONS]
    names = [listed([WORDS[stratum], WORDS[model]]) for stratum, model in best]
    shown: list[Row] = [row for fit in best for row in fits[fit]]
    scale, unit = mass_unit(column(shown, "catch_t").max())
    curves = Chart(_("Effort (standard units)"), _("Catch ({unit})", unit=unit), height=270)
    kobe = kobe_chart(column(shown, "b_bmsy"), column(shown, "f_fmsy"))
    for fit, name, style in zip(best, names, cycle(SERIES)):
        rows = sorted(fits[fit], key=lambda row: row["effort"])
        curves.plot(column(rows, "effort"), column(rows, "catch_t") / scale, "", style | {"linestyle": "none"})
        curves.plot(column(rows, "effort"), column(rows, "predicted_t") / scale, "", style | {"marker": ""})
        curves.key(name, style)
        b_bmsy, f_fmsy = column(fits[fit], "b_bmsy"), column(fits[fit], "f_fmsy")
        kobe.plot(b_bmsy, f_fmsy, name, style | {"linewidth": 0.9, "markersize": 3})
        kobe.plot(b_bmsy[-1:], f_fmsy[-1:], "", style | {"markersize": 10, "markeredgecolor": "white", "zorder": 3})
    curves.axes.set_ylim(bottom=0)
    which = len(fits) > len(best) and _("Of {count} fits kept, those with the highest R² are drawn.", count=len(fits))
    alt = _("The regressions {names}.", names=listed(names))
    yield curves.finish(
        f"{method}-curves",
        points,
        title=_("Catch against effort"),
        caption=sentences(
            _("Marks are years, and lines the catch that each fit predicts. MSY is a curve's top."), which
        ),
        alt=alt,
    )
    yield kobe.finish(
        f"{method}-kobe",
        points,
        title=_("Kobe plot of the regressions"),
        caption=sentences(
            _("Each path ends at its large mark. The lower right is safe; the upper left is not."), which
        ),
        alt=alt,
    )
