"""Each stock as the regional page sees it."""

from dataclasses import dataclass

from donghai.core.quantities import NOT_ASSESSED
from donghai.core.tables import SPECS, Row
from donghai.core.verdicts import ABOVE, BELOW
from donghai.report.caveats import against_calibrated, disagreement, recent, source_doubts
from donghai.report.language import Text, message, sentences
from donghai.report.names import stock_name
from donghai.report.results import Results, grouped, having
from donghai.report.summary import calibrated_leads, is_assessed

TREND_YEARS = 20
SPARK_WIDTH, SPARK_HEIGHT, SPARK_TOP = 80, 26, 2.0  # every trend line has the same scales, up to B/Bmsy = 2


@dataclass(frozen=True)
class Entry:
    stock: Row
    status: Row
    advice: Row
    msy: float | None
    catch: list[Row]
    biomass: list[Row]  # B/Bmsy by year, from the base case
    doubts: list[Row]  # warnings about its source data
    findings: list[Row]  # outside evidence

    @property
    def name(self) -> Text:
        return stock_name(self.stock)

    @property
    def assessed(self) -> bool:
        return is_assessed(self.status)

    @property
    def calibrated(self) -> bool:
        return calibrated_leads(self.status)

    @property
    def year(self) -> int | None:
        return self.status["calibrated_year" if self.calibrated else "year"]

    @property
    def needs_action(self) -> bool:
        """Too low; or fished too hard, whatever its size. Fishing is poorly known, so either estimate of it counts."""
        status = self.status
        if self.assessed and (status["f_fmsy"] or 0) > 1:
            return True
        if self.calibrated:
            return status["calibrated_status"] in BELOW or status["calibrated_fishing"] in ABOVE
        return self.assessed and status["b_bmsy"] < 0.5

    @property
    def caution(self) -> Text:
        return sentences(
            message(self.status["note"]),
            against_calibrated(self.status, bool(self.advice)),
            disagreement(recent(self.findings, self.status)),
            *(message(row["message"]) for row in self.doubts[:1]),
        )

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
    """The most surely depleted first; then those with a base case alone; then those that were not assessed."""
    statuses = {row["stock"]: row for row in results.rows("status")}
    advice = {row["stock"]: row for row in having(results.rows("advice"), "catch_t")}
    msy = {(row["stock"], row["method"]): row["estimate"] for row in results.rows("estimates", quantity="msy")}
    catch = grouped(having(results.series("catch"), "catch_t"), "stock")
    biomass = grouped(having(results.series("trajectories", quantity="b_bmsy"), "estimate"), "stock", "method")
    doubts, findings = grouped(source_doubts(results), "stock"), grouped(results.rows("outside_evidence"), "stock")
    entries = []
    for stock in results.rows("stocks"):
        key = stock["stock"]
        status = statuses.get(key) or dict.fromkeys(SPECS["status"].types) | {"stock": key, "status": NOT_ASSESSED}
        fit = key, status["method"]
        series = catch.get(key, []), biomass.get(fit, []), doubts.get(key, []), findings.get(key, [])
        entries.append(Entry(stock, status, advice.get(key, {}), msy.get(fit), *series))
    return sorted(entries, key=_order)


def _order(entry: Entry) -> tuple[int, float]:
    if entry.calibrated:
        return 0, -entry.status["calibrated_p_overfished"]
    return (1, entry.status["b_bmsy"]) if entry.assessed else (2, 0)
