"""Effective effort, after the statistical habitat-based model (Maunder, Hinton, Bigelow and Langley 2006).

    mean catch rate = exp(year and other terms) × Σ s[h] H[h],    H = softmax(γ),    γ[h] ~ N(0, 3²)

s is a record's share of effort in each class of habitat, and H the fish's preference. The weak prior keeps γ finite
for a class with no fish. The model is not linear in γ, so each of a run of GLMs fits its tangent at the last γ.
"""

from dataclasses import replace

import numpy as np
from scipy.special import softmax

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.fit import Z_95
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.sampling.cpue import glm
from donghai.sampling.cpue.design import Design
from donghai.sampling.cpue.glm import Family, Glm
from donghai.sampling.cpue.variables import HABITAT, Mask

PRIOR_SD = 3.0
MAX_STEPS, MAX_MOVE, SETTLED = 100, 1.0, 1e-3
NO_INFORMATION = 1e-9


def fit(design: Design, rows: Mask, y: Floats, family: Family, ridge: Floats, start: Glm | None) -> Glm:
    """As `glm.fit`."""
    own, part = design.columns_of(HABITAT), start
    gamma = part.beta[own] if part else np.zeros(own.sum())
    pace, before = np.ones(len(gamma)), np.zeros(len(gamma))
    for _ in range(MAX_STEPS):
        with_prior = np.where(own, (part.dispersion if part else 1) / PRIOR_SD**2, ridge)
        part = glm.fit(_tangent(design, gamma), rows, y, family, with_prior, part)
        move = part.beta[own] - gamma
        if np.abs(move).max() < SETTLED:
            return part
        pace = np.where(move * before < 0, pace / 2, np.minimum(1, 1.2 * pace))
        gamma, before = gamma + np.clip(pace * move, -MAX_MOVE, MAX_MOVE), move
    raise CannotFit(say("The preferences for habitat did not settle. Use fewer classes."))


def _tangent(design: Design, gamma: Floats) -> Design:
    """The log of effective effort, over that of the mean shares, as an offset plus columns times γ."""
    records, shares = design.records, design.records.covariates[HABITAT]
    weighted = np.vstack([shares.values, shares.values.mean(axis=0)]) * np.exp(gamma)
    effective = weighted.sum(axis=1)
    slopes = weighted / effective[:, None]
    offset = np.log(effective) - slopes @ gamma
    covariates = records.covariates | {HABITAT: replace(shares, basis=slopes[:-1], at_mean=slopes[-1])}
    return replace(design, records=replace(records, covariates=covariates, offset=offset[:-1] - offset[-1]))


def preferences(part: Glm, names: tuple[str, ...]) -> list[Row]:
    """The limits are normal on the scale of H, and leave out the prior: on that of γ they would fail near H = 0."""
    own, shares = part.design.columns_of(HABITAT), part.design.records.covariates[HABITAT].values
    h = softmax(part.beta[own])
    information = np.linalg.inv(part.covariance[np.ix_(own, own)]) - np.diag(part.ridge[own] / part.dispersion)
    slopes = np.diag(h) - np.outer(h, h)
    sizes, directions = np.linalg.eigh(information + 1)  # the 1 fixes the mean of γ, on which H does not depend
    reach = Z_95 * np.sqrt((slopes @ directions) ** 2 @ (1 / sizes.clip(NO_INFORMATION)))
    columns = zip(names, h, (h - reach).clip(0), (h + reach).clip(0, 1), shares.mean(axis=0), strict=True)
    return [dict(zip(("habitat", "preference", "lower", "upper", "effort_share"), row, strict=True)) for row in columns]
