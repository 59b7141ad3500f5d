"""Imports point one way, and the workflow passes Snakemake's own lint."""

import ast
import subprocess
import sys

import pytest

from donghai.core.bundled import PACKAGE, ROOT

FLOORS = [{"core"}, {"data", "simulate"}, {"methods"}, {"assess"}, {"report"}, {"pipeline"}, {"cli", "api"}]
HEIGHT = {name: height for height, floor in enumerate(FLOORS) for name in floor}
NEVER = {"report": {"assess", "methods", "data", "simulate"}, "assess": {"data"}, "methods": {"data", "simulate"}}
SHARED_BY_METHODS = {"priors"}


def imports():
    """Each (importing, imported) pair of modules inside the package, as lists of names."""
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path} has a relative import"
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for top, *rest in ((prefix + alias.name).split(".") for alias in node.names):
                    if top == "donghai" and own[0] in HEIGHT and rest and rest[0] in HEIGHT:
                        yield own, rest


def test_no_floor_imports_one_above_it_or_one_that_it_must_not_know():
    pairs = list(imports())
    assert len(pairs) > 100
    assert [(a, b) for a, b in pairs if HEIGHT[b[0]] > HEIGHT[a[0]] or b[0] in NEVER.get(a[0], ())] == []


def test_methods_do_not_import_each_other():
    between = [(a, b) for a, b in imports() if a[0] == b[0] == "methods"]
    assert [(a, b) for a, b in between if b[1] not in (a[1], *SHARED_BY_METHODS)] == []


def test_every_folder_of_the_package_has_a_floor():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= HEIGHT.keys()


@pytest.mark.parametrize("module", ["donghai.pipeline.jobs, donghai.pipeline.publish", "donghai.assess.trust"])
def test_the_snakefile_and_a_fit_import_nothing_dear(module):
    code = f"import sys, {module}; print(*{{'pandas', 'matplotlib', 'scipy.stats', 'numba'}} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_snakemake_lint_asks_only_for_conda(tmp_path):
    """All jobs run in the package's own environment, which is what a conda or container directive would be for."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--lint"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    lints = {line.strip() for line in said.splitlines() if line.strip().startswith("* ")}
    assert lints == {"* Specify a conda environment or container for each rule.:"}, said
