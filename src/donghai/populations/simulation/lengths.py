"""Simulated length samples from the age-structured operating model."""

from collections.abc import Sequence

import numpy as np

from donghai.core.arrays import Floats, Ints
from donghai.core.settings.life_history import LifeHistory
from donghai.core.stock import Lengths
from donghai.core.tables import Row
from donghai.populations.life import Biology, length_key, logistic, needed
from donghai.populations.simulation.age_model import AgeModel, AgeTruth, fish_down_to

MONTHS = (np.arange(12) + 0.5) / 12
WIDTHS_CM = (0.2, 0.5, 1.0, 2.0, 5.0, 10.0)
LONGEST = 1.4  # of L∞
FISH_A_YEAR = 1500


def sample_lengths(population: AgeTruth, years: Ints, fish: int, rng: np.random.Generator) -> Lengths:
    """Measure `fish` from the catch of each of the population's last years, in every month."""
    model, linf = population.model, population.model.biology.linf
    width = min(WIDTHS_CM, key=lambda width: abs(np.log(linf / width / 35)))
    edges = width * np.arange(np.ceil(LONGEST * linf / width) + 1)
    selected = logistic(edges[:-1] + width / 2, model.sl50, model.sl95)
    counts = []
    for year in range(-len(years), 0):
        at_sea = _at_sea(population, year, edges).sum(axis=0)
        counts.append(rng.multinomial(fish, selected * at_sea / (selected @ at_sea)))
    return Lengths(years, edges, np.array(counts, float))


def _at_sea(population: AgeTruth, year: int, edges: Floats) -> Floats:
    """Months by length classes."""
    model, numbers, z = population.model, population.numbers[year], population.model.z(population.f[year])
    keys = (length_key(model.biology.length(model.ages + time), model.length_cv, edges) for time in MONTHS)
    return np.array([numbers * np.exp(-z * time) @ key for time, key in zip(MONTHS, keys, strict=True)])


def simulated_lengths(
    life: LifeHistory,
    years: Sequence[int],
    b_k: Floats,
    rng: np.random.Generator,
    *,
    sampled_years: int = 8,
    monthly_years: int = 0,
) -> list[Row]:
    """Rows of `year`, `length_cm` (a class's lower edge) and `count`, for a stock whose B/k follows `b_k`.

    The life history needs growth, maturity and `m`. The gear takes fish a little before they mature. The rows of
    the last `monthly_years` also have a `month`.
    """
    biology = Biology.of(life)
    model = AgeModel(biology, needed(life, "m"), 0.85 * biology.l50, 1.1 * biology.l50, 0.9, recruitment_sd=0.2)
    population = fish_down_to(model, b_k, rng)
    lengths = sample_lengths(population, np.asarray(years)[-sampled_years:], FISH_A_YEAR, rng)
    samples = []
    for back, (year, counts) in enumerate(
        zip(lengths.years.tolist(), lengths.counts, strict=True), -len(lengths.years)
    ):
        if back < -monthly_years:
            samples.append(({"year": year}, counts))
        else:
            at_sea = _at_sea(population, back, lengths.edges_cm) + 1e-300
            by_month = rng.multinomial(counts.astype(int), (at_sea / at_sea.sum(axis=0)).T).T
            samples += [({"year": year, "month": month}, own) for month, own in enumerate(by_month, 1)]
    return [
        when | {"length_cm": round(float(edge), 1), "count": int(count)}
        for when, counts in samples
        for edge, count in zip(lengths.edges_cm, counts, strict=False)
        if count
    ]
