"""What all four methods from lengths must do."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.length_truths import EDGES, LIFE, Truth, lbspr_truth
from support.lengths import changed

from donghai.core.errors import CannotFit
from donghai.core.stock import Lengths, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths.lbb import lbb
from donghai.methods.lengths.lbra import lbra
from donghai.methods.lengths.lbspr import lbspr
from donghai.methods.lengths.lime import lime
from donghai.methods.registry import UNITS

pytestmark = [
    pytest.mark.parametrize("method", [lbspr, lbb, lime, lbra]),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]


def stock_with(counts=lambda counts: counts, **life):
    stock = lbspr_truth(1, np.random.default_rng(1))
    lengths = replace(stock.data.lengths, counts=counts(stock.data.lengths.counts))
    return Truth(StockData(lengths=lengths), changed(stock.settings, life=life), stock.values)


def assert_sound(fit):
    assert set(fit.estimates) <= set(UNITS)
    for estimate, lower, upper in fit.trajectories.values():
        assert len(estimate) == len(fit.years)
        assert np.all((lower >= 0) & (lower <= estimate * (1 + 1e-9)) & (estimate <= upper * (1 + 1e-9)))
        assert np.isfinite(upper).all()
    rows = [row for row in fit.tables["length_fits"] if row["year"] == fit.years[-1]]
    assert [sum(row[name] for row in rows) for name in ("observed", "expected")] == pytest.approx([1, 1], abs=0.01)


def test_gives_limits_fits_and_valid_axes(method):
    stock = stock_with()
    fit = stock.fit(method)
    assert_sound(fit)
    assert ("b_bmsy" in fit.estimates) == (method is lbb)
    for key, values in method.axes(stock.data, stock.settings).items():
        section, name = key.split(".")
        scenario = replace(stock, settings=changed(stock.settings, **{section: {name: values[0]}}))
        assert scenario.fit(method).estimates != fit.estimates


def test_shares_give_nearly_what_counts_give(method):
    name = "b_b0" if method is lbb else "spr"
    counted, shared_out = stock_with().fit(method), stock_with(lambda counts: counts / counts.sum()).fit(method)
    assert shared_out.estimates[name].estimate == pytest.approx(counted.estimates[name].estimate, rel=0.1)


@pytest.mark.parametrize("factor", [0.1, 10])
def test_lengths_in_another_unit_than_linf_are_refused(method, factor):
    with pytest.raises(CannotFit, match="Check the unit"):
        stock_with(linf_cm=50 * factor, l50_cm=28 * factor, l95_cm=32 * factor).fit(method)


def test_a_handful_of_fish_is_refused(method):
    with pytest.raises(CannotFit, match="at least 20 fish"):
        stock_with(lambda counts: (counts > 100) * 1.0).fit(method)


def test_warns_of_a_short_lived_species(method):
    issues = stock_with(m=2, growth_k=1.3).fit(method).issues
    assert any(issue.severity == "warning" and "season" in issue.message for issue in issues)


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_any_lengths_give_a_sound_fit_or_a_reason(method, seed):
    rng = np.random.default_rng(seed)
    modes = rng.uniform(3, 52, (2, 1, 2))
    shares = np.exp(-(((EDGES[:-1, None] - modes) / rng.uniform(1, 12, 2)) ** 2)).sum(axis=2)
    counts = rng.poisson(shares * 10 ** rng.uniform(0.5, 6)).astype(float)
    data = StockData(lengths=Lengths(np.array([2018, 2020]), EDGES, counts))
    try:
        fit = Truth(data, FitSettings(life=LIFE, lbb={"use_life": bool(seed % 2)}, lbra={"draws": 200}), {}).fit(method)
    except CannotFit:
        return
    assert_sound(fit)
