import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from donghai.core.numerics.roots import bisect, peak, solve


@pytest.mark.parametrize(
    "shape", [np.log, lambda x: x**3 - 1, lambda x: np.tanh(50 * (x - 1)), lambda x: np.sign(x - 1)]
)
@given(st.lists(st.floats(1e-4, 1e4), min_size=1, max_size=20))
def test_each_draw_gets_its_root_or_the_nearest_bound(shape, roots):
    roots = np.array(roots)
    found = solve(lambda x, draws: shape(x / roots[draws]), 0.01, 100, len(roots))
    assert found == pytest.approx(np.clip(roots, 0.01, 100), rel=1e-5)
    assert bisect(lambda x: shape(x / roots), 0.01, 100) == pytest.approx(np.clip(roots, 0.01, 100), rel=1e-7)


def test_a_peak_is_found_before_a_long_flat_and_at_the_bound():
    tops = np.array([0.004, 0.3, 50])
    found = peak(lambda x: np.maximum(x * (2 * tops - x), 0), np.full(3, 10.0))
    assert found == pytest.approx([0.004, 0.3, 10], rel=1e-5)
