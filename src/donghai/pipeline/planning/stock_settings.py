"""A stock's settings: the project's, then the stock sheet's, then `per_stock`, then the command line's."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

from donghai.advice.advice_settings import StockSettings
from donghai.core.settings.overrides import changed, flattened, merged, overruled
from donghai.core.stock import Stock
from donghai.core.tables import Row
from donghai.core.text import say
from donghai.methods.registry import METHODS
from donghai.pipeline.planning.plan import Plan
from donghai.pipeline.planning.request import COMMAND_LINE

DEFAULTS = StockSettings()


def _layers(plan: Plan, stock: Stock) -> list[tuple[dict[str, Any], str, str]]:
    """Each layer's settings by dotted key, its name in errors, and its name as the origin of a prior."""
    project, config = plan.project, plan.config_name
    shared = project.model_dump(include=set(StockSettings.model_fields), exclude_unset=True)
    own = merged({}, project.per_stock.get(stock.id, {}))
    sheet = plan.files.label(project.stocks.file) if project.stocks else ""
    return [
        (flattened(shared, StockSettings), config, say("Set in the config.")),
        (stock.settings, f"{sheet}, {stock.id}", say("Set in the stock sheet.")),
        (flattened(own, StockSettings), f"{config}, per_stock.{stock.id}", say("Set in the config.")),
        (plan.overrides, COMMAND_LINE, say("Set on the command line.")),
    ]


def _from_options(options: Sequence[Row]) -> StockSettings:
    """The options in another program's files go to the method that reads its format, unless they name a section."""
    values: dict[str, Any] = {}
    for row in options:
        owners = [f"{name}." for name, method in METHODS.items() if method.options_from == row["format"]]
        values |= {
            owner + row["option"]: json.loads(row["value"]) for owner in ([""] if "." in row["option"] else owners)
        }
    return changed(DEFAULTS, values, options[0]["file"]) if options else DEFAULTS


def resolve(plan: Plan, stock: Stock, options: Sequence[Row] = ()) -> tuple[StockSettings, dict[str, str]]:
    """The settings, and where each prior among them was set. `options` are rows of `age_options`, and lie under all."""
    settings, origins = _from_options(options), dict[str, str]()
    for values, where, origin in _layers(plan, stock):
        settings = (overruled if where == COMMAND_LINE else changed)(settings, values, where)
        origins |= {key: origin for key in values if key.startswith("priors.")}
    return settings, origins


def by_key(settings: StockSettings) -> dict[str, Any]:
    return flattened(settings.model_dump(mode="json"), StockSettings)


def as_changes(settings: StockSettings) -> dict[str, Any]:
    """What differs from the defaults, by dotted key."""
    return {key: value for key, value in by_key(settings).items() if value != _defaults().get(key)}


@cache
def _defaults() -> dict[str, Any]:
    return by_key(DEFAULTS)
