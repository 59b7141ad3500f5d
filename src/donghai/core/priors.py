"""Priors of the production models, each with its origin."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Prior:
    lower: float
    upper: float
    origin: str
    year: int | None = None  # of a depletion window
    given: bool = False  # by the user or from other data, not by a rule on the catch


@dataclass(frozen=True)
class Priors:
    """Ranges of r, k (tonnes) and each index's q, and the windows of B/k."""

    r: Prior
    k: Prior
    start: Prior
    mid: Prior
    end: Prior
    q: dict[str, Prior] = field(default_factory=dict)
    bandwidth: float = 3.0  # of the smoothing of catch, in years
