import numpy as np
import pytest

from donghai.core.numerics import elementary

SIZES = np.geomspace(1e-12, 690, 2000)


@pytest.mark.parametrize(
    ("name", "values"),
    [("exp", (*SIZES, *-SIZES, 0.0)), ("expm1", (*SIZES, *-SIZES, 0.0)), ("log", np.exp([*SIZES, *-SIZES]))],
)
def test_each_function_equals_numpys(name, values):
    ours = list(map(getattr(elementary, name), values))
    assert ours == pytest.approx(getattr(np, name)(values), rel=1e-13, abs=0)
