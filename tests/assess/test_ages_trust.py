from dataclasses import replace

import numpy as np
import pytest
from support.ages import simulate, true_points

from donghai.advice.examination import examine
from donghai.assess.diagnostics.at_age import _jitter, diagnose_ages
from donghai.core.fit import Interval
from donghai.pipeline.audit import bridge
from donghai.pipeline.case import CASE, Case


def outcomes(checks):
    return {(check.check, check.series): check for check in checks}


def test_a_sound_fit_is_data_informed_and_its_advice_is_the_catch_at_fmsy():
    stock, points = simulate(surveys=2, noise=0.3, last_f=0.05, recruit_sd=0.1), true_points()
    base = stock.fitting({"at_age.draws": 50, "diagnostics.peels": 2, "advice.caps": False, "advice.b_limit": 0})
    tables, status = examine(base, base.settings)
    assert status["evidence"] == "data_informed"
    grid = {row["scenario"]: row["estimate"] for row in tables["sensitivity"] if row.get("quantity") == "ssb"}
    assert grid["at_age.m_factor:0.75"] < grid["base"] < grid["at_age.m_factor:1.25"]
    assert "at_age.without:survey 2" in grid
    (advice,) = tables["advice"]
    b_bmsy = stock.truth["ssb"][-1] / points["bmsy"]
    assert advice["year"] == 2021
    assert 0.9 < advice["catch_t"] / (b_bmsy * points["msy"]) < 1.4  # it is still growing


def test_an_untuned_fit_is_not_data_informed():
    base = simulate(surveys=0).fitting({"at_age.draws": 50, "diagnostics.peels": 0, "sensitivity.default_grid": False})
    assert examine(base, base.settings)[1]["evidence"] != "data_informed"


def test_deaths_that_the_model_does_not_know_show_as_a_retrospective_bias():
    base = simulate(noise=0.2, m_later=0.9).fitting({"at_age.draws": 50})
    full = base.fit("vpa").trajectories["ssb"][0]
    rho = outcomes(diagnose_ages(base, "vpa", 3)[0])["mohn_rho_b", ""]
    stock = simulate(noise=0.2, m_later=0.9)
    then = [stock.fitting({"series.last_year": 2020 - back}).fit("vpa").estimates["ssb"].estimate for back in (1, 2, 3)]
    assert rho.value == pytest.approx(np.mean(then / full[-2:-5:-1]) - 1)
    assert rho.outcome == "fail" and rho.value > 0


def test_a_survey_that_drifts_fails_the_runs_test_and_moves_the_answer():
    stock = simulate(surveys=2)
    stock.data.ages.surveys[1].numbers[-10:] *= np.geomspace(1, 6, 10)[:, None]
    base = stock.fitting({"at_age.draws": 50})
    base.fit("vpa")
    checks = outcomes(diagnose_ages(base, "vpa", 0)[0])
    assert checks["runs_test", "survey 2"].outcome == "fail"
    assert checks["survey_influence", "survey 2"].value < -0.25
    assert checks["jitter", ""].outcome == "pass"


@pytest.mark.parametrize(
    ("gap", "factor", "outcome"), [(0, 1, "pass"), (5, 2, "warn"), (-5, 2, "fail"), (0, 2, "fail")]
)
def test_only_a_start_that_fits_as_well_elsewhere_condemns_the_fit(gap, factor, outcome):
    fit = simulate(years=10).fitting({"at_age.draws": 50}).fit("vpa")
    objective, ssb = fit.estimates["objective"].estimate, fit.estimates["ssb"].estimate
    other = replace(fit, estimates={"objective": Interval(objective + gap), "ssb": Interval(ssb * factor)})
    assert _jitter(fit, [fit, other]).outcome == outcome


def test_diff_tells_a_revised_survey_from_a_new_year():
    stock = simulate()
    new = CASE.validate_json(CASE.dump_json(Case("a", stock.data, stock.fitting().settings)))
    assert not list(bridge.changed_values(stock.data, new.data))
    old = replace(new, data=replace(new.data, ages=new.data.ages.within(0, 2019)))
    old.data.ages.surveys[0].numbers[5, 2] *= 2
    changes = {(row["series"], row["year"]): row["change"] for row in bridge.changed_values(old.data, new.data)}
    assert changes == {("survey 1", 1996): "revised"} | {(name, 2020): "added" for name in ("", "catch", "survey 1")}
    steps = dict(bridge.steps(old, new))
    assert [(cause, case.data.ages.years[-1]) for cause, case in steps.items()] == [
        ("revised_data", 2019),
        ("new_years", 2020),
    ]
