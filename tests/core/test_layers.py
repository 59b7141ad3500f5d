"""The layers inside core, as its docstring gives them."""

import re

from donghai.core.bundled import PACKAGE

LAYERS = ["numerics", "biology", "families"]


def test_a_layer_imports_only_those_before_it():
    pairs = set()
    for path in (PACKAGE / "core").rglob("*.py"):
        own = path.relative_to(PACKAGE / "core").parts[0]
        used = re.findall(rf"donghai\.core\.({'|'.join(LAYERS)})", path.read_text(encoding="utf-8"))
        pairs |= {(own, layer) for layer in used if layer != own}
    assert ("families", "biology") in pairs
    assert [(a, b) for a, b in pairs if a not in LAYERS or LAYERS.index(a) < LAYERS.index(b)] == []
