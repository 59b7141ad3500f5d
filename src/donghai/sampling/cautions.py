"""What a reader of a stock's raised catch should know."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from donghai.core.errors import Issue
from donghai.core.settings.port_samples import RaisingSettings
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.samples.spelling import of_gear
from donghai.sampling.raising import yearly_mean
from donghai.sampling.seasons import LONGEST_CLOSURE

NOTABLE_CORRECTION, NOTABLE_LEAN = 1.1, 1.25
NOTABLE_GAP = 0.05  # of a year's fishing months, weighted by catch


def of_the_fleet(strata: pd.DataFrame) -> Iterator[Issue]:
    if len(missing := strata[strata.catch.isna() & ~strata.short]):
        message = say(
            "There is no raised total for {years}: a stratum, such as {gear} of {band}, has no samples or is not in "
            "the register. `raising.fill` can fill one that has no samples.",
            years=spans(missing.year),
            gear=missing.gear.iloc[0],
            band=missing.band.iloc[0],
        )
        yield Issue("warning", message)
    if len(filled := strata[strata.basis == "filled"]):
        message = say(
            "Unsampled strata of {years} borrow their CPUE, by the rule `raising.fill`. They hold up to {share:.0%} "
            "of a year's effort.",
            years=spans(filled.year),
            share=(filled.groupby("year").effort.sum() / strata.groupby("year").effort.sum()).max(),
        )
        yield Issue("warning", message)
    if alone := (strata.vessels == 1).sum():
        message = say("Strata with one sampled vessel take their variance from the others: {count}.", count=alone)
        yield Issue("info", message)
    if len(over := strata[strata.sampled_gwd > strata.effort * (1 + 1e-9)]):
        message = say("In {years}, a stratum's samples hold more effort than the register.", years=spans(over.year))
        yield Issue("warning", message)


def of_the_season(strata: pd.DataFrame, settings: RaisingSettings) -> Iterator[Issue]:
    if len(short := strata[strata.short]):
        message = say(
            "There is no raised total for {years}: the samples cover as little as {share:.0%} of the fishing season. "
            "If nobody fished in the other months, list them under `raising.closed_months`.",
            years=spans(short.year),
            share=short.season_coverage.min(),
        )
        yield Issue("warning", message)
    dated = strata[(strata.basis == "sampled") & strata.covered.notna()]
    inferred = np.array([of_gear(settings.closed_months, gear, None) is None for gear in dated.gear], bool)
    for (months, count), rows in dated[inferred & (dated.closed != "")].groupby(["closed", "closed_count"]):
        message = say(
            "Months {months} have no samples of {gears} in {years}, and are taken as a closed season. If there was "
            "fishing then, the raised catch may be biased: set `raising.closed_months`.",
            months=months,
            gears=", ".join(rows.gear.unique()),
            years=spans(rows.year),
        )
        yield Issue("warning" if count > LONGEST_CLOSURE else "info", message)
    if len(gaps := dated[dated.gaps != ""]):
        worst = gaps.loc[(gaps.gap_share * gaps.catch).idxmax()]
        message = say(
            "Some fishing months of {years} have no samples, such as {months} for {gear} in {year}. The raised catch "
            "rests on the other months, and may be biased.",
            years=spans(gaps.year),
            months=worst.gaps,
            gear=worst.gear,
            year=worst.year,
        )
        yield Issue("warning" if yearly_mean(dated, "gap_share", "catch").max() > NOTABLE_GAP else "info", message)
    factor = 1 / yearly_mean(dated.assign(undone=1 / dated.correction), "undone", "catch")
    if len(factor := factor[np.abs(np.log(factor)) > np.log(NOTABLE_CORRECTION)]):
        message = say(
            "The months of {years} were sampled unevenly. Raising by month multiplies the catch by as much as "
            "{factor:.2f}, and widens its interval.",
            years=spans(factor.index),
            factor=factor[np.abs(np.log(factor)).idxmax()],
        )
        yield Issue("warning", message)
    lean = yearly_mean(dated, "lean", "catch").dropna().median()
    if abs(np.log(lean)) > np.log(NOTABLE_LEAN):
        message = say(
            "Some months are sampled more than others, which is taken to show when the fleet fishes. If it fishes "
            "evenly through the season, the raised catch is {ratio:.2f} times the true one.",
            ratio=lean,
        )
        yield Issue("warning", message)
