"""What a method must say of its fish: the stages that they pass through, and the lengths in each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit
from donghai.core.stock import Lengths
from donghai.core.text import say

FEWEST_CLASSES, MOST_CLASSES = 20, 45  # from zero to L∞
SET_CLASSES = (5, 150)
Values = Mapping[str, Floats]  # parameters by name, each a number or one for each of many trials


class Guess(NamedTuple):
    """A parameter's start, and the median of its lognormal prior."""

    value: float
    log_sd: float


class Stages(NamedTuple):
    """Stage 0 is the year's young. Each key is stages by length classes."""

    at_start: Floats  # of the year
    in_year: Floats  # as the gears meet them
    growth: Floats | None = None  # None where each stage is an age


@dataclass(frozen=True)
class Structure:
    edges: Floats  # of the model's length classes
    stages: Callable[[Values], Stages]
    guesses: dict[str, Guess]  # of its own parameters
    ages: Ints | None = None
    spawning_share: float = 1.0  # of the mature fish, that SSB counts
    starts_on_curve: bool = True  # fishing before the first year has reduced recruitment

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2


def class_width(lengths: Lengths, linf: float) -> float:
    """That of the data, joined where it is needlessly fine and split where it is too coarse for growth."""
    width = float(lengths.edges_cm[1] - lengths.edges_cm[0])
    return width * np.ceil(linf / width / MOST_CLASSES) / np.ceil(FEWEST_CLASSES * width / linf)


def class_edges(lengths: Lengths, linf: float, reach: float, span: tuple[float, float] | None) -> Floats:
    """The data's classes over the span that was set; or else from near zero to `reach` times L∞."""
    if span:
        width = lengths.edges_cm[1] - lengths.edges_cm[0]
        if not SET_CLASSES[0] <= (count := round((span[1] - span[0]) / width)) <= SET_CLASSES[1]:
            limits = {"fewest": SET_CLASSES[0], "most": SET_CLASSES[1]}
            raise CannotFit(say("`classes_cm` must hold from {fewest} to {most} of the data's classes.", **limits))
        return span[0] + width * np.arange(count + 1)
    width = class_width(lengths, linf)
    return np.arange((lengths.edges_cm[0] + 1e-9) % width, reach * linf + width, width)


def length_below(lengths: Lengths, share: float) -> float:
    """The length that this share of the fish do not reach, with all years weighing alike."""
    below = np.append(0, (lengths.counts / lengths.counts.sum(axis=1, keepdims=True)).mean(axis=0).cumsum())
    return float(np.interp(share, below, lengths.edges_cm))
