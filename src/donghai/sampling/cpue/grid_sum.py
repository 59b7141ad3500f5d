"""The index as a sum over the grid: Σ area × predicted catch rate."""

import numpy as np
from scipy.special import logsumexp, softmax

from donghai.core.arrays import Floats
from donghai.sampling.cpue.design import Design
from donghai.sampling.cpue.variables import Mask


def log_amounts(design: Design, rows: Mask, predictor: Floats) -> Floats:
    """Of each cell. One whose level of a factor never had a catch, and so is not among `rows`, has none."""
    grid = design.records.grid
    assert grid
    caught = [design.count((variable,), rows)[codes] > 0 for variable, codes in grid.factors.items()]
    return np.where(np.all(caught, axis=0), predictor + np.log(grid.area_km2), -np.inf)


def summed(design: Design, rows: Mask, beta: Floats) -> tuple[Floats, Floats]:
    """Each year's log index, and its gradient: the grid's mean row, weighted by the predictions."""
    levels, gradients = [], []
    for year in range(len(design.records.years)):
        x = design.on_grid(rows, year)
        amounts = log_amounts(design, rows, x @ beta)
        levels.append(logsumexp(amounts))
        gradients.append(softmax(amounts) @ x)
    return np.array(levels), np.array(gradients)
