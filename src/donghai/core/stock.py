"""A stock and everything that is known about it before any fit."""

from dataclasses import dataclass, field
from typing import Any, Literal

from donghai.core.ages import Ages
from donghai.core.arrays import Floats, Ints
from donghai.core.priors import Priors
from donghai.core.productivity import Productivity

FEWEST_DATES = 3  # of `DatedLengths`


@dataclass(frozen=True)
class Stock:
    """A row of the stock sheet."""

    id: str
    name: str = ""
    name_zh: str = ""
    scientific_name: str = ""
    habitat: str = ""
    thermal: str = ""
    settings: dict[str, Any] = field(default_factory=dict)  # by dotted key, such as "priors.end" or "life.linf_cm"
    trophic_level: float | None = None  # these three are for the indicators from catch, and touch no fit
    local_trophic_level: float | None = None
    preferred_temperature_c: float | None = None


@dataclass(frozen=True)
class Catch:
    """Yearly catch. Methods get consecutive years; a year may have zero catch."""

    years: Ints
    tonnes: Floats
    basis: tuple[str, ...]  # reported, scaled, interpolated or raised


@dataclass(frozen=True)
class MeanWeights:
    """Of a fish in the catch."""

    years: Ints
    kg: Floats


@dataclass(frozen=True)
class Index:
    """An abundance index, over the years in which it was observed. Its values are positive."""

    name: str
    years: Ints
    values: Floats
    cv: Floats  # NaN where it is not known
    absolute: bool = False  # biomass in tonnes, so q is near 1
    base: bool = True  # False for an index that only the sensitivity grid uses
    lengths: "Lengths | None" = None  # of the fish behind it


@dataclass(frozen=True)
class Stratum:
    """Raised catch and CPUE of one gear and power band, over the years in which it was sampled."""

    name: str
    years: Ints
    catch_t: Floats
    cpue: Floats  # tonnes per GW·d, which equals grams per kW·d


@dataclass(frozen=True)
class Lengths:
    """Length frequencies in classes of equal width."""

    years: Ints
    edges_cm: Floats  # one more than there are classes
    counts: Floats  # years by classes


@dataclass(frozen=True)
class Covariate:
    """A yearly series of the environment."""

    name: str
    years: Ints
    values: Floats


@dataclass(frozen=True)
class DatedLengths(Lengths):
    """A row a sample, in order of date, so that a year may have several."""

    times: Floats  # the year, and the share of it that had passed


@dataclass(frozen=True)
class Finding:
    """What someone else found of the stock: a value, or a grade in their words."""

    year: int
    quantity: str
    value: float | None
    grade: str = ""
    source: str = ""
    relation: Literal["same", "neighbour", "second_hand"] = "same"
    independent: bool = True  # false if it came from catch alone, as ours may
    note: str = ""
    note_zh: str = ""


@dataclass(frozen=True)
class StockData:
    """All that a method may look at, beside its settings."""

    catch: Catch | None = None
    indices: tuple[Index, ...] = ()
    strata: tuple[Stratum, ...] = ()
    lengths: Lengths | None = None
    priors: Priors | None = None  # filled in before fitting, for a stock with catch
    ages: Ages | None = None
    findings: tuple[Finding, ...] = ()
    covariates: tuple[Covariate, ...] = ()
    productivity: Productivity | None = None  # filled in before fitting, from one of the covariates
    dated_lengths: DatedLengths | None = None  # the fish of `lengths` again
    mean_weights: MeanWeights | None = None
