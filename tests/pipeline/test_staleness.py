"""No stored result outlives what it was made from: after any edits, a rerun equals a clean run."""

import json
import os
import random
import shutil
import subprocess
import sys
from contextlib import chdir
from importlib import metadata
from pathlib import Path

import pytest
from support.projects import contents, edit, run, write_catch, write_rows

from donghai.core.bundled import PACKAGE
from donghai.core.errors import InputError
from donghai.pipeline.planning import fingerprints
from donghai.pipeline.planning.plan import SHEET, Plan
from donghai.pipeline.planning.request import Request
from donghai.pipeline.steps import cutting, input_steps, stock_steps
from donghai.pipeline.storage import read_json

STOCKS = ("cod", "ling")
SMALL = {"methods": ["cmsy"], "cmsy.pairs": 2000, "sensitivity.default_grid": False, "diagnostics.peels": 1}
# The first value of each is sound. Some others are wrong alone, and some only beside another.
CHOICES = {
    "advice.b_trigger": [0.9, 0.35],
    "advice.b_limit": [0.2, 0.3],
    "per_stock.cod.advice.b_limit": [0.2, 0.45],
    "series.first_year": [None, 1995],
    "series.last_year": [None, 2010],
    "per_stock.ling.series.first_year": [None, 1993, 2012],
    "seed": [1, 2],
    "catch.unit": ["t", "kg"],
    "sheet resilience": ["Medium", "Low", "Soft"],
    "sheet end": [(0.1, 0.5), (0.3, 0.7), (0.5, 0.1)],
    "data cell": ["5000", "7000", "-5"],
}


def write(folder, chosen):
    rows = [[stock, chosen["sheet resilience"], *chosen["sheet end"]] for stock in STOCKS]
    write_rows(folder / "stocks.csv", ["stock", "resilience", "end_lo", "end_hi"], rows)
    edit(write_catch(folder / "catch.csv", STOCKS), r"^cod,2000,.*$", f"cod,2000,{chosen['data cell']}")
    config = {"stocks": "stocks.csv", "catch": {"file": "catch.csv"}}
    for key, value in (SMALL | chosen).items():
        if " " not in key and value is not None:
            *sections, last = key.split(".")
            node = config
            for section in sections:
                node = node.setdefault(section, {})
            node[last] = value
    (folder / "project.yaml").write_text(json.dumps(config))


def outcome(folder, out):
    """The rows or the faults of a run that, like the workflow, does a step only if its file is not there."""

    def made(name, step, *given, also=()):
        if not Path(name).exists():
            step(*given, Path(name), *also)
        return Path(name)

    try:
        plan = Plan.make(Request(str(folder), out=out))
        plan.save()
        with chdir(plan.work):
            sheet = made(plan.part_path(SHEET), input_steps.sheet, plan)
            catch = made(plan.part_path("catch", read_json(sheet)), input_steps.read, plan, sheet)
            roster = read_json(made(plan.roster, cutting.cut, plan, also=(sheet, catch)))
            for page in map(Path, roster["stocks"]):
                trust, fit = page.parents[:2]
                made(fit / "fit.json", stock_steps.fit, fit / "case.json", also=[fit / "fits.pickle"])
                made(trust / "trust.json", stock_steps.trust, trust / "case.json", fit / "fits.pickle")
            return [roster["tables"], *(stock_steps.stock_tables(Path(page)) for page in roster["stocks"])]
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("seed", range(3))
def test_after_any_edits_a_rerun_equals_a_clean_run(seed, tmp_path):
    rng, kinds = random.Random(seed), set()
    sound = {key: values[0] for key, values in CHOICES.items()}
    chosen = {key: rng.choice(values[:2]) for key, values in CHOICES.items()}
    chosen |= {"advice.b_trigger": 0.35, "per_stock.cod.advice.b_limit": 0.45}  # each sound alone
    for step in range(9):
        write(tmp_path, chosen)
        again = outcome(tmp_path, tmp_path / "kept")
        assert again == outcome(tmp_path, tmp_path / f"clean{step}"), (step, chosen)
        kinds.add("fault" if isinstance(again, str) else "tables")
        if isinstance(again, str):  # a user tries to mend a fault, one thing at a time
            blamed = [key for key in chosen if chosen[key] != sound[key]]
            key = rng.choice([key for key in blamed if chosen[key] in (0.35, 0.45, *CHOICES[key][2:])] or blamed)
            chosen[key] = sound[key]
        else:
            key = rng.choice(list(CHOICES))
            chosen[key] = rng.choice([value for value in CHOICES[key] if value != chosen[key]])
    assert kinds == {"fault", "tables"}


def test_a_fault_between_two_settings_ends_with_its_mend(project, finished):
    config = (project / "project.yaml").read_text() + "per_stock: {cod: {advice: {b_limit: 0.45}}}\n"
    (project / "project.yaml").write_text(config + "advice: {b_trigger: 0.35, b_limit: 0.1}\n")
    assert "per_stock.cod" in run(project, status=2).stderr
    edit(project / "project.yaml", "0.45", "0.2")
    run(project)
    assert contents(project / "out", "tables/est*") == contents(finished / "out", "tables/est*")


def test_a_kernel_follows_a_constant_two_files_away_and_no_unrelated_file(tmp_path):
    package = shutil.copytree(PACKAGE / "core", tmp_path / "donghai" / "core").parent
    files = {
        "__init__": "",
        "base": "SLOPE = 2.0",
        "derived": "from donghai import (\n    base,\n)\nTWICE = 2 * base.SLOPE",
        "user": "from donghai.core.numerics.compiled import kernel\nfrom donghai.derived import TWICE\n"
        "@kernel()\ndef scaled(x):\n    return TWICE * x",
    }
    for name, text in files.items():
        (package / f"{name}.py").write_text(text)

    def value_and_cache_hits():
        code = "from donghai.user import scaled; print(scaled(1.0), len(scaled.stats.cache_hits))"
        environment = os.environ | {"DONGHAI_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-B", "-c", code], env=environment, text=True).split()

    assert value_and_cache_hits() == ["4.0", "0"]
    (package / "core" / "years.py").write_text("")
    assert value_and_cache_hits() == ["4.0", "1"]
    (package / "base.py").write_text("SLOPE = 3.0")
    assert value_and_cache_hits() == ["6.0", "0"]


def test_the_checksum_holds_the_libraries_of_our_libraries_and_no_test_tool():
    versions = fingerprints.versions()
    for name in ("xlrd", "llvmlite", "tabmat", "babel", "pydantic-core", "numpy"):
        assert versions[name] == metadata.version(name)
    assert not {"pytest", "ruff"} & versions.keys()


def test_the_checksum_holds_every_stage_that_computes(tmp_path, monkeypatch):
    package = shutil.copytree(PACKAGE, tmp_path / "donghai", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(fingerprints, "PACKAGE", package)
    unseen = []
    for file in sorted(package.glob("*/__init__.py")):
        before = fingerprints.science_code.__wrapped__()
        file.write_text("# edited")
        if fingerprints.science_code.__wrapped__() == before:
            unseen.append(file.parent.name)
    assert unseen == ["cli", "report"]
