"""Catch-MSY, DCAC, DB-SRA and SSS."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from support import catch_only as cases
from support.catch_only import LIFE, METHODS
from support.production import make_case, make_index

from donghai.core.errors import CannotFit
from donghai.methods.catch.catch_msy import catch_msy
from donghai.methods.catch.dbsra import dbsra
from donghai.methods.catch.dcac import dcac
from donghai.methods.catch.reduction import draw_beta
from donghai.methods.catch.sss import sss
from donghai.methods.fit_settings import FitSettings
from donghai.methods.registry import UNITS

CATCH = np.interp(np.arange(25), [0, 15, 24], [20, 1000, 600])
FALLING = make_index(np.arange(2000, 2015), np.geomspace(10, 4, 15))


def fit(method, catch=CATCH, indices=(), **changes):
    """A small fit. `chosen` holds the method's own settings."""
    base = {"life": LIFE, "priors": {"resilience": "Low", "end": (0.2, 0.6)}}
    own = {"draws": 200} | changes.pop("chosen", {})
    merged = base | {key: base.get(key, {}) | new for key, new in changes.items()}
    return make_case(catch, indices, **merged, **{method: own}).fit(METHODS[method])


def warnings(found):
    return " ".join(issue.message for issue in found.issues if issue.severity == "warning")


@pytest.mark.parametrize(("method", "stock"), cases.RUNS)
def test_medians_match_the_reference(shared, method, stock):
    differences = cases.median_differences(shared, method, stock)
    if method == "catch_msy":
        # The reference's few viable draws put its median r and OFL up to 6% low. The next test holds those two.
        differences = {name: differences[name] for name in ("k", "msy")}
    assert max(map(abs, differences.values())) < 0.05


@pytest.mark.parametrize("stock", ["cowcod", "lingcod"])
def test_catch_msy_matches_draw_by_draw(shared, stock):
    assert cases.catch_msy_by_draw(shared, stock) == (0, pytest.approx(0, abs=1e-5))
    ours, theirs, gap = cases.catch_msy_on_the_same_draws(shared, stock)
    assert (ours, gap) == (theirs, pytest.approx(0, abs=1e-6))


@pytest.mark.parametrize("process_sd", [0, 0.1])
def test_catch_msy_weights_give_the_distribution_of_blind_draws(process_sd):
    rng, size = np.random.default_rng(2), 200_000
    r, k, start = rng.uniform([0.2, 1000, 0.5], [1.5, 30_000, 0.9], (size, 3)).T
    b_k = catch_msy.project(CATCH, r, k, start, rng.lognormal(0, process_sd, (26, size)))
    viable = catch_msy.is_viable(b_k, [(24, 0.2, 0.7), (15, 0.3, 0.8)])
    priors = {"r": (0.2, 1.5), "k": (1000, 30_000), "start": (0.5, 0.9), "end": (0.2, 0.7)}
    priors |= {"mid": (0.3, 0.8), "mid_year": 2005}
    found = fit("catch_msy", priors=priors, chosen={"draws": 10_000, "process_sd": process_sd}).draws.population
    for ours, blind in (found.r, r), (found.k, k), (found.b_k, b_k[24]):
        assert np.quantile(ours, [0.25, 0.5, 0.75]) == pytest.approx(
            np.quantile(blind[viable], [0.25, 0.5, 0.75]), rel=0.06
        )


def test_catch_msy_answers_for_a_collapse_but_warns():
    found = fit(
        "catch_msy", np.r_[CATCH, np.full(35, 30)], priors={"r": (0.2, 0.8), "end": (0.01, 0.1)}, chosen={"draws": 2000}
    )
    assert 0.01 <= found.estimates["b_k"].lower < found.estimates["b_k"].upper <= 0.1
    assert "Hardly any" in warnings(found)


@pytest.mark.parametrize(("stock", "solvable"), [("cowcod", 1892), ("china_rockfish", 1999)])
def test_dbsra_matches_draw_by_draw(shared, stock, solvable):
    ours, viable, theirs, accepted = cases.dbsra_by_draw(shared, stock)
    assert viable[accepted].all()
    assert viable.sum() == solvable
    assert cases.largest_gap(ours[:, accepted], theirs[:, accepted]) < 1e-4


@pytest.mark.parametrize("beta", [0.2, 1 / np.e, 0.4, 0.5, 0.7])
def test_dbsra_stock_at_bmsy_yields_msy_for_ever(beta):
    beta, one = np.array([beta]), np.ones(1)
    curve = dbsra.Curve.of(0.1 * one, 0.08 * one, beta)
    assert dbsra.project(np.full(30, curve.u_msy[0] * beta[0]), one, beta, curve, 4) == pytest.approx(beta[0], rel=1e-4)


def test_sss_matches_stock_synthesis(shared):
    assert max(gap for run in cases.sss_gaps(shared) for gap in run.values()) < 0.001


def test_sss_recovers_a_stock_that_was_fished_before_the_series():
    catch, depletion, msy, at_age = cases.aged_stock(0.2, 0.7, np.linspace(0.8, 2, 25), f_before=0.8)
    chosen = {"at_age": at_age, "steepness": 0.7, "steepness_sd": 0, "depletion_sd": 0}
    chosen |= {"start_depletion": depletion[0], "depletion": depletion[-1]}
    found = fit("sss", catch, life={"m": 0.2}, mortality={"log_sd": 0}, chosen=chosen)
    assert found.trajectories["ssb_ssb0"][0] == pytest.approx(depletion, rel=0.002)
    assert found.estimates["msy"].estimate == pytest.approx(msy, rel=0.002)


@given(st.floats(0.03, 3), st.floats(5, 100), st.floats(0.001, 2.8))
@example(2.5, 5.0, 1.28)
def test_sss_solves_the_catch_equation(m, sl50, f):
    at_age, _ = sss.schedules(FitSettings(life=LIFE, sss={"selectivity_cm": (sl50, 1.1 * sl50)}), m)
    model, f = sss.Model(at_age, np.array([m]), np.array([0.7])), np.array([f])
    catch = model.catch(model.unfished, f)
    assert model.catch(model.unfished, model.f_for(model.unfished, catch)) == pytest.approx(catch, rel=0.005)


@pytest.mark.parametrize("name", cases.BLUE_SHARK)
def test_dcac_gives_the_medians_of_the_blue_shark_paper(name):
    assert cases.blue_shark_case(name).fit(dcac).estimates["dcac"].estimate == pytest.approx(
        cases.BLUE_SHARK[name][-1], rel=0.05
    )


def test_dcac_takes_its_fall_and_its_years_from_an_index():
    chosen = {"index": "cpue", "start_depletion": 0.8, "fmsy_m_sd": 0, "bmsy_k_sd": 0}
    found = fit("dcac", indices=[FALLING], mortality={"log_sd": 0}, chosen=chosen)
    assert found.years.tolist() == FALLING.years.tolist()
    assert found.estimates["dcac"] == pytest.approx([CATCH[10:].sum() / (15 + 0.8 * 0.6 / (0.4 * 0.8 * 0.15))] * 3)


def test_dcac_is_as_uncertain_as_an_index_with_gaps_is_noisy():
    rng = np.random.default_rng(1)
    years = np.sort(rng.choice(5000, 2000, replace=False))
    index = make_index(years, rng.lognormal(-0.001 * years, 0.2))
    assert np.log(dcac._change_of_index(index, rng, 10_000)).std() == pytest.approx(0.2 * np.sqrt(2), rel=0.05)
    stated = replace(index, cv=np.full(2000, 0.5))
    assert np.log(dcac._change_of_index(stated, rng, 10_000)).std() == pytest.approx(
        np.sqrt(2 * np.log(1.25)), rel=0.05
    )


def test_dcac_says_when_it_is_unsafe():
    assert not warnings(fit("dcac"))
    rising = fit("dcac", chosen={"delta": -0.6})
    assert np.isnan(rising.estimates["dcac"].upper)
    assert "no upper limit" in warnings(rising)
    assert "above the mean catch" in warnings(rising)
    assert "far below Bmsy" in warnings(fit("dcac", chosen={"depletion": 0.1}))
    with pytest.raises(CannotFit, match="no upper limit"):
        fit("dcac", life={"m": 0.03}, chosen={"delta": -0.9})


@pytest.mark.parametrize(("method", "highest"), [("dcac", 0.2), ("dbsra", 0.2), ("sss", 1.5)])
def test_m_beyond_a_methods_range_is_warned_of(method, highest):
    assert "meant for" not in warnings(fit(method, life={"m": highest}))
    assert "meant for" in warnings(fit(method, life={"m": highest + 0.01}))


@pytest.mark.parametrize("method", METHODS)
def test_msy_or_dcac_is_recovered_from_simulated_stocks(method):
    options = {"r_known": True} if method == "catch_msy" else {}  # else it leans to low r, as documented
    ratios, coverage = cases.recovery(method, 20, **options)["dcac" if method == "dcac" else "msy"]
    assert np.median(ratios) == pytest.approx(1, abs=0.1)
    assert coverage >= 0.85


@pytest.mark.parametrize("method", METHODS)
def test_the_unit_of_catch_changes_only_masses(method):
    tonnes, kilograms = fit(method).estimates, fit(method, 1000 * CATCH).estimates
    for name, interval in tonnes.items():
        assert kilograms[name] == pytest.approx(np.multiply(interval, 1000 if UNITS[name] == "t" else 1), rel=1e-4)


_DRAWN = {"draws": 300, "start_depletion": 0.7, "depletion": 0.3, "depletion_sd": 0.02}
_CURVE = {"fmsy_m": 1, "bmsy_k": 0.3, "bmsy_k_sd": 0.1}
CHANGES = {
    "catch_msy": {"draws": 300, "start_depletion": 0.5, "depletion_year": 2010, "process_sd": 0.01},
    "dcac": _DRAWN | _CURVE | {"index": "cpue", "delta": 0.2, "fmsy_m_sd": 0.1, "fmsy_m_distribution": "normal"},
    "dbsra": _DRAWN | _CURVE | {"depletion_year": 2015, "fmsy_m_log_sd": 0.4},
    "sss": _DRAWN | {"depletion_year": 2015, "steepness": 0.8, "steepness_sd": 0.05, "selectivity_cm": (30, 40)},
}


@pytest.mark.parametrize("method", METHODS)
def test_every_setting_has_an_effect(method):
    tested_elsewhere = {"delta_sd", "at_age"}
    assert set(CHANGES[method]) == set(getattr(FitSettings(), method).model_dump()) - tested_elsewhere
    base = fit(method, indices=[FALLING]).estimates
    for name, value in CHANGES[method].items():
        assert fit(method, indices=[FALLING], chosen={name: value}).estimates != base, name


def test_the_sd_of_a_given_fall_has_an_effect():
    narrow, wide = (fit("dcac", chosen={"delta": 0.4, "delta_sd": sd}).estimates["dcac"] for sd in (0.01, 0.2))
    assert wide.lower < narrow.lower < narrow.upper < wide.upper


@pytest.mark.parametrize("method", METHODS)
def test_every_scenario_of_the_axes_runs_and_differs(method):
    case = make_case(CATCH, [FALLING], life=LIFE, **{method: {"draws": 300}})
    results = [case.fit(METHODS[method]).estimates]
    for key, values in METHODS[method].axes(case.data, case.settings).items():
        section, name = key.split(".")
        for value in values:
            changed = case.settings.model_dump()
            changed[section][name] = value
            results.append(make_case(CATCH, [FALLING], **changed).fit(METHODS[method]).estimates)
    assert len(set(map(str, results))) == len(results) >= 4


@pytest.mark.parametrize(
    "section",
    [
        {"dcac": {"index": "cpue", "delta": 0.1}},
        {"dcac": {"delta": 0.1, "depletion": 0.4}},
        {"dcac": {"delta_sd": 0.1}},
        {"sss": {"at_age": {"spawning_output": [0, 1, 1], "selectivity": [0, 1, 1, 1], "weight": [1, 1, 1]}}},
    ],
)
def test_settings_that_could_have_no_effect_are_refused(section):
    with pytest.raises(ValidationError, match=r"no effect|same ages"):
        FitSettings(**section)


@pytest.mark.parametrize(
    ("method", "changes", "reason"),
    [
        ("catch_msy", {"priors": {"k": (100, 200)}}, "do not suit"),
        ("dbsra", {"priors": {"k": (100, 200)}}, "do not suit"),
        ("sss", {"chosen": {"depletion_year": 2016}}, "from 1991 to 2015"),
        ("sss", {"life": {"growth_k": None}}, "growth_k"),
        ("dcac", {"chosen": {"index": "survey"}}, "no index `survey`"),
        ("dcac", {"chosen": {"depletion": 0.02, "depletion_sd": 0.3}}, "No distribution"),
    ],
)
def test_a_fit_with_no_answer_says_why(method, changes, reason):
    with pytest.raises(CannotFit, match=reason):
        fit(method, **changes)


def test_a_stretched_beta_keeps_its_mean_and_sd():
    draws = draw_beta(np.random.default_rng(1), 100_000, 0.6, 0.2, (0.25, 0.99))
    assert (draws.mean(), draws.std()) == pytest.approx((0.6, 0.2), rel=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=20)
@given(
    st.lists(st.just(0.0) | st.floats(1e-3, 1e6), min_size=8, max_size=20).filter(any),
    st.sampled_from([(0.001, 0.01), (0.01, 0.4), (0.5, 0.9), (0.9, 1.2), (1.1, 1.5)]),
    st.sampled_from([None, (0.01, 0.1), (0.9, 1.5)]),
    st.floats(0.1, 4),
)
def test_any_catch_gives_ordered_intervals_or_a_reason(method, catch, end, start, m):
    try:
        found = fit(method, catch, priors={"end": end, "start": start}, life={"m": m})
    except CannotFit:
        return
    for estimate, lower, upper in found.estimates.values():
        assert 0 <= lower <= estimate < np.inf
        assert not estimate > upper
    assert all(rows.shape == (3, len(catch)) and np.isfinite(rows).all() for rows in found.trajectories.values())
