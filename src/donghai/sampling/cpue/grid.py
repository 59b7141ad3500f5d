"""Give the records their smooth of position, and the grid over which the index is summed."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.spatial import KDTree

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.sampling.cpue.design import MANY_LEVELS
from donghai.sampling.cpue.expressions import Evaluator
from donghai.sampling.cpue.file import CELL_AREA
from donghai.sampling.cpue.smooth import Spline, from_origin, is_impossible, km_per_unit
from donghai.sampling.cpue.variables import HABITAT, SPACE, Covariate, Grid, Records, covariate_of, values_of
from donghai.sampling.formula import YEAR, Variable, columns
from donghai.sampling.sample_settings import SpaceSettings

CELLS_ACROSS = 30  # the longer side of the default grid
OF_A_PLACE, SAMPLE = 0.5, 5_000  # the least adjusted R² on the smooth, in this many records


@dataclass(frozen=True)
class _Cells:
    km: Floats
    area_km2: Floats
    factors: dict[Variable, Ints]
    covariates: dict[Variable, Covariate]


def place(records: Records, position: Floats, space: SpaceSettings, given: pd.DataFrame | None, log: Log) -> Records:
    origin = np.quantile(position, 0.5, axis=0, method="lower")
    stretch = km_per_unit(origin[1], space.unit)
    km = from_origin(position, origin, space.unit) * stretch
    spline = Spline.over(km, space.knots)
    basis = spline.basis(km)
    smooth = Covariate(basis, basis.mean(axis=0), km, spline.ridge(space.penalty))
    local = _of_a_place(records, basis)
    if given is None:
        cells = _sampled_cells(records, km, local)
    else:
        cells = _given_cells(_usable(Evaluator(given, log, ""), records, space), records, origin, space)
    for variable in (one for one in local if one not in cells.factors and one not in cells.covariates):
        message = say(
            "{term} goes with position, but the grid lacks it, so the map leaves out its effect and the standard "
            "errors may be too large. Add its column to the grid.",
            term=variable.label,
        )
        log.warn(message)

    reach = max(spline.reach_km, np.sqrt(np.median(cells.area_km2)))
    beyond = KDTree(km).query(cells.km)[0] > reach
    if beyond.all():
        raise CannotFit(say("No cell of the grid is near a record. Check that both have positions in the same unit."))
    for variable, covariate in cells.covariates.items():
        seen, values = records.covariates[variable].values, covariate.values[:, 0]
        beyond |= (values < seen.min()) | (values > seen.max())
    distance, nearest = KDTree(cells.km).query(km)
    counts = np.bincount(nearest[distance <= reach], minlength=len(beyond))
    covariates = cells.covariates | {SPACE: replace(smooth, basis=spline.basis(cells.km), values=cells.km)}
    grid = Grid(origin + cells.km / stretch, cells.area_km2, counts, beyond, cells.factors, covariates)
    return replace(records, covariates=records.covariates | {SPACE: smooth}, grid=grid)


def _sampled_cells(records: Records, km: Floats, local: list[Variable]) -> _Cells:
    """The squares that have a record. Each takes from its nearest one the variables that belong to a place.

    To hold the depth at its mean, say, while the position varies would be to predict for places that do not exist.
    """
    side = np.ptp(km, axis=0).max() / CELLS_ACROSS
    centres = np.unique(np.round(km / side), axis=0) * side
    nearest = KDTree(km).query(centres)[1]
    factors = {variable: one.codes[nearest] for variable, one in records.factors.items() if variable in local}
    covariates = {
        variable: replace(one, basis=one.basis[nearest], values=one.values[nearest])
        for variable, one in records.covariates.items()
        if variable in local
    }
    return _Cells(centres, np.full(len(centres), side**2), factors, covariates)


def _of_a_place(records: Records, basis: Floats) -> list[Variable]:
    """The variables that go with position, as depth does and the size of the crew does not."""
    sample = slice(None, None, 1 + len(basis) // SAMPLE)
    values: dict[Variable, NDArray] = {
        variable: factor.codes[sample, None] == np.arange(len(factor.levels))
        for variable, factor in records.factors.items()
        if variable != YEAR and variable.kind != "random" and len(factor.levels) <= MANY_LEVELS
    }
    values |= {variable: one.values[sample] for variable, one in records.covariates.items() if variable != HABITAT}
    return [variable for variable, own in values.items() if _follows_position(own, basis[sample])]


def _follows_position(values: NDArray, basis: Floats) -> bool:
    """Whether the smooth's columns explain most of their variance."""
    y, x = values - values.mean(axis=0), basis - basis.mean(axis=0)
    left = y - x @ np.linalg.lstsq(x, y)[0]
    return bool((left**2).sum() * len(y) < (1 - OF_A_PLACE) * (y**2).sum() * (len(y) - x.shape[1]))


def _given_cells(table: Evaluator, records: Records, origin: Floats, space: SpaceSettings) -> _Cells:
    apart = from_origin(table.matrix(space.position), origin, space.unit)
    factors = {v: one.codes_of(values_of(table, v)) for v, one in records.factors.items() if _has(table, v)}
    covariates = {
        variable: covariate_of(variable, one.values[:, 0], np.asarray(values_of(table, variable)))
        for variable, one in records.covariates.items()
        if _has(table, variable)
    }
    return _Cells(apart * km_per_unit(origin[1], space.unit), _areas(table, apart, origin, space), factors, covariates)


def _has(cells: Evaluator, variable: Variable) -> bool:
    names = columns(variable.value)
    return variable != HABITAT and variable.kind != "random" and all(cells.column(name) is not None for name in names)


def _usable(cells: Evaluator, records: Records, space: SpaceSettings) -> Evaluator:
    """Without the cells for which nothing can be predicted."""
    faults = {", ".join(space.position): is_impossible(cells.matrix(space.position), space.unit)}
    for variable in (v for v in (*records.factors, *records.covariates) if _has(cells, v)):
        values, factor = values_of(cells, variable), records.factors.get(variable)
        faults[variable.label] = factor.codes_of(values) < 0 if factor else np.asarray(pd.isna(values))
    for term, wrong in faults.items():
        if wrong.any():
            message = say(
                "Cells of the grid that are left out, as the model cannot use their {term}: {count} of {total}.",
                term=term,
                count=wrong.sum(),
                total=len(wrong),
            )
            cells.log.warn(message)
    if (left_out := np.any(list(faults.values()), axis=0)).all():
        raise CannotFit(say("No cell of the grid can be used."))
    return replace(cells, frame=cells.frame[~left_out].reset_index(drop=True))


def _areas(cells: Evaluator, apart: Floats, origin: Floats, space: SpaceSettings) -> Floats:
    if CELL_AREA.name in cells.frame:
        return cells.frame[CELL_AREA.name].to_numpy(float)
    steps = [np.median(gaps) if len(gaps := np.diff(np.unique(side.round(6)))) else 1.0 for side in apart.T]
    area = np.array([np.prod(steps * km_per_unit(north, space.unit)) for north in origin[1] + apart[:, 1]], float)
    message = say(
        "The grid has no column `area_km2`, so it is taken to be regular, with cells of about {area:.3g} km².",
        area=np.median(area),
    )
    cells.log.note(message)
    return area
