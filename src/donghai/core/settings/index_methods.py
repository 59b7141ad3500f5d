"""Settings of the production models fitted by likelihood or regression."""

from donghai.core.settings.base import Settings


class AspicSettings(Settings):
    """Aspic."""


class RegressionSettings(Settings):
    """Regression."""
