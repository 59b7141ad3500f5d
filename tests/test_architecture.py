"""Imports point one way, and the workflow passes Snakemake's own lint."""

import ast
import re
import subprocess
import sys

import pytest

from donghai.core.bundled import PACKAGE, ROOT
from donghai.methods.registry import METHODS

FLOORS = "core sheets data sampling populations methods assess advice ecosystem report pipeline api cli"
HEIGHT = {name: height for height, name in enumerate(FLOORS.split())}
READERS = {"sheets", "data", "sampling"}
NEVER = dict.fromkeys(["methods", "assess", "advice", "ecosystem"], READERS)
NEVER["report"] = READERS | {"populations", "assess", "advice", "ecosystem"}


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
    """Nor does anything else import one: all that others know of a method is its declaration."""
    into_a_method = [(a, b) for a, b in imports() if b[0] == "methods" and b[2:] and b[2] in METHODS]
    assert into_a_method
    assert [(a, b) for a, b in into_a_method if list(a[:3]) != b[:3]] == []


def test_no_code_outside_the_methods_names_one():
    named = re.compile(rf"""["']({"|".join(METHODS)})["']""")
    # The stock sheet reads CMSY's own columns, and `pella` is also the name of a curve.
    apart = [PACKAGE / "methods", PACKAGE / "data" / "stock_columns.py", PACKAGE / "report" / "names.py"]
    paths = [*PACKAGE.rglob("*.py"), *(ROOT / "reports" / "templates").rglob("*.html")]
    found = [path for path in paths if named.search(path.read_text("utf-8"))]
    assert [path.name for path in found if not any(map(path.is_relative_to, apart))] == []


def test_every_folder_of_the_package_has_a_floor():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} <= HEIGHT.keys()


@pytest.mark.parametrize(
    "module", ["donghai.pipeline.steps.jobs, donghai.pipeline.steps.publish", "donghai.advice.examination"]
)
def test_the_snakefile_and_a_fit_import_nothing_dear(module):
    code = f"import sys, {module}; print(*{{'pandas', 'matplotlib', 'scipy.stats', 'numba'}} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_snakemake_lint_asks_only_for_conda(tmp_path):
    """All jobs run in the package's own environment, which is what a conda or container directive would be for."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "--lint"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    lints = {line.strip() for line in said.splitlines() if line.strip().startswith("* ")}
    assert lints == {"* Specify a conda environment or container for each rule.:"}, said
