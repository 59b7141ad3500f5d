"""Residuals, and the influence of each term."""

import numpy as np
from scipy.special import expit, ndtri

from donghai.core.arrays import Floats
from donghai.core.tables import Row
from donghai.sampling.cpue import tweedie
from donghai.sampling.cpue.design import label
from donghai.sampling.cpue.glm import Glm
from donghai.sampling.cpue.models import Standardised
from donghai.sampling.cpue.variables import HABITAT

POINTS = 400
RESIDUAL_SAMPLE = 5_000  # of Tweedie records, whose residuals are dear


def residuals(result: Standardised) -> list[Row]:
    """Residuals that are standard normal if the model holds, at evenly spaced ranks."""
    size = result.size
    rate, fitted = size.design.records.rate[size.rows], size.predictor(size.rows)
    if result.power is None:
        residual = (np.log(rate) - fitted) / (np.sqrt(size.dispersion) or 1)
    else:
        sample = np.random.default_rng(0).permutation(len(rate))[:RESIDUAL_SAMPLE]
        y, mu = rate[sample] / result.scale, np.exp(fitted[sample])
        residual = tweedie.quantile_residuals(y, mu, *tweedie.likeliest(y, mu, result.power))
        fitted = np.log(mu * result.scale)
    n = len(residual)
    ranks = np.unique(np.linspace(0, n - 1, POINTS).round().astype(int))
    return [
        {"fitted": float(fitted[i]), "residual": float(residual[i]), "normal_quantile": float(ndtri((rank + 0.5) / n))}
        for rank, i in zip(ranks, np.argsort(residual, kind="stable")[ranks], strict=True)
    ]


def influence(result: Standardised) -> list[Row]:
    """After Bentley et al. (2012, ICES J. Mar. Sci. 69:84). The delta model's is the product of its two parts'."""
    factors = {term: np.exp(shift) for term, shift in _shifts(result.size).items()}
    if presence := result.presence:
        usual = presence.predictor(presence.rows).mean()
        for term, shift in _shifts(presence).items():
            factors[term] *= expit(usual + shift) / expit(usual)
    years, known = result.size.design.records.years, np.isfinite(result.index)
    return [
        {"term": term, "year": int(year), "influence": float(value)}
        for term, values in factors.items()
        for year, value in zip(years[known], values[known], strict=True)
    ]


def _shifts(part: Glm) -> dict[str, Floats]:
    """How far each term moves a year's mean predictor. Main effects count towards their interaction."""
    design, rows = part.design, part.rows
    year, n = design.records.year[rows], design.count(design.terms[0], rows)
    x, margins = design.matrix(rows), design.margins(rows)
    shifts: dict[str, Floats] = {}
    for i, term in list(enumerate(design.all_terms))[1:]:
        beta = part.beta * (design.owners == i)
        effect = part.effects[design.cells(term)[rows]] if term == design.group else x @ beta - (margins @ beta)[year]
        if term == (HABITAT,):
            effect += design.records.offset[rows]
        whole = label([other for other in design.all_terms if set(term) <= set(other)][-1])
        shifts[whole] = shifts.get(whole, 0) + np.bincount(year, effect - effect.mean(), len(n)) / np.maximum(n, 1)
    return shifts
