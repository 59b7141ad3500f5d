"""What both methods do, given how their fish grow; and their scenarios."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from donghai.core.errors import CannotFit
from donghai.core.fit import Fit
from donghai.core.stock import Lengths, StockData
from donghai.core.text import say
from donghai.methods.ages.inputs import M_FACTORS
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths import compositions
from donghai.methods.lengths.synthesis import SynthesisSettings
from donghai.methods.lengths.synthesis.likelihood import Found, Likelihood, Weights
from donghai.methods.lengths.synthesis.model import Constants
from donghai.methods.lengths.synthesis.observations import observations
from donghai.methods.lengths.synthesis.parameters import parameters
from donghai.methods.lengths.synthesis.results import result
from donghai.methods.lengths.synthesis.search import best_fit
from donghai.methods.lengths.synthesis.structure import Structure, length_below
from donghai.methods.method import Method
from donghai.populations import life
from donghai.populations.mortality import required_mortality

Shape = Callable[[StockData, Lengths, FitSettings], Structure]
LINF_FACTORS, OTHER_STEEPNESS, OTHER_DOME = (0.9, 1.1), (0.55, 0.9), 0.5
LEAST_FALL = 0.2  # of L∞: the least span of lengths over which a dome falls


def likelihood_of(shape: Shape, data: StockData, settings: FitSettings, own: SynthesisSettings) -> Likelihood:
    (lengths, issues), biology = compositions.usable_lengths(data.lengths), life.Biology.of(settings.life)
    issues += compositions.against_linf(lengths, biology.linf)
    structure, median = shape(data, lengths, settings), length_below(lengths, 0.5)
    beyond = np.maximum(structure.middles - median, 0) / max(biology.linf - median, LEAST_FALL * biology.linf)
    constants = Constants(structure, biology, own.dome ** (beyond**2))
    seen = observations(data, lengths, structure, settings)
    seen.issues += issues
    sizes = tuple(np.minimum(sample.fish, own.sample_size) for sample in seen.shares)
    weights = Weights(own.catch_sd, tuple(series.log_sd for series in seen.totals), sizes)
    return Likelihood(constants, seen, parameters(constants, seen, lengths, settings, own), own, weights)


def synthesise(
    shape: Shape, data: StockData, settings: FitSettings, own: SynthesisSettings, rng: np.random.Generator
) -> tuple[Fit, Found]:
    try:
        found = best_fit(likelihood_of(shape, data, settings, own), settings)
    except np.linalg.LinAlgError as error:
        raise CannotFit(say("The data do not determine all the parameters. Try a model with fewer of them.")) from error
    fit, mortality = result(found, settings, rng), required_mortality(settings)
    doubts = compositions.outside_range(settings, mortality.median / found.likelihood.constants.biology.k)
    return replace(fit, issues=(*mortality.issues, *life.assumed(settings.life), *doubts, *fit.issues)), found


def axes(method: Method, data: StockData, settings: FitSettings) -> dict[str, list[Any]]:
    """M; and the rest only where it may be the base case, since each scenario is a whole refit."""
    name, own = method.name, getattr(settings, method.name)
    found: dict[str, list[Any]] = {"at_age.m_factor": [settings.at_age.m_factor * factor for factor in M_FACTORS]}
    is_asked = settings.headline == name or settings.methods != "auto"
    if not (is_asked or (method.leads and method.leads.met(data, settings))):
        return found
    series = [one.name for one in data.indices] + [one.name for one in (data.ages.surveys if data.ages else ())]
    return found | {
        "life.linf_cm": [round(life.needed(settings.life, "linf_cm") * factor, 2) for factor in LINF_FACTORS],
        "at_age.without": [(*settings.at_age.without, one) for one in series if one not in settings.at_age.without],
        "at_age.curve": ["none" if settings.at_age.curve == "auto" else "auto"],
        f"{name}.steepness": [value for value in OTHER_STEEPNESS if value != own.steepness],
        f"{name}.dome": [OTHER_DOME if own.dome == 1 else 1.0],
        f"{name}.initial_catch": [0.0 if own.initial_catch is None else None],
        f"{name}.sample_size": [own.sample_size / 10],
    }
