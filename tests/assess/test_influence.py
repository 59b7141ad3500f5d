"""The checks that refit a stock, on made-up fits whose answers are plain."""

from dataclasses import replace

import numpy as np
import pytest
from support.stocks import DATA, made_up_fit, with_fits

from donghai.assess.diagnostics import influence, retrospective
from donghai.assess.diagnostics.checklist import diagnose
from donghai.core.fit import Check, Fit, Interval

EVEN = (np.arange(1000) + 0.5) / 1000
TIGHT = 0.3 + 0.2 * EVEN  # B/k, with a median of 0.4
STUCK = (Check("convergence", "fail", 2, "Stuck."),)


@pytest.fixture
def checked(monkeypatch):
    """The checks by name, given the refit with the window open, and that with the index muted as well."""

    def run(opened, muted=None, base=None):
        def refit(_base, changes, raw=None):
            assert changes == {"priors.end": (0.01, 1)}
            assert raw is None or raw.indices[0].cv.min() > 1000
            return with_fits(DATA, bsm=(muted or made_up_fit(EVEN)) if raw else opened)

        monkeypatch.setattr(influence, "refit", refit)
        checks = influence.depletion_checks(with_fits(DATA, bsm=base or made_up_fit(TIGHT)), "bsm")
        return {check.check: (check.outcome, pytest.approx(check.value, abs=0.002)) for check in checks}

    return run


@pytest.mark.parametrize(("shift", "outcome"), [(-0.26, "warn"), (-0.24, "pass"), (0.24, "pass"), (0.26, "warn")])
def test_opening_the_window_may_shift_the_status_by_a_quarter(checked, shift, outcome):
    assert checked(made_up_fit(TIGHT * (1 + shift)))["prior_influence"] == (outcome, shift)


@pytest.mark.parametrize(("upper", "outcome"), [(1.55, "pass"), (1.65, "warn")])
def test_the_status_must_stay_within_a_factor_of_four_without_the_window(checked, upper, outcome):
    opened = replace(made_up_fit(TIGHT), estimates={"b_bmsy": Interval(0.8, 0.4, upper)})
    assert checked(opened)["prior_influence"] == (outcome, 0)


def test_catch_alone_never_holds_without_the_window(checked):
    assert checked(made_up_fit(TIGHT), base=made_up_fit(TIGHT, index=False)) == {"prior_influence": ("warn", 0)}


@pytest.mark.parametrize("opened", [None, replace(made_up_fit(TIGHT), checks=STUCK)])
def test_a_refit_with_no_answer_passes_nothing(checked, opened):
    assert {name: outcome for name, (outcome, _) in checked(opened).items()} == {"prior_influence": "warn"}


@pytest.mark.parametrize(("width", "outcome"), [(0.9, "warn"), (0.7, "pass")])
def test_the_weight_of_the_index_is_the_share_of_the_range_that_it_rules_out(checked, width, outcome):
    assert checked(made_up_fit(width * EVEN))["index_weight"] == (outcome, 1 - width)


@pytest.mark.parametrize(("inside", "outcome"), [(4, "fail"), (6, "warn"), (24, "warn"), (26, "pass")])
def test_the_bands_of_conflict_with_the_window(checked, inside, outcome):
    opened = made_up_fit([0.5] * inside + [0.7] * (100 - inside))
    assert checked(opened)["prior_conflict"] == (outcome, inside / 100)


def test_a_window_that_is_not_used_cannot_conflict(checked):
    assert checked(made_up_fit(TIGHT), base=made_up_fit(TIGHT, end=(0, 0.1)))["prior_conflict"] == ("pass", 1)


def test_priors_stand_beside_their_posteriors():
    r, k, b_k = influence.prior_posterior(made_up_fit(0.2 + 0.2 * EVEN))
    # A range spans two SDs of the logarithm either side, and a 95% interval 1.96.
    expected = {"r": 0.4 * 2 ** np.array([0, -0.98, 0.98]), "k": 2000 * 4 ** np.array([0, -0.98, 0.98])}
    for row in r, k, b_k:
        limits = [row["prior"], row["prior_lower"], row["prior_upper"]]
        assert limits == pytest.approx(expected.get(row["quantity"], [0.4, 0.21, 0.59]), rel=1e-3)
    assert [row["posterior"] for row in (r, k, b_k)] == pytest.approx([0.4, 1000, 0.3])
    assert [row["moved"] for row in (r, k, b_k)] == pytest.approx([0.9, 0.9, 0.5])


@pytest.mark.parametrize(("resilience", "outcome"), [("High", "pass"), ("Medium", "fail"), ("Low", "fail")])
def test_only_a_stock_of_high_resilience_has_the_wider_band_of_rho(monkeypatch, resilience, outcome):
    monkeypatch.setattr(retrospective, "peel", lambda *_: {2013: made_up_fit(1.25 * TIGHT, index=False)})
    monkeypatch.setattr(influence, "depletion_checks", lambda *_: [])
    checks, _ = diagnose(with_fits(DATA, {"priors.resilience": resilience}, bsm=made_up_fit(TIGHT)), "bsm", 1)
    assert [(one.value, one.outcome) for one in checks if one.check == "mohn_rho_b"] == [(pytest.approx(0.25), outcome)]


def rising(slope):
    """B/Bmsy is the slope times the years since 1990."""
    return Fit({}, np.arange(1991, 2021), {"b_bmsy": np.outer([slope, 0, 9], np.arange(1, 31))})


def test_rho_passes_only_if_every_peel_gave_an_answer():
    def rho(*peels):
        (check,) = retrospective.rho_checks(rising(0.01), dict(zip((2019, 2018), peels, strict=True)), False)
        return check.outcome, pytest.approx(check.value, nan_ok=True)

    assert rho(rising(0.011), rising(0.01)) == ("pass", 0.05)
    assert rho(rising(0.011), None) == ("warn", 0.1)
    assert rho(rising(0.011), rising(np.nan)) == ("warn", 0.1)
    assert rho(None, None) == ("warn", np.nan)


def test_each_peel_is_tabled_up_to_its_own_last_year():
    rows = retrospective.retrospective_rows(rising(1), {2019: None, 2018: rising(2)})
    last = {row["peel"]: (row["year"], row["estimate"]) for row in rows}
    assert last == {0: (2020, 30), 2: (2018, 56)}
    assert min(row["year"] for row in rows) == 2003  # sixteen years that no peel has lost


def test_a_peel_that_broke_down_or_did_not_converge_is_left_out(monkeypatch):
    good = made_up_fit(TIGHT)
    base, refits = with_fits(DATA, bsm=good), iter([None, replace(good, checks=STUCK), good])
    monkeypatch.setattr(type(base), "fit", lambda *_: next(refits))
    assert [fit is good for fit in retrospective.peel(base, "bsm", 3).values()] == [False, False, True]
