"""Each stock as the regional page sees it."""

from dataclasses import dataclass

from donghai.core.quantities import NOT_ASSESSED
from donghai.core.tables import SPECS, Row
from donghai.report.language import Text, message, sentences
from donghai.report.names import stock_name
from donghai.report.results import Results, grouped, having
from donghai.report.summary import is_assessed, source_doubts

TREND_YEARS = 20
SPARK_WIDTH, SPARK_HEIGHT, SPARK_TOP = 80, 26, 2.0  # every trend line has the same scales, up to B/Bmsy = 2


@dataclass(frozen=True)
class Entry:
    stock: Row
    status: Row
    advice: Row
    msy: float | None
    catch: list[Row]
    biomass: list[Row]  # B/Bmsy by year, from the headline method
    doubts: list[Row]  # warnings about its source data

    @property
    def name(self) -> Text:
        return stock_name(self.stock)

    @property
    def assessed(self) -> bool:
        return is_assessed(self.status)

    @property
    def needs_action(self) -> bool:
        """Under half of Bmsy; or fished too hard, whatever its size."""
        b_bmsy, f_fmsy = self.status["b_bmsy"], self.status["f_fmsy"] or 0
        return self.assessed and (b_bmsy < 0.5 or f_fmsy > 1)

    @property
    def caution(self) -> Text:
        return sentences(message(self.status["note"]), *(message(row["message"]) for row in self.doubts[:1]))

    @property
    def recent(self) -> list[Row]:
        return [row for row in self.biomass if row["year"] > self.biomass[-1]["year"] - TREND_YEARS]

    @property
    def sparkline(self) -> str:
        """The points of an SVG polyline."""
        return " ".join(
            f"{SPARK_WIDTH * (1 + (row['year'] - self.biomass[-1]['year']) / (TREND_YEARS - 1)):.0f},"
            f"{SPARK_HEIGHT * (1 - min(row['estimate'] / SPARK_TOP, 1)):.1f}"
            for row in self.recent
        )


def list_entries(results: Results) -> list[Entry]:
    """From the most depleted to the least, and then those that were not assessed."""
    statuses = {row["stock"]: row for row in results.rows("status")}
    advice = {row["stock"]: row for row in having(results.rows("advice"), "catch_t")}
    msy = {(row["stock"], row["method"]): row["estimate"] for row in results.rows("estimates", quantity="msy")}
    catch = grouped(having(results.series("catch"), "catch_t"), "stock")
    biomass = grouped(having(results.series("trajectories", quantity="b_bmsy"), "estimate"), "stock", "method")
    doubts = grouped(source_doubts(results), "stock")
    entries = []
    for stock in results.rows("stocks"):
        key = stock["stock"]
        status = statuses.get(key) or dict.fromkeys(SPECS["status"].types) | {"stock": key, "status": NOT_ASSESSED}
        fit = key, status["method"]
        series = catch.get(key, []), biomass.get(fit, [])
        entries.append(Entry(stock, status, advice.get(key, {}), msy.get(fit), *series, doubts.get(key, [])))
    return sorted(entries, key=lambda entry: entry.status["b_bmsy"] if entry.assessed else float("inf"))
