"""Numbers at age, forward from the first year with Beverton-Holt recruits, and the derivatives back through them."""

from donghai.core.arrays import Floats
from donghai.core.numerics.compiled import kernel


@kernel()
def project(
    numbers: Floats, spawners: Floats, survival: Floats, spawning: Floats, lift: Floats, beta: float, plus_group: bool
) -> None:
    """Fill `numbers`, which holds the first year's older ages, and the `spawners` behind each year's recruits.

    Recruits are lift·S/(β + S). The first year's come from that year's older fish.
    """
    years, ages = numbers.shape
    for y in range(years):
        parents = y - 1 if y else 0
        for a in range(ages):
            spawners[y] += numbers[parents, a] * spawning[parents, a]
        numbers[y, 0] = lift[y] * spawners[y] / (beta + spawners[y])
        if y:
            for a in range(1, ages):
                numbers[y, a] = numbers[y - 1, a - 1] * survival[y - 1, a - 1]
            if plus_group:
                numbers[y, -1] += numbers[y - 1, -1] * survival[y - 1, -1]


@kernel()
def carry_back(
    by_numbers: Floats,
    by_z: Floats,
    by_log_spawning: Floats,
    by_log_expected: Floats,
    numbers: Floats,
    survival: Floats,
    spawning: Floats,
    steepening: Floats,
    plus_group: bool,
) -> None:
    """Add to each derivative of the objective what acts through later years. `steepening` is d(ln R̂)/dS."""
    years, ages = numbers.shape
    for y in range(years - 1, -1, -1):
        parents = y - 1 if y else 0
        by_log_expected[y] += by_numbers[y, 0] * numbers[y, 0]
        for a in range(0 if y else 1, ages):
            through_recruits = by_log_expected[y] * steepening[y] * spawning[parents, a]
            by_numbers[parents, a] += through_recruits
            by_log_spawning[parents, a] += through_recruits * numbers[parents, a]
        if y:
            for a in range(ages if plus_group else ages - 1):
                through_survivors = by_numbers[y, a + 1 if a + 1 < ages else a] * survival[y - 1, a]
                by_numbers[y - 1, a] += through_survivors
                by_z[y - 1, a] -= through_survivors * numbers[y - 1, a]
