"""Penalised least squares, with its penalties chosen by REML.

A dense matrix with a row a vessel would be dear to factorise, so a group's effects are eliminated from the normal
equations, at a cost that is linear in their number.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import optimize, sparse

from donghai.core.arrays import Floats, Ints
from donghai.sampling.cpue.variables import Mask

LOG_PENALTIES = (-7.0, 18.0)  # from groups that are as good as fixed to groups that do not differ
LOG_RIDGES = (-16.0, 10.0)  # about the mean sum of squares of a smooth's columns: from no smoothing to a plane
DENSE, BLOCK = 0.25, 10_000  # a matrix this full is multiplied as dense blocks of this many rows


@dataclass(frozen=True)
class Penalties:
    """Each is the dispersion over the variance of an effect."""

    group: float  # 0 for fixed effects, and infinite for none
    ridge: Floats  # by column
    random: bool = False  # the group's is to be chosen
    smooth: Mask | None = None  # the columns whose one ridge is to be chosen

    @classmethod
    def to_choose(cls, group: float, ridge: Floats) -> Self:
        """NaN stands for what the data are to choose."""
        random, smooth = bool(np.isnan(group)), np.isnan(ridge)
        return cls(1.0 if random else group, np.where(smooth, 1.0, ridge), random, smooth if smooth.any() else None)


class Equations:
    """The weighted normal equations, with the group effects eliminated."""

    def __init__(self, x: sparse.csr_matrix, groups: Ints, weights: Floats) -> None:
        self.x, self.groups, self.weights = x, groups, weights
        self.xx = _cross_product(x, weights)
        members = sparse.csr_matrix((weights, (groups, np.arange(len(groups)))))
        self.zx, self.zz = (members @ x).toarray(), np.bincount(groups, weights)

    def reduced(self, penalties: Penalties) -> tuple[Floats, Floats]:
        """The information on the coefficients, and how each group's effect falls as they rise."""
        pull = self.zx / (self.zz + penalties.group)[:, None]
        return self.xx + np.diag(penalties.ridge) - self.zx.T @ pull, pull

    def solve(self, z: Floats, dispersion: float | None, penalties: Penalties) -> tuple[Floats, Floats, Penalties]:
        """The coefficients, group effects and penalties for a working response. Each penalty is chosen in turn."""
        weighted = self.weights * z
        xz, sums, squares = self.x.T @ weighted, np.bincount(self.groups, weighted), weighted @ z

        def solution(tried: Penalties) -> tuple[Floats, Floats, Floats]:
            information, pull = self.reduced(tried)
            beta = np.linalg.solve(information, xz - pull.T @ sums)
            return beta, sums / (self.zz + tried.group) - pull @ beta, information

        def reml(tried: Penalties) -> float:
            beta, u, information = solution(tried)
            left = max(squares - beta @ xz - u @ sums, 1e-300)
            misfit = left / dispersion if dispersion else (len(z) - (tried.ridge == 0).sum()) * np.log(left)
            of_groups = np.log1p(self.zz / tried.group).sum() if tried.random else 0
            return misfit + of_groups + np.linalg.slogdet(information)[1] - np.log(tried.ridge[tried.ridge > 0]).sum()

        if (smooth := penalties.smooth) is not None:
            before, unit = penalties, np.diag(self.xx)[smooth].mean()

            def with_ridge(log_ridge: float) -> Penalties:
                return replace(before, ridge=np.where(smooth, unit * np.exp(log_ridge), before.ridge))

            penalties = with_ridge(optimize.fminbound(lambda at: reml(with_ridge(at)), *LOG_RIDGES, xtol=1e-6))
        if penalties.random:
            best = optimize.fminbound(lambda at: reml(replace(penalties, group=np.exp(at))), *LOG_PENALTIES, xtol=1e-6)
            penalties = replace(penalties, group=float(np.exp(best)))
        return *solution(penalties)[:2], penalties

    def df(self, penalties: Penalties, inverse: Floats, pull: Floats) -> float:
        """The effective degrees of freedom, given the inverse of the information."""
        of_groups = (self.zz / (self.zz + penalties.group)).sum()
        if penalties.random:
            of_groups -= penalties.group * (pull @ inverse * pull).sum()
        return len(inverse) - penalties.ridge @ np.diag(inverse) + of_groups


def _cross_product(x: sparse.csr_matrix, weights: Floats) -> Floats:
    if x.nnz < DENSE * x.shape[0] * x.shape[1]:
        weighted = sparse.csr_matrix((x.data * np.repeat(weights, np.diff(x.indptr)), x.indices, x.indptr), x.shape)
        return (x.T @ weighted).toarray()
    parts = (slice(first, first + BLOCK) for first in range(0, len(weights), BLOCK))
    blocks = (x[part].toarray() * np.sqrt(weights[part, None]) for part in parts)
    return sum((block.T @ block for block in blocks), np.zeros((x.shape[1], x.shape[1])))
