"""The parameters, all as logs in one vector: those that have names, then each year's F, then the deviations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.errors import CannotFit
from donghai.core.settings.common import CommonSettings
from donghai.core.stock import Lengths
from donghai.core.text import say
from donghai.methods.lengths.synthesis import SynthesisSettings
from donghai.methods.lengths.synthesis.model import Constants, Fish, of_gear
from donghai.methods.lengths.synthesis.observations import Observations
from donghai.methods.lengths.synthesis.structure import Guess, length_below
from donghai.populations.mortality import required_mortality

MOST_EARLY_YEARS = 15  # of deviations before the first year
FIRST_YEARS = 3  # whose catch stands for that before them
NO_F = 1e-12
VAGUE = 3.0  # the log-SD of a prior that only keeps a parameter finite


@dataclass(frozen=True)
class Parameters:
    names: tuple[str, ...]
    year_count: int
    start: Floats
    log_sd: Floats  # of the prior, or of the error of one that is held; infinite where there is none
    fitted: np.ndarray
    held: np.ndarray  # not fitted, but not known either

    @cached_property
    def f(self) -> slice:
        return slice(len(self.names), len(self.names) + self.year_count)

    @cached_property
    def deviations(self) -> slice:
        return slice(self.f.stop, None)

    def values(self, x: Floats) -> dict[str, Floats]:
        return {name: np.asarray(np.exp(x[..., place])) for place, name in enumerate(self.names)}


def initial_catch(seen: Observations, own: SynthesisSettings) -> float:
    return float(seen.catch_t[:FIRST_YEARS].mean()) if own.initial_catch is None else own.initial_catch


def parameters(
    constants: Constants, seen: Observations, lengths: Lengths, settings: CommonSettings, own: SynthesisSettings
) -> Parameters:
    mortality, biology = required_mortality(settings), constants.biology
    m = mortality.median * settings.at_age.m_factor
    assumed = {
        "linf": Guess(biology.linf, own.linf_error),
        "growth_k": Guess(biology.k, own.k_error),
        "m": Guess(m, mortality.log_sd),
        "steepness": Guess((5 * own.steepness - 1) / (1 - own.steepness), own.steepness_error),
    }
    unknown = constants.structure.guesses | {"ssb0": Guess(1.0, VAGUE)}
    unknown["initial_f"] = Guess(m / 3, VAGUE / 2) if initial_catch(seen, own) else Guess(NO_F, 0)
    for curve in dict.fromkeys(sample.gear.selectivity for sample in seen.shares):
        if curve is not None:
            unknown[of_gear("sl50", curve)] = Guess(length_below(lengths, 0.25), 1.0 if curve else 0.5)
            unknown[of_gear("sl_width", curve)] = Guess(0.1 * biology.linf, 1.0)
    if strange := own.fixed.keys() - unknown.keys():
        message = say(
            "`fixed` has no parameter {name}. It takes: {names}.", name=min(strange), names=", ".join(unknown)
        )
        raise CannotFit(message)
    guesses = assumed | unknown | {name: Guess(value, 0) for name, value in own.fixed.items()}
    if "ssb0" not in own.fixed:
        guesses["ssb0"] = Guess(_size_for(seen.catch_t, constants, guesses), VAGUE)

    early = min(int(np.ceil(2 / m)), MOST_EARLY_YEARS)
    born = np.arange(seen.years[0] - early, seen.years[-1] + 1)
    fished = seen.catch_t > 0
    f = np.where(fished, m * seen.catch_t / np.quantile(seen.catch_t[fished], 0.75), NO_F)
    values, log_sd = np.array(list(guesses.values())).T
    start = np.concatenate([np.log(values), np.log(f), [own.deviations.get(year, 0) for year in born.tolist()]])
    errors = np.concatenate(
        [log_sd, np.where(fished, np.inf, 0), np.full(len(born), own.recruitment_sd * (not own.deviations))]
    )
    free = set(own.estimate) - ({"m"} if settings.at_age.m_factor != 1 else set())  # or the fit would undo the factor
    held = np.isin(np.arange(len(start)), [place for place, name in enumerate(assumed) if name not in free])
    return Parameters(tuple(guesses), len(f), start, errors, (errors > 0) & ~held, (errors > 0) & held)


def _size_for(catch: Floats, constants: Constants, guesses: dict[str, Guess]) -> float:
    """The unfished SSB of a stock that would give its higher catches at an F of M, with recruitment unharmed."""
    table = Fish(constants, {name: np.asarray(guess.value) for name, guess in guesses.items()}).table
    return float(np.quantile(catch[catch > 0], 0.75) / table.yields(guesses["m"].value) * table.spawners(0.0))
