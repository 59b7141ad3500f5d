"""Figures of what went in: catch, indices and lengths."""

from collections.abc import Iterator
from itertools import cycle

import numpy as np

from donghai.core.fit import Z_95
from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, ESTIMATE, GREY, INK, ORANGE, SERIES, Style
from donghai.report.figures.shapes import steps, trend_text
from donghai.report.language import _, listed, sentences
from donghai.report.names import BASES, ESTIMATED, WORDS, interval_name
from donghai.report.numbers import mass_unit
from donghai.report.results import Results, grouped, having

BASIS_MARKS: dict[str, Style] = {
    "reported": DOTS | {"color": INK},
    "raised": DOTS | {"color": BLUE, "marker": "D"},
    "scaled": DOTS | {"color": ORANGE, "markerfacecolor": "white", "markersize": 4.5},
    "interpolated": DOTS | {"color": ORANGE, "marker": "x", "markersize": 5, "markeredgewidth": 1.4},
}


def catch(results: Results, msy: Row) -> Iterator[Picture]:
    rows = having(results.series("catch"), "catch_t")
    if not rows:
        return
    scale, unit = mass_unit(column(rows, "catch_t").max())
    chart = YearChart(_("Catch ({unit})", unit=unit))
    years, values = by_year(rows, "catch_t")
    chart.plot(years, values / scale, "", {"color": GREY, "linewidth": 1})
    for basis, part in sorted(grouped(rows, "basis").items(), key=lambda item: item[0] != "reported"):
        chart.plot(column(part, "year"), column(part, "catch_t") / scale, BASES[basis], BASIS_MARKS.get(basis, DOTS))
    if msy:
        chart.level(msy["estimate"] / scale, "MSY")
        lower, upper = (column([msy, msy], end) / scale for end in ("lower", "upper"))
        chart.band(
            years[[0, -1]],
            lower,
            np.minimum(upper, 4 * values[~np.isnan(values)].max() / scale),
            interval_name(msy["method"]),
        )
    estimated = any(row["basis"] in ESTIMATED for row in rows)
    yield chart.finish(
        "catch",
        rows,
        title=_("Catch against MSY") if msy else _("Catch"),
        caption=sentences(
            _("Each mark is a year's catch."),
            estimated and _("Open circles and crosses were not reported: they are scaled or interpolated."),
            msy and _("Catches above the dashed line cannot last; a depleted stock cannot bear even that much."),
        ),
        alt=trend_text(_("Catch ({unit})", unit=_("t")), rows, "catch_t"),
    )


def indices(results: Results) -> Iterator[Picture]:
    rows = having(results.series("indices"), "index")
    series = {name: part for name, part in grouped(rows, "series").items() if column(part, "index").mean() > 0}
    if not series:
        return
    chart = YearChart(_("Index (its mean = 1)"))
    for (name, part), style in zip(series.items(), cycle(SERIES)):
        years, values = by_year(part, "index")
        values /= np.nanmean(values)
        spread = np.exp(Z_95 * np.sqrt(np.log1p(by_year(part, "cv")[1] ** 2)))
        chart.whiskers(years, values / spread, values * spread, style["color"])
        remark = _("{name} (scenarios only)", name=WORDS[name]) if part[0]["role"] == "scenario" else WORDS[name]
        chart.plot(years, values, remark, style)
    yield chart.finish(
        "indices",
        rows,
        title=_("Abundance indices"),
        caption=_(
            "Each index is divided by its mean, so compare trends, not levels. Bars are 95% intervals, if known."
        ),
        alt=sentences(*(trend_text(WORDS[name], part, "index") for name, part in series.items())),
    )


def lengths(results: Results) -> Iterator[Picture]:
    rows = having(results.series("lengths"), "length_cm", "count")
    years = {year: part for year, part in grouped(rows, "year").items() if column(part, "count").sum() > 0}
    if not years:
        return
    shown = list(dict.fromkeys([max(years), min(years)]))
    chart = Chart(_("Length (cm)"), _("Share of fish (%)"))
    for year, style in zip(shown, (ESTIMATE, {"color": ORANGE, "linestyle": "--"}), strict=False):
        part = sorted(years[year], key=lambda row: row["length_cm"])
        middles, counts = column(part, "length_cm") + np.nan_to_num(column(part, "width_cm")) / 2, column(part, "count")
        edges = np.concatenate([middles[:1], (middles[1:] + middles[:-1]) / 2, middles[-1:]])
        chart.plot(*steps(edges, 100 * counts / counts.sum()), str(year), style)
    for quantity, label, dashes in (
        ("l50_cm", _("Half are mature"), ":"),
        ("linf_cm", _("Asymptotic length, L∞"), "-."),
    ):
        if length := results.row("life_history", quantity=quantity).get("value"):
            chart.upright(length, label, {"color": INK, "linestyle": dashes, "linewidth": 1})
    chart.y.fix(0)
    yield chart.finish(
        "lengths",
        [row for row in rows if row["year"] in shown],
        title=_("Lengths in the catch"),
        caption=_("The first and last years sampled. Few large fish, or many below maturity, point to heavy fishing."),
        alt=_("Length frequencies in {years}.", years=listed(sorted(shown))),
    )
