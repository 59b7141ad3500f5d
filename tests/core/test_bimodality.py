import numpy as np
import pytest

from donghai.core.numerics.bimodality import two_groups
from donghai.methods.index.state_space.posterior import _two_peaks


@pytest.mark.parametrize("shape", ["standard_normal", "standard_exponential", "random", "laplace", "lognormal"])
def test_one_peak_is_not_split(shape):
    rng = np.random.default_rng(1)
    assert not any(two_groups(getattr(rng, shape)(size=1000)) for _ in range(30))


def test_equal_draws_are_one_group():
    assert two_groups(np.ones(100)) is None


def test_the_warning_gives_each_peak_and_the_probability_of_the_lower():
    rng = np.random.default_rng(2)
    (issue,) = _two_peaks(np.r_[rng.lognormal(np.log(0.3), 0.1, 1000), rng.lognormal(np.log(1.5), 0.1, 3000)])
    assert "near 0.30, with a probability of 25%, or near 1.50." in issue.message
