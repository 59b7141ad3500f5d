from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.catch_only import mortality_pairs

from donghai.core.errors import CannotFit
from donghai.core.settings.life_history import EstimatorName, LifeHistory
from donghai.methods.fit_settings import FitSettings
from donghai.populations.mortality import ESTIMATORS, estimates_of_m, natural_mortality, required_mortality


def prior(life, **mortality):
    return natural_mortality(FitSettings(life=life, mortality=mortality))


def test_estimators_match_the_reference_programs(shared):
    names, ours, theirs = zip(*mortality_pairs(shared), strict=True)
    assert len(set(names)) == 11
    assert ours == pytest.approx(theirs, rel=0.005)


def test_estimators_that_no_reference_ran_match_their_formulas():
    life = LifeHistory(linf_cm=100, growth_k=0.1, temperature_c=10, weight_a=0.01, weight_b=3, max_age=20)
    assert estimates_of_m(life)["hewitt_hoenig"] == pytest.approx(0.211)
    assert np.log10(estimates_of_m(life)["pauly_weight"]) == pytest.approx(-0.2107 - 4 * 0.0824 - 0.6757 + 0.4627)


def test_m_from_growth_is_the_blue_shark_papers():
    assert prior({"growth_k": 0.161}, estimators="hoenig_growth").median == pytest.approx(0.193, abs=0.001)


def test_settings_name_every_estimator():
    assert set(get_args(EstimatorName)) == set(ESTIMATORS)


@pytest.mark.parametrize(
    ("life", "median", "log_sd"),
    [
        ({"m": 0.3, "max_age": 10, "growth_k": 0.2}, 0.3, 0.4),
        ({"max_age": 10, "growth_k": 0.2, "age_maturity": 3}, 0.54, 0.31),
        ({"growth_k": 0.2, "age_maturity": 3}, 0.31, 0.85),
        ({"age_maturity": 3}, 0.55, 0.85),
    ],
)
def test_the_best_evidence_is_used_and_can_be_overridden(life, median, log_sd):
    assert (prior(life).median, prior(life).log_sd) == pytest.approx((median, log_sd))
    changed = prior(life, factor=2, log_sd=0)
    assert changed.interval == pytest.approx([2 * median] * 3)


@given(st.floats(1, 100), st.floats(0.02, 2))
def test_pooling_adds_no_certainty(max_age, k):
    life = {"max_age": max_age, "growth_k": k}
    single, pooled = estimates_of_m(LifeHistory(**life)).values(), prior(life, estimators="all")
    assert min(single) < pooled.median < max(single)
    assert pooled.log_sd > 0.31


def test_draws_follow_the_interval():
    mortality = prior({"max_age": 10})
    draws = mortality.draw(np.random.default_rng(1), 100_000)
    assert np.quantile(draws, [0.5, 0.025, 0.975]) == pytest.approx(mortality.interval, rel=0.01)


def test_what_is_missing_or_out_of_range_is_said():
    found = prior({"linf_cm": 50, "growth_k": 0.2, "temperature_c": 2}, estimators=["pauly_length", "hoenig"])
    cold, lacking = (issue.message for issue in found.issues if issue.severity == "warning")
    assert "temperature_c from 4 to 30" in cold
    assert "hoenig" in lacking
    assert prior({"growth_k": 0.2}, estimators="hoenig") is None
    with pytest.raises(CannotFit, match="natural mortality"):
        required_mortality(FitSettings())
