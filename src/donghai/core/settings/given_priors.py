"""Priors that replace the default rules."""

import re
from typing import Any, Literal
from unicodedata import normalize

from pydantic import Field, field_validator

from donghai.core.settings.base import Range, Settings, Window, Year
from donghai.core.text import say

Resilience = Literal["High", "Medium", "Low", "Very low"]
RESILIENCE_WORDS = {
    "High": "H 高 较高 強 强",
    "Medium": "M moderate 中 中等",
    "Low": "L 低 较低",
    "Very low": "VL 很低 极低 極低 非常低",
}


def _key(word: str) -> str:
    return re.sub(r"[\W_]+", "", normalize("NFKC", word).casefold())


_SPELLINGS = {_key(word): own for own, words in RESILIENCE_WORDS.items() for word in (own, *words.split())}


class PriorSettings(Settings):
    """Priors of the production models. Any that is left out follows CMSY's default rule."""

    resilience: Resilience | None = Field(None, description="Sets the range of r. If unknown: Medium, with a warning.")
    r: Range | None = Field(
        None, description="The range of Schaefer's r, which is twice Fmsy, per year. See `pella.r_of`."
    )
    k: Range | None = Field(None, description="The range of k, in tonnes.")
    q: dict[str, Range] = Field({}, description="The range of q (index units per tonne), by the name of the index.")
    q_years: tuple[Year, Year] | None = Field(None, description="The first and last year of the default rule for q.")
    start: Window | None = Field(None, description="The prior on B/k in the first year.")
    mid: Window | None = Field(None, description="The prior on B/k in `mid_year`, or else in the rule's year.")
    mid_year: Year | None = Field(None, description="The year of the prior `mid`.")
    end: Window | None = Field(None, description="The prior on B/k in `end_year`, or else in the last year.")
    end_year: Year | None = Field(None, description="The year that a given `end` describes. Later years are left free.")
    from_lbb: bool = Field(False, description="Take a prior on B/k from LBB's estimate of depletion.")

    @field_validator("resilience", mode="before")
    @classmethod
    def _in_any_spelling(cls, value: Any) -> Any:
        return _SPELLINGS.get(_key(value), value) if isinstance(value, str) else value

    @field_validator("q_years")
    @classmethod
    def _in_order(cls, years: tuple[int, int] | None) -> tuple[int, int] | None:
        if years and years[0] > years[1]:
            raise ValueError(say("The first year, {first}, is after the last, {last}.", first=years[0], last=years[1]))
        return years
