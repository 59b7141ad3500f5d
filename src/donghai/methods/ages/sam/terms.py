"""The model as arrays: one term for each residual, and the parts that add up to its prediction."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.methods.ages.sam.banded import Sandwich
from donghai.methods.ages.sam.errors import Correlated, Errors

NONE = -1


class Part(NamedTuple):
    """exp(state + constant − exposure·F), or for a catch, exp(state) times the catch equation with this M."""

    state: int
    log_f: int = NONE
    constant: float = 0.0
    exposure: float = 0.0
    m: float = np.nan


class Term(NamedTuple):
    """A state or an observation, around sign·offset + power·ln Σ parts. Parameters are given by their places."""

    log_sd: int
    state: int = NONE
    observed: float = 0.0
    offset: int = NONE
    sign: float = 1.0
    log_power: int = NONE


class Parts(NamedTuple):
    state: Ints
    log_f: Ints
    constant: Floats
    exposure: Floats
    m: Floats
    term: Ints


class Terms(NamedTuple):
    log_sd: Ints
    state: Ints
    observed: Floats
    offset: Ints
    sign: Floats
    log_power: Ints


class Crowding(NamedTuple):
    """Recruits per spawner fall by exp(−bS), or given a sharpness k, by (1 + (bS)^k)^(−1/k)."""

    terms: Ints
    log_b: int = NONE
    sharpness: float | None = None


class Draft:
    """A model while it is put together. A parameter comes to exist when a term first asks for it."""

    def __init__(self) -> None:
        self.terms: list[Term] = []
        self.parts: list[tuple[float, ...]] = []
        self.groups: list[Correlated] = []
        self.parameters: dict[tuple[str, Hashable], int] = {}
        self.crowding = Crowding(np.zeros(0, int))

    def parameter(self, kind: str, key: Hashable = 0) -> int:
        return NONE if key == NONE else self.parameters.setdefault((kind, key), len(self.parameters))

    def add(self, term: Term, parts: Sequence[Part]) -> int:
        for part in parts:
            # Where there is no F, the part's own state takes its place, with no effect.
            filled = part._replace(log_f=part.state, exposure=0.0) if part.log_f == NONE else part
            self.parts.append((*filled, len(self.terms)))
        self.terms.append(term)
        return len(self.terms) - 1


class Model:
    """A term's derivatives by the states are a sparse row: its own state, then the state and ln F of each part."""

    def __init__(self, draft: Draft, states_a_year: int) -> None:
        self.terms = terms = Terms(*map(np.array, zip(*draft.terms, strict=True)))
        self.parts = parts = Parts(*map(np.array, zip(*draft.parts, strict=True)))
        self.errors, self.crowding = Errors(terms.log_sd, draft.groups), draft.crowding
        self.parameters, self.caught = list(draft.parameters), np.flatnonzero(np.isfinite(parts.m))
        each_term, each_part = np.arange(len(terms.state)), np.arange(len(parts.state))
        counts = np.bincount(parts.term, minlength=len(each_term))
        self.has_no_parts, self.entry_term = counts == 0, np.repeat(each_term, 1 + 2 * counts)
        self.part_entry = parts.term + 1 + 2 * each_part
        starts, columns = np.r_[0, np.cumsum(1 + 2 * counts)], terms.state[self.entry_term]
        columns[self.part_entry], columns[self.part_entry + 1] = parts.state, parts.log_f
        observations = np.flatnonzero(columns == NONE)
        columns[observations] = columns[observations + 1]
        self.linked = Sandwich(starts, columns, self.errors.left, self.errors.right)
        self.each_term = Sandwich(starts, columns, each_term, each_term)
        both = np.column_stack([parts.state, parts.log_f]).ravel()
        self.each_part = Sandwich(np.arange(0, len(both) + 1, 2), both, each_part, each_part)
        self.width = max(self.linked.width, states_a_year)
