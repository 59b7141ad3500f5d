"""MSVPA against SMS's Baltic run and a simulated web; its input; and its M in the single-species fits."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import food_web as web
from support.projects import edit

from donghai.assess.fitting import Fitting
from donghai.core.errors import InputError
from donghai.ecosystem.msvpa.predation import Abundance, predation_mortality, scaled, suitability_from
from donghai.pipeline import direct
from donghai.pipeline.planning.cases import assemble
from donghai.pipeline.planning.request import Request
from donghai.pipeline.steps.predation_step import predation_part

TRUTH = web.simulate()


def test_the_baltic_predation_mortalities_follow_from_the_numbers_and_from_the_catches(shared):
    baltic = web.Baltic(shared)
    there, m2 = np.isfinite(baltic.m2), baltic.m2_from_catches()
    assert there.sum() == 3072
    assert baltic.m2_from_numbers()[there] == pytest.approx(baltic.m2[there], abs=1e-4)
    assert m2[there] == pytest.approx(baltic.m2[there], abs=1e-4)
    assert baltic.numbers(m2)[there] == pytest.approx(baltic.n[there], rel=1e-4)


@given(st.integers(0, 1000))
def test_suitabilities_from_one_year_of_stomachs_give_back_what_the_stomachs_held(seed):
    rng = np.random.default_rng(seed)
    stomachs, biomass, appetite = rng.random((1, 3, 6)), rng.lognormal(5, 3, (1, 6)), rng.random((1, 3))
    m2 = predation_mortality(Abundance(appetite, biomass), suitability_from(stomachs, biomass))
    assert m2 * biomass[:, :-1] == pytest.approx((appetite @ scaled(stomachs[0]))[:, :-1])


@pytest.fixture(scope="module")
def from_stomachs(tmp_path_factory):
    read = web.read_project(web.write_web(tmp_path_factory.mktemp("web"), TRUTH, [2001, 2011], feed_fits=True))
    return *read, predation_part(*read)


def test_suitabilities_and_m2_are_recovered_from_stomachs(from_stomachs):
    tables = from_stomachs[-1]["tables"]
    assert web.suitabilities(tables) == pytest.approx(web.SUITABILITY, abs=1e-5)
    assert web.by_year(tables, "m2") == pytest.approx(TRUTH.m2, abs=1e-5)
    assert web.by_year(tables, "eaten_t") == pytest.approx(TRUTH.m2 * TRUTH.mean_numbers * web.WEIGHT, rel=1e-3)


@pytest.mark.parametrize("feed", [True, False])
def test_its_m_feeds_a_single_fit_only_if_asked(from_stomachs, feed):
    plan, sheet, parts, result = from_stomachs
    project = plan.project.model_copy(update={"msvpa": plan.project.msvpa.model_copy(update={"feed_fits": feed})})
    (sprat,), _ = assemble(plan.model_copy(update={"project": project, "only": ("sprat",)}), sheet, [*parts, result])
    assert sprat.case.data.ages.m == pytest.approx(web.M1[1] + TRUTH.m2[:, 1] if feed else 0.3, abs=1e-5)
    assert any("MSVPA" in row["message"] for row in sprat.tables["issues"]) == feed
    recruits = Fitting(sprat.case.data, sprat.case.settings).fit("vpa").estimates["recruits"].estimate
    assert (recruits == pytest.approx(TRUTH.numbers[-1, 1, 0], rel=0.05)) == feed


def test_a_predator_without_ages_has_its_numbers_given_in_a_chinese_sheet_of_fewer_years(tmp_path):
    folder = web.write_web(tmp_path, TRUTH)
    year, age = (values.ravel() for values in np.meshgrid(web.YEARS, web.AGES, indexing="ij"))
    columns = {
        "捕食者": "海豹",
        "年份": year,
        "年龄": [f"{one}龄" for one in age],
        "年摄食量（克）": 1000 * web.RATION[age - 1],
    }
    rations = pd.DataFrame(columns | {"数量（千尾）": TRUTH.mean_numbers[:, 0].ravel()})
    rations[year >= 2000].to_csv(folder / "rations.csv", index=False, encoding="gbk")
    diets = pd.read_csv(folder / "diets.csv").assign(predator="海豹")
    diets.replace({"other": "其他"}).to_csv(folder / "diets.csv", index=False)
    ages = pd.read_csv(folder / "ages.csv")  # a survey of the earlier years would be tuned under a guessed M
    ages.assign(survey=ages.survey.where(ages.year >= 2000)).to_csv(folder / "ages.csv", index=False)
    tables = web.msvpa(folder)
    m2, estimated = web.by_year(tables, "m2"), web.by_year(tables, "estimated")[:, 0, 0]
    assert estimated.tolist() == (web.YEARS >= 2000).tolist()
    assert m2[4:] == pytest.approx(TRUTH.m2[4:], abs=1e-5)
    assert m2[0] == pytest.approx(m2[4])


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("diets.csv", "^hake,1,sprat,1,", "hake,1,sprt,1,", "diets.csv, cell C2: sprt has no data at age"),
        ("diets.csv", "^hake,1,sprat,1,", "hake,1,sprat,0,", "sprat has no age 0. Its ages run from 1 to 5"),
        ("diets.csv", "^hake,1,sprat,1,", "hake,1,sprat,,", "D2: The age is blank"),
        ("diets.csv", "^hake,1,sprat,1,", "hake,1,other,,", "given twice"),
        ("diets.csv", "^hake,1,sprat,1,", "hake,1,sprat,1,-", "cell E2: .* cannot be negative"),
        ("rations.csv", "^hake,5,.*", "", "hake has no ration at age 5"),
        ("rations.csv", "^hake,5", "seal,5", "seal has no data at age"),
        ("project.yaml", "    sprat: 0.25\n", "", "The prey sprat needs M1"),
        ("project.yaml", "  other_food_t.*", "", "Suitabilities need `other_food_t`"),
    ],
)
def test_check_refuses_a_faulty_web(tmp_path, file, old, new, said):
    edit(web.write_web(tmp_path, TRUTH) / file, old, new)
    with pytest.raises(InputError, match=said):
        direct.check(Request(str(tmp_path / "project.yaml")))


def test_stocks_of_unknown_units_leave_it_out_with_the_reason(tmp_path):
    edit(web.write_web(tmp_path, TRUTH) / "ages.csv", r" \(thousands\)", "")
    tables = web.msvpa(tmp_path)
    assert "predation" not in tables
    assert not tables["analyses"][0]["ran"]
    assert "units of hake, sprat" in tables["analyses"][0]["note"]


def test_rations_in_the_wrong_unit_give_no_answer(tmp_path):
    edit(web.write_web(tmp_path, TRUTH, [2001]) / "rations.csv", "ration_kg", "ration_t")
    tables = web.msvpa(tmp_path)
    assert "predation" not in tables
    assert "units of the rations" in tables["analyses"][0]["note"]
