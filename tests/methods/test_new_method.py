"""One new folder is all that a method takes."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.projects import write_project

import donghai
from donghai.core.bundled import ROOT

SCHEMA = "from donghai.pipeline.planning.project import Project; print(Project.model_json_schema())"


def test_a_toy_method_reaches_the_schema_the_tables_the_grid_the_advice_and_the_page(tmp_path):
    for name in ("src", "workflow", "reports", "resources", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    shutil.copytree(Path(__file__).with_name("toy"), tmp_path / "src/donghai/methods/catch/toy")
    project = write_project(tmp_path / "project", ["cod"], "methods: [toy]\ntoy: {growth: 0.3}\nlife: {m: 1}\n")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
        return subprocess.check_output([sys.executable, "-P", *arguments], env=environment, text=True)

    assert "That share." in python("-c", SCHEMA)
    assert "toy" in python("-m", "donghai", "fit", "--help")
    python("-m", "donghai", "run", project, "--out", tmp_path / "out")
    tables = donghai.results(tmp_path / "out")
    last = tables["catch"]["catch_t"].iloc[-1]
    assert tables["status"][["method", "b_bmsy"]].values.tolist() == [["toy", 0.75]]
    grid = tables["sensitivity"].set_index(["scenario", "quantity"])["estimate"]
    assert (grid["base", "whimsy"], grid["toy.growth:0.1", "whimsy"]) == pytest.approx((1.2 * last, 0.4 * last))
    assert tables["advice"]["uncapped_t"].item() == pytest.approx(0.3 * (3 * 1.3 - 1) * last)
    page = (tmp_path / "out" / "stocks" / "cod.html").read_text("utf-8")
    assert all(label in page for label in ("Toy model", "Whimsy of the toy", "Whimsy (t)", "Growth of the toy"))
