"""One GLM, and its marginal mean in each year.

glum fits the model unless it has a group effect, such as the vessel. glum would then factorise a dense matrix with a
row a vessel, so the vessels are eliminated from the normal equations instead, at a cost that is linear in their number.
Random effects are fitted by penalised quasi-likelihood, with their variance by REML.
"""

import warnings
from dataclasses import dataclass

import glum
import numpy as np
from scipy import optimize, sparse

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit
from donghai.core.text import say
from donghai.sampling.cpue.design import Design
from donghai.sampling.cpue.model_frame import Mask

ALIASED = 1e-9  # the share of a column's sum of squares that earlier columns leave unexplained
MAX_STEPS, MAX_MOVE, SETTLED = 100, 3.0, 1e-5
LOG_PENALTIES = (-7.0, 18.0)  # from groups that are as good as fixed to groups that do not differ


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

    def predictor(self, rows: Mask) -> Floats:
        return self.design.matrix(rows) @ self.beta + self.effects[self.design.cells(self.design.group)[rows]]


class _Equations:
    """The weighted normal equations, with the group effects eliminated. An infinite penalty means no effects."""

    def __init__(self, x: sparse.csr_matrix, groups: Ints, weights: Floats) -> None:
        self.groups, self.weights = groups, weights
        self.weighted = sparse.csr_matrix(
            (x.data * np.repeat(weights, np.diff(x.indptr)), x.indices, x.indptr), x.shape
        )
        self.xx = (x.T @ self.weighted).toarray()
        members = sparse.csr_matrix((np.ones(len(groups)), (groups, np.arange(len(groups)))))
        self.zx, self.zz = (members @ self.weighted).toarray(), members @ weights

    def reduced(self, penalty: float) -> tuple[Floats, Floats]:
        """The information on the coefficients, and how each group's effect falls as they rise."""
        pull = self.zx / (self.zz + penalty)[:, None]
        return self.xx - self.zx.T @ pull, pull

    def solve(self, z: Floats, dispersion: float | None, random: bool) -> tuple[Floats, Floats, float]:
        """The coefficients, group effects and penalty for a working response."""
        xz, sums, squares = self.weighted.T @ z, np.bincount(self.groups, self.weights * z), self.weights @ z**2

        def solution(penalty: float) -> tuple[Floats, Floats, Floats]:
            information, pull = self.reduced(penalty)
            beta = np.linalg.solve(information, xz - pull.T @ sums)
            return beta, sums / (self.zz + penalty) - pull @ beta, information

        def reml(log_penalty: float) -> float:
            beta, u, information = solution(np.exp(log_penalty))
            left = max(squares - beta @ xz - u @ sums, 1e-300)
            misfit = left / dispersion if dispersion else (len(z) - len(beta)) * np.log(left)
            return misfit + np.log1p(self.zz / np.exp(log_penalty)).sum() + np.linalg.slogdet(information)[1]

        penalty = float(np.exp(optimize.fminbound(reml, *LOG_PENALTIES, xtol=1e-6))) if random else 0.0
        return *solution(penalty)[:2], penalty

    def group_df(self, penalty: float) -> float:
        """The degrees of freedom that the group effects use."""
        if penalty in (0, np.inf):
            return len(self.zz) * (penalty == 0)
        information, pull = self.reduced(penalty)
        return (self.zz / (self.zz + penalty)).sum() - penalty * np.trace(np.linalg.solve(information, pull.T @ pull))


def fit(design: Design, rows: Mask, y: Floats, family: Family) -> Glm:
    """Fit `y`, which has a value for each of `rows`."""
    try:
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):  # convergence is checked here
            return _fit(design, rows, y, family)
    except np.linalg.LinAlgError:
        raise _no_convergence() from None


def _fit(design: Design, rows: Mask, y: Floats, family: Family) -> Glm:
    x, margins = design.matrix(rows), design.margins(rows)
    levels, groups = np.unique(design.cells(design.group)[rows], return_inverse=True)
    absorbed = bool(design.group) and not design.random
    share = np.full(len(levels), absorbed / len(levels))  # of each group in a marginal mean
    penalty = 0.0 if absorbed else np.inf

    equations = _Equations(x, groups, np.ones(len(y)))
    information, pull = equations.reduced(penalty)
    kept, null = _independent(information, np.diag(equations.xx))
    undetermined = (margins - share @ pull) @ null
    comparable = _comparable(undetermined, design.count(design.terms[0], rows))
    if len(y) <= kept.sum() + equations.group_df(penalty):
        raise CannotFit(say("There are too few records for the terms of the formula."))
    x = x[:, kept]

    if design.group:
        beta, u, penalty = _fit_with_groups(x, groups, y, family, design.random)
    else:
        beta, u = _fit_plain(x, y, family), np.zeros(1)
    weights, residuals = family.working(y, x @ beta + u[groups])
    equations = _Equations(x, groups, weights)
    dispersion = family.dispersion or weights @ residuals**2 / (len(y) - len(beta) - equations.group_df(penalty))
    information, pull = equations.reduced(penalty)
    contrast = margins[:, kept] - share @ pull
    variance = (contrast.T * np.linalg.solve(information, contrast.T)).sum(0) + share**2 @ (1 / equations.zz)

    all_beta, effects = np.zeros(len(kept)), np.zeros(len(design.count(design.group, rows)))
    all_beta[kept], effects[levels] = beta, u
    mean = np.where(comparable, margins @ all_beta + share @ u, np.nan)
    idle = set(design.owners) - set(design.owners[kept]) - {0}
    aliased = idle or np.abs(undetermined[comparable]).max(initial=0) > 1e-6
    return Glm(design, rows, all_beta, effects, float(dispersion), mean, np.sqrt(dispersion * variance), bool(aliased))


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


def _fit_with_groups(
    x: sparse.csr_matrix, groups: Ints, y: Floats, family: Family, random: bool
) -> tuple[Floats, Floats, float]:
    """The coefficients, the group effects, and the penalty: the dispersion over the effects' variance, or zero."""
    eta = family.link.link(np.full(len(y), y.mean()))
    for _ in range(MAX_STEPS):
        weights, residuals = family.working(y, eta)
        beta, u, penalty = _Equations(x, groups, weights).solve(eta + residuals, family.dispersion, random)
        move = x @ beta + u[groups] - eta
        if (largest := np.abs(move).max()) < SETTLED:
            return beta, u, penalty
        eta = eta + move * min(1, MAX_MOVE / largest)
    raise _no_convergence()


def _no_convergence() -> CannotFit:
    return CannotFit(say("The model did not converge. Use fewer terms, or pool rare levels."))
