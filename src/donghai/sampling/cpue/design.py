"""The model matrix, and the rows that give each year's marginal mean.

Every level gets a column, and those that earlier columns explain are dropped when fitting. So contrasts, empty cells
and aliased terms are all one case.
"""

import math
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.sampling.cpue.model_frame import Covariate, Mask, Records
from donghai.sampling.formula import YEAR, Term, Variable

MANY_LEVELS = 200  # past this, a factor such as the vessel is absorbed and takes no columns
LEAST_WITHIN = 0.05  # the share of the years' variance that lies within vessels, if they are to link the years
MAX_COLUMNS, MAX_ENTRIES = 2_000, 200_000_000


def label(term: Term) -> str:
    return ":".join(variable.label for variable in term)


@dataclass(frozen=True)
class Design:
    records: Records
    terms: tuple[Term, ...]  # those with columns
    group: Term  # the random or absorbed factor; empty if there is none

    @classmethod
    def of(cls, records: Records, terms: tuple[Term, ...], log: Log) -> "Design":
        crossed = {variable for term in terms if len(term) > 1 for variable in term}
        sizes = {
            term: math.inf if term[0].kind == "random" else len(records.factors[term[0]].levels)
            for term in terms[1:]
            if len(term) == 1 and term[0] in records.factors and term[0] not in crossed
        }
        group: Term = max((term for term in sizes if sizes[term] > MANY_LEVELS), key=sizes.__getitem__, default=())
        design = cls(records, tuple(term for term in terms if term != group), group)
        if design.random:
            design = design._with_cohort(group[0], log)
        entries = len(records.rate) * sum(design._size(term)[1] for term in design.terms)
        if sum(math.prod(design._size(term)) for term in design.terms) > MAX_COLUMNS or entries > MAX_ENTRIES:
            raise CannotFit(
                say("The formula needs too many coefficients. Use fewer interactions, or fewer factors of many levels.")
            )
        return design

    def _with_cohort(self, vessel: Variable, log: Log) -> "Design":
        """Add each vessel's mean year as a term (after Mundlak).

        Random effects shrink towards one mean, so without it the gain from newer vessels would stay in the index.
        """
        records, codes = self.records, self.records.factors[vessel].codes
        year = records.years[records.year] - records.years[records.year].mean()
        cohort = (np.bincount(codes, year) / np.bincount(codes))[codes]
        if cohort.var() >= (1 - LEAST_WITHIN) * year.var():
            message = say(
                "Few levels of {term} span several years, so a change in their fishing power stays in the index.",
                term=vessel.label,
            )
            log.warn(message)
            return self
        if cohort.var() < 1e-12:
            return self
        variable = replace(vessel, kind="cohort")
        covariates = records.covariates | {variable: Covariate(cohort[:, None] / cohort.std(), np.zeros(1))}
        return Design(replace(records, covariates=covariates), (*self.terms, (variable,)), self.group)

    @property
    def all_terms(self) -> tuple[Term, ...]:
        return (*self.terms, self.group) if self.group else self.terms

    @property
    def random(self) -> bool:
        return any(variable.kind == "random" for variable in self.group)

    @property
    def fixed_factors(self) -> list[Term]:
        """The terms that give each of their cells a free mean."""
        terms = self.terms if self.random else self.all_terms
        return [term for term in terms if all(variable in self.records.factors for variable in term)]

    @property
    def owners(self) -> Ints:
        """The term that each column belongs to."""
        return np.repeat(np.arange(len(self.terms)), [math.prod(self._size(term)) for term in self.terms])

    def _size(self, term: Term) -> tuple[int, int]:
        """The number of cells, and of columns in each."""
        factors, covariates = self.records.factors, self.records.covariates
        return (
            math.prod(len(factors[variable].levels) for variable in term if variable in factors),
            math.prod(len(covariates[variable].at_mean) for variable in term if variable in covariates),
        )

    def cells(self, term: Term) -> Ints:
        """Each record's combination of the term's levels."""
        cells = np.zeros(len(self.records.rate), np.int64)
        for factor in (self.records.factors[variable] for variable in term if variable in self.records.factors):
            cells = cells * len(factor.levels) + factor.codes
        return cells

    def count(self, term: Term, rows: Mask) -> Ints:
        """How many of these records each cell has."""
        return np.bincount(self.cells(term)[rows], minlength=self._size(term)[0])

    def _slopes(self, term: Term, rows: Mask | None) -> Floats:
        """The products of a term's continuous columns, for some records or else at their means."""
        # Centring keeps the matrix well conditioned, and leaves the model the same if the lower terms are all in it.
        present = set(map(frozenset, self.terms))
        centre = all(frozenset(part) in present for size in range(1, len(term)) for part in combinations(term, size))
        values = np.ones((1 if rows is None else rows.sum(), 1))
        for covariate in (
            self.records.covariates[variable] for variable in term if variable in self.records.covariates
        ):
            basis = (covariate.at_mean[None] if rows is None else covariate.basis[rows]) - centre * covariate.at_mean
            values = (values[:, :, None] * basis[:, None, :]).reshape(len(values), values.shape[1] * basis.shape[1])
        return values

    def matrix(self, rows: Mask) -> sparse.csr_matrix:
        values, columns, start = [], [], 0
        for term in self.terms:
            cells, width = self._size(term)
            values.append(self._slopes(term, rows))
            columns.append((start + self.cells(term)[rows, None] * width + np.arange(width)).astype(np.int32))
            start += cells * width
        data = np.hstack(values)
        starts = np.arange(len(data) + 1, dtype=np.int32) * data.shape[1]
        return sparse.csr_matrix((data.ravel(), np.hstack(columns).ravel(), starts), shape=(len(data), start))

    def margins(self, rows: Mask) -> Floats:
        """A row a year: equal weights on the levels that these records have, and continuous terms at their means."""
        years = len(self.records.years)
        weights: dict[Variable, Any] = {YEAR: np.eye(years)}
        for variable in self.records.factors.keys() - {YEAR}:
            seen = self.count((variable,), rows) > 0
            weights[variable] = seen[None] / seen.sum()
        blocks = (
            reduce(
                np.kron, [*(weights[variable] for variable in term if variable in weights), self._slopes(term, None)]
            )
            for term in self.terms
        )
        return np.hstack([np.broadcast_to(block, (years, block.shape[1])) for block in blocks])
