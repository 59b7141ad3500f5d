import numpy as np
import pytest
from support.length_truths import EDGES, LIFE, fishery, lbb_truth
from support.lengths import LBB_CASES, LBB_LONG_CHAINS, changed, lbb_as_original, lbb_case

from donghai.assess.fitting import Fitting
from donghai.core.fit import Fit
from donghai.core.stock import Lengths, StockData
from donghai.methods.fit_settings import FitSettings
from donghai.methods.lengths.lbb import lbb
from donghai.methods.lengths.lbb.biomass import relative_biomass
from donghai.methods.lengths.lbb.year import Parameters, gaps


@pytest.mark.parametrize("name", LBB_CASES)
def test_priors_of_the_original(shared, name):
    case = lbb_case(shared, name)
    pooled, theirs = lbb.prepare(case.data, case.settings)[1], case.values("priors")
    ours = pooled.linf, pooled.linf_sd, pooled.z_k, pooled.lc
    assert ours == pytest.approx([theirs[key] for key in ("Linf.pr", "Linf.sd.pr", "ZK.nls", "Lc.st")], rel=0.005)


def test_biomass_from_the_originals_parameters(shared):
    results = lbb_case(shared, "PIL_GSA22").table("results_long_chain")
    parameters = Parameters(*results[["Linf", "Lc", "r.alpha", "MK", "FK", "FK"]].to_numpy().T[:, :, None])
    np.testing.assert_allclose(relative_biomass(parameters, 4, 0.5), results.BB0, rtol=1e-6)


@pytest.mark.parametrize("name", LBB_LONG_CHAINS)
def test_long_chains_on_the_originals_rows(shared, name):
    case = lbb_case(shared, name)
    ours = lbb_as_original(case, np.random.default_rng(1))
    np.testing.assert_allclose(ours, case.table("results_long_chain").BB0, rtol=0.1)


@pytest.mark.parametrize("name", LBB_LONG_CHAINS)
def test_last_year_and_reference_point_of_the_long_chains(shared, name):
    case = lbb_case(shared, name)
    b_b0, share, b_bmsy = (case.fit(lbb).estimates[key].estimate for key in ("b_b0", "bmsy_b0", "b_bmsy"))
    assert b_b0 == pytest.approx(case.table("results_long_chain").BB0.iloc[-1], rel=0.1)
    assert share == pytest.approx(case.values("summary_long_chain")["BFM1B0"], rel=0.01)
    assert b_bmsy == pytest.approx(b_b0 / share)


def test_sparse_merged_years_are_not_ruled_by_their_empty_classes(shared):
    case = lbb_case(shared, "SEPIOFF_CY")
    np.testing.assert_allclose(case.fit(lbb).trajectories["b_b0"][0], case.table("results").BB0, rtol=0.25)


def test_only_an_isolated_gap_among_full_classes_is_fitted():
    assert np.flatnonzero(gaps(np.array([1, 0, 20, 50, 0, 40, 30, 20, 0, 1]))).tolist() == [4]
    assert not gaps(np.array([1, 0, 20, 0, 50, 0, 40, 0, 20, 0, 1])).any()


@pytest.mark.parametrize("f_m", [0.5, 1, 2.5])
def test_recovers_the_truth(f_m):
    stock = lbb_truth(f_m, np.random.default_rng(1), fish=10**5)
    assert stock.fit(lbb).estimates["b_b0"].estimate == pytest.approx(stock.values["b_b0"], rel=0.15)


def test_estimated_pile_up_lies_between_none_and_all():
    full, estimated, none = (
        lbb_truth(1, np.random.default_rng(1), pile_up=pile).fit(lbb).estimates["b_b0"].estimate
        for pile in (True, "estimate", False)
    )
    assert 0.95 * full < estimated < 1.05 * none


def test_gill_net_selectivity_is_recovered():
    length = np.linspace(0, 49.9, 5000)
    selected = np.exp(-(((length - 28) / 6) ** 2) / 2)
    alive = np.exp(-np.cumsum((1.5 + selected) * (length[1] / (50 - length)))) / (50 - length)
    counts = np.round(np.histogram(length, EDGES, weights=alive * selected)[0] * 1e4)
    settings = FitSettings(life=LIFE, lbb={"selectivity": "gaussian"})
    data = StockData(lengths=Lengths(np.array([2020]), EDGES, counts[None]))
    estimates = lbb.fit(data, settings, np.random.default_rng(1)).estimates
    assert estimates["lc"].estimate == pytest.approx(28 - 6 * 1.177, abs=1.5)
    assert estimates["f_m"].lower < 1 / 1.5 < estimates["f_m"].upper


def test_the_end_window_comes_from_lengths_only_when_asked():
    stock = fishery(np.random.default_rng(1))
    unasked, asked = (
        Fitting(stock.data, changed(stock.settings, priors={"from_lbb": choice})) for choice in (False, True)
    )
    end = asked.data.priors.end
    assert (end.lower, end.upper) == lbb.depletion_window(asked.fit("lbb"), 2020)
    assert (end.lower, end.upper) != (unasked.data.priors.end.lower, unasked.data.priors.end.upper)


def test_a_small_sample_gets_wider_limits_than_a_large_one():
    small, large = (lbb_truth(1, np.random.default_rng(1), fish).fit(lbb).estimates["z_k"] for fish in (100, 10**5))
    assert small.upper - small.lower > 2 * (large.upper - large.lower)


@pytest.mark.parametrize(
    ("band", "year", "window"),
    [([0.3, 0.1, 0.9], 2023, None), ([0.02, 0.0, 0.04], 2020, (0.01, 0.21)), ([1, 0.95, 1], 2022, (0.6, 1))],
)
def test_window_is_near_in_time_and_never_narrow(band, year, window):
    assert lbb.depletion_window(Fit({}, np.array([2020]), {"b_b0": np.array(band)[:, None]}), year) == window
