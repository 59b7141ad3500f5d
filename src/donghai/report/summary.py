"""The plain sentences that open a stock's page. They follow the calibrated probabilities, where there are any."""

from typing import NamedTuple

from donghai.core.quantities import STATUS_BOUNDS
from donghai.core.tables import Row
from donghai.core.verdicts import ABOVE, DECREASING, INCREASING
from donghai.methods.registry import CALIBRATED
from donghai.report.language import Text, _, message, sentences
from donghai.report.names import FISHING, METHODS, SIDE, STATUS, TREND
from donghai.report.numbers import chance, number, percent, ratio, span, tonnes
from donghai.report.results import Results, having


class Line(NamedTuple):
    topic: str
    heading: Text
    answer: Text | None  # in a few words
    detail: Text
    tone: str = ""  # of the mark before the answer


def is_assessed(status: Row) -> bool:
    """Whether it has a base case."""
    return status.get("status") in STATUS_BOUNDS and status["b_bmsy"] is not None


def is_calibrated(status: Row) -> bool:
    return all(status.get(f"calibrated_{name}") is not None for name in ("status", "p_overfished", "year"))


def calibrated_leads(status: Row) -> bool:
    return is_calibrated(status) and not status["full_assessment"]


def summarise(results: Results, quick: bool) -> list[Line]:
    status = results.row("status")
    if calibrated_leads(status):
        lines = [*_level_and_trend(results, status), _calibrated_fishing(status)]
        lines += [_base_case(status)] if status["method"] != CALIBRATED else []
    elif is_assessed(status):
        lines = [_assumed_level(status), _assumed_fishing(results, status)]
        lines += [_cross_check(status)] if is_calibrated(status) else []
    else:
        detail = sentences(_("No status can be given for this stock."), message(status.get("note")))
        return [Line("status", _("Status"), STATUS["not_assessed"], detail, "not_assessed"), *_other_evidence(results)]
    return [*lines, Line("advice", _("Advice"), *_advice(results, quick))]


def _level_and_trend(results: Results, status: Row) -> list[Line]:
    """The trend leads if it is the surer of the two."""
    verdict, p_overfished = status["calibrated_status"], status["calibrated_p_overfished"]
    detail = _(
        "The probability that biomass in {year} was below Bmsy, the level that gives the maximum sustainable yield, "
        "is {probability}.",
        year=status["calibrated_year"],
        probability=chance(p_overfished),
    )
    level = Line("status", _("Status"), SIDE[verdict], detail, verdict)
    change, p_increase = (
        results.row("estimates", method=CALIBRATED, quantity=name).get("estimate")
        for name in ("b_change", "p_increase")
    )
    if not status["trend"] or change is None or p_increase is None:
        return [level]
    if change < 1:
        odds = _("The probability that it fell is {probability}.", probability=chance(1 - p_increase))
    else:
        odds = _("The probability that it rose is {probability}.", probability=chance(p_increase))
    size = _("Biomass was about {ratio} times that of ten years before.", ratio=ratio(change))
    trend = Line("trend", _("Trend"), TREND[status["trend"]], sentences(size, odds), status["trend"])
    leads = status["trend"] in (INCREASING, DECREASING) and abs(p_increase - 0.5) > abs(p_overfished - 0.5)
    return [trend, level] if leads else [level, trend]


def _calibrated_fishing(status: Row) -> Line:
    detail = _(
        "The probability that fishing was above Fmsy, the sustainable rate, is {probability}.",
        probability=chance(status["calibrated_p_overfishing"]),
    )
    verdict = status["calibrated_fishing"]
    detail = sentences(detail, verdict in ABOVE and _("On assessed stocks, such warnings were often wrong."))
    return Line("fishing", _("Fishing pressure"), FISHING[verdict], detail, f"fishing {verdict}")


def _base_case(status: Row) -> Line:
    if not is_assessed(status):
        return Line("base-case", _("Base case"), None, _("No base case could be fitted."))
    detail = _(
        "{method} gives the class “{status}” for {year}. That holds only if its assumptions do.",
        method=METHODS[status["method"]],
        status=STATUS[status["status"]],
        year=status["year"],
    )
    return Line("base-case", _("Base case"), None, detail)


def _cross_check(status: Row) -> Line:
    detail = _(
        "The calibrated status, which does not use the ages, gives a probability of {probability} that biomass was "
        "below Bmsy.",
        probability=chance(status["calibrated_p_overfished"]),
    )
    return Line("cross-check", _("Cross-check"), None, detail)


def _assumed_level(status: Row) -> Line:
    detail = sentences(
        _(
            "By {method}, biomass in {year} was {ratio} times Bmsy, the level that gives the maximum "
            "sustainable yield.",
            method=METHODS[status["method"]],
            year=status["year"],
            ratio=ratio(status["b_bmsy"]),
        ),
        status["p_overfished"] is not None
        and _(
            "On those assumptions, the probability that it was below Bmsy is {probability}.",
            probability=chance(status["p_overfished"]),
        ),
    )
    answer = _("{verdict}, if the assumptions hold", verdict=STATUS[status["status"]])
    return Line("status", _("Status"), answer, detail, status["status"])


def _assumed_fishing(results: Results, status: Row) -> Line:
    if (pressure := status["f_fmsy"]) is None:
        f_m = results.row("estimates", method=status["method"], quantity="f_m").get("estimate")
        detail = sentences(
            _("This method does not estimate fishing pressure against Fmsy."),
            f_m is not None
            and _(
                "Fishing mortality was {ratio} times natural mortality; above 1 is usually too much.", ratio=ratio(f_m)
            ),
        )
        return Line("fishing", _("Fishing pressure"), None, detail)
    answer = _("{verdict}, if the assumptions hold", verdict=_("Too heavy") if pressure > 1 else _("Within the limit"))
    unsure = having([status], "f_lower", "f_upper") and status["f_lower"] < 1 < status["f_upper"]
    detail = sentences(
        _("Fishing was {ratio} times the sustainable rate.", ratio=ratio(pressure)),
        unsure and _("The truth could lie on either side of the limit."),
    )
    return Line("fishing", _("Fishing pressure"), answer, detail)


def _advice(results: Results, quick: bool) -> tuple[Text | None, Text]:
    advice = results.row("advice")
    if advice.get("catch_t") is None:
        reason = _("A quick run gives no advice; run without --quick for it.") if quick else message(advice.get("note"))
        tac = results.row("estimates", method=results.row("status")["method"], quantity="tac").get("estimate")
        return None, sentences(
            reason or _("No catch is advised for this stock."),
            tac is not None and _("The regressions point to a total allowable catch of {catch}.", catch=tonnes(tac)),
        )
    if advice["catch_t"] == 0:
        below = _("In the base case, the stock is below the limit of the harvest rule.")
        reason = message(advice["note"]) if advice.get("uncapped_t") and advice["last_catch_t"] == 0 else below
        return _("Catch nothing in {year}", year=advice["year"]), sentences(reason, _against_last_catch(advice))
    answer = _("Catch no more than {catch} in {year}", catch=tonnes(advice["catch_t"]), year=advice["year"])
    return answer, sentences(_against_last_catch(advice))


def _against_last_catch(advice: Row) -> Text | None:
    if (last := advice["last_catch_t"]) is None:
        return None
    if not (last and advice["catch_t"]):
        return _("The last year's catch was {catch}.", catch=tonnes(last))
    if number(last) == number(advice["catch_t"]):
        return _("That is the same as the last year's catch.")
    share = percent(abs(advice["catch_t"] / last - 1))
    if advice["catch_t"] < last:
        return _("That is {share} less than the last year's catch of {catch}.", share=share, catch=tonnes(last))
    return _("That is {share} more than the last year's catch of {catch}.", share=share, catch=tonnes(last))


def _other_evidence(results: Results) -> list[Line]:
    """What lengths and indices say of a stock that has no status."""
    lines = []
    for row in having(results.rows("estimates", quantity="spr"), "estimate"):
        detail = sentences(
            _("The stock has {share} of its unfished spawning potential (SPR).", share=percent(row["estimate"])),
            row["lower"] is not None
            and _("The 95% interval is {range}.", range=span(row["lower"], row["upper"], percent)),
        )
        lines.append(Line(row["method"], METHODS[row["method"]], None, detail))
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
        lines.append(Line("trend", _("Trend"), None, trend))
    return lines
