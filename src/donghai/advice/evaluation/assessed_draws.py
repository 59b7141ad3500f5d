"""A full assessment by age needs no conditioning: its own draws are the simulated stocks."""

from dataclasses import replace
from typing import Any

import numpy as np

from donghai.advice.evaluation.conditioning import Beliefs, Builder
from donghai.core.arrays import Ints
from donghai.populations.assessed_ages import AssessedAges

OWN_AXES = {"growth": 1}  # a matrix has one more than the arrays beside it


def assessed(fitted: AssessedAges, least_sd: float) -> Builder:
    """Each replicate is the draw that has its status."""
    status = fitted.biomass / fitted.bmsy
    order, curve = np.argsort(status), replace(fitted.curve, sd=max(fitted.curve.sd, least_sd))

    def build(draws: Beliefs) -> AssessedAges:
        picks = order.take(np.searchsorted(status[order], draws.b_bmsy), mode="clip")
        return replace(
            fitted,
            table=replace(fitted.table, **_picked(fitted.table, picks, axes=2)),
            curve=replace(curve, **_picked(curve, picks)),
            past_ssb=tuple(ssb[picks] for ssb in fitted.past_ssb),
            **_picked(fitted, picks),
        )

    return build


def _picked(holder: object, picks: Ints, axes: int = 1) -> dict[str, Any]:
    """Its arrays that differ by draw, which have at least so many axes."""
    arrays = {name: one for name, one in vars(holder).items() if isinstance(one, np.ndarray)}
    return {name: one[picks] for name, one in arrays.items() if one.ndim >= axes + OWN_AXES.get(name, 0)}
