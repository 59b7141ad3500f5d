"""One stock's data and settings: all that it takes to repeat its assessment."""

from dataclasses import dataclass, field
from typing import Literal

from pydantic import TypeAdapter

from donghai.advice.advice_settings import StockSettings
from donghai.core.stock import StockData


@dataclass(frozen=True)
class Case:
    """Results store this as JSON under `inputs/`, so a change to it or its parts needs a new `format`."""

    stock: str
    data: StockData
    settings: StockSettings
    origins: dict[str, str] = field(default_factory=dict)  # where each prior that is no default was set
    format: Literal[1] = 1


CASE = TypeAdapter(Case)
