"""No circle of modules, wherever the imports stand: at the top, inside a function or under TYPE_CHECKING."""

import ast
from graphlib import CycleError, TopologicalSorter

import pytest

from donghai.core.bundled import PACKAGE


def graph(package):
    """The modules that each module imports. `from a import b` means a.b if that is a module, and a if not."""
    names = {".".join(path.relative_to(package.parent).with_suffix("").parts): path for path in package.rglob("*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in names.items()}
    edges = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                edges[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                inner = (f"{node.module}.{alias.name}" for alias in node.names)
                edges[name] |= {module if module in paths else node.module for module in inner}
    return {name: imported & paths.keys() for name, imported in edges.items()}


def test_no_module_imports_itself_through_others():
    edges = graph(PACKAGE)
    assert sum(map(len, edges.values())) > 500
    TopologicalSorter(edges).prepare()


@pytest.mark.parametrize("hiding", ["def late():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_is_found(tmp_path, hiding):
    (tmp_path / "a.py").write_text(f"from {tmp_path.name} import b")
    (tmp_path / "b.py").write_text(f"{hiding}\n    from {tmp_path.name}.a import thing")
    with pytest.raises(CycleError):
        TopologicalSorter(graph(tmp_path)).prepare()
