import numpy as np
import pandas as pd
import pytest
import yaml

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
