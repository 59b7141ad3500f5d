import numpy as np
import pytest

from donghai.core.fit import QUANTILES, band


@pytest.mark.parametrize("shape", [(1, 3), (2, 3), (41, 3), (1000, 3), (100,), (50, 3, 2)])
def test_a_band_holds_numpys_quantiles(shape):
    draws = np.random.default_rng(1).lognormal(size=shape)
    np.testing.assert_allclose(band(draws), np.quantile(draws, QUANTILES, axis=0), rtol=1e-13)


def test_a_year_with_a_missing_draw_has_no_band():
    draws = np.ones((100, 2))
    draws[7, 0] = np.nan
    np.testing.assert_array_equal(band(draws), [[np.nan, 1]] * 3)
