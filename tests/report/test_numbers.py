import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from matplotlib.path import Path

from donghai.core.quantities import status_class
from donghai.core.verdicts import side
from donghai.report.figures.fits import probability_regions
from donghai.report.numbers import chance, number, percent, ratio, span, tonnes


@pytest.mark.parametrize(
    ("form", "value", "text"),
    [
        (number, 698_765.4, "699,000"),
        (number, 999.7, "1,000"),
        (number, 0.012345, "0.0123"),
        (number, 1.2345e-6, "1.23×10⁻⁶"),
        (number, 0, "0"),
        (number, None, "–"),
        (ratio, 0.6249, "0.62"),
        (ratio, 0.9996, "0.999"),
        (ratio, 1.004, "1.00"),
        (ratio, 0.001, "<0.01"),
        (ratio, -0.001, "0.00"),
        (percent, 1.0, "100%"),
        (percent, 0.998, ">99%"),
        (chance, 1.0, ">99%"),
        (chance, 0.0, "<1%"),
    ],
)
def test_written_numbers(form, value, text):
    assert form(value) == text


@given(st.floats(0.005, 9) | st.sampled_from([0.2, 0.5, 0.8, 1.0]).flatmap(lambda x: st.floats(x - 0.01, x + 0.01)))
def test_a_written_ratio_stays_in_its_class(b_bmsy):
    assert status_class(float(ratio(b_bmsy))) == status_class(b_bmsy)
    assert float(ratio(b_bmsy)) == pytest.approx(b_bmsy, abs=0.0051)


@given(
    st.floats(0.02, 0.98) | st.sampled_from([0.1, 1 / 3, 2 / 3, 0.9]).flatmap(lambda p: st.floats(p - 0.01, p + 0.01))
)
def test_a_written_probability_keeps_its_word(probability):
    written = int(chance(probability).removesuffix("%")) / 100
    assert side(written) == side(probability) and written == pytest.approx(probability, abs=0.0101)


def test_an_interval_with_no_upper_limit_is_not_hidden():
    assert (span(1234, 5678), span(1234, None), span(None, None)) == ("1,230–5,680", "≥1,230", "")
    assert span(-0.5, -0.25) == "(-0.500, -0.250)"  # a dash would read as a minus


def test_chinese_counts_in_ten_thousands():
    assert (tonnes(698_765).en, tonnes(698_765).zh, tonnes(950).zh) == ("699,000 t", "69.9 万吨", "950 吨")


@pytest.mark.parametrize("correlation", [0.0, -0.99])
def test_kobe_regions_hold_their_share_of_fresh_draws(correlation):
    covariance = 0.1 * np.array([[1, correlation], [correlation, 1]])
    draws = np.exp(np.random.default_rng(3).multivariate_normal([-0.3, 0.2], covariance, 5500))
    x, y, density, levels = probability_regions(draws[:500], [0.95, 0.8, 0.5])
    contours = Figure().add_subplot().contour(x, y, density, levels=levels)
    held = [
        np.any([Path(ring).contains_points(draws[500:]) for ring in rings], axis=0).mean() for rings in contours.allsegs
    ]
    assert held == pytest.approx([0.95, 0.8, 0.5], abs=0.045)
