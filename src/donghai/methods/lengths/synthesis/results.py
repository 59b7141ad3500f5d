"""From the best parameters to a `Fit`: its series and their limits, its status and its population."""

from dataclasses import replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Draws, Fit, IndexFit, Interval, band, last_year
from donghai.core.settings.common import CommonSettings
from donghai.core.tables import rows_of
from donghai.core.text import say
from donghai.methods.ages.reference_points import Yardstick
from donghai.methods.lengths.synthesis import review
from donghai.methods.lengths.synthesis.likelihood import Found, Likelihood, log_q
from donghai.methods.lengths.synthesis.model import Fish, History
from donghai.populations.assessed_ages import AssessedAges
from donghai.populations.per_recruit import LifeTable
from donghai.populations.recruitment import Curve

FURTHEST = 3.0  # standard deviations, that a draw may go: the errors are carried along straight lines


def result(found: Found, settings: CommonSettings, rng: np.random.Generator) -> Fit:
    """Estimates are those of the best fit. Limits come from draws by the delta method, on the log scale."""
    likelihood, layout, years = found.likelihood, found.likelihood.parameters, found.likelihood.seen.years
    history, (in_mean, meaning) = likelihood.history(found.x), _fbar_stages(likelihood, settings)
    with np.errstate(all="ignore"):
        best, drawn, values = _draws(found, in_mean, settings.at_age.draws, rng)
    if not all(np.isfinite(one).all() and (one > 0).all() for one in drawn.values()):
        raise CannotFit(say("The data do not determine the size of the stock."))
    (table, curve), (tables, curves) = (
        _life(fish, in_mean, likelihood.own.recruitment_sd)
        for fish in (history.fish, Fish(likelihood.constants, values))
    )
    yardstick = Yardstick(table, best["ssb"], best["recruits"], settings.at_age, curve)
    reference, references = yardstick.references(tables, drawn["ssb"], drawn["recruits"], curves, 0, rng)
    best, drawn = best | reference.status(best), drawn | references.status(drawn)

    yearly = ("b_bmsy", "f_fmsy", "ssb", "fbar", "recruits", "b", "f", "ssb_ssb0")
    bands = {name: np.array([best[name], *band(drawn[name])[1:]]) for name in yearly}
    estimates = last_year(bands)
    pairs = dict(zip(("fmsy", "bmsy", "msy"), zip(reference.point, references.point, strict=True), strict=True))
    shown = _shown(layout.values(found.x))
    pairs |= {name: (shown[name], each) for name, each in _shown(values).items()}
    pairs |= {name: (best[name][0], drawn[name]) for name in best if name.startswith("q:")}
    estimates |= {name: Interval.of(each)._replace(estimate=float(one)) for name, (one, each) in pairs.items()}
    estimates["objective"] = Interval(likelihood.objective(found.x))

    # The mode of a year class that no data have seen is its mean, so the median of its draws must lie lower.
    numbers = drawn["numbers"] * np.exp(-np.log(drawn["numbers"]).var(axis=0) / 2)
    numbers *= (drawn["ssb"][:, -1] / tables.ssb(numbers, 0.0))[:, None]
    point, target = references.point, yardstick.target
    population = AssessedAges(tables, references.curve, numbers, drawn["fbar"][:, -1], (), 0, 0.0, *point, target)
    check, reference_tables = review.reference(
        yardstick, reference, float(best["fbar"][-settings.at_age.recent_years :].mean())
    )
    stock_recruit = rows_of(year=years, ssb=best["ssb"], recruits=best["recruits"])
    return Fit(
        estimates,
        years,
        bands,
        Draws(population, drawn["b_bmsy"], {"f_fmsy": drawn["f_fmsy"][:, -1]}),
        _index_fits(likelihood, drawn),
        checks=(*review.checks(found, history), check),
        issues=(*likelihood.seen.issues, *review.remarks(found), Issue("info", meaning)),
        tables=reference_tables | review.tables(found, history) | {"stock_recruit": stock_recruit},
    )


def _fbar_stages(likelihood: Likelihood, settings: CommonSettings) -> tuple[Floats, str]:
    """Each stage's weight in the mean F. By default it is of the fish above the median length of the catch."""
    structure, lengths = likelihood.constants.structure, likelihood.seen.shares[0]
    median = lengths.classes[np.searchsorted(lengths.observed.mean(axis=0).cumsum(), 0.5)]
    if (ages := structure.ages) is None:
        first = min(np.searchsorted(structure.middles, median), len(structure.middles) - 1)
        counted = np.arange(-1, len(structure.middles)) >= first
        return counted / counted.sum(), say(
            "Fbar is the mean F from {length:.3g} cm up.", length=structure.edges[first]
        )
    grown = min(np.searchsorted(likelihood.constants.biology.length(ages.astype(float) + 0.5), median), ages[-1])
    first, last = settings.at_age.fbar or (grown, ages[-1])
    if last > ages[-1]:
        raise CannotFit(say("The ages set for {name} are not among those of the stock.", name="at_age.fbar"))
    counted = (ages >= first) & (ages <= last)
    return counted / counted.sum(), say(
        "Fbar is the mean F of the ages {first}–{last}.", first=int(first), last=int(last)
    )


def _series(likelihood: Likelihood, history: History, in_mean: Floats) -> dict[str, Floats]:
    """All whose limits are wanted, with any trials on the first axis."""
    table, every_year = history.fish.table, np.arange(len(history.f))
    series = {
        "ssb": history.ssb.T,
        "fbar": (history.f * (table.selectivity @ in_mean)).T,
        "recruits": history.numbers[..., 0].T,
        "b": (history.numbers * table.weight).sum(axis=-1).T,
        "f": history.f.T,
        "ssb_ssb0": (history.ssb / history.fish.values["ssb0"]).T,
        "numbers": history.numbers[-1] + 1e-100,
    }
    for index, sd in zip(likelihood.seen.totals, likelihood.weights.index_sds, strict=True):
        total = history.totals(index, every_year).T
        q = np.exp(log_q(index, np.log(index.values / total[..., index.at]), sd))
        series |= {f"q:{index.gear.name}": q, f"index:{index.gear.name}": q * total}
    return series


def _draws(found: Found, in_mean: Floats, count: int, rng: np.random.Generator) -> tuple[dict[str, Floats], ...]:
    """The series of the best fit, their draws, and those of the parameters that have names.

    An error in a parameter that was held moves the fitted ones as a refit would, to the first order.
    """
    likelihood, layout, covariance = found.likelihood, found.likelihood.parameters, found.covariance
    half = rng.standard_normal((-(-count // 2), len(found.x))).clip(-FURTHEST, FURTHEST)
    noise, shifts = np.vstack([half, -half])[:count], np.zeros((count, len(found.x)))
    shifts[:, layout.fitted] = noise[:, layout.fitted] @ np.linalg.cholesky(covariance).T
    if layout.held.any():
        shifts[:, layout.held] = noise[:, layout.held] * layout.log_sd[layout.held]
        _, by_held = likelihood.slopes(likelihood.residuals, found.x, layout.held)
        shifts[:, layout.fitted] -= shifts[:, layout.held] @ by_held @ found.slopes.T @ covariance

    def logs(_: Floats, history: History) -> Floats:
        return np.log(np.concatenate(list(_series(likelihood, history, in_mean).values()), axis=-1))

    best, moving = _series(likelihood, likelihood.history(found.x), in_mean), layout.fitted | layout.held
    centre, slopes = likelihood.slopes(logs, found.x, moving)
    parts = np.split(
        np.exp(centre + shifts[:, moving] @ slopes), np.cumsum([len(one) for one in best.values()]), axis=1
    )
    return best, dict(zip(best, parts, strict=False)), layout.values(found.x + shifts)


def _life(fish: Fish, in_mean: Floats, recruitment_sd: float) -> tuple[LifeTable, Curve]:
    """With F as the mean F."""
    selectivity = fish.table.selectivity
    table = replace(fish.table, selectivity=selectivity / (selectivity @ in_mean)[..., None])
    return table, replace(fish.curve, sd=recruitment_sd)


def _shown(values: dict[str, Floats]) -> dict[str, Floats]:
    shown = {name: values[name] for name in ("ssb0", "m", "linf")}
    shown["steepness"] = (1 + values["steepness"]) / (5 + values["steepness"])
    for name in (name for name in values if name.startswith("sl50")):
        gear = name.removeprefix("sl50")
        shown |= {name: values[name], f"sl95{gear}": values[name] + values[f"sl_width{gear}"]}
    return shown


def _index_fits(likelihood: Likelihood, drawn: dict[str, Floats]) -> tuple[IndexFit, ...]:
    fits = []
    for index, sd in zip(likelihood.seen.totals, likelihood.weights.index_sds, strict=True):
        if not index.is_aged:
            expected = drawn[f"index:{index.gear.name}"]
            observed, log_sd = np.full(expected.shape[1], np.nan), np.full(expected.shape, sd.mean())
            observed[index.at], log_sd[:, index.at] = index.values, sd
            fits.append(IndexFit(index.gear.name, observed, expected, log_sd))
    return tuple(fits)
