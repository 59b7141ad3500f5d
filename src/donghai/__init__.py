"""Assess many data-limited fish stocks at once. docs/python.md describes the names here; all else is internal."""

from typing import TYPE_CHECKING, Any

from donghai.core.bundled import VERSION
from donghai.core.errors import DonghaiError, InputError

if TYPE_CHECKING:
    from donghai.api import evaluate, figures, fit, read_catch, results, run

__version__ = VERSION
__all__ = ["DonghaiError", "InputError", "evaluate", "figures", "fit", "read_catch", "results", "run"]


def __getattr__(name: str) -> Any:
    # On first use, so that a job does not pay for pandas.
    if name in __all__:
        from donghai import api

        return getattr(api, name)
    raise AttributeError(f"module 'donghai' has no attribute {name!r}")
