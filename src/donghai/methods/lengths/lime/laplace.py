"""LIME's marginal likelihood, with recruitment integrated out by the Laplace approximation."""

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.numerics import modes
from donghai.methods.lengths.lime.likelihood import HALF_LN_2PI, Cohorts, Joint, Model

STEP, HESSIAN_STEP = 1e-6, 2e-3
COARSE_STEP = 1e-4  # of gradients that are differenced again: with a finer one, rounding swamps a slight curvature
LONGEST_MOVE = 2.0  # of a log recruitment, in one Newton step


class Marginal:
    """Minus the marginal log-likelihood and its gradient. Each search for the best ρ starts from the one before."""

    def __init__(self, model: Model, rho: Floats | None = None) -> None:
        self.model = model
        self.rho = np.zeros(model.years) if rho is None else rho

    def __call__(self, theta: Floats, step: float = STEP) -> tuple[float, Floats]:
        # The best ρ of a θ so near is one Newton step away, to within the square of the distance.
        at_mode = self.settle(theta)
        cohorts = self.model.cohorts(theta + step * np.eye(len(theta) + 1, len(theta), -1))
        rho = np.tile(self.rho, (len(theta) + 1, 1))
        moves = -self.model.joint(cohorts, rho).gradient @ modes.inverse(at_mode.hessian[0])
        self.rho_slopes = (moves[1:] - moves[0]) / step
        joint = self.model.joint(cohorts, rho + moves)
        values = joint.value + np.linalg.slogdet(joint.hessian)[1] / 2 - self.model.years * HALF_LN_2PI
        return values[0], (values[1:] - values[0]) / step

    def settle(self, theta: Floats) -> Joint:
        """Move ρ to its mode at this θ."""
        cohorts = self.model.cohorts(theta[None])
        joint = self.model.joint(cohorts, self.rho[None])
        for _ in range(50):
            move = -modes.inverse(joint.hessian[0]) @ joint.gradient[0]
            if (size := np.abs(move).max()) < 1e-8:
                break
            joint = self._downhill(cohorts, joint, move * min(LONGEST_MOVE / size, 1))
        return joint

    def _downhill(self, cohorts: Cohorts, before: Joint, move: Floats) -> Joint:
        for _ in range(20):
            after = self.model.joint(cohorts, (self.rho + move)[None])
            if after.value[0] < before.value[0] + 1e-7:
                self.rho = self.rho + move
                return after
            move = move / 2
        return before

    def mode(self, start: Floats, scale: Floats, gain: float) -> Floats:
        """The best θ, searched in units of `scale` until a step gains less log-likelihood than `gain`."""
        bounds = self.model.bounds
        start = np.clip(start, *bounds)
        return modes.descend(self, start, bounds, scale, gain / abs(self(start)[0]))[0]

    def curvature(self, theta: Floats) -> tuple[Floats, Floats, Floats]:
        """The gradient and Hessian in θ, and the covariance of θ and ρ together."""
        points = theta + HESSIAN_STEP * np.eye(len(theta) + 1, len(theta), -1)
        coarse = np.array([self(point, COARSE_STEP)[1] for point in points])
        _, gradient = self(theta)
        hessian = (coarse[1:] - coarse[0]) / HESSIAN_STEP
        hessian = (hessian + hessian.T) / 2
        slopes = np.hstack([np.eye(len(theta)), self.rho_slopes])
        covariance = slopes.T @ modes.inverse(hessian) @ slopes
        covariance[len(theta) :, len(theta) :] += modes.inverse(self.settle(theta).hessian[0])
        return gradient, hessian, covariance
