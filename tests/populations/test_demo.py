import numpy as np
import pandas as pd
import pytest
import yaml

import donghai
from donghai.core.bundled import ROOT
from donghai.core.errors import InputError, Log
from donghai.core.files import Files
from donghai.data.catch import read_catch
from donghai.data.stock_names import Names
from donghai.data.stocks import read_stocks
from donghai.methods.fit_settings import FitSettings
from donghai.pipeline.planning.project import Project
from donghai.populations.simulation.demo import write_demo
from donghai.sampling.programme import process_samples

CONFIG = ROOT / "config"
PROJECT = Project(**yaml.safe_load((CONFIG / "demo.yaml").read_text(encoding="utf-8")))
PUBLISHED = pd.read_csv(ROOT / "resources" / "east-china-sea" / "published.csv")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    write_demo(PROJECT.simulation, Files(CONFIG), folder)
    return folder


@pytest.fixture(scope="module")
def files(folder):
    return Files(CONFIG, {f"simulated/{path.name}": path for path in folder.iterdir()})


@pytest.fixture(scope="module")
def truth(folder):
    return pd.read_csv(folder / "truth.csv")


def test_the_files_repeat_byte_for_byte_and_say_that_they_are_simulated(folder, tmp_path):
    write_demo(PROJECT.simulation, Files(CONFIG), tmp_path)
    for path in folder.iterdir():
        assert path.read_bytes() == (tmp_path / path.name).read_bytes()
        start = (
            pd.read_excel(path, engine="calamine").columns[0]
            if path.suffix == ".xlsx"
            else path.read_text(encoding="utf-8")[:300]
        )
        assert "simulated" in start.lower()


def test_stocks_follow_the_published_tables(truth):
    published = PUBLISHED.sort_values("method").groupby(["stock", "quantity"]).estimate.first().unstack()
    last = truth.query("year == 2019").set_index("stock").sort_index()
    np.testing.assert_allclose(last[["r", "k", "b_k"]], published[["r", "k", "b_k"]], rtol=0.01)
    sheet = pd.read_csv(ROOT / "resources" / "east-china-sea" / "stocks.csv", index_col="stock")
    assert truth.groupby("stock").year.min().to_dict() == sheet.first_year.to_dict()


def test_the_corrections_and_gap_rules_mend_the_yearbook(files, truth):
    log = Log()
    stocks = read_stocks(PROJECT.stocks, files, log, FitSettings)
    catch = pd.DataFrame(read_catch(PROJECT.catch, stocks, Names(stocks), files, log)["catch"])
    both = catch.merge(truth, on=["stock", "year"], suffixes=("", "_true"))
    assert not log.problems and len(both) == len(truth)
    assert set(catch.query("basis == 'interpolated'").year) == {1967, 1968, 1989}
    assert np.abs(np.log(both.catch_t / both.catch_t_true)).max() < 0.2


def test_the_samples_give_the_published_seven_an_index_of_their_biomass(files, truth):
    log = Log()
    names = Names(read_stocks(PROJECT.stocks, files, log, FitSettings))
    tables = {name: process_samples(name, each, names, files, log) for name, each in PROJECT.samples.items()}
    indices = pd.concat(pd.DataFrame(each["indices"]) for each in tables.values()).merge(truth)
    assert set(indices.stock) == set(PUBLISHED.query("method == 'bsm'").stock)
    assert np.log(indices["index"] / indices.b_t).groupby([indices.stock, indices.series]).std().max() < 0.2
    raised = pd.DataFrame(tables["ports"]["raised_totals"]).merge(truth, on=["stock", "year"], suffixes=("", "_true"))
    np.testing.assert_allclose(raised.catch_t, raised.catch_t_true, rtol=0.15)
    np.testing.assert_allclose(raised.coverage, 0.02, rtol=0.1)


def test_a_stock_with_no_published_figures_is_refused(tmp_path):
    PUBLISHED.query("stock != 'hairtail'").to_csv(tmp_path / "published.csv", index=False)
    files = Files(CONFIG, {PROJECT.simulation.published.file: tmp_path / "published.csv"})
    with pytest.raises(InputError, match="hairtail cannot be simulated without r, k"):
        write_demo(PROJECT.simulation, files, tmp_path)


def _data_of(folder, stock, name_zh):
    def read(name):
        return pd.read_csv(folder / name, skiprows=int(name != "truth.csv"))

    sheets = pd.read_excel(folder / "yearbook.xlsx", None, header=2, index_col=0, engine="calamine")
    return [
        read("truth.csv").query("stock == @stock"),
        read("lengths.csv").query("stock == @stock"),
        read("trips.csv").query("species == @name_zh"),
        read("hauls.csv").filter(["year", "depth_m", "swept_km2", f"{stock}_kg"]).query("2000 <= year <= 2019"),
        pd.concat(sheets)[name_zh].dropna().reset_index(),
        read("register.csv"),
    ]


def test_adding_removing_and_reordering_stocks_changes_no_other_stock(folder, tmp_path):
    design, changed = PROJECT.simulation, {}
    for spec in (design.stocks, design.published, design.histories):
        rows = pd.read_csv(CONFIG / spec.file)
        twin = rows.query("stock == 'small_yellow_croaker'").assign(stock="twin")
        twin = twin.replace({"name_zh": {"小黄鱼": "新种"}, "survey_from": {2000: 1990}, "year": {2019: 2022}})
        kept = rows.query("stock not in ['hairtail', 'anchovy', 'large_yellow_croaker']")
        changed[spec.file] = tmp_path / f"design{len(changed)}.csv"
        pd.concat([twin, kept.sort_values("stock", kind="stable")]).to_csv(changed[spec.file], index=False)
    write_demo(design, Files(CONFIG, changed), tmp_path)
    names = pd.read_csv(CONFIG / design.stocks.file, index_col="stock").name_zh
    for stock in ("small_yellow_croaker", "pomfret"):
        before, after = (_data_of(each, stock, names[stock]) for each in (folder, tmp_path))
        for old, new in zip(before, after, strict=True):
            assert old.fillna(-1).to_numpy().tolist() == new.fillna(-1).to_numpy().tolist()
    truth = pd.read_csv(tmp_path / "truth.csv", index_col=["stock", "year"])
    assert truth.b_k["twin"].iloc[1] != truth.b_k["small_yellow_croaker"].iloc[1]


def test_the_stock_with_ages_gives_the_true_catch_and_its_fit_recovers_the_true_spawners(folder, truth):
    given, real = (pd.read_csv(folder / name, skiprows=1) for name in ("ages.csv", "truth_at_age.csv"))
    own = truth[truth.stock.isin(given.stock)].set_index("year")
    products = (given.catch_thousands * given.weight_kg).groupby(given.year).sum()
    np.testing.assert_allclose(products, own.catch_t[products.index], rtol=1e-5)
    assert real.true_b_bmsy.iloc[-1] == pytest.approx(own.b_bmsy.iloc[-1], rel=0.02)
    fitted = donghai.fit(ages=folder / "ages.csv", method="sam")["estimates"].set_index("quantity").loc["ssb"]
    ssb = (real.true_thousands * given.weight_kg * given.maturity)[given.year == 2019].sum()
    assert fitted.lower < ssb < fitted.upper < 3 * fitted.lower


def test_one_stock_is_measured_by_month_and_every_year_keeps_its_fish(folder):
    tables = donghai.fit(lengths=folder / "lengths.csv", method="catch_curve")
    assert set(tables["lengths"].groupby(["stock", "year"])["count"].sum()) == {1500}
    assert tables["dated_lengths"].groupby("stock").date.nunique().to_dict() == {"small_yellow_croaker": 24}
