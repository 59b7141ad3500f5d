"""The methods, found by their declarations."""

from importlib import import_module
from pathlib import Path

from donghai.core.quantities import COMMON_QUANTITIES
from donghai.core.settings.common import CommonSettings
from donghai.methods.method import Method

_FOLDERS = (path.parts[-3:-1] for path in Path(__file__).parent.glob("*/*/__init__.py"))
_PACKAGES = [import_module(".".join((__package__, *folders))) for folders in sorted(_FOLDERS)]
_DECLARED: list[Method] = [package.METHOD for package in _PACKAGES if hasattr(package, "METHOD")]

METHODS = {method.name: method for method in sorted(_DECLARED, key=lambda method: method.rank)}
QUANTITIES = COMMON_QUANTITIES | {name: one for method in _DECLARED for name, one in method.quantities.items()}
UNITS = {name: quantity.unit for name, quantity in QUANTITIES.items()}
CALIBRATED = next(method.name for method in _DECLARED if method.calibrated)
COHORT_ANALYSIS = METHODS["vpa"]  # its `solve(data, settings)` is what MSVPA repeats
FOLLOWED = tuple(name for name, quantity in QUANTITIES.items() if quantity.symbol)


def wanted(settings: CommonSettings) -> list[Method]:
    """The methods that the settings ask for, in order of preference."""
    asked = METHODS if settings.methods == "auto" else (*settings.methods, settings.headline)
    return [method for name, method in METHODS.items() if name in asked]
