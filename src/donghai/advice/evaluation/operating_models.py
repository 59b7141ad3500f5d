"""A stock's operating models: the reference, and rivals that each differ from it in one way."""

from dataclasses import replace
from functools import partial
from typing import get_args

import numpy as np

from donghai.advice.advice_settings import StockSettings
from donghai.advice.evaluation import conditioning
from donghai.advice.evaluation.assessed_draws import assessed
from donghai.advice.evaluation.closed_loop import OperatingModel
from donghai.advice.evaluation.conditioning import Builder, Start
from donghai.advice.evaluation.refit import Refit, as_production, for_an_index
from donghai.advice.procedure import Records
from donghai.advice.records import first_capture, followed_index, needs_met, reference_length
from donghai.advice.standing import calibrated_status
from donghai.advice.strategy_settings import Rival
from donghai.assess.evidence import is_full_assessment
from donghai.assess.fitting import Fitting
from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit, Log
from donghai.core.numerics.streams import stream
from donghai.core.text import say
from donghai.populations.age_structured import AgeStructured
from donghai.populations.assessed_ages import AssessedAges

REFERENCE = "reference"
WHOLE = (0.0, 1.0)
THIRDS = {"low_biomass": (0.0, 1 / 3), "middle_biomass": (1 / 3, 2 / 3), "high_biomass": (2 / 3, 1.0)}
INDEX_SD, LEVEL_YEARS, HYPERSTABLE_POWER = 0.25, 3, 0.5
POOR_YEARS, POOR_SHARE = 10, 0.6
RECRUITMENT_CORRELATION = 0.4  # from one year to the next
MOST_EFFORT, MOST_F_FMSY = 2.0, 3.0  # the fleet can reach the greater of the two


class World:
    """What is believed of one stock, from which any number of its operating models are drawn."""

    def __init__(self, fitting: Fitting, method: str, records: Records, settings: StockSettings, log: Log) -> None:
        population = records.assess()
        assert population
        self.settings, self.fitted, self.last_catch = settings, as_production(population), float(records.catch[-1])
        self.has = set(needs_met(records, settings))
        full, least_sd = is_full_assessment(fitting.fits[method]), settings.strategies.process_sd
        self.beliefs = conditioning.beliefs_of(
            self.fitted, None if full else _calibrated(fitting, log), self.last_catch
        )
        self.production = self.reference = conditioning.production(self.fitted, least_sd)
        if full and isinstance(population, AssessedAges):
            self.fish, self.reference = None, assessed(population, least_sd)
        else:
            lengths = fitting.data.lengths
            self.fish = conditioning.fish_of(settings, first_capture(lengths) if lengths else None, log)
        if self.fish and self._start(by_age := conditioning.age_structured(self.fish), WHOLE, "scoring"):
            self.reference = by_age
            records = replace(
                records, reference_length=reference_length(self.fish.first_capture, self.fish.biology.linf)
            )
        elif self.fish:
            log.warn(say("Most draws do not suit the life history, so the reference is a production model."))
        # A series that has lapsed would have to start afresh.
        self.past = replace(
            records,
            index=np.where("index" in self.has, records.index, np.nan),
            mean_length=np.where("lengths" in self.has, records.mean_length, np.nan),
        )

        index = followed_index(fitting.data) if "index" in self.has else None
        fit = next((one for one in fitting.fits[method].index_fits if index and one.name == index.name), None)
        fitted_sd = float(np.median(fit.log_sd[:, -1])) if fit else INDEX_SD
        self.index_sd = fitted_sd if settings.strategies.index_sd is None else settings.strategies.index_sd
        self.assumed_sd = max(fitted_sd, 0.05)
        self.q = fit.expected[:, -1] / self.fitted.biomass if fit and len(fit.expected) == len(self.fitted.k) else None

    @property
    def by_age(self) -> bool:
        return self.reference is not self.production

    @property
    def has_lengths(self) -> bool:
        """Whether the fish of its reference model have lengths."""
        return self.by_age and self.fish is not None

    def models(self, batch: str) -> dict[str, tuple[OperatingModel, Start] | None]:
        """None for one that cannot be conditioned. Each `batch` has random numbers of its own."""
        chosen = self.settings.strategies.rivals
        if not (reference := self._start(self.reference, WHOLE, batch)):
            raise CannotFit(say("Most simulated stocks could not have given the last catch."))
        starts: dict[str, Start | None] = {REFERENCE: reference}
        for name in get_args(Rival) if chosen is None else chosen:
            if name in THIRDS:
                starts[name] = self._start(self.reference, THIRDS[name], batch)
            elif name == "production" and self.by_age:
                starts[name] = self._start(self.production, WHOLE, batch)
            elif name == "young_fish" and self.fish:
                rng = stream(self.settings.seed, f"{batch} young fish")
                starts[name] = conditioning.young_fish(
                    self.fish, self.last_catch, self.settings.strategies.replicates, rng
                )
            elif name not in ("production", "young_fish"):
                starts[name] = reference
        return {name: start and (self._model(name, start, batch), start) for name, start in starts.items()}

    def observing(self, model: OperatingModel, data: set[str]) -> OperatingModel:
        """The same, with no other series than these."""
        fitted = for_an_index(self.fitted) if "index" in data else self.fitted
        return replace(
            model,
            index_error=model.index_error if "index" in data else None,
            length_error=model.length_error if "lengths" in data else None,
            new_assessment=partial(Refit, fitted, self.q, self.assumed_sd, len(self.past.years), self.settings.seed),
        )

    def _start(self, build: Builder, part: tuple[float, float], batch: str) -> Start | None:
        rng, count = stream(self.settings.seed, f"{batch} status"), self.settings.strategies.replicates
        return conditioning.conditioned(build, self.beliefs, self.last_catch, part, count, rng)

    def _model(self, name: str, start: Start, batch: str) -> OperatingModel:
        chosen, population, past = self.settings.strategies, start.population, self.past

        def deviates(purpose: str) -> Floats:
            drawn = stream(self.settings.seed, f"{batch} {purpose}").standard_normal((len(start.f_fmsy), chosen.years))
            return drawn.T.copy()

        def error(purpose: str, sd: float) -> Floats:
            return np.exp(sd * deviates(purpose) - sd**2 / 2)

        def drift(rival: str) -> Floats:
            return np.full((chosen.years, 1), 1 + chosen.drift / 100 if name == rival else 1.0).cumprod(axis=0)

        process, power = deviates("process"), HYPERSTABLE_POWER if name == "hyperstable_index" else 1.0
        if isinstance(population, AgeStructured):
            process, poor = _correlated(process), np.log(POOR_SHARE) / population.recruitment_sd
            if name == "young_fish" and self.fish:
                lc = population.schedule.least_measured
                past = replace(past, reference_length=reference_length(lc, self.fish.biology.linf))
        elif isinstance(population, AssessedAges):  # which correlates its deviates itself
            rho = population.curve.rho
            poor = np.log(POOR_SHARE) / population.curve.sd * np.sqrt((1 - rho) / (1 + rho))
        else:  # the same loss of production, at Bmsy
            poor = -(1 - POOR_SHARE) * population.fmsy / population.process_sd
        process[:POOR_YEARS] += poor * (name == "poor_recruitment")

        index_error = error("index", self.index_sd) / start.last_year.surveyed**power
        is_cpue = "index" in self.has and name == "effort_creep"
        if "index" in self.has:  # it goes on from its present level, which is itself known only so well
            values = past.index[np.isfinite(past.index)][-LEVEL_YEARS:]
            level_error = error("index level", self.index_sd / np.sqrt(len(values)))[0]
            index_error *= np.exp(np.log(values).mean()) * level_error * drift("effort_creep")
        return OperatingModel(
            population=population,
            past=past,
            f_today=start.f_fmsy,
            highest_f=np.maximum(MOST_EFFORT * start.f_fmsy, MOST_F_FMSY),
            process=process,
            catchability=error("catchability", chosen.catchability_sd) * drift("effort_creep"),
            overrun=error("implementation", chosen.implementation_sd) * drift("misreporting"),
            recording=error("catch", chosen.catch_sd) / drift("misreporting"),
            index_error=index_error,
            length_error=error("length", chosen.length_sd),
            index_power=power,
            index_is_cpue=is_cpue,
        )


def _correlated(deviates: Floats) -> Floats:
    rho = RECRUITMENT_CORRELATION
    for year in range(1, len(deviates)):
        deviates[year] = rho * deviates[year - 1] + np.sqrt(1 - rho**2) * deviates[year]
    return deviates


def _calibrated(fitting: Fitting, log: Log) -> dict[str, Floats] | None:
    """Its draws, in recorded tonnes."""
    if fit := calibrated_status(fitting):
        return fit.samples | {"msy": fit.samples["msy"] / fitting.settings.series.catch_factor}
    log.warn(say("There is no calibrated status, so the simulations start from the base case, which is overconfident."))
    return None
