"""One round of CMSY's trials: every pair of r and k, from every start, several times over.

Drawing fresh errors would cost a hundred times more than the dynamics. So a block of pairs takes each year's errors as
a slice, at a random offset, of one pool. The offsets also let us replay the few trajectories that are reported.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from donghai.core.arrays import Floats, Ints
from donghai.core.numerics.compiled import kernel
from donghai.core.priors import Priors, smooth_catch
from donghai.core.stock import Catch
from donghai.populations.production import CMSY_TAPER

Single = np.float32
Singles = NDArray[Single]

CORRELATION = -0.607  # of ln r and ln k
COLLAPSE = 0.01  # B/k
START_SD_SHARE = 0.1  # of the process SD
BLOCK = 1_024
POOL = 32_768
_ONE, _ZERO, _TAPER_SLOPE = np.float32(1), np.float32(0), np.float32(1 / CMSY_TAPER)


@dataclass(frozen=True)
class Design:
    """How a round is run."""

    pairs: int
    process_sd: float
    catch_cv: float
    starts: int = 11
    replicates: int = 3


class _Trials(NamedTuple):
    """A round, as the kernels take it."""

    r: Singles
    per_k: Singles
    catch: Singles
    factors: Singles
    starts: Singles
    pools: Singles  # errors of production, catch and the start
    start_offsets: NDArray[np.uint16]  # by block and start
    offsets: NDArray[np.uint16]  # by year, block, start, replicate and pool


@kernel(inline="always")
def _next_year(p: Single, r: Single, removal: Single, process_error: Single, factor: Single) -> Single:
    # The year's factor of production goes inside the taper, where it adds no work to the inner loop.
    return p + r * p * (_ONE - p) * np.minimum(factor, _TAPER_SLOPE * factor * p) * process_error - removal


@kernel()
def _last_passing(trials: _Trials, limits: Singles, passing: NDArray[np.int8]) -> None:
    """Mark in `passing[start, pair]` the last replicate that stays within `limits`, counting from 1."""
    r, per_k, catch, factors, starts, pools, start_offsets, offsets = trials
    steps, blocks, _, replicates, _ = offsets.shape
    p = np.empty(BLOCK, np.float32)
    for block in range(blocks):
        first = block * BLOCK
        size = min(BLOCK, len(r) - first)
        block_r, block_per_k = r[first:], per_k[first:]
        for s in range(len(starts)):
            start, start_errors, marks = starts[s], pools[2, start_offsets[block, s] :], passing[s, first:]
            for replicate in range(replicates):
                lower, upper = limits[0, 0], limits[0, 1]
                for i in range(size):
                    value = start * start_errors[i]
                    p[i] = value if (value >= lower) & (value <= upper) else _ZERO
                for t in range(steps):
                    process_errors = pools[0, offsets[t, block, s, replicate, 0] :]
                    catch_errors = pools[1, offsets[t, block, s, replicate, 1] :]
                    c, factor, lower, upper = catch[t], factors[t], limits[t + 1, 0], limits[t + 1, 1]
                    for i in range(size):
                        removal = c * block_per_k[i] * catch_errors[i]
                        value = _next_year(p[i], block_r[i], removal, process_errors[i], factor)
                        p[i] = value if (value >= lower) & (value <= upper) else _ZERO  # and zero stays zero
                for i in range(size):
                    marks[i] = replicate + 1 if p[i] > 0 else marks[i]


@kernel()
def _trajectories(trials: _Trials, pair: Ints, start: Ints, replicate: NDArray[np.int8]) -> Floats:
    """B/k of some of the trials, as years by trials."""
    r, per_k, catch, factors, starts, pools, start_offsets, offsets = trials
    b_k = np.empty((len(catch), len(pair)))
    for i in range(len(pair)):
        b_k[0, i] = starts[start[i]] * pools[2, start_offsets[pair[i] // BLOCK, start[i]] + pair[i] % BLOCK]
    for t in range(len(offsets)):
        for i in range(len(pair)):
            at, lane = (t, pair[i] // BLOCK, start[i], replicate[i]), pair[i] % BLOCK
            removal = catch[t] * per_k[pair[i]] * pools[1, offsets[(*at, 1)] + lane]
            process_error = pools[0, offsets[(*at, 0)] + lane]
            b_k[t + 1, i] = _next_year(np.float32(b_k[t, i]), r[pair[i]], removal, process_error, factors[t])
    return b_k


class Round:
    """A finished round. Its viable trajectories are numbered from 0 to `count`. `factors` multiply production."""

    def __init__(
        self, catch: Catch, priors: Priors, design: Design, rng: np.random.Generator, factors: Floats | float = 1.0
    ) -> None:
        self.design = design
        self.r, self.k = draw_pairs(priors, design.pairs, rng)
        pools = _error_pools(design, rng)
        # Years come last in the random stream, so that a shorter series meets the same errors.
        shape = (math.ceil(design.pairs / BLOCK), design.starts)
        start_offsets = rng.integers(POOL - BLOCK, size=shape, dtype=np.uint16)
        offsets = rng.integers(POOL - BLOCK, size=(len(catch.years) - 1, *shape, design.replicates, 2), dtype=np.uint16)
        unit = math.exp(priors.k.log_mean)
        self._trials = _Trials(
            r=self.r.astype(np.float32),
            per_k=(unit / self.k).astype(np.float32),
            catch=(smooth_catch(catch.tonnes, priors.bandwidth) / unit).astype(np.float32),
            factors=np.full(len(catch.years), factors, np.float32),
            starts=np.linspace(priors.start.lower, priors.start.upper, design.starts, dtype=np.float32),
            pools=pools,
            start_offsets=start_offsets,
            offsets=offsets,
        )
        self._passing = np.zeros((design.starts, design.pairs), np.int8)
        _last_passing(self._trials, _limits(priors, catch.years), self._passing)
        self.viable = self._passing.any(axis=0)
        self.count = int(np.count_nonzero(self._passing))
        self.work = self._passing.size * design.replicates * len(catch.years)

    def replay(self, chosen: Ints) -> tuple[Floats, Floats, Floats]:
        """The r, k and yearly B/k of some of the viable trajectories."""
        start, pair = np.divmod(np.flatnonzero(self._passing)[chosen], self.design.pairs)
        b_k = _trajectories(self._trials, pair, start, self._passing[start, pair] - 1)
        return self.r[pair], self.k[pair], b_k.T


def draw_pairs(priors: Priors, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    z_r, z = rng.standard_normal((count, 2)).T
    z_k = CORRELATION * z_r + math.sqrt(1 - CORRELATION**2) * z
    return np.exp(priors.r.log_mean + priors.r.log_sd * z_r), np.exp(priors.k.log_mean + priors.k.log_sd * z_k)


def _error_pools(design: Design, rng: np.random.Generator) -> Singles:
    """Lognormal errors of production, catch and the start, with no bias correction."""
    z = rng.standard_normal((3, POOL), np.float32)
    z = (z - z.mean(axis=1, keepdims=True)) / z.std(axis=1, keepdims=True)  # or all trials would share a small bias
    sds = design.process_sd, math.sqrt(math.log1p(design.catch_cv**2)), START_SD_SHARE * design.process_sd
    return np.exp(np.array(sds, np.float32)[:, None] * z)


def _limits(priors: Priors, years: Ints) -> Singles:
    """The lowest and highest B/k that a viable trajectory may have, by year."""
    limits = np.tile([COLLAPSE, np.inf], (len(years), 1))
    limits[0, 0] = 0
    for t, window in priors.windows(years)[1:]:
        limits[t] = max(limits[t, 0], window.lower), min(limits[t, 1], window.upper)
    return limits.astype(np.float32)
