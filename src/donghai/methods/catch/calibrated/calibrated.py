"""Status in the last year, learned from fully assessed stocks, with intervals as wide as its errors on unseen species.

`features` describes the stock, `model` turns that into joint draws, and `statements` weighs them by what others say.
"""

from collections.abc import Iterator

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import Issue
from donghai.core.fit import Fit, Interval
from donghai.core.numerics import importance
from donghai.core.numerics.thinning import evenly_along
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.catch.calibrated.features import INDEX_FEATURES, Features, features, peak_catch
from donghai.methods.catch.calibrated.model import Calibration, Learned, shipped
from donghai.methods.catch.calibrated.statements import Statement, likelihood, of_finding, of_window
from donghai.methods.catch.reduction import catch_and_priors
from donghai.methods.fit_settings import FitSettings

DRAWS, KEPT_DRAWS = 40_000, 2_000
LOOSELY_MANAGED = 0.6  # under a tenth of the stocks learned from are below this


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator, learned: Learned | None = None) -> Fit:
    """`learned` replaces the shipped coefficients, to test the method on stocks that it has not seen."""
    catch, priors = catch_and_priors(data)
    learned, last_year, resilience = learned or shipped(), int(catch.years[-1]), settings.priors.resilience
    seen = features(catch, data.indices, resilience, settings.calibrated.management)
    calibration = learned.calibration(seen)
    draws = calibration.draw(seen, DRAWS, rng)
    draws["msy"] *= peak_catch(catch)
    if np.isnan(seen["index_change"]):
        del draws["b_change"]

    window = of_window(priors.end, last_year, settings.calibrated)
    findings = [one for finding in data.findings if (one := of_finding(finding, settings.calibrated))]
    if groups := [group for group in ([window] if window else [], findings) if group]:
        weights = np.prod([likelihood(group, draws, last_year, resilience, learned) for group in groups], axis=0)
        picks = importance.resample(weights, DRAWS, rng.random())
        draws = {quantity: values[picks] for quantity, values in draws.items()}

    estimates = {quantity: Interval.of(values) for quantity, values in draws.items()}
    estimates["p_overfished"] = Interval(float(np.mean(draws["b_bmsy"] < 1)))
    if "b_change" in draws:
        estimates["p_increase"] = Interval(float(np.mean(draws["b_change"] > 1)))
    issues = (*_unfamiliar(seen, calibration), *_counted(window, findings))
    return Fit(estimates, catch.years[-1:], samples=_thinned(draws, rng), issues=issues)


def _thinned(draws: dict[str, Floats], rng: np.random.Generator) -> dict[str, Floats]:
    """Evenly along B/Bmsy, so that the classes' probabilities agree with `p_overfished`; then in random order."""
    picks = rng.permutation(evenly_along(draws["b_bmsy"], KEPT_DRAWS))
    return {quantity: values[picks] for quantity, values in draws.items()}


def _unfamiliar(seen: Features, calibration: Calibration) -> Iterator[Issue]:
    beyond = calibration.beyond(seen)
    if beyond - {*INDEX_FEATURES, "management"}:
        message = say("This catch series is unlike any that the calibrated status was learned from.")
        yield Issue("warning", message)
    if beyond & {"index_level", "index_change"}:
        message = say("The index changes more than any that the calibrated status was learned from.")
        yield Issue("warning", message)
    if np.isnan(seen["management"]):
        message = say(
            "`calibrated.management` is not set, so the fishery is taken to be managed as closely as most that have a "
            "full assessment. If it is not, the calibrated status is biased high."
        )
        yield Issue("info", message)
    elif seen["management"] < LOOSELY_MANAGED:
        message = say("Few of the stocks that the calibrated status was learned from are managed as loosely as this.")
        yield Issue("info", message)


def _counted(window: Statement | None, findings: list[Statement]) -> Iterator[Issue]:
    if window:
        message = say(
            "The calibrated status counts the prior on terminal depletion of {year} as right with a probability of "
            "{reliability:.0%}.",
            year=window.year,
            reliability=window.reliability,
        )
        yield Issue("info", message)
    if findings:
        yield Issue("info", say("Outside findings counted in the calibrated status: {count}.", count=len(findings)))
