"""The binomial part of the delta model, and its fallbacks where records have no zeros to learn from."""

import numpy as np
from scipy.special import expit

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.core.years import spans
from donghai.sampling.cpue import glm
from donghai.sampling.cpue.design import Design, label
from donghai.sampling.cpue.glm import Glm
from donghai.sampling.cpue.variables import Mask
from donghai.sampling.formula import YEAR

FEW_ZEROS = 0.05  # of the records: too few to move the index much, so no reason to give none
# With an effect for each of many levels, a logit overstates its other effects by about 1 / (records a level).
MANY_LEVELS, FEW_RECORDS = 30, 20


def fit_presence(design: Design, rows: Mask, log: Log) -> tuple[Glm | None, Floats, Floats]:
    """The GLM, if there is one, with each year's probability of a catch and the standard error of its log."""
    zero = design.records.rate == 0
    n, zeros = design.count((YEAR,), rows), design.count((YEAR,), rows & zero)
    p = (n - zeros + 0.5) / (n + 1)  # Jeffreys' estimate, for the years that the GLM does not cover
    se_log = np.sqrt((1 - p) / (p * (n + 2)))

    mixed, few = _mixed(design, rows), zeros.sum() < FEW_ZEROS * n.sum()
    modelled = design.count((YEAR,), mixed) > 0
    try:
        part = glm.fit(design, mixed, _outcomes(design, mixed), glm.BINOMIAL) if mixed.any() else None
    except CannotFit:
        if not few:
            raise
        part = None
    if part is None or (few and np.isnan(part.mean[modelled]).any()):
        part, modelled = None, np.zeros_like(modelled)
    if (plain := (n > 0) & ~modelled).any():
        message = say(
            "In {years} there are too few records with no catch to model, so the probability of a catch was taken as "
            "(positive records + 0.5) / (records + 1).",
            years=spans(design.records.years[plain]),
        )
        log.warn(message)
    if part:
        share, chance = _uncertain_share(design, rows & modelled[design.records.year], mixed, log), expit(part.mean)
        p = np.where(modelled, 1 - share * (1 - chance), p)
        se_log = np.where(modelled, share * chance * (1 - chance) * part.se / p.clip(1e-300), se_log)
    return part, p, se_log


def _mixed(design: Design, rows: Mask) -> Mask:
    """The records whose levels all have both zeros and catches. The others would have infinite effects."""
    zero = design.records.rate == 0
    while True:
        before = rows.sum()
        for term in (term for term in design.fixed_factors if len(term) == 1):
            both = (design.count(term, rows & zero) > 0) & (design.count(term, rows & ~zero) > 0)
            rows = rows & both[design.cells(term)]
        if rows.sum() == before:
            return rows


def _outcomes(design: Design, rows: Mask) -> Floats:
    """1 for a catch and 0 for none. A cell of an interaction that has only one kind gets half a record of each."""
    caught = design.records.rate > 0
    y = caught.astype(float)
    for term in (term for term in design.fixed_factors if len(term) > 1):
        cells, size, catches = design.cells(term), design.count(term, rows), design.count(term, rows & caught)
        y = np.where(((catches == 0) | (catches == size))[cells], ((catches + 0.5) / (size + 1))[cells], y)
    return y[rows]


def _uncertain_share(design: Design, rows: Mask, mixed: Mask, log: Log) -> float:
    """The share of the combinations of levels in which a catch is not certain."""
    share, zero = 1.0, design.records.rate == 0
    for term in (term for term in design.fixed_factors[1:] if len(term) == 1):
        levels = design.count(term, rows) > 0
        if certain := (levels & (design.count(term, rows & zero) == 0)).sum():
            message = say(
                "Levels of {term} in which every record has a catch: {count}. Their probability of a catch was taken "
                "as 1.",
                term=label(term),
                count=certain,
            )
            log.note(message)
            share *= 1 - certain / levels.sum()
        if (design.count(term, mixed) > 0).sum() > max(MANY_LEVELS, mixed.sum() / FEW_RECORDS):
            message = say(
                "With few records for each level of {term}, changes in the probability of a catch are overstated. "
                "Write (1 | {term}) instead.",
                term=label(term),
            )
            log.warn(message)
    return share
