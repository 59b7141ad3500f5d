"""Default priors of the production models, from resilience and the pattern of catch.

Froese, Demirel, Coro, Kleisner and Winker (2017), Fish and Fisheries 18:506, with the rules of their program of
November 2019. Here c is smoothed catch as a share of its highest value.
"""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue, Log
from donghai.core.priors import Prior, Priors, smooth_catch
from donghai.core.settings.given_priors import PriorSettings
from donghai.core.stock import StockData
from donghai.core.text import recalled, say
from donghai.methods.catchability import q_prior
from donghai.methods.fit_settings import FitSettings

R_RANGES = {"High": (0.6, 1.5), "Medium": (0.2, 0.8), "Low": (0.05, 0.5), "Very low": (0.015, 0.1)}
LOW, MEDIUM, HIGH, VERY_HIGH = (0.01, 0.4), (0.2, 0.6), (0.4, 0.8), (0.5, 0.9)
START_BY_FIRST_CATCH = ((0.1, (0.9, 1.0)), (0.25, (0.8, 1.0)), (0.33, (0.6, 1.0)), (0.66, HIGH))
END_TOP_BY_LAST_CATCH = ((0.05, 0.1), (0.15, 0.2), (0.35, 0.3))
LAST_EARLY_START = 1960
EDGE = 3  # years at either end that cannot be the trough or the peak


def build_priors(
    data: StockData, settings: FitSettings, held: Priors | None = None
) -> tuple[Priors, tuple[Issue, ...]]:
    """Every prior of a stock with at least 8 years of catch: the user's where there is one, else the rule's.

    A scenario gives its base case's priors as `held`, so that one change sets off no others: the windows stay, and the
    rules for k and q still read the base case's terminal depletion.
    """
    catch, chosen, log = data.catch, settings.priors, Log()
    if catch is None or not catch.tonnes.any():
        raise CannotFit(say("No year has any catch."))
    years, smoothed = catch.years, smooth_catch(catch.tonnes)
    highest = float(smoothed.max())
    c = np.round(smoothed / highest, 12)  # so that ties do not depend on the unit

    r = _given(chosen.r) or _r_rule(chosen, log)
    start = _given(chosen.start, int(years[0])) or _kept(held, "start", years[:1]) or _start_rule(c, int(years[0]))
    mid = _mid(chosen, _kept(held, "mid", years) or _mid_rule(c, years, start), years, log)
    end = _given_end(chosen, years, log) or _kept(held, "end", years[-1:])
    end = end or _end_rule(c[-1], catch.tonnes[-1] / highest, mid, int(years[-1]))
    for_rules = held.end if held and held.end.year == end.year else end
    k = _given(chosen.k) or _k_rule(highest, r, for_rules)
    priors = Priors(r, k, start, mid, for_rules)
    q = {index.name: q_prior(index, catch, priors, chosen, log) for index in data.indices if len(index.years)}
    for name in sorted(chosen.q.keys() - q.keys()):
        log.warn(say("The range of q for {index} is not used, as this fit has no such index.", index=name))
    return replace(priors, end=end, q=q), tuple(log.issues)


def _given(ends: tuple[float, float] | None, year: int | None = None) -> Prior | None:
    return Prior(*ends, say("Given in the settings."), year, given=True) if ends else None


def _given_end(chosen: PriorSettings, years: Ints, log: Log) -> Prior | None:
    last = int(years[-1])
    year = chosen.end_year or last
    if chosen.end and year > last:
        message = say(
            "The prior on terminal depletion describes {year}, but is applied to {last}, the last year of data.",
            year=year,
            last=last,
        )
        log.warn(message)
    elif chosen.end and year <= years[0]:
        message = say(
            "The prior on terminal depletion describes {year}, which is too early for the series, so "
            "the default rule is used.",
            year=year,
        )
        log.warn(message)
        return None
    return _given(chosen.end, min(year, last))


def _kept(held: Priors | None, name: str, years: Ints) -> Prior | None:
    window = getattr(held, name, None)
    return window if window and not window.given and window.year in years else None


def _r_rule(chosen: PriorSettings, log: Log) -> Prior:
    if not chosen.resilience:
        log.warn(say("Neither resilience nor a range of r is given, so resilience is taken as Medium."))
    resilience = chosen.resilience or "Medium"
    return Prior(*R_RANGES[resilience], say("Resilience is {resilience}.", resilience=recalled(resilience)))


def _trough_and_peak(c: Floats) -> tuple[int, int]:
    inner = c[EDGE:-EDGE]
    return EDGE + int(inner.argmin()), EDGE + int(inner.argmax())


def _share(part: float, whole: float) -> float:
    return part / whole if whole else 1.0


def _start_rule(c: Floats, year: int) -> Prior:
    share = _share(c[0], c[_trough_and_peak(c)[1]])
    for bound, window in START_BY_FIRST_CATCH:
        if share < bound:
            return Prior(*window, say("The first catch is {percent:.0f}% of the peak.", percent=100 * share), year)
    if year <= LAST_EARLY_START:
        return Prior(*HIGH, say("The series starts in or before {year}.", year=LAST_EARLY_START), year)
    return Prior(*MEDIUM, say("The first catch is {percent:.0f}% of the peak.", percent=100 * share), year)


def _mid_rule(c: Floats, years: Ints, start: Prior) -> Prior:
    if c.min() > 0.6:
        origin = say("Catch varies little, so the prior on initial depletion holds in the middle year.")
        return Prior(start.lower, start.upper, origin, int(years[0] + years[-1]) // 2)

    trough, peak = _trough_and_peak(c)
    m = max(trough, peak) - 1
    early_and_high = start.lower >= 0.5 and m < len(c) - 1 - m
    depth = _share(c[trough], c[peak])
    if trough > peak:
        window = MEDIUM if early_and_high and depth > 0.3 else LOW
        return Prior(*window, say("The year before the lowest catch, which follows the peak."), int(years[m]))

    if early_and_high or 1 - depth > 0.04 * (peak - trough):
        window = VERY_HIGH
    else:
        window = HIGH if _share(c[max(m - 5, 0)], c[peak]) < 0.33 else MEDIUM
    return Prior(*window, say("The year before the peak of catch, by how fast catch rose."), int(years[m]))


def _mid(chosen: PriorSettings, rule: Prior, years: Ints, log: Log) -> Prior:
    """A window says nothing without its year, nor a year without its window."""
    year = chosen.mid_year
    if year is None:
        if chosen.mid:
            log.warn(
                say(
                    "The prior on intermediate depletion has no year, so it is put in the rule's, {year}.",
                    year=rule.year,
                )
            )
        return _given(chosen.mid, rule.year) or rule
    if not years[0] <= year <= years[-1]:
        log.warn(say("The intermediate year {year} is outside the series, so the default rule is used.", year=year))
        return rule
    if not chosen.mid:
        log.warn(say("The intermediate year {year} has no prior on depletion, so the default rule is used.", year=year))
    return _given(chosen.mid, year) or rule


def _end_rule(last_smoothed: float, last: float, mid: Prior, year: int) -> Prior:
    lower, upper = HIGH if last_smoothed > 0.8 else LOW if last < 0.5 else MEDIUM
    origin = say("The last catch is {percent:.0f}% of the peak.", percent=100 * last)
    if lower > mid.lower:
        lower, upper = mid.lower, mid.upper
        origin = say("The rule allows no recovery beyond the prior on intermediate depletion.")
    if upper == LOW[1]:
        upper = next((top for bound, top in END_TOP_BY_LAST_CATCH if last < bound and top > lower), upper)
    return Prior(lower, upper, origin, year)


def _k_rule(highest_catch: float, r: Prior, end: Prior) -> Prior:
    most = 6 if end.middle <= 0.5 else 10
    origin = say("From 2 to {most} times the peak catch over r.", most=most)
    return Prior(2 * highest_catch / r.middle, most * highest_catch / r.middle, origin)
