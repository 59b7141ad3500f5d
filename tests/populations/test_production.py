import numpy as np
import pytest

from donghai.populations.production import Production, bmsy_share, fmsy, shape_for, surplus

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


def test_a_population_gives_its_reference_points_in_tonnes_and_no_more_catch_than_it_holds():
    stock = Production(np.array([0.4]), np.array([500.0]), np.array([0.3])).scaled(2)
    assert np.ravel([stock.biomass, stock.bmsy, stock.fmsy, stock.msy]) == pytest.approx([300, 500, 0.2, 100])
    rng = np.random.default_rng(1)
    assert stock.step(rng)[0].biomass == pytest.approx(384)
    assert stock.step(rng, catch_t=900)[1].catch_t == pytest.approx(384)
