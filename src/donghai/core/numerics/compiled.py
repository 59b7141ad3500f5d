"""Numba kernels, with a compile cache that is safe on a shared disk and beside a read-only package."""

import hashlib
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import llvmlite.binding as llvm
import numba

from donghai.core.bundled import PACKAGE
from donghai.core.cache import cache_folder


def _kernel_folder() -> Path:
    # Numba sees no change in a kernel that another file calls, and its index is not safe when different processors
    # write to it at once. So each version of the shared kernels and each kind of processor has a folder of its own.
    digest = hashlib.sha256(f"{sys.version} {numba.__version__} {llvm.get_host_cpu_features().flatten()}".encode())
    for path in sorted((PACKAGE / "core").rglob("*.py")):
        if b"@kernel" in (source := path.read_bytes()):
            digest.update(source)
    return cache_folder("kernels", f"{llvm.get_host_cpu_name()}-{digest.hexdigest()[:16]}")


_FOLDER = _kernel_folder()


def kernel(*signature: Any, **options: Any) -> Callable[[Callable[..., Any]], Any]:
    """Use as `@kernel()`, with `numba.njit`'s arguments. Call each kernel with one set of types only."""

    def compile_and_cache(function: Callable[..., Any]) -> Any:
        config, njit = cast(Any, numba.config), cast(Any, numba.njit)
        before, config.CACHE_DIR = config.CACHE_DIR, os.fspath(_FOLDER)
        try:
            return njit(*signature, cache=True, error_model="numpy", **options)(function)
        finally:
            config.CACHE_DIR = before

    return compile_and_cache
