"""SAM: the state-space assessment model (Nielsen & Berg 2014).

ln F at age is a correlated random walk, and ln N follows each cohort with process error. Catches and surveys at age
are lognormal. The states are integrated out (`laplace`), and the parameters are estimated by maximum likelihood.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from donghai.core.ages import Ages
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Issue
from donghai.core.fit import Z_95, Fit
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.ages import inputs
from donghai.methods.ages.minimum import UNDETERMINED, Minimum, minimum, rough_search
from donghai.methods.ages.results import Cohorts, Compared, age_fit, series_of
from donghai.methods.ages.sam import banded
from donghai.methods.ages.sam.equations import Equations
from donghai.methods.ages.sam.keys import CATCH
from donghai.methods.ages.sam.laplace import Marginal, Mode
from donghai.methods.ages.sam.starts import FIRST_FS, FIRST_SURVIVAL_SDS, start
from donghai.methods.ages.sam.terms import NONE
from donghai.methods.fit_settings import FitSettings

NEGLIGIBLE_SD = 0.005
NUDGE = 1e-6
BY_FLEET = ("q_keys", "power_keys", "sd_keys", "correlation_keys")
axes = inputs.axes


@dataclass(frozen=True)
class Estimate:
    equations: Equations
    found: Minimum
    mode: Mode
    shifts: Floats  # states by independent errors of the parameters

    @property
    def states(self) -> Floats:
        return self.mode.density.u

    def cohorts(self, u: Floats) -> Cohorts:
        n, f = self.equations.n, self.equations.f
        return Cohorts(np.exp(u[..., n]), np.exp(u[..., f]) * (f != NONE))

    def draws(self, count: int, rng: np.random.Generator) -> Cohorts:
        own, shared = (rng.standard_normal((count, size)) for size in self.shifts.shape)
        return self.cohorts(self.states + self.mode.spread(own) + shared @ self.shifts.T)

    def covariances(self) -> Floats:
        """Of the states of each year."""
        places = self.equations.states
        rows, columns, shifts = places[:, :, None], places[:, None, :], self.shifts[places]
        own = self.mode.inverse[np.minimum(rows, columns), np.abs(rows - columns)]
        return own + shifts @ shifts.transpose(0, 2, 1)

    def log_ses(self, settings: FitSettings) -> dict[str, Floats]:
        """Of the yearly series, by the delta method. Each rests on its own year's states, so all years move at once."""
        years, size = self.equations.states.shape
        nudged = self.states + NUDGE * np.tile(np.eye(size + 1, size), years)
        covariances, ses = self.covariances(), {}
        for name, values in series_of(self.equations.ages, self.cohorts(nudged), settings).items():
            slopes = (values[:-1] - values[-1]) / np.maximum(values[-1], 1e-300) / NUDGE
            ses[name] = np.sqrt(np.einsum("iy,yij,jy->y", slopes, covariances, slopes))
        return ses


def fit(data: StockData, settings: FitSettings, rng: np.random.Generator) -> Fit:
    ages, issues = inputs.ages_of(data, settings)
    result = estimate(ages, settings)
    best, reach = result.cohorts(result.states), 2.0 if settings.sam.two_se_limits else Z_95
    series = series_of(ages, best, settings)
    with np.errstate(over="ignore", invalid="ignore"):
        draws = result.draws(settings.at_age.draws, rng)
        limits = {
            name: (series[name] * np.exp(-reach * se), series[name] * np.exp(reach * se))
            for name, se in result.log_ses(settings).items()
        }
    return age_fit(
        data,
        ages,
        settings,
        rng,
        best,
        draws,
        objective=result.found.value,
        compared=_compared(result),
        limits=limits,
        checks=[result.found.check()],
        issues=[*issues, *result.equations.issues, *_remarks(result, settings)],
    )


def estimate(ages: Ages, settings: FitSettings) -> Estimate:
    """The first search that converges, or else the best that came to an end."""
    inputs.require_history(ages)
    ends, reason = [], UNDETERMINED
    for equations, survival_sd in _attempts(ages, settings):
        try:
            ends.append(_searched(equations, settings, survival_sd))
        except CannotFit as failure:
            reason = failure.reason
            continue
        if ends[-1].found.converged:
            return ends[-1]
    if not ends:
        raise CannotFit(reason)
    return min(ends, key=lambda end: end.found.value)


def _attempts(ages: Ages, settings: FitSettings) -> Iterator[tuple[Equations, float]]:
    equations = Equations(ages, settings.sam)
    yield from ((equations, survival_sd) for survival_sd in FIRST_SURVIVAL_SDS)
    # The first year has no prior, so a cohort that is never seen may shrink without end.
    if unseen := equations.unseen_cohorts():
        equations = Equations(ages, settings.sam, unseen)
        yield from ((equations, survival_sd) for survival_sd in FIRST_SURVIVAL_SDS)


def _searched(equations: Equations, settings: FitSettings, survival_sd: float) -> Estimate:
    leads, reason = [], UNDETERMINED
    for f in FIRST_FS:
        theta, u, bounds, first_bounds, rough_sd = start(equations, settings, survival_sd, f)
        try:
            marginal = Marginal(equations.model, theta, u)
            rough_search(marginal, theta, first_bounds, rough_sd)
            leads.append(marginal)
        except CannotFit as failure:
            reason = failure.reason
    if not leads:
        raise CannotFit(reason)
    marginal = min(leads, key=lambda lead: lead.best.objective)
    found = minimum(marginal, marginal.best.density.theta, bounds, rough_sd)
    mode = marginal.at(found.x) or marginal.best
    return Estimate(equations, found, mode, marginal.state_slopes(mode) @ found.root)


def warm_up() -> None:
    one, band = np.zeros(1, np.int64), np.ones((1, 1))
    product = banded.Sandwich(np.arange(2), one, one, one)
    product.add_to(band, np.ones(1), np.ones(1))
    product.slopes(banded.inverse_in_band(band), np.ones(1), np.ones(1))


def _compared(result: Estimate) -> list[Compared]:
    density = result.mode.density
    gaps = np.append(density.residuals, np.nan)  # so that NONE picks NaN
    sds = np.exp(density.theta[density.model.terms.log_sd])
    return [
        Compared(role, name, observed, observed * np.exp(-gaps[terms]), gaps[terms] / sds[terms])
        for role, name, observed, terms in result.equations.series
    ]


def _remarks(result: Estimate, settings: FitSettings) -> list[Issue]:
    equations, density = result.equations, result.mode.density
    own, known = settings.sam, {CATCH, *inputs.survey_names(equations.ages, settings)}
    issues = inputs.unknown_fleets("sam", {key: getattr(own, key) for key in BY_FLEET}, known)
    if own.recruitment_breaks and own.recruitment != "constant":
        issues.append(inputs.without_effect("sam.recruitment_breaks"))
    vanishing = np.exp(density.theta[density.model.terms.log_sd]) < NEGLIGIBLE_SD
    for _, name, _, terms in equations.series:
        if vanishing[terms[terms != NONE]].any():
            message = say(
                "The error of {name} is estimated as almost zero, so the intervals may be too narrow.", name=name
            )
            issues.append(Issue("warning", message))
    if vanishing[density.model.terms.state != NONE].any():
        issues.append(Issue("info", say("A process error in numbers or in F is estimated as almost zero.")))
    if len(equations.ages.fisheries) + len(equations.ages.discards) > 1:
        issues.append(Issue("info", say("SAM fits the sum of all fleets' catches and discards.")))
    if own.recruitment == "hockey_stick":
        issues.append(
            Issue("info", say("The corner of the hockey stick is rounded, so SAM itself may differ a little."))
        )
    return issues
