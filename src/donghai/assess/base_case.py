"""Choose the fit that gives a stock's status, and say what a reader must know about that choice."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.core.fit import Fit
from donghai.core.text import say, sentences
from donghai.methods.registry import METHODS, wanted

SUDDEN_FALL = 0.5


@dataclass(frozen=True)
class BaseCase:
    method: str | None  # None for a stock that was not assessed
    note: str


def choose_base_case(fitting: Fitting) -> BaseCase:
    """The user's choice, or else the most preferred method that there is no reason to pass over."""
    asked = wanted(fitting.settings)
    candidates = [method.name for method in asked if method.leads] or [method.name for method in asked]
    tried = {name: fitting.fit(name) for name in (*candidates, fitting.settings.headline) if name}
    fits = {name: fit for name, fit in tried.items() if fit and _gives_status(fit)}
    ready = [name for name in candidates if name in fits]
    objections = {name: _objection(name, fits) for name in ready}
    notes = []

    chosen: str | None = fitting.settings.headline
    if chosen not in fits:
        if chosen:
            notes.append(say("{method} was asked for as the headline, but gave no status.", method=chosen))
        if not ready:
            return BaseCase(None, _why_not(fitting, candidates))
        chosen = next((name for name in ready if not objections[name]), ready[0])
        for name in candidates[: candidates.index(chosen)]:
            if name in fits:
                notes.append(objections[name])
            elif not METHODS[name].lacks(fitting.data, fitting.settings):
                reason = fitting.left_out.get(name, "")
                notes.append(say("{method} gave no answer. {reason}", method=name, reason=reason))
    assert chosen
    if fitting.catch_fault:
        notes.append(fitting.catch_fault)
    notes += [check.message for check in fits[chosen].checks if check.outcome == "fail"]
    notes += _cautions(fitting, fits[chosen])
    return BaseCase(chosen, sentences(*notes))


def _objection(name: str, fits: dict[str, Fit]) -> str:
    """A window that a rule drew from the catch is a guess, and gives way to an index that contradicts it."""
    fit = fits[name]
    if not fit.converged:
        return say("{method} did not converge, so it is not the headline.", method=name)
    has_stand_in = any(
        other != name and one.index_fits and one.converged and METHODS[other].leads for other, one in fits.items()
    )
    if _leaves_window(fit) and fit.priors and not fit.priors.end.given and has_stand_in:
        return say("{method} is not the headline, since the index contradicts its default end window.", method=name)
    return ""


def _leaves_window(fit: Fit) -> bool:
    if not (fit.index_fits and fit.draws and fit.priors and fit.priors.end.lower):
        return False
    return not fit.priors.end.lower <= np.median(fit.draws.values["b_k"]) <= fit.priors.end.upper


def _cautions(fitting: Fitting, fit: Fit) -> Iterator[str]:
    """What can mislead in a fit that passes its own checks. They cost no refit, so a quick run has them too."""
    if not (catch := fitting.data.catch):
        return
    if catch.tonnes[-1] < SUDDEN_FALL * catch.tonnes[-4:-1].mean():
        yield say(
            "The last catch is under half that of the years before. If the year is incomplete or the fishery was "
            "closed, the status is too gloomy."
        )
    if _leaves_window(fit):
        yield say("The index pulls the stock out of its end window, so the status is a compromise. Check the window.")
    if (factor := fitting.settings.series.catch_factor) != 1:
        yield say(
            "True catch is taken as {factor:g} times the recorded. MSY and biomass are true tonnes; catch and advice "
            "are recorded tonnes.",
            factor=factor,
        )


def _gives_status(fit: Fit) -> bool:
    return "b_bmsy" in fit.estimates and math.isfinite(fit.estimates["b_bmsy"].estimate)


def _why_not(fitting: Fitting, candidates: list[str]) -> str:
    if fitting.catch_fault:
        return fitting.catch_fault
    tried = [name for name in candidates if not METHODS[name].lacks(fitting.data, fitting.settings)]
    if failed := [name for name in tried if name in fitting.left_out]:
        return fitting.left_out[failed[-1]]
    if not fitting.data.catch and not fitting.data.lengths:
        return say("There is no series of catch, and there are no lengths.")
    if not tried:
        return say("{method} gave no answer. {reason}", method=candidates[0], reason=fitting.left_out[candidates[0]])
    return say("None of the methods that ran estimates B/Bmsy.")
