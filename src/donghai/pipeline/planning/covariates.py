"""Hand each stock the covariates that its settings name, and no others, so that no other can make its fit stale."""

from collections.abc import Iterable

import numpy as np

from donghai.advice.advice_settings import StockSettings
from donghai.core.errors import Log
from donghai.core.settings.overrides import suggestion
from donghai.core.settings.productivity_settings import ProductivitySettings
from donghai.core.stock import Covariate
from donghai.core.tables import Row
from donghai.core.text import say

SETTING = "productivity.covariate"
MOST_LOG_FACTOR = 2.0  # beyond this, a usual effect would change a year's production more than sevenfold


def covariates_of(stock: str, settings: StockSettings, rows: list[Row], config: str, log: Log) -> tuple[Covariate, ...]:
    """`rows` are all of `environment`. A stock's own series comes before one of that name for all stocks."""
    in_grids = (name for grid in settings.sensitivity.grids for name in grid.axes.get(SETTING, ()))
    asked = dict.fromkeys(str(name) for name in (settings.productivity.covariate, *in_grids) if name)
    if not asked:
        return ()
    from donghai.data.environment import covariate_key

    headers, found = sorted({row["covariate"] for row in rows}), []
    for name in asked:
        meant = {header for header in headers if covariate_key(header) == covariate_key(name)}
        named = [row for row in rows if row["covariate"] in meant]
        own = [row for row in named if row["stock"] == stock] or [row for row in named if not row["stock"]]
        if own:
            found.append(Covariate(name, *(np.array([row[key] for row in own]) for key in ("year", "value"))))
            _refuse_unfit(found[-1], settings.productivity, config, log)
        elif named:
            log.warn(say("The covariate {name} has no values for this stock, so it is left out.", name=name))
        else:
            mend = suggestion(name, headers) if headers else say("Name a table under `environment`.")
            log.problem(config, SETTING, say("There is no covariate {name}.", name=name), mend)
    return tuple(found)


def unused_environment(rows: list[Row], handed: Iterable[tuple[Covariate, ...]]) -> list[Row]:
    message = say("No stock uses the table `environment`. Name one of its columns in `productivity.covariate`.")
    return [{"severity": "warning", "message": message}] if rows and not any(handed) else []


def _refuse_unfit(covariate: Covariate, settings: ProductivitySettings, config: str, log: Log) -> None:
    departures = np.abs(covariate.values - covariate.values.mean())
    key, size = ("effect", abs(settings.effect)) if settings.effect else ("effect_sd", settings.effect_sd)
    if size * departures.max() > MOST_LOG_FACTOR:
        cause = say(
            "{name} is {value:g} in {year}, so far from its mean that an effect of {size:g} a unit is not credible.",
            name=covariate.name,
            value=float(covariate.values[departures.argmax()]),
            year=int(covariate.years[departures.argmax()]),
            size=size,
        )
        mend = say("Check that value. If it is right, make this setting smaller, to suit the covariate's unit.")
        log.problem(config, f"productivity.{key}", cause, mend)
    years, acts_in = settings.reference_years, covariate.years + settings.lag
    if years and not ((acts_in >= years[0]) & (acts_in <= years[1])).any():
        cause = say("{name} has no value for these years.", name=covariate.name)
        log.problem(config, "productivity.reference_years", cause, say("Correct it, or remove it."))
