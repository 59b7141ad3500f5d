"""The weights that a fit's residuals allow. No data gain weight."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.methods.lengths.synthesis.likelihood import Found, Weights
from donghai.methods.lengths.synthesis.observations import Shares, robust

FEWEST_TO_WEIGH, UNWEIGHED = 5, 0.25  # years; and the share of their sample size that fewer years keep
COMMON = 0.005  # the least share of a class whose residuals show the scatter


def reweighted(found: Found, stated: Weights) -> Weights:
    """The bias adjustment of each year's recruitment follows how well the data have seen it."""
    likelihood, layout, prior = found.likelihood, found.likelihood.parameters, found.likelihood.own.recruitment_sd**2
    variance = np.full(len(found.x), prior)
    variance[layout.fitted] = found.covariance.diagonal()
    weights = stated._replace(informed=np.clip(1 - variance[layout.deviations] / prior, 0, 1))
    if not likelihood.own.reweight:
        return weights
    history = likelihood.history(found.x)
    terms = likelihood.terms(found.x, history)
    # The squares of a residual's column add up to its leverage: the share of its variance that the fit has absorbed.
    pulls = np.linalg.cholesky(found.covariance).T @ found.slopes
    pull_on = dict(zip(terms, np.split(pulls, np.cumsum([len(one) for one in terms.values()]), axis=1), strict=False))
    sds = []
    for place, (least, used) in enumerate(zip(stated.index_sds, likelihood.weights.index_sds, strict=True)):
        spare = max(len(used) - 1 - (pull_on[f"index {place}"] ** 2).sum(), 1)
        scatter = ((terms[f"index {place}"] * used) ** 2).sum() / spare
        sds.append(np.sqrt(least**2 + max(scatter - (least**2).mean(), 0)))
    sizes = [
        most / _dispersion(sample, robust(history.shares(sample)), most, pull_on[f"shares {place}"])
        for place, (sample, most) in enumerate(zip(likelihood.seen.shares, stated.sample_sizes, strict=True))
    ]
    return weights._replace(index_sds=tuple(sds), sample_sizes=tuple(sizes))


def _dispersion(sample: Shares, expected: Floats, sizes: Floats, pulls: Floats) -> float:
    """The greater of that of the mean length or age (Francis's method), and that of the single classes."""
    if len(sizes) < FEWEST_TO_WEIGH:
        return 1 / UNWEIGHED
    pearson = (robust(sample.observed) - expected) * np.sqrt(sizes[:, None] / expected)
    pulls, common = pulls.reshape(-1, *expected.shape), expected > COMMON
    of_classes = (pearson[common] ** 2).sum() / max((1 - expected - (pulls**2).sum(axis=0))[common].sum(), 1)
    # The error of the mean is the part of a year's Pearson residuals that lies along this line.
    line = np.sqrt(expected) * (sample.classes - (expected @ sample.classes)[:, None])
    line /= np.linalg.norm(line, axis=1, keepdims=True)
    of_means = ((pearson * line).sum(axis=1) ** 2).sum() / max(len(sizes) - ((pulls * line).sum(axis=2) ** 2).sum(), 1)
    return float(max(of_means, of_classes, 1))
