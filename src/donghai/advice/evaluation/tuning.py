"""Move a procedure's one parameter to the most yield that keeps the risk under the limit in every operating model."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache

from donghai.advice.evaluation.measures import mean_and_se
from donghai.core.arrays import Floats

MARGIN = 1.5  # standard errors, so that a tuned procedure seldom fails on fresh replicates by chance alone
Trial = Callable[[str, float], tuple[Floats, Floats]]  # the risks and yields in a model, at a level


def too_risky(risks: Floats, limit: float) -> bool:
    risk, se = mean_and_se(risks)
    return risk + MARGIN * se > limit


def tuned(levels: Sequence[float], models: Sequence[str], trial: Trial, limit: float) -> float:
    """`levels` run from careful to bold, and yield counts in the first model. If none is safe, the most careful."""
    outcome = cache(lambda model, place: trial(model, levels[place]))

    def is_risky(model: str, place: int) -> bool:
        return too_risky(outcome(model, place)[0], limit)

    boldest = len(levels) - 1
    while boldest and (failed := next((model for model in models if is_risky(model, boldest)), None)):
        boldest = max(bisect_left(range(boldest), True, key=lambda place: is_risky(failed, place)) - 1, 0)

    def yield_at(place: int) -> float:
        return float(outcome(models[0], place)[1].mean())

    # Under a loose limit, fishing less may also catch more.
    if boldest and yield_at(boldest - 1) > yield_at(boldest):
        best = bisect_left(range(boldest), True, key=lambda place: yield_at(place + 1) < yield_at(place))
        if yield_at(best) > yield_at(boldest) and not any(is_risky(model, best) for model in models):
            return levels[best]
    return levels[boldest]
