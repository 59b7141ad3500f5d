"""The map of an index in space, and how far it rests on cells with no records."""

import numpy as np
import pandas as pd
from scipy.special import softmax

from donghai.core.errors import Log
from donghai.core.tables import Tables
from donghai.core.text import say
from donghai.sampling.cpue.grid_sum import log_amounts
from donghai.sampling.cpue.models import Standardised
from donghai.sampling.cpue.variables import SPACE
from donghai.sampling.sample_settings import SpaceSettings

MOST_BEYOND = 0.1  # of the index
MOST_USED = 0.9  # of the knots' degrees of freedom


def map_tables(result: Standardised, space: SpaceSettings, log: Log) -> Tables:
    part, design, grid = result.size, result.size.design, result.size.design.records.grid
    assert grid and result.power
    years = np.flatnonzero(np.isfinite(result.index)).tolist()
    predictors = (design.on_grid(part.rows, year) @ part.beta for year in years)
    share = np.mean([softmax(log_amounts(design, part.rows, predictor)) for predictor in predictors], axis=0)
    if (beyond := share[grid.beyond].sum()) > MOST_BEYOND:
        message = say(
            "{share:.0%} of this index comes from cells that are far from every record, or outside their range of a "
            "variable. Cut the grid down to the sampled area.",
            share=beyond,
        )
        log.warn(message)
    smooth = design.columns_of(SPACE)
    knots, df = smooth.sum() + 1, part.df[smooth].sum()
    if knots == space.knots and df > MOST_USED * smooth.sum():
        log.note(say("The smooth uses nearly all that its knots allow. See if more `space.knots` change the index."))

    varying = {variable for term in design.terms for variable in term} & {*grid.factors, *grid.covariates} - {SPACE}
    about = {"unit": space.unit, "knots": int(knots), "df": df, "chosen": not space.penalty, "beyond": beyond}
    about |= {"penalty": part.ridge[smooth][-1] * result.scale ** (2 - result.power), "own_grid": bool(space.grid)}
    about |= {"cells": len(share), "area_km2": grid.area_km2.sum()}
    about["varying"] = ", ".join(sorted(variable.label for variable in varying))
    cells = {"x": grid.position[:, 0], "y": grid.position[:, 1], "area_km2": grid.area_km2, "rows": grid.records}
    cells["relative"] = share / grid.area_km2 * grid.area_km2.sum()
    return {"cpue_space": [about], "cpue_map": pd.DataFrame(cells).to_dict("records")}
