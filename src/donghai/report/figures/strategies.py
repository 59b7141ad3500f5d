"""Figures of the management strategy evaluation. All that they show is simulated."""

from collections.abc import Iterator

import numpy as np

from donghai.core.tables import Row
from donghai.report.drawing.chart import Chart, ListChart, YearChart, column
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import DOTS, GREY, INK, ORANGE, REFERENCE, SERIES
from donghai.report.figures.shapes import trend_text
from donghai.report.language import Text, _, listed, sentences
from donghai.report.numbers import mass_unit, percent, ratio
from donghai.report.results import where
from donghai.report.strategy_names import MODELS, RULES, procedure_name

RECOMMENDED = "recommended"
COMPARED = (RECOMMENDED, "current_catch", "current_effort", "current_advice")
Paths = dict[str, list[Row]]  # by each of those


def trade_off(name: str, rows: list[Row], verdict: Row, regional: bool = False) -> Picture:
    rows = sorted(rows, key=lambda row: row["worst_risk"])
    scale, unit = mass_unit(max(column(rows, "yield_t")))
    risk, catch = column(rows, "worst_risk"), column(rows, "yield_t") / scale
    chart = Chart(
        _("Risk of low biomass, in the worst model"), _("Mean catch ({unit})", unit=unit), height=220, right=20
    )
    is_chosen = np.array([row["procedure"] == verdict["procedure"] for row in rows])
    is_yardstick = np.array([row["limits"] == "true_f" for row in rows])
    chosen = _("Least risky") if verdict.get("outcome") == "none_safe" else RULES[RECOMMENDED]
    for shown, label, mark in (
        (~is_chosen & ~is_yardstick, _("Procedure"), {"color": INK, "markersize": 5}),
        (
            is_yardstick,
            _("For comparison"),
            {"color": GREY, "marker": "s", "markerfacecolor": "white", "markersize": 6},
        ),
        (is_chosen, chosen, {"color": ORANGE, "marker": "*", "markersize": 13}),
    ):
        chart.plot(risk[shown], catch[shown], label, DOTS | mark | {"unclipped": True})
    if verdict["risk_limit"]:
        chart.upright(verdict["risk_limit"], _("Risk limit"))
    chart.x.fix(0, 1)
    chart.y.fix(0, 1.15 * catch.max() or 1)
    chart.x.form = "{:.0%}".format
    chart.number_points(risk, catch, [procedure_name(row) for row in rows])
    return chart.finish(
        name,
        [{key: row[key] for key in ("procedure", "worst_risk", "yield_t")} for row in rows],
        title=_("Catch against risk"),
        caption=sentences(
            _("Higher and further left is better."),
            regional and _("Catch is summed over the stocks, and risk is their mean."),
        ),
        alt=listed(_("{name}: {value}", name=procedure_name(row), value=percent(row["worst_risk"])) for row in rows),
    )


def risk_by_model(name: str, risks: list[Row], verdict: Row, label: Text) -> Picture:
    models = [row["operating_model"] for row in where(risks, procedure="current_catch")]
    chart = ListChart(_("Risk of low biomass"), [MODELS[model] for model in models], row_height=24)
    drawn = []
    for procedure, style in zip(COMPARED, SERIES, strict=False):
        rows = where(risks, procedure=verdict["procedure"] if procedure == RECOMMENDED else procedure)
        places = [models.index(row["operating_model"]) for row in rows]
        mark = style | {"linestyle": "none", "markersize": 8 if procedure == RECOMMENDED else 5, "unclipped": True}
        chart.plot(column(rows, "estimate"), places, _label(procedure, label), mark)
        drawn.append(rows)
    chart.plot([verdict["risk_limit"]] * 2, [-1, len(models)], _("Risk limit"), REFERENCE)
    chart.x.fix(0, 1)
    chart.x.form = "{:.0%}".format
    return chart.finish(
        name,
        [row for rows in drawn for row in rows],
        title=_("If the assessment is wrong"),
        caption=_("Each row is another way that the stock could be. A safe procedure is left of the line in all."),
        alt=listed(
            _("{name}: {value}", name=MODELS[row["operating_model"]], value=percent(row["estimate"]))
            for row in drawn[0]
        ),
    )


def _label(procedure: str, chosen: Text) -> Text:
    return chosen if procedure == RECOMMENDED else RULES[procedure]


def _lines(y: Text, paths: Paths, quantity: str, chosen: Text, scale: float = 1.0) -> YearChart:
    chart = YearChart(y)
    for (procedure, rows), style in zip(paths.items(), SERIES, strict=False):
        line = style | {"markevery": 5, "linewidth": 2.2 if procedure == RECOMMENDED else 1.2}
        chart.plot(column(rows, "year"), column(rows, quantity) / scale, _label(procedure, chosen), line)
    return chart


def _every_row(paths: Paths) -> list[Row]:
    return [row for rows in paths.values() for row in rows]


def biomass(name: str, paths: Paths, label: Text, low: float) -> Picture:
    chart, chosen = _lines(Text("B/Bmsy", "B/Bmsy"), paths, "b_bmsy", label), paths[RECOMMENDED]
    chart.band(column(chosen, "year"), column(chosen, "b_lower"), column(chosen, "b_upper"), "")
    chart.level(low, _("Low biomass"))
    return chart.finish(
        name,
        _every_row(paths),
        title=_("Simulated biomass"),
        caption=_("Lines are medians in the reference model. Shading holds 80% of the futures of the thick line."),
        alt=trend_text(label, chosen, "b_bmsy", ratio),
    )


def catch(name: str, paths: Paths, label: Text) -> Picture:
    scale, unit = mass_unit(max(column(_every_row(paths), "catch_t")))
    chart, chosen = _lines(_("Catch ({unit})", unit=unit), paths, "catch_t", label, scale), paths[RECOMMENDED]
    chart.band(column(chosen, "year"), column(chosen, "catch_lower") / scale, column(chosen, "catch_upper") / scale, "")
    return chart.finish(
        name,
        _every_row(paths),
        title=_("Simulated catch"),
        caption=_("Lines are medians in the reference model. Shading holds 80% of the futures of the thick line."),
        alt=trend_text(label, chosen, "catch_t"),
    )


def region_futures(paths: Paths) -> Iterator[Picture]:
    scale, unit = mass_unit(max(column(_every_row(paths), "catch_t")))
    for quantity, axis, title, divisor in (
        ("catch_t", _("Catch ({unit})", unit=unit), _("Simulated catch of all stocks"), scale),
        ("low_stocks", _("Stocks"), _("Expected number of stocks at low biomass"), 1.0),
    ):
        yield _lines(axis, paths, quantity, RULES[RECOMMENDED], divisor).finish(
            f"futures-{quantity}",
            _every_row(paths),
            title=title,
            caption=_("Means in the reference models, added up. Each stock is simulated alone."),
            alt=trend_text(RULES[RECOMMENDED], paths[RECOMMENDED], quantity),
        )
