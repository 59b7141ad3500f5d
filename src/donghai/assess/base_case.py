"""Choose the fit that gives a stock's status, and say what a reader must know about that choice.

The choice follows from the inputs. If it followed from the results, a hair's change in the data could swap the model.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from donghai.assess.fitting import Fitting
from donghai.assess.probabilities import b_bmsy_band
from donghai.core.ages import UNKNOWN_UNITS
from donghai.core.fit import Fit
from donghai.core.text import say, sentences
from donghai.methods.method import Method
from donghai.methods.registry import wanted

FAR_BELOW = 0.5  # B/Bmsy


class BaseCase(NamedTuple):
    method: str | None  # None for a stock that was not assessed
    note: str


def in_order(methods: Iterable[Method], fitting: Fitting) -> list[Method]:
    """Those that may lead unasked, by rank, but first the one that the input was written for.

    One whose condition is not met is a last resort.
    """
    leaders = [method for method in methods if method.leads]
    given = fitting.data.ages.options_from if fitting.data.ages else ""
    return sorted(leaders, key=lambda method: (bool(stands_aside(method, fitting)), method.options_from != given))


def stands_aside(method: Method, fitting: Fitting) -> str:
    return method.leads.otherwise if method.leads and not method.leads.met(fitting.data, fitting.settings) else ""


def choose_base_case(fitting: Fitting) -> BaseCase:
    """The user's choice, or else the most preferred method that converges."""
    asked, chosen, notes = wanted(fitting.settings), fitting.settings.headline, []
    if chosen and not _gives_status(fitting.fit(chosen)):
        notes.append(say("{method} was asked for as the base case, but gave no status.", method=chosen))
        chosen = None
    if not chosen:
        candidates, doubts = in_order(asked, fitting) or asked, {}
        for method in candidates:
            if _gives_status(fit := fitting.fit(method.name)) and fit and fit.converged:
                chosen = method.name
                break
            doubts[method.name] = _doubt(method, fitting)
        chosen = chosen or next((name for name in doubts if _gives_status(fitting.fits.get(name))), None)
        if not chosen:
            return BaseCase(None, _why_not(fitting, candidates))
        notes += [doubts[name] for name in takewhile(chosen.__ne__, doubts)]
    failures = [check.message for check in fitting.fits[chosen].checks if check.outcome == "fail"]
    return BaseCase(chosen, sentences(*notes, fitting.catch_fault, *failures, *_cautions(fitting, chosen)))


def _doubt(method: Method, fitting: Fitting) -> str:
    if _gives_status(fitting.fits.get(method.name)):
        return say("{method} did not converge, so it is not the base case.", method=method.name)
    if method.lacks(fitting.data, fitting.settings):
        return ""
    return say("{method} gave no answer. {reason}", method=method.name, reason=fitting.left_out.get(method.name, ""))


def _cautions(fitting: Fitting, method: str) -> Iterator[str]:
    """What can mislead in a fit that passes its own checks. A quick run has these too."""
    fit = fitting.fits[method]
    if fitting.data.ages and not fitting.data.ages.units_known:
        yield UNKNOWN_UNITS
    if fit.draws and (target := fit.draws.population.basis.target) != "MSY":
        yield say("The status is measured against {target}, a proxy of MSY.", target=target)
    if "ssb" in fit.trajectories and (highest := np.nanmax(b_bmsy_band(fit)[1][0])) < FAR_BELOW:
        yield say(
            "The stock was never seen above {highest:.2f} Bmsy, so that Bmsy is an extrapolation. F/Fmsy is firmer.",
            highest=highest,
        )
    if not fitting.data.catch:
        return
    if fitting.with_usual_catch:
        yield _suspect_year(fitting, fitting.with_usual_catch, method)
    end, depletion = fit.priors and fit.priors.end, fit.terminal_depletion
    if fit.index_fits and end and end.lower and depletion is not None and not end.holds(np.median(depletion)):
        yield say(
            "The index pulls the stock out of its prior on terminal depletion, so the status is a compromise. "
            "Check that prior."
        )
    if (factor := fitting.settings.series.catch_factor) != 1:
        yield say(
            "True catch is taken as {factor:g} times the recorded. MSY and biomass are true tonnes; catch and advice "
            "are recorded tonnes.",
            factor=factor,
        )


def _suspect_year(fitting: Fitting, usual: Fitting, method: str) -> str:
    """Which way a wrong catch moves the results depends on the model and its priors, so a refit tells."""
    assert fitting.data.catch and usual.data.catch
    catch, year = fitting.data.catch.tonnes[-1], int(fitting.data.catch.years[-1])
    if catch < usual.data.catch.tonnes[-1]:
        opening = say("The catch of {year} is under half the recent mean: is the year complete?", year=year)
    else:
        opening = say("The catch of {year} is over twice the recent mean: check it.", year=year)
    ours, other = fitting.fits[method].estimates, refit.estimates if (refit := usual.fit(method)) else {}
    shifts = [
        f"{name} {ours[key][0]:.2f} → {other[key][0]:.2f}"
        for key, name in (("b_bmsy", "B/Bmsy"), ("f_fmsy", "F/Fmsy"))
        if key in other and f"{other[key][0]:.2f}" != f"{ours[key][0]:.2f}"
    ]
    return sentences(opening, say("With that mean instead: {shifts}.", shifts=", ".join(shifts)) if shifts else "")


def _gives_status(fit: Fit | None) -> bool:
    return bool(fit and "b_bmsy" in fit.estimates and math.isfinite(fit.estimates["b_bmsy"].estimate))


def _why_not(fitting: Fitting, candidates: list[Method]) -> str:
    if fitting.catch_fault:
        return fitting.catch_fault
    tried = [method.name for method in candidates if not method.lacks(fitting.data, fitting.settings)]
    if failed := [name for name in tried if name in fitting.left_out]:
        return fitting.left_out[failed[-1]]
    if not (fitting.data.catch or fitting.data.lengths or fitting.data.ages):
        return say("There is no series of catch, and there are no lengths.")
    if not tried:
        first = candidates[0].name
        return say("{method} gave no answer. {reason}", method=first, reason=fitting.left_out[first])
    return say("None of the methods that ran estimates B/Bmsy.")
