"""One GLM, and its marginal mean in each year.

glum fits the model unless it has a penalty or a group effect, such as the vessel. Those are fitted by penalised
quasi-likelihood, with `equations`.
"""

import warnings
from dataclasses import dataclass

import glum
import numpy as np
from scipy import sparse

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.sampling.cpue.design import Design
from donghai.sampling.cpue.equations import Equations, Penalties
from donghai.sampling.cpue.grid_sum import summed
from donghai.sampling.cpue.variables import Mask

ALIASED = 1e-9  # the share of a column's sum of squares that earlier columns leave unexplained
MAX_STEPS, MAX_MOVE, SETTLED = 100, 3.0, 1e-5
OVERSHOOT = 0.5  # a step that undoes this much of the last one halves the pace


@dataclass(frozen=True)
class Family:
    distribution: glum.ExponentialDispersionModel
    link: glum.Link
    dispersion: float | None = None  # if it is known

    def working(self, y: Floats, eta: Floats) -> tuple[Floats, Floats]:
        """The weights and residuals of iteratively reweighted least squares."""
        mu, slope = self.link.inverse(eta), np.maximum(self.link.inverse_derivative(eta), 1e-30)
        return slope**2 / self.distribution.unit_variance(mu), (y - mu) / slope


GAUSSIAN = Family(glum.NormalDistribution(), glum.IdentityLink())
BINOMIAL = Family(glum.BinomialDistribution(), glum.LogitLink(), 1.0)


def tweedie_family(power: float) -> Family:
    return Family(glum.TweedieDistribution(power), glum.LogLink())


@dataclass(frozen=True)
class Glm:
    design: Design
    rows: Mask
    beta: Floats  # zero for a dropped column
    effects: Floats  # of each level of the group
    dispersion: float
    mean: Floats  # each year's marginal mean on the link scale; NaN where the records cannot give it
    se: Floats
    aliased: bool  # whether a term other than the year is at least partly explained by others
    covariance: Floats  # of `beta`
    ridge: Floats  # as it was given or chosen

    def predictor(self, rows: Mask) -> Floats:
        fixed = self.design.records.offset[rows] + self.design.matrix(rows) @ self.beta
        return fixed + self.effects[self.design.cells(self.design.group)[rows]]

    @property
    def df(self) -> Floats:
        """The effective degrees of freedom of each column."""
        variance = np.diag(self.covariance)
        return (variance > 0) - self.ridge * variance / self.dispersion


def fit(
    design: Design, rows: Mask, y: Floats, family: Family, ridge: Floats | None = None, start: Glm | None = None
) -> Glm:
    """Fit `y`, which has a value for each of `rows`. `ridge` is each column's penalty, or NaN to choose it."""
    ridge = np.zeros(len(design.owners)) if ridge is None else ridge
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # convergence is checked here
            return _fit(design, rows, y, family, ridge, start)
    except np.linalg.LinAlgError:
        raise _no_convergence() from None


def _fit(design: Design, rows: Mask, y: Floats, family: Family, ridge: Floats, start: Glm | None) -> Glm:
    x, margins = design.matrix(rows), design.margins(rows)
    levels, groups = np.unique(design.cells(design.group)[rows], return_inverse=True)
    absorbed = bool(design.group) and not design.random
    share = np.full(len(levels), absorbed / len(levels))  # of each group in a marginal mean
    offset, penalised = design.records.offset[rows], ridge != 0

    equations = Equations(x, groups, np.ones(len(y)))
    penalties = Penalties(0.0 if absorbed else np.inf, penalised * (1 + np.diag(equations.xx)))
    information, pull = equations.reduced(penalties)
    kept, null = _independent(information, np.diag(equations.xx))
    undetermined = (margins - share @ pull) @ null
    comparable = _comparable(undetermined, design.count(design.terms[0], rows))
    if len(y) <= (kept & ~penalised).sum() + absorbed * len(levels):
        raise CannotFit(say("There are too few records for the terms of the formula."))
    x = x[:, kept]

    penalties = Penalties.to_choose(np.nan if design.random else penalties.group, ridge[kept])
    if design.group or penalised.any():
        eta = start.predictor(rows) if start else family.link.link(np.full(len(y), y.mean()))
        beta, u, penalties = _fit_penalised(x, groups, y, family, penalties, offset, eta)
    else:
        beta, u = _fit_plain(x, y, family), np.zeros(1)
    weights, residuals = family.working(y, offset + x @ beta + u[groups])
    equations = Equations(x, groups, weights)
    information, pull = equations.reduced(penalties)
    inverse = np.linalg.inv(information).astype(float)
    dispersion = float(family.dispersion or weights @ residuals**2 / (len(y) - equations.df(penalties, inverse, pull)))

    all_beta, all_ridge, covariance = np.zeros(len(kept)), np.zeros(len(kept)), np.zeros((len(kept), len(kept)))
    all_beta[kept], all_ridge[kept], covariance[np.ix_(kept, kept)] = beta, penalties.ridge, dispersion * inverse
    effects = np.zeros(len(design.count(design.group, rows)))
    effects[levels] = u
    level, margins = summed(design, rows, all_beta) if design.records.grid else (margins @ all_beta, margins)
    contrast = margins[:, kept] - share @ pull
    se = np.sqrt(dispersion * ((contrast @ inverse * contrast).sum(1) + share**2 @ (1 / equations.zz)))
    mean = np.where(comparable, level + share @ u, np.nan)
    idle = set(design.owners) - set(design.owners[kept]) - {0}
    aliased = idle or np.abs(undetermined[comparable]).max(initial=0) > 1e-6
    return Glm(design, rows, all_beta, effects, dispersion, mean, se, bool(aliased), covariance, all_ridge)


def _independent(information: Floats, squares: Floats) -> tuple[Mask, Floats]:
    """The columns that earlier ones do not explain, and the directions in which the coefficients are undetermined."""
    kept, root = np.zeros(len(squares), bool), np.zeros_like(information)
    for j in range(len(squares)):
        rest = information[j:, j] - root[j:, :j] @ root[j, :j]
        if rest[0] > ALIASED * squares[j]:
            kept[j], root[j:, j] = True, rest / np.sqrt(rest[0])
    null = np.eye(len(kept))[:, ~kept]
    null[kept] = -np.linalg.solve(information[np.ix_(kept, kept)], information[np.ix_(kept, ~kept)])
    return kept, null / np.abs(null).max(axis=0)


def _comparable(undetermined: Floats, records: Ints) -> Mask:
    """The largest set of years whose differences are all determined."""
    sampled = records > 0
    alike = np.array([np.abs(undetermined - row).max(axis=1, initial=0) < 1e-6 for row in undetermined]) & sampled
    return alike[np.argmax(sampled * (alike.sum(axis=1) + alike @ records / (records.sum() + 1)))]


def _fit_plain(x: sparse.csr_matrix, y: Floats, family: Family) -> Floats:
    if np.ptp(y) == 0:  # glum refuses a constant response
        return np.linalg.solve((x.T @ x).toarray(), x.T @ family.link.link(y))
    model = glum.GeneralizedLinearRegressor(
        family=family.distribution,
        link=family.link,
        alpha=0,
        fit_intercept=False,
        solver="irls-ls",
        gradient_tol=1e-9,
        max_iter=MAX_STEPS,
    )
    model.fit(x.tocsc(), y)
    if model.n_iter_ >= MAX_STEPS:
        raise _no_convergence()
    return model.coef_


def _fit_penalised(
    x: sparse.csr_matrix, groups: Ints, y: Floats, family: Family, penalties: Penalties, offset: Floats, eta: Floats
) -> tuple[Floats, Floats, Penalties]:
    """The coefficients, the group effects and the penalties, by reweighted least squares from the predictor `eta`."""
    pace, before = 1.0, np.zeros(len(y))
    for _ in range(MAX_STEPS):
        weights, residuals = family.working(y, eta)
        beta, u, penalties = Equations(x, groups, weights).solve(eta + residuals - offset, family.dispersion, penalties)
        move = offset + x @ beta + u[groups] - eta
        if (largest := np.abs(move).max()) < SETTLED:
            return beta, u, penalties
        overshot = move @ before < -OVERSHOOT * before @ before
        pace = pace / 2 if overshot else min(1, 1.2 * pace)
        eta, before = eta + move * min(pace, MAX_MOVE / largest), move
    raise _no_convergence()


def _no_convergence() -> CannotFit:
    return CannotFit(say("The model did not converge. Use fewer terms, or pool rare levels."))
