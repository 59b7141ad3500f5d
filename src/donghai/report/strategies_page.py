"""What the page of management strategies shows."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from donghai.core.tables import Row, Tables
from donghai.report import strategy_names
from donghai.report.drawing.picture import Picture
from donghai.report.figures import strategies as figures
from donghai.report.language import Text
from donghai.report.names import stock_name
from donghai.report.results import Results, grouped, where

MOST_DETAILED = 50  # later stocks have only their line in the first table, or the page would not open
TERMS = ("risk_limit", "low_biomass", "replicates", "years", "data_lag")
SHOWN_MEASURES = ("yield_t", "yield_short_t", "yield_long_t", "risk_overfishing", "catch_variation", "no_advice")


def for_the_page(tables: Tables, place: int) -> Tables:
    """Only what it shows of a stock's rows, since it must hold all stocks at once."""
    measures = [
        row
        for row in tables.get("strategies", [])
        if row["measure"] == "risk_low_biomass"
        or (row["operating_model"] == "reference" and row["measure"] in SHOWN_MEASURES)
    ]
    return tables | {"strategies": measures if place < MOST_DETAILED else []}


@dataclass
class Entry:
    stock: Row
    verdict: Row
    procedures: dict[str, Row]
    results: Results  # its own rows

    @property
    def name(self) -> Text:
        return stock_name(self.stock)

    @property
    def chosen(self) -> Row:
        """The recommended procedure, or else the least risky."""
        return self.procedures[self.verdict["procedure"]]

    @property
    def setting(self) -> str:
        """The line of a config that adopts it."""
        rule, parameter, since = self.chosen["rule"], self.chosen["parameter"], self.verdict["year"] - 1
        return f"advice: {{procedure: {rule}, parameter: {parameter:g}, since: {since}}}"

    @property
    def reference(self) -> Row:
        return self.results.rows("operating_models", operating_model="reference")[0]

    @property
    def strictest(self) -> Row | None:
        """The rival model that allows the least effort, if that is a cut and less than the reference allows."""
        models = [row for row in self.results.rows("operating_models") if row.get("safe_effort") is not None]
        deciding = self.chosen["worst_model"]
        least = min(models, key=lambda row: (row["safe_effort"], row["operating_model"] != deciding), default=None)
        return least if least and least["safe_effort"] < min(self.reference.get("safe_effort") or 0, 1) else None

    def __post_init__(self) -> None:
        self.measures = {
            (row["procedure"], row["operating_model"], row["measure"]): row for row in self.results.rows("strategies")
        }

    def futures(self, procedure: str) -> list[Row]:
        name = self.verdict["procedure"] if procedure == figures.RECOMMENDED else procedure
        return self.results.series("futures", procedure=name)


def strategies_page(results: Results) -> dict[str, Any]:
    names = ("recommendations", "procedures", "strategies", "operating_models", "data_gains", "futures", "issues")
    by_stock = {name: grouped(results.rows(name), "stock") for name in names}
    entries = []
    for stock in results.rows("stocks"):
        own = Results({name: by_stock[name].get(stock["stock"], []) for name in names})
        procedures = {row["procedure"]: row for row in own.rows("procedures")}
        entries.append(Entry(stock, own.row("recommendations"), procedures, own))
    tested = [entry for entry in entries if entry.procedures]
    totals = _totals(tested)
    return {
        "words": strategy_names,
        "entries": entries,
        "tested": tested,
        "safe": [entry for entry in tested if entry.verdict["outcome"] == "recommended"],
        "detailed": [(entry, _stock_figures(entry, place)) for place, entry in enumerate(tested) if entry.measures],
        "totals": {row["procedure"]: row for row in totals},
        "region_figures": _region_figures(tested, totals) if len(tested) > 1 else [],
        "terms": {name: sorted({entry.verdict[name] for entry in entries}) for name in TERMS},
        "models": list(grouped(results.rows("operating_models"), "operating_model")),
    }


def _totals(tested: list[Entry]) -> list[Row]:
    """Over the stocks, for each procedure that all of them could use today."""
    chosen = [
        entry.chosen | {"procedure": figures.RECOMMENDED, "rule": figures.RECOMMENDED, "tuned": False}
        for entry in tested
    ]
    usable = where([row for entry in tested for row in entry.procedures.values()], new_data=None)
    return [
        {name: rows[0][name] for name in ("procedure", "rule", "tuned", "limits")}
        | {"worst_risk": float(np.mean([row["worst_risk"] for row in rows]))}
        | {"yield_t": sum(row["yield_t"] for row in rows), "safe_stocks": sum(row["safe"] for row in rows)}
        for rows in grouped([*chosen, *usable], "procedure").values()
        if len(rows) == len(tested)
    ]


def _stock_figures(entry: Entry, place: int) -> list[Picture]:
    verdict, key = entry.verdict, f"{place + 1}"
    paths = {name: entry.futures(name) for name in figures.COMPARED}
    label = strategy_names.procedure_name(entry.chosen)
    return [
        figures.trade_off(f"trade-off-{key}", where(list(entry.procedures.values()), new_data=None), verdict),
        figures.risk_by_model(
            f"risks-{key}", entry.results.rows("strategies", measure="risk_low_biomass"), verdict, label
        ),
        figures.biomass(f"biomass-{key}", paths, label, verdict["low_biomass"]),
        figures.catch(f"catch-{key}", paths, label),
    ]


def _region_figures(tested: list[Entry], totals: list[Row]) -> list[Picture]:
    paths = {}
    for name in figures.COMPARED:
        years = grouped((row for entry in tested for row in entry.futures(name)), "year")
        paths[name] = [
            {"procedure": name, "year": year}
            | {"catch_t": sum(row["mean_catch_t"] for row in rows), "low_stocks": sum(row["p_low"] for row in rows)}
            for year, rows in sorted(years.items())
            if len(rows) == len(tested)
        ]
    limits = {entry.verdict["risk_limit"] for entry in tested}
    verdict = {"procedure": figures.RECOMMENDED, "risk_limit": limits.pop() if len(limits) == 1 else None}
    overall = figures.trade_off("trade-off", totals, verdict, regional=True)
    return [overall, *(figures.region_futures(paths) if paths[figures.RECOMMENDED] else ())]
