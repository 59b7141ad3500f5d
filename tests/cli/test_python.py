"""Data frames and figures in a notebook."""

from xml.etree import ElementTree

import pandas as pd
import pytest
from support.projects import write_project

import donghai


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = write_project(tmp_path_factory.mktemp("notebook"), ["cod", "带鱼"], index=True)
    return folder / "catch.csv", folder / "stocks.csv"


@pytest.fixture(scope="module")
def fitted(files):
    return donghai.fit(*files, method="cmsy")


def test_data_frames_give_what_their_files_give(files, fitted):
    catch, stocks = map(pd.read_csv, files)
    indices = catch[["stock", "year", "index"]]
    tables = donghai.fit(catch.drop(columns="index"), stocks.set_index("stock"), indices=indices, method="cmsy")
    pd.testing.assert_frame_equal(tables["estimates"], fitted["estimates"])
    assert tables["indices"]["index"].tolist() == catch["index"].tolist()


LONG = pd.DataFrame(
    {"stock": ["cod"] * 2 + ["带鱼"] * 2, "year": [2001, 2002] * 2, "catch_t": [1.234, 2.345, 3.456, 4.567]}
)
WIDE = LONG.pivot(index="year", columns="stock", values="catch_t")


@pytest.mark.parametrize(
    "frame",
    [
        LONG,
        LONG.set_axis([7, 3, 2001, 9]),
        LONG.set_index(["stock", "year"]),
        LONG.astype({"stock": "category", "year": float, "catch_t": object}),
        LONG.convert_dtypes(),
        WIDE,
        WIDE.T,
        WIDE.T.rename_axis(index=None),
    ],
)
def test_a_frame_is_read_in_any_shape_and_is_left_as_it_was(frame):
    before = frame.copy()
    read = donghai.read_catch(frame)
    assert read.to_numpy().tolist() == donghai.read_catch(read).to_numpy().tolist() == LONG.to_numpy().tolist()
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("frame", "said"),
    [
        (LONG.assign(catch_t=[1, -2, 3, 4]), "catch.frame, cell C3"),
        (pd.concat([LONG, LONG.year], axis=1), "Two columns are named year"),
        (LONG[:0], "catch.frame"),
        (pd.DataFrame(), "catch.frame"),
    ],
)
def test_a_fault_in_a_frame_is_named(frame, said):
    with pytest.raises(donghai.InputError, match=said):
        donghai.read_catch(frame)


def test_figures_show_their_own_stock_and_save_as_svg(fitted, tmp_path):
    figures = donghai.figures(fitted, "带鱼", language="zh")
    catch = fitted["catch"]
    assert figures["catch"].data.catch_t.tolist() == catch[catch.stock == "带鱼"].catch_t.tolist()
    for figure in figures.values():
        assert ElementTree.fromstring(figure._repr_svg_()).tag == "{http://www.w3.org/2000/svg}svg"
    assert not figures["kobe"].title.isascii()
    figures["kobe"].save(tmp_path / "kobe.svg")
    assert (tmp_path / "kobe.svg").read_text(encoding="utf-8") == figures["kobe"].svg
    with pytest.raises(donghai.InputError, match="SVG"):
        figures["kobe"].save(tmp_path / "kobe.png")


def test_figures_of_simulated_data_say_so(fitted):
    assert "Simulated" not in donghai.figures(fitted, "cod")["catch"].svg
    labelled = {name: frame.assign(simulated=True) for name, frame in fitted.items()}
    assert all("Simulated data" in figure.svg for figure in donghai.figures(labelled, "cod").values())


def test_an_unknown_stock_or_language_is_refused(fitted):
    with pytest.raises(donghai.InputError, match="Did you mean `cod`"):
        donghai.figures(fitted, "codd")
    with pytest.raises(donghai.InputError, match="en, zh"):
        donghai.figures(fitted, "cod", language="fr")
