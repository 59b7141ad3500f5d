"""The integrated and the length-structured model."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import synthesis as stocks
from support.synthesis import KNOWN_LIFE, LIVES, by_age, by_length

from donghai.advice.projection import project
from donghai.assess.base_case import choose_base_case
from donghai.assess.diagnostics.checklist import diagnose
from donghai.assess.evidence import is_full_assessment
from donghai.assess.rows import tabulate
from donghai.assess.scenarios import scenarios
from donghai.assess.sensitivity import refit
from donghai.cli import main
from donghai.core.ages import new_fleet
from donghai.core.errors import InputError
from donghai.core.stock import Index, Lengths
from donghai.core.tables import conformed, labelled
from donghai.methods.lengths.integrated import integrated
from donghai.methods.lengths.length_structured import length_structured
from donghai.methods.lengths.synthesis.fitting import likelihood_of
from donghai.methods.lengths.synthesis.likelihood import deviances
from donghai.methods.lengths.synthesis.observations import robust
from donghai.methods.registry import METHODS
from donghai.pipeline.case import CASE, Case
from donghai.populations import sizes
from donghai.report.figures.ages import figures
from donghai.report.results import Results

SIMULATORS = {"integrated": by_age, "length_structured": by_length}
SHAPES = {"integrated": integrated.by_age, "length_structured": length_structured.by_length}
SHORT = {"life": LIVES[1], "years": 20}  # which is quick to fit
both = pytest.mark.parametrize("method", SIMULATORS)


def test_it_gives_stock_synthesis_numbers_at_its_parameters(shared, tmp_path):
    tables = stocks.fit_small_case(shared, tmp_path)
    assert max(stocks.small_gaps(shared, tables).values()) < 1e-4
    assert max(stocks.small_term_gaps(shared, tables).values()) < 1e-2


def test_from_crude_starts_the_command_comes_near_stock_synthesis_fit(shared, tmp_path, capsys):
    """That fit also saw ages and mean lengths at age."""
    files, settings = stocks.small_case(shared, tmp_path, published=False)
    options = [word for name, path in files.items() for word in (f"--{name}", str(path))]
    assert not main(
        ["fit", "--method", "integrated", *options, "--set", *(f"{k}={json.dumps(v)}" for k, v in settings.items())]
    )
    rows = {row["quantity"]: row for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}
    assert float(rows["ssb0"]["estimate"]) == pytest.approx(54773.8, rel=0.05)
    assert float(rows["ssb"]["lower"]) < 9552.99 < float(rows["ssb"]["upper"])


def test_lengths_of_an_unknown_index_are_refused(shared, tmp_path):
    lengths = [{"file": str(tmp_path / "lengths2.csv"), "stock": "catch", "index": "fleet22"}]
    with pytest.raises(InputError, match=r"no such index.*fleet2`"):
        stocks.fit_small_case(shared, tmp_path, lengths=lengths)


def test_the_normal_matrix_is_that_of_fishmethods(shared):
    assert stocks.chen_gap(shared) < 1e-8


def test_growth_matrices_keep_every_fish_and_grow_it_as_von_bertalanffy():
    edges = np.arange(0, 60.1, 0.5)
    middles, small = edges[1:] - 0.25, slice(10, 60)
    increment = (50 - middles) * (1 - np.exp(-0.3))
    gamma, normal = sizes.gamma_growth(edges, 50, 0.3, 0.8), sizes.normal_growth(edges, 50, 0.3, (4, 0.05, -0.7))
    for matrix in (gamma, normal):
        assert matrix.sum(axis=1) == pytest.approx(1) and not np.tril(matrix, -1).any() and matrix.min() > -1e-12
        assert (matrix @ middles - middles)[small] == pytest.approx(increment[small], rel=1e-3)
    assert (gamma @ middles**2 - (gamma @ middles) ** 2)[small] == pytest.approx(0.8 * increment[small], rel=0.02)
    assert gamma[-5, -5] == pytest.approx(1)


def test_the_equilibrium_in_length_classes_solves_its_linear_system():
    rng = np.random.default_rng(1)
    growth = np.triu(rng.random((3, 6, 6)))
    growth[:, 0, 0] = 0
    growth /= growth.sum(axis=-1, keepdims=True)
    table = sizes.SizeTable(np.full(6, 0.3), *rng.random((4, 3, 6)), growth=growth)
    f = np.array([0, 0.5, 2])
    assert table.aged(table.survivors(f), f) + np.eye(6)[0] == pytest.approx(table.survivors(f))


def test_deviances_add_up_to_the_multinomial():
    observed, expected = robust(np.random.default_rng(1).integers(0, 5, (2, 3, 8)).astype(float))
    sizes = np.array([10.0, 50, 200])
    wanted = sizes @ (observed * np.log(observed / expected)).sum(axis=1)
    assert (deviances(observed, expected, sizes) ** 2).sum() / 2 == pytest.approx(wanted)


@both
def test_the_gradient_agrees_with_central_differences_of_the_objective(method):
    fitting = SIMULATORS[method](1, aged=6, **SHORT).fitting(method)
    likelihood = likelihood_of(SHAPES[method], fitting.data, fitting.settings, getattr(fitting.settings, method))
    layout = likelihood.parameters
    x, free = layout.start + np.random.default_rng(1).normal(0, 0.05, len(layout.start)), layout.fitted | layout.held
    residuals, slopes = likelihood.slopes(likelihood.residuals, x, free)
    steps = 1e-5 * np.eye(len(x))[free]
    central = [(likelihood.objective(x + step) - likelihood.objective(x - step)) / 2e-5 for step in steps]
    assert slopes @ residuals == pytest.approx(central, rel=1e-4, abs=1e-3)


@both
@pytest.mark.parametrize(("peak", "seed"), [(0.6, 1), (3.0, 2)])
def test_it_tells_a_depleted_stock_from_a_healthy_one_and_projects_it(method, peak, seed):
    stock = SIMULATORS[method](seed, LIVES[1], peak=peak, noise=0.2)
    fit = stock.fitting(method, **KNOWN_LIFE | {f"{method}.sample_size": 2000}).fit(method)
    assert fit.converged
    for name, true in stock.truth.items():
        assert fit.estimates[name].estimate == pytest.approx(true, rel=0.3)
    assert (fit.estimates["b_bmsy"].estimate < 1) == (fit.estimates["f_fmsy"].estimate > 1) == (peak > 1)
    population, last = fit.draws.population, stock.data.catch.tonnes[-1]
    assert population.biomass / population.bmsy == pytest.approx(fit.draws.b_bmsy[:, -1])
    taken = population.step(np.random.default_rng(1), catch_t=last)[1]
    assert np.median(taken.f_fmsy) == pytest.approx(fit.estimates["f_fmsy"].estimate, rel=0.15)
    future = project(population, last, 40, 1, f_fmsy=1.0)
    assert future.b_bmsy[:, -10:].mean() == pytest.approx(1, abs=0.1)
    assert future.catch_t[:, -10:].mean() == pytest.approx(population.msy.mean(), rel=0.1)


def test_the_error_of_a_held_m_widens_the_limits_as_refits_would():
    stock = by_age(3, **SHORT)
    held = KNOWN_LIFE | {"integrated.estimate": [], "integrated.reweight": False, "at_age.draws": 2000}

    def log_b(**changes):
        return np.log(stock.fitting(**held | changes).fit("integrated").estimates["b_bmsy"])

    known, unsure = log_b(), log_b(**{"mortality.log_sd": 0.2})
    slope = (log_b(**{"at_age.m_factor": np.exp(0.1)})[0] - log_b(**{"at_age.m_factor": np.exp(-0.1)})[0]) / 0.2
    assert slope > 0 and unsure[0] == pytest.approx(known[0], abs=1e-3)
    assert unsure[2] - unsure[1] == pytest.approx(np.hypot(known[2] - known[1], 2 * 1.96 * 0.2 * slope), rel=0.15)


def test_noisy_data_lose_weight():
    stock = by_age(4, **SHORT)
    (index,), rng = stock.data.indices, np.random.default_rng(1)
    noisy = replace(index, values=index.values * rng.lognormal(0, 0.8, len(index.values)))
    fit = replace(stock, data=replace(stock.data, indices=(noisy,))).fitting().fit("integrated")
    assert fit.index_fits[0].log_sd.mean() == pytest.approx(0.8, rel=0.35)


def test_the_answer_does_not_hang_on_units_or_on_years_without_catch():
    stock = by_age(5, **SHORT)
    catch = replace(stock.data.catch, tonnes=stock.data.catch.tonnes * (np.arange(20) != 10))
    small, large = (
        replace(stock, data=replace(stock.data, catch=replace(catch, tonnes=catch.tonnes * times)))
        .fitting()
        .fit("integrated")
        for times in (1, 1000)
    )
    assert small.converged and small.trajectories["f_fmsy"][0, 10] < 1e-9
    assert large.estimates["b_bmsy"] == pytest.approx(small.estimates["b_bmsy"], rel=0.01)
    assert large.estimates["msy"].estimate == pytest.approx(1000 * small.estimates["msy"].estimate, rel=0.01)
    assert any("lengths of 2010 are left out" in issue.message for issue in small.issues)


@pytest.mark.parametrize(("design", "leads"), [({}, False), ({"aged": 8, "index": False}, False), ({"aged": 8}, True)])
def test_it_leads_unasked_only_with_ages_and_an_index(design, leads):
    fitting = by_age(6, **SHORT, **design).fitting(methods=["integrated", "lbb"])
    assert (choose_base_case(fitting).method == "integrated") == leads
    assert len(integrated.axes(fitting.data, fitting.settings)) > 1 if leads else "integrated" not in fitting.fits
    assert not leads or not is_full_assessment(fitting.fits["integrated"])  # that takes a survey at age


def test_the_length_structured_model_runs_only_where_it_is_wanted():
    stock, method = by_length(1, **SHORT), METHODS["length_structured"]
    wanting = ({"life.length_type": "carapace"}, {"headline": method.name}, {"length_structured.dome": 0.9})
    assert "cannot be aged" in method.lacks(stock.data, stock.fitting(methods="auto").settings)
    assert not any(method.lacks(stock.data, stock.fitting(methods="auto", **one).settings) for one in wanting)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"life.growth_k": None}, "needs L∞, K"),
        ({"life.linf_cm": 5, "life.l50_cm": 3}, "Check the unit"),
        ({"integrated.fixed": {"sl5": 10}}, "no parameter sl5"),
        ({"integrated.classes_cm": (10, 11)}, "classes_cm"),
        ({"at_age.fbar": (3, 40)}, "at_age.fbar"),
    ],
)
def test_a_fit_that_cannot_be_made_says_why(changes, reason):
    fitting = by_age(1, **SHORT).fitting(**changes)
    assert not fitting.fit("integrated") and reason in fitting.left_out["integrated"]


def test_a_stock_too_small_for_its_catch_does_not_converge_and_the_next_method_leads():
    changes = KNOWN_LIFE | {"methods": ["integrated", "lbb"], "integrated.fixed": {"ssb0": 10}}
    base_case = choose_base_case(by_age(6, aged=8, **SHORT).fitting(**changes))
    assert base_case.method == "lbb" and "integrated" in base_case.note


def test_an_index_keeps_its_lengths_when_a_case_is_stored():
    fitting = by_age(1, **SHORT).fitting()
    index = replace(fitting.data.indices[0], lengths=Lengths(np.array([2010]), np.arange(3.0), np.ones((1, 2))))
    case = Case("a", replace(fitting.raw, indices=(index,)), fitting.settings)
    assert CASE.validate_json(CASE.dump_json(case)).data.indices[0].lengths.counts.tolist() == [[1, 1]]


@both
def test_its_diagnostics_and_grid(method):
    fitting = SIMULATORS[method](7, **SHORT).fitting(method)
    base = fitting.fit(method)
    checks, tables = diagnose(fitting, method, 1)
    outcomes = pd.Series({check.check: check.outcome for check in checks})
    assert outcomes["jitter"] == "pass" and {"survey_influence", "mohn_rho_r", "hindcast_mase"} <= set(outcomes.index)
    assert sum(check.check == "mohn_rho_b" for check in checks) == 1
    assert max(row["year"] for row in tables["retrospective"] if row["peel"]) == 2018
    assert {row["series"] for row in tables["surveys_left_out"]} == {"cpue"}
    lower_m = next(one for one in scenarios(fitting, fitting.settings, method) if one.axis == "at_age.m_factor")
    assert refit(fitting, lower_m.changes).fit(method).estimates["m"].estimate == pytest.approx(0.75 * LIVES[1].m)
    assert base.estimates["m"].estimate != LIVES[1].m


def test_a_survey_at_age_and_an_absolute_index_are_fitted():
    """The survey is made from a first fit's numbers, so the second must find its q and stay where it was."""
    stock = by_age(8, aged=10, **SHORT)
    first = stock.fitting(**KNOWN_LIFE).fit("integrated")
    at_age = pd.DataFrame(first.tables["age_estimates"]).query("year >= 2010").pivot(index="year", columns="age")
    recruits = np.where(np.arange(9) == 1, 0.01 * at_age.numbers.to_numpy(), np.nan)
    surveys = (
        new_fleet("young", 1, 1, recruits.shape, numbers=recruits, timing=0.0),
        new_fleet("trawl", 0, 8, recruits.shape, numbers=at_age.numbers.to_numpy(), timing=0.0, plus_group=True),
    )
    spawners = Index("eggs", first.years[-3:], first.trajectories["ssb"][0, -3:], np.full(3, 0.1), absolute=True)
    data = replace(stock.data, ages=replace(stock.data.ages, surveys=surveys), indices=(*stock.data.indices, spawners))
    meaning = {"at_age.indices": {"eggs": {"measure": "ssb"}}}
    fit = replace(stock, data=data).fitting(**KNOWN_LIFE | meaning).fit("integrated")
    assert is_full_assessment(fit) and [one.name for one in fit.index_fits] == ["cpue", "eggs"]
    assert fit.estimates["q:young"].estimate == pytest.approx(0.01, rel=0.1)
    assert fit.estimates["q:eggs"].estimate == pytest.approx(1, rel=0.05)
    assert fit.estimates["ssb"].estimate == pytest.approx(first.estimates["ssb"].estimate, rel=0.1)


def test_the_page_of_a_fit_without_ages_shows_its_lengths_and_recruits():
    fitting = by_length(1, **SHORT).fitting("length_structured")
    pictures = figures(Results(conformed(labelled(tabulate(fitting, {}), stock="crab"))), "length_structured")
    drawn = {picture.name: picture for part in pictures.values() for picture in part}
    assert {"ages-ssb", "ages-stock-recruit", "lengths-selectivity"} <= drawn.keys() and "ages-selectivity" not in drawn
    rows = drawn["lengths-residuals-1"].rows
    assert {row["year"] for row in rows} == set(fitting.data.lengths.years)
    assert all(row["residual"] * (row["observed"] - row["expected"]) >= 0 for row in rows)


def test_synthesis_every_setting_has_an_effect():
    """The settings that both share are tried on the quicker one."""
    shared = {"linf_error": 0.1, "k_error": 0.3, "steepness": 0.6, "steepness_error": 0.2, "estimate": "linf"}
    shared |= {"recruitment_sd": 0.3, "catch_sd": 0.2, "initial_catch": 0, "initial_catch_sd": 0.1, "dome": 0.5}
    shared |= {"classes_cm": (0, 32), "sample_size": 20, "reweight": False, "fixed": {"sl50": 12}}
    shared |= {"deviations": {2015: 1}}
    own = {
        "integrated": {"plus_age": 3, "as_stock_synthesis": True},
        "length_structured": {"growth_spread": (3, 0.05, -0.5), "as_fishmethods": True},
    }
    stock = by_age(1, LIVES[1], years=12)

    def result(method, changes):
        settings = {f"{method}.{name}": value for name, value in changes.items()} | {"at_age.draws": 50}
        return stock.fitting(method, **settings).fit(method).estimates["b_bmsy"]

    assert all({*shared, *own[method]} == set(METHODS[method].settings.model_fields) for method in own)
    trials = [("integrated", dict([change])) for change in (shared | own["integrated"]).items()]
    trials += [("length_structured", dict([*own["length_structured"].items()][:count])) for count in range(3)]
    results = [result("integrated", {}), *(result(*trial) for trial in trials)]
    assert len(set(results)) == len(results)
