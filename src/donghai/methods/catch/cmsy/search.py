"""CMSY's search for viable pairs: a first round, and refinements while it holds too few."""

from dataclasses import dataclass, replace

import numpy as np

from donghai.core.arrays import Floats
from donghai.core.priors import Prior, Priors
from donghai.core.stock import Catch
from donghai.core.text import say
from donghai.methods.catch.cmsy import CmsySettings
from donghai.methods.catch.cmsy.trials import Design, Round

# The original counts trajectories against 20,000 pairs. As shares, more pairs give less noise and the same answer.
REFINE_UP_TO = 400 / 20_000
WIDEN_BELOW = 50 / 20_000
GIVE_UP_BELOW = 5 / 20_000
FEWEST_TRAJECTORIES = 5
WIDE_BANDWIDTH = 4.0
QUIET_SHARE = 0.15  # with fewer viable pairs than this for each one asked for, the search is run again, larger
MOST_WORK = 1.5e9  # years of trajectories in the larger search: about 0.4 s


@dataclass(frozen=True)
class Search:
    rounds: list[Round]
    priors: Priors  # as the last round used them
    widened: bool  # the errors were doubled, and catch was smoothed more
    dropped_mid: bool
    found: bool

    @property
    def viable_pairs(self) -> int:
        return sum(int(trials.viable.sum()) for trials in self.rounds)


def search(
    catch: Catch, priors: Priors, settings: CmsySettings, rng: np.random.Generator, factors: Floats | float = 1.0
) -> Search:
    design = Design(settings.pairs, settings.process_sd, settings.catch_cv)
    pilot = _refine(catch, priors, design, rng, factors)
    wanted = np.ceil(QUIET_SHARE * design.pairs / max(pilot.viable_pairs, 1))
    affordable = MOST_WORK / sum(trials.work for trials in pilot.rounds)
    times = int(min(wanted, affordable))
    return _refine(catch, priors, replace(design, pairs=times * design.pairs), rng, factors) if times > 1 else pilot


def _refine(catch: Catch, priors: Priors, first: Design, rng: np.random.Generator, factors: Floats | float) -> Search:
    rounds: list[Round] = []

    def run(design: Design) -> int:
        rounds.append(Round(catch, priors, design, rng.spawn(1)[0], factors))
        return sum(trials.count for trials in rounds)

    n, design, widened = first.pairs, first, False
    held = run(first)
    for j in (1, 2, 3):
        if held > REFINE_UP_TO * n:
            break
        if j == 2 and held < WIDEN_BELOW * n:
            design = replace(design, process_sd=2 * first.process_sd, catch_cv=2 * first.catch_cv, starts=21)
            priors, widened = replace(priors, bandwidth=WIDE_BANDWIDTH), True
        design = replace(design, pairs=j * n, replicates=6)
        held = run(design)

    needed = max(GIVE_UP_BELOW * n, FEWEST_TRAJECTORIES)
    if dropped_mid := held < needed:
        origin = say("Dropped, because no trajectory could pass through it.")
        priors = replace(priors, mid=Prior(0.0, 1.0, origin, int(catch.years[len(catch.years) // 2 - 1])))
        held = run(replace(first, pairs=design.pairs, process_sd=design.process_sd))
    return Search(rounds, priors, widened, dropped_mid, found=held >= needed)
