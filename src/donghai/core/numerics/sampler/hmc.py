"""Sample a log density: warm up, draw, and draw again for longer while the chains have not converged."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.numerics.sampler.convergence import Convergence
from donghai.core.numerics.sampler.leapfrog import compiled_for
from donghai.core.numerics.sampler.metric import Funnel, Links, linked, root_from_curvature, updated_root
from donghai.core.numerics.sampler.modes import Jumps
from donghai.core.text import say

WARM_UP = (10, 15, 25, 50, 100)  # moves a chain between updates of the metric
TUNING = 40  # moves a chain to fit the step size to the last metric
ACCEPTANCE, MOST_ACCEPTANCE = 0.85, 0.99
DURATION = (1.0, 3.0)  # of a move; a standard normal is forgotten after π/2
STRETCH, MOST_STRETCH = 1.5, 2.25  # of the duration, each time that the chains have not mixed
STEP_JITTER = (0.6, 1.2)  # small steps now and then let a chain out of a tight corner
RESCALINGS, MOST_RESCALING = 4, 0.3  # tries after each move, and the largest change that they make in a log SD
STEPS_A_DRAW, FEWEST_STEPS = 300, 60_000  # the work allowed a chain; an easy fit takes about 12 steps a draw
MOST_NUMBERS = 20_000_000  # in the draws of a further attempt
MANY_JUMPS = 40  # enough to show that a jump works
FAR_R_HAT, FAR_ATTEMPTS = 1.2, 3  # chains that stay so far apart are in modes that no jump joins


@dataclass(frozen=True)
class Sample:
    draws: Floats  # chains by draws by parameters
    convergence: Convergence


def sample(
    density: Any,
    data: Any,
    start: Floats,
    watch: Callable[[Floats], Iterable[Floats]],
    chains: int,
    draws: int,
    rng: np.random.Generator,
    links: Links | None = None,
) -> Sample:
    """Draw from `density(x, gradient, data)`, a kernel that returns the log density and fills in its gradient.

    The parameters x are unbounded, with SDs of about 1 or less, and `start` is a plausible value of them. `watch` turns
    draws into the quantities that must converge, each as chains by draws. With no `links`, the metric is dense.
    """
    walk = _Chains(density, data, start, links or Links.dense(len(start)), chains, rng)
    acceptance = ACCEPTANCE
    for moves in WARM_UP:
        walk.run(moves, acceptance)
        walk.learn_metric()
    kept, divergences, moves, apart, new_jump = walk.draws[:, :0], 0, draws, 0, False
    while True:
        walk.run(max(TUNING, moves // 20), acceptance)
        walk.run(moves)
        if new_jump and walk.jumps_made[-1] >= MANY_JUMPS > walk.jumps_made[:-1].sum():
            kept, divergences = kept[:, :0], 0  # from before any jump worked, so they weigh the modes badly
        kept, divergences = np.concatenate((kept, walk.draws), axis=1), divergences + walk.divergences
        found = Convergence.of(watch(kept), divergences)
        moves, apart = kept.shape[1], (apart + 1 if found.r_hat > FAR_R_HAT else 0)
        spent = walk.steps_taken + moves * walk.steps_a_move > max(STEPS_A_DRAW * draws, FEWEST_STEPS)
        if (found.mixed and found.smooth) or spent or apart == FAR_ATTEMPTS or 2 * kept.size > MOST_NUMBERS:
            return Sample(kept, found)
        walk.learn_metric()
        new_jump = not found.mixed and walk.learn_jump()
        if not (found.mixed or new_jump):
            walk.stretch = min(walk.stretch * STRETCH, MOST_STRETCH)
        if not found.smooth:
            acceptance = min(1 - (1 - acceptance) / 2.5, MOST_ACCEPTANCE)
        if not found.smooth or apart:  # these draws would bias the rest
            kept, divergences = kept[:, :0], 0


def compile_sampler(density: Any, data: Any) -> None:
    compiled_for(density, numba.typeof(data))


class _Chains:
    """Chains that share a metric and a step size, with their latest stretch of draws."""

    def __init__(
        self, density: Any, data: Any, start: Floats, links: Links, count: int, rng: np.random.Generator
    ) -> None:
        self.density, self.data, self.links, self.rng = density, data, links, rng
        self.evaluate, self.transitions = compiled_for(density, numba.typeof(data))
        if not np.isfinite(self.evaluate(start, np.empty_like(start), data)):
            raise CannotFit(say("The model cannot be computed for these data and priors."))
        self.metric, self.root = linked(root_from_curvature(self._curvature(start)), links)
        self.funnel = Funnel.of(self.root, start, links)
        self.jumps = Jumps.none(len(start))
        self.step, self.steps_taken, self.stretch = 0.2, 0.0, 1.0
        scattered = start + rng.standard_normal((count, len(start))) @ self.root.T
        usable = [np.isfinite(self.evaluate(x, np.empty_like(x), data)) for x in scattered]
        self.positions = np.where(np.array(usable)[:, None], scattered, start)

    def _curvature(self, x: Floats, nudge: float = 1e-5) -> Floats:
        points = x + nudge * np.eye(len(x) + 1, len(x))
        gradients = np.empty_like(points)
        for point, gradient in zip(points, gradients, strict=True):
            self.evaluate(point, gradient, self.data)
        return (gradients[-1] - gradients[:-1]) / nudge

    def run(self, moves: int, acceptance: float = 0.0) -> None:
        """Move every chain on. Given an `acceptance`, tune the step size to it on the way."""
        count, size = self.positions.shape
        draws, gradients = np.empty((2, count, moves + 1, size))
        draws[:, 0] = self.positions
        inverse_root = np.linalg.inv(self.root)
        lowest, highest = zip(np.multiply(DURATION, self.stretch), STEP_JITTER, (0, 1), (0, 1), strict=True)
        tries, ends = RESCALINGS if len(self.links.spread) else 0, []
        self.jumps_made = np.zeros(len(self.jumps.levels))
        for outputs in zip(draws, gradients, strict=True):
            momenta = self.rng.standard_normal((moves, size)) @ inverse_root
            dice = self.rng.uniform(lowest, highest, (moves, 4))
            funnel_dice = self.rng.uniform((-MOST_RESCALING, 0), (MOST_RESCALING, 1), (moves, tries, 2))
            chances = momenta, dice, funnel_dice, self.rng.random((moves, len(self.jumps_made)))
            target = self.density, self.data, self.metric, self.funnel, self.jumps
            ends.append(self.transitions(*target, *chances, self.step, acceptance, *outputs, self.jumps_made))
        steps, divergences, work = np.transpose(ends)
        self.step, self.steps_a_move = float(np.exp(np.log(steps).mean())), work.mean() / moves
        self.steps_taken += work.mean()
        self.draws, self.gradients = draws[:, 1:], gradients[:, 1:]
        self.positions, self.divergences = draws[:, -1].copy(), int(divergences.sum())

    def learn_metric(self) -> None:
        size, settled = self.positions.shape[1], self.draws.shape[1] // 4
        draws, gradients = (array[:, settled:].reshape(-1, size) for array in (self.draws, self.gradients))
        self.metric, self.root = linked(updated_root(self.root, draws, gradients), self.links)
        self.funnel = Funnel.of(self.root, draws.mean(axis=0), self.links)

    def learn_jump(self) -> bool:
        """Return whether there was one to learn."""
        more = self.jumps.with_learned(self.draws, self.gradients, self.root, self.links)
        self.jumps = more or self.jumps
        return bool(more)
