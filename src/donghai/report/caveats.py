"""What a reader must know of a stock's result. The gravest comes first, and is the only one on the first screen."""

from collections.abc import Iterator

from donghai.core.findings import RECENT_YEARS
from donghai.core.tables import Row
from donghai.core.verdicts import ABOVE, BELOW
from donghai.methods.registry import CALIBRATED
from donghai.report.language import Text, _, message, sentences
from donghai.report.names import ESTIMATED, EVIDENCE_MEANINGS, FOUND, finding_text, number_format
from donghai.report.results import Results, having, where
from donghai.report.summary import calibrated_leads, is_assessed, is_calibrated


def caveats(results: Results) -> list[Text]:
    return list(dict.fromkeys(caveat for caveat in _gravest_first(results) if caveat))


def source_doubts(results: Results) -> list[Row]:
    """Warnings about a stock that point into a file."""
    return having(results.rows("issues", severity="warning"), "stock", "file")


def recent(findings: list[Row], status: Row) -> list[Row]:
    last_year = status.get("year") or status.get("calibrated_year") or 0
    return [row for row in having(findings, "year") if last_year - row["year"] <= RECENT_YEARS]


def disagreement(findings: list[Row]) -> Text | None:
    """The newest outside finding that is at odds with the base case."""
    if not (against := having(where(findings, agrees=False), "year", "compared", "ours")):
        return None
    row = max(against, key=lambda row: row["year"])
    return sentences(
        _(
            "Outside evidence for {year} ({theirs}) disagrees with the base case ({quantity} {ours}).",
            year=row["year"],
            theirs=finding_text(row),
            quantity=FOUND[row["compared"]],
            ours=number_format(row["compared"])(row["ours"]),
        ),
        row["relation"] == "neighbour" and _("It describes a neighbouring population."),
        row["relation"] == "second_hand" and _("It is quoted at second hand."),
    )


def _gravest_first(results: Results) -> Iterator[Text | None]:
    status, findings = results.row("status"), results.rows("outside_evidence")
    if not (is_assessed(status) or is_calibrated(status)):
        if results.rows("estimates", quantity="spr"):
            yield _(
                "SPR from lengths depends strongly on the life history. It is not B/Bmsy, and gives no catch limit."
            )
        return
    advice = next(iter(having(results.rows("advice"), "catch_t")), {})
    if status["evidence"] == "conflicting":
        yield _conflict(status, bool(advice))
    else:
        yield message(status["note"])
    yield against_calibrated(status, bool(advice))
    yield disagreement(recent(findings, status))
    yield from (message(row["message"]) for row in source_doubts(results)[:1])
    yield from (message(row["message"]) for row in results.rows("issues", severity="warning", location=CALIBRATED))
    if is_assessed(status) and status["method"] != CALIBRATED:
        yield _evidence(results, status, advice)
    if not calibrated_leads(status):
        yield _("A base case's intervals leave out errors in its assumptions, so they are too narrow.")
    yield disagreement(findings)
    catch = results.series("catch")
    if estimated := sum(row["basis"] in ESTIMATED for row in catch):
        yield _("The catch is estimated, not reported, in {count} of {total} years.", count=estimated, total=len(catch))


def _conflict(status: Row, advised: bool) -> Text:
    reason, note = status["evidence_note"] or "", status["note"] or ""
    return sentences(
        message(note),
        reason not in note and message(reason),  # the note holds the failures of the method's own checks
        not (note or reason) and EVIDENCE_MEANINGS["conflicting"],
        advised and _("Resolve this before setting a limit from the advice."),
    )


def against_calibrated(status: Row, advised: bool) -> Text | None:
    """Where the base case lies on the side of Bmsy or Fmsy that is likely wrong."""
    if not (is_assessed(status) and calibrated_leads(status)):
        return None
    biomass, fishing = status["calibrated_status"], status["calibrated_fishing"] if status["f_fmsy"] else None
    if (biomass in BELOW and status["b_bmsy"] >= 1) or (fishing in ABOVE and status["f_fmsy"] <= 1):
        return sentences(
            _("The base case is more optimistic than the calibrated status, which is the better tested."),
            advised and _("The advice comes from the base case, so a lower catch may be needed."),
        )
    if fishing in BELOW and status["f_fmsy"] > 1:
        return _("In the base case, fishing is above Fmsy. Heed that: the calibrated status says little of fishing.")
    if biomass in ABOVE and status["b_bmsy"] < 1:
        return sentences(
            _("The base case is more pessimistic than the calibrated status, which is the better tested."),
            advised and _("The advice comes from the base case, so it may be stricter than needed."),
        )
    return None


def _evidence(results: Results, status: Row, advice: Row) -> Text | None:
    match status["evidence"]:
        case "conflicting":
            return None
        case "data_informed":
            return _worst_check(results, status) or _("The result is only as good as the data behind it.")
        case "prior_driven":
            rise = advice and advice["last_catch_t"] is not None and advice["catch_t"] > advice["last_catch_t"]
            return sentences(
                _("The base case mostly repeats what was assumed beforehand; the data add little."),
                rise and _("That is weak ground for raising the catch."),
            )
    return _("This fit has not been through the full checks, so its evidence has no grade.")


def _worst_check(results: Results, status: Row) -> Text | None:
    checks = results.rows("diagnostics", method=status["method"])
    doubts = [row for row in checks if row["outcome"] != "pass"]
    if not doubts:
        return None
    worst = min(doubts, key=lambda row: (row["outcome"] != "fail", row["check"] != "grid_stability"))
    count = _("Checks that raise a doubt: {count} of {total}.", count=len(doubts), total=len(checks))
    return sentences(count, worst["message"] not in (None, status["note"]) and message(worst["message"]))
