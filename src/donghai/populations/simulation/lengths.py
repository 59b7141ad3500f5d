"""Simulated length samples from the age-structured operating model."""

from collections.abc import Sequence

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.settings.life_history import LifeHistory
from donghai.core.stock import Lengths
from donghai.core.tables import Row
from donghai.populations.ages import AgeModel, Population, fish_down_to
from donghai.populations.life import Biology, length_key, logistic, needed

MONTHS = (np.arange(12) + 0.5) / 12
WIDTHS_CM = (0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
LONGEST = 1.4  # of L∞


def sample_lengths(
    population: Population, years: Ints, fish: int, rng: np.random.Generator, *, times: Floats = MONTHS
) -> Lengths:
    """Measure `fish` from the catch of each of the population's last years, at these `times` of the year."""
    model, linf = population.model, population.model.biology.linf
    width = min(WIDTHS_CM, key=lambda width: abs(np.log(linf / width / 35)))
    edges = width * np.arange(np.ceil(LONGEST * linf / width) + 1)
    selected = logistic(edges[:-1] + width / 2, model.sl50, model.sl95)
    keys = [length_key(model.biology.length(model.ages + time), model.length_cv, edges) for time in times]
    counts = []
    for numbers, f in zip(population.numbers[-len(years) :], population.f[-len(years) :], strict=True):
        at_sea = sum(numbers * np.exp(-model.z(f) * time) @ key for time, key in zip(times, keys, strict=True))
        counts.append(rng.multinomial(fish, selected * at_sea / (selected @ at_sea)))
    return Lengths(years, edges, np.array(counts, float))


def simulated_lengths(
    life: LifeHistory,
    years: Sequence[int],
    b_k: Floats,
    rng: np.random.Generator,
    *,
    sampled_years: int = 8,
    fish: int = 1500,
) -> list[Row]:
    """Rows of `year`, `length_cm` (a class's lower edge) and `count`, for a stock whose B/k follows `b_k`.

    The life history needs growth, maturity and `m`. The gear takes fish a little before they mature.
    """
    biology = Biology.of(life)
    model = AgeModel(biology, needed(life, "m"), 0.85 * biology.l50, 1.1 * biology.l50, 0.9, recruitment_sd=0.2)
    lengths = sample_lengths(fish_down_to(model, b_k, rng), np.asarray(years)[-sampled_years:], fish, rng)
    return [
        {"year": int(year), "length_cm": round(float(edge), 1), "count": int(count)}
        for year, counts in zip(lengths.years, lengths.counts, strict=True)
        for edge, count in zip(lengths.edges_cm, counts, strict=False)
        if count
    ]
