"""Numba kernels, with a compile cache that is safe on a shared disk and beside a read-only package."""

import hashlib
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, cast

import llvmlite
import llvmlite.binding as llvm
import numba

from donghai.core.bundled import PACKAGE
from donghai.core.cache import cache_folder

IMPORT = re.compile(r"^\s*(?:from|import) donghai\b([\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


def _sources(module: Path) -> list[str]:
    """The text of a module, and of all that it imports from the package, at any depth."""
    texts, waiting = dict[Path, str](), [module]
    while waiting:
        if (path := waiting.pop()) not in texts and path.is_file():
            texts[path] = path.read_text("utf-8")
            for dotted, names in IMPORT.findall(texts[path]):
                parent = PACKAGE.joinpath(*dotted.split("."))
                for stem in (parent, *(parent / name for name in re.findall(r"\w+", names))):
                    waiting += [stem.with_suffix(".py"), stem / "__init__.py"]
    return list(texts.values())


@cache
def _kernel_folder(module: Path) -> Path:
    # Numba sees no change in a constant or a kernel from another file, and its index is not safe when different
    # processors write to it at once. So each version of the sources and each kind of processor has a folder of its own.
    made_from = (sys.version, numba.__version__, llvmlite.__version__, llvm.get_host_cpu_features().flatten())
    digest = hashlib.sha256("".join([*made_from, *_sources(module)]).encode())
    return cache_folder("kernels", f"{llvm.get_host_cpu_name()}-{digest.hexdigest()[:16]}")


def kernel(*signature: Any, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Use as `@kernel()`, with `numba.njit`'s arguments. Call each kernel with one set of types only."""

    def compile_and_cache(function: Callable[..., Any]) -> Any:
        config, njit = cast(Any, numba.config), cast(Any, numba.njit)
        before, config.CACHE_DIR = config.CACHE_DIR, str(_kernel_folder(Path(function.__code__.co_filename)))
        try:
            return njit(*signature, cache=True, error_model="numpy", **options)(function)
        finally:
            config.CACHE_DIR = before

    return compile_and_cache
