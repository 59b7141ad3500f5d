import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from support import production as cases
from support.production import make_case, make_index

from donghai.core.errors import CannotFit
from donghai.core.priors import smooth_catch
from donghai.core.settings.given_priors import PriorSettings
from donghai.methods.default_priors import build_priors

DOME = np.interp(range(30), (0, 15, 29), (100, 1000, 300))
INDEX = make_index(range(2000, 2016), np.linspace(5, 2, 16))


def built(tonnes=DOME, indices=(), **priors):
    case = make_case(tonnes, indices, priors={"resilience": "Medium", **priors})
    found, issues = build_priors(case.data, case.settings)
    return found, " ".join(issue.message for issue in issues)


def test_defaults_equal_the_originals(shared):
    figures = cases.default_priors(shared)
    assert len(figures) == 284
    for stock, (ours, theirs) in figures.items():
        assert ours == pytest.approx(theirs, rel=1e-6), stock


def test_partly_given_priors_and_q_equal_the_originals(shared):
    reference = cases.original_results(shared, "BSM")
    for stock, case in cases.original_bsm_cases(shared).items():
        priors, row = case.data.priors, reference[stock][0]
        assert cases.prior_figures(priors) == pytest.approx(cases.original_prior_figures(row), rel=1e-6), stock
        q = priors.q["cpue"]
        assert (q.lower, q.upper) == pytest.approx((float(row["q_prior_lo"]), float(row["q_prior_hi"])), rel=1e-6), (
            stock
        )


def test_every_prior_can_be_replaced_and_says_so():
    ends = {"r": (0.1, 0.3), "k": (1e4, 1e5), "start": (0.3, 0.7), "mid": (0.2, 0.5), "end": (0.6, 0.9)}
    priors, warnings = built(DOME, [INDEX], **ends, mid_year=2003, q={"cpue": (1, 2)})
    for prior, expected in [
        *((getattr(priors, name), value) for name, value in ends.items()),
        (priors.q["cpue"], (1, 2)),
    ]:
        assert (prior.lower, prior.upper, prior.given) == (*expected, True)
    assert (priors.start.year, priors.mid.year, priors.end.year, warnings) == (1990, 2003, 2019, "")


def test_unknown_resilience_is_medium_with_a_warning_unless_r_is_given():
    priors, warnings = built(resilience=None)
    assert (priors.r.lower, priors.r.upper) == (0.2, 0.8) and "Medium" in warnings
    assert built(resilience=None, r=(0.1, 0.2))[1] == ""


@pytest.mark.parametrize(
    ("chosen", "word"),
    [
        ({"mid_year": 2000}, "no prior on depletion"),
        ({"mid_year": 2030, "mid": (0.1, 0.2)}, "outside"),
        ({"q_years": (1990, 1995)}, "no value"),
        ({"q": {"survey": (1, 2)}}, "no such index"),
    ],
)
def test_a_setting_that_cannot_be_used_gives_the_rule_and_a_warning(chosen, word):
    priors, warnings = built(DOME, [INDEX], **chosen)
    assert priors == built(DOME, [INDEX])[0] and word in warnings


def test_a_window_with_no_year_takes_the_rules_year():
    priors, warnings = built(mid=(0.1, 0.2))
    assert (priors.mid.lower, priors.mid.year) == (0.1, built()[0].mid.year) and "no year" in warnings


def test_q_years_must_be_in_order():
    with pytest.raises(ValidationError):
        PriorSettings(q_years=(2010, 2000))


def test_an_absolute_index_has_q_near_one():
    q = built(DOME, [make_index(INDEX.years, INDEX.values, absolute=True)])[0].q["cpue"]
    assert (q.lower, q.upper) == (0.9, 1.1)


def test_q_comes_from_biomass_when_the_fishery_was_closed():
    priors, _ = built(np.where(np.arange(30) < 18, DOME, 0), [INDEX])
    likely = INDEX.values[-6:].mean() / (np.exp(priors.k.log_mean) * priors.end.middle)
    assert priors.q["cpue"].lower < likely < priors.q["cpue"].upper


def test_no_catch_at_all_is_refused():
    with pytest.raises(CannotFit):
        built(np.zeros(10))


def test_smoothing_leaves_constant_catch_alone():
    assert smooth_catch(np.full(9, 7.0)) == pytest.approx(7)


@given(st.lists(st.sampled_from([0, 0, 1, 7, 30, 100, 10_000]), min_size=8, max_size=40).filter(any))
def test_any_catch_gives_ordered_priors_that_do_not_depend_on_the_unit(tonnes):
    index = make_index(range(1992, 1996), np.ones(4))
    priors, in_kg = (built(np.multiply(tonnes, unit), [index])[0] for unit in (1, 1000))
    for prior in priors.r, priors.k, priors.start, priors.mid, priors.end, priors.q["cpue"]:
        assert 0 < prior.lower < prior.upper < np.inf and prior.origin
    assert 1990 < priors.mid.year < priors.end.year
    expected = np.array(cases.prior_figures(priors)) * [1, 1, 1000, 1000, *[1] * 7]
    assert cases.prior_figures(in_kg) == pytest.approx(expected)
