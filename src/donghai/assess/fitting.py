"""Fit one stock with any of the methods."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from donghai.assess.age_series import prepare_ages
from donghai.assess.covariate_series import prepare_productivity
from donghai.assess.series import prepare
from donghai.core.errors import CannotFit, Issue, Log
from donghai.core.fit import Fit
from donghai.core.numerics.streams import stream
from donghai.core.priors import Prior, Priors
from donghai.core.settings.overrides import changed
from donghai.core.stock import StockData
from donghai.core.text import say
from donghai.methods.default_priors import build_priors
from donghai.methods.fit_settings import FitSettings
from donghai.methods.method import CATCH, LENGTHS, Method
from donghai.methods.registry import METHODS, wanted

SUDDEN_CHANGE = 2.0  # the factor by which a last catch must differ from those before it to be suspect


@dataclass
class Fitting:
    """A stock under one set of settings. Each method is fitted when first asked for, and only once."""

    raw: StockData
    settings: FitSettings
    base: "Fitting | None" = None  # of a scenario, which keeps its windows
    varied: dict[str, Any] = field(default_factory=dict)  # priors by name; with any, it keeps every other prior too

    def __post_init__(self) -> None:
        self.log, self.lengths_in_priors = Log(), False
        self.fits: dict[str, Fit] = {}
        self.left_out: dict[str, str] = {}  # with the reason
        self.data, self.catch_fault = prepare(self.raw, self.settings.series, self.log)
        if self.raw.ages:
            self.data = replace(self.data, ages=prepare_ages(self.raw.ages, self.settings, self.log))
        if self.raw.covariates and (catch := self.data.catch):
            productivity = prepare_productivity(self.raw.covariates, catch.years, self.settings.productivity, self.log)
            self.data = replace(self.data, productivity=productivity)
        if self.varied and self.base and self.base.data.priors:
            self.data = replace(self.data, priors=replace(self.base.data.priors, **self.varied))
            self.lengths_in_priors = self.base.lengths_in_priors and "end" not in self.varied
        elif self.data.catch:
            self._add_priors()

    @cached_property
    def with_usual_catch(self) -> "Fitting | None":
        """If the last catch is suspect: the same, with the mean of the three years before in its place."""
        if not (self.raw.catch and (catch := self.data.catch)):
            return None
        usual = catch.tonnes[-4:-1].mean()
        if usual / SUDDEN_CHANGE <= catch.tonnes[-1] <= usual * SUDDEN_CHANGE:
            return None
        is_last = self.raw.catch.years == catch.years[-1]
        tonnes = np.where(is_last, usual / self.settings.series.catch_factor, self.raw.catch.tonnes)
        raw = replace(self.raw, catch=replace(self.raw.catch, tonnes=tonnes))
        return replace(self, raw=raw, base=self.base and (self.base.with_usual_catch or self.base))

    def fit(self, name: str) -> Fit | None:
        if name not in self.fits and name not in self.left_out:
            try:
                self.fits[name] = self._run(METHODS[name])
            except CannotFit as reason:
                self.left_out[name] = reason.reason
        return self.fits.get(name)

    def fit_all(self) -> dict[str, Fit]:
        """The fits that the settings ask for, in order of preference."""
        return {method.name: fit for method in wanted(self.settings) if (fit := self.fit(method.name))}

    @property
    def calibrated(self) -> Fit | None:
        """The calibrated status, if it was asked for."""
        return next((self.fit(method.name) for method in wanted(self.settings) if method.calibrated), None)

    def priors_of(self, name: str) -> Priors | None:
        """The priors behind a fit, as it finally used them."""
        return self.fits[name].priors or (
            self.data.priors if CATCH in METHODS[name].needs and METHODS[name].uses_priors else None
        )

    def _run(self, method: Method) -> Fit:
        if self.catch_fault and CATCH in method.needs:
            raise CannotFit(self.catch_fault)
        settings, origin = self._with_growth(method)
        if lack := method.lacks(self.data, settings):
            raise CannotFit(lack)
        data = self.data
        source = self.base if self.base and self.varied else self
        if method.priors_from and (before := source.fit(method.priors_from)) and before.priors:
            data = replace(data, priors=replace(before.priors, **self.varied))
        if self.lengths_in_priors and CATCH in method.needs:
            data = replace(data, lengths=None)  # they would count twice
        try:
            fit: Fit = method.module.fit(data, settings, stream(settings.seed, method.name))
        except (ArithmeticError, ValueError, IndexError) as error:
            # One method's breakdown on odd data must not cost the region its report.
            reason = say("The computation broke down ({error}).", error=f"{type(error).__name__}: {error}")
            self.log.warn(say("{method} gave no answer. {reason}", method=method.name, reason=reason))
            raise CannotFit(reason) from error
        return replace(fit, issues=(*origin, *fit.issues)) if origin else fit

    def _with_growth(self, method: Method) -> tuple[FitSettings, tuple[Issue, ...]]:
        """The settings of one method: with growth from the lengths if it takes that, and then with its origin."""
        lender = next(one for one in METHODS.values() if one.gives_growth)
        if LENGTHS not in method.needs or method is lender or lender.lacks(self.data, self.settings):
            return self.settings, ()
        # A scenario keeps its base's growth, unless it is a scenario of that.
        base, name = self.base, lender.name
        owner = base if base and getattr(base.settings, name) == getattr(self.settings, name) else self
        return lender.module.lend_growth(self.settings, method, lambda: owner.fit(name))

    def _add_priors(self) -> None:
        settings = self.settings
        from_lengths = self._depletion_from_lengths() if settings.priors.from_lbb else None
        if from_lengths:
            if settings.priors.end:
                self.log.note(
                    say("The prior on terminal depletion comes from LBB, in place of the one that was given.")
                )
            settings = changed(
                settings, {"priors.end": (from_lengths.lower, from_lengths.upper), "priors.end_year": None}
            )
        try:
            priors, issues = build_priors(self.data, settings, self.base.data.priors if self.base else None)
        except CannotFit as reason:
            self.data, self.catch_fault = replace(self.data, catch=None), reason.reason
            return
        if any(method.uses_priors for method in wanted(settings)):
            self.log.issues.extend(issues)
        self.data = replace(self.data, priors=replace(priors, end=from_lengths or priors.end))
        self.lengths_in_priors = bool(from_lengths)

    def _depletion_from_lengths(self) -> Prior | None:
        assert self.data.catch
        year = int(self.data.catch.years[-1])
        method = next(method for method in METHODS.values() if method.gives_depletion)
        fit = self.fit(method.name)
        if fit and (window := method.module.depletion_window(fit, year)):
            lower, upper = window
            return Prior(lower, upper, say("Estimated from lengths by LBB."), year, given=True, estimated=True)
        message = say(
            "LBB gave no depletion near {year}, so the prior on terminal depletion does not come from lengths.",
            year=year,
        )
        self.log.warn(message)
        return None
