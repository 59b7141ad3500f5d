"""Figures of the base case and its priors."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from contourpy import contour_generator

from donghai.core.arrays import Floats
from donghai.report.drawing.chart import Chart, ListChart, YearChart, column
from donghai.report.drawing.panel import FRONT, strokes
from donghai.report.drawing.picture import Picture
from donghai.report.drawing.style import BLUE, DOTS, GREY, INK, ORANGE, REFERENCE, SERIES, swatch
from donghai.report.figures.shapes import draw_estimate, draw_path, kobe_chart, trend_text
from donghai.report.language import _, listed, sentences
from donghai.report.names import METHODS, QUANTITIES, WORDS
from donghai.report.numbers import mass_unit, number, percent, ratio
from donghai.report.results import Results, grouped, having, where

MOST_POINTS = 400
FEWEST_DRAWS = 30  # for regions of probability
SLATE = "#45596b"
REGIONS = {0.95: 0.16, 0.8: 0.34, 0.5: 0.58}  # probability: opacity


def trajectories(results: Results, method: str) -> Iterator[Picture]:
    captions = {
        "b_bmsy": _("Below the dashed line the stock is too small to give its maximum sustainable yield."),
        "f_fmsy": _("Above the dashed line the stock is fished harder than it can bear in the long run."),
    }
    for quantity, caption in captions.items():
        if rows := having(results.series("trajectories", method=method, quantity=quantity), "estimate"):
            chart = YearChart(QUANTITIES[quantity])
            draw_estimate(chart, rows)
            chart.level(1, "Bmsy" if quantity == "b_bmsy" else "Fmsy")
            alt = trend_text(QUANTITIES[quantity], rows, "estimate", ratio)
            yield chart.finish(quantity, rows, title=QUANTITIES[quantity], caption=caption, alt=alt)


def depletion(results: Results, method: str) -> Iterator[Picture]:
    rows = having(results.series("trajectories", method=method, quantity="b_k"), "estimate")
    if not rows:
        return
    chart = YearChart(QUANTITIES["b_k"])
    draw_estimate(chart, rows)
    windows = [row for row in having(results.rows("priors"), "year") if row["quantity"] in ("start", "mid", "end")]
    if windows:
        years = column(windows, "year")
        bars = strokes(years, column(windows, "lower"), years, column(windows, "upper"))
        chart.plot(*bars, _("Prior on depletion"), {"color": INK, "linewidth": 3})
    b_k = {row["year"]: row["estimate"] for row in rows}
    scaled = [
        {
            "year": row["year"],
            "series": row["series"],
            "scaled_index": b_k[row["year"]] * row["observed"] / row["expected"],
        }
        for row in having(results.series("index_fits", method=method), "observed")
        if row["expected"] and row["year"] in b_k
    ]
    for (series, part), style in zip(grouped(scaled, "series").items(), SERIES[1:], strict=False):
        chart.plot(column(part, "year"), column(part, "scaled_index"), WORDS[series], style | {"linestyle": "none"})
    yield chart.finish(
        "b_k",
        rows + windows + scaled,
        title=_("Biomass and the priors on depletion"),
        caption=sentences(
            _("Biomass as a share of the unfished stock. The upright bars are what was assumed before fitting."),
            scaled and _("Marks are the indices, put on the same scale."),
        ),
        alt=trend_text(QUANTITIES["b_k"], rows, "estimate", ratio),
    )


def kobe(results: Results, method: str) -> Iterator[Picture]:
    pressure = {row["year"]: row["estimate"] for row in results.rows("trajectories", method=method, quantity="f_fmsy")}
    biomass = results.series("trajectories", method=method, quantity="b_bmsy")
    path = [{"year": row["year"], "b_bmsy": row["estimate"], "f_fmsy": pressure.get(row["year"])} for row in biomass]
    path = having(path, "b_bmsy", "f_fmsy")
    if not path:
        return
    draws = having(results.rows("draws", method=method), "b_bmsy", "f_fmsy")
    points = np.column_stack([column(draws, "b_bmsy"), column(draws, "f_fmsy")])
    b_bmsy, f_fmsy = column(path, "b_bmsy"), column(path, "f_fmsy")
    reach = np.quantile(points, 0.98, axis=0) if draws else np.zeros(2)
    chart = kobe_chart(np.append(b_bmsy, reach[0]), np.append(f_fmsy, min(reach[1], max(3, 1.5 * f_fmsy.max()))))
    has_regions = _draw_regions(chart, points[(points > 0).all(axis=1)])
    draw_path(chart, [row["year"] for row in path], b_bmsy, f_fmsy)
    yield chart.finish(
        "kobe",
        path,
        title=_("Kobe plot"),
        caption=sentences(
            _("The stock's path from the square to the triangle. The lower right is safe; the upper left is not."),
            has_regions and _("Shading shows where the last year may truly lie, with 50, 80 and 95% probability."),
        ),
        alt=_(
            "In {year}, B/Bmsy is {b} and F/Fmsy is {f}.",
            year=path[-1]["year"],
            b=ratio(b_bmsy[-1]),
            f=ratio(f_fmsy[-1]),
        ),
    )


def _draw_regions(chart: Chart, points: Floats) -> bool:
    if len(points) < FEWEST_DRAWS:
        return False
    x, y, density, levels = probability_regions(points, list(REGIONS))
    if not (np.diff(levels) > 0).all():
        return False
    bands: list[Any] = contour_generator(x, y, density, fill_type="OuterOffset").multi_filled([*levels, np.inf])
    for band, opacity in zip(bands, REGIONS.values(), strict=True):
        for corners, ring_starts in zip(*band, strict=True):
            rings = np.insert(corners, ring_starts[1:].astype(int), np.nan, axis=0)
            chart.panel.fill(rings[:, 0], rings[:, 1], SLATE, opacity)
    for probability, opacity in reversed(REGIONS.items()):
        chart.key(percent(probability), swatch(SLATE, opacity))
    return True


def probability_regions(points: Floats, probabilities: list[float]) -> tuple[Floats, Floats, Floats, Floats]:
    """A kernel density on a mesh, and the heights whose contours hold these shares of the points.

    B/Bmsy and F/Fmsy lie along a thin curve, so the mesh is laid where their logs are uncorrelated.
    """
    logs = np.log(points[:: 1 + len(points) // 2000])
    root = np.linalg.cholesky(np.cov(logs.T) + 1e-6 * np.eye(2))
    white = np.linalg.solve(root, (logs - logs.mean(axis=0)).T)
    bandwidth, ticks = 1.3 * len(logs) ** (-1 / 6), np.linspace(-4.5, 4.5, 61)
    across, up = (np.exp(-0.5 * ((ticks[:, None] - values) / bandwidth) ** 2) for values in white)
    density = across @ up.T
    nearest = np.abs(white[:, :, None] - ticks).argmin(axis=2)
    levels = np.quantile(density[nearest[0], nearest[1]], 1 - np.array(probabilities))
    mesh = np.exp(np.stack(np.meshgrid(ticks, ticks, indexing="ij"), axis=-1) @ root.T + logs.mean(axis=0))
    return mesh[..., 0], mesh[..., 1], density, levels


def r_k_cloud(results: Results, base_case: str) -> Iterator[Picture]:
    draws = [row for row in having(results.rows("draws"), "r", "k") if row["r"] > 0 and row["k"] > 0]
    if not draws:
        return
    scale, unit = mass_unit(float(np.median(column(draws, "k"))))
    chart = Chart(_("Intrinsic growth rate, r (per year)"), _("Carrying capacity, k ({unit})", unit=unit), left=64)
    shown, estimates = [], []
    methods = sorted(grouped(draws, "method").items(), key=lambda item: item[0] == base_case)
    for method, rows in methods:
        rows = rows[:: 1 + (len(rows) - 1) // MOST_POINTS]
        shown += rows
        mark = {"color": BLUE, "marker": "o"} if method == base_case else {"color": ORANGE, "marker": "s"}
        cloud = DOTS | mark | {"markersize": 3, "alpha": 0.35, "markeredgewidth": 0}
        chart.plot(column(rows, "r"), column(rows, "k") / scale, "", cloud)
        r, k = (results.row("estimates", method=method, quantity=name).get("estimate") for name in "rk")
        if r and k:
            chart.plot(
                [r],
                [k / scale],
                METHODS[method],
                DOTS | mark | {"markersize": 9, "markeredgecolor": INK, "layer": FRONT},
            )
            estimates.append(_("{method}: r is {r} and k is {k} t.", method=METHODS[method], r=number(r), k=number(k)))
    r_prior, k_prior = (results.row("priors", quantity=name) for name in "rk")
    if r_prior and k_prior and len(having([r_prior, k_prior], "lower", "upper")) == 2:
        ends = [r_prior[end] for end in ("lower", "upper", "upper", "lower", "lower")]
        chart.plot(
            ends, [k_prior[end] / scale for end in ("lower", "lower", "upper", "upper", "lower")], _("Prior"), REFERENCE
        )
    chart.logarithmic()
    yield chart.finish(
        "r-k",
        shown,
        title=_("Growth rate and stock size"),
        caption=_(
            "Small dots are pairs that fit the data, and large marks the estimates. A small, fast-growing stock and a "
            "large, slow one can give the same catches."
        ),
        alt=sentences(_("Pairs of r and k."), *estimates),
    )


def prior_posterior(results: Results, method: str) -> Iterator[Picture]:
    rows = [row for row in where(results.rows("prior_posterior"), method=method) if row["prior"] and row["posterior"]]
    if not rows:
        return
    symbols = [{"b_k": "B/k"}.get(row["quantity"], row["quantity"]) for row in rows]
    labels = [
        _("{name}, moved {share}", name=name, share=percent(row["moved"]))
        for name, row in zip(symbols, rows, strict=True)
    ]
    chart = ListChart(_("Relative to the prior's median"), labels, row_height=62)
    places, scale = np.arange(len(rows)), column(rows, "prior")
    for kind, label, shift, mark in (
        ("prior", _("Prior"), -0.15, {"color": GREY, "marker": "s", "markerfacecolor": "white"}),
        ("posterior", _("Posterior"), 0.15, {"color": BLUE, "marker": "o"}),
    ):
        lower, upper = column(rows, f"{kind}_lower") / scale, column(rows, f"{kind}_upper") / scale
        chart.ranges(places + shift, lower, upper, {"color": mark["color"], "linewidth": 2})
        chart.plot(column(rows, kind) / scale, places + shift, label, DOTS | mark | {"markersize": 7})
    chart.x.fix(0)
    yield chart.finish(
        "prior-posterior",
        rows,
        title=_("How far the data moved the priors"),
        caption=_("Medians and 95% intervals. Where the two look alike (moved near 0%), the result is the assumption."),
        alt=_("Prior against posterior: {changes}.", changes=listed(labels)),
    )
