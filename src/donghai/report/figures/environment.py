"""Figures of a covariate, and of the MSY that follows it."""

from collections.abc import Iterator

from donghai.core.tables import Row
from donghai.report.drawing.chart import YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import DOTS, ESTIMATE, INK, ORANGE
from donghai.report.figures.shapes import draw_estimate, trend_text
from donghai.report.language import _, verbatim
from donghai.report.numbers import mass_unit, tonnes
from donghai.report.results import Results, where

AT_REFERENCE = {"color": ORANGE, "linewidth": 3}


def leading_effect(results: Results, base_case: str) -> Row:
    """The base case's, or else that of the best method with a covariate."""
    return results.row("covariate_effects", method=base_case) or results.row("covariate_effects")


def productivity(results: Results, effect: Row) -> Iterator[Picture]:
    if not effect:
        return
    rows, name = results.series("productivity", method=effect["method"]), verbatim(effect["covariate"])
    reference_years = [effect["first_year"] - 0.5, effect["last_year"] + 0.5]

    chart = YearChart(name, from_zero=False)
    chart.plot(*by_year(rows, "value"), "", ESTIMATE | {"linewidth": 1.4})
    if filled := where(rows, filled=True):
        mark = DOTS | {"color": INK, "markerfacecolor": "white"}
        chart.plot(column(filled, "year"), column(filled, "value"), _("Filled"), mark)
    chart.level(effect["mean_value"], _("Mean of all years"))
    chart.plot(reference_years, [effect["reference_value"]] * 2, _("Reference years"), AT_REFERENCE)
    yield chart.finish(
        "covariate",
        rows,
        title=_("The covariate: {name}", name=name),
        caption=_("Each value is drawn in the year in which it acts on production."),
        alt=trend_text(name, rows, "value"),
    )

    msy = results.row("estimates", method=effect["method"], quantity="msy")["estimate"]
    scale, unit = mass_unit(column(rows, "msy").max())
    chart = YearChart(_("MSY ({unit})", unit=unit))
    draw_estimate(chart, [row | {"estimate": row["msy"]} for row in rows], scale=scale)
    chart.plot(reference_years, [msy / scale] * 2, _("Reference years"), AT_REFERENCE)
    yield chart.finish(
        "msy-by-year",
        rows,
        title=_("MSY by year"),
        caption=_(
            "The MSY if the covariate stayed at each year's value. For the reference years it is {msy}.",
            msy=tonnes(msy),
        ),
        alt=trend_text(_("MSY (t)"), rows, "msy"),
    )
