"""What the methods that work from lengths share: the years that can be fitted, sample sizes, and range warnings."""

import numpy as np
from numpy.typing import ArrayLike

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Check, Outcome
from donghai.core.stock import Lengths
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.fit_settings import FitSettings
from donghai.populations.mortality import natural_mortality

FEWEST_CLASSES = 5
FEWEST_FISH, FEW_FISH = 20, 100
EFFECTIVE_FISH = 200  # fish that are caught together are alike, so a large sample is worth far fewer than its count
USUAL_M_K = 1.5
M_K_RANGE = (0.3, 3.5)
SHORT_LIVED_M = 1.5
MISFIT_WARN, MISFIT_FAIL = 0.1, 0.25


def middles(lengths: Lengths) -> Floats:
    return (lengths.edges_cm[:-1] + lengths.edges_cm[1:]) / 2


def only_years(lengths: Lengths, keep: np.ndarray) -> Lengths:
    return Lengths(lengths.years[keep], lengths.edges_cm, lengths.counts[keep])


def are_fish(counts: Floats) -> np.ndarray:
    """For each year, whether its counts are whole fish, and not shares or rates."""
    return np.all(counts == np.round(counts), axis=-1)


def sample_sizes(counts: Floats) -> Floats:
    """Fish measured in each year. Small totals of shares or rates are read as if the least of them were one fish."""
    totals, least = counts.sum(axis=-1), np.where(counts > 0, counts, np.inf).min(axis=-1)
    return np.where(are_fish(counts), totals, np.maximum(totals, np.minimum(totals / least, EFFECTIVE_FISH)))


def as_fish(counts: Floats) -> Floats:
    """The counts, scaled so that each year adds up to its sample size."""
    return counts * (sample_sizes(counts) / counts.sum(axis=1))[:, None]


def usable_lengths(lengths: Lengths | None) -> tuple[Lengths, list[Issue]]:
    """The years with enough fish, in enough classes, to show the shape of a distribution."""
    if lengths is None:
        raise CannotFit(say("It needs lengths."))
    fish = np.where(are_fish(lengths.counts), lengths.counts.sum(axis=1), np.inf)
    enough = (fish >= FEWEST_FISH) & (np.count_nonzero(lengths.counts, axis=1) >= FEWEST_CLASSES)
    need = {"fish": FEWEST_FISH, "classes": FEWEST_CLASSES}
    if not enough.any():
        raise CannotFit(say("No year has at least {fish} fish in at least {classes} length classes.", **need))
    issues = []
    if not enough.all():
        message = say(
            "Years with fewer than {fish} fish or {classes} length classes are left out: {years}.",
            years=spans(lengths.years[~enough]),
            **need,
        )
        issues.append(Issue("warning", message))
    if len(few := lengths.years[enough & (fish < FEW_FISH)]):
        message = say("Fewer than {fish} fish were measured in {years}.", fish=FEW_FISH, years=spans(few))
        issues.append(Issue("warning", message))
    return only_years(lengths, enough), issues


def padded(lengths: Lengths, top: float) -> Lengths:
    """The same counts, with empty classes down to the last edge at or above zero, and up to `top`."""
    edges, width = lengths.edges_cm, lengths.edges_cm[1] - lengths.edges_cm[0]
    below, above = max(int(edges[0] / width + 1e-6), 0), max(int(np.ceil((top - edges[-1]) / width)), 0)
    wider = np.maximum(edges[0] + width * np.arange(-below, len(edges) + above), 0)
    return Lengths(lengths.years, wider, np.pad(lengths.counts, ((0, 0), (below, above))))


def against_linf(lengths: Lengths, linf: float) -> list[Issue]:
    """Refuse lengths that cannot belong with this L∞, and warn of those that hardly can."""
    shares, middle = lengths.counts.sum(axis=0) / lengths.counts.sum(), middles(lengths)
    smallest, largest = middle[shares > 0][[0, -1]]
    if shares[middle > 1.2 * linf].sum() > 0.25 or largest < 0.2 * linf:
        raise CannotFit(
            say(
                "Lengths of {smallest:.3g} to {largest:.3g} cm do not go with an L∞ of {linf:.3g} cm. "
                "Check the unit of both.",
                smallest=smallest,
                largest=largest,
                linf=linf,
            )
        )
    messages = []
    if (share := shares[middle > 1.2 * linf].sum()) > 0.01:
        messages.append(
            say(
                "{share:.0%} of the fish are far longer than L∞, {linf:.3g} cm. If L∞ is too low, the stock looks "
                "better than it is.",
                share=share,
                linf=linf,
            )
        )
    if largest < 0.7 * linf:
        messages.append(
            say(
                "The longest fish is only {share:.0%} of L∞. If L∞ is too high, or the gear misses large fish, the "
                "stock looks worse than it is.",
                share=largest / linf,
            )
        )
    if (width := middle[1] - middle[0]) > 0.1 * linf:
        messages.append(say("Length classes of {width:.3g} cm are too coarse: over a tenth of L∞.", width=width))
    return [Issue("warning", message) for message in messages]


def known_m_k(settings: FitSettings) -> tuple[float | None, list[Issue]]:
    """M/K from the life history, if it has both."""
    mortality, k = natural_mortality(settings), settings.life.growth_k
    return (mortality.median / k, list(mortality.issues)) if mortality and k else (None, [])


def outside_range(settings: FitSettings, m_k: float) -> list[Issue]:
    """Warnings for life histories on which methods from lengths are known to do badly."""
    messages = []
    if not M_K_RANGE[0] <= m_k <= M_K_RANGE[1]:
        messages.append(say("An M/K of {m_k:.2g} is outside the range of most fish. Check M and K.", m_k=m_k))
    if (mortality := natural_mortality(settings)) and mortality.median > SHORT_LIVED_M:
        messages.append(
            say(
                "With an M of {m:.2g} a year, lengths reflect the season and the latest recruits more than fishing.",
                m=mortality.median,
            )
        )
    return [Issue("warning", message) for message in messages]


def fit_rows(lengths: Lengths, expected: Floats) -> list[Row]:
    """The rows of `length_fits`, without the empty classes at either end."""
    observed, expected = (rows / rows.sum(axis=1, keepdims=True) for rows in (lengths.counts, expected))
    shown, middle = (observed > 0) | (expected > 1e-4), middles(lengths).round(6)
    shown = np.maximum.accumulate(shown, axis=1) & np.maximum.accumulate(shown[:, ::-1], axis=1)[:, ::-1]
    return [
        {
            "year": int(lengths.years[year]),
            "length_cm": float(middle[i]),
            "observed": float(observed[year, i]),
            "expected": float(expected[year, i]),
        }
        for year, i in np.argwhere(shown)
    ]


def fit_check(rows: list[Row], lengths: Lengths) -> Check:
    """The share of the last year's fish that the model puts in the wrong class, beyond what chance would."""
    year = rows[-1]["year"]
    observed, expected = np.array([(row["observed"], row["expected"]) for row in rows if row["year"] == year]).T
    by_chance = np.sqrt(2 / np.pi * expected / sample_sizes(lengths.counts[lengths.years == year]))
    share = max(float((np.abs(observed - expected) - by_chance).sum() / 2), 0.0)
    message = say(
        "Beyond sampling error, the fit puts {share:.0%} of the fish of {year} in the wrong class.",
        share=share,
        year=year,
    )
    return Check(
        "length_fit", "pass" if share < MISFIT_WARN else "warn" if share < MISFIT_FAIL else "fail", share, message
    )


def convergence_check(years: Ints, flagged: ArrayLike) -> Check:
    return _years_check("convergence", years, flagged, say("The fit converged."), say("The fit did not converge."))


def plausible_check(years: Ints, flagged: ArrayLike, finding: str) -> Check:
    passed = say("The estimates are within the method's plausible ranges.")
    return _years_check("plausible", years, flagged, passed, finding)


def _years_check(name: str, years: Ints, flagged: ArrayLike, passed: str, failed: str) -> Check:
    """Fails if the last year is flagged, as the estimates are for that year; warns if only others are."""
    flags = np.asarray(flagged)
    outcome: Outcome = "fail" if flags[-1] else "warn" if flags.any() else "pass"
    message = say("{finding} Years: {years}.", finding=failed, years=spans(years[flags])) if flags.any() else passed
    return Check(name, outcome, float(flags.sum()), message)


def growth_axes(linf: float | None, mortality_key: str, mortality: float) -> dict[str, list]:
    """The two assumptions that most move a result from lengths: L∞, and the setting that holds M or M/K."""
    axes = {mortality_key: [round(mortality * factor, 3) for factor in (0.75, 1.25)]}
    return axes | ({"life.linf_cm": [round(linf * factor, 2) for factor in (0.95, 1.05)]} if linf else {})
