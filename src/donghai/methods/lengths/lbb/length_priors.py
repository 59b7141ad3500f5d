"""Stage 1 of LBB: rough values of L∞, Z/K and Lc from all years' lengths together, which centre the priors."""

from dataclasses import dataclass

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.numerics import modes
from donghai.core.text import say
from donghai.methods.lengths.lbb import LbbSettings
from donghai.populations.life import LN19

FEWEST_SELECTED_CLASSES = 4
LINF_CV = 0.01


@dataclass(frozen=True)
class Pooled:
    linf: float
    linf_sd: float
    z_k: float
    lc: float
    rise: float  # from the length at a tenth of the peak to Lc


def pool(counts: Floats) -> Floats:
    """Add years up, each weighted by the square root of its total."""
    return (counts / np.sqrt(counts.sum(axis=1, keepdims=True))).sum(axis=0)


def log_rise(frequencies: Floats) -> float:
    """ln of the peak over the first class above a tenth of it. A knife edge counts as a rise from that tenth."""
    first = frequencies[np.argmax(frequencies > 0.1 * frequencies.max())]
    return float(np.log(frequencies.max() / first) or np.log(10))


def pooled_priors(length: Floats, counts: Floats, largest: float, linf: float | None, options: LbbSettings) -> Pooled:
    """`length` holds the classes' lower limits, and `largest` is the median of the years' largest lengths."""
    width, f = length[1] - length[0], pool(counts)
    length, f = length[f > 0], f[f > 0] / f.max()
    l10, l90 = length[np.argmax(f > 0.1)], length[np.argmax(f > 0.9)]
    lc = options.lc_cm or (l10 + l90) / 2
    rise = max(lc - l10, width / 2)
    l0 = linf or largest

    first = int(np.searchsorted(length, (options.start_cm or lc + LN19 * rise / log_rise(f)) - 1e-9))
    if not options.start_cm:
        first = max(first, int(np.argmax(f)) + 1)
        first -= len(length) - 1 - first < FEWEST_SELECTED_CLASSES
    selected = (np.arange(len(length)) >= first) & (length < l0)
    caught = length >= lc - 1e-9
    if (
        selected.sum() < FEWEST_SELECTED_CLASSES
        or not lc < (mean := np.average(length[caught], weights=f[caught])) < l0
    ):
        raise CannotFit(
            say(
                "Fewer than {classes} length classes are fully selected. Set `lbb.start_cm`, `lbb.lc_cm` or L∞.",
                classes=FEWEST_SELECTED_CLASSES,
            )
        )
    z_k, fitted, error = _decline(length[selected], f[selected], (l0 - mean) / (mean - lc), l0, bool(linf))
    return Pooled(fitted, min(error, LINF_CV * fitted), z_k, lc, rise)


def _decline(length: Floats, f: Floats, z0: float, l0: float, fixed: bool) -> tuple[float, float, float]:
    """Z/K, L∞ and its standard error, by least squares of (L∞ - L)^(Z/K) on the fully selected classes."""

    def residuals(x: Floats) -> Floats:
        curve = np.maximum(1 - length / (l0 * x[:, 1:]), 1e-9) ** (z0 * x[:, :1])
        return curve / curve.sum(axis=1, keepdims=True) - f / f.sum()

    bounds = modes.Bounds(*np.array([[0.7, 1], [1.3, 1]] if fixed else [[0.5, 0.999], [1.5, 1.2]]))
    scale = (residuals(np.ones((1, 2))) ** 2).sum() + 1e-12
    x = modes.find_mode(lambda x: (residuals(x) ** 2).sum(axis=1) / scale, [np.ones(2)], bounds)
    left, slopes = modes.jacobian(residuals, x)
    variance = np.linalg.pinv(slopes @ slopes.T)[1, 1] * (left @ left) / (len(length) - 2)
    return z0 * x[0], l0 * x[1], np.inf if fixed else l0 * max(np.sqrt(variance), 1e-4)
