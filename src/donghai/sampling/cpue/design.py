"""The model matrix, and the rows that give each year's marginal mean.

Every level gets a column, and those that earlier columns explain are dropped when fitting. So contrasts, empty cells
and aliased terms are all one case.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations

import numpy as np
from scipy import sparse

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import CannotFit, Log
from donghai.core.text import say
from donghai.sampling.cpue.variables import Covariate, Mask, Records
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
        if records.grid and len(records.grid.area_km2) * len(design.owners) > MAX_ENTRIES / 4:
            raise CannotFit(say("The grid has too many cells for this formula. Use larger cells."))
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
        covariates = records.covariates | {
            variable: Covariate(cohort[:, None] / cohort.std(), np.zeros(1), cohort[:, None])
        }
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

    @property
    def ridge(self) -> Floats:
        """Each column's penalty. Only terms of one variable have any."""
        ridge, covariates = np.zeros(len(self.owners)), self.records.covariates
        for i, (variable, *others) in enumerate(self.terms):
            if variable in covariates and not others:
                ridge[self.owners == i] = covariates[variable].ridge
        return ridge

    def columns_of(self, variable: Variable) -> Mask:
        return self.owners == self.terms.index((variable,))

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

    def _slopes(self, term: Term, bases: Mapping[Variable, Floats]) -> Floats:
        """The products of a term's continuous columns. A variable that is not among `bases` is at its mean."""
        # Centring keeps the matrix well conditioned, and leaves the model the same if the lower terms are all in it.
        present = set(map(frozenset, self.terms))
        centre = all(frozenset(part) in present for size in range(1, len(term)) for part in combinations(term, size))
        means = {v: self.records.covariates[v].at_mean[None] for v in term if v in self.records.covariates}
        return reduce(_crossed, (bases.get(v, mean) - centre * mean for v, mean in means.items()), np.ones((1, 1)))

    def matrix(self, rows: Mask) -> sparse.csr_matrix:
        values, columns, start = [], [], 0
        bases = {variable: covariate.basis[rows] for variable, covariate in self.records.covariates.items()}
        for term in self.terms:
            cells, width = self._size(term)
            values.append(np.broadcast_to(self._slopes(term, bases), (rows.sum(), width)))
            columns.append((start + self.cells(term)[rows, None] * width + np.arange(width)).astype(np.int32))
            start += cells * width
        data = np.hstack(values)
        starts = np.arange(len(data) + 1, dtype=np.int32) * data.shape[1]
        return sparse.csr_matrix((data.ravel(), np.hstack(columns).ravel(), starts), shape=(len(data), start))

    def margins(self, rows: Mask) -> Floats:
        """A row a year: equal weights on the levels that these records have, and continuous terms at their means."""
        return self._averaged(rows, {YEAR: np.eye(len(self.records.years))}, {})

    def on_grid(self, rows: Mask, year: int) -> Floats:
        """A row a cell, in the year at this position. Variables that the grid lacks are as in `margins`."""
        grid, factors = self.records.grid, self.records.factors
        assert grid
        codes = grid.factors | {YEAR: np.array([year])}
        levels = {v: 1.0 * (own[:, None] == np.arange(len(factors[v].levels))) for v, own in codes.items()}
        return self._averaged(rows, levels, {variable: one.basis for variable, one in grid.covariates.items()})

    def _averaged(self, rows: Mask, levels: dict[Variable, Floats], bases: dict[Variable, Floats]) -> Floats:
        seen = {variable: self.count((variable,), rows) > 0 for variable in self.records.factors}
        weights = {variable: own[None] / own.sum() for variable, own in seen.items()} | levels
        blocks = [
            reduce(_crossed, [*(weights[v] for v in term if v in weights), self._slopes(term, bases)])
            for term in self.terms
        ]
        return np.hstack([np.broadcast_to(block, (max(map(len, blocks)), block.shape[1])) for block in blocks])


def _crossed(a: Floats, b: Floats) -> Floats:
    """Each column of a times each of b. Either may have one row, which stands for all."""
    products = a[:, :, None] * b[:, None, :]
    return products.reshape(len(products), a.shape[1] * b.shape[1])
