import numpy as np
import pytest

from donghai.populations.production import bmsy_share, fmsy, shape_for, surplus

B_K = np.linspace(0, 1, 100_001)


def test_schaefer_and_fox_have_their_textbook_forms():
    p = np.array([0.1, 0.5, 1.2])
    assert surplus(p, 0.4) == pytest.approx(0.4 * p * (1 - p))
    assert surplus(p, 0.4, 1) == pytest.approx(-0.4 * p * np.log(p))


@pytest.mark.parametrize("shape", [0.5, 1, 1.188, 2, 4])
def test_reference_points_are_at_the_top_of_the_curve(shape):
    curve = surplus(B_K, 0.4, shape)
    assert B_K[curve.argmax()] == pytest.approx(bmsy_share(shape), abs=1e-5)
    assert curve.max() == pytest.approx(fmsy(0.4, shape) * bmsy_share(shape))
    assert shape_for(bmsy_share(shape)) == pytest.approx(shape, rel=1e-6)


def test_the_taper_acts_only_below_its_limit_and_no_stock_produces_nothing():
    assert surplus([-0.1, 0, 0.125, 0.5], 1, taper=0.25) == pytest.approx([0, 0, 0.125 * 0.875 / 2, 0.25])
