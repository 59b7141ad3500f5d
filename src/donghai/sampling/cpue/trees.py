"""An index from boosted trees, as a cross-check. They shrink the year's effect, and so flatten a trend.

catch rate = P(catch) × exp(predicted log of a positive rate) × mean of exp(residual)
"""

import numpy as np
from sklearn.ensemble import HistGradientBoostingClassifier, HistGradientBoostingRegressor

from donghai.core.arrays import Floats
from donghai.core.errors import Log
from donghai.core.text import say
from donghai.sampling.cpue.design import Design
from donghai.sampling.formula import YEAR, Variable

BOOSTING = {"max_iter": 500, "learning_rate": 0.02, "max_leaf_nodes": 5, "min_samples_leaf": 10}
MOST_LEVELS = 255  # that scikit-learn takes
POINTS = 4_000


def boosted_index(design: Design, log: Log) -> Floats:
    """Each year's mean prediction for one sample of records, which are moved to random cells if there is a grid."""
    records, grid, rng = design.records, design.records.grid, np.random.default_rng(0)
    variables = dict.fromkeys(variable for term in design.all_terms for variable in term if variable.kind != "cohort")
    seen: dict[Variable, np.ndarray] = {}
    for variable in variables:
        if not (factor := records.factors.get(variable)):
            seen[variable] = records.covariates[variable].values
        elif len(factor.levels) <= MOST_LEVELS or variable == YEAR:
            seen[variable] = factor.codes[:, None]
        else:
            log.warn(say("The trees leave out {term}, which has too many levels for them.", term=variable.label))
    picks = rng.integers(len(records.rate), size=POINTS)
    points, area = {variable: values[picks] for variable, values in seen.items()}, 1.0
    if grid:
        area = grid.area_km2.sum()
        cells = rng.choice(len(grid.area_km2), POINTS, p=grid.area_km2 / area)
        of_cells = {v: codes[:, None] for v, codes in grid.factors.items()} | {
            v: covariate.values for v, covariate in grid.covariates.items()
        }
        points |= {variable: values[cells] for variable, values in of_cells.items() if variable in seen}

    x, at, caught = np.hstack(list(seen.values())), np.hstack(list(points.values())), records.rate > 0
    is_factor = np.repeat([v in records.factors for v in seen], [values.shape[1] for values in seen.values()])
    options = BOOSTING | {"categorical_features": is_factor, "early_stopping": False, "random_state": 0}
    logs = np.log(records.rate[caught])
    size = HistGradientBoostingRegressor(**options).fit(x[caught], logs)
    presence = None if caught.all() else HistGradientBoostingClassifier(**options).fit(x, caught)
    smearing = np.exp(logs - size.predict(x[caught])).mean()

    index = []
    for year in range(len(records.years)):
        at[:, 0] = year
        index.append(np.mean(np.exp(size.predict(at)) * (presence.predict_proba(at)[:, 1] if presence else 1)))
    return area * smearing * np.array(index)
