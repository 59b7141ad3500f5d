"""The Laplace approximation L(θ) = J(û, θ) + ½·ln det H − (n/2)·ln 2π, its minimum, and the errors there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.methods.ages.minimum import NO_START, UNDETERMINED
from donghai.methods.ages.sam.banded import inverse_in_band
from donghai.methods.ages.sam.density import Density
from donghai.methods.ages.sam.terms import Model

MOST_STEPS, MOST_HALVINGS = 200, 12
SETTLED = 1e-16  # the fall in J that a further Newton step would bring
ROUNDING = 1e-8  # of J
LEAST_DAMPING, MOST_DAMPING = 0.01, 1e12
WIDEST_STATE, MOST_FAILURES = 10.0, 10  # the SD of a log of N or F; the θ without a mode that a search may meet
LONGEST_STEP = 3.0  # in any log of N or F
NUDGE = 1e-5


@dataclass(frozen=True)
class Mode:
    """The states that minimise J at one θ, with the Cholesky factor of H there."""

    density: Density
    factor: Floats

    @property
    def objective(self) -> float:
        return float(self.density.value + np.log(self.factor[:, 0] / np.sqrt(2 * np.pi)).sum())

    @cached_property
    def inverse(self) -> Floats:
        """H⁻¹, in the band."""
        return inverse_in_band(self.factor)

    def gradient(self) -> Floats:
        return self.density.marginal_gradient(self.inverse, lambda x: _solve(self.factor, x))

    def spread(self, noise: Floats) -> Floats:
        """Turn rows of standard normal noise into rows with covariance H⁻¹."""
        return lapack.dtbtrs(self.factor.T, noise.T, uplo="L", trans="T")[0].T


class Marginal:
    """L and its gradient. Each search for the states starts from those of the best θ so far."""

    def __init__(self, model: Model, theta: Floats, u: Floats) -> None:
        if (mode := find_states(model, theta, u)) is None:
            raise CannotFit(NO_START)
        self.model, self.best, self.failures = model, mode, 0

    def at(self, theta: Floats) -> Mode | None:
        return find_states(self.model, theta, self.best.density.u)

    def __call__(self, theta: Floats) -> tuple[float, Floats]:
        mode = self.at(theta)
        # Where H turns singular, L falls without end. That is a fault of the approximation, and no better fit.
        if mode is None or mode.inverse[:, 0].max() > WIDEST_STATE**2:
            self.failures += 1
            if self.failures > MOST_FAILURES:
                raise CannotFit(UNDETERMINED)
            return np.inf, np.full(len(theta), np.nan)
        if mode.objective < self.best.objective:
            self.best = mode
        return mode.objective, mode.gradient()

    def state_slopes(self, mode: Mode) -> Floats:
        """dû/dθ, states by parameters."""
        theta, u = mode.density.theta, mode.density.u
        up, down = (
            np.array([Density(self.model, x, self.model.errors.precision(x), u).gradient() for x in theta + nudges])
            for nudges in (NUDGE * np.eye(len(theta)), -NUDGE * np.eye(len(theta)))
        )
        return _solve(mode.factor, (down - up).T / (2 * NUDGE))


@np.errstate(all="ignore")
def find_states(model: Model, theta: Floats, u: Floats) -> Mode | None:
    """Newton's method, damped where H is not positive definite. None if it finds no minimum."""
    try:
        precision = model.errors.precision(theta)
    except np.linalg.LinAlgError:
        return None
    here = Density(model, theta, precision, u)
    for _ in range(MOST_STEPS):
        hessian, gradient, damping = here.hessian(), here.gradient(), 0.0
        while (factor := _cholesky(hessian, damping)) is None:
            if (damping := max(10 * damping, LEAST_DAMPING)) > MOST_DAMPING:
                return None
        step = _solve(factor, gradient)
        if step @ gradient < SETTLED:
            return None if damping else Mode(here, factor)
        step *= min(1, LONGEST_STEP / np.abs(step).max())
        for halvings in range(MOST_HALVINGS):
            there = Density(model, theta, precision, here.u - step / 2**halvings)
            if there.value < here.value + ROUNDING:
                break
        else:
            return None
        here = there
    return None


def _cholesky(band: Floats, damping: float) -> Floats | None:
    damped = band.copy()
    damped[:, 0] += damping
    factor, failed = lapack.dpbtrf(damped.T, lower=True, overwrite_ab=True)
    return None if failed else factor.T


def _solve(factor: Floats, right: Floats) -> Floats:
    return lapack.dpbtrs(factor.T, right, lower=True)[0]
