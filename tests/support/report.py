"""Made-up result tables, with rows in every table that a page reads. They are no assessment of anything."""

import html
import re

import numpy as np

from donghai.core.quantities import STATUS_BOUNDS, status_class
from donghai.core.tables import SPECS, combine, labelled, run_differences
from donghai.core.verdicts import side
from donghai.methods.registry import UNITS

YEARS = range(1990, 2021)


def table(name, *rows, columns=None):
    """Rows given as tuples, in the order of the table's columns after `stock`."""
    columns = columns.split() if columns else [column for column in SPECS[name].types if column != "stock"]
    return {name: [dict(zip(columns, row, strict=False)) for row in rows]}


def around(value):
    return value, 0.7 * value, 1.4 * value


def calibrated(p_overfished, p_overfishing, trend=""):
    """The calibrated columns of `status`."""
    return {
        **dict(zip(("calibrated_b_bmsy", "calibrated_lower", "calibrated_upper"), around(0.9), strict=True)),
        "calibrated_p_overfished": p_overfished,
        "calibrated_p_overfishing": p_overfishing,
        "calibrated_status": side(p_overfished),
        "calibrated_fishing": side(1 - p_overfishing),
        "calibrated_year": YEARS[-1],
        "trend": trend,
    }


def stock_tables(stock="cod", b_bmsy=0.62, f_fmsy=1.37, tested=(0.78, 0.71, "decreasing"), **labels):
    """`tested` is for `calibrated`; with none, the tables are as an earlier release wrote them."""
    rng = np.random.default_rng(1)
    biomass = dict(zip(YEARS, np.linspace(1.8, b_bmsy, len(YEARS)).tolist(), strict=True))
    pressure = dict(zip(YEARS, np.linspace(0.3, f_fmsy, len(YEARS)).tolist(), strict=True))
    status = {"method": "bsm", "year": YEARS[-1], "status": status_class(b_bmsy), "p_overfished": 0.93}
    status |= dict(zip(("b_bmsy", "b_lower", "b_upper"), around(b_bmsy), strict=True))
    status |= dict(zip(("f_fmsy", "f_lower", "f_upper"), around(f_fmsy), strict=True))
    names = {"name": stock.title(), "name_zh": "大黄鱼", "page": stock, "habitat": "pelagic", "resilience": "Medium"}
    tables = combine(
        {"stocks": [names | labels], "status": [status | {"evidence": "data_informed"}]},
        _inputs(biomass, pressure),
        _samples(biomass, rng),
        _fits(biomass, pressure, rng),
        _trust(biomass, pressure),
    )
    if tested:
        tables["status"][0] |= calibrated(*tested)
        tables = combine(tables, _tested(biomass))
    return labelled(tables, stock=stock)


def _tested(biomass):
    trend = ("calibrated", "b_change", *around(0.6), "ratio"), ("calibrated", "p_increase", 0.12)
    found = (2018, "b_bmsy", 0.22, "Ito 2019", False, "", "neighbour", True, "b_bmsy", *around(biomass[2018]))
    return combine(
        table("estimates", *trend),
        table("calibrated_classes", *zip([YEARS[-1]] * 5, STATUS_BOUNDS, (0.08, 0.2, 0.4, 0.1, 0.22), strict=True)),
        table("outside_evidence", found, (2001, "status", None, "Li 2003", None, "low", "second_hand")),
    )


def _inputs(biomass, pressure):
    basis = {1990: "scaled", 1991: "scaled", 2000: "interpolated"}
    return combine(
        table("catch", *((y, 123_456 * biomass[y] * pressure[y], basis.get(y, "reported")) for y in YEARS)),
        table("indices", *(("survey", y, 10 * biomass[y], 0.2, "base", False) for y in YEARS[10:] if y != 2010)),
        table(
            "lengths",
            *((y, cm, 2, 200 * np.exp(-(((cm - 30) / 9) ** 2))) for y in YEARS[-2:] for cm in range(10, 60, 2)),
        ),
        table("life_history", ("linf_cm", 55.0), ("l50_cm", 28.0)),
        table("sources", ("catch", "catch.csv", None, "MIT", "ab" * 32)),
    )


def _samples(biomass, rng):
    years, normal = YEARS[-8:], np.sort(rng.standard_normal(50)).tolist()
    strata = [("trawl", "0-100", 9e4), ("seine", "0-100", 2e4)]
    return combine(
        table(
            "raised",
            *(
                (y, gear, band, *around(t), *around(9), *around(t / 9), 50, 9, 400, 0.02, "sampled")
                for y in years
                for gear, band, t in strata
            ),
        ),
        table("raised_totals", *((y, *around(1.1e5), 18, 0.02, True) for y in years)),
        table("catch_comparison", *((y, 1e5, *around(1.1e5)) for y in years)),
        table("cpue", *(("port", "tweedie", y, biomass[y], 0.1, biomass[y] + 0.02 * (y - 2010)) for y in years)),
        table("cpue_residuals", *(("port", rng.normal(), value, value) for value in normal)),
        table("cpue_influence", *(("port", "gear", y, 1 + 0.02 * (y - 2016)) for y in years)),
        table("cpue_models", ("port", "tweedie", "C(year) + C(gear)", 1.5, 2.31, True)),
    )


def _fits(biomass, pressure, rng):
    b, f, last = biomass[YEARS[-1]], pressure[YEARS[-1]], YEARS[-1]
    production = {"r": 0.5, "k": 987_654.0, "msy": 123_456.0, "b_bmsy": b, "f_fmsy": f}
    estimates = {"bsm": production, "cmsy": production, "calibrated": {"b_bmsy": 0.9}, "dcac": {"dcac": 8e4}}
    estimates |= {"lbspr": {"spr": 0.27}, "lime": {"spr": 0.31}, "regression": {"msy": 1.3e5, "tac": 1e5}}
    lines = {"b_bmsy": biomass, "f_fmsy": pressure, "b_k": {year: value / 2 for year, value in biomass.items()}}
    noise = np.exp(0.17 * rng.standard_normal((200, 3))).tolist()
    return combine(
        table(
            "estimates",
            *((m, name, *around(value), UNITS[name]) for m in estimates for name, value in estimates[m].items()),
        ),
        table("trajectories", *(("bsm", y, name, *around(lines[name][y])) for name in lines for y in YEARS)),
        table("trajectories", *(("cmsy", y, "b_bmsy", *around(biomass[y])) for y in YEARS)),
        table("trajectories", *(("lbspr", y, "spr", *around(0.27)) for y in YEARS[-2:])),
        table("priors", ("r", 0.2, 0.8), ("k", 4e5, 3e6), ("start", 0.75, 1.0, YEARS[0]), ("end", 0.2, 0.6, last)),
        table("methods", *((m, True, m == "bsm") for m in estimates), ("sss", False, False, "It was not asked for.")),
        table("draws", *(("bsm", 0.5 * u, 987_654 * v**0.3 / u, 1e5, b * w, f * v**0.5 / w) for u, v, w in noise)),
        table("status_chances", *((last, name, 0.2) for name in STATUS_BOUNDS)),
        table(
            "index_fits",
            *(
                ("bsm", "survey", y, 10 * biomass[y] * e[0], *around(10 * biomass[y]), np.log(e[0]))
                for y, e in zip(YEARS[10:], noise, strict=False)
            ),
        ),
        table(
            "length_fits",
            *(("lbspr", last, cm, 0.1 - abs(cm - 30) / 250, 0.09 - abs(cm - 30) / 300) for cm in range(11, 50, 2)),
        ),
        table(
            "regressions",
            ("regression", "trawl", "Fox", "gompertz", 10.5, 0.1, 0.8, 0.01, 9, 10, 1.3e5, 7.8, 1.2e5, 1e5, True),
        ),
        table("regressions", ("regression", "seine", "Fox", "Gompertz")),
        table(
            "regression_points",
            *(("regression", "trawl", "Fox", y, 10 * pressure[y], 1e5, 1.1e5, biomass[y], pressure[y]) for y in YEARS),
        ),
    )


def _trust(biomass, pressure):
    b, f, last = biomass[YEARS[-1]], pressure[YEARS[-1]], YEARS[-1]
    grid = [("base", None, None, 1.0), ("a", "end_window", "0.1–0.4", 0.6), ("b", "end_window", "0.4–0.8", 1.5)]
    grid += [("c", "catch_factor", "×1.5", 1.02), ("d", "resilience", "Low", 0.95)]
    policies = [("catch", 0.0, 0.9), ("catch", 5e4, 0.6), ("catch", 1e5, 0.1), ("f", 0.0, 0.9), ("f", 1.0, 0.4)]
    return combine(
        table(
            "sensitivity",
            *(
                (
                    "bsm",
                    key,
                    axis,
                    level,
                    name,
                    *around(value),
                    status_class(b * x),
                    status_class(b * x) == status_class(b),
                    True,
                )
                for key, axis, level, x in grid
                for name, value in (("b_bmsy", b * x), ("f_fmsy", f / x))
            ),
        ),
        table(
            "diagnostics",
            ("bsm", "convergence", None, "pass"),
            ("bsm", "runs_test", "survey", "warn"),
            ("bsm", "mohn_rho_b", None, "fail", 0.4, "It did not converge."),
        ),
        table(
            "prior_posterior",
            ("bsm", "r", 0.4, 0.2, 0.8, *around(0.5), 0.4),
            ("bsm", "b_k", 0.4, 0.2, 0.6, *around(b / 2), 0.5),
        ),
        table(
            "retrospective",
            *(
                ("bsm", peel, y, "b_bmsy", biomass[y] * (1 + 0.03 * peel))
                for peel in range(3)
                for y in YEARS
                if y <= last - peel
            ),
        ),
        table(
            "projections",
            *(
                ("bsm", kind, level, last + t, 5e4, *around(b + p * t / 9), p, p, p * t / 10)
                for kind, level, p in policies
                for t in range(1, 11)
            ),
        ),
        table("rebuilding", *(("bsm", kind, level, last + 6 if p > 0.5 else None) for kind, level, p in policies)),
        table("advice", ("bsm", last + 1, None, *around(65_432.0), 41_234.0, 98_765.0, 104_863.0, "data_informed")),
    )


def region_tables(healthy_share=lambda year: 1 - (year - 1990) / 40):
    """Three assessed stocks, one that was not, and their trends."""
    refused = {"stocks": [{"page": "ling"}], "status": [{"status": "not_assessed", "note": "It was not asked for."}]}
    trends = []
    for year in YEARS:
        share = healthy_share(year)
        trends += [("all", year, "share_healthy", share), ("all", year, "share_overfished", 1 - share)]
        trends += [("all", year, "catch", 3e5), ("all", year, "msy", *around(3.7e5))]
        for group in ("all", "habitat:pelagic", "habitat:benthic"):
            trends += [
                (group, year, name, share, 0.8 * share, share**0.5, 0.7 * share, share**0.4)
                for name in ("healthy_by_number", "healthy_by_catch")
            ]
    return combine(
        stock_tables("cod"),
        stock_tables("hake", 1.31, 0.66, (0.2, 0.3), name_zh="鳓", habitat="benthic"),
        stock_tables("sole", 0.14, 12.3, (0.97, 0.95, "uncertain"), name_zh="鮸"),
        labelled(refused, stock="ling"),
        labelled(table("region", *trends), stocks=3),
        labelled(table("published", ("bsm", 2019, "b_bmsy", 0.7), ("bsm", 2019, "msy", 1.2e5)), stock="cod"),
    )


def rows_of(tables, stock):
    return {name: [row for row in rows if row.get("stock") == stock] for name, rows in tables.items()}


def changes_tables():
    """Cod changed class through a revised catch and a new year; hake moved within noise; dab is new."""

    def rows(name, *values):
        return {name: [dict(zip(run_differences.SPECS[name].types, row, strict=False)) for row in values]}

    return combine(
        rows("compared_runs", ("old", "demo", "2020-01-01", 2019, 2, "0.1"), ("new", "demo", "", 2020, 3, "0.1")),
        rows("changed_values", ("cod", "catch", "", 2010, "revised", 1234.5, 1243.5)),
        rows("changed_values", ("cod", "catch", "", 2020, "added", None, 900.0)),
        rows("changed_settings", ("", "seed", "1", "2")),
        rows("changed_status", ("hake", "healthy", "healthy", 2020, 2020, "bsm", "bsm"), ("dab", "", "healthy")),
        rows("changed_status", ("cod", "healthy", "overfished", 2019, 2020, "bsm", "bsm")),
        rows("changed_estimates", ("cod", "b_bmsy", 1.1, 0.62, 0.02, True), ("hake", "b_bmsy", 1.3, 1.31, 0.02, False)),
        rows("bridge", ("cod", "old", "bsm", 2019, "healthy", 1.1, 0.9, 1e5, 1.1)),
        rows("bridge", ("cod", "revised_data", "bsm", 2019, "healthy", 1.05, 0.9, 1e5, 1.05)),
        rows("bridge", ("cod", "new_years", "bsm", 2020, "overfished", 0.62, 1.37, 1e5, 0.66)),
    )


def visible_text(path):
    """What a page says, in its text and in its figures."""
    body = re.sub(r"<(style|script).*?</\1>", "", path.read_text("utf-8"), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())
