"""What a stock's page shows."""

from typing import Any

from donghai.core.tables import Row
from donghai.methods.registry import CALIBRATED, METHODS
from donghai.report.caveats import caveats
from donghai.report.figures import ages, both_statuses, data, environment, fits, methods, samples, trust
from donghai.report.language import Text, _
from donghai.report.names import stock_name
from donghai.report.numbers import number, tonnes
from donghai.report.results import Results, grouped, having, where
from donghai.report.summary import is_assessed, is_calibrated, summarise

MATRIX_STEPS = 5


def stock_page(results: Results, quick: bool) -> dict[str, Any]:
    """The variables of the stock templates."""
    stock, status, advice = results.row("stocks"), results.row("status"), results.row("advice")
    base_case = status.get("method") or ""
    msy = next(iter(having(results.rows("estimates", method=base_case, quantity="msy"), "estimate")), {})
    ran = sorted(grouped(results.rows("estimates"), "method"), key=lambda method: method != base_case)
    issues = [row for row in results.rows("issues") if row["message"] != status.get("note")]
    grid = _scenarios(results.rows("sensitivity"))
    leading = where(grid, headline=True) or where(grid, method=grid[0]["method"] if grid else None)
    base = next(iter(where(leading, scenario="base")), {})
    scenarios = [row for row in leading if row is not base]
    effect = environment.leading_effect(results, base_case)
    return {
        "stock": stock,
        "name": stock_name(stock),
        "status": status,
        "assessed": is_assessed(status),
        "summary": summarise(results, quick),
        "caveats": caveats(results),
        "is_calibrated": is_calibrated(status),
        "calibrated_method": CALIBRATED,
        "keys": _key_figures(results, status),
        "classes": _classes(results, status),
        "base_case": base_case,
        "uses_priors": base_case == CALIBRATED or base_case not in METHODS or METHODS[base_case].uses_priors,
        "advice": advice,
        "advice_range": advice and _grid_range(advice),
        "effect": effect,
        "ran": ran,
        "issues": grouped(
            ({**row, "about": row["location"] if row["location"] in ran else None} for row in issues), "about"
        ),
        "grid": grid,
        "unanswered": sum(row.get("b_bmsy") is None for row in scenarios),
        "classed": having(scenarios, "same_status"),
        "matrices": {policy: _matrix(results, policy) for policy in ("catch", "f")},
        "figures": {
            "status": list(both_statuses.of_stock(results)),
            "data": [*data.catch(results, msy), *data.indices(results), *data.lengths(results)],
            "samples": [*samples.raised_catch(results), *samples.catch_by_gear(results)],
            "cpue": list(samples.standardisation(results)),
            "priors": [*fits.r_k_cloud(results, base_case), *fits.prior_posterior(results, base_case)],
            "results": [
                *fits.trajectories(results, base_case),
                *fits.kobe(results, base_case),
                *fits.depletion(results, base_case),
            ],
            "environment": list(environment.productivity(results, effect)),
            "ages": ages.figures(results, base_case),
            "methods": [*methods.side_by_side(results, base_case), *methods.histories(results, base_case)],
            "of_method": {method: list(methods.of_method(results, method)) for method in ran},
            "diagnostics": [*trust.index_fits(results, base_case), *trust.retrospective(results, base_case)],
            "sensitivity": [*trust.tornado(base, scenarios), *trust.scenario_spread(base, scenarios)],
            "projections": list(trust.projections(results, base_case)),
        },
    }


def _key_figures(results: Results, status: Row) -> dict[str, dict[str, Row]]:
    """By method and quantity: the calibrated status, then the base case."""

    def of(method: str) -> dict[str, Row]:
        rows = {row["quantity"]: row for row in having(results.rows("estimates", method=method), "estimate")}
        return {quantity: rows.get(quantity, {}) for quantity in ("b_bmsy", "f_fmsy", "msy")}

    shown = is_calibrated(status) and CALIBRATED, is_assessed(status) and status["method"]
    return {method: of(method) for method in shown if method}


def _classes(results: Results, status: Row) -> list[Row]:
    """The calibrated probability of each class, and the base case's."""
    same_year = results.rows("status_chances", year=status.get("calibrated_year"))
    base_case = {row["status"]: row["chance"] for row in same_year if status["method"] != CALIBRATED}
    return [row | {"base_case": base_case.get(row["status"])} for row in results.rows("calibrated_classes")]


def _grid_range(advice: Row) -> Text | None:
    if not having([advice], "grid_lower", "grid_upper") or number(advice["grid_lower"]) == number(advice["grid_upper"]):
        return None
    lower, upper = tonnes(advice["grid_lower"]), tonnes(advice["grid_upper"])
    return _("Under other assumptions the advice runs from {lower} to {upper}.", lower=lower, upper=upper)


def _scenarios(rows: list[Row]) -> list[Row]:
    """A row a scenario, with a column for each quantity."""
    labels = ("stock", "method", "scenario", "axis", "level", "headline", "status", "same_status", "note")
    return [
        {name: part[0][name] for name in labels}
        | {row["quantity"]: row["estimate"] for row in having(part, "quantity")}
        for part in grouped(rows, "method", "scenario", "headline").values()
    ]


def _matrix(results: Results, policy: str) -> dict[str, Any]:
    """The Kobe II matrix: a row for each level of catch or of F."""
    rows = results.series("projections", policy=policy)
    years = list(grouped(rows, "year"))
    shown = sorted({*years[:1], *years[:: -max(1, len(years) // MATRIX_STEPS)]})
    return {
        "years": shown,
        "rows": [
            {
                "level": level,
                "chances": {row["year"]: row["p_green"] for row in part},
                "rebuilding": results.row("rebuilding", policy=policy, level=level),
            }
            for level, part in sorted(grouped(rows, "level").items())
        ],
    }
