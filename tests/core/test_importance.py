import numpy as np
import pytest

from donghai.core.numerics import importance


def test_weighted_proposals_become_draws_of_the_wanted_density():
    steps, centre = importance.t_steps(40_000, 2, np.random.default_rng(1)), np.array([0.5, -1])
    weights = importance.normalised(importance.log_weights(steps, (((steps - centre) / 0.6) ** 2).sum(axis=1) / 2))
    draws = steps[importance.resample(weights, 10_000)]
    assert draws.mean(axis=0) == pytest.approx(centre, abs=0.02)
    assert draws.std(axis=0) == pytest.approx([0.6, 0.6], rel=0.03)


def test_each_draw_is_kept_in_proportion_to_its_weight():
    weights = np.array([0, 2.0, 0, 6, 0])
    assert importance.resample(weights, 4).tolist() == [1, 3, 3, 3]
    assert [importance.effective_size(weights), importance.effective_size(0 * weights)] == [1.6, 0]
