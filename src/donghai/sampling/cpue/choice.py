"""Choose between models by cross-validation."""

from dataclasses import dataclass

import glum
import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.sampling.cpue import models
from donghai.sampling.cpue.design import Design
from donghai.sampling.sample_settings import CpueModel

FOLDS = 5
LOSS = glum.TweedieDistribution(1.5)  # its deviance takes zeros, and is least for the true mean whatever the model


@dataclass(frozen=True)
class Candidate:
    model: CpueModel
    terms: str
    design: Design
    result: models.Standardised
    log: Log


def scores(candidates: list[Candidate], log: Log) -> Floats:
    """The mean deviance of held-out rates, over the records that all can predict. NaN for one that fails in a fold."""
    rate = candidates[0].design.records.rate
    fold = np.random.default_rng(0).permutation(len(rate)) % FOLDS
    predicted = np.full((len(candidates), len(rate)), np.nan)
    for row, candidate in zip(predicted, candidates, strict=True):
        try:
            for held in (fold == k for k in range(FOLDS)):
                result = models.fit(candidate.design, ~held, candidate.model, candidate.result.power, Log())
                row[held] = result.predict(held)
        except CannotFit as reason:
            row[:] = np.nan
            log.warn(left_out(candidate.model, candidate.terms, reason))
    scored = np.isfinite(predicted).any(axis=1)
    common = np.isfinite(predicted[scored]).all(axis=0)
    if not scored.any() or not rate[common].any():
        raise CannotFit(say("There are too few records to choose a model by cross-validation. Name one model."))
    unit = rate[common].mean()
    return np.array(
        [
            LOSS.deviance(rate[common] / unit, np.maximum(row[common] / unit, 1e-12)) / common.sum() if ok else np.nan
            for row, ok in zip(predicted, scored, strict=True)
        ]
    )


def left_out(model: str, terms: str, reason: CannotFit) -> str:
    return say("The {model} model with {terms} was left out. {reason}", model=model, terms=terms, reason=reason)
