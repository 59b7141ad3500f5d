import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize.elementwise import find_root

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


def test_it_finds_scipys_roots_in_as_few_steps():
    wanted, sizes = np.geomspace(0.1, 50, 30), []

    def excess(x, draws):
        sizes.append(len(x))
        return np.tanh(x / wanted[draws]) - 0.7

    ours, steps = solve(excess, 0.01, 100, 30), sum(sizes)
    theirs = find_root(
        lambda x, draws: excess(np.exp(x), draws),
        tuple(np.log([0.01, 100])),
        args=(np.arange(30),),
        tolerances={"fatol": 1e-6},
    )
    assert ours == pytest.approx(np.exp(theirs.x), rel=1e-9)
    assert steps <= theirs.nfev.sum()


def test_a_peak_is_found_before_a_long_flat_and_at_the_bound():
    tops = np.array([0.004, 0.3, 50])
    found = peak(lambda x: np.maximum(x * (2 * tops - x), 0), np.full(3, 10.0))
    assert found == pytest.approx([0.004, 0.3, 10], rel=1e-5)
