"""Figures of all stocks under one effort."""

from collections.abc import Iterator

from donghai.report.drawing.chart import Chart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import DOTS, ESTIMATE, INK, ORANGE
from donghai.report.language import Text, _
from donghai.report.numbers import mass_unit, number
from donghai.report.results import Results


def effort_curves(results: Results) -> Iterator[Picture]:
    if not (yields := results.rows("mixed_fishery", quantity="yield_t")):
        return
    scale, unit = mass_unit(column(yields, "upper").max())
    chart = _against_effort(results, "yield_t", _("Sustainable catch ({unit})", unit=unit), scale)
    today = results.row("mixed_points", quantity="catch_t")["estimate"]
    chart.plot([1], [today / scale], _("Today's catch"), DOTS | {"color": INK, "markersize": 7})
    caption = _("The summed catch once every stock has settled. The peak is the multispecies MSY.")
    yield _finished(chart, results, "yield_t", _("Sustainable catch against effort"), caption)

    chart = _against_effort(results, "stocks_below_bmsy", _("Number of stocks"), 1)
    caption = _("Even at the effort that gives the most catch, the more vulnerable stocks settle below Bmsy.")
    yield _finished(chart, results, "stocks_below_bmsy", _("Stocks that settle below Bmsy"), caption)


def _against_effort(results: Results, quantity: str, title: Text, scale: float) -> Chart:
    chart, rows = Chart(_("Effort, as a multiple of today's"), title), results.rows("mixed_fishery", quantity=quantity)
    efforts = column(rows, "effort")
    chart.plot(efforts, column(rows, "estimate") / scale, _("Estimate"), ESTIMATE)
    chart.band(efforts, column(rows, "lower") / scale, column(rows, "upper") / scale, _("95% interval"))
    if base := results.rows("mixed_fishery", quantity=f"base_case_{quantity}"):
        chart.plot(efforts, column(base, "estimate") / scale, _("Base case"), {"color": ORANGE, "linestyle": "--"})
    chart.upright(1)
    chart.y.grid = True
    return chart


def _finished(chart: Chart, results: Results, quantity: str, title: Text, caption: Text) -> Picture:
    chart.x.margin = 0
    chart.y.fix(0, 1.06 * chart.y.most)
    rows = [row for row in results.rows("mixed_fishery") if row["quantity"] in (quantity, f"base_case_{quantity}")]
    half, today = (number(results.row("mixed_fishery", quantity=quantity, effort=m)["estimate"]) for m in (0.5, 1))
    alt = _("{what}: {today} at today's effort, and {half} at half of it.", what=title, today=today, half=half)
    return chart.finish(f"effort-{quantity}", rows, title=title, caption=caption, alt=alt)
