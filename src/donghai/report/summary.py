"""The plain sentences that open a stock's page."""

from dataclasses import dataclass

from donghai.core.quantities import STATUS_BOUNDS
from donghai.core.tables import Row
from donghai.methods.registry import CALIBRATED
from donghai.report.language import Text, _, message, sentences
from donghai.report.names import ESTIMATED, EVIDENCE_MEANINGS, METHODS
from donghai.report.numbers import chance, number, percent, ratio, span, tonnes
from donghai.report.results import Results, having

IN_A_SENTENCE = {
    "collapsed": _("in collapse"),
    "grossly_overfished": _("grossly overfished"),
    "overfished": _("overfished"),
    "slightly_overfished": _("slightly overfished"),
    "healthy": _("healthy"),
}


@dataclass(frozen=True)
class Summary:
    lines: list[tuple[Text, Text]]  # a heading and its sentence
    caveat: Text


def is_assessed(status: Row) -> bool:
    return status.get("status") in STATUS_BOUNDS and status["b_bmsy"] is not None


def source_doubts(results: Results) -> list[Row]:
    """Warnings about a stock that point into a file."""
    return having(results.rows("issues", severity="warning"), "stock", "file")


def summarise(results: Results, quick: bool) -> Summary:
    status = results.row("status")
    if not is_assessed(status):
        opening = sentences(_("No status can be given for this stock."), message(status.get("note")))
        caveat = results.rows("estimates", quantity="spr") and _(
            "SPR from lengths depends strongly on the life history. It is not B/Bmsy, and gives no catch limit."
        )
        return Summary([(_("Status"), opening), *_other_evidence(results)], sentences(caveat))
    return Summary(
        [
            (_("Status"), _status(status)),
            (_("Fishing pressure"), _pressure(results, status)),
            (_("Advice"), _advice(results, quick)),
        ],
        _caveat(results, status),
    )


def _status(status: Row) -> Text:
    return sentences(
        _(
            "In {year} the stock was {status}, with {ratio} times the biomass that gives the largest lasting catch.",
            year=status["year"],
            status=IN_A_SENTENCE[status["status"]],
            ratio=ratio(status["b_bmsy"]),
        ),
        status["p_overfished"] is not None
        and _(
            "If the assumptions hold, the chance that it was below that level is {chance}.",
            chance=chance(status["p_overfished"]),
        ),
    )


def _pressure(results: Results, status: Row) -> Text:
    if (pressure := status["f_fmsy"]) is None:
        f_m = results.row("estimates", method=status["method"], quantity="f_m").get("estimate")
        return sentences(
            _("This method does not estimate fishing pressure against Fmsy."),
            f_m is not None
            and _(
                "Fishing mortality was {ratio} times natural mortality; above 1 is usually too much.", ratio=ratio(f_m)
            ),
        )
    if pressure > 1:
        verdict = _("Fishing was too heavy, at {ratio} times the sustainable rate.", ratio=ratio(pressure))
    else:
        verdict = _("Fishing was within the limit, at {ratio} times the sustainable rate.", ratio=ratio(pressure))
    unsure = having([status], "f_lower", "f_upper") and status["f_lower"] < 1 < status["f_upper"]
    return sentences(verdict, unsure and _("The truth could lie on either side of the limit."))


def _advice(results: Results, quick: bool) -> Text:
    advice = results.row("advice")
    if advice.get("catch_t") is None:
        reason = _("A quick run gives no advice; run without --quick for it.") if quick else message(advice.get("note"))
        tac = results.row("estimates", method=results.row("status")["method"], quantity="tac").get("estimate")
        return sentences(
            reason or _("No catch is advised for this stock."),
            tac is not None and _("The regressions point to a total allowable catch of {catch}.", catch=tonnes(tac)),
        )
    if advice["catch_t"] == 0:
        verdict = _("Catch nothing in {year}: the stock is too low for the harvest rule.", year=advice["year"])
    else:
        verdict = _("Catch no more than {catch} in {year}.", catch=tonnes(advice["catch_t"]), year=advice["year"])
    last = advice["last_catch_t"]
    return sentences(
        verdict,
        last is not None and _("The last year's catch was {catch}.", catch=tonnes(last)),
        grid_range(advice),
        advice["catch_t"] > 0 and message(advice["note"]),
    )


def grid_range(advice: Row) -> Text | None:
    if not having([advice], "grid_lower", "grid_upper") or number(advice["grid_lower"]) == number(advice["grid_upper"]):
        return None
    lower, upper = tonnes(advice["grid_lower"]), tonnes(advice["grid_upper"])
    return _("Under other assumptions the advice runs from {lower} to {upper}.", lower=lower, upper=upper)


def _caveat(results: Results, status: Row) -> Text:
    if status["evidence"] == "data_informed":
        evidence = _worst_check(results, status) or _("The result is only as good as the data behind it.")
    elif status["evidence"]:
        evidence = message(status["evidence_note"]) or EVIDENCE_MEANINGS[status["evidence"]]
    else:
        evidence = _("This fit has not been through the full checks, so its evidence has no grade.")
    note = (status["note"] or "").replace(evidence.en, "").strip()
    catch = results.series("catch")
    estimated = [row for row in catch if row["basis"] in ESTIMATED]
    return sentences(
        evidence,
        status["evidence"] == "prior_driven" and _wider(results, status),
        message(note),
        *(message(row["message"]) for row in source_doubts(results)[:1]),
        estimated
        and _(
            "The catch is estimated, not reported, in {count} of {total} years.", count=len(estimated), total=len(catch)
        ),
    )


def _worst_check(results: Results, status: Row) -> Text | None:
    checks = results.rows("diagnostics", method=status["method"])
    doubts = [row for row in checks if row["outcome"] != "pass"]
    if not doubts:
        return None
    worst = min(doubts, key=lambda row: (row["outcome"] != "fail", row["check"] != "grid_stability"))
    count = _("Checks that raise a doubt: {count} of {total}.", count=len(doubts), total=len(checks))
    return sentences(count, worst["message"] not in (None, status["note"]) and message(worst["message"]))


def _wider(results: Results, status: Row) -> Text:
    calibrated = having(results.rows("estimates", method=CALIBRATED, quantity="b_bmsy"), "lower", "upper")
    if calibrated and not results.rows("index_fits", method=status["method"]):
        limits = span(calibrated[0]["lower"], calibrated[0]["upper"], ratio)
        return _("To judge by well-studied stocks, catch alone allows a B/Bmsy of {range}.", range=limits)
    return _("The real uncertainty is wider than the intervals shown.")


def _other_evidence(results: Results) -> list[tuple[Text, Text]]:
    """What lengths and indices say of a stock that has no status."""
    lines = [
        (
            METHODS[row["method"]],
            sentences(
                _("The stock has {share} of its unfished spawning potential (SPR).", share=percent(row["estimate"])),
                row["lower"] is not None
                and _("The 95% interval is {range}.", range=span(row["lower"], row["upper"], percent)),
            ),
        )
        for row in having(results.rows("estimates", quantity="spr"), "estimate")
    ]
    indices = having(results.series("indices"), "index")
    first = [row for row in indices if row["series"] == indices[0]["series"]]
    if len(first) > 1 and first[0]["index"] > 0:
        trend = _(
            "In {last} the index {series} stood at {ratio} times its level of {first}. "
            "An index shows a trend, not a status.",
            last=first[-1]["year"],
            series=first[0]["series"],
            ratio=ratio(first[-1]["index"] / first[0]["index"]),
            first=first[0]["year"],
        )
        lines.append((_("Trend"), trend))
    return lines
