"""By how much should effort change, and what does that cost and save?"""

from dataclasses import dataclass

from donghai.core.quantities import LIKELY
from donghai.core.tables import Row
from donghai.core.verdicts import UNTOLD, side
from donghai.report.language import Text, _, verbatim
from donghai.report.results import Results, grouped

OPTIONS = (1.25, 1.0, 0.9, 0.75, 0.5, 0.25)  # efforts that are always shown
# A yes is one word weaker than its probability: on assessed stocks, the calibrated status overstated heavy fishing.
TOO_HIGH = {
    "very_likely_below": _("Likely"),
    "likely_below": _("Possibly"),
    UNTOLD: _("Cannot be told"),
    "likely_above": _("Unlikely"),
    "very_likely_above": _("Very unlikely"),
}


@dataclass(frozen=True)
class EffortAnswer:
    points: dict[str, Row]  # by quantity
    curves: dict[float, dict[str, Row]]  # by effort and quantity
    stocks: list[Row]  # the most likely to bind first

    @property
    def years(self) -> list[int]:
        """Those that stand for today."""
        return sorted({row["year"] for row in self.stocks})

    @property
    def first_is_told(self) -> bool:
        return (self.stocks[0]["p_first"] or 0) >= LIKELY

    @property
    def too_high(self) -> Text:
        """Whether effort is above that of the multispecies MSY."""
        return TOO_HIGH[side(self.points["p_effort_too_high"]["estimate"])]

    @property
    def suggested(self) -> float:
        """Never a rise: fishing pressure is too poorly known to justify one."""
        return min(self.points["pretty_good_effort"]["estimate"], 1.0)

    @property
    def options(self) -> list[float]:
        return sorted({*OPTIONS, self.suggested}, reverse=True)

    @staticmethod
    def change(effort: float) -> Text:
        return _("No change") if effort == 1 else verbatim(f"{effort - 1:+.0%}".replace("-", "−"))


def effort_answer(results: Results) -> EffortAnswer | None:
    if not (points := results.rows("mixed_points")):
        return None
    curves = grouped(results.rows("mixed_fishery"), "effort")
    return EffortAnswer(
        {row["quantity"]: row for row in points},
        {effort: {row["quantity"]: row for row in rows} for effort, rows in curves.items()},
        sorted(results.rows("binding_stocks"), key=lambda row: -(row["p_first"] or 0)),
    )
