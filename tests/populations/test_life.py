import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from donghai.core.errors import CannotFit
from donghai.core.settings.life_history import LifeHistory
from donghai.populations import life
from donghai.populations.per_recruit import LifeTable


@given(st.lists(st.floats(0.05, 3), min_size=2, max_size=30))
def test_survivorship_is_left_as_it_is_by_a_year_of_mortality(rates):
    z = np.array(rates)
    alive = life.survivorship(z)
    assert alive[0] == 1
    np.testing.assert_allclose(life.next_year(alive, z)[1:], alive[1:])


def test_yield_per_recruit_of_fish_that_never_grow_is_f_over_z():
    assert LifeTable(np.full(6, 0.2), *np.ones((4, 6))).yields(0.3) == pytest.approx(0.3 / 0.5)


@given(st.floats(0.25, 1), st.floats(0.8, 1))
def test_equilibrium_recruits_replace_themselves(steepness, spr):
    recruits = life.equilibrium_recruits(spr, steepness)
    assert life.beverton_holt(recruits * spr, steepness) == pytest.approx(recruits)
    assert life.beverton_holt(0.2, steepness) == pytest.approx(steepness)


def test_share_at_age_is_the_integral_over_length():
    exact, _ = integrate.quad(lambda x: life.logistic(x, 30, 34) * stats.norm.pdf(x, 28, 2.8), 0, 60)
    assert life.share_at_age(np.array([28.0]), 0.1, 30, 34) == pytest.approx(exact, rel=1e-3)


def test_maturity_from_age_is_said_to_be_assumed():
    history = LifeHistory(linf_cm=50, growth_k=0.5, age_maturity=2, t0=0, weight_a=0.02, weight_b=3)
    assert life.Biology.of(history).l50 == pytest.approx(50 * (1 - np.exp(-1)))
    assert [issue.message.split("`")[1] for issue in life.assumed(history)] == ["l50_cm", "l95_cm"]


@pytest.mark.parametrize(
    ("values", "reason"),
    [({"linf_cm": 50, "l50_cm": 20}, "growth_k"), ({"linf_cm": 50, "growth_k": 1, "l50_cm": 200}, "must be below")],
)
def test_an_incomplete_or_impossible_life_history_is_refused(values, reason):
    with pytest.raises(CannotFit, match=reason):
        life.Biology.of(LifeHistory(**values))


def test_the_age_at_maturity_may_come_from_length():
    assert life.age_at_maturity(LifeHistory(linf_cm=100, growth_k=0.1, t0=-1, l50_cm=50)) == 6  # 10 ln 2 - 1
    with pytest.raises(CannotFit, match="age_maturity"):
        life.age_at_maturity(LifeHistory(m=0.1))
