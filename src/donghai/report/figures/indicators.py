"""Figures of the indicators from catch."""

from collections.abc import Iterator

import numpy as np

from donghai.core.quantities import CATCH_CLASSES
from donghai.core.tables import Row
from donghai.report.drawing.chart import YearChart, by_year, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, ORANGE, Style
from donghai.report.figures.shapes import stacked, trend_text
from donghai.report.language import Text, _, sentences
from donghai.report.numbers import mass_unit, percent

Series = dict[str, list[Row]]  # by indicator
TITLES = {
    "mtl": _("Mean trophic level"),
    "mti": _("Marine trophic index (levels of 3.25 and above)"),
    "fib": _("Fishing in balance"),
    "ppr_tc": _("Primary production required"),
    "mtc": _("Mean temperature of the catch"),
}
CAPTIONS = {
    "mtl": _("It falls when the catch shifts from predators to their prey."),
    "fib": _("It stays level if a fall in trophic level brings as much more catch as the food web should give."),
    "ppr_tc": _("The plankton growth behind the catch, if a tenth of the food passes up each trophic level."),
    "mtc": _("It rises when the catch shifts to warm-water stocks. It is not the temperature of the sea."),
}
VARIANTS: dict[str, tuple[Text, Style]] = {
    "": (_("All stocks"), {"color": BLUE, "linewidth": 2}),
    "_fixed": (_("Fixed set"), {"color": BLUE, "linestyle": "--"}),
    "_local": (_("All stocks, local levels"), {"color": ORANGE, "linewidth": 2, "linestyle": "-."}),
    "_local_fixed": (_("Fixed set, local levels"), {"color": ORANGE, "linestyle": ":"}),
}
CLASS_NAMES = (_("Developing"), _("Exploited"), _("Over-exploited"), _("Collapsed"), _("Rebuilding"))
CLASS_COLOURS = ("#9cc7e4", "#3b8bc2", "#f0a050", "#67201a", "#ddcc77")


def indicator_trends(series: Series) -> Iterator[Picture]:
    for name, caption in CAPTIONS.items():
        if not (lines := {variant: series[name + variant] for variant in VARIANTS if name + variant in series}):
            continue
        rows, scale = [row for part in lines.values() for row in part], 1.0
        axis = {"mtl": _("Trophic level"), "fib": _("Change since the base year (log₁₀)")}.get(name, _("°C"))
        if name == "ppr_tc":
            scale, unit = mass_unit(column(rows, "value").max())
            axis = _("Carbon ({unit})", unit=unit)
        chart = YearChart(axis, from_zero=name == "ppr_tc")
        for variant, part in lines.items():
            years, values = by_year(part, "value")
            chart.plot(years, values / scale, *VARIANTS[variant])
        alt = sentences(*(trend_text(VARIANTS[variant][0], part, "value") for variant, part in lines.items()))
        yield chart.finish(name, rows, title=TITLES[name], caption=caption, alt=alt)


def status_plots(series: Series) -> Iterator[Picture]:
    if f"stocks_{CATCH_CLASSES[0]}" in series:
        yield _shares(series, "stocks", _("Share of stocks (%)"), _("Each stock counts once."))
        yield _shares(series, "catch_t", _("Share of catch (%)"), _("Large fisheries count for more."))


def _shares(series: Series, measure: str, title: Text, caption: Text) -> Picture:
    parts = [series[f"{measure}_{name}"] for name in CATCH_CLASSES]
    years, amounts = column(parts[0], "year"), np.array([column(part, "value") for part in parts])
    shares = amounts / np.where(amounts.any(axis=0), amounts.sum(axis=0), 1)
    layers = list(zip(CLASS_NAMES, 100 * shares, strict=True))
    chart = stacked(title, years, layers, CLASS_COLOURS)
    chart.y.fix(0, 100)
    last = [_("{name} ({detail})", name=name, detail=percent(share[-1] / 100)) for name, share in layers]
    rows = [row for part in parts for row in part]
    return chart.finish(f"classes-{measure}", rows, title=title, caption=caption, alt=sentences(*last))
