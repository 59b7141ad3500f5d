"""Refit a stock under each scenario. All share the base fit's seed, so what differs is the assumption, not the dice."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from donghai.assess.assess_settings import AssessSettings
from donghai.assess.fitting import Fitting
from donghai.assess.probabilities import b_bmsy_band
from donghai.assess.scenarios import Scenario, scenarios
from donghai.core.errors import InputError
from donghai.core.fit import Fit, Interval
from donghai.core.quantities import status_class
from donghai.core.settings.overrides import overruled
from donghai.core.stock import StockData
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.core.years import spans
from donghai.methods.registry import FOLLOWED

PRIORS = {f"priors.{name}": name for name in ("r", "k", "start", "mid", "end")} | {"priors.mid_year": "mid"}
Advise = Callable[[Fitting, str], dict[str, Interval]]  # the advice that follows from one method's fit


def refit(base: Fitting, changes: dict[str, Any], raw: StockData | None = None) -> Fitting:
    """Start again from the whole specification, so that no setting is lost on the way, and no other prior moves."""
    fitting = Fitting(raw or base.raw, overruled(base.settings, changes), base)
    if changes and changes.keys() <= PRIORS.keys() and (priors := fitting.data.priors):
        return replace(fitting, varied={PRIORS[key]: getattr(priors, PRIORS[key]) for key in changes})
    return fitting


def run_grid(base: Fitting, settings: AssessSettings, base_case: str | None, advise: Advise) -> list[Row]:
    grid = scenarios(base, settings, base_case)
    fitted = base.fit_all()
    varied = [name for name in fitted if name == base_case or any(s.method == name and not s.base_case for s in grid)]
    bases = [Scenario(name, "", "", "", {}, name == base_case) for name in varied] if grid else []
    rows = []
    for scenario in (*bases, *grid):
        label = {"method": scenario.method, "scenario": scenario.name if scenario.axis else "base"}
        label |= {"axis": scenario.axis, "level": scenario.level}
        against = fitted.get((base_case or "") if scenario.base_case else scenario.method)
        rows += [label | {"headline": scenario.base_case} | row for row in _results(base, scenario, against, advise)]
    return rows


def _results(base: Fitting, scenario: Scenario, against: Fit | None, advise: Advise) -> list[Row]:
    try:
        fitting = refit(base, scenario.changes) if scenario.changes else base
        fitting = replace(base, base=base, varied=scenario.priors) if scenario.priors else fitting
    except InputError as error:  # a default step beyond what a setting allows
        return [{"note": error.problems[0].cause}]
    fit = fitting.fit(scenario.method)
    if not fit:
        return [{"note": fitting.left_out[scenario.method]}]
    if scenario.axis and not fit.converged:
        return [{"note": say("It did not converge.")}]
    values = {name: fit.estimates[name] for name in FOLLOWED if name in fit.estimates}
    if not values:
        return [{"note": say("It gave no estimate.")}]

    if scenario.axis and against and all(value == against.estimates.get(name) for name, value in values.items()):
        return [{"note": say("It changes nothing in this method.")}]

    shared: Row = {"first_year": int(fit.years[0]), "year": int(fit.years[-1])}
    same_year = not against or fit.years[-1] == against.years[-1]
    if not same_year:
        shared["note"] = say("These values are for {year}.", year=shared["year"])
    if scenario.base_case and same_year:
        values |= advise(fitting, scenario.method)
    history: Row = {}
    if "b_bmsy" in values:
        years, (estimates, _, _) = b_bmsy_band(fit)
        healthy = spans(year for year, value in zip(years, estimates, strict=True) if value >= 1)
        history = {"first_year": years[0], "healthy_years": healthy}
        shared["status"] = status_class(values["b_bmsy"].estimate)
        shared["same_status"] = shared["status"] == _class_in(against, years[-1]) if against else None
    return [
        shared | {"quantity": name} | interval._asdict() | (history if name == "b_bmsy" else {})
        for name, interval in values.items()
    ]


def _class_in(fit: Fit, year: int) -> str | None:
    """The fit's class in that year if it covers it, or else in its last."""
    if "b_bmsy" not in fit.estimates:
        return None
    years, (estimates, _, _) = b_bmsy_band(fit)
    return status_class(estimates[years.index(year)] if year in years[:-1] else fit.estimates["b_bmsy"].estimate)
