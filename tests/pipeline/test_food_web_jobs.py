"""The jobs of MSVPA and the size spectrum, in a run of a simulated hake, its prey, and a stock with catch alone."""

import numpy as np
import pandas as pd
import pytest
from support import food_web as web
from support.projects import edit, jobs, run, write_catch, write_rows

import donghai

TRUTH = web.simulate()
LIFE = [["hake", 90, 0.25, 0.3], ["sprat", 19, 0.7, 0.6], ["scad", 35, 0.5, 0.5]]


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """The project, and its tables as that run left them."""
    folder = web.write_web(tmp_path_factory.mktemp("web"), TRUTH, feed_fits=True)
    write_catch(folder / "catch.csv", ["scad"])
    write_rows(folder / "stocks.csv", ["stock", "linf_cm", "growth_k", "m"], LIFE)
    more = "catch: catch.csv\nstocks: stocks.csv\nsize_spectrum: {f: 0.6, capture_g: 10, effort: 0.5, mesh: 1}\n"
    edit(folder / "project.yaml", "^methods:\n", more + "priors: {resilience: Medium}\nmethods:\n- cmsy\n")
    run(folder, "--cores", 1)
    return folder, donghai.results(folder / "out")


def test_predation_reaches_the_tables_and_the_preys_own_fit(first_run):
    _, tables = first_run
    assert web.by_year({"predation": tables["predation"].to_dict("records")}, "m2") == pytest.approx(TRUTH.m2, abs=1e-4)
    sprat = tables["age_estimates"].query("stock == 'sprat' and age == 1")
    assert sprat.numbers.to_numpy() == pytest.approx(TRUTH.numbers[:, 1, 0], rel=0.05)


def test_the_spectrum_is_handed_each_stocks_growth_and_catch(first_run):
    _, tables = first_run
    held = tables["spectrum_stocks"].set_index("stock")
    assert dict(held.w_max_g) == pytest.approx({stock: 0.01 * linf**3 for stock, linf, *_ in LIFE})
    fitted = tables["spectrum_catch"].dropna(subset="catch_t").groupby("stock").fitted_t.sum()
    assert dict(fitted) == pytest.approx(dict(tables["catch"].groupby("stock").catch_t.sum()), rel=0.01)
    halved = tables["spectrum_scenarios"].query("stock == 'hake' and effort == 0.5")
    assert halved.spawners_ratio.min() > 1


def test_both_have_a_section_of_the_page(first_run):
    for page in ("ecosystem.html", "zh/ecosystem.html"):
        text = (first_run[0] / "out" / page).read_text("utf-8")
        assert 'id="msvpa"' in text and 'id="spectrum-scenarios"' in text


def test_a_new_ration_refits_only_the_stocks_that_are_eaten(first_run):
    folder, before = first_run
    rations = pd.read_csv(folder / "rations.csv")
    rations.assign(ration_kg=rations.ration_kg / 2).to_csv(folder / "rations.csv", index=False)
    run(folder, "--cores", 1)
    done = jobs(folder / "out")
    assert (done["msvpa"], done["fit"], done["joint"]) == (1, 2, 1)  # the regional summary, but not the spectrum
    eaten = before["predation"].m2 > 0
    assert np.all(donghai.results(folder / "out")["predation"].m2[eaten] < before["predation"].m2[eaten])
