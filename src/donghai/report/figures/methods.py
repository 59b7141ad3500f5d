"""Figures that compare methods, and those that belong to one method."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, ListChart, YearChart, by_year, column
from donghai.report.drawing.panel import FRONT
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, GREY, SERIES
from donghai.report.figures import length_frequency, recruits
from donghai.report.figures.shapes import draw_estimate, kobe_chart, trend_text
from donghai.report.language import Text, _, listed, sentences
from donghai.report.names import METHODS, QUANTITIES, WORDS, gives_range, number_format, stratum_name
from donghai.report.numbers import mass_unit, ratio
from donghai.report.results import Results, grouped, having


def side_by_side(results: Results, base_case: str) -> Iterator[Picture]:
    """One figure a quantity, so that unlike quantities never share an axis."""
    for quantity in ("b_bmsy", "msy", "spr"):
        rows = having(results.rows("estimates", quantity=quantity), "estimate")
        if len(rows) < 2:
            continue
        scale, unit = mass_unit(column(rows, "estimate").max()) if quantity == "msy" else (1.0, None)
        title = _("MSY ({unit})", unit=unit) if unit else QUANTITIES[quantity]
        chart = ListChart(title, [_dated(results, row["method"], quantity) for row in rows])
        places, estimates = np.arange(len(rows)), column(rows, "estimate") / scale
        upper = column(rows, "upper") / scale
        chart.ranges(places, column(rows, "lower") / scale, upper, {"color": GREY, "linewidth": 2})
        chart.plot(estimates, places, "", DOTS | {"color": GREY, "markersize": 6})
        if (chosen := np.array([row["method"] == base_case for row in rows])).any():
            mark = DOTS | {"color": BLUE, "marker": "D", "markersize": 8}
            chart.plot(estimates[chosen], places[chosen], _("Base case"), mark)
        if quantity == "b_bmsy":
            chart.upright(1)
        chart.x.fix(0, min(chart.x.limits()[1], max(5 * estimates.max(), 2)))
        form = number_format(quantity)
        yield chart.finish(
            f"methods-{quantity}",
            rows,
            title=_("{quantity}, by method", quantity=QUANTITIES[quantity]),
            caption=sentences(
                _("Estimates and their intervals. Methods that share data and priors may agree and still be wrong."),
                any(gives_range(row["method"]) for row in rows)
                and _("For regressions, the interval is the range of the fits kept."),
            ),
            alt=listed(_("{name}: {value}", name=METHODS[row["method"]], value=form(row["estimate"])) for row in rows),
        )


def _dated(results: Results, method: str, quantity: str) -> Text:
    """A method's name, with the year of its estimate if that is not the year of the status."""
    years = [row["year"] for row in results.rows("trajectories", method=method, quantity=quantity)]
    if not years or max(years) == results.row("status").get("year"):
        return METHODS[method]
    return _("{name} ({detail})", name=METHODS[method], detail=max(years))


def histories(results: Results, base_case: str) -> Iterator[Picture]:
    rows = having(results.series("trajectories", quantity="b_bmsy"), "estimate")
    methods = {method: part for method, part in grouped(rows, "method").items() if len(part) > 1}
    if len(methods) < 2:
        return
    chart = YearChart(QUANTITIES["b_bmsy"])
    for method, style in zip(sorted(methods, key=lambda method: method != base_case), cycle(SERIES)):
        years, values = by_year(methods[method], "estimate")
        if method == base_case:
            draw_estimate(chart, methods[method], METHODS[method])
        else:
            every = 1 if np.isnan(values).any() else max(1, len(years) // 6)
            chart.plot(years, values, METHODS[method], style | {"linewidth": 1.1, "markevery": every})
    chart.level(1)
    yield chart.finish(
        "methods-history",
        [row for part in methods.values() for row in part],
        title=_("The stock's history, by method"),
        caption=_("Where the lines part, the result depends on the method. Shading is for the base case."),
        alt=sentences(*(trend_text(METHODS[method], part, "estimate", ratio) for method, part in methods.items())),
    )


def of_method(results: Results, method: str) -> Iterator[Picture]:
    yield from _length_fit(results, method)
    yield from length_frequency.figures(results, method)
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
    yield from recruits.figures(results, method)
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
    chart.y.fix(0)
    yield chart.finish(
        f"{method}-lengths",
        last,
        title=_("{method}: fit to the lengths of {year}", method=METHODS[method], year=year),
        caption=_("The line should follow the dots, above all among the large fish, which decide the result."),
        alt=_("Length frequencies in {years}.", years=year),
    )


def _regressions(results: Results, method: str) -> Iterator[Picture]:
    points = results.series("regression_points", method=method)
    fits = grouped(having(points, "effort", "catch_t", "b_bmsy", "f_fmsy"), "stratum", "model")
    kept = [
        row for row in having(results.rows("regressions"), "a", "b", "r2") if (row["stratum"], row["model"]) in fits
    ]
    best = [max(rows, key=lambda row: row["r2"]) for rows in grouped(kept, "model").values()]
    if not best:
        return
    names = [_("{name} ({detail})", name=WORDS[fit["model"]], detail=stratum_name(fit["stratum"])) for fit in best]
    shown: list[Row] = [row for fit in best for row in fits[fit["stratum"], fit["model"]]]
    scale, unit = mass_unit(column(shown, "catch_t").max())
    curves = Chart(_("Effort (standard units)"), _("Catch ({unit})", unit=unit), height=270)
    kobe = kobe_chart(column(shown, "b_bmsy"), column(shown, "f_fmsy"))
    effort = np.linspace(0, 1.3 * column(shown, "effort").max(), 40)
    for fit, name, style in zip(best, names, cycle(SERIES)):
        rows, rate = fits[fit["stratum"], fit["model"]], fit["a"] - fit["b"] * effort
        predicted = effort * (np.exp(rate) if fit["curve"] == "gompertz" else rate)
        curves.plot(column(rows, "effort"), column(rows, "catch_t") / scale, "", style | {"linestyle": "none"})
        curves.plot(effort, predicted / scale, "", style | {"marker": ""})
        curves.key(name, style)
        b_bmsy, f_fmsy = column(rows, "b_bmsy"), column(rows, "f_fmsy")
        kobe.plot(b_bmsy, f_fmsy, name, style | {"linewidth": 0.9, "markersize": 3})
        kobe.plot(b_bmsy[-1:], f_fmsy[-1:], "", style | {"markersize": 10, "markeredgecolor": "white", "layer": FRONT})
    curves.from_origin()
    which = len(fits) > len(best) and _("Of {count} fits kept, the best of each model is drawn.", count=len(fits))
    alt = _("The regressions {names}.", names=listed(names))
    yield curves.finish(
        f"{method}-curves",
        shown,
        title=_("Catch against effort"),
        caption=sentences(
            _("Marks are years, and lines the catch that each fit predicts. MSY is a curve's top."), which
        ),
        alt=alt,
    )
    yield kobe.finish(
        f"{method}-kobe",
        shown,
        title=_("Kobe plot of the regressions"),
        caption=sentences(
            _("Each path ends at its large mark. The lower right is safe; the upper left is not."), which
        ),
        alt=alt,
    )
