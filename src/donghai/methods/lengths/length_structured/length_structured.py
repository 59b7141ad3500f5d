"""A length-structured model, after CASA (Sullivan, Lai & Gallucci 1990).

    N(k, y + 1) = Σ G(l, k) N(l, y) exp(-Z) + R p(k)

G is a matrix of growth increments, and p a gamma distribution of the lengths at which the young of the year before
arrive. The rest is in `synthesis`.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.fit import Fit
from donghai.core.stock import Lengths, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths.length_structured import METHOD, LengthStructuredSettings
from donghai.methods.lengths.synthesis import fitting
from donghai.methods.lengths.synthesis.structure import Guess, Stages, Structure, Values, class_edges, length_below
from donghai.populations import sizes
from donghai.populations.life import Biology

LONGEST = 1.2  # of L∞
SCALE_OVER_LINF = 0.02  # which gives a CV of length at age near 0.1
RECRUIT_CV = Guess(0.2, 0.3)
LEAST_SHARE = 1e-12  # that the table of the matrix keeps
axes = partial(fitting.axes, METHOD)


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    fitted, found = fitting.synthesise(by_length, data, settings, settings.length_structured, rng)
    structure = found.likelihood.constants.structure
    growth = _growth(structure.edges, settings.length_structured, found.likelihood.parameters.values(found.x))
    rows = [
        {"from_cm": structure.edges[start], "to_cm": structure.edges[end], "share": growth[start, end]}
        for start, end in np.argwhere(growth > LEAST_SHARE)
    ]
    return replace(fitted, tables=fitted.tables | {"growth_matrix": rows})


def by_length(_: StockData, lengths: Lengths, settings: FitSettings) -> Structure:
    own, biology = settings.length_structured, Biology.of(settings.life)
    edges = class_edges(lengths, biology.linf, LONGEST, own.classes_cm)
    # A year's growth, unless smaller fish than that are common in the catch.
    arrival = max(min(float(biology.length(np.array(1.0))), length_below(lengths, 0.25)), edges[1])
    guesses = {"recruit_length": Guess(arrival, 0.2), "recruit_cv": RECRUIT_CV}
    if not own.growth_spread:
        guesses["growth_scale"] = Guess(SCALE_OVER_LINF * biology.linf, 0.7)
    return Structure(edges, partial(_stages, edges, own), guesses)


def _growth(edges: Floats, own: LengthStructuredSettings, values: Values) -> Floats:
    if own.growth_spread:
        return sizes.normal_growth(edges, values["linf"], values["growth_k"], own.growth_spread, own.as_fishmethods)
    return sizes.gamma_growth(edges, values["linf"], values["growth_k"], values["growth_scale"])


def _stages(edges: Floats, own: LengthStructuredSettings, values: Values) -> Stages:
    """The year's young have no length yet, so no gear takes them."""
    mean, cv, count = values["recruit_length"][..., None], values["recruit_cv"][..., None], len(edges) - 1
    growth = np.zeros((*mean.shape[:-1], count + 1, count + 1))
    growth[..., 0, 1:], growth[..., 1:, 1:] = sizes.gamma_shares(mean, mean * cv**2, edges), _growth(edges, own, values)
    key = np.eye(count + 1, count, k=-1)
    return Stages(key, key, growth)
