"""Figures of the size spectrum and of MSVPA."""

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing.chart import ListChart, YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, INK, SERIES
from donghai.report.figures.shapes import trend_text
from donghai.report.language import Text, _, listed, sentences
from donghai.report.numbers import mass_unit, ratio
from donghai.report.results import grouped, having

MOST_AGES = 5


def spectrum_fit(rows: list[Row]) -> Picture:
    sums = [
        {"year": year} | {name: column(own, name).sum() for name in ("catch_t", "fitted_t")}
        for year, own in grouped(having(rows, "catch_t"), "year").items()
    ]
    scale, unit = mass_unit(column(sums, "catch_t").max())
    chart = YearChart(_("Catch ({unit})", unit=unit), height=220)
    for name, label, style in (("fitted_t", _("Model"), ESTIMATE), ("catch_t", _("Catch"), DOTS | {"color": INK})):
        years, values = by_year(sums, name)
        chart.plot(years, values / scale, label, style)
    return chart.finish(
        "spectrum-fit",
        rows,
        title=_("The size spectrum's fit to the catch"),
        caption=_("Both are summed over the stocks that have a catch in that year."),
        alt=sentences(trend_text(_("Catch"), sums, "catch_t"), trend_text(_("Model"), sums, "fitted_t")),
    )


def winners_and_losers(rows: list[Row], name_of: dict[str, Text]) -> Picture:
    chart = ListChart(_("Biomass, times that under today's fishing"), [name_of[row["stock"]] for row in rows])
    places, lower, upper = np.arange(len(rows)), column(rows, "biomass_ratio_min"), column(rows, "biomass_ratio_max")
    chart.ranges(places, lower, upper, {"color": BLUE, "alpha": 0.5, "linewidth": 3})
    chart.plot(column(rows, "biomass_ratio"), places, "", DOTS | {"color": BLUE, "markersize": 6})
    chart.upright(1)
    chart.x.log = True
    return chart.finish(
        "spectrum-stocks",
        rows,
        title=_("If each stock were fished at F = M from maturity on"),
        caption=_(
            "The largest species are at the top. A stock left of the dashed line loses more to its predators than it "
            "gains from the change. Bars span the assumptions tried."
        ),
        alt=listed(
            _("{name} ({detail})", name=name_of[row["stock"]], detail=ratio(row["biomass_ratio"])) for row in rows
        ),
    )


def predation_by_age(rows: list[Row], name: Text, number: int) -> Picture:
    chart, ages = YearChart(_("M2, per year")), grouped(rows, "age")
    for (age, own), style in zip(ages.items(), SERIES[:MOST_AGES], strict=False):
        chart.plot(*by_year(own, "m2"), _("Age {age}", age=age), style | {"markevery": 5})
    title = _("{name}: predation mortality", name=name)
    return chart.finish(
        f"predation-{number}",
        rows,
        title=title,
        caption=_("The youngest ages are shown. The last years are the least certain, as in any VPA."),
        alt=trend_text(title, next(iter(ages.values())), "m2"),
    )
