"""ELEFAN I (Pauly and David 1981), with Somers' seasonal growth, as in TropFishR (Mildenberger, Taylor and Wolff).

A cohort starts each year at the time b = year + t_anchor, and has the length

    L(t) = L∞ (1 - exp(-K (t - b) - S(t) + S(b))),    S(t) = (C K / 2π) sin 2π(t - ts)

The best curve has the highest Rn = 10^(ESP/ASP) / 10, where ESP sums the restructured frequencies that its cohorts pass
through, and ASP those that any curve could.
"""

from collections.abc import Callable

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue, Log
from donghai.core.fit import Z_95, Check, Fit, Interval, Outcome
from donghai.core.numerics import modes
from donghai.core.settings.overrides import changed
from donghai.core.stock import DatedLengths, StockData
from donghai.core.tables import Tables, rows_of
from donghai.core.text import say
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import GrowthErrors, LinfError, compositions
from donghai.methods.lengths.elefan.peaks import AMPLITUDE, ANCHOR, LINF, SUMMER, K, Peaks, hits, length_at, oldest_age
from donghai.methods.lengths.elefan.search import Space, search
from donghai.methods.method import Method

LINF_RANGE, K_RANGE = (0.75, 1.25), (0.1, 3.0)  # the first is in units of the longest fish
# Log-SDs beyond the resampling's, which cannot see that the highest score is often not that of the true curve.
LINF_ERROR, K_ERROR, PHI_ERROR = 0.08, 0.2, 0.12
NEAR_BOUND = 0.02
CLEAR_SPAN, WIDEST_SPAN = 3.0, 8.0  # the upper limit of K over the lower
MOST_CELLS = 4_000_000  # samples × classes × curves that are scored at once
YEARS_DRAWN = 4


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    log, own = Log(), settings.elefan
    samples = _samples(data, own.time_of_year, log)
    space, peaks = _space(samples, settings, log), Peaks.of(samples.counts, own.window, own.as_package)
    if not peaks.available:
        raise CannotFit(say("The lengths have no peaks to follow."))

    def explained(curves: Floats) -> Floats:
        parts = np.array_split(curves, 1 + len(curves) * samples.counts.size // MOST_CELLS)
        return np.concatenate([peaks.explained(hits(part, samples.times, samples.edges_cm)) for part in parts])

    best, rivals = search(explained, space, rng)
    refits = _refits(samples, rivals, settings, rng)
    esp = float(explained(best[None])[0])
    estimates = _growth(best, refits, space)
    estimates |= {"rn": Interval(10 ** (esp / peaks.available) / 10), "esp": Interval(esp)}
    estimates["asp"] = Interval(peaks.available)
    checks = (_bounds(best, space), _signal(estimates["growth_k"], esp)) if space.free[[LINF, K]].any() else ()
    _compare(estimates, settings, log)
    tables = _tables(samples, peaks, best, refits)
    return Fit(estimates, np.unique(samples.years), checks=checks, issues=tuple(log.issues), tables=tables)


def _samples(data: StockData, time_of_year: float | None, log: Log) -> DatedLengths:
    yearly, issues = compositions.usable_lengths(data.lengths)
    samples = data.dated_lengths
    if not samples:
        assert time_of_year is not None
        samples = DatedLengths(yearly.years, yearly.edges_cm, yearly.counts, np.add(yearly.years, time_of_year))
        log.issues += issues
        log.warn(say("Each year's lengths are taken as one sample. If they span the year, its cohorts are blurred."))
    counted = compositions.are_fish(samples.counts)
    if few := int((counted & (samples.counts.sum(axis=1) < compositions.FEW_FISH)).sum()):
        message = say(
            "{few} of {count} samples have under {fish} fish, so their peaks may be noise.",
            few=few,
            count=len(counted),
            fish=compositions.FEW_FISH,
        )
        log.warn(message)
    return samples


def _space(samples: DatedLengths, settings: FitSettings, log: Log) -> Space:
    own, life = settings.elefan, settings.life
    longest = samples.edges_cm[1:][samples.counts.any(axis=0)][-1]
    linf, k = own.linf_cm, own.growth_k
    if bool(life.linf_cm) != bool(life.growth_k) and not (linf or k):
        linf, k = life.linf_cm, life.growth_k and max(life.growth_k, 0.02)
        log.note(say("The life history gives one of L∞ and K, so that one is fixed and the other is estimated."))
    if linf:
        log.issues += compositions.against_linf(samples, float(np.max(linf)))
    whole_year = (0.0, 1.0)
    ranges = (
        linf or longest * np.array(LINF_RANGE),
        k or K_RANGE,
        whole_year if own.t_anchor is None else own.t_anchor,
        (0.0, 1.0) if own.amplitude == "free" else own.amplitude,
        (whole_year if own.amplitude else 0.0) if own.summer_point is None else own.summer_point,
    )
    return Space(*np.transpose([np.broadcast_to(ends, 2) for ends in ranges]).astype(float))


def _refits(samples: DatedLengths, rivals: Floats, settings: FitSettings, rng: np.random.Generator) -> Floats:
    """The best of the rivals, for each resampling of every sample's fish."""
    own, hit = settings.elefan, hits(rivals, samples.times, samples.edges_cm)
    shares = samples.counts / samples.counts.sum(axis=1, keepdims=True)
    fish = np.minimum(compositions.sample_sizes(samples.counts), compositions.EFFECTIVE_FISH).round().astype(int)
    resampled = rng.multinomial(fish, shares, (own.bootstraps, len(fish))).astype(float)
    return rivals[[Peaks.of(counts, own.window, own.as_package).explained(hit).argmax() for counts in resampled]]


def _growth(best: Floats, refits: Floats, space: Space) -> dict[str, Interval]:
    def limits(values: Floats, place: int | list[int], model_error: float) -> Interval:
        if not space.free[place].any():
            return Interval(float(values[0]))
        sources = np.array(Interval.of(values[1:])[1:]), modes.log_range(values[0], model_error)
        return Interval(*map(float, modes.combined_limits(values[0], *sources)))

    curves = np.vstack([best, refits]).T
    estimates = {
        "linf": limits(curves[LINF], LINF, LINF_ERROR),
        "growth_k": limits(curves[K], K, K_ERROR),
        "phi_prime": Interval(*np.log10(limits(curves[K] * curves[LINF] ** 2, [LINF, K], PHI_ERROR)).tolist()),
        "t_anchor": Interval(float(best[ANCHOR])),
    }
    if space.upper[AMPLITUDE]:
        estimates["amplitude"] = limits(curves[AMPLITUDE], AMPLITUDE, 0)
        estimates["summer_point"] = Interval(float(best[SUMMER]))
    return estimates


def _bounds(best: Floats, space: Space) -> Check:
    near = space.free & ((best < space.lower * (1 + NEAR_BOUND)) | (best > space.upper * (1 - NEAR_BOUND)))
    if names := ", ".join(name for name, place in (("L∞", LINF), ("K", K)) if near[place]):
        message = say("The data cannot settle {names}: the estimate lies on a bound.", names=names)
        return Check("bounds", "fail" if near[K] else "warn", 1, message)
    return Check("bounds", "pass", 0, say("The best curve lies inside the ranges that were searched."))


def _signal(k: Interval, esp: float) -> Check:
    if esp <= 0:
        return Check("growth_signal", "fail", np.nan, say("No curve passes through more peaks than troughs."))
    span = k.upper / k.lower if np.isfinite(k.upper) else 1.0
    outcome: Outcome = "pass" if span <= CLEAR_SPAN else "warn" if span <= WIDEST_SPAN else "fail"
    if outcome == "pass":
        return Check("growth_signal", outcome, span, say("Resampling the fish gives much the same growth."))
    message = say("Quite different curves fit as well: K may be from {lower:.2g} to {upper:.2g}.", **k._asdict())
    return Check("growth_signal", outcome, span, message)


def _compare(estimates: dict[str, Interval], settings: FitSettings, log: Log) -> None:
    for symbol, name, given in ("L∞", "linf", settings.life.linf_cm), ("K", "growth_k", settings.life.growth_k):
        if given and (given < estimates[name].lower or given > estimates[name].upper):
            message = say(
                "The life history's {name}, {given:.3g}, is outside the interval of this estimate.",
                name=symbol,
                given=given,
            )
            log.note(message)


def _tables(samples: DatedLengths, peaks: Peaks, best: Floats, refits: Floats) -> Tables:
    middles, last = compositions.middles(samples), samples.times[-1] + 0.1
    times = np.arange(max(samples.times[0] - 0.1, last - YEARS_DRAWN), last, 1 / 24)
    oldest, curves = oldest_age(best[K]), []
    for cohort in range(int(times[0] - oldest) - 1, int(last) + 1):
        ages = times - cohort - best[ANCHOR]
        alive = (ages > 0) & (ages <= oldest)
        lengths = length_at(best, times[alive], ages[alive])
        curves += [{"cohort": cohort, "time": t, "length_cm": cm} for t, cm in zip(times[alive], lengths, strict=True)]
    return {
        "length_peaks": [
            {"time": samples.times[sample], "length_cm": middles[i], "score": peaks.scores[sample, i]}
            for sample, i in np.argwhere(peaks.scores)
        ],
        "growth_curves": curves,
        "growth_refits": rows_of(linf=refits[:, LINF], growth_k=refits[:, K]),
    }


def lend_growth(
    settings: FitSettings, method: Method, fitted: Callable[[], Fit | None]
) -> tuple[FitSettings, tuple[Issue, ...]]:
    """The settings under which another method takes this growth, if it is to, and the note that says so."""
    feeds, missing = settings.elefan.feeds, any(getattr(settings.life, name) is None for name in method.needs_growth)
    if feeds == "never" or (feeds == "missing" and not missing) or not (growth := fitted()):
        return settings, ()
    failures = [check.message for check in growth.checks if check.outcome == "fail"]
    if failures and feeds == "missing":
        raise CannotFit(say("The life history lacks growth, and ELEFAN's is too doubtful. {why}", why=failures[0]))
    linf, k = growth.estimates["linf"], growth.estimates["growth_k"]
    origin = say(
        "Growth is ELEFAN's, from these same lengths: L∞ is {linf:.3g} cm, and K is {k:.2g} a year.",
        linf=linf.estimate,
        k=k.estimate,
    )
    settings = changed(settings, {"life.linf_cm": linf.estimate, "life.growth_k": k.estimate})
    if isinstance(section := getattr(settings, method.name, None), LinfError):
        errors = {"linf_error": max(section.linf_error, _log_sd(linf))}
        errors |= {"k_error": max(section.k_error, _log_sd(k))} if isinstance(section, GrowthErrors) else {}
        settings = settings.model_copy(update={method.name: section.model_copy(update=errors)})
    return settings, tuple(Issue("warning", message) for message in (origin, *failures))


def _log_sd(interval: Interval) -> float:
    return float(np.nan_to_num(np.log(interval.upper / interval.lower) / (2 * Z_95)))
