"""Shared effort, Fcube and the indicators against reference answers; and the joint intervals on assessed stocks."""

from itertools import groupby
from operator import attrgetter
from pathlib import Path

import numpy as np
from measuring import markdown_table
from scipy.special import ndtri
from support.assessed import assessed_stocks, fit_with, held_out
from support.mixed_fishery import curves, east_china_sea_indicators, landmarks, north_sea

from donghai.core.verdicts import ABOVE, BELOW, UNTOLD, side
from donghai.ecosystem.mixed.caught import Caught, evenly_by_fishing
from donghai.ecosystem.mixed.equilibrium import Fished, multispecies_msy, totals
from donghai.ecosystem.mixed.shared_effort import ERROR_CORRELATION, JointDraws

FEWEST = 5  # stocks in a group
QUANTITIES = ("effort at multispecies MSY", "multispecies MSY", "change in sustainable catch at half effort")
QUANTITIES += ("stocks that settle below Bmsy", "effort at the first stock's Fmsy")


def run(data: Path) -> str:
    return "\n\n".join([_references(data), _assessed(data)])


def _references(data):
    ours, theirs = curves(data)
    gaps, (efforts, yields) = (ours - theirs).abs().max(), landmarks(data)
    scenarios, ratios = north_sea(data)
    found, expected = east_china_sea_indicators(data)
    worst = ((found[expected.columns] - expected).abs() / expected.abs().where(expected != 0, 1)).max()
    rows = [
        (
            "sustainable catch at 41 efforts, with and without failure of recruitment",
            f"within {gaps.filter(like='kt').max():.0e} kt",
        ),
        (
            "stocks below Bmsy, and stocks lost",
            f"{(ours != theirs).filter(regex='below|lost').to_numpy().sum()} counts differ",
        ),
        ("multispecies MSY (reference: 2527.7 kt at 0.9701)", f"{yields[1]:.1f} kt at {efforts[1]:.4f}"),
        ("fleets that cod chokes (ICES: 37)", scenarios["min"].stopped_by.count("COD-NS")),
        *(
            (
                f"fleets whose effort under `{name}` is within 0.1% of ICES's",
                f"{np.isclose(one, 1, 1e-3).sum()} of {one.count()}",
            )
            for name, one in ratios.items()
        ),
        (f"{len(worst)} indicators in {len(expected)} years", f"within {worst.max():.0e}, relative"),
    ]
    return "## Against reference answers\n\n" + markdown_table(["what", "ours"], rows)


def _groups(data):
    """Each is a list of (stock, its assessed values). The calibrated status has not seen its region."""
    stocks = assessed_stocks(data)
    known = [one for one in stocks if np.isfinite([one.truth()["f_fmsy"], one.msy]).all() and one.catch.tonnes[-1]]
    pairs = zip(known, held_out(stocks, attrgetter("region"), known), strict=True)

    def group(pair):
        return pair[0].set, pair[0].region

    for _, members in groupby(sorted(pairs, key=group), group):
        if len(members := list(members)) >= FEWEST:
            yield [(_caught(stock, learned), stock.truth()) for stock, learned in members]


def _caught(stock, learned):
    samples = fit_with(learned, stock.case(management=stock.management)).samples
    draws = evenly_by_fishing(samples["f_fmsy"], samples["b_bmsy"], samples["msy"])
    return Caught(stock.name, 0, stock.catch.tonnes[-1], draws)


def _quantities(stocks):
    stocks = list(stocks)
    yields, below = totals(stocks, np.array([0.5, 1.0]))
    return (
        *multispecies_msy(stocks),
        yields[0] - yields[1],
        below[1],
        1 / np.max([one.f_fmsy for one in stocks], axis=0),
    )


def _correlation(group):
    """The mean product of two stocks' normal scores of error."""
    scores = ndtri(np.clip([np.mean(stock.draws[0] < truth["f_fmsy"]) for stock, truth in group], 0.001, 0.999))
    return (scores.sum() ** 2 - scores @ scores) / (len(scores) * (len(scores) - 1))


def _assessed(data):
    groups = list(_groups(data))
    truth = np.array([_quantities(Fished(np.array([t["f_fmsy"]]), t["msy"], 1.5) for _, t in one) for one in groups])
    truth, columns = truth[..., 0], []  # groups by quantities
    for correlation in (0, ERROR_CORRELATION):
        found = np.array([_quantities(JointDraws([stock for stock, _ in one], 1, correlation)) for one in groups])
        lower, upper = np.quantile(found, (0.025, 0.975), axis=-1)
        columns.append(((lower <= truth) & (truth <= upper)).sum(axis=0))
    header = [f"95% interval holds, of {len(groups)} groups", "independent errors", f"correlation {ERROR_CORRELATION}"]
    sizes, measured = list(map(len, groups)), np.mean(list(map(_correlation, groups)))
    parts = [
        "## On assessed stocks",
        f"There are {len(groups)} groups of {min(sizes)} to {max(sizes)} stocks, {sum(sizes)} in all. Within a group, "
        f"errors in F/Fmsy have a correlation of {measured:.2f}.",
        markdown_table(header, zip(QUANTITIES, *columns, strict=True)),
        _verdicts(found[:, 0], truth[:, 0]),
    ]
    return "\n\n".join(parts)


def _verdicts(efforts, truth):
    """On the effort at multispecies MSY, from its draws in each group."""
    said = np.array([side(p) for p in (efforts < 1).mean(axis=1)])
    words = {"likely or very likely": BELOW, "cannot be told": (UNTOLD,), "unlikely or very unlikely": ABOVE}
    rows = [(word, np.isin(said, keys).sum(), (truth[np.isin(said, keys)] < 1).sum()) for word, keys in words.items()]
    ratio = np.median(np.median(efforts, axis=1) / truth)
    table = markdown_table(["is effort too high?", "groups", "of which it is, by the assessments"], rows)
    return f"{table}\n\nAt the median, our effort at multispecies MSY is {ratio:.2f} times that of the assessments."
