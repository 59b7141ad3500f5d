"""The draws, and any best fit, as a `Fit`."""

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.fit import Draws, Fit, IndexFit, Interval, band, band_around
from donghai.core.tables import Row, rows_of
from donghai.methods.index.delay_difference.inputs import Series, membership
from donghai.methods.index.delay_difference.least_squares import Problem
from donghai.populations.delay_difference import DelayDifference

YEARLY = ("b", "numbers", "recruits", "f", "ssb_ssb0", "b_bmsy", "f_fmsy")


def result(
    problem: Problem, theta: Floats, series: list[Series], years: Ints, best: tuple[Problem, Floats] | None
) -> Fit:
    """The estimates are those of the `best` fit if there is one, and otherwise the medians of the draws."""
    drawn, r0, k = _quantities(problem, theta, series), np.exp(theta[:, 0]), problem.dynamics.growth.k
    if best:
        limits = {name: band_around(one, drawn[name]) for name, (one,) in _quantities(*best, series).items()}
    else:
        limits = {name: band(values) for name, values in drawn.items()}
    weights = limits.pop("kg")

    index_fits, weight_fits = [], list[Row]()
    for one, member in zip(series, membership(series).T > 0, strict=True):
        place = one.years - years[0]
        if one.name:
            seen, sd = np.full(len(years), np.nan), np.full(len(years), np.median(problem.sd[member]))
            seen[place], sd[place] = one.values, problem.sd[member]
            expected = drawn[f"q:{one.name}"][:, None] * drawn["b"]
            index_fits.append(IndexFit(one.name, seen, expected, np.broadcast_to(sd, expected.shape)))
        else:
            kg, lower, upper = weights[:, place]
            weight_fits = rows_of(year=one.years, observed=one.values, expected=kg, lower=lower, upper=upper)

    past = drawn["b"].T[np.maximum(np.arange(len(years) - k, len(years)), 0)] / r0
    stock = DelayDifference(problem.dynamics, r0, tuple(past), drawn["numbers"][:, -1] / r0, problem.recruitment_sd)
    pairs = rows_of(year=years[k:], ssb=limits["b"][0, :-k], recruits=limits["recruits"][0, k:])
    return Fit(
        {name: Interval(*map(float, rows[:, -1] if name in YEARLY else rows)) for name, rows in limits.items()},
        years,
        {name: limits[name] for name in YEARLY},
        Draws(stock, drawn["b_bmsy"], {"f_fmsy": drawn["f_fmsy"][:, -1]}),
        tuple(index_fits),
        tables={"mean_weight_fits": weight_fits, "stock_recruit": pairs},
    )


def _quantities(problem: Problem, theta: Floats, series: list[Series]) -> dict[str, Floats]:
    """A value, or a row of years, for each draw."""
    model, history, r0 = problem.dynamics, problem.history(theta), np.exp(theta[:, 0])
    (bmsy, msy), b = model.equilibrium(model.fmsy), history.biomass
    yearly = {"b_bmsy": b / bmsy, "f_fmsy": history.f / model.fmsy, "b": r0 * b, "ssb_ssb0": b / model.unfished}
    yearly |= {"f": history.f, "numbers": r0 * history.numbers, "recruits": r0 * history.recruits}
    yearly["kg"] = b / history.numbers
    constants = {"msy": r0 * msy, "bmsy": r0 * bmsy, "fmsy": model.fmsy, "b0": r0 * model.unfished, "r0": r0}
    constants |= {"m": model.m, "steepness": model.steepness}
    log_q = problem.to_log_q[membership(series).argmax(axis=0)] @ problem.gaps(theta, history).T
    constants |= {f"q:{one.name}": np.exp(values) for one, values in zip(series, log_q, strict=True) if one.name}
    return {name: values.T for name, values in yearly.items()} | constants
